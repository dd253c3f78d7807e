#include "Pieces.h"

#include "llvm/ADT/STLExtras.h"

using namespace floey;
using namespace floey::syntax;
using llvm::StringRef;

unsigned syntax::widthOf(StringRef Text) {
  return llvm::count_if(Text.bytes(),
                        [](unsigned char C) { return (C & 0xC0) != 0x80; });
}

static bool endsOperand(const Piece &P) {
  return (P.Kind >= Tok::Lower && P.Kind <= Tok::String) ||
         P.Kind == Tok::RightParen || P.Kind == Tok::RightBracket;
}

static bool needsSpace(const Piece &Before, const Piece &P) {
  switch (P.Kind) {
  case Tok::Comma:
  case Tok::Dot:
  case Tok::DotDot:
  case Tok::Colon:
  case Tok::RightParen:
  case Tok::RightBracket:
    return false;
  case Tok::RightBrace:
    return Before.Kind != Tok::LeftBrace;
  case Tok::LeftParen:
  case Tok::LeftBracket:
    if (endsOperand(Before) || Before.Kind == Tok::Fun)
      return P.Part == Role::TypeArgument;
    break;
  default:
    break;
  }
  // Two minus signs together would start a comment.
  if (Before.Kind == Tok::Minus && Before.Precedence == 0)
    return P.Kind == Tok::Minus;
  return Before.Kind != Tok::LeftParen && Before.Kind != Tok::LeftBracket &&
         Before.Kind != Tok::Not && Before.Kind != Tok::DotDot;
}

namespace {

class Cutter {
public:
  Cutter(const TokenList &Tokens, const SourceManager &Sources)
      : Sources(Sources), Comments(Tokens.Comments),
        Directives(Tokens.LineDirectives),
        Done(Sources.fileOf(Tokens.Tokens.back().loc()).Start) {
    Result.Pieces.emplace_back();
  }

  void addToken(const Token &T, Role Part);

  PieceList Result;

private:
  /// Gives the text that has not been used up, as far as \p Range.
  StringRef skipOver(SourceRange Range) {
    return Sources.text({std::exchange(Done, Range.End), Range.Begin});
  }
  void addComment(SourceRange Range);
  void add(Tok Kind, StringRef Text, Role Part, unsigned LinesBefore);

  const SourceManager &Sources;
  llvm::ArrayRef<SourceRange> Comments;
  llvm::ArrayRef<SourceLoc> Directives;
  SourceLoc Done;
  uint32_t Width = 0, Lines = 0;
  std::vector<uint32_t> Open;
};

} // namespace

void Cutter::addComment(SourceRange Range) {
  const StringRef Gap = skipOver(Range);
  StringRef Text = Sources.text(Range);
  Comment &C = Result.Comments.emplace_back();
  if (Text.consume_front("\xE2\x80\x94")) // An em dash.
    C.Text = "--";
  C.Text += Text.rtrim();
  C.EndsLine = C.Text.front() != '{';
  C.LinesBefore = Gap.count('\n');
  if (Directives.empty() || Range.Begin < Directives.front())
    ++Result.FirstDirective;
  if (llvm::binary_search(Directives, Range.Begin)
          ? Gap.ends_with("  ")
          : C.EndsLine && C.LinesBefore == 0 && Gap.starts_with("  "))
    C.AlignedAt = Sources.position(Range.Begin).Column - 1;
  Width += 1 + widthOf(C.Text);
  Lines += C.LinesBefore + Text.count('\n');
}

void Cutter::add(Tok Kind, StringRef Text, Role Part, unsigned LinesBefore) {
  const Piece &Before = Result.Pieces.back();
  Piece P{Text, Kind, Part};
  if (Kind != Tok::LeftArrow && endsOperand(Before))
    P.Precedence = precedence(Kind);
  P.CommentsSoFar = Result.Comments.size();
  P.HasSpace = P.CommentsSoFar != Before.CommentsSoFar || needsSpace(Before, P);
  P.LinesBefore = LinesBefore;
  P.WidthSoFar = Width += (P.HasSpace ? 1 : 0) + widthOf(Text);
  P.LinesSoFar = Lines += LinesBefore;
  if (opensGroup(Kind)) {
    Open.push_back(Result.Pieces.size());
  } else if (closesGroup(Kind)) {
    Result.Pieces[Open.back()].Partner = Result.Pieces.size();
    Open.pop_back();
  }
  Result.Pieces.push_back(P);
}

void Cutter::addToken(const Token &T, Role Part) {
  for (; !Comments.empty() && Comments.front().Begin < T.loc();
       Comments = Comments.drop_front())
    addComment(Comments.front());
  const unsigned LinesBefore = skipOver(T.Range).count('\n');
  if (Part == Role::LessThanNegative) {
    add(Tok::Less, "<", Role::None, LinesBefore);
    add(Tok::Minus, "-", Role::None, 0);
    return;
  }
  const StringRef Text =
      T.Kind < Tok::Lower ? spelling(T.Kind) : Sources.text(T.Range);
  // A name that is a keyword here is spaced like a reserved word.
  if (Part == Role::LoopLine)
    add(Tok::Loop, Text, Role::Line, LinesBefore);
  else if (Part == Role::Keyword)
    add(Tok::Of, Text, Role::None, LinesBefore);
  else
    add(T.Kind, Text, Part, LinesBefore);
}

PieceList syntax::cutIntoPieces(const TokenList &Tokens,
                                llvm::ArrayRef<Role> Roles,
                                const SourceManager &Sources) {
  Cutter C(Tokens, Sources);
  C.Result.Pieces.reserve(Roles.size() + 1);
  for (const auto &[T, Part] : llvm::zip(Tokens.Tokens, Roles))
    C.addToken(T, Part);
  return std::move(C.Result);
}
