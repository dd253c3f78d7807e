// This is the usefulness check of Maranget, "Warnings for pattern matching",
// for all arms at once. It splits the values by the head of the first column,
// and the first row that is left with nothing to test takes them. A last row of
// `_` stands for the missing values.
//
// If a column lacks some constructor, a row with `_` there is taken for that
// one if it is taken at all. Under the other constructors such a row only
// serves to hide later ones, which keeps most searches from growing
// exponentially.

#include "Coverage.h"

#include "floey/Basic/LargeStack.h"
#include "floey/Basic/Limits.h"
#include "floey/Basic/ValueText.h"

#include "llvm/ADT/STLExtras.h"

#include <map>

using namespace floey;
using namespace floey::sema;
using syntax::Pattern;
using syntax::PatternKind;

namespace {

/// Rows share the columns that they have left.
struct Column {
  /// Null if it matches everything.
  const Pattern *Test;
  const Column *Next;
};

struct Row {
  const Column *Columns;
  uint32_t Arm, NumTests;
  /// Whether finding it taken here would be news.
  bool IsRelevant;
};

using Matrix = llvm::SmallVector<Row, 4>;
/// The numbers of the rows that test for each value.
using Groups = std::map<int64_t, llvm::SmallVector<uint32_t, 2>>;

/// A head of the values being explored.
struct Head {
  /// A pattern of the same type; null for any value.
  const Pattern *Like = nullptr;
  int64_t Value = 0;
  /// Whether the heads that follow do not describe its fields.
  bool IsWhole = true;
};

class Explorer {
public:
  Explorer(const Program &P, llvm::ArrayRef<syntax::Arm> Arms)
      : P(P), Arms(Arms) {}

  std::optional<Coverage> run();

private:
  void explore(Matrix Rows, unsigned Depth);
  void exploreGroup(const Matrix &Rows, llvm::ArrayRef<uint32_t> Group,
                    llvm::ArrayRef<uint32_t> Wild, bool IsComplete,
                    unsigned Depth);
  Head headOutside(const Groups &Tested, const Pattern &Like) const;
  std::string describePath() const;

  const Program &P;
  llvm::ArrayRef<syntax::Arm> Arms;
  Coverage Result;
  /// In prefix order.
  llvm::SmallVector<Head> Path;
  size_t Steps = 0;
};

} // namespace

static void prepend(Row &R, const Pattern *Match,
                    llvm::BumpPtrAllocator &Pool) {
  const bool IsTest = Match && Match->Kind != PatternKind::Any;
  R.Columns = new (Pool) Column{IsTest ? Match : nullptr, R.Columns};
  R.NumTests += IsTest ? 1 : 0;
}

/// A string outside is a run of `a`s, and its Value their number.
Head Explorer::headOutside(const Groups &Tested, const Pattern &Like) const {
  if (Like.Kind == PatternKind::String) {
    int64_t Length = 0;
    for (const int64_t Each : llvm::make_first_range(Tested))
      if (const llvm::StringRef Text = P.text(Each); Text.ltrim('a').empty())
        Length = std::max<int64_t>(Length, Text.size() + 1);
    return {&Like, Length};
  }
  constexpr int64_t FirstSurrogate = 0xD800, LastSurrogate = 0xDFFF;
  const bool IsChar = Like.Kind == PatternKind::Char;
  int64_t Value = IsChar ? 'a' : 0;
  while (Tested.contains(Value) ||
         (IsChar && Value >= FirstSurrogate && Value <= LastSurrogate))
    ++Value;
  return {&Like, Value};
}

std::string Explorer::describePath() const {
  constexpr size_t Longest = 120;
  std::string Text;
  // For each open constructor, the fields that it still lacks.
  llvm::SmallVector<size_t> Lacking;
  const Head *Next = Path.begin();
  size_t Blanks = 0;
  do {
    Head H;
    if (Blanks != 0)
      --Blanks;
    else if (Next != Path.end())
      H = *Next++;
    if (!H.Like) {
      Text += '_';
    } else if (H.Like->Kind == PatternKind::Variant) {
      const VariantInfo &Variant =
          P.Variants[H.Like->Name.Id - H.Like->Value + H.Value];
      Text += P.text(Variant.Name.Name);
      if (!Variant.Fields.empty()) {
        Text += '(';
        Lacking.push_back(Variant.Fields.size());
        Blanks = H.IsWhole ? Variant.Fields.size() : 0;
        continue;
      }
    } else if (H.Like->Kind == PatternKind::String) {
      Text += H.IsWhole ? formatString(std::string(H.Value, 'a'))
                        : formatString(P.text(H.Value));
    } else {
      Text += H.Like->Kind == PatternKind::Char ? formatChar(H.Value)
                                                : std::to_string(H.Value);
    }
    for (; !Lacking.empty() && --Lacking.back() == 0; Lacking.pop_back())
      Text += ')';
    Text += Lacking.empty() ? "" : ", ";
  } while (!Lacking.empty() && Text.size() < Longest);
  return Lacking.empty() ? Text : Text + "...";
}

void Explorer::exploreGroup(const Matrix &Rows, llvm::ArrayRef<uint32_t> Group,
                            llvm::ArrayRef<uint32_t> Wild, bool IsComplete,
                            unsigned Depth) {
  if (!IsComplete)
    Wild = Wild.take_while([&](uint32_t I) { return I < Group.back(); });
  const Pattern &First = *Rows[Group.front()].Columns->Test;
  Steps += (Group.size() + Wild.size()) * (1 + First.Fields.size());
  if (Steps > limits::CoverageSteps)
    return;
  llvm::SmallVector<uint32_t> Both;
  std::ranges::merge(Group, Wild, std::back_inserter(Both));

  llvm::BumpPtrAllocator Pool;
  Matrix Inner;
  for (const uint32_t I : Both) {
    Row &R = Inner.emplace_back(Rows[I]);
    const Pattern *Test = R.Columns->Test;
    R.Columns = R.Columns->Next;
    R.NumTests -= Test ? 1 : 0;
    R.IsRelevant &= Test || IsComplete;
    for (size_t Field = First.Fields.size(); Field-- != 0;)
      prepend(R, Test ? &Test->Fields[Field] : nullptr, Pool);
  }
  const size_t Length = Path.size();
  Path.push_back({&First, First.Value, false});
  explore(std::move(Inner), Depth + 1);
  Path.truncate(Length);
}

void Explorer::explore(Matrix Rows, unsigned Depth) {
  if (Depth > affordableNesting())
    Steps += limits::CoverageSteps;
  while (Steps <= limits::CoverageSteps) {
    while (!Rows.empty() &&
           (!Rows.back().IsRelevant || Result.IsTaken[Rows.back().Arm]))
      Rows.pop_back();
    if (Rows.empty())
      return;
    if (Rows[0].NumTests == 0) {
      Result.IsTaken.set(Rows[0].Arm);
      if (Rows[0].Arm == Arms.size())
        Result.Missing = describePath();
      return;
    }

    Steps += Rows.size();
    Groups Tested;
    llvm::SmallVector<uint32_t, 2> Wild;
    const Pattern *Like = nullptr;
    for (const auto [I, R] : llvm::enumerate(Rows)) {
      const Pattern *Test = R.Columns->Test;
      (Test ? Tested[Test->Value] : Wild).push_back(I);
      Like = Test ? Test : Like;
    }
    const bool IsComplete = Like && Tested.size() == Like->NumVariants;
    for (const auto &[Value, Group] : Tested)
      exploreGroup(Rows, Group, Wild, IsComplete, Depth);
    if (IsComplete)
      return;

    Path.push_back(Like ? headOutside(Tested, *Like) : Head());
    llvm::erase_if(Rows, [](const Row &R) { return R.Columns->Test; });
    for (Row &R : Rows)
      R.Columns = R.Columns->Next;
  }
}

std::optional<Coverage> Explorer::run() {
  llvm::BumpPtrAllocator Pool;
  Matrix Rows;
  for (uint32_t I = 0; I <= Arms.size(); ++I)
    prepend(Rows.emplace_back(Row{nullptr, I, 0, true}),
            I < Arms.size() ? &Arms[I].Match : nullptr, Pool);
  Result.IsTaken.resize(Rows.size());
  explore(std::move(Rows), 0);
  if (Steps > limits::CoverageSteps)
    return std::nullopt;
  return std::move(Result);
}

std::optional<Coverage> sema::findCoverage(const Program &P,
                                           llvm::ArrayRef<syntax::Arm> Arms) {
  return Explorer(P, Arms).run();
}
