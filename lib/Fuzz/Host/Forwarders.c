// The C side of the fuzzer's programs: `f` calls the export `fBack`. A program
// defines only the exports that it needs, so they are weak here.

#include <stdbool.h>
#include <stdint.h>

#define FORWARD(Result, Name, Parameters, Arguments)                           \
  __attribute__((weak)) Result Name##Back Parameters;                          \
  Result Name Parameters { return Name##Back Arguments; }

// One of each type is for `extern fun`, and one for `extern pure fun`.
#define FORWARD_TWO(Result, Name, Parameters, Arguments)                       \
  FORWARD(Result, call##Name, Parameters, Arguments)                           \
  FORWARD(Result, pure##Name, Parameters, Arguments)

FORWARD_TWO(int64_t, Int, (int64_t N, int64_t I), (N, I))
FORWARD_TWO(double, Real, (int64_t N, double R), (N, R))
FORWARD_TWO(bool, Bool, (int64_t N, bool B, uint32_t C), (N, B, C))
FORWARD_TWO(uint32_t, Char, (int64_t N, uint32_t C, bool B), (N, C, B))
// The last of these go on the stack.
FORWARD_TWO(int64_t, Many,
            (int64_t N, int64_t I, bool A, double R, uint32_t C, int64_t J,
             int64_t K, int64_t L, int64_t M, bool B, uint32_t D),
            (N, I, A, R, C, J, K, L, M, B, D))

FORWARD_TWO(int64_t, Arrays,
            (int64_t N, int64_t *A, int64_t LengthA, int64_t *B,
             int64_t LengthB),
            (N, A, LengthA, B, LengthB))
FORWARD_TWO(int64_t, Grid,
            (int64_t N, int64_t *G, int64_t Rows, int64_t Columns, int64_t *A,
             int64_t LengthA, float *B, int64_t LengthB),
            (N, G, Rows, Columns, A, LengthA, B, LengthB))
// The last string lies half in a register and half on the stack.
FORWARD_TWO(int64_t, Text,
            (int64_t N, const char *S, int64_t LengthS, uint8_t *B,
             int64_t LengthB, const char *T, int64_t LengthT),
            (N, S, LengthS, B, LengthB, T, LengthT))
