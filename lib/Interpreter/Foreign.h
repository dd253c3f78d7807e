// Calls `extern` functions that the C library defines.

#ifndef FLOEY_LIB_INTERPRETER_FOREIGN_H
#define FLOEY_LIB_INTERPRETER_FOREIGN_H

#include "Heap.h"

#include "llvm/Support/Error.h"

#include <array>
#include <tuple>

namespace floey::interpreter {

/// x86-64 and AArch64 pass the first words and the first Reals in two separate
/// sets of registers, and a callee ignores what it does not need. So one
/// prototype serves for every function whose Reals fit in registers.
class ForeignArguments {
public:
  static constexpr size_t MostWords = 10, MostReals = 8;

  void addWord(int64_t Word) { Words[NumWords++] = Word; }
  void addReal(double Real) { Reals[NumReals++] = Real; }

  template <typename Result> Result call(void *Symbol) const {
    return std::apply(
        [&](auto... Args) {
          return reinterpret_cast<Result (*)(decltype(Args)...)>(Symbol)(
              Args...);
        },
        std::tuple_cat(Words, Reals));
  }

private:
  std::array<int64_t, MostWords> Words{};
  std::array<double, MostReals> Reals{};
  size_t NumWords = 0, NumReals = 0;
};

/// Fails, with a message for the user, if \p F cannot be called.
llvm::Expected<void *> findForeign(const Module &M, const Function &F);

Value callForeign(const Module &M, const Function &F, void *Symbol,
                  const Heap &Cells, llvm::ArrayRef<Value> Args);

} // namespace floey::interpreter

#endif
