// Chooses the line ends and the indentation.
//
// A block, a list of arms, an arm or a data type stays on one line if it was
// written so and fits; otherwise each of its parts gets a line. An expression
// keeps the line ends that it had at commas and operators, and gets more where
// it is too long. Every choice leaves a mark that a second run reads the same
// way, so formatting twice changes nothing.
//
// After a line directive, a line end added or removed would change what the
// lines count as, so from there on they all stay as they are.

#include "floey/Syntax/Formatter.h"

#include "Pieces.h"

using namespace floey;
using namespace floey::syntax;
using llvm::StringRef;

constexpr unsigned LineWidth = 100;
constexpr unsigned IndentStep = 2, ContinuationStep = 4;
/// Beyond it, the output would grow with the square of the nesting.
constexpr unsigned MaxIndent = 80;
/// The farthest bracket that a continued line lines up with.
constexpr unsigned MaxAlignment = 56;

namespace {

class Formatter {
public:
  explicit Formatter(const PieceList &List)
      : Pieces(List.Pieces), Comments(List.Comments),
        FirstDirective(List.FirstDirective) {}

  std::string run();

private:
  /// An open `(`, or a `[` that does not hold arms.
  struct Bracket {
    unsigned ItemIndent;
    /// Set if the items start on a new line.
    std::optional<unsigned> ClosingIndent;
  };

  bool isArms(size_t I) const { return Pieces[I].Part == Role::Arms; }
  /// The `then` or `else` of an expression.
  bool joinsConditional(size_t I) const {
    return Pieces[I].Kind == Tok::Then ||
           (Pieces[I].Kind == Tok::Else && Pieces[I].Part == Role::None);
  }
  bool staysOnLine(size_t From, size_t To) const;
  size_t endOfArm(size_t I) const;
  size_t endOfData(size_t I) const;
  std::optional<unsigned> looseness(size_t I) const;
  bool overflows(size_t I) const;
  bool keepsLineEnd(size_t I) const;
  unsigned continuation() const;

  std::optional<unsigned> structuralBreak(size_t I);
  std::optional<unsigned> expressionBreak(size_t I) const;
  void writeGap(size_t I, std::optional<unsigned> Break);
  void open(size_t I);
  void write(StringRef Text);
  void newLine(unsigned NewIndent, unsigned LineEnds);

  llvm::ArrayRef<Piece> Pieces;
  llvm::ArrayRef<Comment> Comments;
  const size_t FirstDirective;
  std::string Out;
  unsigned Column = 0;
  /// Of the statements of the innermost block or arm, and of the current line.
  unsigned Indent = 0, LineIndent = 0;
  std::vector<Bracket> Brackets;
  /// The pieces before it follow on the current line.
  size_t FlatEnd = 0;
  /// The next gap lies just inside the brackets of arms that take several
  /// lines.
  bool ForcesSpace = false;
};

} // namespace

/// Whether the pieces after \p From, up to \p To, go on the current line.
bool Formatter::staysOnLine(size_t From, size_t To) const {
  if (Pieces[To].LinesSoFar != Pieces[From].LinesSoFar)
    return false;
  unsigned End = Column + (ForcesSpace ? 1 : 0) + Pieces[To].WidthSoFar -
                 Pieces[From].WidthSoFar;
  while (End <= LineWidth && Pieces[++To].Kind == Tok::RightBracket)
    End += 2;
  return End <= LineWidth;
}

/// The last piece of the arm that follows \p I.
size_t Formatter::endOfArm(size_t I) const {
  for (++I; !isArms(I) || opensGroup(Pieces[I].Kind); ++I)
    if (opensGroup(Pieces[I].Kind))
      I = Pieces[I].Partner;
  return I - 1;
}

/// The last piece of the constructors that the `=` at \p I starts.
size_t Formatter::endOfData(size_t I) const {
  while (Pieces[I].Part == Role::Constructors)
    I = Pieces[I + 2].Kind == Tok::LeftParen ? Pieces[I + 2].Partner + 1
                                             : I + 2;
  return I - 1;
}

/// If a line may be wrapped before \p I: the lower, the better the place.
std::optional<unsigned> Formatter::looseness(size_t I) const {
  if (Pieces[I - 1].Kind == Tok::Comma || joinsConditional(I))
    return 0;
  if (Pieces[I].Precedence != 0)
    return Pieces[I].Precedence;
  return std::nullopt;
}

/// Whether the pieces from \p I to the next place as good pass the margin.
bool Formatter::overflows(size_t I) const {
  int Depth = 0;
  for (size_t J = I;; ++J) {
    const Piece &P = Pieces[J], &Next = Pieces[J + 1];
    if (Column + P.WidthSoFar - Pieces[I - 1].WidthSoFar > LineWidth)
      return true;
    if (opensGroup(P.Kind))
      ++Depth;
    else if (closesGroup(P.Kind))
      --Depth;
    const std::optional<unsigned> Place = looseness(J + 1);
    if (P.Kind == Tok::LeftBrace || Next.Kind == Tok::RightBrace ||
        Next.Kind == Tok::End || Next.CommentsSoFar != P.CommentsSoFar ||
        (Next.Part != Role::None && Next.Part != Role::TypeArgument) ||
        keepsLineEnd(J + 1) ||
        (Place && (Depth < 0 || (Depth == 0 && Place <= looseness(I)))))
      return false;
  }
}

bool Formatter::keepsLineEnd(size_t I) const {
  const Piece &Before = Pieces[I - 1];
  return Pieces[I].LinesBefore != 0 &&
         (looseness(I) || Before.Precedence != 0 || joinsConditional(I - 1) ||
          Before.Kind == Tok::LeftArrow || Before.Kind == Tok::LeftParen ||
          (Before.Kind == Tok::LeftBracket && !isArms(I - 1)));
}

unsigned Formatter::continuation() const {
  return Brackets.empty() ? Indent + ContinuationStep
                          : Brackets.back().ItemIndent;
}

/// The indentation of \p I, if the shape of the program puts it on a new line.
std::optional<unsigned> Formatter::structuralBreak(size_t I) {
  const Piece &P = Pieces[I];
  if (P.Part == Role::Line || P.Kind == Tok::End)
    return Indent;
  if (P.Kind == Tok::RightBrace)
    return Indent -= IndentStep;
  // An `else` joins a brace that has a line to itself.
  if (P.Part == Role::ElseBlock && P.LinesBefore != 0 && FlatEnd == I)
    return Indent;
  if (P.Part == Role::Constructors) {
    if (P.Kind == Tok::Bar || !staysOnLine(I - 1, endOfData(I)))
      return Indent + IndentStep;
    FlatEnd = endOfData(I) + 1;
  } else if (isArms(I) && P.Kind == Tok::Bar) {
    return Indent - IndentStep;
  } else if (isArms(I) && P.Kind == Tok::RightBracket) {
    Indent -= IndentStep;
    ForcesSpace = true;
  } else if (isArms(I)) {
    if (!staysOnLine(I - 1, P.Partner))
      return std::exchange(Indent, Indent + IndentStep);
    FlatEnd = P.Partner + 1;
  }
  return std::nullopt;
}

std::optional<unsigned> Formatter::expressionBreak(size_t I) const {
  const Piece &P = Pieces[I];
  if (closesGroup(P.Kind))
    return P.LinesBefore != 0 ? Brackets.back().ClosingIndent : std::nullopt;
  if (keepsLineEnd(I) ||
      (looseness(I) && Column > std::min(continuation(), MaxIndent) &&
       P.CommentsSoFar == Pieces[I - 1].CommentsSoFar && overflows(I)))
    return continuation();
  return std::nullopt;
}

void Formatter::write(StringRef Text) {
  Out += Text;
  const size_t LineEnd = Text.rfind('\n');
  Column = LineEnd == StringRef::npos ? Column + widthOf(Text)
                                      : widthOf(Text.substr(LineEnd + 1));
}

void Formatter::newLine(unsigned NewIndent, unsigned LineEnds) {
  if (!Out.empty())
    Out.append(LineEnds, '\n');
  Column = LineIndent = std::min(NewIndent, MaxIndent);
  Out.append(Column, ' ');
}

/// Writes the comments and the white space before \p I.
void Formatter::writeGap(size_t I, std::optional<unsigned> Break) {
  const Piece &Before = Pieces[I - 1], &P = Pieces[I];
  const bool ClosesArms = isArms(I) && P.Kind == Tok::RightBracket;
  const unsigned OwnIndent =
      Break.value_or(ClosesArms ? Indent : continuation());
  const bool Closes = closesGroup(P.Kind) && (Break || ClosesArms);
  bool AllowsBlank = !opensGroup(Before.Kind);
  auto LineEnds = [&](unsigned Written, size_t CommentsBefore) {
    if (CommentsBefore > FirstDirective)
      return Written;
    return AllowsBlank && Written > 1 ? 2U : 1U;
  };
  for (size_t N = Before.CommentsSoFar; N != P.CommentsSoFar; ++N) {
    const Comment &C = Comments[N];
    const bool StartsLine = C.LinesBefore != 0 || Out.empty();
    if (StartsLine)
      newLine(OwnIndent + (Closes ? IndentStep : 0),
              LineEnds(C.LinesBefore, N));
    write(std::string(
        std::max(C.AlignedAt, Column + (StartsLine ? 0 : 1)) - Column, ' '));
    write(C.Text);
    AllowsBlank = true;
  }
  const bool FollowsComment = P.CommentsSoFar != Before.CommentsSoFar;
  AllowsBlank &= !closesGroup(P.Kind);
  if (P.Kind == Tok::End)
    newLine(OwnIndent, 1);
  else if (P.CommentsSoFar > FirstDirective
               ? P.LinesBefore != 0
               : Break || (FollowsComment && P.LinesBefore != 0))
    newLine(OwnIndent, LineEnds(P.LinesBefore, P.CommentsSoFar));
  else if (P.HasSpace || ForcesSpace)
    write(" ");
  ForcesSpace = false;
}

/// Takes note of what the piece \p I, just written, opens or closes.
void Formatter::open(size_t I) {
  const Piece &P = Pieces[I];
  if (P.Kind == Tok::LeftBrace) {
    if (staysOnLine(I, P.Partner))
      FlatEnd = P.Partner + 1;
    else
      Indent += IndentStep;
  } else if (isArms(I)) {
    ForcesSpace = P.Kind == Tok::LeftBracket;
    if (P.Kind != Tok::RightBracket && staysOnLine(I, endOfArm(I)))
      FlatEnd = endOfArm(I) + 1;
  } else if (opensGroup(P.Kind)) {
    if (Pieces[I + 1].LinesSoFar != P.LinesSoFar)
      Brackets.push_back({LineIndent + IndentStep, LineIndent});
    else
      Brackets.push_back(
          {Column <= MaxAlignment ? Column : LineIndent + ContinuationStep});
  } else if (P.Kind == Tok::RightParen || P.Kind == Tok::RightBracket) {
    Brackets.pop_back();
  }
}

std::string Formatter::run() {
  for (size_t I = 1; I < Pieces.size(); ++I) {
    std::optional<unsigned> Break;
    if (I >= FlatEnd)
      Break = structuralBreak(I);
    if (I >= FlatEnd && !Break && !isArms(I))
      Break = expressionBreak(I);
    writeGap(I, Break);
    write(Pieces[I].Text);
    if (I >= FlatEnd)
      open(I);
  }
  return std::move(Out);
}

std::optional<std::string> syntax::format(const SourceFile &File,
                                          DiagnosticEngine &Diags) {
  const unsigned ErrorsBefore = Diags.numErrors();
  Forest Trees;
  TokenList Tokens;
  std::vector<Role> Roles;
  Diags.inSourceOrder([&] {
    Tokens = tokenize(File, Trees.Names, Diags);
    parse(Tokens, Trees, Diags, &Roles);
  });
  if (Diags.numErrors() != ErrorsBefore || Diags.hasGivenUp())
    return std::nullopt;
  const PieceList List = cutIntoPieces(Tokens, Roles, Diags.sources());
  return Formatter(List).run();
}
