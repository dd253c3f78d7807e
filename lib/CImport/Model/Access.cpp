// Single values and pointer arithmetic. BlockAccess.cpp has the rest.

#include "Model/Access.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::cimport {

using Part = Memory::Part;

Scalar Access::unknownPointer() { return {B.integer(0), B.unknown(IntType)}; }

Value Access::unknown(const CType &Type) {
  Value Result;
  for (const Leaf &L : Type.Leaves)
    Result.push_back(L.IsPointer ? unknownPointer()
                                 : Scalar{B.unknown(L.Type)});
  return Result;
}

LValue Access::variables(const std::string &Name, const CType &Type,
                         VariableInfo &Facts) {
  LValue Result{&Type, &Facts};
  Facts.Leaves.resize(Type.Leaves.size());
  auto Named = [&](const std::string &Suffix) {
    return Name.empty() ? Name : Name + Suffix;
  };
  for (auto [L, Known] : zip(Type.Leaves, Facts.Leaves)) {
    Register &C = Result.Registers.emplace_back();
    C.Number = B.variable(Named(L.Suffix), L.Type);
    if (L.IsPointer) {
      C.Tag = B.variable(Named(L.Suffix + "_target"), IntType);
      C.To = &Known;
    }
  }
  return Result;
}

Scalar Access::pointer(const PointsToSet &Known,
                       function_ref<Atom(Part)> Read) {
  Scalar Result{Known.MayMove ? Read(Part::Number) : B.integer(0), {}, Known};
  if (Known.needsTag())
    Result.Tag = Read(Part::Tag);
  else if (!Known.Regions.empty())
    Result.Tag = B.integer(Known.Regions[0]);
  else
    Result.Tag = Known.MayBeNull ? B.integer(NullRegion) : B.unknown(IntType);
  return Result;
}

Scalar Access::readRegister(const Register &C) {
  if (!C.To)
    return {B.read(C.Number)};
  return pointer(*C.To, [&](Part Which) {
    return B.read(Which == Part::Tag ? C.Tag : C.Number);
  });
}

void Access::writeRegister(const Register &C, const Scalar &S) {
  B.write(C.Number, S.Number);
  if (C.To) {
    Mem.learn(*C.To, S);
    B.write(C.Tag, S.Tag);
  }
}

void Access::dispatch(const Scalar &Pointer,
                      function_ref<void(RegionId)> Visit) {
  ArrayRef<RegionId> Regions = Pointer.To.Regions;
  if (Regions.empty())
    return B.fail("use of a pointer that points nowhere");
  if (Regions.size() == 1)
    return Visit(Regions[0]);
  SmallVector<Builder::Choice> Choices;
  for (RegionId Id : Regions)
    Choices.emplace_back(Id, B.label(""));
  B.select(Pointer.Tag, ArrayRef(Choices).drop_back(), Choices.back().second);
  BlockId Join = B.label("join");
  for (auto [Id, Label] : Choices) {
    B.enter(Label);
    Visit(Id);
    B.jump(Join);
  }
  B.enter(Join);
}

bool Access::checkType(const Scalar &Pointer, const CType &Type) {
  return all_of(Pointer.To.Regions, [&](RegionId Id) {
    const Region &R = Mem.region(Id);
    const CType &Actual = *R.Type.Element;
    if (&Actual == &Type ||
        (Actual.Is == CType::Integer && Type.Is == CType::Integer &&
         Actual.Bytes == Type.Bytes))
      return true;
    if (Actual.Is == CType::Unsupported)
      B.refuse(Actual.Name + " are not supported");
    else
      B.refuse("reinterpreting memory is not supported: '" + R.Name +
               "' holds '" + Actual.Name + "', and is used as '" + Type.Name +
               "'");
    return false;
  });
}

Atom Access::offset(const LValue &P) {
  Atom Sum = P.Base.Number;
  for (const Subscript &S : P.Subscripts)
    Sum = B.add(Sum, B.multiply(S.Index, S.Stride));
  return Sum;
}

/// Whether the subscripts of \p P are one for each dimension of \p Type.
static bool followsShape(const Builder &B, const LValue &P, const Shape &Type) {
  if (!B.isZero(P.Base.Number) || P.Subscripts.size() != Type.Dimensions.size())
    return false;
  int64_t Stride = 1;
  for (auto [S, Dimension] :
       zip(reverse(P.Subscripts), reverse(Type.Dimensions))) {
    if (B.constant(S.Stride) != Stride)
      return false;
    Stride *= Dimension;
  }
  return true;
}

SmallVector<Atom, 2> Access::indices(const LValue &P, RegionId Id) {
  const Region &R = Mem.region(Id);
  Object &Owner = *R.Owner;
  if (R.Type.Dimensions.size() > 1 && Owner.storage() != Storage::Stack) {
    if (!Owner.IsFlat && followsShape(B, P, R.Type))
      return SmallVector<Atom, 2>(
          map_range(P.Subscripts, [](const Subscript &S) { return S.Index; }));
    Mem.learn(Owner.IsFlat);
  }
  return {offset(P)};
}

Scalar Access::loadScalar(const LValue &From, RegionId Id) {
  const Region &R = Mem.region(Id);
  const CType &Stored = *R.Type.Element;
  SmallVector<Atom, 2> Indices = indices(From, Id);
  auto Load = [&](Part Which) {
    return B.load(Mem.array(Id, Which, B.functionId()), Indices,
                  Stored.floeyType());
  };
  if (Stored.Is == CType::Pointer)
    return pointer(R.Contents, Load);
  Atom Number = Load(Part::Number);
  Numbers.setNarrow(Number, Stored);
  return {Numbers.convert(Number, Stored, *From.Type)};
}

Scalar Access::loadScalar(const LValue &From) {
  if (From.Base.To.Regions.size() == 1)
    return loadScalar(From, From.Base.To.Regions[0]);
  VariableInfo Facts;
  Register Result = variables("", *From.Type, Facts).Registers[0];
  dispatch(From.Base, [&](RegionId Id) {
    Scalar Loaded = loadScalar(From, Id);
    B.write(Result.Number, Loaded.Number);
    if (Result.To) {
      B.write(Result.Tag, Loaded.Tag);
      Result.To->merge(Loaded.To);
    }
  });
  return readRegister(Result);
}

Value Access::load(const LValue &From) {
  const CType &Type = *From.Type;
  Value Result;
  if (From.Variable) {
    for (const Register &C : From.Registers)
      Result.push_back(readRegister(C));
  } else if (Type.Is == CType::Void || Type.Is == CType::Unsupported ||
             !checkType(From.Base, Type)) {
    return unknown(Type);
  } else if (Type.HoldsArrays) {
    Result.push_back(addressOf(From));
  } else if (Type.Is == CType::Struct) {
    for (const Field &F : Type.Fields)
      append_range(Result, load(member(From, F)));
  } else {
    Result.push_back(loadScalar(From));
  }
  return Result;
}

void Access::storePart(const LValue &To, RegionId Id, Part Which, Atom Stored) {
  ArrayId Array = Mem.array(Id, Which, B.functionId());
  if (!IsStaticInitializer)
    return B.store(Array, indices(To, Id), Stored);
  std::optional<int64_t> Index = B.constant(offset(To));
  if (Index && Stored.isConstant())
    Mem.setInitialValue(Array, *Index, Stored);
  else if (B.numErrors() == 0)
    B.refuse("this form of static initializer is not supported");
}

void Access::storeScalar(const LValue &To, RegionId Id, const Scalar &S) {
  Region &R = Mem.region(Id);
  const CType &Stored = *R.Type.Element;
  // The value may be in range already. Narrowing it here all the same is what
  // lets the compiler keep the array in elements of the C type's size.
  if (Stored.Is != CType::Pointer)
    return storePart(To, Id, Part::Number, Numbers.narrow(S.Number, Stored));
  Mem.escape(S);
  Mem.learn(R.Contents, S);
  if (R.Contents.MayMove)
    storePart(To, Id, Part::Number, S.Number);
  if (R.Contents.needsTag())
    storePart(To, Id, Part::Tag, S.Tag);
}

void Access::store(const LValue &To, const Value &V) {
  const CType &Type = *To.Type;
  if (To.Variable) {
    for (auto [C, S] : zip_equal(To.Registers, V))
      writeRegister(C, S);
    return;
  }
  if (Type.Is == CType::Unsupported || !checkType(To.Base, Type))
    return;
  if (Type.HoldsArrays)
    return copy(To, LValue::at(V[0], Type), {});
  if (Type.Is != CType::Struct)
    return dispatch(To.Base, [&](RegionId Id) { storeScalar(To, Id, V[0]); });
  for (const Field &F : Type.Fields) {
    const auto *First = V.begin() + F.FirstLeaf;
    store(member(To, F), Value(First, First + F.Type.Element->Leaves.size()));
  }
}

Scalar Access::addressOf(const LValue &P) {
  if (P.Variable) {
    Mem.learn(P.Variable->IsAddressTaken);
    return unknownPointer();
  }
  if (!P.Subscripts.empty() && !checkType(P.Base, *P.Type))
    return unknownPointer();
  Scalar Result = P.Base;
  Result.Number = offset(P);
  return Result;
}

LValue Access::member(const LValue &Struct, const Field &F) {
  const CType &Type = *F.Type.Element;
  if (Struct.Variable)
    return {
        &Type, Struct.Variable,
        SmallVector<Register, 1>(
            ArrayRef(Struct.Registers).slice(F.FirstLeaf, Type.Leaves.size()))};
  if (!checkType(Struct.Base, *Struct.Type))
    return LValue::at(unknownPointer(), Type);

  LValue Result = Struct;
  Result.Type = &Type;
  Scalar &Base = Result.Base;
  Base.To.MayBeNull = false;
  for (RegionId &Id : Base.To.Regions)
    Id += F.RegionOffset;
  Base.Tag = Base.To.Regions.size() == 1
                 ? B.integer(Base.To.Regions[0])
                 : B.add(Base.Tag, B.integer(F.RegionOffset));
  Atom Count = B.integer(Mem.stride(F));
  Base.Number = B.multiply(Base.Number, Count);
  for (Subscript &S : Result.Subscripts)
    S.Stride = B.multiply(S.Stride, Count);
  return Result;
}

void Access::requireArray(const Scalar &Pointer, Atom Count) {
  for (RegionId Id : Pointer.To.Regions) {
    const Region &R = Mem.region(Id);
    if (!R.Member || Mem.isArrayMember(Id))
      continue;
    auto Require = [&] {
      B.require(B.apply(Primitive::Equal, {Count, B.integer(0)}),
                "arithmetic on a pointer to '" + R.Name +
                    "', a member that is not an array, is not supported");
    };
    if (Pointer.To.Regions.size() == 1)
      Require();
    else
      B.ifElse(B.apply(Primitive::Equal, {Pointer.Tag, B.integer(Id)}),
               Require);
  }
}

Scalar Access::advance(Scalar Pointer, const CType &Type, Atom Count) {
  if (!checkType(Pointer, Type))
    return unknownPointer();
  requireArray(Pointer, Count);
  Pointer.Number = B.add(Pointer.Number, Count);
  return Pointer;
}

} // namespace floey::cimport
