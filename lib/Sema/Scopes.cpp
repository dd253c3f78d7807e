#include "Scopes.h"

using namespace floey;
using namespace floey::sema;

llvm::StringRef sema::describe(Space Kind) {
  static constexpr std::array Names = {
      "variable", "function",    "array",        "label",
      "type",     "constructor", "type variable"};
  return Names[static_cast<size_t>(Kind)];
}

Scopes::Scope::Scope(Scopes &Owner)
    : Owner(Owner), OuterStart(Owner.ScopeStart) {
  Owner.ScopeStart = Owner.Bindings.size();
}

Scopes::Scope::~Scope() {
  while (Owner.Bindings.size() > Owner.ScopeStart) {
    const Binding &Last = Owner.Bindings.back();
    Owner.innermost(Last.Kind, Last.Name.Name) = Last.Hidden;
    Owner.Bindings.pop_back();
  }
  Owner.ScopeStart = OuterStart;
}

uint32_t &Scopes::innermost(Space Kind, Symbol Name) {
  std::vector<uint32_t> &Table = Innermost[static_cast<size_t>(Kind)];
  if (Name >= Table.size())
    Table.resize(Name + 1, NoId);
  return Table[Name];
}

void Scopes::enterUnit(uint32_t Index) {
  if (std::exchange(CurrentUnit, Index) != Index)
    Imported.clear();
}

bool Scopes::imports(uint32_t Other) {
  if (Imported.empty()) {
    Imported.resize(P.Units.size());
    llvm::SmallVector<uint32_t> Work = {CurrentUnit};
    while (!Work.empty()) {
      for (const uint32_t Next : P.Units[Work.pop_back_val()].Imports) {
        if (!Imported[Next])
          Work.push_back(Next);
        Imported.set(Next);
      }
    }
  }
  return Imported[Other];
}

const Scopes::Binding *Scopes::bind(Space Kind, Binder Name) {
  if (Name.Name == syntax::Wildcard)
    return nullptr;
  uint32_t &Slot = innermost(Kind, Name.Name);
  const uint32_t Hidden = std::exchange(Slot, Bindings.size());
  Bindings.push_back({Kind, Name, CurrentUnit, Hidden});
  if (Hidden == NoId || Bindings[Hidden].Unit != CurrentUnit ||
      (ScopeStart != NoId && Hidden < ScopeStart))
    return nullptr;
  return &Bindings[Hidden];
}

const Scopes::Binding *Scopes::find(Space Kind, Symbol Name,
                                    const Binding **Rival) {
  const Binding *Found = nullptr, *Second = nullptr;
  for (uint32_t I = innermost(Kind, Name); I != NoId; I = Bindings[I].Hidden) {
    const Binding &B = Bindings[I];
    // Local names belong to the current unit too, and come first.
    if (B.Unit == CurrentUnit)
      return &B;
    if (B.Unit == NoId && !Found)
      return &B;
    if (B.Unit != NoId && imports(B.Unit) && (!Found || Found->Unit != B.Unit))
      Second = std::exchange(Found, &B);
  }
  if (Rival)
    *Rival = Second;
  return Found;
}

const Scopes::Binding *
Scopes::findIf(Space Kind, Symbol Name,
               llvm::function_ref<bool(const Binding &)> Accepts) {
  for (uint32_t I = innermost(Kind, Name); I != NoId; I = Bindings[I].Hidden)
    if (isVisible(Bindings[I]) && Accepts(Bindings[I]))
      return &Bindings[I];
  return nullptr;
}

void Scopes::forEachVisible(Space Kind,
                            llvm::function_ref<void(Symbol)> Visit) {
  for (const Binding &B : Bindings)
    if (B.Kind == Kind && isVisible(B))
      Visit(B.Name.Name);
}
