// What each name means at the place being checked.

#ifndef FLOEY_LIB_SEMA_SCOPES_H
#define FLOEY_LIB_SEMA_SCOPES_H

#include "Program.h"

#include "llvm/ADT/BitVector.h"

#include <array>

namespace floey::sema {

/// The six name spaces of the language, and one for type variables.
enum class Space : uint8_t {
  Variable,
  Function,
  Array,
  Label,
  Type,
  Constructor,
  TypeVariable,
};

/// `variable`, `function` and so on.
llvm::StringRef describe(Space Kind);

class Scopes {
public:
  struct Binding {
    Space Kind;
    /// Its Id is what the name means.
    Binder Name;
    /// The unit that defines it; NoId for a built-in.
    uint32_t Unit;
    /// The binding of the same name that came before, or NoId.
    uint32_t Hidden;
  };

  /// Names bound while it lives are local, and go when it does.
  class Scope {
  public:
    explicit Scope(Scopes &Owner);
    Scope(const Scope &) = delete;
    Scope &operator=(const Scope &) = delete;
    ~Scope();

  private:
    Scopes &Owner;
    uint32_t OuterStart;
  };

  explicit Scopes(const Program &P) : P(P) {}

  /// Until the first call, names are bound as built-ins.
  void enterUnit(uint32_t Index);
  uint32_t unit() const { return CurrentUnit; }

  /// Gives the binding that \p Name had in the innermost scope, if any.
  const Binding *bind(Space Kind, Binder Name);

  /// Null if there is none. If imports disagree, \p Rival is set to a second.
  const Binding *find(Space Kind, Symbol Name, const Binding **Rival = nullptr);
  /// The latest binding that \p Accepts, be it hidden or not; or null.
  const Binding *findIf(Space Kind, Symbol Name,
                        llvm::function_ref<bool(const Binding &)> Accepts);
  void forEachVisible(Space Kind, llvm::function_ref<void(Symbol)> Visit);

private:
  static constexpr size_t NumSpaces =
      static_cast<size_t>(Space::TypeVariable) + 1;

  uint32_t &innermost(Space Kind, Symbol Name);
  bool imports(uint32_t Other);
  bool isVisible(const Binding &B) {
    return B.Unit == CurrentUnit || B.Unit == NoId || imports(B.Unit);
  }

  const Program &P;
  /// A stack: the built-ins, the top level of every unit, then local names.
  std::deque<Binding> Bindings;
  std::array<std::vector<uint32_t>, NumSpaces> Innermost;
  /// Where the innermost local scope starts; NoId at the top level.
  uint32_t ScopeStart = NoId;
  uint32_t CurrentUnit = NoId;
  /// What the current unit imports, directly or not; empty until it is needed.
  llvm::BitVector Imported;
};

} // namespace floey::sema

#endif
