// What each decision makes of its operands. Arithmetic gets a polynomial only
// where it provably does not wrap.

#ifndef FLOEY_LIB_ANALYSIS_RANGES_EVALUATOR_H
#define FLOEY_LIB_ANALYSIS_RANGES_EVALUATOR_H

#include "floey/Analysis/Ranges/Region.h"

namespace floey {

class Evaluator {
public:
  Evaluator(const RangeRegion &Region, Summaries &Program,
            RangeObserver &Observer)
      : Region(Region), State(Region.State), Known(State.Known),
        Symbols(State.Symbols), Program(Program), Observer(Observer) {}

  /// Binds the result, and assumes what must hold for the run to go on.
  void evaluate(const Decision &D);
  void bindArm(BlockId Id);

private:
  Interval read(Summaries::Cell &From) {
    return Program.read(From, Symbols.Self);
  }
  void passChecks(const Decision &Access);
  void evaluateSequence(const Decision &D);
  Interval elementsOf(Atom Sequence);
  void evaluateReal(const Decision &D);
  void evaluateInteger(const Decision &D);
  bool bindUnlessWrapped(const Decision &D, WideInterval Exact, Polynomial Form,
                         Interval Into, unsigned Bits);
  void evaluateArithmetic(const Decision &D);
  void evaluateCut(const Decision &D, Interval Into);
  void evaluateDivision(const Decision &D);
  void evaluateOther(const Decision &D);
  void assumeQuotient(const Polynomial &Result, Atom Dividend, int64_t Divisor);

  const RangeRegion &Region;
  RangeState &State;
  Facts &Known;
  const SymbolTable &Symbols;
  Summaries &Program;
  RangeObserver &Observer;
};

} // namespace floey

#endif
