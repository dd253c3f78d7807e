// The variables that a debugger shows. It lists those of every lexical block
// around the place, hidden or not. So a name that is bound again leaves the
// block of the old variable, and the others in there are declared anew.

#include "DebugInfo.h"

using namespace floey;
using llvm::IRBuilder;
using llvm::Value;

/// LLVM and debuggers recurse over scopes, so further variables share the last,
/// and are not hidden.
static constexpr unsigned MostInSight = 200;

void DebugInfo::declare(IRBuilder<> &B, llvm::DIScope *In, Shown &What,
                        unsigned Parameter) {
  // A copy in the frame keeps the value in sight after its last use. When
  // LLVM optimizes, it removes the copy and follows the value instead.
  if (!What.Slot || IsOptimized) {
    llvm::BasicBlock &Entry = B.GetInsertBlock()->getParent()->getEntryBlock();
    IRBuilder<> AtEntry(&Entry, Entry.begin());
    AtEntry.SetCurrentDebugLocation({});
    What.Slot = AtEntry.CreateAlloca(What.Value->getType());
    B.CreateStore(What.Value, What.Slot);
  }
  Position At = Sources.position(What.Loc);
  llvm::DIFile *File = fileOf(At.File);
  auto *Described =
      Parameter
          ? Builder.createParameterVariable(In, What.Name, Parameter, File,
                                            At.Line, What.Type, true)
          : Builder.createAutoVariable(In, What.Name, File, At.Line, What.Type);
  Builder.insertDeclare(
      What.Slot, Described,
      What.IsIndirect
          ? Builder.createExpression(uint64_t{llvm::dwarf::DW_OP_deref})
          : Builder.createExpression(),
      llvm::DILocation::get(B.getContext(), At.Line, At.Column, In),
      B.GetInsertBlock());
}

llvm::DILexicalBlock *DebugInfo::newBlock(llvm::DIScope *In, SourceLoc Loc) {
  Position At = Sources.position(Loc);
  return Builder.createLexicalBlock(In, fileOf(At.File), At.Line, At.Column);
}

DebugInfo::Scope DebugInfo::add(IRBuilder<> &B, const Binding *Outer,
                                llvm::DILexicalBlock *Block, Shown What,
                                Scope Before) {
  declare(B, Block, What);
  // A carried variable has the position of its first binding.
  Bindings.push_back({What, std::max(What.Loc, Before.LabelLoc), Before, Outer,
                      Block, Outer ? Outer->NumInSight + 1 : 1});
  return {Block, &Bindings.back(), Before.LabelLoc};
}

/// Gives a scope that has all of \p In but \p Name.
DebugInfo::Scope DebugInfo::hide(IRBuilder<> &B, Scope In,
                                 llvm::StringRef Name) {
  const Binding *Hidden = In.Last;
  while (Hidden && Hidden->What.Name != Name)
    Hidden = Hidden->Outer;
  if (!Hidden)
    return In;
  llvm::SmallVector<const Binding *> Moved;
  Scope Rest = {Hidden->Block->getScope(), In.Last};
  for (; Rest.Last && Rest.Last->Block != Rest.Node;
       Rest.Last = Rest.Last->Outer)
    if (Rest.Last != Hidden)
      Moved.push_back(Rest.Last);
  if (Moved.empty())
    return Rest;
  llvm::DILexicalBlock *Block = newBlock(Rest.Node, Hidden->What.Loc);
  for (const Binding *Each : llvm::reverse(Moved))
    Rest = add(B, Rest.Last, Block, Each->What, In);
  return Rest;
}

DebugInfo::Scope DebugInfo::show(IRBuilder<> &B, Scope In, const Shown &What) {
  if (In.Last && In.Last->NumInSight >= MostInSight)
    return add(B, In.Last, In.Last->Block, What, In);
  Scope Rest = hide(B, In, What.Name);
  return add(B, Rest.Last, newBlock(Rest.Node, What.Loc), What, In);
}

DebugInfo::Scope DebugInfo::bind(IRBuilder<> &B, Scope In, const Variable &Var,
                                 Value *V, unsigned Parameter) {
  if (!WritesDwarf || Var.Name.empty() || Var.Name == "_" ||
      Var.Type == UnitType)
    return In;
  // An array's type reads its words from memory, where only -O0 leaves them.
  Shown What = {Var.Name, Var.Loc,
                M.isSequence(Var.Type) && !IsOptimized
                    ? Types.sequenceAsArray(Var.Type)
                    : Types.get(Var.Type),
                V};
  if (!What.Type)
    return In;
  if (V->getType()->isIntegerTy(1))
    What.Value = B.CreateZExt(V, B.getInt8Ty());
  if (!Parameter)
    return show(B, In, What);
  declare(B, In.Node, What, Parameter);
  return In;
}

DebugInfo::Scope DebugInfo::bind(IRBuilder<> &B, Scope In, const Array &A,
                                 Value *Elements,
                                 llvm::ArrayRef<Value *> Dimensions) {
  if (!WritesDwarf)
    return In;
  if (llvm::DIType *Fixed = Types.fixedArray(A))
    return show(B, In, {A.Name, A.Loc, Fixed, Elements, /*IsIndirect=*/true});
  if (IsOptimized)
    return show(B, In, {A.Name, A.Loc, Types.arrayAddress(A), Elements});
  Value *Words = llvm::PoisonValue::get(
      llvm::ArrayType::get(B.getInt64Ty(), 1 + Dimensions.size()));
  Words =
      B.CreateInsertValue(Words, B.CreatePtrToInt(Elements, B.getInt64Ty()), 0);
  for (auto [I, Dimension] : llvm::enumerate(Dimensions))
    Words = B.CreateInsertValue(Words, Dimension, I + 1);
  return show(B, In, {A.Name, A.Loc, Types.describedArray(A), Words});
}

/// A label that follows a step, and an entry, do not see what was bound inside
/// the step or the body. In optimized code the order of positions says nothing.
DebugInfo::Scope DebugInfo::enterLabel(Scope In, const Block &Label) {
  const SourceLoc Start = Label.BodyLoc.isValid() ? Label.BodyLoc : Label.Loc;
  while (!IsOptimized && Start.isValid() && In.Last && In.Last->From >= Start)
    In = In.Last->Before;
  In.LabelLoc = Label.Loc;
  return In;
}

void DebugInfo::describeTopLevel(const Array &A, llvm::GlobalVariable &Defined,
                                 uint64_t Offset) {
  llvm::DIType *Type = WritesDwarf ? Types.fixedArray(A) : nullptr;
  if (!Type)
    return;
  Position At = Sources.position(A.Loc);
  Defined.addDebugInfo(Builder.createGlobalVariableExpression(
      Unit, A.Name, "", fileOf(At.File), At.Line, Type, /*IsLocalToUnit=*/true,
      /*isDefined=*/true,
      A.Place == Placement::Heap
          ? Builder.createExpression(uint64_t{llvm::dwarf::DW_OP_deref})
          : Builder.createExpression(
                {llvm::dwarf::DW_OP_plus_uconst, Offset})));
}
