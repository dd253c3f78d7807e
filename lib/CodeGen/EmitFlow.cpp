// Blocks, labels and arms.

#include "FunctionEmitter.h"
#include "Narrowing.h"

using namespace floey;
using llvm::ArrayRef;
using llvm::BasicBlock;
using llvm::SmallVector;
using llvm::Value;

void floey::emitFunction(ModuleContext &Context, FunctionId Id) {
  FunctionEmitter(Context, Id).run();
}

FunctionEmitter::FunctionEmitter(ModuleContext &Context, FunctionId Id)
    : Context(Context), M(Context.M), Data(Context.Data),
      Runtime(Context.Runtime), Self(Id), F(M.Functions[Id]),
      Plan(Context.Plan.Functions[Id]), Code(*Context.Signatures[Id].Code),
      Flow(F), B(Code.getContext()), Variables(F.Variables.size()),
      Places(F.Blocks.size()) {}

void FunctionEmitter::run() {
  B.SetInsertPoint(newBlock("start"));
  if (Context.Debug)
    Scope = Context.Debug->describe(F, Code);
  if (!Plan.Versions.empty())
    findEscapes();
  for (BlockId Header : Flow.loops())
    ++LoopsAt[F.Blocks[Header].Loc.Offset];
  bindParameters();
  bindOuterArrays();
  for (const Decision &D : F.Prologue)
    emitDecision(D);
  for (ArrayId Id : F.LocalArrays)
    makeLocalArray(Id);
  anchorBreakpoint();
  Places[StartBlock] = {.Code = B.GetInsertBlock(), .Scope = Scope};
  emitBlocks(Flow.order(), Plan.Versions);
  promoteEscapes();
}

/// A breakpoint on a function goes to its first instruction that has a line,
/// which must not lie inside a loop.
void FunctionEmitter::anchorBreakpoint() {
  const Block &Start = F.Blocks[StartBlock];
  if (!Context.Options.DebugInfo || Context.Options.Level > 0 ||
      !Start.Run.empty() || !Start.End.isExit())
    return;
  moveTo(Start.End.Test.Loc);
  B.CreateStore(B.getInt8(0), newSlot(B.getInt8Ty()));
}

void FunctionEmitter::bindParameters() {
  for (auto [I, Var] : llvm::enumerate(F.params()))
    define(Var, widen(B, Code.getArg(I), Plan.Params[I].Size, typeOf(Var)),
           I + 1);
}

void FunctionEmitter::emitBlocks(ArrayRef<BlockId> Blocks,
                                 ArrayRef<LoopVersion> Versions) {
  while (!Blocks.empty()) {
    BlockId Id = Blocks.front();
    if (!Versions.empty() && Versions.front().Header == Id) {
      emitVersioned(Versions.front());
      Versions = Versions.drop_front();
      Blocks = Blocks.drop_front(Flow.loopBlocks(Id).size());
    } else {
      emitBlock(Id);
      Blocks = Blocks.drop_front();
    }
  }
}

FunctionEmitter::Place &FunctionEmitter::placeOf(BlockId Id) {
  Place &Label = Places[Id];
  if (Label.Code)
    return Label;
  Label.Code = newBlock(F.Blocks[Id].Name);
  llvm::IRBuilder<> AtLabel(Label.Code);
  for (VarId Var : F.Blocks[Id].Params) {
    Width Size = widthOf(Var);
    Label.Phis.push_back({AtLabel.CreatePHI(narrowType(typeOf(Var), Size),
                                            Flow.predecessors(Id).size()),
                          Size});
  }
  Label.NeedsLatch = Flow.isLoopHeader(Id) && needsLatch(Id);
  return Label;
}

/// Moves the builder to \p Id, and gives the values that its phis hold.
FunctionEmitter::Values FunctionEmitter::enterLabel(BlockId Id) {
  Place &Label = Places[Id];
  Current = Id;
  // The blocks stand in the order of their emission.
  if (Id != StartBlock && Label.Code != &Code.back())
    Label.Code->moveAfter(&Code.back());
  B.SetInsertPoint(Label.Code);
  Scope = Label.Scope.Node || Id == StartBlock
              ? Label.Scope
              : Places[Flow.dominator(Id)].Scope;
  moveTo(Id == StartBlock ? F.Loc : F.Blocks[Id].Loc);
  Values Bound;
  for (auto [Phi, Var] : llvm::zip(Label.Phis, F.Blocks[Id].Params))
    Bound.push_back(widen(B, Phi.first, Phi.second, typeOf(Var)));
  return Bound;
}

void FunctionEmitter::emitBlock(BlockId Id) {
  const Block &Body = F.Blocks[Id];
  for (auto [Var, V] : llvm::zip(Body.Params, enterLabel(Id)))
    define(Var, V);
  const Decision *Tail = F.tailCall(Body);
  for (const Decision &D : Body.Run) {
    if (&D == Tail && Context.Stack.mustJump(Self, D.callee()))
      return emitTailCall(D);
    emitDecision(D);
  }
  Places[Id].Scope = Scope;

  const BlockEnd &End = Body.End;
  moveTo(End.Test.Loc);
  switch (End.Kind) {
  case EndKind::Exit:
    return jump(End.Target, valuesOf(End.Test.Args));
  case EndKind::Leave:
    return emitLeave(End);
  case EndKind::Stop:
    B.CreateUnreachable();
    return;
  case EndKind::Branch:
    if (End.isCase())
      return emitCase(End);
    return End.Test.isCall() ? emitControlCall(End) : emitRead(End);
  }
}

void FunctionEmitter::emitDecision(const Decision &D) {
  moveTo(D.Loc);
  Value *Result = nullptr;
  switch (D.Op.Code) {
  case Opcode::Copy:
    Result = valueOf(D.Args[0]);
    break;
  case Opcode::Primitive:
    Result = emitPrimitive(D);
    break;
  case Opcode::Construct:
    Result = Data.emitConstruct(B, F.Variables[D.Result].Type, D.Op.Id,
                                valuesOf(D.Args));
    break;
  case Opcode::Call:
    Result = emitCall(D);
    break;
  case Opcode::Load:
    Result = Context.Arrays.load(B, M.arrayId(D.array()), emitAddress(D));
    break;
  case Opcode::Store:
    Context.Arrays.store(B, M.arrayId(D.array()), emitAddress(D),
                         valueOf(D.Args.back()));
    break;
  case Opcode::Lowered:
    Result = Data.emitOperation(B, D.Op, valuesOf(D.Args));
    break;
  case Opcode::Case:
    llvm_unreachable("a case ends its block");
  }
  // What gives no value gives Unit, or does not return.
  if (D.Result != NoId)
    define(D.Result,
           Result ? Result : llvm::Constant::getNullValue(typeOf(D.Result)));
}

void FunctionEmitter::jump(BlockId Label, ArrayRef<Value *> Args) {
  Place &Target = placeOf(Label);
  if (Target.NeedsLatch && Flow.isBackEdge(Current, Label))
    return jumpToLatch(Label, Args);
  for (auto [Phi, Arg] : llvm::zip_equal(Target.Phis, Args))
    Phi.first->addIncoming(narrow(B, Arg, Phi.second), B.GetInsertBlock());
  llvm::Instruction *Jump = B.CreateBr(Target.Code);
  if (!Flow.isBackEdge(Current, Label))
    return;
  if (!Target.LoopNotes)
    Target.LoopNotes = loopNotes(Label);
  Jump->setMetadata(llvm::LLVMContext::MD_loop, Target.LoopNotes);
}

void FunctionEmitter::emitCase(const BlockEnd &End) {
  TypeId Type = M.typeOf(F, End.Test.Args[0]);
  Value *Tested = valueOf(End.Test.Args[0]);
  if (!isDataType(Type) || Type == BoolType)
    return branchOn(Tested, End, [](unsigned) { return Values(); });
  SmallVector<BasicBlock *> Heads;
  for (size_t I = 0; I < End.Arms.size(); ++I)
    Heads.push_back(newBlock("arm"));
  Data.emitCase(B, Type, Tested, End.Arms, Heads);
  finishArms(End, Heads, [&](unsigned Tag) {
    return Data.emitFields(B, Type, Tested, Tag);
  });
}

/// The arms cover every value, so the last needs no test.
void FunctionEmitter::branchOn(Value *Selector, const BlockEnd &End,
                               llvm::function_ref<Values(unsigned)> ArmValues) {
  SmallVector<BasicBlock *> Heads;
  for (size_t I = 0; I < End.Arms.size(); ++I)
    Heads.push_back(newBlock("arm"));
  if (Heads.empty()) {
    B.CreateUnreachable();
  } else if (Heads.size() == 1) {
    B.CreateBr(Heads[0]);
  } else if (Selector->getType()->isIntegerTy(1)) {
    unsigned OnTrue = End.Arms[0].Value ? 0 : 1;
    B.CreateCondBr(Selector, Heads[OnTrue], Heads[1 - OnTrue]);
  } else {
    auto *Type = cast<llvm::IntegerType>(Selector->getType());
    llvm::SwitchInst *Switch = B.CreateSwitch(Selector, Heads.back());
    for (auto [A, Head] : llvm::zip(ArrayRef(End.Arms).drop_back(), Heads))
      Switch->addCase(llvm::ConstantInt::get(Type, A.Value), Head);
  }
  finishArms(End, Heads, ArmValues);
}

void FunctionEmitter::finishArms(
    const BlockEnd &End, ArrayRef<BasicBlock *> Heads,
    llvm::function_ref<Values(unsigned)> ArmValues) {
  DebugInfo::Scope Around = Scope;
  for (auto [A, Head] : llvm::zip_equal(End.Arms, Heads)) {
    B.SetInsertPoint(Head);
    Scope = Around;
    if (ArrayRef<VarId> Params = F.Blocks[A.Target].Params; !Params.empty())
      for (auto [Var, V] : llvm::zip(Params, ArmValues(A.Value)))
        define(Var, V);
    Place &Target = Places[A.Target];
    Target.Scope = Scope;
    // The copies of a loop share the arms that leave it.
    bool IsShared = Target.Code || (CopiedLoop != NoId &&
                                    !Flow.loopContains(CopiedLoop, A.Target));
    if (!Target.Code)
      Target.Code = IsShared ? newBlock("after") : B.GetInsertBlock();
    if (IsShared)
      B.CreateBr(Target.Code);
  }
}

Value *FunctionEmitter::valueOf(Atom A) {
  if (A.isConstant())
    return Data.constant(A);
  auto *Found = Escapes.find(A.variable());
  if (Found == Escapes.end() || Flow.loopContains(Found->second.Loop, Current))
    return Variables[A.variable()];
  return B.CreateLoad(typeOf(A.variable()), Found->second.Slot);
}

FunctionEmitter::Values FunctionEmitter::valuesOf(ArrayRef<Atom> Atoms) {
  Values Result;
  for (Atom A : Atoms)
    Result.push_back(valueOf(A));
  return Result;
}

void FunctionEmitter::define(VarId Var, Value *V, unsigned Parameter) {
  Variables[Var] = V;
  if (!isa<llvm::Constant>(V) && !V->hasName())
    V->setName(F.Variables[Var].Name);
  if (auto *Found = Escapes.find(Var); Found != Escapes.end())
    B.CreateStore(V, Found->second.Slot);
  if (Context.Debug)
    Scope = Context.Debug->bind(B, Scope, F.Variables[Var], V, Parameter);
}

llvm::Type *FunctionEmitter::typeOf(VarId Var) {
  return Data.valueType(F.Variables[Var].Type);
}

uint32_t FunctionEmitter::hintsOf(const Decision &D) const {
  return Guarded.empty() ? D.Hints : Guarded.back()->Hints.lookup(&D);
}

Width FunctionEmitter::widthOf(VarId Var) const {
  for (const LoopVersion *Version : llvm::reverse(Guarded))
    if (auto Found = Version->Widths.find(Var); Found != Version->Widths.end())
      return Found->second;
  return Plan.Widths.lookup(Var);
}

/// What has no position of its own keeps that of the code before it.
void FunctionEmitter::moveTo(SourceLoc Loc) {
  if (Context.Debug && (Loc.isValid() || !B.getCurrentDebugLocation()))
    B.SetCurrentDebugLocation(Context.Debug->locate(Scope, Loc));
}

BasicBlock *FunctionEmitter::newBlock(const llvm::Twine &Name) {
  return BasicBlock::Create(B.getContext(), Name, &Code);
}

llvm::AllocaInst *FunctionEmitter::newSlot(llvm::Type *Type) {
  BasicBlock &Entry = Code.getEntryBlock();
  llvm::IRBuilder<> AtEntry(&Entry, Entry.begin());
  AtEntry.SetCurrentDebugLocation({});
  return AtEntry.CreateAlloca(Type);
}

void FunctionEmitter::check(Value *Fine, llvm::function_ref<void()> Fail) {
  if (Fine == B.getTrue())
    return;
  BasicBlock *Failed = newBlock("fail"), *Passed = newBlock("ok");
  B.CreateCondBr(Fine, Passed, Failed);
  B.SetInsertPoint(Failed);
  Fail();
  B.CreateUnreachable();
  B.SetInsertPoint(Passed);
}

void FunctionEmitter::check(Value *Fine, llvm::StringRef Failure, SourceLoc Loc,
                            ArrayRef<Value *> Details) {
  check(Fine, [&] {
    Values Args = {Runtime.where(Loc)};
    llvm::append_range(Args, Details);
    Runtime.stop(B, Failure, Args);
  });
}
