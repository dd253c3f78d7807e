// Calls. A callee is chosen from those written so far, or written on the spot.

#include "Generator.h"

#include "Callbacks.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace floey::fuzz {

using Text = std::string;

bool Generator::mayCall(const Signature &S) const {
  return (S.IsQuiet || !Here.IsQuiet) && (S.IsPure || !Current->IsPure);
}

std::optional<Generator::Signature>
Generator::findCallee(std::optional<Type> Result) {
  std::vector<Signature> Fitting;
  for (const Signature &S :
       concat<Signature>(Functions, Current->LocalFunctions))
    if ((Result ? S.Branches.empty() && S.Result == *Result
                : !S.Branches.empty()) &&
        mayCall(S))
      Fitting.push_back(S);
  if (!Fitting.empty() && (FunctionsLeft == 0 || Rng.percent(75)))
    return Rng.from(Fitting);
  if (FunctionsLeft == 0)
    return std::nullopt;
  --FunctionsLeft;

  if (Result && Rng.percent(Has.ForeignPercent))
    if (std::optional<Signature> S = foreignCallee(*Result))
      return S;
  if (!Here.Indices.empty() && hasArrays() && Rng.percent(75)) {
    Signature S = signature(Type::Int, Result);
    S.IndexLimit = anyArray().Dimensions.back().Least;
    define(S, Rng.between(0, 1), nullptr);
    return S;
  }
  if (!Result ||
      Rng.percent(*Result < Type::List || holdsSequence(*Result) ? 50 : 20)) {
    Signature S = signature(Type::Int, Result);
    define(S, Rng.between(0, 5), nullptr);
    return S;
  }
  Type Walked = Rng.percent(75) ? *Result : anyType();
  if (!is_contained(
          {Type::List, Type::Tree, Type::Chain, Type::Note, Type::Pile},
          Walked) ||
      Rng.percent(15))
    Walked = Type::Int;
  Signature S = signature(Walked, Result);
  defineRecursive(S);
  return S;
}

void Generator::defineRecursive(const Signature &S) {
  std::vector<Signature> Group{S};
  define(S, Rng.between(0, 4), &Group);
  append_range(Functions, Group);
}

/// One of the functions of Host/Forwarders.c that has no export yet.
std::optional<Generator::Signature> Generator::foreignCallee(Type Result) {
  using enum Type;
  static const std::array<Signature, 5> All{
      {{"Int", {Int, Int}, Int},
       {"Real", {Int, Real}, Real},
       {"Char", {Int, Char, Bool}, Char},
       {"Bool", {Int, Bool, Char}, Bool},
       {"Many",
        {Int, Int, Bool, Real, Char, Int, Int, Int, Int, Bool, Char},
        Int}}};
  if (Result > Bool)
    return std::nullopt;
  Signature S = Result == Int && Rng.percent(20)
                    ? All.back()
                    : All[static_cast<size_t>(Result)];
  if (Has.LendsToC && Result == Int) {
    if (Has.Strings != 0)
      S = {"Text", {Int, String, ByteArray, String}};
    else if (is_contained(Has.ValueTypes, IntGrid))
      S = {"Grid", {Int, IntGrid, IntArray, Real32Array}};
    else
      S = {"Arrays", {Int, IntArray, IntArray}};
  }
  S.IsForeign = true;
  S.IsPure =
      (Current && Current->IsPure) || Rng.percent(Here.IsQuiet ? 60 : 25);
  // To the optimizer, even a quiet one may do anything.
  S.IsQuiet = S.IsPure || Here.IsQuiet;
  S.Name.insert(0, S.IsPure ? "pure" : "call");
  if (!Foreign.insert(S.Name).second)
    return std::nullopt;
  if (Rng.percent(25))
    defineRecursive(S);
  else
    define(S, Rng.between(0, 3), nullptr);
  return S;
}

std::optional<Text> Generator::recursiveCall(Type Result, Text First) {
  std::vector<Signature> &Group = *Current->Group;
  if (Group[0].Result != Result)
    return std::nullopt;
  Signature Callee = Rng.from(Group);
  if (FunctionsLeft > 0 && Rng.percent(20)) {
    --FunctionsLeft;
    Callee = signature(Group[0].Params[0], Result);
    Callee.IsQuiet = Group[0].IsQuiet;
    Group.push_back(Callee);
    define(Callee, Rng.between(0, 3), &Group);
  }
  return call(Callee,
              First.empty() ? Rng.from(Here.Smaller) : std::move(First));
}

Text Generator::call(const Signature &Callee, Text First) {
  if (Callee.IndexLimit != 0)
    First = index({itostr(Callee.IndexLimit), Callee.IndexLimit});
  else if (First.empty())
    First = Callee.Params[0] == Type::Int ? smallInt() : atom(Callee.Params[0]);
  std::vector<Text> Args{std::move(First)};
  // Unchecked, calls in the arguments of calls could multiply without end.
  const SaveAndRestore Nested(Here.CallDepth, Here.CallDepth + 1);
  for (Type T : drop_begin(Callee.Params))
    Args.push_back(Here.CallDepth > 2 ? atom(T)
                                      : value(T, Rng.percent(30) ? 1 : 0));
  for (size_t I = 2; I < Args.size(); ++I)
    if (const Type T = Callee.Params[I];
        isArray(T) && T == Callee.Params[I - 1] && Rng.percent(60))
      if (const std::optional<ArrayShape> Whole = findArray(T))
        copy(overlappingSlices(*Whole), &Args[I - 1]);
  // An export may have callers on both sides.
  const bool IsDirect = Callee.IsForeign && Rng.percent(20);
  return Callee.Name + (IsDirect ? CallbackSuffix.str() : "") + listOf(Args);
}

std::optional<Text> Generator::functionArgument(Type T) {
  for (const Signature &S :
       concat<Signature>(Current->LocalFunctions, Functions))
    if (S.Params == Types{Type::Int, T} && S.Result == T &&
        S.Branches.empty() && S.IndexLimit == 0 && mayCall(S))
      return S.Name;
  if (FunctionsLeft == 0)
    return std::nullopt;
  --FunctionsLeft;
  Signature S = signature(Type::Int, T);
  S.Params = {Type::Int, T};
  define(S, Rng.between(0, 2), nullptr);
  return S.Name;
}

} // namespace floey::fuzz
