// Bodies, labels, and the statements that end a run.

#include "Checker.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/SaveAndRestore.h"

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
    for (auto [Param, Type] :
         llvm::zip(Entry.Params, resolveTypes(Entry.Params)))
      addVariable(Param.Variable, Type, VariableKind::Bound);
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

void Checker::checkAssignment(syntax::Statement &Assignment) {
  Binder &Target = Assignment.Target;
  Expr &Value = Assignment.Value;
  TypeRef Type = ErrorType;
  if (Assignment.Type) {
    Type = resolveType(*Assignment.Type);
    require(Value, Type, {"the value of", Target.Name});
  } else {
    Type = check(Value);
  }
  if (Value.Kind == ExprKind::Call && Value.Id != NoId)
    if (const PrimitiveInfo *Builtin = P.Functions[Value.Id].Builtin)
      IsReachable &= Builtin->Behaviour != PrimitiveBehaviour::Stops;
  if (Target.Name == syntax::Wildcard)
    return;
  addVariable(Target, Type, VariableKind::Assigned);
  if (!Steps.empty() || FirstOfLoop != 0)
    if (const Scopes::Binding *Hidden =
            Names.find(Space::Variable, Target.Name))
      carry(Assignment, P.Variables[Hidden->Name.Id]);
  Names.bind(Space::Variable, Target);
}

void Checker::checkRunOn(const Control &Node) {
  if (RunsOutOf == Enclosure::Step) {
    OpenStep &Step = Steps.back();
    handOn(Step, /*IsLeaving=*/Step.Node->Kind < syntax::StepKind::While);
    return;
  }
  // A call that is in error may have been meant to end the path.
  const Expr *Call = nullptr;
  if (!Node.Run.empty() && Node.Run.back().Target.Name == syntax::Wildcard &&
      Node.Run.back().Value.Kind == ExprKind::Call)
    Call = &Node.Run.back().Value;
  if (!IsReachable || (Call && Call->Type == ErrorType))
    return;

  const FunctionInfo &F = P.Functions[CurrentFunction];
  const std::string Name = "'" + P.text(F.Name.Name).str() + "'";
  if (RunsOutOf == Enclosure::Loop) {
    Diags.report(Node.Loc, Diag::MissingEnd)
        << "a 'loop' goes round by 'exit " + P.text(CurrentLoop) +
               "', and is left by 'return' or another 'exit'";
  } else if (F.IsControl) {
    Diags.report(Node.Loc, Diag::MissingEnd)
        << Name + " must 'exit' to one of its branches";
  } else if (!Types.canUnify(P.resultOf(F), UnitType)) {
    DiagnosticBuilder Report = Diags.report(Node.Loc, Diag::MissingEnd);
    Report << Name + " must return a value of type '" +
                  typeName(P.resultOf(F)) + "'";
    if (Call && Types.canUnify(Call->Type, P.resultOf(F)))
      Report << FixIt{{Call->Loc, Call->Loc}, "return "};
  }
}

void Checker::checkControl(Control &Node) {
  const Scopes::Scope Scope(Names);
  const llvm::SaveAndRestore OnPath(IsReachable);
  for (syntax::Statement &Next : Node.Run) {
    if (Next.Compound)
      checkStep(*Next.Compound);
    else
      checkAssignment(Next);
  }
  if (Node.Kind == ControlKind::RunOn)
    checkRunOn(Node);
  else if (Node.Kind == ControlKind::Exit)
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
    checkLoosely(Jump.Args.items());
    return;
  }
  LabelInfo &Target = Labels[Jump.Id];
  Target.IsUsed = true;
  const Role Value{"a value for", Name};
  if (Target.Step != NoId) {
    checkCount(Jump, 0, "label", Name);
    OpenStep &Step = Steps[Target.Step];
    handOn(Step, /*IsLeaving=*/Jump.Id == Step.Node->Break);
    return;
  }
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
  const TypeRef Result = P.resultOf(F);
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
  const llvm::SaveAndRestore InLoop(RunsOutOf, Enclosure::Loop);
  const llvm::SaveAndRestore Named(CurrentLoop, Loop.Name.Name);
  const llvm::SaveAndRestore<uint32_t> First(FirstOfLoop, P.Variables.size());
  for (auto [Value, Param] : llvm::zip(Node.Head.Args, Loop.Params))
    addVariable(Param.Variable, check(Value), VariableKind::Bound);
  Node.Head.Id = Loop.Name.Id = Labels.size();
  Labels.push_back({.Def = &Loop, .IsOpenLoop = true});
  Names.bind(Space::Label, Loop.Name);
  checkLabel(Loop);
  Labels[Loop.Name.Id].IsOpenLoop = false;
}
