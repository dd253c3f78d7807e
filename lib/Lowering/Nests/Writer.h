// Writes a nest back as blocks, behind its guard.

#ifndef FLOEY_LIB_LOWERING_NESTS_WRITER_H
#define FLOEY_LIB_LOWERING_NESTS_WRITER_H

#include "Nest.h"

#include "floey/IR/Builder.h"

#include <map>

namespace floey::nests {

class Writer {
public:
  Writer(Nest &N, SmallVector<ArrayId> &Scratch)
      : N(N), M(N.M), F(N.F), Scratch(Scratch), Loc(F.Blocks[N.Header].Loc) {}
  void run(BlockId Preheader);

private:
  RunBuilder builder() { return {M, F, F.Blocks[Current].Run, Loc}; }
  void add(Decision D) { F.Blocks[Current].Run.push_back(std::move(D)); }
  BlockId addBlock() { return F.addBlock({.Loc = Loc}); }
  void moveTo(BlockId Id);
  void jump(BlockId To) { F.Blocks[Current].End = BlockEnd::exit(To, {}, Loc); }
  BlockId branch(Atom Holds, bool IsLikely = false);

  Atom valueOf(Symbol S);
  Atom valueOf(const Polynomial &P);
  Atom choose(Primitive Choice, ArrayRef<Polynomial> Bounds);

  // WriteGuard.cpp
  Atom asValue(Atom Array);
  Atom sizeOf(Atom Array);
  Atom testBefore(const View &A, const View &B);
  Atom testApart(const View &A, const View &B);
  Atom testLong();
  Atom loadRow(const View &Of, Atom Index);
  void testRows(unsigned Id, BlockId IfNot);
  SmallVector<Atom> writeTests();

  // Write.cpp
  void placeScratch();
  void writeAccess(const Instruction &I);
  void write(const Statement &Code);
  void write(const NodeList &Nodes);
  void writeLoop(const Node &Loop);

  Nest &N;
  Module &M;
  Function &F;
  SmallVector<ArrayId> &Scratch;
  SourceLoc Loc;
  BlockId Current = NoId;

  llvm::DenseMap<Symbol, VarId> Counters;
  /// Of the current loop, if it needsTwin(): its counter, and one that is 1
  /// ahead.
  Symbol Twinned = 0, Twin = 0;
  /// The sums that the current block has computed.
  std::vector<std::pair<Polynomial, Atom>> Sums;
  /// By view, the scratch arrays; by view and index, the elements of those
  /// that are variables.
  llvm::DenseMap<unsigned, Atom> Arrays;
  std::map<std::pair<unsigned, Wide>, VarId> Elements;
};

} // namespace floey::nests

#endif
