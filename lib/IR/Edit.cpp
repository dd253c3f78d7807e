#include "floey/IR/Edit.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace llvm;

AtomList floey::atomsOf(ArrayRef<VarId> Vars) {
  return AtomList(map_range(Vars, Atom::ofVariable));
}

Decision floey::makeCopy(VarId Result, Atom Value, SourceLoc Loc) {
  return {{Opcode::Copy}, {Value}, Result, Loc};
}

VarId floey::cloneVariable(Function &F, VarId Var) {
  return F.addVariable(F.Variables[Var]);
}

BlockId floey::addForwarder(Function &F, BlockId Label) {
  Block Forwarder;
  for (VarId Param : F.Blocks[Label].Params)
    Forwarder.Params.push_back(cloneVariable(F, Param));
  Forwarder.Loc = F.Blocks[Label].Loc;
  Forwarder.End =
      BlockEnd::exit(Label, atomsOf(Forwarder.Params), Forwarder.Loc);
  return F.addBlock(std::move(Forwarder));
}

void floey::retarget(BlockEnd &End, const BlockMap &Copies) {
  forEachTarget(End, [&](BlockId &Target) {
    if (auto It = Copies.find(Target); It != Copies.end())
      Target = It->second;
  });
}

BlockMap floey::copyBlocks(Function &F, ArrayRef<BlockId> Blocks) {
  BlockMap Copies;
  for (BlockId B : Blocks)
    Copies[B] = F.addBlock(F.Blocks[B]);
  for (BlockId B : Blocks)
    retarget(F.Blocks[Copies[B]].End, Copies);
  return Copies;
}

AtomList floey::argsBeforeJump(const Function &F, ArrayRef<Atom> Args,
                               BlockId From, BlockId To) {
  AtomList Before(Args);
  const BlockEnd &Jump = F.Blocks[From].End;
  if (!Jump.isExit())
    return Before;
  ArrayRef<VarId> Params = F.Blocks[To].Params;
  for (Atom &Operand : Before)
    if (Operand.isVariable())
      if (const VarId *It = find(Params, Operand.variable());
          It != Params.end())
        Operand = Jump.Test.Args[It - Params.begin()];
  return Before;
}

void Substitution::apply(Function &F, const FlowGraph &Graph) const {
  for (BlockId B : Graph.order())
    forEachNode(F.Blocks[B], [&](Decision &D) { apply(D); });
}

void floey::passOnName(Function &F, VarId Var, Atom Value) {
  if (Value.isVariable() && F.Variables[Value.variable()].Name.empty()) {
    F.Variables[Value.variable()].Name = F.Variables[Var].Name;
    F.Variables[Value.variable()].Loc = F.Variables[Var].Loc;
  }
}

bool floey::isLabel(const Function &F, const FlowGraph &Graph, BlockId B) {
  return B != StartBlock && F.Blocks[Graph.predecessors(B)[0]].End.isExit();
}

unsigned floey::removeBindings(Function &F, const FlowGraph &Graph,
                               function_ref<bool(VarId)> ShouldGo) {
  unsigned Removed = 0;
  for (BlockId B : Graph.order()) {
    auto &Params = F.Blocks[B].Params;
    if (!isLabel(F, Graph, B) || none_of(Params, ShouldGo))
      continue;
    for (BlockId From : Graph.predecessors(B)) {
      auto &Args = F.Blocks[From].End.Test.Args;
      unsigned Kept = 0;
      for (auto [Param, Value] : zip(Params, Args))
        if (!ShouldGo(Param))
          Args[Kept++] = Value;
      Args.truncate(Kept);
    }
    Removed += count_if(Params, ShouldGo);
    erase_if(Params, ShouldGo);
  }
  return Removed;
}

bool floey::addPreheaders(Function &F, const FlowGraph &Graph) {
  bool Added = false;
  for (BlockId Header : Graph.loops()) {
    SmallVector<BlockId, 2> Outside(Graph.predecessors(Header));
    erase_if(Outside, [&](BlockId B) { return Graph.isBackEdge(B, Header); });
    if (Outside.size() == 1)
      continue;
    BlockId Preheader = addForwarder(F, Header);
    for (BlockId From : Outside)
      F.Blocks[From].End.Target = Preheader;
    Added = true;
  }
  return Added;
}

BlockId floey::preheaderOf(const FlowGraph &Graph, BlockId Header) {
  return Graph.dominator(Header);
}

void floey::compact(Function &F) {
  FlowGraph Graph(F);
  // The module's arrays name parameters and prologue results by id.
  uint32_t Fixed = 0;
  for (VarId Param : F.params())
    Fixed = std::max(Fixed, Param + 1);
  for (const Decision &D : F.Prologue)
    Fixed = std::max(Fixed, D.Result + 1);

  IdTable<Variable> Variables(F.Variables.begin(), F.Variables.begin() + Fixed);
  std::vector<VarId> NewIds(F.Variables.size());
  auto Bind = [&](VarId &Var) {
    NewIds[Var] = Var < Fixed ? Var : Variables.nextId();
    if (Var >= Fixed)
      Variables.push_back(F.Variables[Var]);
    Var = NewIds[Var];
  };

  IdTable<Block> Blocks;
  Blocks.reserve(Graph.order().size());
  for (BlockId Id : Graph.order()) {
    Block &B = Blocks.emplace_back(std::move(F.Blocks[Id]));
    for_each(B.Params, Bind);
    forEachNode(B, [&](Decision &D) {
      for (Atom &Operand : D.Args)
        if (Operand.isVariable())
          Operand = Atom::ofVariable(NewIds[Operand.variable()]);
      if (D.Result != NoId)
        Bind(D.Result);
    });
    forEachTarget(B.End,
                  [&](BlockId &To) { To = BlockId(Graph.position(To)); });
  }
  F.Blocks = std::move(Blocks);
  F.Variables = std::move(Variables);
}
