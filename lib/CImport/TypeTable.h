// Gives the CType of each of Clang's types.

#ifndef FLOEY_LIB_CIMPORT_TYPETABLE_H
#define FLOEY_LIB_CIMPORT_TYPETABLE_H

#include "Model/CType.h"

#include "llvm/ADT/DenseMap.h"

#include <map>

namespace clang {
class ASTContext;
class FieldDecl;
class FunctionDecl;
class QualType;
class RecordDecl;
class Type;
} // namespace clang

namespace floey::cimport {

class TypeTable {
public:
  /// Of an array, its innermost element's.
  const CType &element(clang::QualType Type, const clang::ASTContext &Unit);
  const CType &result(const clang::FunctionDecl &F);
  /// An array with any dimension unknown gets the single dimension 1.
  Shape shape(clang::QualType Type, const clang::ASTContext &Unit);
  const CType &integer(uint64_t Bytes, bool IsSigned);

private:
  const CType &intern(CType Type);
  const CType &convert(clang::QualType Type, const clang::ASTContext &Unit);
  const CType &convertRecord(const clang::RecordDecl &Record,
                             clang::QualType Type);
  Field convertMember(const clang::FieldDecl &Member);

  std::map<std::string, CType> ByStructure;
  llvm::DenseMap<const clang::Type *, const CType *> Converted;
};

} // namespace floey::cimport

#endif
