// Ways to build a program that tell on its use of cells.

#ifndef FLOEY_CODEGEN_DATA_HEAPOPTIONS_H
#define FLOEY_CODEGEN_DATA_HEAPOPTIONS_H

namespace floey {

struct HeapOptions {
  /// -fheap-stats: reports allocations, reuses and the peak at exit.
  bool Statistics = false;
  /// -fheap-check: aborts on a leak, a double release or a use after release.
  bool Check = false;

  bool isInstrumented() const { return Statistics || Check; }
};

} // namespace floey

#endif
