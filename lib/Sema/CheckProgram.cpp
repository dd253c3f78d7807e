// The order of checking, the built-ins, and what concerns the whole program.

#include "Checker.h"

#include "floey/Basic/LargeStack.h"
#include "floey/Basic/Limits.h"
#include "floey/IR/Lowered.h"

using namespace floey;
using namespace floey::sema;
using llvm::StringRef;

void sema::checkProgram(Program &P, DiagnosticEngine &Diags) {
  Checker(P, Diags).run();
}

void Checker::run() {
  declareBuiltins();
  // Imports may form cycles, so every file finishes a step before the next.
  std::vector<Block> Blocks;
  const Ids Units = llvm::seq<uint32_t>(P.Units.size());
  for (const uint32_t U : Units) {
    Names.enterUnit(U);
    Blocks.push_back(declareBlock(P.Units[U].Tree.Top));
  }
  for (const uint32_t U : Units) {
    Names.enterUnit(U);
    resolveBlock(Blocks[U]);
  }
  linkCFunctions();
  checkConstants(llvm::seq<uint32_t>(P.Constants.size()));
  for (const uint32_t U : Units) {
    Names.enterUnit(U);
    if (U == 0)
      checkMain();
    checkBlock(Blocks[U]);
  }
  finish();
}

void Checker::declareBuiltins() {
  auto Declare = [&](StringRef Text, std::initializer_list<StringRef> Ctors) {
    const auto Index = static_cast<uint32_t>(P.Data.size());
    const Binder Name{P.Trees.Names.intern(Text), {}, Index};
    P.Data.push_back({.Name = Name,
                      .Self = Index,
                      .FirstVariant = static_cast<uint32_t>(P.Variants.size()),
                      .NumVariants = static_cast<uint32_t>(Ctors.size()),
                      .StartingValue = 0});
    if (Index <= StringType || Index >= BoolType)
      Names.bind(Space::Type, Name);
    for (const StringRef Ctor : Ctors)
      Names.bind(
          Space::Constructor,
          P.Variants[addVariant({P.Trees.Names.intern(Ctor)}, Index)].Name);
  };
  for (const StringRef Scalar :
       {"Int", "Real", "Char", "String", "Array", "Address"})
    Declare(Scalar, {});
  Declare("Bool", {"False", "True"});
  Declare("Unit", {"Unit"});
  for (const Width Size : {Width::I8, Width::U8, Width::I16, Width::U16,
                           Width::I32, Width::U32, Width::Single}) {
    Declare(sizedTypeName(Size), {});
    P.Data.back().Self = Size == Width::Single ? RealType : IntType;
    P.Data.back().Size = Size;
  }

  for (const PrimitiveInfo &Info : allPrimitives())
    if (Info.Form == PrimitiveForm::Call ||
        Info.Form == PrimitiveForm::Control) {
      declareBuiltinFunction(Info, Info.Spelling);
      declareBuiltinFunction(Info, (BuiltinPrefix + Info.Spelling).str());
    }
}

void Checker::declareBuiltinFunction(const PrimitiveInfo &Info,
                                     StringRef Name) {
  const auto Index = static_cast<uint32_t>(P.Functions.size());
  FunctionInfo &F = P.Functions.emplace_back();
  F.Name = {P.Trees.Names.intern(Name), {}, Index};
  F.Builtin = &Info;
  F.Canonical = Index;
  F.IsControl = Info.Form == PrimitiveForm::Control;
  Names.bind(Space::Function, F.Name);
  if (!F.IsControl)
    return;
  F.FirstVariant = P.Variants.size();
  for (const char Letter : Info.parameters())
    F.Params.push_back(fixedType(Letter).value_or(TypeId(ErrorType)));
  for (const auto &[Branch, Value] : branchesOf(Info.Id)) {
    addBranch({P.Trees.Names.intern(Branch)}, Index);
    if (Value != NoId)
      P.Variants.back().Fields = {Value};
  }
}

void Checker::checkMain() {
  const std::optional<Binder> &Main = P.Units[0].Tree.Main;
  if (!Main)
    return;
  P.Main = lookUpFunction(Main->Name, Main->Loc, std::nullopt);
  if (P.Main == NoId)
    return;
  const FunctionInfo &F = P.Functions[P.Main];
  StringRef Fault;
  if (F.Builtin)
    Fault = "a built-in";
  else if (F.isField())
    Fault = "a field";
  else if (F.IsControl)
    Fault = "a control operation";
  else if (F.Def->isExtern())
    Fault = "an 'extern' function";
  else if (F.TypeVariables.Count != 0)
    Fault = "polymorphic";
  else if (F.Polymorphic != NoId)
    Fault = "specialised for a function that it takes";
  if (!Fault.empty())
    Diags.report(Main->Loc, Diag::InvalidMain)
        << P.text(Main->Name) << Fault << rangeOf(Main->Name, Main->Loc);
}

void Checker::finish() {
  runPostponed();
  excuseLowerCaseTypes();
  for (const Expr *Tested : BlindCases)
    checkBranchable(*Tested);
  const unsigned MaxDepth = affordableNesting();
  Types.findUnbounded(MaxDepth, [&](SourceLoc Loc, bool IsCycle) {
    if (IsCycle)
      Diags.report(Loc, Diag::InfiniteType);
    else
      Diags.report(Loc, Diag::TooDeep) << MaxDepth;
  });
  if (Diags.hasErrors())
    return;

  if (const std::optional<uint32_t> F =
          P.Captures.spread([&](uint32_t Function, uint32_t Variable) {
            return P.Variables[Variable].Owner == Function;
          }))
    Diags.report(P.Functions[*F].Name.Loc, Diag::TooManyCaptures)
        << limits::Captures;
  else if (const std::optional<uint32_t> User =
               P.FunctionArguments.empty()
                   ? std::nullopt
                   : P.ArrayOwners.spread(std::equal_to<>()))
    Diags.report(P.Functions[*User].Name.Loc, Diag::TooManyCaptures)
        << limits::Captures;
  else if (const std::optional<uint32_t> D =
               P.HiddenParams.spread([](uint32_t, uint32_t) { return false; }))
    Diags.report(P.Data[*D].Name.Loc, Diag::TooManyCaptures)
        << limits::Captures;
  else
    checkForEndlessCopies(P, Diags);

  // After an error, what looks unused is mostly an echo of it.
  if (!Diags.hasErrors())
    warnOfUnused();
}

/// A carried value is used if what it becomes after its step is.
void Checker::spreadUses() {
  llvm::sort(UsedWith);
  std::vector<uint32_t> Work;
  for (const auto &[User, Used] : UsedWith)
    if (P.Variables[User].IsUsed && (Work.empty() || Work.back() != User))
      Work.push_back(User);
  while (!Work.empty()) {
    const uint32_t User = Work.back();
    Work.pop_back();
    for (auto Next = llvm::lower_bound(UsedWith, std::pair(User, 0U));
         Next != UsedWith.end() && Next->first == User; ++Next)
      if (!std::exchange(P.Variables[Next->second].IsUsed, true))
        Work.push_back(Next->second);
  }
}

void Checker::warnOfUnused() {
  spreadUses();
  auto Warn = [&](Diag Kind, Symbol Name, SourceLoc Loc) {
    if (!P.text(Name).starts_with("_"))
      Diags.report(Loc, Kind) << P.text(Name) << rangeOf(Name, Loc);
  };
  // In the order of VariableKind.
  const std::array Kinds = {Diag::UnusedParameter, Diag::UnusedVariable,
                            Diag::NotCarried, Diag::UnusedBinding,
                            Diag::UnusedBinding};
  for (const VariableInfo &Var : P.Variables)
    if (!Var.IsUsed && Var.Kind < VariableKind::Merged &&
        !P.Functions[Var.Owner].Def->isExtern())
      Warn(Kinds[static_cast<size_t>(Var.Kind)], Var.Name, Var.Loc);
  for (const Binder &Entry : UnusedEntries)
    Warn(Diag::UnusedEntry, Entry.Name, Entry.Loc);
}
