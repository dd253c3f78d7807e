// What a call allocates for itself, and frees when it returns: variable-length
// arrays, alloca, and the locals of a recursive function that are in checked
// memory.

#ifndef FLOEY_LIB_CIMPORT_TRANSLATE_FRAMEEMITTER_H
#define FLOEY_LIB_CIMPORT_TRANSLATE_FRAMEEMITTER_H

#include "Translate/Emitter.h"

namespace floey::cimport {

class FrameEmitter : public Emitter {
public:
  using Emitter::Emitter;

  /// Allocates the variables whose declarations a jump may skip.
  void open();
  /// What is allocated before this is allocated once.
  void enterBody() { IsInBody = true; }
  void close();

  /// The local that \p Key makes. Coming here again gives the same object.
  Scalar local(const void *Key, const Object &Stored);
  /// A new object, which replaces the one that was last made here.
  Atom replace(Atom Bytes, int64_t Kind);
  /// A new object, which lasts as long as the call.
  Atom add(Atom Bytes, int64_t Kind);

private:
  VarId addSlot(const llvm::Twine &Name);
  bool mayComeAgain() const;

  bool IsInBody = false;
  /// Each holds a pointer, or 0.
  llvm::SmallVector<VarId> Slots;
  llvm::DenseMap<const void *, Atom> Early;
  /// A list of what add() has made: each link has the next and an object.
  VarId Added = NoId;
};

} // namespace floey::cimport

#endif
