// The functions of the C library that the built-in `libm` can name.

#include "floey/IR/Primitives.h"

#include <cmath>

using namespace floey;

// Each line gives the function on `double` and its twin on `float`.
// clang-format off
#define UNARY(F)                                                               \
  {#F, 1, false, [](double X, double) { return ::F(X); }},                     \
  {#F "f", 1, true, [](double X, double) -> double {                           \
    return ::F##f(static_cast<float>(X)); }}
#define BINARY(F)                                                              \
  {#F, 2, false, [](double X, double Y) { return ::F(X, Y); }},                \
  {#F "f", 2, true, [](double X, double Y) -> double {                         \
    return ::F##f(static_cast<float>(X), static_cast<float>(Y)); }}

static const LibmFunction Functions[] = {
    UNARY(acos), UNARY(acosh), UNARY(asin), UNARY(asinh), UNARY(atan),
    UNARY(atanh), UNARY(cbrt), UNARY(ceil), UNARY(cos), UNARY(cosh), UNARY(erf),
    UNARY(erfc), UNARY(exp), UNARY(exp2), UNARY(expm1), UNARY(fabs),
    UNARY(floor), UNARY(lgamma), UNARY(log), UNARY(log10), UNARY(log1p),
    UNARY(log2), UNARY(logb), UNARY(nearbyint), UNARY(rint), UNARY(round),
    UNARY(sin), UNARY(sinh), UNARY(sqrt), UNARY(tan), UNARY(tanh),
    UNARY(tgamma), UNARY(trunc),
    BINARY(atan2), BINARY(copysign), BINARY(fdim), BINARY(fmax), BINARY(fmin),
    BINARY(fmod), BINARY(hypot), BINARY(nextafter), BINARY(pow),
    BINARY(remainder)};
// clang-format on

const LibmFunction *floey::findLibmFunction(llvm::StringRef Name) {
  for (const LibmFunction &Function : Functions)
    if (Function.Name == Name)
      return &Function;
  return nullptr;
}
