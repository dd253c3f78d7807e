// Appends decisions to a run.

#ifndef FLOEY_IR_BUILDER_H
#define FLOEY_IR_BUILDER_H

#include "floey/IR/Module.h"

namespace floey {

/// The type that \p P gives on \p Args; Unit if it does not return.
TypeId resultType(const Module &M, const Function &F, Primitive P,
                  llvm::ArrayRef<Atom> Args);

class RunBuilder {
public:
  /// \p Run must stay where it is, so no block may be added meanwhile.
  RunBuilder(const Module &M, Function &F, std::vector<Decision> &Run,
             SourceLoc Loc)
      : M(M), F(F), Run(Run), Loc(Loc) {}

  Atom emit(Operation Op, llvm::ArrayRef<Atom> Args, TypeId Result);
  Atom apply(Primitive P, llvm::ArrayRef<Atom> Args) {
    return emit(Operation::of(P), Args, resultType(M, F, P, Args));
  }

private:
  const Module &M;
  Function &F;
  std::vector<Decision> &Run;
  SourceLoc Loc;
};

} // namespace floey

#endif
