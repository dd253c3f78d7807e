#include "floey/IR/Builder.h"

#include "floey/IR/CheckedMemory.h"

using namespace floey;
using namespace llvm;

TypeId floey::resultType(const Module &M, const Function &F, Primitive P,
                         ArrayRef<Atom> Args) {
  if (P == Primitive::Libc)
    return LibcFunction::typeOf(
        findLibcFunction(M.constant(Args[0]).Text)->result());
  const char Letter = primitiveInfo(P).result();
  if (std::optional<TypeId> Fixed = fixedType(Letter))
    return *Fixed;
  return Letter == '!' ? UnitType : M.typeOf(F, Args[0]);
}

Atom RunBuilder::emit(Operation Op, ArrayRef<Atom> Args, TypeId Result) {
  const VarId Var = F.addVariable({.Type = Result, .Loc = Loc});
  Run.push_back({Op, {Args.begin(), Args.end()}, Var, Loc});
  return Atom::ofVariable(Var);
}
