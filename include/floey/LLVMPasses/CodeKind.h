// The forms in which code is written.

#ifndef FLOEY_LLVMPASSES_CODEKIND_H
#define FLOEY_LLVMPASSES_CODEKIND_H

#include <cstdint>

namespace floey {

enum class CodeKind : uint8_t { LLVMText, LLVMBitcode, Assembly, Object };

} // namespace floey

#endif
