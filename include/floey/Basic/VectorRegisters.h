// What the lowering passes know of the target.

#ifndef FLOEY_BASIC_VECTORREGISTERS_H
#define FLOEY_BASIC_VECTORREGISTERS_H

namespace floey {

/// By default, those that every x86-64 has.
struct VectorRegisters {
  unsigned Bytes = 16, Count = 16;
};

} // namespace floey

#endif
