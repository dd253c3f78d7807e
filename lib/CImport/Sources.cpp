#include "Sources.h"

#include "clang/AST/Attr.h"
#include "clang/Basic/TargetInfo.h"
#include "clang/Frontend/ASTUnit.h"
#include "clang/Tooling/CompilationDatabase.h"
#include "clang/Tooling/Tooling.h"
#include "llvm/Support/FileSystem.h"

#include <set>

using namespace clang;
using namespace clang::tooling;
using llvm::createStringError;
using llvm::Expected;

namespace floey::cimport {

Sources::Sources() = default;
Sources::~Sources() = default;

static Expected<std::unique_ptr<CompilationDatabase>>
openDatabase(const CImportOptions &Options) {
  const std::string &Directory = Options.BuildDirectory;
  if (Directory.empty())
    return std::make_unique<FixedCompilationDatabase>(".", Options.Flags);
  std::string Why;
  if (auto Database = CompilationDatabase::loadFromDirectory(Directory, Why))
    return Database;
  return createStringError("cannot read a compilation database in '" +
                           Directory + "':\n" + StringRef(Why).rtrim());
}

static llvm::Error checkInputs(ArrayRef<std::string> Files) {
  if (Files.empty())
    return createStringError("no input files");
  for (const std::string &File : Files) {
    llvm::sys::fs::file_status Status;
    if (std::error_code Code = llvm::sys::fs::status(File, Status))
      return createStringError("cannot read '" + File + "': " + Code.message());
    if (llvm::sys::fs::is_directory(Status))
      return createStringError("cannot read '" + File + "': Is a directory");
  }
  return llvm::Error::success();
}

/// Gives null after errors.
static std::unique_ptr<ASTUnit> parseFile(const CompilationDatabase &Database,
                                          const std::string &File,
                                          const CommandLineArguments &Flags) {
  ClangTool Parser(Database, File);
  Parser.appendArgumentsAdjuster(
      getInsertArgumentAdjuster(Flags, ArgumentInsertPosition::END));
  Parser.setPrintErrorMessage(false);
  // A build may compile a file more than once. The first command counts.
  std::vector<std::unique_ptr<ASTUnit>> Parsed;
  if (Parser.buildASTs(Parsed) != 0 || Parsed.empty() ||
      Parsed[0]->getDiagnostics().hasErrorOccurred())
    return nullptr;
  return std::move(Parsed[0]);
}

Expected<bool> Sources::parse(const CImportOptions &Options) {
  auto Database = openDatabase(Options);
  if (!Database)
    return Database.takeError();
  std::vector<std::string> Files = Options.Files;
  if (Files.empty()) {
    Files = (*Database)->getAllFiles();
    llvm::sort(Files);
  }
  if (llvm::Error Missing = checkInputs(Files))
    return Missing;

  // The macros keep glibc's headers from putting inline code and tables in the
  // place of the calls that the translation knows.
  CommandLineArguments Flags = {"-w", "-ferror-limit=0",
                                "-resource-dir=" FLOEY_CLANG_RESOURCE_DIR};
  if (!Options.BuildDirectory.empty())
    llvm::append_range(Flags, Options.Flags);
  llvm::append_range(Flags,
                     CommandLineArguments{"-U_FORTIFY_SOURCE",
                                          "-D__NO_INLINE__", "-D__NO_CTYPE"});
  for (const std::string &File : Files)
    Units.push_back(parseFile(**Database, File, Flags));
  if (llvm::is_contained(Units, nullptr))
    return false;
  for (auto &Unit : Units)
    if (Unit->getLangOpts().CPlusPlus || Unit->getLangOpts().ObjC)
      return createStringError("'" + Unit->getMainFileName() + "' is not C");
  return true;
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

namespace {
/// Of two definitions, the stronger one counts.
enum class Strength : uint8_t { None, Inline, Weak, Tentative, Strong };
} // namespace

static Strength strength(const Decl *D) {
  if (const auto *F = dyn_cast_or_null<FunctionDecl>(D)) {
    if (!F->doesThisDeclarationHaveABody())
      return Strength::None;
    return F->isInlined() ? Strength::Inline
           : F->isWeak()  ? Strength::Weak
                          : Strength::Strong;
  }
  const auto *Var = dyn_cast_or_null<VarDecl>(D);
  if (!Var || Var->isThisDeclarationADefinition() == VarDecl::DeclarationOnly)
    return Strength::None;
  return Var->isWeak()    ? Strength::Weak
         : Var->hasInit() ? Strength::Strong
                          : Strength::Tentative;
}

std::vector<SourceDiagnostic> Sources::link() {
  std::vector<SourceDiagnostic> Diagnostics;
  for (auto &Unit : Units) {
    ASTContext &Context = Unit->getASTContext();
    for (const Decl *D : Context.getTranslationUnitDecl()->decls()) {
      auto Complain = [&](const llvm::Twine &Message) {
        Diagnostics.push_back(
            {&Context, D->getLocation().getRawEncoding(), Message.str()});
      };
      if (strength(D) == Strength::None)
        continue;
      if (D->hasAttr<ConstructorAttr>() || D->hasAttr<DestructorAttr>())
        Complain("constructor and destructor functions are not supported");
      const auto *Named = cast<NamedDecl>(D);
      if (!Named->isExternallyVisible())
        continue;
      const NamedDecl *&Known = Externals[Named->getName()];
      if (strength(Known) == Strength::Strong &&
          strength(D) == Strength::Strong)
        Complain("'" + Named->getName() + "' is defined in two files");
      else if (strength(D) >= strength(Known))
        Known = Named;
    }
  }
  return Diagnostics;
}

const FunctionDecl *Sources::definition(const FunctionDecl *F) const {
  const FunctionDecl *Own = nullptr;
  F->hasBody(Own);
  if (!F->isExternallyVisible() || isLibrary(F->getASTContext()) ||
      strength(Own) == Strength::Inline)
    return Own;
  return dyn_cast_or_null<FunctionDecl>(Externals.lookup(F->getName()));
}

const VarDecl *Sources::definition(const VarDecl *Var) const {
  if (!Var->isStaticLocal() && Var->isExternallyVisible())
    return dyn_cast_or_null<VarDecl>(Externals.lookup(Var->getName()));
  const VarDecl *Best = nullptr;
  for (const VarDecl *D = Var->getMostRecentDecl(); D; D = D->getPreviousDecl())
    if (strength(D) > strength(Best))
      Best = D;
  return Best;
}

static const FunctionDecl *findFunction(ASTUnit &Unit, StringRef Name) {
  for (const Decl *D : Unit.getASTContext().getTranslationUnitDecl()->decls())
    if (const auto *F = dyn_cast<FunctionDecl>(D))
      if (F->doesThisDeclarationHaveABody() && F->getName() == Name)
        return F;
  return nullptr;
}

const FunctionDecl *Sources::function(StringRef Name) const {
  if (const auto *F = dyn_cast_or_null<FunctionDecl>(Externals.lookup(Name)))
    return F;
  for (const auto &Unit : Units)
    if (const FunctionDecl *F = findFunction(*Unit, Name))
      return F;
  return nullptr;
}

const FunctionDecl *Sources::libraryFunction(StringRef Name) {
  if (!Library) {
    const ASTContext &Like = Units[0]->getASTContext();
    Library = buildASTFromCodeWithArgs(
        LibraryText,
        {"-w", "-ffreestanding",
         "--target=" + Like.getTargetInfo().getTriple().str(),
         Like.getLangOpts().CharIsSigned ? "-fsigned-char" : "-funsigned-char"},
        "library.c");
  }
  return findFunction(*Library, Name);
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

void Sources::report(ArrayRef<SourceDiagnostic> Diagnostics) {
  std::set<std::tuple<std::string, unsigned, std::string>> Reported;
  for (auto &Unit : Units) {
    const clang::SourceManager &SM = Unit->getSourceManager();
    std::vector<std::pair<SourceLocation, std::string>> Own;
    for (const SourceDiagnostic &C : Diagnostics)
      if (C.Unit == &Unit->getASTContext())
        Own.emplace_back(SourceLocation::getFromRawEncoding(C.Position),
                         C.Message);
    llvm::sort(Own, [&](const auto &Left, const auto &Right) {
      SourceLocation L = SM.getExpansionLoc(Left.first),
                     R = SM.getExpansionLoc(Right.first);
      return L == R ? Left < Right : SM.isBeforeInTranslationUnit(L, R);
    });

    DiagnosticsEngine &Diags = Unit->getDiagnostics();
    unsigned Id = Diags.getCustomDiagID(DiagnosticsEngine::Error, "%0");
    Diags.getClient()->BeginSourceFile(Unit->getLangOpts(),
                                       &Unit->getPreprocessor());
    for (const auto &[Loc, Message] : Own) {
      PresumedLoc Where = SM.getPresumedLoc(Loc);
      if (Reported.emplace(Where.getFilename(), Where.getLine(), Message)
              .second)
        Diags.Report(Loc, Id) << Message;
    }
    Diags.getClient()->EndSourceFile();
  }
  llvm::errs() << Reported.size()
               << (Reported.size() == 1 ? " error" : " errors")
               << " generated.\n";
}

} // namespace floey::cimport
