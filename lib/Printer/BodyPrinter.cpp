#include "BodyPrinter.h"

#include "LoweredText.h"
#include "Placement.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace floey::printer {

raw_ostream &newLine(raw_ostream &Out, unsigned Depth) {
  // Without a limit, the text would grow with the square of the nesting.
  constexpr unsigned DeepestIndent = 24;
  return (Out << '\n').indent(2 * std::min(Depth, DeepestIndent));
}

namespace {

class BodyPrinter {
public:
  BodyPrinter(FunctionText &Text, raw_ostream &Out)
      : Text(Text), F(Text.code()), Graph(Text.graph()), Out(Out),
        Places(placeEntries(Text.collected(), Graph)),
        IsInChain(F.Blocks.size()) {
    findChains();
  }

  void printBody(BlockId B, ArrayRef<BlockId> Entries, unsigned Depth);
  void printFunctionBody(unsigned Depth) {
    printBody(StartBlock, Places[StartBlock].OfBody, Depth);
  }

private:
  void printControl(BlockId B, unsigned Depth);
  void printEnd(BlockId B, unsigned Depth);
  void printBranch(BlockId B, unsigned Depth);
  void printExit(BlockId From);
  void printLoop(BlockId Header, ArrayRef<Atom> Initial, unsigned Depth);
  void printEntries(ArrayRef<BlockId> Entries, unsigned Depth);
  bool entersLoopInPlace(BlockId B) const;
  /// The last decision of \p B, if it can be written as `return fail("…")`.
  const Decision *returnedStop(const Block &B) const;
  bool fitsOneLine(BlockId B) const;
  const Arm &chainArm(const BlockEnd &End) const;
  void findChains();

  FunctionText &Text;
  const Function &F;
  const FlowGraph &Graph;
  raw_ostream &Out;
  const std::vector<BlockPlacement> Places;
  /// Whether a block's test is one of a long chain, but not the last.
  std::vector<bool> IsInChain;
};

bool BodyPrinter::entersLoopInPlace(BlockId B) const {
  const BlockEnd &End = F.Blocks[B].End;
  return End.isExit() && Graph.dominator(End.Target) == B &&
         isLoopInPlace(Graph, End.Target);
}

const Decision *BodyPrinter::returnedStop(const Block &B) const {
  return !F.IsControl && !B.Run.empty() && B.Run.back().Op.endsProgram()
             ? &B.Run.back()
             : nullptr;
}

bool BodyPrinter::fitsOneLine(BlockId Id) const {
  const Block &B = F.Blocks[Id];
  return !B.End.isBranch() && !entersLoopInPlace(Id) &&
         Places[Id].OfScope.empty() && all_of(B.Run, [&](const Decision &D) {
           return !Text.collected().isStatement(D) || &D == returnedStop(B);
         });
}

/// The arm that may lead to the next test of a chain: the last, or either of
/// two whose order does not matter.
const Arm &BodyPrinter::chainArm(const BlockEnd &End) const {
  const Arm &Last = End.Arms.back();
  return End.Arms.size() == 2 && !Last.IsDefault &&
                 !F.Blocks[Last.Target].End.isBranch()
             ? End.Arms.front()
             : Last;
}

/// A long chain of tests is written as `else if` is: the arm that goes on comes
/// last, and is not indented.
void BodyPrinter::findChains() {
  constexpr unsigned LongChain = 8;
  std::vector<unsigned> Length(F.Blocks.size());
  for (BlockId B : reverse(Graph.order()))
    if (F.Blocks[B].End.isBranch())
      Length[B] = 1 + Length[chainArm(F.Blocks[B].End).Target];
  for (BlockId B : Graph.order())
    if (IsInChain[B] || Length[B] >= LongChain) {
      const BlockId Next = chainArm(F.Blocks[B].End).Target;
      IsInChain[B] = true;
      IsInChain[Next] = Length[Next] > 1;
    }
}

void BodyPrinter::printBody(BlockId B, ArrayRef<BlockId> Entries,
                            unsigned Depth) {
  newLine(Out, Depth);
  printControl(B, Depth);
  printEntries(Entries, Depth);
}

void BodyPrinter::printControl(BlockId Id, unsigned Depth) {
  const Block &B = F.Blocks[Id];
  for (const Decision &D : B.Run) {
    if (!Text.collected().isStatement(D) || &D == returnedStop(B))
      continue;
    Text.writeStatement(D);
    newLine(Out << '.', Depth);
  }
  if (Places[Id].OfScope.empty())
    return printEnd(Id, Depth);
  newLine(Out << "loop " << ScopeLabel << " {", Depth + 1);
  printEnd(Id, Depth + 1);
  printEntries(Places[Id].OfScope, Depth + 1);
  newLine(Out, Depth) << '}';
}

void BodyPrinter::printEnd(BlockId Id, unsigned Depth) {
  const Block &B = F.Blocks[Id];
  if (B.End.isBranch()) {
    printBranch(Id, Depth);
  } else if (B.End.isLeave()) {
    Text.writeLeave(B.End);
  } else if (entersLoopInPlace(Id)) {
    printLoop(B.End.Target, B.End.Test.Args, Depth);
  } else if (B.End.isExit()) {
    printExit(Id);
  } else if (const Decision *Stop = returnedStop(B)) {
    Out << "return ";
    Text.writeOperation(*Stop);
  } else {
    Out << "loop unreached { exit unreached }";
  }
}

void BodyPrinter::printBranch(BlockId B, unsigned Depth) {
  const BlockEnd &End = F.Blocks[B].End;
  SmallVector<Arm, 2> Arms = End.Arms;
  if (IsInChain[B] && &chainArm(End) != &End.Arms.back())
    std::swap(Arms.front(), Arms.back());
  Text.writeTest(End.Test);
  Out << " of";
  for (auto [I, A] : enumerate(Arms)) {
    const unsigned Inner =
        IsInChain[B] && I + 1 == Arms.size() ? Depth : Depth + 1;
    newLine(Out, Depth) << (I == 0 ? "[ " : "| ");
    Text.writePattern(End.Test, A);
    if (fitsOneLine(A.Target))
      Out << ". ";
    else
      newLine(Out << '.', Inner);
    printControl(A.Target, Inner);
  }
  Out << " ]";
}

void BodyPrinter::printExit(BlockId From) {
  const BlockEnd &End = F.Blocks[From].End;
  SmallVector<Atom, 2> Values = End.Test.Args;
  if (!Graph.isBackEdge(From, End.Target))
    append_range(Values,
                 map_range(Places[End.Target].Extras, Atom::ofVariable));
  Out << "exit " << Text.label(End.Target);
  Text.writeValues(Values);
}

void BodyPrinter::printLoop(BlockId Header, ArrayRef<Atom> Initial,
                            unsigned Depth) {
  Text.markLine(F.Blocks[Header].Loc);
  Out << "loop " << Text.label(Header) << effortText(F.Blocks[Header].Effort)
      << (F.Blocks[Header].HasIndependentTrips ? "@independent" : "");
  for (auto [I, V] : enumerate(F.Blocks[Header].Params)) {
    Out << (I == 0 ? "(" : ", ") << Text.binder(V)
        << storageText(F.Variables[V].Stored) << " <- ";
    Text.writeValue(Initial[I]);
  }
  Out << (Initial.empty() ? " {" : ") {");
  printBody(Header, Places[Header].OfLoop, Depth + 1);
  newLine(Out, Depth) << '}';
}

void BodyPrinter::printEntries(ArrayRef<BlockId> Entries, unsigned Depth) {
  for (BlockId Entry : Entries) {
    const ArrayRef<VarId> Own = F.Blocks[Entry].Params;
    const bool IsLoop = Graph.isLoopHeader(Entry);
    newLine(Out, Depth) << "entry " << Text.label(Entry);
    SmallVector<VarId, 8> Params(Own);
    append_range(Params, Places[Entry].Extras);
    Text.writeParameters(Params, /*HideUnused=*/!IsLoop);
    newLine(Out << " {", Depth + 1);
    // Inside the entry, the loop takes over its name and its parameters.
    if (IsLoop)
      printLoop(Entry, to_vector(map_range(Own, Atom::ofVariable)), Depth + 1);
    else
      printControl(Entry, Depth + 1);
    printEntries(Places[Entry].OfBody, Depth + 1);
    newLine(Out, Depth) << '}';
  }
}

} // namespace

void printBody(FunctionText &Text, raw_ostream &Out, unsigned Depth) {
  BodyPrinter(Text, Out).printFunctionBody(Depth);
}

} // namespace floey::printer
