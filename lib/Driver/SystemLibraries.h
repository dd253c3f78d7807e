// Finds a target's C library and start-up files without asking a C compiler,
// which would take longer than the link itself.

#ifndef FLOEY_LIB_DRIVER_SYSTEMLIBRARIES_H
#define FLOEY_LIB_DRIVER_SYSTEMLIBRARIES_H

#include "llvm/Support/Error.h"

#include <string>
#include <vector>

namespace floey {

/// What the linker has to know of a target.
struct Platform {
  /// As in `aarch64-linux-gnu`, and as the runtime's folder is named.
  llvm::StringRef Arch;
  llvm::StringRef DebianArch;
  llvm::StringRef Emulation;
  llvm::StringRef Loader;

  /// \p Triple is empty for the host.
  static llvm::Expected<const Platform &> get(llvm::StringRef Triple);

  bool isHost() const;
  std::string triple() const { return Arch.str() + "-linux-gnu"; }
  /// The Debian packages that hold the C library and GCC's start-up files.
  std::string packages() const;
};

struct SystemLibraries {
  /// The folders of libc's crti.o and of GCC's crtbeginS.o.
  std::string Libc, Gcc;
  /// Where -l looks, after the folders that the user names.
  std::vector<std::string> SearchPath;

  static llvm::Expected<SystemLibraries> find(const Platform &Target);
};

} // namespace floey

#endif
