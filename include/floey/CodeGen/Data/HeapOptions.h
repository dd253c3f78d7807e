// Ways to build a program that tell on its use of cells.

#ifndef FLOEY_CODEGEN_DATA_HEAPOPTIONS_H
#define FLOEY_CODEGEN_DATA_HEAPOPTIONS_H

namespace floey {

struct HeapOptions {
  /// -fcount-allocations: reports allocations, reuses and the peak at exit.
  bool Statistics = false;
  /// -fcheck-allocations: aborts on a leak, double release or use after it.
  bool Check = false;

  bool isInstrumented() const { return Statistics || Check; }
};

} // namespace floey

#endif
