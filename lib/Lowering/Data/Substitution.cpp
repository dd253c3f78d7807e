// Two passes that replace a counted variable by an atom.
//
// Removing copies gives each reference one name, which the later passes rely
// on. Making constants static turns `x <- Cons(1, Nil)` into constant data,
// which is never allocated or counted.

#include "Passes.h"

#include "floey/IR/Edit.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::data {

/// Removes each counted decision for whose result \p Replacement has an atom.
static void substitute(const Context &C, Function &F,
                       function_ref<Atom(const Decision &)> Replacement) {
  Substitution Replaced(F);
  FlowGraph Flow(F);
  for (BlockId B : Flow.order()) {
    std::vector<Decision> Kept;
    for (Decision &D : F.Blocks[B].Run) {
      Replaced.apply(D);
      bool IsCounted = D.Result != NoId && C.layoutOf(F, D.Result).IsCounted;
      if (Atom Value = IsCounted ? Replacement(D) : Atom(); Value.isValid())
        Replaced.set(D.Result, Value);
      else
        Kept.push_back(std::move(D));
    }
    F.Blocks[B].Run = std::move(Kept);
    Replaced.apply(F.Blocks[B].End.Test);
  }
}

void removeCopies(Context &C, FunctionId Id) {
  substitute(C, C.M.Functions[Id], [](const Decision &D) {
    return D.Op.Code == Opcode::Copy ? D.Args[0] : Atom();
  });
}

void makeConstantsStatic(Context &C, FunctionId Id) {
  Function &F = C.M.Functions[Id];
  substitute(C, F, [&](const Decision &D) {
    bool IsConstant = D.Op.Code == Opcode::Construct &&
                      all_of(D.Args, [](Atom A) { return A.isConstant(); });
    return IsConstant ? C.M.getData(F.Variables[D.Result].Type, D.Op.Id, D.Args)
                      : Atom();
  });
}

} // namespace floey::data
