// Two passes that replace a counted variable by an atom.
//
// Removing copies gives each reference one name, which the later passes rely
// on. Making constants static turns `x <- Cons(1, Nil)` into constant data,
// which is never allocated or counted.

#include "Passes.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::data {

/// Removes each counted decision for whose result \p Replacement has an atom.
static void substitute(const Context &C, Function &F,
                       function_ref<Atom(const Decision &)> Replacement) {
  std::vector<Atom> Replaced(F.Variables.size());
  FlowGraph Flow(F);
  for (BlockId B : Flow.order()) {
    forEachNode(F.Blocks[B], [&](Decision &D) {
      for (Atom &Arg : D.Args)
        if (Arg.isVariable() && Replaced[Arg.variable()].isValid())
          Arg = Replaced[Arg.variable()];
      if (D.Result != NoId && C.layoutOf(F, D.Result).IsCounted)
        Replaced[D.Result] = Replacement(D);
    });
    erase_if(F.Blocks[B].Run, [&](const Decision &D) {
      return D.Result != NoId && Replaced[D.Result].isValid();
    });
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
