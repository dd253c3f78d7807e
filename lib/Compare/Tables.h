// The figures and phrases that the reports share.

#ifndef FLOEY_LIB_COMPARE_TABLES_H
#define FLOEY_LIB_COMPARE_TABLES_H

#include "floey/Compare/Comparison.h"
#include "floey/Compare/Noise.h"

namespace floey::compare {

/// A build with the reduction, and the one without that it is measured against.
struct Duel {
  Way Floey, Rival;
};

inline constexpr Duel Duels[] = {{Way::Reduction, Way::LICM},
                                 {Way::Reduction, Way::Unswitch},
                                 {Way::Together, Way::LLVM},
                                 {Way::Together, Way::Clang},
                                 {Way::Together, Way::GCC}};

/// Something that each build has more or less of. Less is better.
struct Quantity {
  llvm::StringRef Key, Title;
  std::optional<double> (*Of)(const Build &);
  std::string (*Show)(double);
};

/// Run time comes first.
llvm::ArrayRef<Quantity> quantities();

/// The geometric mean of the rival's figure over Floey's, on the programs whose
/// builds agree and have both.
std::optional<double> advantage(llvm::ArrayRef<Comparison> Programs, Duel Pair,
                                const Quantity &What);
/// Of that mean of the run times, taken round by round. There must be a mean.
Spread spreadOfAdvantage(llvm::ArrayRef<Comparison> Programs, Duel Pair);
std::string showRatio(double Ratio);
/// The advantage in run time, after a `~` if it is within the noise.
std::string showSpeedUp(llvm::ArrayRef<Comparison> Programs, Duel Pair);
inline constexpr llvm::StringLiteral NoiseLegend =
    "A ~ marks a difference that is within the noise.";

/// The first row is the heading, and the first column names the rows.
using Table = std::vector<std::vector<std::string>>;

Table buildTable(const Comparison &Program);
Table duelTable(llvm::ArrayRef<Comparison> Programs);
/// A row for each program, with its speed-up in each duel.
Table programTable(llvm::ArrayRef<Comparison> Programs);

/// The program with its arguments.
std::string commandLine(const Comparison &Program);
/// A sentence on whether the builds behaved alike, or one on each that did not.
std::vector<std::string> verdicts(const Comparison &Program);
/// A part of a loop stands with that loop.
std::vector<const LoopReport *> hottestFirst(const Comparison &Program);
/// `41.5% of the work`, or nothing.
std::string showShare(const LoopReport &Loop);
/// `12:3`, `12`, or if it is in another file than \p Within, `f.c:12`.
std::string showPlace(const Place &At, llvm::StringRef Within = {});
/// `1 copy`, `2 copies`.
std::string showCopies(const LoopFate &Fate);

} // namespace floey::compare

#endif
