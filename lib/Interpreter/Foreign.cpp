#include "Foreign.h"

#include "floey/Runtime/Stdlib.h"

#include "llvm/ADT/STLExtras.h"

#include <bit>
#include <dlfcn.h>

using namespace llvm;

namespace floey::interpreter {

/// As many as x86-64 passes in registers.
constexpr size_t MostWords = 6;

/// Of a parameter, or of the result, which comes after them.
static Width widthOf(const Function &F, size_t I) {
  return F.CWidths.empty() ? Width::Full : F.CWidths[I];
}

Expected<void *> findForeign(const Module &M, const Function &F) {
  auto Refuse = [&](StringRef Why) {
    return createStringError(
        "cannot interpret a call of the extern function '" + F.Name +
        "': " + Why + "; compile with floey-cc");
  };
  size_t NumWords = 0, NumReals = 0;
  for (VarId Param : F.params()) {
    const TypeId Type = F.Variables[Param].Type;
    (Type == RealType ? NumReals : NumWords) += 1 + M.Types[Type].Sequence.Rank;
  }
  if (NumReals > ForeignArguments::MostReals || NumWords > MostWords)
    return Refuse("it has too many parameters");
#define FIND(Symbol)                                                           \
  if (F.Name == #Symbol)                                                       \
    return reinterpret_cast<void *>(Symbol);
  FLOEY_STDLIB_FUNCTIONS(FIND)
#undef FIND
  // A search of the mathematical library goes on to the C library.
  static void *const Library = dlopen("libm.so.6", RTLD_LAZY);
  if (void *Symbol = dlsym(Library, F.Name.str().c_str()))
    return Symbol;
  return Refuse("it is not in the C library");
}

/// A `float` lies in the low half of its register.
static double registerOf(Width Size, Value Bits) {
  const auto Real = std::bit_cast<double>(Bits);
  if (Size == Width::Full)
    return Real;
  return std::bit_cast<double, uint64_t>(
      std::bit_cast<uint32_t>(static_cast<float>(Real)));
}

Value callForeign(const Module &M, const Function &F, void *Symbol,
                  const Heap &Cells, ArrayRef<Value> Args) {
  ForeignArguments Passed;
  for (auto [I, Param, Bits] : enumerate(F.params(), Args)) {
    const TypeId Type = F.Variables[Param].Type;
    if (Type == RealType) {
      Passed.addReal(registerOf(widthOf(F, I), Bits));
    } else if (M.isSequence(Type)) {
      const View Lent = Cells.view(Bits);
      Passed.addWord(std::bit_cast<int64_t>(Lent.data()));
      for (unsigned K = 0; K < Lent.Rank; ++K)
        Passed.addWord(Lent.dimension(K));
    } else {
      Passed.addWord(wrapTo(widthOf(F, I), Bits));
    }
  }
  const Width ResultWidth = widthOf(F, Args.size());
  if (ResultWidth == Width::Single)
    return std::bit_cast<Value, double>(Passed.call<float>(Symbol));
  if (F.resultType() == RealType)
    return std::bit_cast<int64_t>(Passed.call<double>(Symbol));
  const auto Word = Passed.call<int64_t>(Symbol);
  switch (F.resultType()) {
  case BoolType:
    return Word & 1;
  case CharType:
    return static_cast<uint32_t>(Word);
  case UnitType:
    return 0;
  default:
    return wrapTo(ResultWidth, Word);
  }
}

} // namespace floey::interpreter
