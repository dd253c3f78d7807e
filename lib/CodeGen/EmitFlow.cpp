// Blocks, labels and arms.

#include "FunctionEmitter.h"
#include "Widths.h"

#include "floey/LLVMPasses/LLVMPasses.h"

#include "llvm/IR/MDBuilder.h"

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
      Sequences(Data.sequences()), Runtime(Context.Runtime), Self(Id),
      F(M.Functions[Id]), Code(*Context.Signatures[Id].Code), Flow(F),
      B(Code.getContext()), Variables(F.Variables.size()),
      Places(F.Blocks.size()) {}

void FunctionEmitter::run() {
  B.SetInsertPoint(newBlock("start"));
  if (Context.Debug)
    Scope = Context.Debug->describe(F, Code);
  Kept.start(B);
  bindParameters();
  bindOuterArrays();
  showArrays(Context.Calls.outerArrays(Self));
  for (const Decision &D : F.Prologue)
    emitDecision(D);
  for (ArrayId Id : F.LocalArrays)
    makeLocalArray(Id);
  showArrays(F.LocalArrays);
  anchorBreakpoint();
  Places[StartBlock] = {.Code = B.GetInsertBlock(), .Scope = Scope};
  for (BlockId Id : Flow.order())
    emitBlock(Id);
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
    define(Var, widen(B, Code.getArg(I), widthOf(Var), typeOf(Var)), I + 1);
}

void FunctionEmitter::showArrays(ArrayRef<ArrayId> Ids) {
  if (!Context.Debug)
    return;
  for (ArrayId Id : Ids)
    Scope = Context.Debug->bind(B, Scope, M.Arrays[Id], Arrays[Id].Elements,
                                Arrays[Id].Dimensions);
}

FunctionEmitter::Place &FunctionEmitter::placeOf(BlockId Id) {
  Place &Label = Places[Id];
  if (Label.Code)
    return Label;
  Label.Code = newBlock(F.Blocks[Id].Name);
  llvm::IRBuilder<> AtLabel(Label.Code);
  for (VarId Var : F.Blocks[Id].Params) {
    llvm::PHINode *Phi = AtLabel.CreatePHI(
        narrowType(typeOf(Var), widthOf(Var)), Flow.predecessors(Id).size());
    Label.Phis.push_back(Phi);
    if (widthOf(Var) != Width::Full)
      if (auto Known = rangeAs(Phi->getType(), F.Variables[Var].Stored.Range))
        Phi->setMetadata(
            RangeNote, llvm::MDBuilder(B.getContext())
                           .createRange(Known->getLower(), Known->getUpper()));
  }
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
  Scope = Label.Scope;
  if (Context.Debug && !Scope.Node)
    Scope = Context.Debug->enterLabel(Places[Flow.dominator(Id)].Scope,
                                      F.Blocks[Id]);
  moveTo(Id == StartBlock ? F.Loc : F.Blocks[Id].Loc);
  Values Bound;
  for (auto [Phi, Var] : llvm::zip(Label.Phis, F.Blocks[Id].Params))
    Bound.push_back(widen(B, Phi, widthOf(Var), typeOf(Var)));
  return Bound;
}

void FunctionEmitter::emitBlock(BlockId Id) {
  const Block &Body = F.Blocks[Id];
  for (auto [Var, V] : llvm::zip(Body.Params, enterLabel(Id)))
    define(Var, V);
  if (Body.HasIndependentTrips)
    Places[Id].Accesses = llvm::MDNode::getDistinct(B.getContext(), {});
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
    Result = Context.Arrays.load(B, formAccessed(D), emitAddress(D));
    break;
  case Opcode::Store:
    Context.Arrays.store(B, formAccessed(D), emitAddress(D),
                         valueOf(D.Args.back()));
    break;
  case Opcode::Row:
    Result = emitRow(D);
    break;
  case Opcode::Reference:
    Result = emitReference(D);
    break;
  case Opcode::Dimension:
    Result = viewOf(D.Args[0]).Dimensions[D.Op.Id];
    break;
  case Opcode::And:
  case Opcode::Or:
    Result = B.CreateBinOp(D.Op.Code == Opcode::And ? llvm::Instruction::And
                                                    : llvm::Instruction::Or,
                           valueOf(D.Args[0]), valueOf(D.Args[1]));
    break;
  case Opcode::Intrinsic:
    Result = emitIntrinsic(D);
    break;
  case Opcode::Data:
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
  for (auto [Phi, Param, Arg] :
       llvm::zip_equal(Target.Phis, F.Blocks[Label].Params, Args))
    Phi->addIncoming(narrow(B, Arg, widthOf(Param)), B.GetInsertBlock());
  llvm::Instruction *Jump = B.CreateBr(Target.Code);
  if (!Flow.isBackEdge(Current, Label))
    return;
  if (!Target.LoopNotes)
    Target.LoopNotes = loopNotes(Label);
  Jump->setMetadata(llvm::LLVMContext::MD_loop, Target.LoopNotes);
}

llvm::MDNode *FunctionEmitter::loopNotes(BlockId Header) {
  SmallVector<llvm::Metadata *> Notes = {nullptr};
  auto Add = [&](llvm::StringRef Name, llvm::Constant *Setting = nullptr) {
    SmallVector<llvm::Metadata *> Parts = {
        llvm::MDString::get(B.getContext(), Name)};
    if (Setting)
      Parts.push_back(llvm::ConstantAsMetadata::get(Setting));
    Notes.push_back(llvm::MDNode::get(B.getContext(), Parts));
  };
  SourceLoc Loc = F.Blocks[Header].Loc;
  if (Context.Debug)
    Notes.push_back(Context.Debug->locate(Scope, Loc));
  // SimplifyCFG drops a node that holds nothing but positions.
  // It also passes the notes of a loop on to one inside it that has none.
  const BlockId Outer = Flow.parentLoop(Header);
  if (Context.Options.OnLLVMRemark ||
      (Outer != NoId && F.Blocks[Outer].Effort == LoopEffort::Border))
    Add("floey.loop");
  if (F.Blocks[Header].Effort == LoopEffort::Fallback ||
      F.Blocks[Header].Effort == LoopEffort::Border) {
    Add(FallbackNote);
  } else if (F.Blocks[Header].Effort == LoopEffort::NoUnrolling) {
    Add("llvm.loop.unroll.runtime.disable");
    Add("llvm.loop.interleave.count", B.getInt32(1));
  } else if (F.Blocks[Header].Effort == LoopEffort::Remainder) {
    Add("llvm.loop.unroll.disable");
    Add("llvm.loop.isvectorized", B.getInt32(1));
  }
  if (llvm::MDNode *Group = Places[Header].Accesses)
    Notes.push_back(llvm::MDNode::get(
        B.getContext(),
        {llvm::MDString::get(B.getContext(), "llvm.loop.parallel_accesses"),
         Group}));
  if (Notes.size() == 1)
    return nullptr;
  llvm::MDNode *Loop = llvm::MDNode::getDistinct(B.getContext(), Notes);
  Loop->replaceOperandWith(0, Loop);
  return Loop;
}

void FunctionEmitter::emitCase(const BlockEnd &End) {
  TypeId Type = M.typeOf(F, End.Test.Args[0]);
  Value *Tested = valueOf(End.Test.Args[0]);
  if (!M.isData(Type) || Type == BoolType)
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
    B.CreateCondBr(
        Selector, Heads[OnTrue], Heads[1 - OnTrue],
        End.Arms[OnTrue].IsLikely
            ? llvm::MDBuilder(B.getContext()).createLikelyBranchWeights()
            : nullptr);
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
    Places[A.Target] = {.Code = B.GetInsertBlock(), .Scope = Scope};
  }
}

Value *FunctionEmitter::valueOf(Atom A) {
  return A.isConstant() ? Data.constant(A) : Variables[A.variable()];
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
  if (Context.Debug)
    Scope = Context.Debug->bind(B, Scope, F.Variables[Var], V, Parameter);
  Kept.keep(B, Var, V);
}

llvm::Type *FunctionEmitter::typeOf(VarId Var) {
  return Data.valueType(F.Variables[Var].Type);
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
