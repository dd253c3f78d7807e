// Loads before a loop the rows of an array of arrays that are the same on every
// trip, so that a guard can speak of their lengths:
//
//   loop l(j <- 0) {            case ult(i, len(a)) of
//     ...                       [ True. exit ready(a[i])
//     row <- a[i].        =>    | False. exit ready([]) ]
//     row[j] ... }              entry ready(row) {
//                                 loop l(j <- 0) { ... _ <- a[i]. row[j] ... }}
//
// The optimizer may not, as the load can fail and the loop may never reach it.
// Here the early load cannot fail, and the old one stays for its check alone.
// The same goes for a number in an array value, which LLVM would not move above
// a check, for a record on the way to a row, and for a slice.

#include "floey/IR/Builder.h"
#include "floey/IR/Edit.h"
#include "floey/Transforms/Passes.h"

#include <map>

using namespace floey;

/// Each load takes registers, and each step to its index a level of recursion.
static constexpr unsigned MostLoads = 16, MostSteps = 8;

/// Some constant of \p Type. Invalid if none is at hand.
static Atom standInFor(Module &M, TypeId Type, unsigned Depth = 0) {
  constexpr unsigned MostDepth = 3;
  if (M.isSequence(Type))
    return M.getEmpty(Type);
  if (!M.isData(Type))
    return M.getScalar(Type, 0);
  llvm::ArrayRef<Constructor> Constructors = M.Types[Type].Constructors;
  for (auto [Tag, C] : llvm::enumerate(Constructors))
    if (C.Fields.empty())
      return M.getScalar(Type, static_cast<int64_t>(Tag));
  if (Constructors.size() != 1 || Depth == MostDepth)
    return {};
  AtomList Fields;
  for (TypeId Field : Constructors[0].Fields)
    if (!Fields.emplace_back(standInFor(M, Field, Depth + 1)).isValid())
      return {};
  return M.getData(Type, 0, Fields);
}

namespace {

class RowHoister {
public:
  RowHoister(PassContext &Context, Function &F, const FlowGraph &Flow,
             BlockId Header, llvm::DenseSet<VarId> &Checks)
      : Context(Context), M(Context.M), F(F), Flow(Flow), Header(Header),
        Checks(Checks) {}
  bool run();

private:
  struct Invariant {
    Decision Made;
    unsigned Steps;
    /// Of a field, which a `case` makes: the arm that binds it, and its place.
    BlockId Arm = NoId;
    unsigned Field = 0;
  };

  bool isRecordOfArrays(TypeId Type) const {
    return M.isData(Type) && M.Types[Type].Constructors.size() == 1 &&
           Context.Types.holdsArray(Type);
  }
  bool opensRecord(const BlockEnd &End) const {
    return End.isCase() && End.Arms.size() == 1 &&
           isRecordOfArrays(M.typeOf(F, End.Test.Args[0]));
  }
  bool isMovableLoad(const Decision &D) const {
    if (D.Op.is(Primitive::Slice))
      return M.isArray(F.Variables[D.Result].Type);
    if (!D.isLoad() || D.indices().size() != 1)
      return false;
    const TypeId Type = F.Variables[D.Result].Type;
    return M.isSequence(Type) ||
           (isRecordOfArrays(Type) && standInFor(M, Type).isValid()) ||
           ((Type == IntType || Type == RealType) && D.array().isVariable());
  }
  /// What is computed early would only be saved and restored around the call.
  bool recurses(const Block &B) const {
    bool Found = false;
    forEachNode(B, [&](const Decision &D) {
      Found |= D.isCall() && Context.calls().isRecursive(D.callee());
    });
    return Found;
  }
  bool isRepeatable(const Decision &D) const;
  unsigned stepsTo(const Decision &D) const;
  bool goesDownColumn(BlockId Inner) const;
  void findInvariants();
  void choosePreheader();
  Atom computeEarly(Atom A);
  Atom testEarly(const Decision &Load);
  Atom loadEarly(const Decision &Load);
  Atom fieldEarly(const Decision &Case, const Invariant &Wanted);
  void replaceLoads(BlockId Id);
  void replaceFields(BlockId Arm);

  PassContext &Context;
  Module &M;
  Function &F;
  const FlowGraph &Flow;
  const BlockId Header;
  /// The results of the loads that stay for their checks alone.
  llvm::DenseSet<VarId> &Checks;
  ArraySet Written;
  llvm::DenseSet<VarId> BoundInside;
  llvm::DenseMap<VarId, Invariant> Invariants;
  /// What has been computed before the loop, by operation and operands.
  std::map<llvm::SmallVector<uint32_t, 4>, Atom> Early;
  /// For each record that is opened before the loop, the arm with its fields.
  llvm::DenseMap<uint32_t, BlockId> Opened;
  BlockId Preheader = NoId;
  unsigned NumLoads = 0;
};

} // namespace

/// Whether \p D gives the same for the same operands, anywhere in the loop.
bool RowHoister::isRepeatable(const Decision &D) const {
  if (isMovableLoad(D))
    return !Context.effects(F, D).Reads.intersects(Written);
  return D.Op.Code == Opcode::Dimension || D.Op.Code == Opcode::Reference ||
         ((D.Op.is(Primitive::Add) || D.Op.is(Primitive::Subtract) ||
           D.Op.is(Primitive::Multiply)) &&
          F.Variables[D.Result].Type == IntType);
}

/// More than MostSteps if an operand varies.
unsigned RowHoister::stepsTo(const Decision &D) const {
  unsigned Steps = 0;
  for (Atom Arg : D.Args)
    if (Arg.isVariable() && BoundInside.contains(Arg.variable())) {
      auto Known = Invariants.find(Arg.variable());
      Steps = std::max(Steps, Known == Invariants.end() ? MostSteps
                                                        : Known->second.Steps);
    }
  return Steps + 1;
}

void RowHoister::findInvariants() {
  for (BlockId Id : Flow.loopBlocks(Header))
    Written.merge(Context.effects(F, F.Blocks[Id]).Writes);
  for (BlockId Id : Flow.loopBlocks(Header)) {
    BoundInside.insert(F.Blocks[Id].Params.begin(), F.Blocks[Id].Params.end());
    for (const Decision &D : F.Blocks[Id].Run) {
      if (D.Result == NoId)
        continue;
      BoundInside.insert(D.Result);
      if (const unsigned Steps = stepsTo(D);
          Steps <= MostSteps && isRepeatable(D))
        Invariants.insert({D.Result, {D, Steps}});
    }
    const BlockEnd &End = F.Blocks[Id].End;
    if (!opensRecord(End) || stepsTo(End.Test) > MostSteps)
      continue;
    const BlockId Arm = End.Arms[0].Target;
    for (auto [I, Field] : llvm::enumerate(F.Blocks[Arm].Params))
      Invariants.insert(
          {Field,
           {End.Test, stepsTo(End.Test), Arm, static_cast<unsigned>(I)}});
  }
}

void RowHoister::choosePreheader() {
  const auto Entries = llvm::to_vector(
      llvm::make_filter_range(Flow.predecessors(Header), [&](BlockId From) {
        return !Flow.isBackEdge(From, Header);
      }));
  Preheader = Entries.size() == 1 ? Entries[0] : addForwarder(F, Header);
  if (Entries.size() > 1)
    for (BlockId From : Entries)
      F.Blocks[From].End.Target = Preheader;
}

/// Whether \p Load would pass its check.
Atom RowHoister::testEarly(const Decision &Load) {
  RunBuilder B(M, F, F.Blocks[Preheader].Run, Load.Loc);
  const Atom Length = B.emit({Opcode::Dimension}, Load.Args[0], IntType);
  if (Load.isLoad())
    return B.apply(Primitive::UnsignedLess, {Load.indices()[0], Length});
  const Atom Bounds[] = {M.getInt(0), Load.Args[1], Load.Args[2], Length};
  Atom Fits = B.apply(Primitive::LessEqual, {Bounds[0], Bounds[1]});
  for (unsigned I : {1, 2})
    Fits = B.emit(
        {Opcode::And},
        {Fits, B.apply(Primitive::LessEqual, {Bounds[I], Bounds[I + 1]})},
        BoolType);
  return Fits;
}

Atom RowHoister::loadEarly(const Decision &Load) {
  const VarId Loaded = cloneVariable(F, Load.Result),
              Row = cloneVariable(F, Load.Result);
  F.Variables[Loaded].Name = {};
  const Atom StandIn = standInFor(M, F.Variables[Row].Type);
  const BlockEnd Enter = F.Blocks[Preheader].End;
  const BlockId Ready =
      F.addBlock({.Params = {Row}, .End = Enter, .Loc = Load.Loc});
  auto AddArm = [&](Atom Passed) {
    return F.addBlock(
        {.End = BlockEnd::exit(Ready, Passed, Load.Loc), .Loc = Load.Loc});
  };
  const Arm Inside = {.Value = 1,
                      .Target = AddArm(Atom::ofVariable(Loaded)),
                      .IsLikely = true},
            Outside = {.Value = 0, .Target = AddArm(StandIn)};
  F.Blocks[Inside.Target].Run.push_back({Load.Op, Load.Args, Loaded, Load.Loc});

  const Atom Fits = testEarly(Load);
  F.Blocks[Preheader].End = BlockEnd::branch(
      {{Opcode::Case}, {Fits}, NoId, Load.Loc}, {Inside, Outside});
  Preheader = Ready;
  ++NumLoads;
  return Atom::ofVariable(Row);
}

Atom RowHoister::fieldEarly(const Decision &Case, const Invariant &Wanted) {
  auto [Entry, IsNew] = Opened.try_emplace(Case.Args[0].key());
  if (IsNew) {
    Block Inside = {.End = F.Blocks[Preheader].End, .Loc = Case.Loc};
    for (VarId Field : F.Blocks[Wanted.Arm].Params)
      Inside.Params.push_back(cloneVariable(F, Field));
    Entry->second = F.addBlock(std::move(Inside));
    F.Blocks[Preheader].End =
        BlockEnd::branch(Case, Arm{.Target = Entry->second});
    Preheader = Entry->second;
  }
  return Atom::ofVariable(F.Blocks[Entry->second].Params[Wanted.Field]);
}

Atom RowHoister::computeEarly(Atom A) {
  if (!A.isVariable() || !BoundInside.contains(A.variable()))
    return A;
  if (Preheader == NoId)
    choosePreheader();
  const Invariant &Wanted = Invariants.at(A.variable());
  Decision D = Wanted.Made;
  llvm::SmallVector<uint32_t, 4> Key = {static_cast<uint32_t>(D.Op.Code),
                                        D.Op.Id};
  for (Atom &Arg : D.Args) {
    Arg = computeEarly(Arg);
    Key.push_back(Arg.key());
  }
  if (Wanted.Arm != NoId)
    return fieldEarly(D, Wanted);
  Atom &Known = Early[Key];
  if (Known.isValid())
    return Known;
  if (isMovableLoad(D))
    return Known = loadEarly(D);
  D.Result = cloneVariable(F, D.Result);
  F.Variables[D.Result].Name = {};
  F.Blocks[Preheader].Run.push_back(D);
  return Known = Atom::ofVariable(D.Result);
}

void RowHoister::replaceLoads(BlockId Id) {
  const std::vector<Decision> Old = std::move(F.Blocks[Id].Run);
  std::vector<Decision> Run;
  for (const Decision &D : Old) {
    Run.push_back(D);
    if (!isMovableLoad(D) || !Invariants.contains(D.Result) ||
        Checks.contains(D.Result) || NumLoads >= MostLoads)
      continue;
    const Atom Row = computeEarly(Atom::ofVariable(D.Result));
    Run.back().Result = cloneVariable(F, D.Result);
    F.Variables[Run.back().Result].Name = {};
    Checks.insert(Run.back().Result);
    Run.push_back(makeCopy(D.Result, Row, D.Loc));
  }
  F.Blocks[Id].Run = std::move(Run);
}

void RowHoister::replaceFields(BlockId Arm) {
  std::vector<Decision> Copies;
  for (auto [I, Field] :
       llvm::enumerate(llvm::to_vector(F.Blocks[Arm].Params))) {
    if (!Invariants.contains(Field) || NumLoads >= MostLoads)
      continue;
    // The optimizer has opened any other record where that pays.
    const Atom Record = Invariants.at(Field).Made.Args[0];
    if (!Record.isVariable() || !BoundInside.contains(Record.variable()))
      continue;
    Copies.push_back(makeCopy(Field, computeEarly(Atom::ofVariable(Field)),
                              F.Blocks[Arm].Loc));
    const VarId Unused = cloneVariable(F, Field);
    F.Variables[Unused].Name = {};
    F.Blocks[Arm].Params[I] = Unused;
  }
  std::vector<Decision> &Run = F.Blocks[Arm].Run;
  Run.insert(Run.begin(), Copies.begin(), Copies.end());
}

/// Whether \p Inner, an innermost loop right inside this one, loads a row by a
/// parameter of its own. `nests` may exchange the two, if no guard lies
/// between.
bool RowHoister::goesDownColumn(BlockId Inner) const {
  if (Flow.parentLoop(Inner) != Header || Flow.loopBlocks(Inner).size() != 2)
    return false;
  const Block &Body = F.Blocks[Flow.loopBlocks(Inner).back()];
  return !recurses(Body) && llvm::any_of(Body.Run, [&](const Decision &D) {
    return D.isLoad() && M.isArray(F.Variables[D.Result].Type) &&
           llvm::is_contained(atomsOf(F.Blocks[Inner].Params), D.indices()[0]);
  });
}

bool RowHoister::run() {
  llvm::SmallVector<BlockId> Own;
  bool IsWorthLooking = false;
  for (BlockId Id : Flow.loopBlocks(Header))
    if (Flow.loopOf(Id) == Header || goesDownColumn(Flow.loopOf(Id))) {
      Own.push_back(Id);
      IsWorthLooking |= opensRecord(F.Blocks[Id].End) ||
                        llvm::any_of(F.Blocks[Id].Run, [&](const Decision &D) {
                          return isMovableLoad(D);
                        });
    }
  if (!IsWorthLooking ||
      llvm::any_of(Own, [&](BlockId Id) { return recurses(F.Blocks[Id]); }))
    return false;
  findInvariants();
  for (BlockId Id : Own) {
    replaceFields(Id);
    replaceLoads(Id);
  }
  return Preheader != NoId;
}

bool floey::hoistRows(PassContext &Context) {
  Module &M = Context.M;
  if (llvm::none_of(M.Types.ids(),
                    [&](TypeId Type) { return M.isSequence(Type); }))
    return false;
  Context.effectAnalysis();
  bool Changed = false;
  for (Function &F : M.Functions) {
    const FlowGraph Flow(F);
    llvm::DenseSet<VarId> Checks;
    // Outer loops come first, so each sees only blocks that the graph has.
    for (BlockId Header : Flow.loops())
      Changed |= RowHoister(Context, F, Flow, Header, Checks).run();
  }
  return Changed;
}
