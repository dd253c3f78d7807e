#include "Signatures.h"

#include "Widths.h"

#include "floey/IR/Renumber.h"
#include "floey/IR/TypeFacts.h"

#include "llvm/IR/Module.h"

using namespace floey;
using llvm::Attribute;
using llvm::SmallVector;

/// What x86-64, the smaller of the targets, passes in registers under the
/// ordinary convention.
static constexpr unsigned ArgumentRegisters = 6, IntegerResults = 3,
                          RealResults = 2;

namespace {

struct RegisterCount {
  unsigned Integers = 0, Reals = 0;

  void add(llvm::Type *Type) {
    if (!Type->isStructTy() && !Type->isVoidTy())
      ++(Type->isFloatingPointTy() ? Reals : Integers);
    for (llvm::Type *Part : Type->subtypes())
      add(Part);
  }
};

class Declarer {
public:
  Declarer(const Module &M, const CallGraph &Calls, const StackUse &Stack,
           DataEmitter &Data, llvm::Module &Out)
      : M(M), Calls(Calls), Stack(Stack), Data(Data), Out(Out),
        Signatures(M.Functions.size()) {}

  std::vector<Signature> run();

private:
  llvm::Type *resultType(FunctionId Id);
  void declare(FunctionId Id);
  void addAttributes(FunctionId Id);
  void chooseTailConvention(const StackUse::TailCycle &Cycle);

  const Module &M;
  const CallGraph &Calls;
  const StackUse &Stack;
  DataEmitter &Data;
  llvm::Module &Out;
  std::vector<Signature> Signatures;
};

} // namespace

static bool hasWideResult(const llvm::Function &Code) {
  RegisterCount Count;
  Count.add(Code.getReturnType());
  return Count.Integers > IntegerResults || Count.Reals > RealResults;
}

static bool hasStackArguments(const llvm::Function &Code) {
  RegisterCount Count;
  for (const llvm::Argument &Arg : Code.args())
    Count.add(Arg.getType());
  return std::max(Count.Integers, Count.Reals) > ArgumentRegisters;
}

llvm::Type *Declarer::resultType(FunctionId Id) {
  const Function &F = M.Functions[Id];
  llvm::LLVMContext &Context = Out.getContext();
  SmallVector<llvm::Type *> Slots;
  if (F.Branches.size() > 1)
    Slots.push_back(
        llvm::Type::getIntNTy(Context, F.Branches.size() == 2 ? 1 : 32));
  llvm::DenseMap<llvm::Type *, SmallVector<unsigned>> SlotsOfType;
  for (const BranchSpec &Branch : F.Branches) {
    auto &Results = Signatures[Id].Results.emplace_back();
    llvm::DenseMap<llvm::Type *, unsigned> Taken;
    for (auto [I, Type] : llvm::enumerate(Branch.Types)) {
      Width Size = Branch.storage(I).Size;
      llvm::Type *Held = narrowType(Data.valueType(Type), Size);
      SmallVector<unsigned> &Fitting = SlotsOfType[Held];
      if (Taken[Held] == Fitting.size()) {
        Fitting.push_back(Slots.size());
        Slots.push_back(Held);
      }
      Results.push_back({Size, Fitting[Taken[Held]++]});
    }
  }
  if (!F.IsControl)
    return Slots[0];
  return Slots.empty() ? llvm::Type::getVoidTy(Context)
                       : llvm::StructType::get(Context, Slots);
}

void Declarer::declare(FunctionId Id) {
  const Function &F = M.Functions[Id];
  SmallVector<llvm::Type *> Params;
  for (VarId Var : F.params())
    Params.push_back(narrowType(Data.valueType(F.Variables[Var].Type),
                                F.Variables[Var].Stored.Size));
  for (ArrayId Outer : Calls.outerArrays(Id)) {
    Params.push_back(llvm::PointerType::getUnqual(Out.getContext()));
    for (Atom Dimension : M.Arrays[Outer].Dimensions)
      if (Dimension.isVariable())
        Params.push_back(Data.valueType(IntType));
  }
  llvm::Type *Result = resultType(Id);
  RegisterCount Count;
  Count.add(Result);
  if (!F.IsControl && (Count.Integers > MostUnboxedIntegers ||
                       Count.Reals > MostUnboxedReals)) {
    Signatures[Id].InMemory =
        std::exchange(Result, llvm::Type::getVoidTy(Out.getContext()));
    Params.push_back(llvm::PointerType::getUnqual(Out.getContext()));
  }
  // The prefix keeps a function called `memset` from standing in for C's.
  auto *Code = llvm::Function::Create(
      llvm::FunctionType::get(Result, Params, false),
      llvm::GlobalValue::InternalLinkage, "floey." + F.Name, Out);
  // Swift's convention returns more values in registers.
  Code->setCallingConv(hasWideResult(*Code) ? llvm::CallingConv::Swift
                                            : llvm::CallingConv::Fast);
  Signatures[Id].Code = Code;
  addAttributes(Id);
}

void Declarer::addAttributes(FunctionId Id) {
  llvm::Function &Code = *Signatures[Id].Code;
  const Function &F = M.Functions[Id];
  auto RangeOf = [&](llvm::Type *Held, Interval Range) {
    llvm::AttrBuilder Attributes(Out.getContext());
    if (auto Known = rangeAs(Held, Range))
      Attributes.addRangeAttr(*Known);
    return Attributes;
  };
  Code.setDoesNotThrow();
  // The arrays of inlined callees must not swell ten million frames.
  if (Calls.isRecursive(Id))
    Code.addFnAttr("inline-max-stacksize", "64");
  Code.setUnnamedAddr(llvm::GlobalValue::UnnamedAddr::Global);
  for (llvm::Argument &Arg : Code.args())
    if (Arg.getType()->isIntegerTy() || Arg.getType()->isFloatingPointTy())
      Arg.addAttr(Attribute::NoUndef);
  unsigned Next = 0;
  auto AddRange = [&](Interval Range) {
    Code.addParamAttrs(Next, RangeOf(Code.getArg(Next)->getType(), Range));
    ++Next;
  };
  for (VarId Param : F.params())
    AddRange(F.Variables[Param].Stored.Range);
  for (ArrayId Outer : Calls.outerArrays(Id)) {
    if (!M.Arrays[Outer].IsReferenced)
      Code.addParamAttr(Next, Attribute::NoAlias);
    ++Next;
    for (Atom Dimension : M.Arrays[Outer].Dimensions)
      if (Dimension.isVariable())
        AddRange({0, M.maxDimension(M.Arrays[Outer], Dimension)});
  }
  if (!F.IsControl)
    Code.addRetAttrs(
        RangeOf(Code.getReturnType(), F.Branches[0].storage(0).Range));
}

/// Under the ordinary convention a tail call needs equal prototypes. The others
/// allow any, but have the callee pop the arguments, which costs a little.
void Declarer::chooseTailConvention(const StackUse::TailCycle &Cycle) {
  llvm::Function &First = *Signatures[Cycle.Members[0]].Code;
  if (!Cycle.CrossesObjects && !hasStackArguments(First) &&
      llvm::all_of(Cycle.Members, [&](FunctionId Id) {
        return Signatures[Id].Code->getFunctionType() ==
               First.getFunctionType();
      }))
    return;
  auto Convention = hasWideResult(First) ? llvm::CallingConv::SwiftTail
                                         : llvm::CallingConv::Tail;
  for (FunctionId Id : Cycle.Members)
    Signatures[Id].Code->setCallingConv(Convention);
}

std::vector<Signature> Declarer::run() {
  for (FunctionId Id : findReached(M, entryPoints(M)).Functions)
    if (!M.Functions[Id].isExtern())
      declare(Id);
  for (const StackUse::TailCycle &Cycle : Stack.tailCycles())
    if (Signatures[Cycle.Members[0]].Code)
      chooseTailConvention(Cycle);
  return std::move(Signatures);
}

std::vector<Signature> floey::declareFunctions(const Module &M,
                                               const CallGraph &Calls,
                                               const StackUse &Stack,
                                               DataEmitter &Data,
                                               llvm::Module &Out) {
  return Declarer(M, Calls, Stack, Data, Out).run();
}
