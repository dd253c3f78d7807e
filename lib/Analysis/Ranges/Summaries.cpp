#include "floey/Analysis/Ranges/Summaries.h"

#include "floey/IR/Renumber.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;

/// Keeps the cost linear where each visit would move one more cell.
static constexpr unsigned MaxVisits = 24;
static constexpr unsigned ExactGrowths = 3;
static constexpr int64_t Thresholds[] = {UINT8_MAX, INT32_MAX, UINT32_MAX,
                                         int64_t{1} << 50};

Interval floey::rangeOfType(TypeId Type) {
  if (Type == RealType)
    return precision::Double;
  return Type == CharType ? Interval::ofType<uint32_t>() : Interval();
}

Interval floey::rangeOfConstant(const Constant &C) {
  if (C.Type != RealType)
    return Interval::of(C.Bits);
  return static_cast<float>(C.real()) == C.real() ? precision::Literal
                                                  : precision::Double;
}

static int64_t thresholdAbove(int64_t Value,
                              llvm::ArrayRef<int64_t> Thresholds) {
  const int64_t *Found = llvm::lower_bound(Thresholds, Value);
  return Found == Thresholds.end() ? INT64_MAX : *Found;
}

bool Estimate::grow(unsigned ExactGrowths, llvm::ArrayRef<int64_t> Thresholds) {
  if (Seen.isEmpty() || Seen.within(Assumed))
    return false;
  Interval Grown = Assumed.join(Seen);
  if (Growths++ >= ExactGrowths) {
    // Counters stop at 0 or -1 on the way down, so those are thresholds too.
    if (Grown.Lo < Assumed.Lo)
      Grown.Lo = Grown.Lo >= -1 ? std::min<int64_t>(Grown.Lo, 0)
                                : ~thresholdAbove(~Grown.Lo, Thresholds);
    if (Grown.Hi > Assumed.Hi)
      Grown.Hi = thresholdAbove(Grown.Hi, Thresholds);
  }
  Assumed = Grown;
  return true;
}

Summaries::Summaries(const Module &M)
    : M(M), Functions(M.Functions.size()), Arrays(M.Arrays.size()) {
  for (auto [F, Cells] : llvm::zip_equal(M.Functions, Functions)) {
    Cells.Params.resize(F.Blocks.empty() ? 0 : F.params().size());
    for (const BranchSpec &Branch : F.Branches)
      Cells.Results.emplace_back(Branch.Types.size());
  }
  for (auto [A, Cells] : llvm::zip_equal(M.Arrays, Arrays))
    Cells.Dimensions.resize(A.Dimensions.size());
  addOutsideValues();
}

void Summaries::addOutsideValues() {
  for (auto [Id, F] : M.Functions.entries())
    if (F.isExtern())
      add(result(Id, 0, 0), {});
  for (FunctionId Id : entryPoints(M)) {
    reach(Id);
    for (Cell &Param : Functions[Id].Params)
      add(Param, {});
  }
  for (auto [Id, A] : M.Arrays.entries()) {
    for (Atom Leading : A.Leading)
      add(element(Id), rangeOfConstant(M.constant(Leading)));
    if (A.Fill.isValid())
      add(element(Id), rangeOfConstant(M.constant(A.Fill)));
  }
}

Interval Summaries::read(Cell &C, FunctionId Reader) {
  C.Readers.insert(Reader);
  // With no value yet, the reader's code does not run: any answer will do.
  return C.Assumed.isEmpty() ? Interval::of(0) : C.Assumed;
}

void Summaries::add(Cell &C, Interval Range) {
  C.Seen = C.Seen.join(IsLastVisit ? Interval() : Range);
  Touched.push_back(&C);
}

void Summaries::enqueue(FunctionId F) {
  if (!std::exchange(Functions[F].IsQueued, true))
    Queue.push_back(F);
}

void Summaries::reach(FunctionId F) {
  if (!M.Functions[F].isExtern() &&
      !std::exchange(Functions[F].IsReached, true))
    enqueue(F);
}

FunctionId Summaries::next() {
  for (Cell *C : std::exchange(Touched, {}))
    if (C->grow(ExactGrowths, Thresholds))
      for (FunctionId Reader : C->Readers)
        if (Functions[Reader].Visits < MaxVisits)
          enqueue(Reader);
  IsLastVisit = false;
  if (Queue.empty())
    return NoId;
  FunctionId F = Queue.front();
  Queue.pop_front();
  Functions[F].IsQueued = false;
  IsLastVisit = ++Functions[F].Visits == MaxVisits;
  return F;
}

void Summaries::startOver() {
  auto Empty = [](std::vector<Cell> &Cells) {
    for (Cell &C : Cells)
      C.Seen = Interval::none();
  };
  for (FunctionCells &Cells : Functions) {
    Empty(Cells.Params);
    llvm::for_each(Cells.Results, Empty);
  }
  for (ArrayCells &Cells : Arrays)
    Cells.Element.Seen = Interval::none();
  addOutsideValues();
}

bool Summaries::isStale(FunctionId F) const {
  return Functions[F].Visits == MaxVisits;
}
