// Chooses which parameters, results and operations have 32 bits.
//
// An Int that fits is narrow, which gives vectors more lanes. But a counter or
// an index is better off wide, next to the addresses that it makes, and so is
// narrow only where it comes from narrow arithmetic or storage. An operation
// keeps its claim Fits32, and so is done in 32 bits, only where that pays.

#include "floey/Analysis/StackUse.h"
#include "floey/Analysis/Uses.h"
#include "floey/IR/CheckedMemory.h"
#include "floey/IR/Edit.h"
#include "floey/Transforms/Passes.h"

using namespace floey;

/// Enough to go round a few nested loops. The choice is safe either way.
static constexpr unsigned Rounds = 3;

namespace {

/// Where a value may come from: a cut that may change it, something that is
/// narrow anyway, or 64-bit arithmetic.
enum Origin : uint8_t { Cut = 1, Narrow = 2, Computed = 4 };

class Origins {
public:
  Origins(const Module &M, const Function &F, const FlowGraph &Flow);

  uint8_t of(Atom A) const {
    return A.isVariable() ? ByVariable[A.variable()] : 0;
  }
  /// Whether \p Var is a counter, or an index is computed from it.
  bool isIndex(VarId Var) const { return Indices[Var]; }
  bool isResultCut(unsigned Branch, unsigned Index) const {
    return CutResults.contains({Branch, Index});
  }

private:
  uint8_t of(const Decision &D) const;
  void findIndices(const FlowGraph &Flow);

  const Module &M;
  const Function &F;
  std::vector<uint8_t> ByVariable;
  std::vector<bool> Indices;
  llvm::DenseSet<std::pair<unsigned, unsigned>> CutResults;
};

} // namespace

/// Whether \p D cuts to 32 bits or fewer in one instruction.
static bool isNarrowingCut(const Module &M, const Decision &D) {
  std::optional<Interval> Into = M.cutRange(D);
  return Into && !D.Claimed.NoWrap &&
         (!D.Op.is(Primitive::BitAnd) || Into->Hi == UINT32_MAX);
}

static bool isIdentity(const Module &M, const Decision &D) {
  return D.Op.Code == Opcode::Copy || (D.Claimed.NoWrap && M.cutRange(D));
}

static bool isIndexArithmetic(const Module &M, const Decision &D) {
  using enum Primitive;
  return isIdentity(M, D) || (D.Op.Code == Opcode::Primitive &&
                              llvm::is_contained({Add, Subtract, Multiply,
                                                  Negate, ShiftLeft, Min, Max},
                                                 D.Op.primitive()));
}

void Origins::findIndices(const FlowGraph &Flow) {
  auto Mark = [&](Atom A) {
    if (A.isVariable())
      Indices[A.variable()] = true;
  };
  // By variable, the one that it is a constant away from.
  std::vector<Atom> Bases(F.Variables.size());
  auto BaseOf = [&](Atom A) {
    return A.isVariable() && Bases[A.variable()].isValid() ? Bases[A.variable()]
                                                           : A;
  };
  llvm::DenseSet<VarId> Irregular;
  for (BlockId Id : Flow.order()) {
    const Block &Body = F.Blocks[Id];
    for (const Decision &D : Body.Run)
      if (isIdentity(M, D) ||
          ((D.Op.is(Primitive::Add) || D.Op.is(Primitive::Subtract)) &&
           D.Args[1].isConstant()))
        Bases[D.Result] = BaseOf(D.Args[0]);
    if (Body.End.isExit() && Flow.isBackEdge(Id, Body.End.Target))
      for (auto [Param, Arg] : llvm::zip_equal(F.Blocks[Body.End.Target].Params,
                                               Body.End.Test.Args))
        if (Arg == Atom::ofVariable(Param) ||
            BaseOf(Arg) != Atom::ofVariable(Param))
          Irregular.insert(Param);
  }
  for (BlockId Header : Flow.loops())
    for (VarId Param : F.Blocks[Header].Params)
      Indices[Param] = !Irregular.contains(Param);

  for (unsigned Round = 0; Round < Rounds; ++Round)
    for (BlockId Id : llvm::reverse(Flow.order())) {
      const Block &Body = F.Blocks[Id];
      if (Body.End.isExit())
        for (auto [Param, Arg] : llvm::zip_equal(
                 F.Blocks[Body.End.Target].Params, Body.End.Test.Args))
          if (Indices[Param])
            Mark(Arg);
      for (const Decision &D : llvm::reverse(Body.Run))
        if (D.isAccess())
          llvm::for_each(D.indices(), Mark);
        else if (D.Result != NoId && Indices[D.Result] &&
                 isIndexArithmetic(M, D))
          llvm::for_each(D.Args, Mark);
    }
}

Origins::Origins(const Module &M, const Function &F, const FlowGraph &Flow)
    : M(M), F(F), ByVariable(F.Variables.size()), Indices(F.Variables.size()) {
  findIndices(Flow);
  for (unsigned Round = 0; Round < Rounds; ++Round)
    for (BlockId Id : Flow.order()) {
      const Block &Body = F.Blocks[Id];
      for (const Decision &D : Body.Run)
        if (D.Result != NoId && F.Variables[D.Result].Type == IntType)
          ByVariable[D.Result] = of(D);
      // How a loop's parameter starts costs nothing on each trip.
      if (Body.End.isExit() && Flow.isLoopHeader(Body.End.Target) &&
          !Flow.isBackEdge(Id, Body.End.Target))
        continue;
      for (auto [I, Arg] : llvm::enumerate(Body.End.Test.Args))
        if (Body.End.isExit())
          ByVariable[F.Blocks[Body.End.Target].Params[I]] |= of(Arg);
        else if (Body.End.isLeave() && (of(Arg) & Cut))
          CutResults.insert({Body.End.Branch, I});
    }
}

uint8_t Origins::of(const Decision &D) const {
  if (D.isLoad())
    return M.elementStorage(F, D.array()).Size == Width::Full ? 0 : Narrow;
  if (isIdentity(M, D))
    return of(D.Args[0]);
  if (D.Op.Code != Opcode::Primitive)
    return 0;
  if (isNarrowingCut(M, D))
    return Cut;
  switch (D.Op.primitive()) {
  case Primitive::BitAnd:
  case Primitive::BitOr:
  case Primitive::BitXor:
  case Primitive::Min:
  case Primitive::Max:
    return of(D.Args[0]) | of(D.Args[1]);
  case Primitive::ShiftRight:
  case Primitive::UnsignedShift:
    return of(D.Args[0]);
  case Primitive::Modulo:
    return D.Claimed.Fits32 ? Narrow : Computed;
  default:
    return Computed;
  }
}

static void narrowBindings(const Module &M, Function &F, const FlowGraph &Flow,
                           bool MayNarrowResults) {
  const Origins From(M, F, Flow);
  for (BlockId Id : llvm::drop_begin(Flow.order()))
    for (VarId Param : F.Blocks[Id].Params)
      if (uint8_t Source = From.of(Atom::ofVariable(Param));
          (Source & Cut) || Source == Narrow ||
          (F.Variables[Param].Type == IntType && !From.isIndex(Param) &&
           Flow.loopOf(Id) != NoId && isLabel(F, Flow, Id)))
        F.Variables[Param].Stored.Size =
            width32(F.Variables[Param].Stored.Range);
  for (auto [Number, Branch] : llvm::enumerate(F.Branches))
    for (auto [I, Stored] : llvm::enumerate(Branch.Stored))
      if (!MayNarrowResults)
        Stored.Size = Width::Full;
      else if (From.isResultCut(Number, I))
        Stored.Size = width32(Stored.Range);
}

namespace {
/// What is known of an operation's operands and its use.
struct Setting {
  llvm::function_ref<bool(Atom)> IsExtended;
  /// Its first operand is extended, or a sum with such a term.
  bool TakesNarrowSum;
  /// It takes an extended value of its own loop, and decides no way out of it.
  bool IsOnElements;
};
} // namespace

/// Whether \p D gains by taking its operands in 32 bits.
static bool paysIn32Bits(const Module &M, const Decision &D,
                         const Setting &In) {
  Primitive P = D.Op.primitive();
  if (isDivision(P))
    return !D.Claimed.NonNegative || D.Args[1].isVariable() ||
           In.TakesNarrowSum ||
           !llvm::isPowerOf2_64(M.constant(D.Args[1]).Bits);
  if (P == Primitive::ShiftRight)
    return In.TakesNarrowSum;
  // Compared wide, a narrow running minimum would get a wide twin.
  if (primitiveInfo(P).result() == 'b')
    return llvm::all_of(D.Args, In.IsExtended) || In.IsOnElements;
  if (P == Primitive::Min || P == Primitive::Max)
    return llvm::any_of(D.Args, In.IsExtended);
  // Only 32-bit integers convert in vectors on every processor.
  return P == Primitive::ToReal || P == Primitive::IntToSingle;
}

/// Whether the Int that \p D gives is made in fewer than 64 bits.
static bool extendsResult(const Module &M, const Function &F, const Decision &D,
                          llvm::function_ref<bool(Atom)> IsExtended) {
  if (D.isLoad())
    return M.elementStorage(F, D.array()).Size != Width::Full;
  if (const std::optional<MemoryAccess> Access = memoryAccessOf(D.Op))
    return Access->Size != Width::Full;
  if (D.isCall())
    return M.Functions[D.callee()].Branches[0].storage(0).Size != Width::Full;
  if (isIdentity(M, D))
    return IsExtended(D.Args[0]);
  // The least 32-bit value over -1 does not fit 32 bits.
  if (D.Op.is(Primitive::Divide) && !D.Claimed.NoOverflow)
    return false;
  return D.Claimed.Fits32 || isNarrowingCut(M, D) || D.Op.is(Primitive::Ord);
}

static void narrowOperations(const Module &M, Function &F,
                             const FlowGraph &Flow) {
  std::vector<bool> Extended(F.Variables.size()), Rounded(F.Variables.size());
  auto IsExtended = [&](Atom A) {
    return A.isVariable() && Extended[A.variable()];
  };
  const UseAnalysis Uses(F, Flow);
  auto IsNarrowSum = [&](Atom A) {
    const Decision *D = Uses.definition(A);
    if (D && isIdentity(M, *D))
      D = Uses.definition(D->Args[0]);
    return IsExtended(A) ||
           (D && (D->Op.is(Primitive::Add) || D->Op.is(Primitive::Subtract)) &&
            llvm::any_of(D->Args, IsExtended));
  };
  for (BlockId Id : Flow.order())
    for (const Decision &D : F.Blocks[Id].Run)
      if (D.Op.is(Primitive::RoundSingle) && D.Args[0].isVariable())
        Rounded[D.Args[0].variable()] = true;

  for (BlockId Id : Flow.order()) {
    Block &Body = F.Blocks[Id];
    const BlockId Loop = Flow.loopOf(Id);
    auto IsElement = [&](Atom A) {
      return IsExtended(A) && Flow.loopOf(Uses.blockOf(A.variable())) == Loop;
    };
    const bool MayLeave =
        Loop == NoId || llvm::any_of(Body.End.Arms, [&](const Arm &A) {
          return !Flow.loopContains(Loop, A.Target);
        });
    for (VarId Param : Body.Params)
      if (F.Variables[Param].Stored.Size != Width::Full)
        Extended[Param] = true;
    for (Decision &D : Body.Run) {
      if (D.Claimed.Fits32)
        D.Claimed.Fits32 =
            M.typeOf(F, D.Args[0]) == RealType
                ? Rounded[D.Result]
                : paysIn32Bits(M, D,
                               {IsExtended, IsNarrowSum(D.Args[0]),
                                !MayLeave && llvm::any_of(D.Args, IsElement)});
      if (D.Result != NoId)
        Extended[D.Result] = extendsResult(M, F, D, IsExtended);
    }
    if (!Body.End.Test.isCall())
      continue;
    for (const Arm &A : Body.End.Arms)
      for (auto [I, Param] : llvm::enumerate(F.Blocks[A.Target].Params))
        Extended[Param] = M.Functions[Body.End.Test.callee()]
                              .Branches[A.Value]
                              .storage(I)
                              .Size != Width::Full;
  }
}

bool floey::narrowValues(PassContext &Context) {
  Module &M = Context.M;
  const StackUse Stack(M, Context.calls());
  std::vector<FlowGraph> Flows;
  Flows.reserve(M.Functions.size());
  for (auto [Id, F] : M.Functions.entries()) {
    // Functions that jump to each other must agree on their result.
    const StackUse::TailCycle *Cycle = Stack.cycleOf(Id);
    narrowBindings(M, F, Flows.emplace_back(F),
                   !Cycle ||
                       (Cycle->Members.size() == 1 && !Cycle->CrossesObjects));
  }
  for (auto [F, Flow] : llvm::zip_equal(M.Functions, Flows))
    narrowOperations(M, F, Flow);
  return true;
}
