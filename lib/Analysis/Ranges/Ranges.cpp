#include "floey/Analysis/Ranges.h"

using namespace floey;

namespace {

/// Adds what a function passes on to the program's summaries.
class Reporter : public RangeObserver {
public:
  Reporter(const RangeState &State, Summaries &Program)
      : State(State), M(State.Symbols.M), Program(Program) {}

  void enterBlock(BlockId Id) override {
    if (Id != StartBlock)
      return;
    for (ArrayId Local : State.Symbols.F.LocalArrays)
      for (auto [I, Dimension] : llvm::enumerate(M.Arrays[Local].Dimensions))
        report(Program.dimension(Local, I), Dimension);
  }
  void afterDecision(const Decision &D) override {
    if (D.isStore() && M.namedBy(D) != NoId)
      report(Program.element(M.namedBy(D)), D.Args.back());
    // Through a value, anything may be stored.
    if (D.Op.Code == Opcode::Reference)
      Program.add(Program.element(M.namedBy(D)), {});
    if (!D.isCall())
      return;
    Program.reach(D.callee());
    for (auto [I, Arg] : llvm::enumerate(D.Args))
      report(Program.param(D.callee(), I), Arg);
  }
  void atEnd(const BlockEnd &End) override {
    if (!End.isLeave())
      return afterDecision(End.Test);
    for (auto [I, Arg] : llvm::enumerate(End.Test.Args))
      report(Program.result(State.Symbols.Self, End.Branch, I), Arg);
  }

private:
  void report(Summaries::Cell &To, Atom A) {
    if (hasRange(M.typeOf(State.Symbols.F, A)))
      Program.add(To, State.rangeOf(A));
  }

  const RangeState &State;
  const Module &M;
  Summaries &Program;
};

} // namespace

struct RangeAnalysis::OfFunction {
  OfFunction(const Module &M, FunctionId Id, const CallGraph &Calls)
      : Symbols(M, Id, Calls), Compared(Symbols), State(Symbols) {}

  void solve(Summaries &Program) {
    solveLoops(Whole.emplace(State, Compared, Program));
  }
  void report(Summaries &Program) {
    Reporter Observer(State, Program);
    Whole->walk(Observer);
  }

  SymbolTable Symbols;
  Anchors Compared;
  RangeState State;
  std::optional<RangeRegion> Whole;
};

RangeAnalysis::RangeAnalysis(const Module &M, const CallGraph &Calls)
    : Program(M), Functions(M.Functions.size()) {
  for (FunctionId Id = Program.next(); Id != NoId; Id = Program.next()) {
    if (!Functions[Id])
      Functions[Id] = std::make_unique<OfFunction>(M, Id, Calls);
    Functions[Id]->solve(Program);
    Functions[Id]->report(Program);
  }
  Program.startOver();
  for (FunctionId Id : M.Functions.ids()) {
    if (!Functions[Id])
      continue;
    if (Program.isStale(Id))
      Functions[Id]->solve(Program);
    Functions[Id]->report(Program);
  }
}

RangeAnalysis::~RangeAnalysis() = default;

RangeRegion *RangeAnalysis::of(FunctionId F) {
  return Functions[F] ? &*Functions[F]->Whole : nullptr;
}
