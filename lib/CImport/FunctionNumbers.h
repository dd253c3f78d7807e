// A pointer to a function is a number. Functions that take the same kinds of
// arguments form a group, whose numbers are consecutive, so that a call can
// test for the group and then jump through a table.

#ifndef FLOEY_LIB_CIMPORT_FUNCTIONNUMBERS_H
#define FLOEY_LIB_CIMPORT_FUNCTIONNUMBERS_H

#include "Instances.h"

namespace floey::cimport {

class FunctionNumbers {
public:
  /// A number without these low bits tells its group.
  static constexpr unsigned GroupShift = 16;

  struct Group {
    int64_t FirstNumber = 0;
    /// Definitions, or declarations of library functions.
    llvm::SetVector<const clang::FunctionDecl *> Functions;
  };

  explicit FunctionNumbers(Memory &Mem) : Mem(Mem) {}

  /// The result of \p Type does not count.
  const Group &group(const Prototype &Type) { return find(Type); }
  int64_t number(const clang::FunctionDecl &F, const Prototype &Type);
  /// Lets the text show the numbers by name.
  void name(Module &M) const;

private:
  Group &find(const Prototype &Type);

  Memory &Mem;
  std::map<std::string, Group> Groups;
  /// The first declaration that was seen of each library function.
  llvm::StringMap<const clang::FunctionDecl *> LibraryFunctions;
};

} // namespace floey::cimport

#endif
