// x86-64 and AArch64 pass the first words and the first Reals in two separate
// sets of registers, and a callee ignores those that it does not need. So one
// prototype serves for every function whose arguments fit in registers.

#include "Foreign.h"

#include "llvm/ADT/STLExtras.h"

#include <array>
#include <bit>
#include <dlfcn.h>
#include <tuple>

using namespace llvm;

namespace floey::interpreter {

using Integers = std::array<int64_t, 6>;
using Reals = std::array<double, 8>;

static bool isReal(const Function &F, VarId Param) {
  return F.Variables[Param].Type == RealType;
}

Expected<void *> findForeign(const Function &F) {
  auto Refuse = [&](StringRef Why) {
    return createStringError(
        "cannot interpret a call of the extern function '" + F.Name +
        "': " + Why + "; compile with floey-cc");
  };
  const size_t NumReals =
      count_if(F.params(), [&](VarId V) { return isReal(F, V); });
  if (NumReals > Reals().size() ||
      F.params().size() - NumReals > Integers().size())
    return Refuse("it has too many parameters");
  // A search of the mathematical library goes on to the C library.
  static void *const Library = dlopen("libm.so.6", RTLD_LAZY);
  if (void *Symbol = dlsym(Library, F.Name.str().c_str()))
    return Symbol;
  return Refuse("it is not in the C library");
}

template <typename Result>
static Result callWith(void *Symbol, const Integers &W, const Reals &R) {
  return std::apply(
      [&](auto... Args) {
        return reinterpret_cast<Result (*)(decltype(Args)...)>(Symbol)(Args...);
      },
      std::tuple_cat(W, R));
}

int64_t callForeign(const Function &F, void *Symbol, ArrayRef<int64_t> Args) {
  Integers W{};
  Reals R{};
  size_t NumWords = 0, NumReals = 0;
  for (auto [Param, Bits] : zip(F.params(), Args)) {
    if (isReal(F, Param))
      R[NumReals++] = std::bit_cast<double>(Bits);
    else
      W[NumWords++] = Bits;
  }
  if (F.resultType() == RealType)
    return std::bit_cast<int64_t>(callWith<double>(Symbol, W, R));
  const auto Word = callWith<int64_t>(Symbol, W, R);
  switch (F.resultType()) {
  case BoolType:
    return Word & 1;
  case CharType:
    return static_cast<uint32_t>(Word);
  case UnitType:
    return 0;
  default:
    return Word;
  }
}

} // namespace floey::interpreter
