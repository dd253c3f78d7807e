#include "PassRunner.h"

#include "floey/Transforms/Passes.h"

#include "floey/IR/Verifier.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/raw_ostream.h"

#include <numeric>

using namespace floey;
using namespace llvm;

namespace {
enum class Edits : uint8_t { Code, Claims };

struct PassInfo {
  PassDescription Description;
  bool (*OnFunction)(Function &, PassContext &);
  bool (*OnModule)(PassContext &);
  unsigned Level = 0;
  Edits Changes = Edits::Code;
};
} // namespace

static const PassInfo Table[] = {
#define FLOEY_FUNCTION_PASS(Run, Name, Summary) {{Name, Summary}, Run, nullptr},
#define FLOEY_MODULE_PASS(Run, Name, Summary) {{Name, Summary}, nullptr, Run},
#define FLOEY_LOWERING_PASS(Run, Name, Level, Changes, Summary)                \
  {{Name, Summary, true}, nullptr, Run, Level, Edits::Changes},
#include "floey/Transforms/Passes.def"
};

std::vector<PassDescription> floey::describePasses() {
  std::vector<PassDescription> All;
  for (const PassInfo &Info : Table)
    All.push_back(Info.Description);
  return All;
}

std::optional<Pass> floey::findPass(StringRef Name) {
  for (auto [Index, Info] : enumerate(Table))
    if (Info.Description.Name == Name)
      return static_cast<Pass>(Index);
  return std::nullopt;
}

bool floey::isPassName(StringRef Name) { return findPass(Name).has_value(); }

bool floey::lowers(Pass P) {
  return Table[static_cast<size_t>(P)].Description.Lowers;
}

SmallVector<Pass, 16> floey::loweringPasses(unsigned Level) {
  SmallVector<Pass, 16> Chosen;
  for (auto [Index, Info] : enumerate(Table))
    if (Info.Description.Lowers && Info.Level <= Level)
      Chosen.push_back(static_cast<Pass>(Index));
  return Chosen;
}

bool PassRunner::runOnFunctions(size_t Index) {
  bool IsRationed = Context.Options.Passes.empty() &&
                    !is_contained(Normalization, static_cast<Pass>(Index));
  bool Changed = false;
  // By index: passes append regions, which invalidates iterators.
  for (auto [Id, Past] : enumerate(Records)) {
    Function &F = Context.M.Functions[FunctionId(Id)];
    if (Past.Settled[Index] || F.isExtern() ||
        (IsRationed &&
         Past.Turns[Index] >= Budgets::turnsFor(Context.sizeOf(F))))
      continue;
    ++Past.Turns[Index];
    if (Table[Index].OnFunction(F, Context)) {
      Past.Settled.reset();
      Changed = true;
    } else {
      Past.Settled.set(Index);
    }
  }
  return Changed;
}

bool PassRunner::run(Pass P) {
  if (!Fault.empty())
    return false;
  auto Index = static_cast<size_t>(P);
  const PassInfo &Info = Table[Index];
  auto Start = std::chrono::steady_clock::now();
  if (Info.Description.Lowers && P != Pass::noteAliases)
    Context.M.IsLowered = true;
  else if (!Info.Description.Lowers)
    // It cannot wait until it is asked for, when the IR may be half edited.
    Context.effectAnalysis();
  bool Changed =
      Info.OnFunction ? runOnFunctions(Index) : Info.OnModule(Context);
  if (Changed && Info.Changes == Edits::Code) {
    Context.forgetSnapshots();
    if (Info.OnModule) {
      Records.assign(Context.M.Functions.size(), {});
      Context.forgetEffects();
    }
  }
  Times[Index] += std::chrono::steady_clock::now() - Start;

  if (Changed && Context.Options.VerifyEach)
    if (Error Found = verifyModule(Context.M))
      Fault = ("after '" + Info.Description.Name + "': ").str() +
              toString(std::move(Found));
  if (Context.Options.AfterPass && Fault.empty())
    Context.Options.AfterPass(Info.Description.Name, Changed, Context.M);
  return Changed;
}

void PassRunner::printTimes(raw_ostream &OS) const {
  auto Line = [&](std::chrono::duration<double> Time, StringRef Name) {
    OS << format("%10.4f s  ", Time.count()) << Name << '\n';
  };
  SmallVector<size_t, NumPasses> Order(NumPasses);
  std::iota(Order.begin(), Order.end(), 0);
  stable_sort(Order, [&](size_t A, size_t B) { return Times[A] > Times[B]; });
  for (size_t Index : Order)
    if (Times[Index].count() != 0)
      Line(Times[Index], Table[Index].Description.Name);
  Line(std::reduce(Times.begin(), Times.end()), "all passes");
}

Error PassRunner::finish() {
  if (Context.Options.Statistics)
    Context.printStatistics(*Context.Options.Statistics);
  if (Context.Options.Timing)
    printTimes(*Context.Options.Timing);
  return Fault.empty() ? Error::success() : createStringError(Fault);
}
