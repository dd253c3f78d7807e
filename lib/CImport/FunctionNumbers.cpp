#include "FunctionNumbers.h"

using namespace llvm;

namespace floey::cimport {

/// Far from the numbers that programs use, and within 32 bits.
static constexpr int64_t FirstGroup = 0x5a37;

FunctionNumbers::Group &FunctionNumbers::find(const Prototype &Type) {
  std::string Key = Type.IsVariadic ? "..." : "";
  for (const CType *Parameter : Type.Parameters)
    Key += "," + (Parameter->isIntegral() ? "integer" : Parameter->Name);
  const auto Next = static_cast<int64_t>(FirstGroup + Groups.size());
  return Groups.try_emplace(Key, Group{Next << GroupShift}).first->second;
}

int64_t FunctionNumbers::number(const clang::FunctionDecl &F,
                                const Prototype &Type) {
  const clang::FunctionDecl *Same =
      F.doesThisDeclarationHaveABody()
          ? &F
          : LibraryFunctions.try_emplace(F.getName(), &F).first->second;
  Group &Own = find(Type);
  if (Own.Functions.insert(Same))
    Mem.noteChange();
  return Own.FirstNumber +
         (llvm::find(Own.Functions, Same) - Own.Functions.begin());
}

void FunctionNumbers::name(Module &M) const {
  for (const auto &[Key, Each] : Groups)
    for (auto [Index, F] : enumerate(Each.Functions))
      M.ConstantNames.emplace_back(
          M.getInt(Each.FirstNumber + Index),
          M.intern(floeyName(F->getName()) + "_pointer"));
}

} // namespace floey::cimport
