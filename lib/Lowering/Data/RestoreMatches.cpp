// Where the optimizer has threaded a `case` past a label, the exits pass both a
// value and its fields. Each would hold a reference, so the fields would seem
// shared, and the label would not know that it has a cell to reuse. This pass
// has the label take the fields from the value again:
//
//   case l of [Cons(h, t).            case l of [Cons(_, _).
//     exit go(l, h, t) ]        =>      exit go(l) ]
//   loop go(l, h, t) {                loop go(l) {
//     ... }                             case l of [Cons(h, t). ... ] }
//
// The new `case` has just the one arm, so it tests nothing: it is a claim.

#include "Passes.h"

#include "floey/IR/Edit.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/DenseSet.h"

using namespace llvm;

namespace floey::data {
namespace {

/// What a value is known to be, wherever Scope dominates.
struct Shape {
  BlockId Scope;
  uint32_t Tag;
  SmallVector<Atom, 2> Fields;
};

struct Restored {
  VarId Whole;
  Shape Parts;
};

class Restorer {
public:
  Restorer(Context &C, Function &F) : C(C), F(F), Flow(F) {}
  void run();

private:
  void recordShapes(BlockId B);
  std::optional<Shape> shapeOf(Atom A, BlockId B) const;
  std::optional<Shape> findFields(BlockId Label, unsigned Whole,
                                  BitVector &Available);
  void visitLabel(BlockId Label);
  void insertCase(BlockId Label, const Restored &Match);

  Context &C;
  Function &F;
  const FlowGraph Flow;
  DenseMap<VarId, SmallVector<Shape, 1>> Shapes;
  std::vector<Restored> Matches;
  /// What the new arms bind, and so no label may.
  DenseSet<VarId> FieldVariables;
};

void Restorer::recordShapes(BlockId B) {
  for (const Decision &D : F.Blocks[B].Run)
    if (D.Op.Code == Opcode::Construct && C.layoutOf(F, D.Result).IsCounted)
      Shapes[D.Result].push_back({B, D.Op.Id, D.Args});
  const BlockEnd &End = F.Blocks[B].End;
  if (!End.isCase() || !C.isCounted(F, End.Test.Args[0]))
    return;
  for (const Arm &A : End.Arms)
    if (ArrayRef<VarId> Fields = F.Blocks[A.Target].Params; !Fields.empty())
      Shapes[End.Test.Args[0].variable()].push_back(
          {A.Target, static_cast<uint32_t>(A.Value),
           to_vector<2>(map_range(Fields, Atom::ofVariable))});
}

std::optional<Shape> Restorer::shapeOf(Atom A, BlockId B) const {
  if (A.isConstant())
    return Shape{B, static_cast<uint32_t>(C.M.constant(A).Bits),
                 C.M.constant(A).Fields};
  if (auto Found = Shapes.find(A.variable()); Found != Shapes.end())
    for (const Shape &Known : Found->second)
      if (Flow.dominates(Known.Scope, B))
        return Known;
  return std::nullopt;
}

/// Finds the parameters that every exit fills with a field of parameter
/// \p Whole, and takes them out of \p Available.
std::optional<Shape> Restorer::findFields(BlockId Label, unsigned Whole,
                                          BitVector &Available) {
  SmallVector<std::pair<ArrayRef<Atom>, Shape>> Exits;
  for (BlockId B : Flow.predecessors(Label)) {
    ArrayRef<Atom> Args = F.Blocks[B].End.Test.Args;
    std::optional<Shape> Passed = shapeOf(Args[Whole], B);
    if (!Passed || (!Exits.empty() && Passed->Tag != Exits.front().second.Tag))
      return std::nullopt;
    Exits.push_back({Args, *Passed});
  }

  ArrayRef<VarId> Params = F.Blocks[Label].Params;
  Shape Parts{Label, Exits.front().second.Tag};
  size_t NumAvailable = Available.count();
  const TypeInfo &Type = C.M.Types[F.Variables[Params[Whole]].Type];
  for (auto [Field, FieldType] :
       enumerate(Type.Constructors[Parts.Tag].Fields)) {
    size_t Number = Field;
    auto Found = find_if(Available.set_bits(), [&](unsigned Param) {
      return Param != Whole && all_of(Exits, [&](const auto &Exit) {
               return Exit.first[Param] == Exit.second.Fields[Number];
             });
    });
    bool IsPassed = Found != Available.set_bits_end();
    Parts.Fields.push_back(Atom::ofVariable(
        IsPassed ? Params[*Found] : F.addVariable({.Type = FieldType})));
    if (IsPassed)
      Available.reset(*Found);
  }
  return Available.count() < NumAvailable ? std::optional(Parts) : std::nullopt;
}

void Restorer::visitLabel(BlockId Label) {
  ArrayRef<VarId> Params = F.Blocks[Label].Params;
  // A parameter that has been matched cannot become a field further down.
  BitVector Available(Params.size(), true);
  for (auto [Index, Param] : enumerate(Params)) {
    if (!C.layoutOf(F, Param).IsCounted || !C.M.isData(F.Variables[Param].Type))
      continue;
    std::optional<Shape> Parts = findFields(Label, Index, Available);
    if (!Parts)
      continue;
    for (Atom Field : Parts->Fields)
      FieldVariables.insert(Field.variable());
    Available.reset(Index);
    Shapes[Param].push_back(*Parts);
    Matches.push_back({Param, *Parts});
  }
}

void Restorer::insertCase(BlockId Label, const Restored &Match) {
  BlockId Rest = F.addBlock();
  Block &Head = F.Blocks[Label];
  Block &Body = F.Blocks[Rest];
  Body.Loc = Head.Loc;
  Body.Run = std::exchange(Head.Run, {});
  Body.End = Head.End;
  for (Atom Field : Match.Parts.Fields)
    Body.Params.push_back(Field.variable());
  Head.End = BlockEnd::branch(
      {{Opcode::Case}, {Atom::ofVariable(Match.Whole)}, NoId, Head.Loc},
      Arm{Match.Parts.Tag, Rest});
}

void Restorer::run() {
  for (BlockId B : Flow.order())
    recordShapes(B);
  for (BlockId B : Flow.order())
    if (Flow.predecessors(B).size() > 1)
      visitLabel(B);
  removeBindings(F, Flow,
                 [&](VarId Var) { return FieldVariables.contains(Var); });
  // Each goes in above the last, and may bind the value of the last.
  for (const Restored &Match : reverse(Matches))
    insertCase(Match.Parts.Scope, Match);
}

} // namespace

void restoreMatches(Context &C, FunctionId Id) {
  Restorer(C, C.M.Functions[Id]).run();
}

} // namespace floey::data
