#include "../../lib/Fuzz/Tally.h"

#include "gtest/gtest.h"

using namespace floey;
using namespace floey::fuzz;

static void addProgram(RewriteCounts &Counts,
                       std::initializer_list<Remark> Remarks) {
  llvm::StringSet<> Names;
  for (const Remark &Made : Remarks)
    nameRewrites(Made, Names);
  for (const llvm::StringRef Name : Names.keys())
    Counts.add(Name);
}

TEST(RewriteCounts, CountsProgramsByPassAndVerb) {
  RewriteCounts First, Second;
  addProgram(First, {{.Pass = "nests", .Message = "loops tiled, and jammed"},
                     {.Pass = "nests", .Message = "'speed' and 'red' tiled"},
                     {.Pass = "inline", .Message = "call inlined"}});
  addProgram(Second, {{.Pass = "nests", .Message = "loops tiled"},
                      {.Outcome = Remark::Kind::Missed,
                       .Pass = "nests",
                       .Message = "not skewed"}});
  First.add(Second);
  std::string Text;
  llvm::raw_string_ostream Out(Text);
  First.print(Out);
  EXPECT_EQ(Text, "programs in which each pass reported a rewrite:\n"
                  "  inline 1\n"
                  "  nests 2 (jammed 1, tiled 2)\n");
}
