// Bodies, labels, and the statements that end a run.

#include "Checker.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace floey::sema;
using syntax::Control;
using syntax::ControlKind;

void Checker::checkBody(syntax::Body &Code) {
  const Scopes::Scope Scope(Names);
  const auto First = static_cast<uint32_t>(Labels.size());
  for (syntax::Label &Entry : Code.Entries) {
    Entry.Name.Id = Labels.size();
    Labels.push_back({.Def = &Entry, .Group = First});
    define(Space::Label, Entry.Name, "entry");
    addParameters(Entry.Params, VariableKind::Bound);
  }
  checkControl(Code.Start);

  ++EntryDepth;
  for (syntax::Label &Entry : Code.Entries) {
    Labels[First].Active = Entry.Name.Id;
    checkLabel(Entry);
  }
  --EntryDepth;
  for (const syntax::Label &Entry : Code.Entries)
    if (!Labels[Entry.Name.Id].IsUsed)
      UnusedEntries.push_back(Entry.Name);
  checkEntryCycles(llvm::seq<uint32_t>(First, First + Code.Entries.size()));
}

void Checker::checkLabel(syntax::Label &Def) {
  const Scopes::Scope Scope(Names);
  for (const syntax::Parameter &Param : Def.Params)
    define(Space::Variable, Param.Variable);
  checkBody(Def.Code);
}

/// A depth-first search, which stops at the first cycle.
void Checker::checkEntryCycles(Ids Entries) {
  if (Entries.empty())
    return;
  enum State : uint8_t { Unvisited, OnPath, Done };
  const uint32_t First = *Entries.begin();
  std::vector<State> States(Entries.size(), Unvisited);
  // Each entry on the path, and how many of its exits have been followed.
  std::vector<std::pair<uint32_t, uint32_t>> Path;
  auto Enter = [&](uint32_t Entry) {
    if (States[Entry - First] != Unvisited)
      return;
    States[Entry - First] = OnPath;
    Path.emplace_back(Entry, 0);
  };
  for (const uint32_t Root : Entries) {
    for (Enter(Root); !Path.empty();) {
      auto &[Entry, Followed] = Path.back();
      if (Followed == Labels[Entry].Exits.size()) {
        States[Entry - First] = Done;
        Path.pop_back();
        continue;
      }
      const uint32_t Target = Labels[Entry].Exits[Followed++].first;
      if (States[Target - First] == OnPath) {
        reportCycle(llvm::ArrayRef(Path).drop_until(
            [&](const auto &Step) { return Step.first == Target; }));
        return;
      }
      Enter(Target);
    }
  }
}

void Checker::reportCycle(llvm::ArrayRef<std::pair<uint32_t, uint32_t>> Path) {
  constexpr size_t MostShown = 12;
  auto NameOf = [&](uint32_t Entry) { return Labels[Entry].Def->Name.Name; };
  std::string Cycle;
  for (const auto &Step : Path.take_front(MostShown))
    Cycle += P.text(NameOf(Step.first)).str() + " -> ";
  if (Path.size() > MostShown)
    Cycle += "... -> ";
  const auto [Target, Loc] =
      Labels[Path.back().first].Exits[Path.back().second - 1];
  Diags.report(Loc, Diag::EntryCycle)
      << Cycle + P.text(NameOf(Target)) << rangeOf(NameOf(Target), Loc);
}

void Checker::checkControl(Control &Node) {
  const Scopes::Scope Scope(Names);
  for (syntax::Statement &Step : Node.Run) {
    const TypeRef Type = check(Step.Value);
    if (Step.Target.Name == syntax::Wildcard)
      continue;
    addVariable(Step.Target, Type, VariableKind::Assigned);
    Names.bind(Space::Variable, Step.Target);
  }
  if (Node.Kind == ControlKind::Exit)
    checkExit(Node);
  else if (Node.Kind == ControlKind::Return)
    checkReturn(Node);
  else if (Node.Kind == ControlKind::Case)
    checkCase(Node);
  else if (Node.Kind == ControlKind::Invoke)
    checkInvoke(Node);
  else if (Node.Kind == ControlKind::Loop)
    checkLoop(Node);
}

void Checker::checkExit(Control &Node) {
  Expr &Jump = Node.Head;
  const Symbol Name = Jump.Id;
  Jump.Id = lookUp(Space::Label, Name, Jump.Loc);
  if (Jump.Id == NoId) {
    checkLoosely(Jump.Args);
    return;
  }
  LabelInfo &Target = Labels[Jump.Id];
  Target.IsUsed = true;
  const Role Value{"a value for", Name};
  if (!Target.Def) {
    Node.Kind = ControlKind::Leave;
    const VariantInfo &Branch = P.Variants[Target.Group];
    if (checkCount(Jump, Branch.Fields.size(), "branch", Name))
      for (auto [Arg, Type] : llvm::zip(Jump.Args, Branch.Fields))
        pass(Arg, Type, Value);
    return;
  }

  const bool IsLoop = Target.IsOpenLoop;
  if (!IsLoop && Labels[Target.Group].Active != NoId)
    Labels[Labels[Target.Group].Active].Exits.emplace_back(Jump.Id, Jump.Loc);
  if (!checkCount(Jump, Target.Def->Params.size(), IsLoop ? "loop" : "entry",
                  Name))
    return;
  for (auto [Arg, Param] : llvm::zip(Jump.Args, Target.Def->Params)) {
    const TypeRef Type = P.Variables[Param.Variable.Id].Type;
    if (IsLoop)
      require(Arg, Type, Value);
    else
      pass(Arg, Type, Value);
  }
}

void Checker::checkReturn(Control &Node) {
  const FunctionInfo &F = P.Functions[CurrentFunction];
  const llvm::StringRef Name = P.text(F.Name.Name);
  if (F.IsControl) {
    check(Node.Head);
    Diags.report(Node.Loc, Diag::ReturnInControl) << Name;
    return;
  }
  const TypeRef Result = P.Variants[F.FirstVariant].Fields[0];
  if (Node.Head.Kind == ExprKind::Unit) {
    if (!Types.unify(check(Node.Head), Result))
      Diags.report(Node.Loc, Diag::MissingResult)
          << Name << typeName(Result) << Node.Head.Range;
    return;
  }
  pass(Node.Head, Result, {"the result of", F.Name.Name});
  if (!F.Def->Result && !Types.unify(Node.Head.Type, UnitType)) {
    Diags.report(F.Name.Loc, Diag::NoResultType) << Name;
    // The mistake is the missing type, so the other returns are not errors.
    P.Variants[F.FirstVariant].Fields[0] = ErrorType;
  }
}

void Checker::checkLoop(Control &Node) {
  syntax::Label &Loop = *Node.Loop;
  for (auto [Value, Param] : llvm::zip(Node.Head.Args, Loop.Params))
    addVariable(Param.Variable, check(Value), VariableKind::Bound);
  Node.Head.Id = Loop.Name.Id = Labels.size();
  Labels.push_back({.Def = &Loop, .IsOpenLoop = true});
  Names.bind(Space::Label, Loop.Name);
  checkLabel(Loop);
  Labels[Loop.Name.Id].IsOpenLoop = false;
}
