// Which storage each value may refer to, over the whole program: Andersen's
// inclusion-based analysis, blind to the order of statements and to callers.
//
// Storage is named by its *site*: a declared array, a decision that makes an
// array, or a parameter that comes from outside. Data refers to all the arrays
// that it holds, each marked with the field that it sits in, so that two fields
// of one record stay apart.

#ifndef FLOEY_ANALYSIS_POINTSTO_H
#define FLOEY_ANALYSIS_POINTSTO_H

#include "floey/Analysis/ArraySet.h"
#include "floey/IR/Module.h"
#include "floey/IR/TypeFacts.h"

#include "llvm/ADT/DenseSet.h"

#include <map>

namespace floey {

class PointsTo {
public:
  enum class Question : uint8_t {
    /// Follows arrays. All that C lends is one site, as it may overlap, and it
    /// may be anything that was lent to C. A large set becomes "all".
    Overlap,
    /// Follows strings too. Each lent parameter is a site, and sets are exact.
    Loans,
    /// The same, but each call gets its own copy of the callee's variables and
    /// sites, within a budget. It answers only `closure` and `loans`.
    LoansByCall,
  };
  PointsTo(const Module &M, Question Asked);

  /// Sites are numbered on from the declared arrays.
  ArraySet of(FunctionId F, VarId Var) const;
  ArraySet ofResults(FunctionId F) const;
  /// All that C may hold.
  ArraySet ofOutside() const;
  /// \p From and the sites that its elements lead to, at any depth. Nothing if
  /// those may be any, or are more than \p Limit.
  std::optional<llvm::DenseSet<ArrayId>> closure(llvm::ArrayRef<ArrayId> From,
                                                 size_t Limit = SIZE_MAX) const;

  struct Loan {
    FunctionId Export;
    VarId Param;
    ArrayId Site;
  };
  llvm::ArrayRef<Loan> loans() const { return Loans; }

private:
  using NodeId = uint32_t;
  /// The field that an array sits in, or Direct for the array itself.
  using FieldId = uint32_t;
  static constexpr FieldId Direct = 0, Every = NoId;
  using Reference = std::pair<ArrayId, FieldId>;

  /// Takes the references in one field, or all, and puts them in another.
  struct Edge {
    NodeId To;
    FieldId From = Every, Into = Every;
  };
  struct Node {
    llvm::SmallVector<Reference, 1> Set;
    /// How many of Set have been passed on.
    unsigned NumDone = 0;
    bool IsAll = false, IsQueued = false;
    llvm::SmallVector<Edge, 1> Edges;
    /// What is loaded from the arrays of Set, and stored to them.
    llvm::SmallVector<NodeId, 0> Loaded, Stored;
  };

  /// A function as one call sees it. Their ids go on from the functions'.
  struct Copy {
    FunctionId Source, Caller;
  };

  const Copy *asCopy(FunctionId Id) const;
  const Function &codeOf(FunctionId Id) const;
  FunctionId calleeOf(FunctionId Caller, const Decision &Call);
  bool isFollowed(TypeId Type) const;
  NodeId addNode();
  ArrayId addSite();
  NodeId nodeOf(FunctionId F, Atom A);
  NodeId resultOf(FunctionId F, unsigned Branch, unsigned I);
  FieldId fieldOf(TypeId Type, int64_t Tag, unsigned Index);
  ArraySet sitesOf(NodeId N) const;

  void constrain(FunctionId Id);
  void constrainParameters(FunctionId Id);
  void constrainDecision(FunctionId Id, const Decision &D);
  FunctionId constrainCall(FunctionId Id, const Decision &Call);
  void constrainPrimitive(FunctionId Id, const Decision &D);
  void constrainEnd(FunctionId Id, const BlockEnd &End);

  void add(NodeId N, Reference R);
  void addAll(NodeId N);
  void enqueue(NodeId N);
  void addEdge(NodeId From, Edge E);
  void pass(Reference R, Edge E);
  void solve();

  const Module &M;
  const TypeFacts Types;
  const Question Asked;
  std::vector<Node> Nodes;
  std::vector<NodeId> Queue;
  llvm::DenseSet<std::pair<NodeId, Reference>> Members;
  llvm::DenseSet<std::pair<NodeId, NodeId>> PlainEdges;
  llvm::DenseMap<std::pair<FunctionId, VarId>, NodeId> Variables;
  llvm::DenseMap<ArrayId, NodeId> Names;
  /// By function, branch and place.
  std::map<std::tuple<FunctionId, unsigned, unsigned>, NodeId> Results;
  std::vector<NodeId> Elements;
  std::map<std::tuple<TypeId, int64_t, unsigned>, FieldId> Fields;
  /// What is stored to an array that may be any.
  NodeId Anywhere, Outside;
  std::vector<Loan> Loans;
  std::vector<Copy> Copies;
  size_t CopiedSize = 0;
  bool IsLibrary;
};

} // namespace floey

#endif
