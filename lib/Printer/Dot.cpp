// Draws functions for Graphviz: a box for each run with its test or exit, solid
// edges for arms, dashed ones for exits, and a frame around each loop.

#include "floey/Printer/Printer.h"

#include "FunctionText.h"
#include "floey/Basic/MarkupText.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey {
namespace {

using namespace printer;

class FunctionDrawer {
public:
  FunctionDrawer(Symbols &Names, FunctionId Id, raw_ostream &Out)
      : Names(Names), Id(Id), Out(Out), Words(Pending), Lines(Names.module()),
        Text(Names, Lines, Names.module().Functions[Id], Words), F(Text.code()),
        Graph(Text.graph()) {}

  void draw();

private:
  void drawBlock(BlockId B);
  void drawEdges(BlockId B);
  void describeBlock(BlockId Id);
  raw_ostream &writeNode(BlockId B) { return Out << 'f' << Id << 'b' << B; }
  /// Writes what has gathered in Words as a label, and forgets it.
  void writeLabel();

  Symbols &Names;
  const FunctionId Id;
  raw_ostream &Out;
  std::string Pending;
  raw_string_ostream Words;
  SourceLines Lines;
  FunctionText Text;
  const Function &F;
  const FlowGraph &Graph;
};

void FunctionDrawer::writeLabel() {
  Out << "label=\"";
  for (char C : escapeForbiddenCharacters(Pending)) {
    if (C == '\n')
      Out << "\\l";
    else if (C == '&')
      Out << "&amp;";
    else if (C == '"' || C == '\\')
      Out << '\\' << C;
    else
      Out << C;
  }
  Out << '"';
  Pending.clear();
}

void FunctionDrawer::draw() {
  Out << "  subgraph cluster_f" << Id << " {\n    ";
  Words << (F.IsControl ? "def " : "fun ") << Names.function(Id);
  Text.writeParameters(F.params(), /*HideUnused=*/false);
  writeLabel();
  Out << "; color=\"#b0b0b0\"\n";
  SmallVector<BlockId> OpenLoops;
  auto CloseLoopsWithout = [&](BlockId B) {
    for (; !OpenLoops.empty() && !Graph.loopContains(OpenLoops.back(), B);
         OpenLoops.pop_back())
      Out << "    }\n";
  };
  for (BlockId B : Graph.order()) {
    CloseLoopsWithout(B);
    if (Graph.isLoopHeader(B)) {
      Out << "    subgraph cluster_";
      writeNode(B) << " { label=\"\"; style=rounded; color=\"#3b6fb6\"\n";
      OpenLoops.push_back(B);
    }
    drawBlock(B);
  }
  CloseLoopsWithout(StartBlock);
  for (BlockId B : Graph.order())
    drawEdges(B);
  Out << "  }\n";
}

void FunctionDrawer::describeBlock(BlockId BlockIndex) {
  const Block &B = F.Blocks[BlockIndex];
  if (isLabel(F, Graph, BlockIndex)) {
    Words << (Graph.isLoopHeader(BlockIndex) ? "loop " : "entry ")
          << Text.label(BlockIndex);
    Text.writeParameters(B.Params, /*HideUnused=*/true);
    Words << '\n';
  }
  for (const Decision &D : B.Run)
    if (Text.collected().isStatement(D)) {
      Text.writeStatement(D);
      Words << ".\n";
    }
  if (B.End.isBranch()) {
    Text.writeTest(B.End.Test);
  } else if (B.End.isLeave()) {
    Text.writeLeave(B.End);
  } else if (B.End.isExit()) {
    Words << "exit " << Text.label(B.End.Target);
    Text.writeValues(B.End.Test.Args);
  } else {
    return;
  }
  Words << '\n';
}

void FunctionDrawer::drawBlock(BlockId B) {
  const BlockEnd &End = F.Blocks[B].End;
  StringRef Colour = End.isBranch() ? "#fff4d6" : "#ffffff";
  if (Graph.isLoopHeader(B))
    Colour = "#dce9fb";
  else if (End.numSuccessors() == 0)
    Colour = "#e3f3e0";
  describeBlock(B);
  Out << "    ";
  writeNode(B) << " [";
  writeLabel();
  Out << ", fillcolor=\"" << Colour << "\"]\n";
}

void FunctionDrawer::drawEdges(BlockId B) {
  const BlockEnd &End = F.Blocks[B].End;
  for (unsigned I = 0; I < End.numSuccessors(); ++I) {
    Out << "    ";
    writeNode(B) << " -> ";
    writeNode(End.successor(I)) << " [";
    if (End.isBranch()) {
      Text.writePattern(End.Test, End.Arms[I]);
      writeLabel();
    } else {
      Out << "style=dashed";
      if (Graph.isBackEdge(B, End.Target))
        Out << ", color=\"#3b6fb6\", constraint=false";
    }
    Out << "]\n";
  }
}

} // namespace

Error writeDot(const Module &M, StringRef Name, raw_ostream &Out) {
  Symbols Names(M);
  SmallVector<FunctionId> Chosen;
  for (auto [Id, F] : M.Functions.entries())
    if (!F.isExtern() &&
        (Name.empty() || Name == F.Name || Name == Names.function(Id)))
      Chosen.push_back(Id);
  if (Chosen.empty() && !Name.empty())
    return createStringError("no function is called '" + Name +
                             "'; if it was inlined, try -O0 or -fno-inline");

  // A function is drawn apart from the one whose arrays it uses.
  for (const Function &F : M.Functions)
    Names.enterFunction(F);
  Out << "digraph floey {\n"
         "  graph [fontname=\"Helvetica\", fontsize=12, labeljust=l]\n"
         "  node [shape=box, style=\"filled,rounded\", fontname=\"Courier\", "
         "fontsize=11]\n"
         "  edge [fontname=\"Helvetica\", fontsize=10]\n";
  for (FunctionId Id : Chosen)
    FunctionDrawer(Names, Id, Out).draw();
  Out << "}\n";
  return Error::success();
}

} // namespace floey
