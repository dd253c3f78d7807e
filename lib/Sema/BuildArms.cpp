// Turns nested patterns into decisions on one value each, and reads fields.
//
// The result is a decision tree, which tests no value twice (Maranget,
// "Compiling pattern matching to good decision trees"). An arm that several
// leaves take becomes an entry. Where a tree would outgrow its budget, the rows
// are cut into groups that are tried in turn, which needs no copies.

#include "FunctionBuilder.h"

#include "llvm/ADT/STLExtras.h"

#include <set>

using namespace floey;
using namespace floey::sema;
using syntax::Pattern;
using syntax::PatternKind;

/// The patterns that a tree may copy: so many, and so many more for each arm.
constexpr size_t CopiesAtLeast = 2000, CopiesPerArm = 50;

namespace {

struct Part {
  const Pattern *Match;
  Atom Value;
};

/// An arm that may still be taken.
struct Row {
  uint32_t Arm = 0;
  /// The last is next.
  llvm::SmallVector<Part, 2> Tests;
  llvm::SmallVector<Part, 2> Variables;

  void add(const Pattern &Match, Atom Value) {
    if (Match.Kind != PatternKind::Any)
      Tests.push_back({&Match, Value});
    else if (Match.Name.Name != syntax::Wildcard)
      Variables.push_back({&Match, Value});
  }
  /// Null if it takes every \p Value.
  Part *testOf(Atom Value) {
    for (Part &Test : llvm::reverse(Tests))
      if (Test.Value == Value)
        return &Test;
    return nullptr;
  }
};

/// An empty block, from which one of the rows is to be chosen.
struct Task {
  BlockId Block;
  std::vector<Row> Rows;
  /// Where to go if none matches; NoId if one must.
  BlockId Fallback = NoId;
};

struct Leaf {
  BlockId Block;
  llvm::SmallVector<Part, 2> Variables;
};

} // namespace

class FunctionBuilder::Matcher {
public:
  Matcher(FunctionBuilder &B, const syntax::Control &Node)
      : B(B), Node(Node), Leaves(Node.Arms.size()),
        Budget(CopiesAtLeast + (CopiesPerArm * Node.Arms.size())) {}

  /// Ends the current block with \p Test, and builds the tree below it.
  void decide(Decision Test);
  /// Goes on where the arm is taken, if it ever is, with its variables bound.
  bool enterArm(size_t Arm);

private:
  void perform(Task Work);
  bool affordsSplit(Task &Work, Atom Subject);
  void split(Task Work, Decision Test, Atom Subject);
  void compareInTurn(Atom String, llvm::ArrayRef<Arm> Arms, SourceLoc Loc);
  void tryInTurn(Task Work);

  FunctionBuilder &B;
  const syntax::Control &Node;
  std::vector<Task> Tasks;
  std::vector<llvm::SmallVector<Leaf, 1>> Leaves;
  size_t Budget;
};

/// The last of the \p Arms is the default, and the others' values are Symbols.
void FunctionBuilder::Matcher::compareInTurn(Atom String,
                                             llvm::ArrayRef<Arm> Arms,
                                             SourceLoc Loc) {
  if (Arms.size() == 1)
    B.finish(BlockEnd::exit(Arms[0].Target, {}, Loc));
  for (const Arm &A : Arms.drop_back()) {
    const SourceLoc At = B.F.Blocks[A.Target].Loc;
    const Atom IsEqual = B.arithmetic(Primitive::Equal, String,
                                      B.M.getString(B.P.text(A.Value)), At);
    const BlockId Else =
        &A + 1 == &Arms.back() ? Arms.back().Target : B.addBlock(At);
    B.finish(BlockEnd::branch({{Opcode::Case}, {IsEqual}, NoId, At},
                              {{1, A.Target}, {0, Else}}));
    B.Current = Else;
  }
  B.Current = NoId;
}

void FunctionBuilder::Matcher::split(Task Work, Decision Test, Atom Subject) {
  llvm::SmallVector<Arm, 2> Arms;
  std::vector<Task> Below;
  std::map<int64_t, size_t> ArmFor;
  size_t NumVariants = 0;
  for (Row &R : Work.Rows) {
    const Part *Found = R.testOf(Subject);
    if (!Found || !ArmFor.try_emplace(Found->Match->Value, Arms.size()).second)
      continue;
    const Pattern &Match = *Found->Match;
    const BlockId Block = B.addBlock(Match.Range.Begin);
    for (const Pattern &Field : Match.Fields)
      B.addParameter(Block, B.S.typeOf(Field.Type, B.Types), Field.Range.Begin);
    Arms.push_back({Match.Value, Block});
    Below.push_back({Block, {}, Work.Fallback});
    NumVariants = Match.NumVariants;
  }
  if (Arms.empty() || Arms.size() != NumVariants) {
    const BlockId Block = B.addBlock(Node.Arms.back().Match.Range.Begin);
    Arms.push_back({0, Block, /*IsDefault=*/true});
    Below.push_back({Block, {}, Work.Fallback});
  }
  if (Subject.isValid() && B.M.typeOf(B.F, Subject) == StringType)
    compareInTurn(Subject, Arms, Test.Loc);
  else
    B.finish(BlockEnd::branch(std::move(Test), Arms));

  for (Row &R : Work.Rows) {
    Part *Found = R.testOf(Subject);
    if (!Found) {
      for (Task &Each : Below)
        Each.Rows.push_back(R);
      continue;
    }
    const Pattern &Match = *Found->Match;
    R.Tests.erase(Found);
    Task &Own = Below[ArmFor[Match.Value]];
    for (const auto [Field, Value] :
         llvm::zip(llvm::reverse(Match.Fields),
                   llvm::reverse(B.F.Blocks[Own.Block].Params)))
      R.add(Field, Atom::ofVariable(Value));
    Own.Rows.push_back(std::move(R));
  }
  std::move(Below.rbegin(), Below.rend(), std::back_inserter(Tasks));
}

/// A row that does not test \p Subject is copied for each value tested.
bool FunctionBuilder::Matcher::affordsSplit(Task &Work, Atom Subject) {
  std::set<int64_t> Values;
  size_t Copied = 0;
  for (Row &R : Work.Rows) {
    if (const Part *Found = R.testOf(Subject))
      Values.insert(Found->Match->Value);
    else
      Copied += 1 + R.Tests.size() + R.Variables.size();
  }
  if (Copied * Values.size() > Budget)
    return false;
  Budget -= Copied * Values.size();
  return true;
}

/// Each group is a run of rows whose next tests are of one value.
void FunctionBuilder::Matcher::tryInTurn(Task Work) {
  auto SubjectOf = [](const Row &R) {
    return R.Tests.empty() ? Atom() : R.Tests.back().Value;
  };
  Tasks.push_back({Work.Block});
  for (Row &R : Work.Rows) {
    if (const std::vector<Row> &Group = Tasks.back().Rows;
        !Group.empty() && SubjectOf(Group.back()) != SubjectOf(R)) {
      const BlockId Block = B.addBlock(Node.Arms[R.Arm].Match.Range.Begin);
      Tasks.back().Fallback = Block;
      Tasks.push_back({Block});
    }
    Tasks.back().Rows.push_back(std::move(R));
  }
  Tasks.back().Fallback = Work.Fallback;
}

void FunctionBuilder::Matcher::perform(Task Work) {
  if (Work.Rows.empty()) {
    B.Current = Work.Block;
    if (Work.Fallback == NoId)
      B.stop("an earlier arm matches", Node.Loc);
    else
      B.finish(BlockEnd::exit(Work.Fallback, {}, Node.Loc));
    return;
  }
  Row &First = Work.Rows.front();
  if (First.Tests.empty()) {
    Leaves[First.Arm].push_back({Work.Block, std::move(First.Variables)});
    return;
  }
  const auto [Match, Subject] = First.Tests.back();
  if (!affordsSplit(Work, Subject)) {
    tryInTurn(std::move(Work));
    return;
  }
  B.Current = Work.Block;
  split(std::move(Work), {{Opcode::Case}, {Subject}, NoId, Match->Range.Begin},
        Subject);
}

void FunctionBuilder::Matcher::decide(Decision Test) {
  const Atom Subject = Test.Op.Code == Opcode::Case ? Test.Args[0] : Atom();
  Task Root{B.Current};
  for (const auto [I, A] : llvm::enumerate(Node.Arms)) {
    Row &R = Root.Rows.emplace_back();
    R.Arm = I;
    R.add(A.Match, Subject);
  }
  split(std::move(Root), std::move(Test), Subject);
  while (!Tasks.empty()) {
    Task Work = std::move(Tasks.back());
    Tasks.pop_back();
    perform(std::move(Work));
  }
}

bool FunctionBuilder::Matcher::enterArm(size_t Arm) {
  llvm::SmallVector<Leaf, 1> Ways = std::move(Leaves[Arm]);
  if (Ways.empty())
    return false;
  for (Leaf &Way : Ways)
    llvm::sort(Way.Variables, [](const Part &X, const Part &Y) {
      return X.Match->Name.Id < Y.Match->Name.Id;
    });
  if (Ways.size() == 1) {
    B.Current = Ways[0].Block;
    for (const auto &[Match, Value] : Ways[0].Variables)
      B.bindValue(Match->Name, Value);
    return true;
  }
  Label Join{"arm", Node.Arms[Arm].Match.Range.Begin};
  for (const Leaf &Way : Ways) {
    Atoms Args;
    for (const Part &Variable : Way.Variables)
      Args.push_back(Variable.Value);
    B.Current = Way.Block;
    B.jump(Join, std::move(Args), Join.Loc);
  }
  B.enter(Join);
  for (const Part &Variable : Ways[0].Variables)
    B.bindParameter(Variable.Match->Name.Id);
  return true;
}

void FunctionBuilder::buildArms(const syntax::Control &Node) {
  Decision Test =
      Node.Kind == syntax::ControlKind::Invoke
          ? call(Node.Head, S.calleeOf(Node.Head, Types))
          : Decision{{Opcode::Case}, {value(Node.Head)}, NoId, Node.Loc};
  if (Current == NoId)
    return;
  Matcher Tree(*this, Node);
  Tree.decide(std::move(Test));
  for (const auto [I, A] : llvm::enumerate(Node.Arms))
    if (Tree.enterArm(I))
      buildControl(A.Next);
}

void FunctionBuilder::stop(const llvm::Twine &Message, SourceLoc Loc) {
  emit(
      {Operation::of(Primitive::Fail), {M.getString(Message.str())}, NoId, Loc},
      UnitType);
}

Atom FunctionBuilder::readField(const FunctionInfo &Field, Atom Value,
                                SourceLoc Loc) {
  if (Current == NoId)
    return {};
  const TypeId Type = M.typeOf(F, Value);
  const llvm::ArrayRef<Constructor> Constructors = S.constructorsOf(Type);
  if (Constructors.empty()) {
    finish({});
    return {};
  }
  llvm::SmallVector<Arm, 2> Arms;
  Atoms Results;
  for (const auto [Variant, Index] : Field.Places) {
    const BlockId Block = addBlock(Loc);
    for (const TypeId Each : Constructors[P.tagOf(Variant)].Fields)
      addParameter(Block, Each, Loc);
    Arms.push_back({P.tagOf(Variant), Block});
    Results.push_back(Atom::ofVariable(F.Blocks[Block].Params[Index]));
  }
  const bool MayLack = Arms.size() != Constructors.size();
  if (MayLack)
    Arms.push_back({0, addBlock(Loc), /*IsDefault=*/true});
  finish(BlockEnd::branch({{Opcode::Case}, {Value}, NoId, Loc}, Arms));
  if (MayLack) {
    Current = Arms.back().Target;
    stop("this '" + M.Types[Type].Name + "' has no field '" +
             P.text(Field.Name.Name) + "'",
         Loc);
  }
  if (Results.size() == 1) {
    Current = Arms[0].Target;
    return Results[0];
  }
  Label Join{.Loc = Loc};
  for (const auto [A, Result] : llvm::zip(Arms, Results)) {
    Current = A.Target;
    jump(Join, {Result}, Loc);
  }
  enter(Join);
  return Atom::ofVariable(addParameter(Current, M.typeOf(F, Results[0]), Loc));
}
