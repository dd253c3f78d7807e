// Control normal form (thesis 4), for a pass that works in rounds.

#include "floey/Transforms/Passes.h"

using namespace floey;

void floey::normalize(Function &F, PassContext &Context) {
  bool Changed = true;
  for (unsigned Round = 0; Changed && Round != NormalizeRounds; ++Round) {
    Changed = false;
#define FLOEY_NORMALIZING_PASS(Run, Name, Summary) Changed |= Run(F, Context);
#include "floey/Transforms/Passes.def"
  }
}
