#include "AccessTags.h"

#include "floey/Analysis/Aliases.h"

#include "llvm/IR/MDBuilder.h"

using namespace floey;
using llvm::MDNode;

/// LLVM makes one node of two with the same name and parent.
static MDNode *below(MDNode *Parent, const llvm::Twine &Name) {
  return llvm::MDBuilder(Parent->getContext())
      .createTBAAScalarTypeNode(Name.str(), Parent);
}

static MDNode *tagFor(MDNode *Type) {
  return llvm::MDBuilder(Type->getContext())
      .createTBAAStructTagNode(Type, Type, 0);
}

static bool touchesElements(const Decision &D) {
  return D.isLoad() || D.isStore() || D.Op.is(Primitive::Fill);
}

AccessTags::AccessTags(const Module &M, MDNode *Root)
    : Root(Root), AnyArray(below(Root, "array")) {
  for (const Function &F : M.Functions)
    for (const Block &B : F.Blocks)
      for (const Decision &D : B.Run) {
        if (!touchesElements(D) || !D.Args[0].isVariable())
          continue;
        const ArraySet Sites = AliasAnalysis::storageOf(M, F, D.Args[0]);
        for (ArrayId Site : Sites.members()) {
          Classes.grow(Site + 1);
          Classes.join(Site, Sites.members().front());
        }
      }
}

MDNode *AccessTags::classOf(ArrayId Site) {
  Classes.grow(Site + 1);
  return below(AnyArray, "class " + llvm::Twine(Classes.findLeader(Site)));
}

MDNode *AccessTags::of(const ArraySet &Sites) {
  llvm::ArrayRef<ArrayId> Members = Sites.members();
  if (Members.empty())
    return tagFor(AnyArray);
  MDNode *Class = classOf(Members[0]);
  if (Members.size() == 1)
    return tagFor(below(Class, "site " + llvm::Twine(Members[0])));
  const bool IsOneClass = llvm::all_of(
      Members, [&](ArrayId Site) { return classOf(Site) == Class; });
  return tagFor(IsOneClass ? Class : AnyArray);
}

MDNode *AccessTags::apart(llvm::StringRef Name) const {
  return tagFor(below(Root, Name));
}
