#include "Finish.h"

#include "floey/IR/FlowGraph.h"
#include "floey/IR/Renumber.h"

#include "clang/AST/ASTContext.h"
#include "clang/Basic/SourceManager.h"

using namespace llvm;

namespace floey::cimport {

static bool isRoot(const Instance *I) { return I->IsMain || I->Signature; }

std::vector<FunctionId> findLiveFunctions(Program &P,
                                          DiagnosticList &Diagnostics) {
  ArrayRef<Instance *> Reached = P.Functions.reached();
  SetVector<FunctionId> Live;
  for (const Instance *Root : make_filter_range(Reached, isRoot))
    Live.insert(Root->Id);
  for (size_t Next = 0; Next != Live.size(); ++Next) {
    const Instance &I = *Reached[Live[Next]];
    const Function &F = P.M->Functions[I.Id];
    FlowGraph Graph(F);
    for (const BlockDiagnostic &R : I.Diagnostics)
      if (Graph.isReachable(R.Block)) {
        const CallSite At = I.siteAt(R.Position);
        Diagnostics.push_back(
            {At.Unit, At.Position.Offset, R.Message, R.IsWarning});
      }
    for (BlockId Id : Graph.order())
      for (const Decision &D : F.Blocks[Id].Run)
        if (D.isCall())
          Live.insert(D.callee());
  }
  return {Live.begin(), Live.end()};
}

void nameFunctions(Program &P, ArrayRef<FunctionId> Live) {
  ArrayRef<Instance *> Reached = P.Functions.reached();
  DenseMap<const void *, unsigned> NumInstances;
  for (FunctionId Id : Live)
    ++NumInstances[Reached[Id]->function()];
  for (FunctionId Id : Live) {
    const Instance &I = *Reached[Id];
    std::string Name =
        I.Definition ? I.Definition->getName().str() : "call_through_pointer";
    if (NumInstances[I.function()] > 1)
      Name += I.Suffix;
    P.M->Functions[Id].Name = P.M->intern(floeyName(Name));
  }
}

void sortFunctions(Program &P, std::vector<FunctionId> &Live) {
  auto Order = [&](FunctionId Id) {
    const Instance &I = *P.Functions.reached()[Id];
    return I.Definition ? std::tuple(P.Files.rank(*I.Unit),
                                     I.Definition->getLocation(), Id)
                        : std::tuple(0U, clang::SourceLocation(), Id);
  };
  llvm::sort(Live, [&](FunctionId Left, FunctionId Right) {
    return Order(Left) < Order(Right);
  });
}

std::vector<Position> mapLines(Program &P, ArrayRef<FunctionId> Live) {
  std::vector<Position> Lines(1);
  std::map<std::pair<const char *, unsigned>, SourceLoc> Known;
  for (FunctionId Id : Live) {
    const Instance &I = *P.Functions.reached()[Id];
    auto Map = [&](SourceLoc &Loc) {
      if (!Loc.isValid())
        return;
      const CallSite At = I.siteAt(Loc);
      const clang::PresumedLoc Where =
          At.Unit->getSourceManager().getPresumedLoc(
              clang::SourceLocation::getFromRawEncoding(At.Position.Offset));
      if (Where.isInvalid()) {
        Loc = {};
        return;
      }
      SourceLoc &Index = Known[{Where.getFilename(), Where.getLine()}];
      if (!Index.isValid()) {
        Index.Offset = Lines.size();
        Lines.push_back(
            {P.M->intern(P.Files.pathOf(*At.Unit, Where.getFilename())),
             Where.getLine()});
      }
      Loc = Index;
    };
    Function &F = P.M->Functions[Id];
    Map(F.Loc);
    for (Block &B : F.Blocks) {
      Map(B.Loc);
      forEachNode(B, [&](Decision &D) { Map(D.Loc); });
    }
  }
  return Lines;
}

FunctionId addStartFunction(Program &P) {
  Module &M = *P.M;
  const FunctionId Id = M.Functions.nextId();
  Function &Start = M.Functions.emplace_back();
  Start.Name = "place_static_objects";
  Start.Branches.push_back({"", {UnitType}});
  Builder B(M, Id);

  bool MayRunAgain = false;
  for (const Instance *Root :
       make_filter_range(P.Functions.reached(), isRoot)) {
    Function &F = M.Functions[Root->Id];
    std::vector<Decision> &Run = F.Blocks[StartBlock].Run;
    Run.insert(Run.begin(), {Operation::call(Id), {}, F.addVariable({})});
    MayRunAgain |= !Root->IsMain;
  }
  if (MayRunAgain) {
    const Object &Flag = P.Mem.addObject(
        "are_objects_placed", {&P.Types.integer(8, true)}, Lifetime::Static);
    const Atom Placed = M.getArray(P.Mem.array(Flag.Root, 0, Id));
    const Atom Zero = B.integer(0);
    B.ifElse(
        B.apply(Primitive::NotEqual, {B.load(Placed, Zero, IntType), Zero}),
        [&] { B.leave(M.getUnit()); });
    B.store(Placed, Zero, B.integer(1));
  }
  P.Mem.Statics.emit(B);
  B.leave(M.getUnit());
  return Id;
}

void dropUnused(Program &P, ArrayRef<FunctionId> Live) {
  Module &M = *P.M;
  const std::vector<ArrayId> Used = findReached(M, Live).Arrays;
  std::vector<ArrayId> Arrays = P.Mem.arrays();
  llvm::erase_if(Arrays, [&](ArrayId Id) { return !binary_search(Used, Id); });
  keepOnly(M, Live, Arrays);
  for (auto [Id, A] : M.Arrays.entries())
    if (A.Owner != NoId)
      M.Functions[A.Owner].LocalArrays.push_back(Id);
}

} // namespace floey::cimport
