#include "floey/IR/Verifier.h"

#include "floey/IR/CheckedMemory.h"
#include "floey/IR/FlowGraph.h"
#include "floey/IR/Intrinsics.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/Twine.h"

using namespace floey;
using namespace llvm;

namespace {

using TypeList = SmallVector<TypeId, 4>;

class Verifier {
public:
  Verifier(const Module &M, const Function &F)
      : M(M), F(F), BoundIn(F.Variables.size(), NoId) {}

  /// The first fault found, or nothing.
  std::string run();

private:
  bool require(bool Holds, const Twine &Otherwise) {
    if (!Holds && Fault.empty())
      Fault = ("block " + Twine(Current) + ": " + Otherwise).str();
    return Holds;
  }
  TypeList typesOf(ArrayRef<Atom> Atoms) const;
  void bind(VarId Var);
  bool checkScopes(const Decision &D);
  void checkArguments(const Decision &D, ArrayRef<TypeId> Wanted);
  TypeId checkLibc(const Decision &D);
  TypeId checkPrimitive(const Decision &D);
  TypeId checkOnSequence(const Decision &D);
  void checkAliases(const BlockEnd &Exit);
  TypeId checkStatement(const Decision &D);
  void checkIntrinsic(const Decision &D);
  TypeId checkDataOperation(const Decision &D);
  void checkClaims(const Decision &D);
  /// How many values the test tells apart; 0 for Int and Char.
  size_t checkTest(const Decision &Test);
  void checkArms(const BlockEnd &End);
  void checkEnd(const Block &B);

  const Module &M;
  const Function &F;
  std::optional<FlowGraph> Graph;
  std::vector<BlockId> BoundIn;
  BlockId Current = StartBlock;
  std::string Fault;
};

} // namespace

TypeList Verifier::typesOf(ArrayRef<Atom> Atoms) const {
  return TypeList(map_range(Atoms, [&](Atom A) { return M.typeOf(F, A); }));
}

static TypeList paramTypes(const Function &F, BlockId B) {
  return TypeList(map_range(F.Blocks[B].Params,
                            [&](VarId Var) { return F.Variables[Var].Type; }));
}

void Verifier::bind(VarId Var) {
  if (require(Var < BoundIn.size() && BoundIn[Var] == NoId,
              "variable " + Twine(Var) + " is unknown or bound twice"))
    BoundIn[Var] = Current;
  if (!Fault.empty() || F.Variables[Var].Stored == Storage())
    return;
  const Variable &Bound = F.Variables[Var];
  require(M.IsLowered &&
              Bound.Stored.Range.within(rangeOf(Bound.Stored.Size)) &&
              (Bound.Stored.Size == Width::Single) == (Bound.Type == RealType),
          "variable " + Twine(Var) + " has a width that does not suit it");
}

bool Verifier::checkScopes(const Decision &D) {
  return all_of(D.Args, [&](Atom A) {
    if (!A.isVariable())
      return require(A.isValid() && A.constant() < M.numConstants(),
                     "an operand is missing");
    VarId Var = A.variable();
    return require(Var < BoundIn.size() && BoundIn[Var] != NoId &&
                       Graph->dominates(BoundIn[Var], Current),
                   "variable " + Twine(Var) + " is used out of its scope");
  });
}

void Verifier::checkArguments(const Decision &D, ArrayRef<TypeId> Wanted) {
  require(ArrayRef<TypeId>(typesOf(D.Args)) == Wanted,
          "operands differ in number or type from what takes them");
}

/// The type that a letter of a signature means, or NoId if \p Free is not one
/// that it allows.
static TypeId typeForLetter(const Module &M, char Letter, TypeId Free) {
  if (std::optional<TypeId> Fixed = fixedType(Letter))
    return *Fixed;
  if (Free == NoId)
    return NoId;
  const Shape Of = M.Types[Free].Sequence;
  bool Fits = Free != ArrayNameType;
  switch (Letter) {
  case 'e':
    return Of.Element;
  case 'n':
    Fits = Free <= RealType;
    break;
  case 'o':
    Fits = Free <= StringType;
    break;
  case 'q':
    Fits = M.isSequence(Free);
    break;
  case 'y':
    Fits = M.isArray(Free) && Of == M.Types[StringType].Sequence;
    break;
  case 'w':
    Fits = M.isArray(Free);
    break;
  default:
    break;
  }
  return Fits ? Free : NoId;
}

TypeId Verifier::checkLibc(const Decision &D) {
  const LibcFunction *Callee =
      !D.Args.empty() && D.Args[0].isConstant()
          ? findLibcFunction(M.constant(D.Args[0]).Text)
          : nullptr;
  if (!require(Callee != nullptr, "`libc` names no function"))
    return NoId;
  TypeList Wanted = {StringType};
  append_range(Wanted, map_range(Callee->parameters(), LibcFunction::typeOf));
  while (Callee->isVariadic() && Wanted.size() < D.Args.size())
    Wanted.push_back(M.typeOf(F, D.Args[Wanted.size()]) == RealType ? RealType
                                                                    : IntType);
  checkArguments(D, Wanted);
  return LibcFunction::typeOf(Callee->result());
}

TypeId Verifier::checkPrimitive(const Decision &D) {
  if (D.Op.is(Primitive::Libc))
    return checkLibc(D);
  const PrimitiveInfo &Info = primitiveInfo(D.Op.primitive());
  TypeList Given = typesOf(D.Args), Wanted;
  TypeId Free = makesArray(Info.Id) ? F.Variables[D.Result].Type
                : Given.empty()     ? NoId
                                    : Given[0];
  const Shape Of = Free == NoId ? Shape() : M.Types[Free].Sequence;
  for (char Letter : Info.parameters()) {
    if (Letter == '#')
      Wanted.append(Of.Rank, IntType);
    else if (Letter != '*')
      Wanted.push_back(typeForLetter(M, Letter, Free));
    else
      while (Given.size() > Wanted.size())
        Wanted.push_back(Info.Id == Primitive::ArrayOf
                             ? Of.Element
                             : typeForLetter(M, 'a', Given[Wanted.size()]));
  }
  checkArguments(D, Wanted);
  require(Info.Id != Primitive::Length, "`len` is no Dimension");
  require(Info.Id != Primitive::ArrayOf || Of.Rank == 1,
          "a list of elements has several dimensions");
  if (Info.result() == '!' || Info.Form == PrimitiveForm::Control)
    return NoId;
  const TypeId Result = typeForLetter(M, Info.result(), Free);
  require(Result != NoId,
          "the result has a type that the primitive cannot give");
  return Result;
}

TypeId Verifier::checkOnSequence(const Decision &D) {
  const Shape Of = D.Args.empty() ? Shape() : M.shapeOf(F, D.Args[0]);
  if (!require(Of.Rank != 0, "the first operand is no array or string"))
    return NoId;
  TypeList Wanted = {M.typeOf(F, D.Args[0])};
  TypeId Result = Of.Element;
  if (D.isLoad() || D.isStore()) {
    Wanted.append(Of.Rank, IntType);
    if (D.isStore())
      Wanted.push_back(Of.Element);
    require(D.isLoad() || Wanted[0] != StringType, "a string is stored to");
  } else if (D.Op.Code == Opcode::Dimension) {
    require(D.Op.Id < (M.IsLowered ? Of.Rank : 1), "no such dimension");
    Result = IntType;
  } else {
    const unsigned NumIndices = D.Args.size() - 1;
    Wanted.append(NumIndices, IntType);
    Result = F.Variables[D.Result].Type;
    require((D.Op.Code == Opcode::Reference) == (NumIndices == 0) &&
                (NumIndices == 0) == (Wanted[0] == ArrayNameType) &&
                M.isArray(Result) &&
                M.Types[Result].Sequence ==
                    Shape{Of.Element, Of.Rank - NumIndices, Of.Size},
            "a row or a reference has the wrong shape");
  }
  checkArguments(D, Wanted);
  return Result;
}

/// Whether \p F stores to an array that refers to nothing, as one that is never
/// called does. No run gets past that, and no load is known to give the value.
static bool storesToNothing(const Module &M, const Function &F) {
  return any_of(FlowGraph(F).order(), [&](BlockId B) {
    return any_of(F.Blocks[B].Run, [&](const Decision &D) {
      if (!D.isStore() || !D.array().isVariable())
        return false;
      const AliasSetId Of = F.Variables[D.array().variable()].Aliases;
      return Of != NoId && M.AliasSets[Of].Sites.empty();
    });
  });
}

/// A parameter may refer to what an exit passes to it. Its sites need not
/// include all of the argument's: a pass may have put there an equal value of
/// which less is known.
void Verifier::checkAliases(const BlockEnd &Exit) {
  for (auto [Arg, Param] : zip(Exit.Test.Args, F.Blocks[Exit.Target].Params)) {
    const AliasSetId To = F.Variables[Param].Aliases;
    const AliasSetId From =
        Arg.isVariable() ? F.Variables[Arg.variable()].Aliases : NoId;
    if (To == NoId || From == NoId)
      continue;
    ArrayRef<ArrayId> Taken = M.AliasSets[To].Sites;
    ArrayRef<ArrayId> Passed = M.AliasSets[From].Sites;
    require(Taken.empty() || Passed.empty() ||
                std::ranges::find_first_of(Passed, Taken) != Passed.end() ||
                storesToNothing(M, F),
            "variable " + Twine(Param) +
                " gets an array that it cannot refer to");
  }
}

/// Gives the type that the result must have, or NoId for any.
TypeId Verifier::checkStatement(const Decision &D) {
  switch (D.Op.Code) {
  case Opcode::Copy:
    return require(D.Args.size() == 1, "a copy takes one operand")
               ? M.typeOf(F, D.Args[0])
               : NoId;
  case Opcode::Primitive:
    require(primitiveInfo(D.Op.primitive()).Form != PrimitiveForm::Control,
            "a control operation stands in a run");
    return checkPrimitive(D);
  case Opcode::Construct: {
    const auto &All = M.Types[F.Variables[D.Result].Type].Constructors;
    if (require(D.Op.Id < All.size(), "no such constructor"))
      checkArguments(D, All[D.Op.Id].Fields);
    return NoId;
  }
  case Opcode::Call: {
    const Function &Callee = M.Functions[D.callee()];
    if (!require(!Callee.IsControl, "a control operation stands in a run"))
      return NoId;
    checkArguments(D, paramTypes(Callee, StartBlock));
    return Callee.resultType();
  }
  case Opcode::Load:
  case Opcode::Store:
  case Opcode::Row:
  case Opcode::Dimension:
  case Opcode::Reference:
    return checkOnSequence(D);
  case Opcode::Case:
    require(false, "a case stands in a run");
    return NoId;
  case Opcode::And:
  case Opcode::Or:
    checkArguments(D, {BoolType, BoolType});
    return BoolType;
  case Opcode::Intrinsic:
    checkIntrinsic(D);
    return IntType;
  case Opcode::Data:
    return checkDataOperation(D);
  }
  llvm_unreachable("every opcode is handled");
}

void Verifier::checkIntrinsic(const Decision &D) {
  const IntrinsicId Which = intrinsicOf(D.Op);
  if (Which == IntrinsicId::Distance)
    require(
        D.Args.size() == 2 &&
            all_of(D.Args, [&](Atom A) { return M.isArray(M.typeOf(F, A)); }),
        "the operands are not two arrays");
  else
    checkArguments(D,
                   TypeList(Which == IntrinsicId::BitWidth ? 1 : 2, IntType));
}

TypeId Verifier::checkDataOperation(const Decision &D) {
  const DataOperation &Op = M.dataOperation(D.Op);
  const auto &Constructors = M.Types[Op.Type].Constructors;
  const bool OnlyCounts =
      Op.Code == DataOpcode::Retain || Op.Code == DataOpcode::Release;
  if (!OnlyCounts &&
      !require(Op.Tag < Constructors.size() &&
                   all_of(
                       Op.Fields,
                       [&](uint32_t Field) {
                         return Field < Constructors[Op.Tag].Fields.size();
                       }),
               "no such constructor or field"))
    return NoId;
  auto Signature = [&](ArrayRef<TypeId> Params, TypeId Result) {
    checkArguments(D, Params);
    require((D.Result == NoId) == (Result == NoId),
            "a result is missing, or too many");
    return Result;
  };
  switch (Op.Code) {
  case DataOpcode::Retain:
  case DataOpcode::Release:
  case DataOpcode::Unpack:
    return Signature(Op.Type, NoId);
  case DataOpcode::Open:
  case DataOpcode::FieldAddress:
    return Signature(Op.Type, AddressType);
  case DataOpcode::Allocate:
  case DataOpcode::ResultSlot:
    return Signature({}, AddressType);
  case DataOpcode::Reuse: {
    TypeList Params = {AddressType};
    append_range(Params, Constructors[Op.Tag].Fields);
    return Signature(Params, Op.Type);
  }
  case DataOpcode::Discard:
    return Signature(AddressType, NoId);
  case DataOpcode::Placeholder:
    return Signature({}, Op.Type);
  case DataOpcode::Fill:
    return Signature({AddressType, Op.Type}, NoId);
  case DataOpcode::Take:
    return Signature(AddressType, Op.Type);
  }
  llvm_unreachable("every operation is handled");
}

void Verifier::checkClaims(const Decision &D) {
  require(M.IsLowered || (D.Op.Code < Opcode::And && D.Claimed == Claims()),
          "a lowered operation stands in code that is not lowered");
  Claims OnNumbers = D.Claimed;
  OnNumbers.InBounds = 0;
  require(OnNumbers == Claims() || D.Op.Code == Opcode::Primitive,
          "a claim on numbers stands on no primitive");
  require(static_cast<size_t>(std::bit_width<uint32_t>(D.Claimed.InBounds)) <=
              (D.isAccess() ? D.indices().size() : 0),
          "no such index is there to be unchecked");
}

size_t Verifier::checkTest(const Decision &Test) {
  if (Test.isCall()) {
    const Function &Callee = M.Functions[Test.callee()];
    require(Callee.IsControl, "a function stands as a control statement");
    checkArguments(Test, paramTypes(Callee, StartBlock));
    return Callee.Branches.size();
  }
  if (Test.Op.Code == Opcode::Primitive) {
    require(primitiveInfo(Test.Op.primitive()).Form == PrimitiveForm::Control,
            "a function stands as a control statement");
    checkPrimitive(Test);
    return 2;
  }
  if (!require(Test.Op.Code == Opcode::Case && Test.Args.size() == 1,
               "the test is no case or control statement"))
    return 0;
  TypeId Tested = M.typeOf(F, Test.Args[0]);
  require(Tested == IntType || Tested == CharType || M.isData(Tested),
          "no case takes the type");
  return M.Types[Tested].Constructors.size();
}

void Verifier::checkArms(const BlockEnd &End) {
  for (const Arm &A : End.Arms)
    require(Graph->predecessors(A.Target).size() == 1,
            "an arm has a second way in");
  size_t NumValues = checkTest(End.Test);
  SmallVector<int64_t, 4> Values;
  for (const Arm &A : End.Arms) {
    if (A.IsDefault)
      require(&A == &End.Arms.back(), "`_` does not stand last");
    else
      Values.push_back(A.Value);
    require(A.IsDefault || NumValues == 0 ||
                static_cast<uint64_t>(A.Value) < NumValues,
            "an arm names no constructor or branch");
    if (Fault.empty())
      require(ArrayRef<TypeId>(paramTypes(F, A.Target)) ==
                  ArrayRef<TypeId>(M.armTypes(F, End.Test, A)),
              "an arm binds the wrong variables");
  }
  sort(Values);
  require(std::adjacent_find(Values.begin(), Values.end()) == Values.end(),
          "two arms take one value");
  const bool ClaimsConstructor =
      M.IsLowered && End.isCase() && NumValues != 0 && End.Arms.size() == 1;
  require(ClaimsConstructor || Values.size() < End.Arms.size() ||
              (NumValues != 0 && Values.size() == NumValues),
          "the arms leave a value out");
}

void Verifier::checkEnd(const Block &B) {
  const BlockEnd &End = B.End;
  require(End.isBranch() || End.Arms.empty(), "only a branch has arms");
  switch (End.Kind) {
  case EndKind::Branch:
    checkArms(End);
    return;
  case EndKind::Exit:
    checkArguments(End.Test, paramTypes(F, End.Target));
    checkAliases(End);
    return;
  case EndKind::Leave:
    if (require(End.Branch < F.Branches.size(), "no such branch"))
      checkArguments(End.Test, F.Branches[End.Branch].Types);
    return;
  case EndKind::Stop:
    require(
        F.isExtern() ||
            any_of(B.Run, [](const Decision &D) { return D.Op.endsProgram(); }),
        "the block stops, and yet the program goes on");
    return;
  }
}

std::string Verifier::run() {
  if (F.Blocks.empty())
    return "no start block";
  Graph.emplace(F);
  if (!Graph->isReducible())
    return "a cycle has two ways in";
  require(Graph->predecessors(StartBlock).empty(), "an exit leads here");
  if (M.IsLowered)
    for (const Decision &D : F.Prologue)
      bind(D.Result);
  for (BlockId Id : Graph->order()) {
    Current = Id;
    const Block &B = F.Blocks[Id];
    require(!B.HasIndependentTrips || (M.IsLowered && Graph->isLoopHeader(Id) &&
                                       Graph->isInnermost(Id)),
            "independent trips are claimed of what is no innermost loop");
    for (VarId Param : B.Params)
      bind(Param);
    for (const Decision &D : B.Run) {
      if (D.Op.Code != Opcode::Data)
        require((D.Result == NoId) == (D.isStore()),
                "only a store has no result");
      if (!checkScopes(D) || !Fault.empty())
        return Fault;
      TypeId Type = checkStatement(D);
      if (Fault.empty())
        checkClaims(D);
      if (D.Result == NoId)
        continue;
      bind(D.Result);
      require(Type == NoId || Type == F.Variables[D.Result].Type,
              "variable " + Twine(D.Result) + " has the wrong type");
    }
    if (checkScopes(B.End.Test))
      checkEnd(B);
  }
  return Fault;
}

Error floey::verifyFunction(const Module &M, const Function &F) {
  std::string Fault = Verifier(M, F).run();
  if (Fault.empty())
    return Error::success();
  return createStringError("invalid IR in '" + F.Name + "', " + Fault);
}

Error floey::verifyModule(const Module &M) {
  for (const Function &F : M.Functions)
    if (Error Fault = verifyFunction(M, F))
      return Fault;
  return Error::success();
}
