#include "Program.h"

using namespace llvm;

namespace floey::cimport {

/// By these a program learns that it may use vectors or 128-bit integers.
static constexpr StringLiteral ExtensionMacros[] = {
    "__MMX__",      "__SSE__",           "__SSE2__",   "__SSE3__", "__SSSE3__",
    "__SSE4_1__",   "__SSE4_2__",        "__AVX__",    "__AVX2__", "__ARM_NEON",
    "__ARM_NEON__", "__SIZEOF_INT128__", "__AVX512F__"};

namespace {

struct Translation {
  /// Gives false after errors that Clang has reported.
  Expected<bool> run(const CImportOptions &Options) {
    Expected<bool> Parsed = Files.parse(Options);
    if (Parsed && *Parsed)
      if (Error Failed = Whole.translate(Options))
        return Failed;
    return Parsed;
  }
  bool refuses(StringRef What) const {
    return any_of(Whole.Diagnostics, [&](const SourceDiagnostic &D) {
      return !D.IsWarning && StringRef(D.Message).contains(What);
    });
  }

  Sources Files;
  Program Whole{Files};
};

} // namespace

static Expected<CImportResult> translateFiles(const CImportOptions &Options) {
  Translation AsGiven;
  Expected<bool> Parsed = AsGiven.run(Options);
  if (!Parsed)
    return Parsed.takeError();
  if (!*Parsed)
    return CImportResult();
  if (!AsGiven.refuses("vector types") && !AsGiven.refuses("__int128"))
    return AsGiven.Whole.finish();

  // Most programs that use those also have plain C for targets without them.
  CImportOptions Plain = Options;
  for (StringRef Macro : ExtensionMacros)
    Plain.Flags.push_back(("-U" + Macro).str());
  Translation Portable;
  if (!expectedToOptional(Portable.run(Plain)).value_or(false) ||
      Portable.refuses(""))
    return AsGiven.Whole.finish();
  Options.Warn("vectors and 128-bit integers are not supported, so the files "
               "are read with __SSE2__, __SIZEOF_INT128__ and their like "
               "undefined");
  return Portable.Whole.finish();
}

} // namespace floey::cimport

Expected<floey::CImportResult> floey::importC(const CImportOptions &Options) {
  return cimport::translateFiles(Options);
}
