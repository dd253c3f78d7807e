// Finds the variables that need no reference of their own (after Ullrich and
// de Moura, "Counting Immutable Beans", 2019).
//
// A function's parameter is borrowed from the caller unless
// - it is stored, returned, or passed to a parameter that is owned;
// - its cell, or one that it leads to, is reused;
// - a recursive tail call hands it an owned value, which would otherwise have
//   to be released after the call (across objects, any tail call may); or
// - the function goes on allocating when it has no more use for it.
//
// Going beyond the paper, a label's parameter is borrowed too when all that
// reaches it is part of one value that stays alive, so a loop walks a tree
// without counting; and so are rows, slices and elements (BorrowedResults.cpp).

#include "FunctionFacts.h"
#include "Passes.h"

#include "llvm/ADT/BitVector.h"

#include <map>
#include <set>

using namespace llvm;

namespace floey::data {
namespace {

constexpr VarId Outside = Ownership::Outside;
/// The lender of a label's parameter that nothing has reached yet.
constexpr VarId Undecided{Outside - 1};

VarId meetLenders(VarId A, VarId B) {
  if (A == Undecided || (A == Outside && B != Undecided))
    return B;
  return B == Undecided || B == Outside || A == B ? A : NoId;
}

class Borrower {
public:
  Borrower(Context &C, FunctionId Id);

  /// Says whether it may have made a parameter owned or reused.
  bool spreadDemands();
  /// The parameters, by function and place, that are borrowed and yet get an
  /// owned value from a recursive tail call.
  SmallVector<std::pair<FunctionId, unsigned>> findBrokenTailCalls() const;
  void keepParam(unsigned Index) {
    Kept.set(F.params()[Index]);
    updateParams();
  }

  void findLenders();

private:
  void demand(Atom A, bool IsReused);
  void demandArguments(const Block &B, const Decision &D);
  bool updateParams();
  void keepParamsThatDieEarly();
  std::vector<uint64_t> findSourceParams() const;
  VarId lenderOf(VarId Var) const;
  VarId lenderAt(BlockId Label, Atom A) const;
  bool isFromOutside(Atom A) const {
    return lenderAt(StartBlock, A) == Outside;
  }

  Context &C;
  FunctionId Id;
  const Function &F;
  const FunctionFacts Facts;
  std::vector<Ownership> &Owners;
  /// The variables whose reference something takes over.
  BitVector Kept;
  bool Changed = false;
};

Borrower::Borrower(Context &C, FunctionId Id)
    : C(C), Id(Id), F(C.M.Functions[Id]), Facts(C, F), Owners(C.Owners[Id]),
      Kept(F.Variables.size()) {
  Owners.resize(F.Variables.size());
  for (VarId Param : F.params()) {
    Owners[Param].Lender = Outside;
    Kept[Param] = Id == C.M.Main || C.Stack.crossesObjects(Id);
  }
  findBorrowedResults(C, Id, Facts, Owners);
  if (C.Allocates[Id])
    keepParamsThatDieEarly();
}

/// For each variable, a bit for each parameter that it may be part of. Beyond
/// 64, parameters share bits.
std::vector<uint64_t> Borrower::findSourceParams() const {
  std::vector<uint64_t> Sources(F.Variables.size());
  for (auto [Index, Param] : enumerate(F.params()))
    Sources[Param] = uint64_t{1} << Index % 64;
  for (BlockId B : Facts.Flow.order()) {
    const Block &Body = F.Blocks[B];
    for (VarId Param : Body.Params)
      if (Facts.parent(Param) < Outside)
        Sources[Param] = Sources[Facts.parent(Param)];
    if (Body.End.isExit())
      for (auto [Param, Arg] :
           zip(F.Blocks[Body.End.Target].Params, Body.End.Test.Args))
        if (Arg.isVariable())
          Sources[Param] |= Sources[Arg.variable()];
  }
  return Sources;
}

/// The caller would hold such a parameter for as long as the call lasts.
void Borrower::keepParamsThatDieEarly() {
  std::vector<uint64_t> Sources = findSourceParams();
  uint64_t Dead = 0;
  for (BlockId B : Facts.Flow.order()) {
    uint64_t Live = 0;
    for (VarId Var : Facts.liveOut(B))
      Live |= Sources[Var];
    auto Visit = [&](const Decision &D) {
      for (Atom Arg : D.Args)
        if (C.isCounted(F, Arg))
          Live |= Sources[Arg.variable()];
      if ((D.isCall() && C.Allocates[D.callee()]) ||
          (C.allocation(F, D) && Facts.Flow.loopOf(B) != NoId))
        Dead |= ~Live;
    };
    Visit(F.Blocks[B].End.Test);
    for_each(reverse(F.Blocks[B].Run), Visit);
  }
  for (VarId Param : F.params())
    if (Dead & Sources[Param])
      Kept.set(Param);
}

void Borrower::demand(Atom A, bool IsReused) {
  if (!C.isCounted(F, A))
    return;
  VarId Var = A.variable();
  Changed |= !Kept[Var];
  Kept.set(Var);
  for (; IsReused && Var < Outside && !Owners[Var].IsReused;
       Var = Facts.parent(Var))
    Changed = Owners[Var].IsReused = true;
}

void Borrower::demandArguments(const Block &B, const Decision &D) {
  for (auto [Index, Arg] : enumerate(D.Args)) {
    if (&D == &B.End.Test && B.End.isExit()) {
      VarId Param = F.Blocks[B.End.Target].Params[Index];
      if (Kept[Param] || Owners[Param].IsReused)
        demand(Arg, Owners[Param].IsReused);
    } else if (D.isCall()) {
      Ownership Param = C.parameter(D.callee(), Index);
      if (Param.Lender == NoId)
        demand(Arg, Param.IsReused);
    } else if (!C.onlyReads(F, D) && Context::mayTake(D, Index)) {
      demand(Arg, C.M.is(D.Op, DataOpcode::Open));
    }
  }
}

bool Borrower::updateParams() {
  bool Updated = false;
  for (VarId Param : F.params()) {
    if (Owners[Param].Lender != NoId &&
        (Kept[Param] || Owners[Param].IsReused)) {
      Owners[Param].Lender = NoId;
      Updated = true;
    }
  }
  return Updated;
}

bool Borrower::spreadDemands() {
  bool Any = updateParams();
  do {
    Changed = false;
    for (BlockId B : reverse(Facts.Flow.order()))
      forEachNode(F.Blocks[B],
                  [&](const Decision &D) { demandArguments(F.Blocks[B], D); });
    Changed |= updateParams();
    Any |= Changed;
  } while (Changed);
  return Any;
}

VarId Borrower::lenderOf(VarId Var) const {
  return Facts.parent(Var) != NoId ? Facts.parent(Var) : Owners[Var].Lender;
}

/// The outermost value that holds \p A and is still alive in \p Label.
VarId Borrower::lenderAt(BlockId Label, Atom A) const {
  if (!A.isVariable())
    return Outside;
  VarId Found = NoId;
  VarId Var = A.variable();
  for (; Var < Undecided; Var = lenderOf(Var))
    if (Facts.isLiveIn(Label, Var))
      Found = Var;
  return Var == NoId ? Found : Var;
}

void Borrower::findLenders() {
  SmallVector<const BlockEnd *> Exits;
  for (BlockId B : Facts.Flow.order())
    if (F.Blocks[B].End.isExit())
      Exits.push_back(&F.Blocks[B].End);
  for (const BlockEnd *Exit : Exits)
    for (VarId Param : F.Blocks[Exit->Target].Params)
      Owners[Param].Lender =
          C.layoutOf(F, Param).IsCounted && !Owners[Param].IsReused ? Undecided
                                                                    : NoId;
  for (bool Moved = true; std::exchange(Moved, false);) {
    for (const BlockEnd *Exit : Exits) {
      for (auto [Param, Arg] :
           zip(F.Blocks[Exit->Target].Params, Exit->Test.Args)) {
        VarId &Lender = Owners[Param].Lender;
        if (Lender == NoId)
          continue;
        VarId Met = meetLenders(Lender, lenderAt(Exit->Target, Arg));
        Moved |= std::exchange(Lender, Met) != Met;
      }
    }
  }
}

SmallVector<std::pair<FunctionId, unsigned>>
Borrower::findBrokenTailCalls() const {
  SmallVector<std::pair<FunctionId, unsigned>> Params;
  for (BlockId B : Facts.Flow.order()) {
    const Decision *Call = F.tailCall(F.Blocks[B]);
    if (!Call || C.Calls.groupOf(Call->callee()) != C.Calls.groupOf(Id))
      continue;
    for (auto [Index, Arg] : enumerate(Call->Args))
      if (C.isCounted(F, Arg) && !isFromOutside(Arg) &&
          C.parameter(Call->callee(), Index).Lender != NoId)
        Params.emplace_back(Call->callee(), Index);
  }
  return Params;
}

} // namespace

void inferBorrowing(Context &C, ArrayRef<FunctionId> Group) {
  std::map<FunctionId, Borrower> Borrowers;
  DenseMap<FunctionId, SmallVector<FunctionId, 2>> Callers;
  // Small functions first, so that one which calls all others is seldom redone.
  std::set<std::pair<size_t, FunctionId>> Waiting;
  auto Visit = [&](FunctionId Id) {
    Waiting.emplace(C.M.Functions[Id].Variables.size(), Id);
  };
  for (FunctionId Id : Group) {
    Borrowers.try_emplace(Id, C, Id);
    for (FunctionId Callee : C.Calls.callees(Id))
      Callers[Callee].push_back(Id);
    Visit(Id);
  }
  while (!Waiting.empty()) {
    FunctionId Id = Waiting.extract(Waiting.begin()).value().second;
    Borrower &B = Borrowers.at(Id);
    if (B.spreadDemands())
      for_each(Callers[Id], Visit);
    B.findLenders();
    for (auto [Callee, Index] : B.findBrokenTailCalls()) {
      Borrowers.at(Callee).keepParam(Index);
      Visit(Callee);
      for_each(Callers[Callee], Visit);
    }
  }
}

} // namespace floey::data
