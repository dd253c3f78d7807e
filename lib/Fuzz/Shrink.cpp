#include "floey/Fuzz/Shrink.h"

#include "Callbacks.h"
#include "Checker.h"

#include "floey/IR/FlowGraph.h"
#include "floey/IR/Renumber.h"
#include "floey/Printer/Printer.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallVectorExtras.h"

using namespace llvm;

namespace floey::fuzz {
namespace {

/// A copy of the case in hand, to which one cut is made.
struct Candidate {
  Module &M;
  Function &F;
  TestCase &Case;
  /// Put first in F once the cut is made.
  std::vector<Decision> &Made;
};
using Cut = std::function<void(const Candidate &)>;

/// Binds what \p Op gives as the function starts.
Atom makeFirst(const Candidate &C, TypeId Type, Operation Op,
               ArrayRef<Atom> Args) {
  const VarId Made = C.F.addVariable({.Type = Type});
  C.Made.push_back({Op, {Args.begin(), Args.end()}, Made});
  return Atom::ofVariable(Made);
}

/// Of the two simplest values of \p Type, number \p Which. It is a constant
/// unless it holds an array.
Atom simpleValue(const Candidate &C, TypeId Type, unsigned Which = 0,
                 unsigned Depth = 0) {
  constexpr unsigned Deepest = 4;
  Module &M = C.M;
  auto Part = [&](TypeId Of) {
    return Depth < Deepest ? simpleValue(C, Of, 0, Depth + 1) : M.getUnit();
  };
  if (Type == RealType)
    return M.getReal(Which);
  if (Type == StringType)
    return M.getString(Which == 0 ? "" : "ab");
  if (M.isArray(Type)) {
    const Shape Of = M.Types[Type].Sequence;
    SmallVector<Atom> Args(Of.Rank, M.getInt(Which == 0 ? 4 : 9));
    Args.push_back(Part(Of.Element));
    return makeFirst(C, Type, Operation::of(Primitive::NewArray), Args);
  }
  if (!M.isData(Type))
    return M.getScalar(Type, Type == CharType ? 'a' + Which : Which);
  // A type may have no finite value; then the candidate is refused later.
  const auto &Constructors = M.Types[Type].Constructors;
  const auto *Chosen = min_element(Constructors, [](auto &A, auto &B) {
    return A.Fields.size() < B.Fields.size();
  });
  if (Which != 0)
    Chosen = &Constructors.back();
  const uint32_t Tag = Chosen - Constructors.begin();
  const auto Fields = map_to_vector(Chosen->Fields, Part);
  if (all_of(Fields, [](Atom Field) { return Field.isConstant(); }))
    return M.getData(Type, Tag, Fields);
  return makeFirst(C, Type, {Opcode::Construct, Tag}, Fields);
}

/// Gives whether there were any.
bool replaceUses(const Candidate &C, VarId Old, Atom New) {
  bool WasUsed = false;
  auto Replace = [&](MutableArrayRef<Atom> Atoms) {
    WasUsed |= is_contained(Atoms, Atom::ofVariable(Old));
    std::replace(Atoms.begin(), Atoms.end(), Atom::ofVariable(Old), New);
  };
  for (Block &B : C.F.Blocks)
    forEachNode(B, [&](Decision &D) { Replace(D.Args); });
  for (Decision &D : C.F.Prologue)
    Replace(D.Args);
  for (ArrayId A : C.F.LocalArrays)
    Replace(C.M.Arrays[A].Dimensions);
  return WasUsed;
}

void makeSimple(const Candidate &C, VarId V, unsigned Which = 0) {
  const size_t NumMade = C.Made.size();
  if (!replaceUses(C, V, simpleValue(C, C.F.Variables[V].Type, Which)))
    C.Made.resize(NumMade);
}

/// Puts the block \p From, whose parameters are gone, at the end of \p To.
void splice(Function &F, BlockId To, BlockId From) {
  append_range(F.Blocks[To].Run, F.Blocks[From].Run);
  F.Blocks[To].End = std::exchange(F.Blocks[From].End, {});
}

void leaveAtOnce(const Candidate &C, BlockId Id) {
  SmallVector<Atom> Values;
  for (TypeId Type : C.F.Branches[0].Types)
    Values.push_back(simpleValue(C, Type));
  C.F.Blocks[Id].Run.clear();
  C.F.Blocks[Id].End = BlockEnd::leave(0, Values);
}

void keepArm(const Candidate &C, BlockId Id, BlockId Kept) {
  for (VarId V : C.F.Blocks[Kept].Params)
    makeSimple(C, V);
  splice(C.F, Id, Kept);
}

void mergeLabel(const Candidate &C, BlockId From, BlockId Label) {
  for (auto [I, V] : enumerate(C.F.Blocks[Label].Params))
    replaceUses(C, V, C.F.Blocks[From].End.Test.Args[I]);
  splice(C.F, From, Label);
}

void dropLabelParameter(const Candidate &C, BlockId Label, size_t I) {
  auto &Params = C.F.Blocks[Label].Params;
  makeSimple(C, Params[I]);
  Params.erase(Params.begin() + I);
  for (Block &B : C.F.Blocks)
    if (B.End.isExit() && B.End.Target == Label)
      B.End.Test.Args.erase(B.End.Test.Args.begin() + I);
}

void dropFunctionParameter(const Candidate &C, FunctionId Id, size_t I) {
  dropLabelParameter(C, StartBlock, I);
  for (Function &Caller : C.M.Functions)
    for (Block &B : Caller.Blocks)
      forEachNode(B, [&](Decision &D) {
        if (D.Op == Operation::call(Id))
          D.Args.erase(D.Args.begin() + I);
      });
  if (Id == C.M.Main)
    for (std::vector<std::string> &Run : C.Case.Runs)
      Run.erase(Run.begin() + I);
}

/// Its result becomes \p Operand if that is valid, else a simple value.
void dropDecision(const Candidate &C, BlockId Id, size_t I, Atom Operand,
                  unsigned Which) {
  std::vector<Decision> &Run = C.F.Blocks[Id].Run;
  const VarId Result = Run[I].Result;
  Run.erase(Run.begin() + I);
  if (Operand.isValid())
    replaceUses(C, Result, Operand);
  else if (Result != NoId)
    makeSimple(C, Result, Which);
}

/// Removes the functions that main does not reach, even through C, and the
/// unused arrays.
void prune(Module &M) {
  std::vector<FunctionId> Roots{M.Main};
  Reached Used;
  for (size_t Known = 0; Known != Roots.size();) {
    Known = Roots.size();
    Used = findReached(M, Roots);
    for (FunctionId Id : Used.Functions)
      if (const FunctionId Back = findCallback(M, M.Functions[Id]);
          Back != NoId && !is_contained(Roots, Back))
        Roots.push_back(Back);
  }
  keepOnly(M, Used.Functions, Used.Arrays);
}

/// Lists the cuts that can be made to a module, the boldest first.
class CutFinder {
public:
  explicit CutFinder(const Module &M) : M(M) {}

  std::vector<std::pair<FunctionId, Cut>> run();

private:
  void add(Cut Made) { Cuts.emplace_back(Id, std::move(Made)); }
  void cutControl(const Function &F, const FlowGraph &Graph, BlockId B);
  void cutDecisions(const Function &F, const FlowGraph &Graph, BlockId B);
  void cutOperands(const Function &F, const FlowGraph &Graph, BlockId B);

  const Module &M;
  FunctionId Id{0};
  std::vector<std::pair<FunctionId, Cut>> Cuts;
};

std::vector<std::pair<FunctionId, Cut>> CutFinder::run() {
  for (auto Find : {&CutFinder::cutControl, &CutFinder::cutDecisions,
                    &CutFinder::cutOperands})
    for (Id = FunctionId(0); Id < M.Functions.size(); ++Id) {
      const Function &F = M.Functions[Id];
      if (F.isExtern())
        continue;
      const FlowGraph Graph(F);
      for (BlockId B : Graph.order())
        (this->*Find)(F, Graph, B);
    }
  return std::move(Cuts);
}

void CutFinder::cutControl(const Function &F, const FlowGraph &Graph,
                           BlockId B) {
  const BlockEnd &End = F.Blocks[B].End;
  for (const Arm &A : End.Arms)
    add([=](const Candidate &C) { keepArm(C, B, A.Target); });
  if (!F.Branches.empty())
    add([=](const Candidate &C) { leaveAtOnce(C, B); });
  if (End.isExit() && Graph.predecessors(End.Target).size() == 1)
    add([B, Label = End.Target](const Candidate &C) {
      mergeLabel(C, B, Label);
    });
}

void CutFinder::cutDecisions(const Function &F, const FlowGraph &Graph,
                             BlockId B) {
  const Block &Cutting = F.Blocks[B];
  for (size_t I = Cutting.Run.size(); I-- > 0;) {
    const Decision &D = Cutting.Run[I];
    for (unsigned Which : {0, 1})
      add([=](const Candidate &C) { dropDecision(C, B, I, {}, Which); });
    for (Atom A : D.Args)
      if (D.Result != NoId && M.typeOf(F, A) == F.Variables[D.Result].Type)
        add([=](const Candidate &C) { dropDecision(C, B, I, A, 0); });
  }
  // C knows the parameters of an export.
  if (B == StartBlock && F.Link == Linkage::Export)
    return;
  for (size_t I = 0; I < Cutting.Params.size(); ++I) {
    if (B == StartBlock)
      add([I, Id = Id](const Candidate &C) {
        dropFunctionParameter(C, Id, I);
      });
    else if (F.Blocks[Graph.predecessors(B)[0]].End.isExit())
      add([=](const Candidate &C) { dropLabelParameter(C, B, I); });
  }
}

void CutFinder::cutOperands(const Function &F, const FlowGraph &, BlockId B) {
  size_t Node = 0;
  forEachNode(F.Blocks[B], [&](const Decision &D) {
    for (size_t I = 0; I < D.Args.size(); ++I)
      if (const TypeId Type = M.typeOf(F, D.Args[I]); Type != ArrayNameType)
        add([=](const Candidate &C) {
          Block &In = C.F.Blocks[B];
          (Node < In.Run.size() ? In.Run[Node] : In.End.Test).Args[I] =
              simpleValue(C, Type);
        });
    ++Node;
  });
}

class Shrinker {
public:
  Shrinker(TestCase Case, function_ref<bool(const TestCase &)> StillFails,
           std::chrono::seconds Budget)
      : Best(std::move(Case)), StillFails(StillFails),
        Deadline(std::chrono::steady_clock::now() + Budget) {}

  TestCase run();

private:
  bool hasTime() const { return std::chrono::steady_clock::now() < Deadline; }
  bool attempt(const TestCase &Smaller);
  bool sweep();

  TestCase Best;
  /// Any first cut is taken, as printing may lengthen the case.
  size_t LeastSize = SIZE_MAX;
  function_ref<bool(const TestCase &)> StillFails;
  const std::chrono::steady_clock::time_point Deadline;
};

bool Shrinker::attempt(const TestCase &Smaller) {
  if (!hasTime() || !StillFails(Smaller))
    return false;
  Best = Smaller;
  return true;
}

TestCase Shrinker::run() {
  for (size_t Run = 0; Best.Runs.size() > 1 && Run < Best.Runs.size(); ++Run)
    attempt({Best.Source, {Best.Runs[Run]}, Best.Input});
  while (sweep()) {
  }
  if (!Best.Input.empty())
    attempt({Best.Source, Best.Runs});
  return Best;
}

/// Tries each cut once, and gives whether any held.
bool Shrinker::sweep() {
  bool Shrank = false;
  for (size_t Next = 0; hasTime();) {
    SourceManager Sources;
    const std::unique_ptr<Module> M =
        cantFail(compileText(Best.Source, Sources));
    const auto Cuts = CutFinder(*M).run();
    for (; Next < Cuts.size() && hasTime(); ++Next) {
      const std::unique_ptr<Module> Copy = M->clone();
      TestCase Smaller = Best;
      Function &F = Copy->Functions[Cuts[Next].first];
      std::vector<Decision> Made;
      Cuts[Next].second({*Copy, F, Smaller, Made});
      std::vector<Decision> &First = F.Blocks[StartBlock].Run;
      First.insert(First.begin(), Made.begin(), Made.end());
      prune(*Copy);
      Smaller.Source = printModule(*Copy);
      if (Smaller.Source.size() < LeastSize && attempt(Smaller))
        break;
    }
    if (Next >= Cuts.size() || !hasTime())
      break;
    LeastSize = Best.Source.size();
    Shrank = true;
  }
  return Shrank;
}

} // namespace

TestCase shrink(TestCase Case, function_ref<bool(const TestCase &)> StillFails,
                std::chrono::seconds Budget) {
  return Shrinker(std::move(Case), StillFails, Budget).run();
}

} // namespace floey::fuzz
