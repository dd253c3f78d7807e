#include "Instances.h"

#include "floey/IR/Components.h"

#include "clang/AST/ASTContext.h"

using namespace llvm;
using clang::FunctionDecl;

namespace floey::cimport {

static constexpr unsigned MaxCopies = 32;
/// Copies may add this many nodes, and a quarter of the program's.
static constexpr uint64_t SpareCopyBudget = 6000;

void Instances::startRound(Module &Into) {
  M = &Into;
  for (Instance *I : std::exchange(Reached, {}))
    I->Id = NoId;
  for (auto &[Definition, Known] : Functions)
    Known.NumReached = 0;
  CopiedSize = 0;
}

void Instances::reach(Instance &I) {
  if (I.Id != NoId)
    return;
  I.Id = FunctionId(Reached.size());
  I.IsTranslated = false;
  Reached.push_back(&I);
  M->Functions.emplace_back();
}

Prototype Instances::prototypeOf(const FunctionDecl &F) {
  const clang::ASTContext &Unit = F.getASTContext();
  Prototype Type{&Types.result(F), {}, F.isVariadic()};
  for (const clang::ParmVarDecl *Parameter : F.parameters())
    Type.Parameters.push_back(&Types.element(Parameter->getType(), Unit));
  if (Type.IsVariadic)
    Type.Parameters.push_back(&Types.element(Unit.VoidPtrTy, Unit));
  return Type;
}

static void setType(Instance &I, const Prototype &Type,
                    const PointsToSet &Pointers) {
  I.Type = Type;
  I.Result.assign(Type.Result->Leaves.size(), Pointers);
  for (const CType *Parameter : Type.Parameters)
    I.Parameters.emplace_back(Parameter->Leaves.size(), Pointers);
}

void Instances::setUp(Instance &I, const FunctionDecl &Definition) {
  I.Definition = &Definition;
  I.Unit = &Definition.getASTContext();
  setType(I, prototypeOf(Definition), {});
}

Instance &Instances::root(const FunctionDecl &Definition) {
  setUp(Roots.emplace_back(), Definition);
  return Roots.back();
}

void Instances::addCall(const Instance &Caller, Instance &Callee) {
  Calls[Caller.function()].insert(Callee.function());
  Calls[Callee.function()];
  reach(Callee);
}

bool Instances::mayCopy(const FunctionDecl &Definition, unsigned NumCopies) {
  if (NumCopies == 0)
    return true;
  const uint64_t Total = CopiedSize + Surveyed.of(Definition).Size;
  if (NumCopies >= MaxCopies || Total > SpareCopyBudget + (ProgramSize / 4))
    return false;
  CopiedSize = Total;
  return true;
}

Instance &Instances::callee(const FunctionDecl &Definition,
                            ArrayRef<Value> Arguments, const CType *Allocates,
                            const Instance &Caller, SourceLoc Position) {
  Targets Key;
  std::string Suffix;
  for (const Value &Argument : Arguments)
    for (const Scalar &S : Argument) {
      if (!S.isPointer())
        continue;
      std::vector<uintptr_t> &Own =
          Key.emplace_back(S.To.Regions.begin(), S.To.Regions.end());
      // Array values of one type share an instance.
      if (S.To.Form == PointerForm::Allocated)
        Own = {NullRegion,
               reinterpret_cast<uintptr_t>(Mem.region(Own[0]).Type.Element)};
      else if (Own.size() == 1 && count(Key, Own) == 1)
        Suffix += "_" + Mem.region(Own[0]).Name;
    }
  // An error in a library function is shown at its call.
  const bool IsLibrary = Files.isLibrary(Definition.getASTContext());
  const CallSite Site = Caller.siteAt(Position),
                 KeySite = IsLibrary && !Key.empty() ? Site : CallSite();
  if (!Surveyed.of(Definition).WrapsAllocation)
    Allocates = nullptr;

  auto [Entry, IsNew] = Functions.try_emplace(&Definition);
  if (IsNew)
    ProgramSize += Surveyed.of(Definition).Size;
  Copies &Known = Entry->second;
  const Targets Untyped(Key.size());
  if (auto Found = Known.ByKey.find({Key, Allocates, KeySite});
      Key != Untyped &&
      (Found == Known.ByKey.end() || Found->second.Id == NoId) &&
      !mayCopy(Definition, Known.NumReached++)) {
    for (const Value &Argument : Arguments)
      for (const Scalar &S : Argument)
        Mem.demote(S.To);
    Key = Untyped;
    Suffix.clear();
  }

  Instance &I = Known.ByKey[{Key, Allocates, KeySite}];
  if (!I.Definition) {
    setUp(I, Definition);
    I.Allocates = Allocates;
    I.Suffix = Allocates ? Suffix + "_" + Allocates->Name : Suffix;
  }
  if (IsLibrary && I.Id == NoId)
    I.Site = Site;
  addCall(Caller, I);
  return I;
}

Instance &Instances::dispatcher(const Prototype &Type, const Instance &Caller,
                                SourceLoc Position) {
  auto [Entry, IsNew] = Dispatchers.try_emplace(Type);
  Instance &I = Entry->second;
  if (IsNew)
    setType(I, Type, {PointerForm::Address});
  if (I.Id == NoId) {
    I.Site = Caller.siteAt(Position);
    I.Unit = I.Site.Unit;
  }
  addCall(Caller, I);
  return I;
}

std::vector<const void *> Instances::findRecursive() const {
  std::vector<SmallVector<unsigned, 2>> Successors;
  for (const auto &[Caller, Callees] : Calls) {
    SmallVector<unsigned, 2> &Own = Successors.emplace_back();
    for (const void *Callee : Callees)
      Own.push_back(Calls.find(Callee) - Calls.begin());
  }
  std::vector<const void *> Recursive;
  for (const Component<unsigned> &Group : findComponents(Successors))
    if (Group.HasCycle)
      for (unsigned Member : Group.Members)
        Recursive.push_back((Calls.begin() + Member)->first);
  return Recursive;
}

} // namespace floey::cimport
