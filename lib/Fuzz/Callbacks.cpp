#include "Callbacks.h"

#include "floey/Tool/Tool.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::fuzz {

static bool haveOneType(const Function &F, const Function &G) {
  return F.resultType() == G.resultType() &&
         F.params().size() == G.params().size() &&
         all_of_zip(F.params(), G.params(), [&](VarId V, VarId W) {
           return F.Variables[V].Type == G.Variables[W].Type;
         });
}

FunctionId findCallback(const Module &M, const Function &F) {
  if (!F.isExtern())
    return NoId;
  const std::string Name = (F.Name + CallbackSuffix).str();
  for (auto [Id, G] : M.Functions.entries())
    if (G.Link == Linkage::Export && G.Name == Name && haveOneType(F, G))
      return Id;
  return NoId;
}

std::string callbacksObject() { return resourcePath("fuzz-forwarders.o"); }

} // namespace floey::fuzz
