// Runs floey-from-c, Clang and GCC on the files of a C program.

#ifndef FLOEY_LIB_COMPARE_CTOOLS_H
#define FLOEY_LIB_COMPARE_CTOOLS_H

#include "Builder.h"

namespace floey::compare {

/// The Floey text of \p What.
llvm::Expected<std::string> translateC(const Program &What,
                                       const Options &Settings);
/// The files that make it up, headers too.
llvm::Expected<std::vector<std::string>> inputsOfC(const Program &What,
                                                   const Options &Settings);

/// \p Path itself, if there is no such file.
std::string realPath(llvm::StringRef Path);

class CCompiler {
public:
  /// Way::Clang or Way::GCC, if it is installed or was named.
  static std::optional<CCompiler> find(Way How, const Options &Settings);

  struct Output {
    std::string Bytes, Diagnostics;
  };
  /// Compiles \p File alone; \p Stage is such as `-O3 -c`.
  llvm::Expected<Output> compile(const CFile &File,
                                 llvm::ArrayRef<std::string> Stage) const;
  llvm::Expected<Executable> build(const Program &What) const;

private:
  CCompiler(Way How, std::string Path, const Options &Settings)
      : How(How), Path(std::move(Path)), Settings(&Settings) {}

  llvm::Expected<Output> run(llvm::ArrayRef<std::string> Own,
                             llvm::ArrayRef<std::string> Last) const;

  Way How;
  std::string Path;
  const Options *Settings;
};

} // namespace floey::compare

#endif
