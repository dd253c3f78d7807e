#include "Sources.h"

#include "CompileCommands.h"

#include "clang/Basic/TargetInfo.h"
#include "clang/Frontend/ASTUnit.h"
#include "clang/Tooling/Tooling.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

#include <set>

using namespace clang;
using namespace clang::tooling;
using llvm::createStringError;
using llvm::Expected;

namespace floey::cimport {

Sources::Sources() = default;
Sources::~Sources() = default;

namespace {

class OneCommand : public CompilationDatabase {
public:
  explicit OneCommand(const CompileCommand &Command) : Command(Command) {}
  std::vector<CompileCommand> getCompileCommands(StringRef) const override {
    return {Command};
  }

private:
  const CompileCommand &Command;
};

/// Runs Clang's driver alone. ClangTool would go on after its errors.
class FlagChecker : public DiagnosticConsumer, public ToolAction {
public:
  void HandleDiagnostic(DiagnosticsEngine::Level Level,
                        const clang::Diagnostic &Info) override {
    if (Level < DiagnosticsEngine::Error || !FirstError.empty())
      return;
    Info.FormatDiagnostic(FirstError);
  }
  bool runInvocation(std::shared_ptr<CompilerInvocation>, FileManager *,
                     std::shared_ptr<PCHContainerOperations>,
                     DiagnosticConsumer *) override {
    return true;
  }

  SmallString<128> FirstError;
};

} // namespace

/// Gives null after errors that Clang has reported.
static Expected<std::unique_ptr<ASTUnit>>
parseFile(const CompileCommand &Command) {
  if (!llvm::sys::fs::is_directory(Command.Directory))
    return createStringError("the folder '" + Command.Directory + "' of '" +
                             Command.Filename + "' does not exist");
  OneCommand Database(Command);
  ClangTool Parser(Database, Command.Filename);
  Parser.setPrintErrorMessage(false);
  FlagChecker Checker;
  Parser.setDiagnosticConsumer(&Checker);
  Parser.run(&Checker);
  if (!Checker.FirstError.empty())
    return createStringError("in the flags for '" + Command.Filename +
                             "': " + Checker.FirstError);

  Parser.setDiagnosticConsumer(nullptr);
  std::vector<std::unique_ptr<ASTUnit>> Parsed;
  if (Parser.buildASTs(Parsed) == 0 && !Parsed.empty() &&
      !Parsed[0]->getDiagnostics().hasErrorOccurred())
    return std::move(Parsed[0]);
  if (std::string Target = targetOfCompiler(Command); !Target.empty())
    return createStringError("'" + Command.Filename +
                             "' has errors when read for its compiler's "
                             "target, " +
                             Target);
  return nullptr;
}

/// Warns of the options that the syntax tree does not reflect.
static void checkLanguage(const LangOptions &Language,
                          const CImportOptions &Options) {
  auto Check = [&](bool IsSet, StringRef What) {
    if (IsSet)
      Options.Warn("the translation ignores " + What);
  };
  Check(Language.AllowFPReassoc || Language.NoHonorNaNs ||
            Language.NoHonorInfs || Language.NoSignedZero ||
            Language.AllowRecip || Language.ApproxFunc,
        "-ffast-math and its parts, and follows IEEE 754");
  Check(Language.getSignedOverflowBehavior() == LangOptions::SOB_Trapping,
        "-ftrapv: signed overflow wraps");
  Check(Language.getTrivialAutoVarInit() ==
            LangOptions::TrivialAutoVarInitKind::Pattern,
        "-ftrivial-auto-var-init=pattern");
  Check(Language.WritableStrings,
        "-fwritable-strings: equal literals are one array");
  Check(!Language.Sanitize.empty(), "-fsanitize");
}

Expected<bool> Sources::parse(const CImportOptions &Options) {
  auto Commands = findCompileCommands(Options);
  if (!Commands)
    return Commands.takeError();
  for (const CompileCommand &Command : *Commands)
    if (llvm::Error Bad = parseFile(Command).moveInto(Units.emplace_back()))
      return Bad;
  if (!Options.BuildDirectory.empty())
    for (const CompileCommand &Command : *Commands)
      Folders.push_back(Command.Directory);
  if (llvm::is_contained(Units, nullptr))
    return false;
  for (auto &Unit : Units) {
    const LangOptions &Language = Unit->getLangOpts();
    if (Language.CPlusPlus || Language.ObjC || Language.OpenCL)
      return createStringError("'" + Unit->getMainFileName() + "' is not C");
    checkLanguage(Language, Options);
  }
  return true;
}

std::vector<const ASTContext *> Sources::units() const {
  std::vector<const ASTContext *> Contexts;
  Contexts.reserve(Units.size());
  for (const auto &Unit : Units)
    Contexts.push_back(&Unit->getASTContext());
  return Contexts;
}

std::vector<std::string> Sources::filesRead() const {
  std::vector<std::string> Files;
  for (const auto &Unit : Units) {
    const clang::SourceManager &SM = Unit->getSourceManager();
    for (auto File = SM.fileinfo_begin(); File != SM.fileinfo_end(); ++File)
      Files.push_back(File->first.getFileEntry().tryGetRealPathName().str());
  }
  return Files;
}

template <typename DeclT>
static const DeclT *findDeclaration(ASTUnit &Unit, StringRef Name) {
  ASTContext &Context = Unit.getASTContext();
  return Context.getTranslationUnitDecl()
      ->lookup(&Context.Idents.get(Name))
      .template find_first<DeclT>();
}

static const FunctionDecl *findFunction(ASTUnit &Unit, StringRef Name) {
  const auto *Declared = findDeclaration<FunctionDecl>(Unit, Name);
  const FunctionDecl *Defined = Declared ? Declared->getDefinition() : nullptr;
  return Defined && Defined->doesThisDeclarationHaveABody() ? Defined : nullptr;
}

std::vector<const FunctionDecl *> Sources::functions(StringRef Name) const {
  std::vector<const FunctionDecl *> Found;
  for (const auto &Unit : Units)
    if (const FunctionDecl *F = findFunction(*Unit, Name))
      Found.push_back(F);
  return Found;
}

ASTUnit &Sources::library() {
  if (!Library) {
    const ASTContext &Like = Units[0]->getASTContext();
    Library = buildASTFromCodeWithArgs(
        LibraryText,
        {"-w", "-ffreestanding",
         "--target=" + Like.getTargetInfo().getTriple().str(),
         Like.getLangOpts().CharIsSigned ? "-fsigned-char" : "-funsigned-char"},
        "library.c");
  }
  return *Library;
}

const FunctionDecl *Sources::libraryFunction(StringRef Name) {
  return findFunction(library(), Name);
}

const VarDecl *Sources::libraryVariable(StringRef Name) {
  const auto *Var = findDeclaration<VarDecl>(library(), Name);
  return Var && Var->isExternallyVisible() ? Var : nullptr;
}

bool Sources::isLibrary(const ASTContext &Unit) const {
  return Library && &Library->getASTContext() == &Unit;
}

unsigned Sources::rank(const ASTContext &Unit) const {
  for (auto [Index, Known] : llvm::enumerate(Units))
    if (&Known->getASTContext() == &Unit)
      return Index + 1;
  return 0;
}

std::string Sources::pathOf(const ASTContext &Unit, StringRef Name) const {
  if (Folders.empty() || llvm::sys::path::is_absolute(Name))
    return Name.str();
  SmallString<128> Path(Folders[rank(Unit) - 1]);
  llvm::sys::path::append(Path, Name);
  llvm::sys::path::remove_dots(Path, /*remove_dot_dot=*/true);
  return Path.str().str();
}

bool Sources::report(ArrayRef<SourceDiagnostic> Diagnostics) {
  std::set<std::tuple<std::string, unsigned, std::string>> Errors;
  std::set<std::string> Warnings;
  for (auto &Unit : Units) {
    const clang::SourceManager &SM = Unit->getSourceManager();
    auto LocationOf = [](const SourceDiagnostic &D) {
      return SourceLocation::getFromRawEncoding(D.Position);
    };
    DiagnosticList Own;
    llvm::copy_if(Diagnostics, std::back_inserter(Own),
                  [&](auto &D) { return D.Unit == &Unit->getASTContext(); });
    llvm::sort(Own, [&](const auto &Left, const auto &Right) {
      SourceLocation L = SM.getExpansionLoc(LocationOf(Left)),
                     R = SM.getExpansionLoc(LocationOf(Right));
      return L == R ? std::tie(Left.Position, Left.Message) <
                          std::tie(Right.Position, Right.Message)
                    : SM.isBeforeInTranslationUnit(L, R);
    });

    // The build's flags are about Clang's warnings, not about these.
    DiagnosticsEngine &Diags = Unit->getDiagnostics();
    Diags.Reset(/*soft=*/false);
    Diags.getClient()->BeginSourceFile(Unit->getLangOpts(),
                                       &Unit->getPreprocessor());
    for (const SourceDiagnostic &D : Own) {
      PresumedLoc Where = SM.getPresumedLoc(LocationOf(D));
      auto Level =
          D.IsWarning ? DiagnosticsEngine::Warning : DiagnosticsEngine::Error;
      if (D.IsWarning
              ? Warnings.insert(D.Message).second
              : Errors.emplace(Where.getFilename(), Where.getLine(), D.Message)
                    .second)
        Diags.Report(LocationOf(D), Diags.getCustomDiagID(Level, "%0"))
            << D.Message;
    }
    Diags.getClient()->EndSourceFile();
  }
  if (!Errors.empty())
    llvm::errs() << Errors.size() << (Errors.size() == 1 ? " error" : " errors")
                 << " generated.\n";
  return !Errors.empty();
}

} // namespace floey::cimport
