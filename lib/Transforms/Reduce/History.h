// What is known at one point of a path: the thesis's list of choices (5.1.1),
// and what follows from them about the order of values.

#ifndef FLOEY_TRANSFORMS_REDUCE_HISTORY_H
#define FLOEY_TRANSFORMS_REDUCE_HISTORY_H

#include "Utils/Interner.h"
#include "floey/IR/Edit.h"
#include "floey/Transforms/PassContext.h"

namespace floey {

bool isComparison(Operation Op);

/// The arm that a test takes, and the values that the arm binds.
struct Choice {
  unsigned ArmIndex = 0;
  AtomList Values;
};

class History {
public:
  /// \p Definitions has, by variable, the decision that binds it, or null.
  History(PassContext &Context, const Function &F,
          llvm::ArrayRef<const Decision *> Definitions)
      : Context(Context), M(Context.M), F(F), Definitions(Definitions) {}

  /// What is recorded after mark() is forgotten by rollBack().
  size_t mark() const { return Entries.size(); }
  void rollBack(size_t Mark);

  void recordStatement(const Decision &D, const Effects &Does);
  void recordArm(const BlockEnd &End, const Arm &Taken);
  void recordWrites(const ArraySet &Arrays);

  /// The result of \p D, or an invalid atom. For a store, what its element
  /// holds beforehand.
  Atom valueOf(const Decision &D, const Effects &Does) const;
  /// The constant that \p A is known to be, or else \p A.
  Atom constantOf(Atom A) const;
  std::optional<bool> compare(Primitive Comparison, Atom X, Atom Y) const;
  /// Which of \p Arms \p Test takes.
  std::optional<Choice> choiceOf(const Decision &Test,
                                 llvm::ArrayRef<Arm> Arms) const;
  /// Whether \p Test is known not to select \p Value.
  bool excludes(const Decision &Test, int64_t Value) const;

private:
  /// Its index in Entries is the time at which it was recorded.
  struct Entry {
    unsigned Id;
    /// The entry for the same key that this one hides.
    unsigned Hidden;
    int64_t Low = 0, High = 0;
    llvm::SmallVector<Atom, 2> Values;
  };
  struct Outcome {
    int64_t Value;
    llvm::ArrayRef<Atom> Fields;
  };

  void record(llvm::ArrayRef<uint32_t> Key, llvm::ArrayRef<Atom> Values,
              int64_t Low = 0, int64_t High = 0);
  const Entry *find(llvm::ArrayRef<uint32_t> Key) const;
  /// Like find(), unless one of \p Reads has been written since.
  const Entry *findFresh(llvm::ArrayRef<uint32_t> Key,
                         const ArraySet &Reads) const;
  std::optional<Outcome> outcomeOf(const Decision &Test) const;
  void recordCase(Atom Tested, int64_t Value, llvm::ArrayRef<Atom> Fields);
  void recordRelation(Atom X, Atom Y, unsigned Possible);
  void narrowRange(Atom X, Atom Y, unsigned Possible);
  unsigned relationOf(Atom X, Atom Y) const;
  std::pair<int64_t, int64_t> rangeOf(Atom A) const;
  bool hasRange(Atom A) const;

  PassContext &Context;
  Module &M;
  const Function &F;
  llvm::ArrayRef<const Decision *> Definitions;
  Interner Keys;
  /// By key, the index of its newest entry.
  std::vector<unsigned> Newest;
  std::vector<Entry> Entries;
};

} // namespace floey

#endif
