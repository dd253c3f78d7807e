#include "Claims.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

#include <cmath>

using namespace llvm;

namespace floey::interpreter {

static bool isSingle(Value Bits) {
  const auto Real = std::bit_cast<double>(Bits);
  return std::isnan(Real) || static_cast<float>(Real) == Real;
}

static bool wraps(const Module &M, const Decision &D, Value X, Value Y) {
  if (std::optional<Interval> Into = M.cutRange(D))
    return !Into->contains(X);
  Wide Exact = 0;
  switch (D.Op.primitive()) {
  case Primitive::Add:
    Exact = Wide{X} + Y;
    break;
  case Primitive::Subtract:
    Exact = Wide{X} - Y;
    break;
  case Primitive::Multiply:
    Exact = Wide{X} * Y;
    break;
  case Primitive::Negate:
    Exact = -Wide{X};
    break;
  case Primitive::ShiftLeft:
    Exact = X * (Wide{1} << (Y & 63));
    break;
  default:
    return true;
  }
  return Exact < INT64_MIN || Exact > INT64_MAX;
}

/// The claim that is false, as it is printed.
static StringRef findFalseClaim(const Module &M, const Decision &D, TypeId Type,
                                ArrayRef<Value> Args) {
  const Claims C = D.Claimed;
  const Value X = Args.front(), Y = Args.back();
  const Interval Both = Interval::of(X).join(Interval::of(Y));
  if (Type == RealType)
    return C.Fits32 && !all_of(Args, isSingle) ? "@fits32" : "";
  if (C.NonNegative && !Both.isNonNegative())
    return "@nonneg";
  if (!Both.within(rangeOf(C.operandWidth())))
    return "@fits32";
  if (C.NoWrap && wraps(M, D, X, Y))
    return "@nowrap";
  if (C.NoOverflow && Y == -1 && X == (C.Fits32 ? INT32_MIN : INT64_MIN))
    return "@nooverflow";
  if (!C.NeverFails && !C.AlwaysTrue && !C.AlwaysFalse)
    return "";
  const std::optional<Value> Result =
      evaluatePrimitive(D.Op.primitive(), Type, Args);
  if (!Result)
    return "@nofail";
  if (C.AlwaysTrue && *Result == 0)
    return "@true";
  return C.AlwaysFalse && *Result != 0 ? "@false" : "";
}

std::string checkClaims(const Module &M, const Decision &D, TypeId Type,
                        ArrayRef<Value> Args) {
  const StringRef Claim = findFalseClaim(M, D, Type, Args);
  if (Claim.empty())
    return {};
  return formatv("{0} is false of '{1}' on {2:$[ and ]}", Claim,
                 primitiveInfo(D.Op.primitive()).Spelling,
                 make_range(Args.begin(), Args.end()));
}

std::string checkIndices(const Decision &Access, View Of,
                         ArrayRef<Value> Indices) {
  for (unsigned I = 0; I < Access.indices().size(); ++I) {
    if (Indices[I] >= 0 && Indices[I] < Of.dimension(I))
      continue;
    // A later index may rely on this one's check.
    if (!Access.Claimed.isInBounds(I))
      break;
    return formatv(
        "the unchecked index {0} is out of range for a dimension of {1}",
        Indices[I], Of.dimension(I));
  }
  return {};
}

std::string checkSlice(const Decision &Slice, View Of, Value From, Value To) {
  if (!Slice.Claimed.NeverFails || Of.hasSlice(From, To))
    return {};
  return formatv(
      "the unchecked slice {0}..{1} is out of range for a length of {2}", From,
      To, Of.Length);
}

std::string checkStorage(Storage Claimed, Value V) {
  if (!Claimed.Range.contains(V))
    return formatv("{0} is outside its claimed range {1}..{2}", V,
                   Claimed.Range.Lo, Claimed.Range.Hi);
  if (Claimed.Size == Width::Single ? isSingle(V)
                                    : rangeOf(Claimed.Size).contains(V))
    return {};
  return "a value does not fit its claimed width " + nameOf(Claimed.Size).str();
}

void IndependentTrips::start(bool IsFirst) {
  if (IsFirst)
    Uses.clear();
  ++Trip;
}

std::string IndependentTrips::check(const char *Element, bool IsStore) {
  Use &Seen = Uses.try_emplace(Element, Use{Trip, false}).first->second;
  Seen.IsStored |= IsStore;
  return Seen.IsStored && Seen.FirstTrip != Trip
             ? "trips that are claimed to be independent share an element"
             : "";
}

} // namespace floey::interpreter
