// Writes a module's definitions: data, arrays, and functions inside functions.

#include "floey/Printer/Printer.h"

#include "BodyPrinter.h"
#include "LoweredText.h"

#include "floey/IR/CallGraph.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringSet.h"

using namespace llvm;

namespace floey {
namespace {

using namespace printer;

class ModulePrinter {
public:
  ModulePrinter(Symbols &Names, SourceLines &Lines, raw_ostream &Out)
      : M(Names.module()), Names(Names), Lines(Lines), Calls(M), Out(Out),
        Nested(M.Functions.size()), Depths(M.Functions.size(), NoId) {}

  void printDefinitions();

private:
  std::vector<bool> findNeededFunctions() const;
  FunctionId homeOf(FunctionId F);
  unsigned depthOf(FunctionId F);
  void printArray(const Array &A, StringRef Name,
                  function_ref<void(Atom)> WriteValue);
  void printSignature(FunctionId Id, FunctionText &Text);
  void printFunction(FunctionId Id, unsigned Depth);

  const Module &M;
  Symbols &Names;
  SourceLines &Lines;
  const CallGraph Calls;
  raw_ostream &Out;
  std::vector<SmallVector<FunctionId, 0>> Nested;
  std::vector<unsigned> Depths;
};

/// Leaves out the functions that use outer arrays and are never called, since
/// no place may be left from which all their arrays can be seen.
std::vector<bool> ModulePrinter::findNeededFunctions() const {
  std::vector<bool> IsNeeded(M.Functions.size());
  SmallVector<FunctionId> Work;
  for (FunctionId F : M.Functions.ids())
    if (Calls.outerArrays(F).empty())
      Work.push_back(F);
  while (!Work.empty()) {
    const FunctionId F = Work.pop_back_val();
    if (!IsNeeded[F])
      append_range(Work, Calls.callees(F));
    IsNeeded[F] = true;
  }
  return IsNeeded;
}

/// The innermost function whose arrays \p F needs, or NoId.
FunctionId ModulePrinter::homeOf(FunctionId F) {
  FunctionId Home = NoId;
  for (ArrayId A : Calls.outerArrays(F))
    if (Home == NoId || depthOf(M.Arrays[A].Owner) > depthOf(Home))
      Home = M.Arrays[A].Owner;
  return Home;
}

unsigned ModulePrinter::depthOf(FunctionId F) {
  if (Depths[F] == NoId) {
    const FunctionId Home = homeOf(F);
    Depths[F] = Home == NoId ? 0 : depthOf(Home) + 1;
  }
  return Depths[F];
}

void ModulePrinter::printDefinitions() {
  Names.writeConstantDefinitions(Out);
  for (auto [Id, A] : M.Arrays.entries())
    if (A.Owner == NoId) {
      printArray(A, Names.array(Id),
                 [&](Atom Value) { Names.writeConstant(Value, Out); });
      Out << '\n';
    }

  const std::vector<bool> IsNeeded = findNeededFunctions();
  std::vector<FunctionId> TopLevel;
  StringSet<> Externs;
  for (auto [Id, F] : M.Functions.entries()) {
    if (!IsNeeded[Id] || (F.isExtern() && !Externs.insert(F.Name).second))
      continue;
    if (const FunctionId Home = homeOf(Id); Home != NoId)
      Nested[Home].push_back(Id);
    else
      TopLevel.push_back(Id);
  }
  for (FunctionId F : TopLevel) {
    printFunction(F, 0);
    Out << '\n';
  }
}

void ModulePrinter::printArray(const Array &A, StringRef Name,
                               function_ref<void(Atom)> WriteValue) {
  Out << "array " << Name;
  for (Atom Dimension : A.Dimensions) {
    Out << '[';
    WriteValue(Dimension);
    Out << ']';
  }
  Out << ": " << Names.type(A.Element, A.Size) << storageText(A.Stored);
  if (M.IsLowered)
    Out << placementText(A.Place);
  if (!A.Leading.empty()) {
    constexpr size_t ElementsPerLine = 12;
    Out << " = [";
    for (auto [I, Element] : enumerate(A.Leading)) {
      if (I != 0)
        Out << (I % ElementsPerLine == 0 ? ",\n    " : ", ");
      WriteValue(Element);
    }
    Out << ']';
  } else if (A.Fill.isValid() && !M.isArray(A.Element) &&
             (A.Element >= FirstDeclaredType || M.constant(A.Fill).Bits != 0 ||
              !M.constant(A.Fill).Text.empty())) {
    Out << " = ";
    WriteValue(A.Fill);
  }
}

void ModulePrinter::printSignature(FunctionId Id, FunctionText &Text) {
  const Function &F = M.Functions[Id];
  if (F.Link == Linkage::Export && F.Name != Names.function(Id))
    Out << "export \"" << F.Name << "\" ";
  else if (F.Link == Linkage::Export)
    Out << "export ";
  else if (F.isExtern())
    Out << (F.Link == Linkage::ExternPure ? "extern pure " : "extern ");
  Out << (F.IsControl ? "def " : "fun ") << Names.function(Id);
  Text.writeParameters(F.params(), /*HideUnused=*/false, F.CWidths,
                       F.CDimensions);
  if (F.IsControl) {
    Out << '[';
    interleaveComma(F.Branches, Out, [&](const BranchSpec &Branch) {
      Names.writeTypeList(Branch.Types, Out << Branch.Name, Branch.Stored);
    });
    Out << ']';
  } else if (F.resultType() != UnitType) {
    Out << ": "
        << Names.type(F.resultType(),
                      F.CWidths.empty() ? Width::Full : F.CWidths.back())
        << storageText(F.Branches[0].storage(0));
  }
}

void ModulePrinter::printFunction(FunctionId Id, unsigned Depth) {
  const Function &F = M.Functions[Id];
  Names.enterFunction(F);
  FunctionText Text(Names, Lines, F, Out);
  newLine(Out, Depth);
  printSignature(Id, Text);
  if (F.isExtern())
    return Names.leaveFunction();
  Text.markLine(F.Loc);
  Out << " {";
  for (ArrayId A : F.LocalArrays) {
    newLine(Out, Depth + 1);
    Text.markLine(M.Arrays[A].Loc);
    printArray(M.Arrays[A], Names.array(A),
               [&](Atom Value) { Text.writeValue(Value); });
  }
  for (FunctionId Local : Nested[Id])
    printFunction(Local, Depth + 1);
  if (!F.LocalArrays.empty())
    newLine(Out, Depth + 1) << "begin";
  printBody(Text, Out, Depth + 1);
  Names.leaveFunction();
  newLine(Out, Depth) << '}';
}

void print(const Module &M, SourceLines Lines, raw_ostream &Out) {
  Symbols Names(M);
  // The definitions come last, but decide which types are declared.
  std::string Definitions;
  raw_string_ostream DefinitionsOut(Definitions);
  ModulePrinter(Names, Lines, DefinitionsOut).printDefinitions();
  if (M.IsLowered)
    Out << "@lowered\n";
  if (M.Main != NoId)
    Out << "main: " << Names.function(M.Main) << '\n';
  Names.writeDataDeclarations(Out);
  Lines.writeWithDirectives(Definitions, Out);
}

} // namespace

void printModule(const Module &M, raw_ostream &Out) {
  print(M, SourceLines(M), Out);
}

std::string printModule(const Module &M) { return printModule(M, nullptr); }

std::string printModule(const Module &M,
                        function_ref<Position(SourceLoc)> Locate) {
  std::string Text;
  raw_string_ostream Out(Text);
  print(M, SourceLines(M, Locate), Out);
  return Text;
}

} // namespace floey
