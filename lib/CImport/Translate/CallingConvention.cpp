#include "Translate/CallingConvention.h"

#include "Translate/FunctionTranslator.h"

using namespace clang;
using llvm::function_ref;

namespace floey::cimport {

/// The scalars that cross a call for \p V: of a pointer, only what varies.
SmallVector<Atom, 4> CallingConvention::pack(VariableInfo &Facts,
                                             const CType &Type,
                                             const Value &V) {
  Facts.Leaves.resize(Type.Leaves.size());
  SmallVector<Atom, 4> Atoms;
  for (auto [L, Known, S] : llvm::zip_equal(Type.Leaves, Facts.Leaves, V)) {
    if (L.IsPointer) {
      P.Mem.learn(Known, S);
      P.Mem.escape(S);
    }
    if (!L.IsPointer || Known.MayMove)
      Atoms.push_back(S.Number);
    if (L.IsPointer && Known.needsTag())
      Atoms.push_back(S.Tag);
  }
  return Atoms;
}

/// Undoes pack(). \p Next gives each scalar, by its name's suffix and its type.
Value CallingConvention::unpack(
    VariableInfo &Facts, const CType &Type,
    function_ref<Atom(const std::string &, TypeId)> Next) {
  Facts.Leaves.resize(Type.Leaves.size());
  Value Result;
  for (size_t I = 0; I != Type.Leaves.size(); ++I) {
    const Leaf &L = Type.Leaves[I];
    auto Part = [&](Memory::Part Which) {
      return Next(Which == Memory::Part::Tag ? L.Suffix + "_target" : L.Suffix,
                  L.Type);
    };
    Result.push_back(L.IsPointer ? Accesses.pointer(Facts.Leaves[I], Part)
                                 : Scalar{Part(Memory::Part::Number)});
  }
  return Result;
}

/// A struct with arrays is returned here, and the caller copies it at once.
LValue CallingConvention::resultBuffer(const FunctionDecl &Definition) {
  return Fn.Decls.staticLValue(
      {&Definition, Definition.getName().str() + "_result",
       Definition.getReturnType(), nullptr, &Definition.getASTContext()});
}

SmallVector<TypeId, 4> CallingConvention::resultFields(Instance &Callee) {
  SmallVector<TypeId, 4> Fields;
  if (!Callee.IsMain)
    unpack(Callee.Variables[Callee.Definition],
           P.Types.result(*Callee.Definition),
           [&](const std::string &, TypeId Type) {
             Fields.push_back(Type);
             return B.zero(Type);
           });
  return Fields;
}

TypeId CallingConvention::resultType(Instance &Callee) {
  SmallVector<TypeId, 4> Fields = resultFields(Callee);
  if (Fields.size() > 1)
    return P.recordType(P.Types.result(*Callee.Definition), Fields);
  return Fields.empty() ? UnitType : Fields[0];
}

void CallingConvention::receiveParameters() {
  for (const ParmVarDecl *Parameter : Self.Definition->parameters()) {
    const CType &Type = typeOf(Parameter->getType());
    std::string Name = Parameter->getName().str();
    Value Given =
        unpack(Self.Variables[Parameter], Type,
               [&](const std::string &Suffix, TypeId T) {
                 return Atom::ofVariable(B.parameter(Name + Suffix, T));
               });
    // Callers from outside know only Int and Real.
    if (Self.IsExported && Type.isArithmetic())
      Given = convert(
          Given, typeOf(Type.isIntegral() ? Unit.LongLongTy : Unit.DoubleTy),
          Type);
    Accesses.store(Fn.Decls.automatic(Parameter, Name, Parameter->getType()),
                   Given);
  }
}

void CallingConvention::returnFrom(const Expr *Result) {
  const CType &Type = P.Types.result(*Self.Definition);
  Value Returned = Result ? convert(value(Result), typeOf(Result), Type)
                          : Accesses.unknown(Type);
  if (Self.IsMain) {
    if (Result && Type.isIntegral() && !B.isZero(Returned[0].Number))
      return B.stop(Primitive::Quit, Returned[0].Number);
    return B.leave(P.M->getUnit());
  }
  if (Type.HoldsArrays) {
    LValue Buffer = resultBuffer(*Self.Definition);
    if (Result)
      Accesses.store(Buffer, Returned);
    Returned = {Buffer.Base};
  }
  Fn.Decls.closeFrame();
  SmallVector<Atom, 4> Atoms =
      pack(Self.Variables[Self.Definition], Type, Returned);
  if (Atoms.size() > 1)
    return B.leave(B.emit({Opcode::Construct, 0}, Atoms, resultType(Self)));
  B.leave(Atoms.empty() ? P.M->getUnit() : Atoms[0]);
}

Value CallingConvention::callWith(const FunctionDecl &Definition,
                                  ArrayRef<Value> Given) {
  Instance &Callee = P.callee(Definition, Given, Self, B.Position);
  SmallVector<Atom> Atoms;
  for (auto [Parameter, V] : llvm::zip_equal(Definition.parameters(), Given))
    llvm::append_range(Atoms, pack(Callee.Variables[Parameter],
                                   P.Types.element(Parameter->getType(),
                                                   Definition.getASTContext()),
                                   V));
  // Going depth first, one round learns what a whole chain of calls returns.
  P.translateOnce(Callee);
  TypeId Type = resultType(Callee);
  SmallVector<Atom, 4> Parts{B.emit({Opcode::Call, Callee.Id}, Atoms, Type)};
  if (Type >= FirstDeclaredType)
    Parts = B.takeApart(Parts[0]);
  unsigned Next = 0;
  return unpack(Callee.Variables[&Definition], P.Types.result(Definition),
                [&](const std::string &, TypeId) { return Parts[Next++]; });
}

} // namespace floey::cimport
