// A program with the inputs to try it on: what the fuzzer makes and shrinks.

#ifndef FLOEY_FUZZ_TESTCASE_H
#define FLOEY_FUZZ_TESTCASE_H

#include "llvm/ADT/StringRef.h"

#include <cstdint>
#include <string>
#include <vector>

namespace floey::fuzz {

struct TestCase {
  std::string Source;
  /// The command line of each run.
  std::vector<std::vector<std::string>> Runs;
  /// The standard input of every run, with no line end at its end.
  std::string Input;

  /// The source, after comments `-- arguments: …` and `-- input: …`.
  std::string toText() const;
  /// Without any `-- arguments:`, there is one run with none.
  static TestCase fromText(llvm::StringRef Text);
};

/// A well-typed program that ends. A seed always gives the same one.
TestCase generate(uint64_t Seed);

/// One seed in so many gives a program of loop nests.
constexpr uint64_t NestsEvery = 5;
constexpr bool givesNests(uint64_t Seed) { return Seed % NestsEvery == 0; }
/// The first such seed from \p Seed on.
constexpr uint64_t nextNestSeed(uint64_t Seed) {
  return Seed + (NestsEvery - Seed % NestsEvery) % NestsEvery;
}

} // namespace floey::fuzz

#endif
