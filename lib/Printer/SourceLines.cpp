#include "SourceLines.h"

#include "floey/Basic/ValueText.h"

using namespace llvm;

namespace floey::printer {

/// Directives line up here, clear of most code.
constexpr size_t DirectiveColumn = 72;

bool SourceLine::merge(SourceLine Other) {
  if (!isKnown())
    *this = Other;
  return !Other.isKnown() || *this == Other;
}

SourceLine SourceLines::lineOf(SourceLoc Loc) const {
  if (!Locate || !Loc.isValid())
    return {};
  const Position Place = Locate(Loc);
  if (Place.File.empty() || Place.Line > INT32_MAX)
    return {};
  return {Place.File, Place.Line};
}

static bool needsLine(const Module &M, const Function &F, const Decision &D) {
  if (D.Op.Code != Opcode::Primitive)
    return !D.isFree() && D.Op.Code != Opcode::Construct &&
           D.Op.Code != Opcode::Dimension;
  if (D.Op.is(Primitive::Divide) || D.Op.is(Primitive::Modulo))
    return M.typeOf(F, D.Args[1]) == IntType &&
           (D.Args[1].isVariable() || M.constant(D.Args[1]).Bits <= 0);
  const PrimitiveBehaviour Behaviour =
      primitiveInfo(D.Op.primitive()).Behaviour;
  return Behaviour != PrimitiveBehaviour::Pure;
}

SourceLine SourceLines::lineOf(const Function &F, const Decision &D) const {
  return Locate && needsLine(M, F, D) ? lineOf(D.Loc) : SourceLine();
}

void SourceLines::mark(const raw_ostream &Out, SourceLine Line) {
  if (Line.isKnown())
    Marks.push_back({Out.tell(), Line});
}

/// What a directive cannot hold becomes `?`: a control character, an invalid
/// byte, or a brace that would open or close a comment.
static void writeFileName(StringRef Name, raw_ostream &Out) {
  for (size_t I = 0; I != Name.size();) {
    const StringRef Rest = Name.substr(I);
    const Utf8Character C = decodeUtf8(Rest);
    if (!C.IsValid || C.CodePoint < ' ' || Rest.starts_with("{-") ||
        Name.take_front(I + 1).ends_with("-}"))
      Out << '?';
    else
      Out << (Rest[0] == '"' || Rest[0] == '\\' ? "\\" : "")
          << Rest.take_front(C.Length);
    I += C.Length;
  }
}

void SourceLines::writeWithDirectives(StringRef Text, raw_ostream &Out) const {
  // The line that starts at Written counts as Current.
  size_t Written = 0;
  SourceLine Current;
  for (const Mark &Next : Marks) {
    const StringRef Before = Text.slice(Written, Next.Offset);
    const size_t LineEnd = Before.rfind('\n');
    if (LineEnd == StringRef::npos)
      continue;
    const StringRef Lines = Before.take_front(LineEnd);
    Out << Lines;
    Current.Number += Lines.count('\n') + 1;
    if (Current != Next.Line) {
      const size_t Column = Lines.size() - (Lines.rfind('\n') + 1);
      Out.indent(Column + 2 < DirectiveColumn ? DirectiveColumn - Column : 2)
          << "{-# line " << Next.Line.Number << " \"";
      writeFileName(Next.Line.File, Out);
      Out << "\" #-}";
      Current = Next.Line;
    }
    Out << '\n';
    Written += LineEnd + 1;
  }
  Out << Text.substr(Written);
}

} // namespace floey::printer
