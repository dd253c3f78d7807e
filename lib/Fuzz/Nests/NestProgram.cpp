// What stands around the nests: their arrays, a main function that fills and
// shows those, and the inputs.

#include "../Vocabulary.h"
#include "NestGenerator.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

#include <set>

using namespace llvm;

namespace floey::fuzz {

using Text = std::string;

/// The argument `gap` is at most this. A host starts at 1 in its storage, so a
/// parameter may start before it or after it.
constexpr int WidestGap = 3;

static Text sizeNames() {
  return join(to_vector_of<StringRef>(SizeNames), ", ");
}

NestGenerator::NestGenerator(uint64_t Seed)
    : Rng(Seed), IsReal(Rng.percent(65)),
      Element(IsReal ? Rng.word({"Real", "Real", "Real", "Real", "Real32"})
                     : Rng.word({"Int", "Int", "Int", "Int32", "Int32", "Int16",
                                 "UInt8"})),
      FlatPercent(Rng.from(std::array{0, 0, 0, 0, 30, 100})),
      DeclaredPercent(Rng.from(std::array{0, 0, 0, 50, 100, 100})),
      WrapsCounters(Rng.percent(25)), IsSquare(Rng.percent(15)),
      Scalars{"total"} {}

TestCase NestGenerator::generate() {
  Text Nests = nest();
  if (Rng.percent(25))
    Nests += text({Rng.percent(30) ? "println(total).\n" : "", nest()});
  const Text Kernel = kernel(Nests);
  chooseOverlaps();
  Lacking = &Arrays[Rng.below(Arrays.size())];

  TestCase Case;
  const std::vector<Sizes> Runs = chooseSizes();
  Case.Source = "main: main\n";
  for (const Array &A : Arrays)
    if (A.IsDeclared)
      Case.Source += declaration(A, Runs);
  Case.Source += text({Kernel, helpers(), mainFunction()});
  for (const Sizes &Given : Runs)
    Case.Runs.push_back(arguments(Given));
  return Case;
}

//===--- Arrays -----------------------------------------------------------===//

Text NestGenerator::Array::type() const {
  Text Type = Element;
  for (size_t I = 0; I < rank(); ++I)
    Type += "[]";
  return Type;
}

Text NestGenerator::Array::width(size_t Number) const {
  return text({Name, "_", utostr(Number)});
}

Text NestGenerator::kernel(const Text &Nests) {
  const char *Number = IsReal ? "Real" : "Int";
  Text Params, Start;
  if (WrapsCounters)
    for (const char *Size : SizeNames)
      Start += text({Size, " <- wrap32(", Size, ").\n"});
  for (const Array &A : Arrays) {
    if (!A.IsDeclared)
      Params += text({", ", A.Name, ": ", A.type()});
    // With too small a width, the rows overlap.
    for (size_t I = 1; A.IsFlat && I < A.Dimensions.size(); ++I)
      Start += text({A.width(I), " <- ", A.Dimensions[I].spelling(),
                     Rng.percent(10) ? " - abs(shift)" : "", ".\n"});
  }
  // Nothing is known of the parameters of an export.
  return text({Rng.percent(30) ? "export " : "", "fun kernel(", sizeNames(),
               ", shift: Int, scale: ", Number, Params, "): ", Number, " {\n",
               Start, "total <- scale.\n", Nests, "return total\n}\n"});
}

void NestGenerator::chooseOverlaps() {
  if (Rng.percent(40))
    return;
  for (Array &Part : Arrays) {
    Array &Host = Arrays[Rng.below(Arrays.size())];
    const bool IsRow = Host.rank() == Part.rank() + 1 && !Part.IsFlat;
    const bool IsSlice = Host.IsFlat == Part.IsFlat &&
                         Host.Dimensions.size() == Part.Dimensions.size();
    if (&Part == &Host || Part.IsDeclared || Part.IsHost || Host.Host ||
        Part.Element != Host.Element || !(IsRow || IsSlice))
      continue;
    Part.Host = &Host;
    Host.IsHost = true;
    for (auto [Own, Theirs] :
         zip(reverse(Part.Dimensions), reverse(Host.Dimensions)))
      Theirs.include(Own);
  }
}

/// The dimensions that the nests need of \p A.
std::vector<Text> NestGenerator::usedDimensions(const Array &A) const {
  std::vector<Text> Used;
  Used.reserve(A.Dimensions.size());
  for (const Dimension &D : A.Dimensions)
    Used.push_back(applied({"max", D.spelling(), "0"}));
  if (A.IsFlat)
    Used = {join(Used, " * ")};
  if (&A == Lacking)
    Used.back() = applied({"max", Used.back() + " - lack", "0"});
  return Used;
}

/// It is large enough for every run, or at times just too small for one.
Text NestGenerator::declaration(const Array &A, ArrayRef<Sizes> Runs) {
  std::vector<int> Most(A.rank(), 1);
  for (const Sizes &Given : Runs) {
    std::vector<int> Needed(A.rank(), 1);
    for (const auto &[Number, D] : enumerate(A.Dimensions))
      Needed[A.IsFlat ? 0 : Number] *= D.valueAt(Given);
    for (auto [Greatest, One] : zip(Most, Needed))
      Greatest = std::max(Greatest, One);
  }
  Most.front() += A.IsHost ? WidestGap + 1 : 0;
  if (int &Cut = Most[Rng.below(Most.size())]; Cut > 1 && Rng.percent(4))
    --Cut;
  Text Dimensions;
  for (const int One : Most)
    Dimensions += text({"[", itostr(One), "]"});
  return text({"array ", A.Name, Dimensions, ": ", A.Element, "\n"});
}

Text NestGenerator::argument(const Array &A) const {
  const Text Length = usedDimensions(A).front();
  if (A.IsHost)
    return applied({"slice", A.Name, "1", "1 + " + Length});
  if (!A.Host)
    return A.Name;
  const Text Part =
      A.Host->rank() > A.rank()
          ? A.Host->Name + "[gap]"
          : applied({"slice", A.Host->Name, "gap", "gap + " + Length});
  return text({"(if gap < 0 then ", A.Name, " else ", Part, ")"});
}

//===--- The main function ------------------------------------------------===//

/// Filling and showing pass a state from each element to the next, so that no
/// rewrite of nests applies to them. They keep to the part that a run uses.
Text NestGenerator::helpers() const {
  const char *Fill =
      IsReal ? "a[i] <- toReal(shr(state, 57)) / 101"
             : "a[i] <- shr(state, 57) * shl(1, band(shr(state, 40), 17))";
  // The two zeros are equal, and so have one hash.
  const char *Show =
      IsReal ? "state <- state + hash(if a[i] == 0 then 1 / a[i] else a[i])"
             : "state <- state + a[i]";
  std::set<std::pair<Text, size_t>> Kinds;
  for (const Array &A : Arrays)
    for (size_t Rank = 1; Rank <= A.rank(); ++Rank)
      Kinds.emplace(A.Element, Rank);
  Text Functions;
  for (const auto &[Of, Rank] : Kinds) {
    Text Type = Of + "[]", Inner;
    for (size_t I = 1; I < Rank; ++I) {
      Type += "[]";
      Inner += ", count" + utostr(I);
    }
    for (const auto &[Verb, Visit] : {std::pair{"fill", Fill}, {"show", Show}})
      Functions += formatv(
          "fun {0}{1}{2}(a: {3}, state, count{4}: Int): Int {{\n"
          "for i in 0..min(count, len(a)) {{\n{5}\n}\nreturn state\n}\n",
          Verb, Of, Rank, Type, Inner,
          Rank == 1
              ? text({"state <- state * 6364136223846793005 + 1.\n", Visit})
              : text({"state <- ", Verb, Of, utostr(Rank - 1), "(a[i], state",
                      Inner, ")"}));
  }
  return Functions;
}

Text NestGenerator::mainFunction() {
  const Text Given = sizeNames() + ", shift";
  Text Before, Call = "println(kernel(" + Given + ", scale", After;
  for (const Array &A : Arrays) {
    std::vector<Text> Stored = usedDimensions(A);
    if (A.IsHost)
      Stored.front() = plus(Stored.front(), WidestGap + 1);
    const Text Dimensions = join(Stored, ", ");
    if (!A.IsDeclared) {
      Before += text({A.Name, ": ", A.type(), " <- newArray(", Dimensions,
                      IsReal ? ", 0.0).\n" : ", 0).\n"});
      Call += ", " + argument(A);
    }
    const Text Visit = text({A.Element, utostr(A.rank()), "(", A.Name,
                             ", state, ", Dimensions, ")"});
    Before += "state <- fill" + Visit + ".\n";
    if (A.IsWritten || A.IsHost)
      After += "println(show" + Visit + ").\n";
  }
  return text({"fun main(", Given, ", gap, lack: Int, scale: ",
               IsReal ? "Real" : "Int", ") {\nstate <- n.\n", Before,
               "println(state).\n", Call, ")).\n", After, "return\n}\n"});
}

//===--- Inputs -----------------------------------------------------------===//

int64_t NestGenerator::work(const Sizes &Given) const {
  int64_t Total = 0;
  auto AddProduct = [&](const auto &Factors) {
    int64_t Product = 1;
    for (const auto &Factor : Factors)
      Product *= std::max(Factor.valueAt(Given), 1);
    Total += Product;
  };
  for (const std::vector<Extent> &Around : Bodies)
    AddProduct(Around);
  for (const Array &A : Arrays)
    AddProduct(A.Dimensions);
  return Total;
}

/// Shrinks \p Wanted until a run makes about \p MostWork trips. No size goes
/// below \p Least until all are there, and then the greatest gives way.
Sizes NestGenerator::fit(Sizes Wanted, int64_t MostWork, Sizes Least) {
  auto Shrink = [](int &Size) { Size -= 1 + Size / 8; };
  while (work(Wanted) > MostWork && *max_element(Wanted) > 1) {
    const size_t Which = Rng.below(Wanted.size());
    if (Wanted[Which] > Least[Which])
      Shrink(Wanted[Which]);
    else if (std::ranges::equal(Wanted, Least, std::less_equal()))
      Shrink(*max_element(Wanted));
  }
  return Wanted;
}

std::vector<Sizes> NestGenerator::chooseSizes() {
  auto Between = [&](int Least, int Most) {
    return Sizes{Rng.between(Least, Most), Rng.between(Least, Most),
                 Rng.between(Least, Most), Rng.between(1, 3)};
  };
  // Loops that make no trip or few; then enough for a jammed body or a vector,
  // and a remainder.
  std::vector<Sizes> Runs{Between(-1, 3), Between(0, 7)};
  Runs[1][TimeSteps] = Rng.between(0, 5);
  for (const int64_t MostWork : {1'000, 2'000})
    Runs.push_back(fit(Between(4, 22), MostWork, {6, 6, 6, 2}));
  // Crossing the edge of a tile takes a long loop, so the others are short.
  for (unsigned Long = 0; Long < (IsSquare ? 1 : TimeSteps); ++Long) {
    Sizes Narrow = Between(3, 11);
    Narrow[Long] = Rng.from(std::array{32, 64, 128, 256, 256, 512, 1024}) +
                   Rng.between(-1, 9);
    Sizes Least{6, 6, 6, 1};
    Least[Long] = Narrow[Long];
    Runs.push_back(fit(Narrow, 25'000, Least));
  }
  Runs.push_back(fit(Between(30, 150), Rng.percent(30) ? 250'000 : 40'000,
                     {12, 12, 12, 1}));
  return Runs;
}

std::vector<Text> NestGenerator::arguments(const Sizes &Given) {
  std::vector<Text> Args;
  for (const int Size : Given)
    Args.push_back(itostr(Size));
  const int Shift = Rng.from(std::array{-1, 0, 0, 0, 1, 1, 1, 2, 2});
  const int Gap = Rng.percent(55) ? -1 : Rng.between(0, WidestGap);
  const int Lack = Rng.percent(10) ? 1 : 0;
  for (const int Number : {Shift, Gap, Lack})
    Args.push_back(itostr(Number));
  Args.push_back(IsReal ? Rng.word({"0.3", "-0.7", "0.9", "0.1"})
                        : Rng.word({"3", "-5", "1", "1000003"}));
  return Args;
}

} // namespace floey::fuzz
