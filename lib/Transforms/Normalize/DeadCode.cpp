// Removes decisions without effects whose results nothing needs, and the
// bindings of entries and loops that feed nothing but each other (thesis 4.3.5,
// 4.4.4, and 5.2.4 for decisions with one arm):
//
//   loop l(i <- 0, s <- 0) {             loop l(i <- 0) {
//     ... exit l(i + 1, s * i) }    =>     ... exit l(i + 1) }

#include "floey/Transforms/Passes.h"

#include "floey/IR/Tidy.h"

bool floey::removeDeadCode(Function &F, PassContext &Context) {
  auto [Decisions, Bindings] = eliminateDeadCode(
      F, [&](const Decision &D) { return Context.effects(F, D).hasEffect(); });
  Context.count("dead: decisions removed", Decisions);
  Context.count("dead: bindings removed", Bindings);
  return Decisions + Bindings != 0;
}
