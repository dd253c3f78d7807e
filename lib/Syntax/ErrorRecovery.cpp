// Errors that recognise the habits of C, Haskell and their kin.

#include "ParserImpl.h"
#include "floey/Basic/Spelling.h"

#include "llvm/ADT/StringSwitch.h"

using namespace floey;
using namespace floey::syntax;
using llvm::StringRef;

bool Parser::acceptInPlaceOf(Tok Wrong, Tok Right, StringRef What) {
  if (!at(Wrong))
    return false;
  error(Next->loc(), Diag::WrongSymbol, What, spelling(Right), spelling(Wrong),
        FixIt{Next->Range, spelling(Right).str()});
  take();
  return true;
}

bool Parser::acceptIndexComma() {
  if (!at(Tok::Comma))
    return false;
  error(Next->loc(), Diag::WrongSymbol, "a further index", "[i][j]", "[i, j]",
        FixIt{Next->Range, "]["});
  take();
  return true;
}

bool Parser::acceptSizeInType() {
  if (!at(Tok::LeftBracket) ||
      (peek().Kind != Tok::Int && peek().Kind != Tok::Lower) ||
      peek(2).Kind != Tok::RightBracket)
    return false;
  error(peek().loc(), Diag::SizeInType, FixIt{peek().Range, ""});
  Next += 3;
  return true;
}

/// In `x <- a.f(b)` and the like, the dot does end a statement.
bool Parser::isMemberDot(const Token *Dot) const {
  if (Dot->Kind != Tok::Dot || Dot[1].Kind != Tok::Lower ||
      Dot[-1].Range.End != Dot->loc() || Dot->Range.End != Dot[1].loc())
    return false;
  const Tok After = Dot[2].Kind;
  return !llvm::is_contained({"for", "while", "break", "continue"},
                             textOf(Dot[1])) &&
         !llvm::is_contained({Tok::LeftParen, Tok::LeftBracket, Tok::LeftArrow,
                              Tok::RightArrow, Tok::Of, Tok::Colon, Tok::Equals,
                              Tok::ColonEquals},
                             After);
}

void Parser::checkForMember(const Expr &Owner) {
  if (!Owner.hasArgs() && Owner.Kind != ExprKind::String)
    return;
  if (FailedAt || !isMemberDot(Next))
    return;
  const bool IsLength = textOf(peek()) == "len" || meansLength(textOf(peek()));
  const StringRef Function = IsLength ? "len" : textOf(peek());
  const SourceLoc Begin = Owner.Range.Begin;
  fail(Next->loc(), Diag::ForeignMember, IsLength ? "a length" : "a field",
       Function,
       FixIt{{Begin, peek().Range.End},
             (Function + "(" + Diags.sources().text(Owner.Range) + ")").str()});
}

/// What to use in the place of an operator that has no counterpart.
static StringRef adviceFor(Tok Operator) {
  switch (Operator) {
  case Tok::Ampersand:
    return "'&&' or 'band(x, y)'";
  case Tok::Bar:
    return "'||' or 'bor(x, y)'";
  case Tok::Caret:
    return "'bxor(x, y)' or 'pow(x, y)'";
  case Tok::StarStar:
    return "'pow(x, y)'";
  case Tok::Tilde:
    return "'bnot(x)'";
  case Tok::ShiftLeft:
    return "'shl(x, n)'";
  case Tok::ShiftRight:
    return "'shr(x, n)' or 'ushr(x, n)'";
  case Tok::Question:
    return "'if c then x else y'";
  case Tok::Dollar:
  case Tok::Backquote:
    return "a call 'f(x, y)', or 'x mod y'";
  case Tok::PlusPlus:
  case Tok::PlusEquals:
  case Tok::MinusEquals:
  case Tok::StarEquals:
  case Tok::SlashEquals:
    return "an assignment such as 'x <- x + 1.'";
  default:
    return "";
  }
}

static bool isOperand(Tok Kind) {
  return Kind >= Tok::Lower && Kind <= Tok::String;
}

bool Parser::failOperator() {
  const bool Joins = at(Tok::PlusPlus) && Next != First &&
                     (Next[-1].Kind == Tok::String ||
                      (isOperand(peek().Kind) && !peek().StartsLine &&
                       isOperand(Next[-1].Kind)));
  const StringRef Advice =
      Joins ? "'+' for strings, or 'append' for lists" : adviceFor(Next->Kind);
  if (!Advice.empty())
    fail(Next->loc(), Diag::ForeignOperator, spelling(Next->Kind), Advice,
         Next->Range);
  return !Advice.empty();
}

/// The binary operator that the next token is, or was meant to be.
Tok Parser::correctOperator() {
  switch (Next->Kind) {
  case Tok::Percent:
    return Tok::Mod;
  case Tok::Equals:
    return Tok::Equal;
  case Tok::SlashEquals:
    return Tok::NotEqual;
  case Tok::Lower:
    if (peek().Kind == Tok::LeftArrow)
      return Tok::Lower;
    return llvm::StringSwitch<Tok>(Trees.Names[Next->Value])
        .Case("and", Tok::And)
        .Case("or", Tok::Or)
        .Case("div", Tok::Slash)
        .Default(Tok::Lower);
  default:
    if (Next->Kind >= Tok::Semicolon)
      failOperator();
    return Next->Kind;
  }
}

const Token &Parser::takeOperator(Tok Meant) {
  if (!at(Meant))
    error(Next->loc(), Diag::WrongSymbol, "this operator", spelling(Meant),
          textOf(*Next), FixIt{Next->Range, spelling(Meant).str()});
  return take();
}

void Parser::failOperand() {
  if (at(Tok::Case) || at(Tok::Loop))
    fail(Next->loc(), Diag::ControlInExpression, spelling(Next->Kind),
         Next->Range);
  else if (!isReservedWord(Next->Kind) || !failIfForeignWord(*Next))
    if (at(Tok::Bar) || !failOperator())
      failExpected("an expression");
}

/// \p Name has just been taken, perhaps with its arguments.
void Parser::checkJuxtaposition(const Token &Name) {
  if (!isOperand(Next->Kind) || Next != &Name + 1 || Next->StartsLine ||
      atWord("main") || atWord("where") || atWord("by") || atWord("to") ||
      atWord("step") || atWord("do") || correctOperator() != Next->Kind)
    return;
  if (textOf(Name) == "not")
    fail(Name.loc(), Diag::WrongSymbol, "this operator", "!", "not",
         FixIt{Name.Range, "!"});
  else if (!startsStatement(0) || peek().Kind == Tok::Of)
    fail(Next->loc(), Diag::Juxtaposition, "arguments", Name.Range);
}

/// Looks at what follows the `return`, `exit`, arms or loop that end a run.
void Parser::checkEndOfPath(ControlKind Kind) {
  if (at(Tok::Dot) || at(Tok::Semicolon)) {
    const Token &Mark = take();
    if (!startsStatement(0) || atPattern())
      error(Mark.loc(), Diag::StrayTerminator, spelling(Mark.Kind),
            Kind == ControlKind::Return || Kind == ControlKind::Exit
                ? "'return' or 'exit'"
                : "a 'loop'",
            FixIt{Mark.Range, ""});
  }
  if (IsBalanced && startsStatement(0))
    fail(Next->loc(), Diag::StatementAfterEnd);
  else if (IsBalanced && startsDefinition(Next->Kind))
    fail(Next->loc(), Diag::MisplacedDefinition);
  else if (at(Tok::Else) && IsBalanced)
    fail(Next->loc(), Diag::StrayElse, Next->Range);
  else if (atWord("where"))
    failIfForeignWord(*Next);
  else if (peek().Kind == Tok::Lower)
    failIfMisspelt({"entry"});
}

bool Parser::failIfForeignWord(const Token &Word) {
  static const llvm::StringMap<StringRef> Advice = [] {
    llvm::StringMap<StringRef> Table;
    auto Add = [&](std::initializer_list<StringRef> Words, StringRef Text) {
      for (const StringRef Foreign : Words)
        Table[Foreign] = Text;
    };
    Add({"switch", "match"}, "'case value of [0. ... | _. ...]'");
    Add({"do", "repeat", "until"}, "'while condition { ... }'");
    Add({"foreach"}, "'for x in e { ... }'");
    Add({"goto"}, "'exit' to an entry or a loop");
    Add({"let", "var"}, "'name <- value.' inside a function");
    Add({"where"}, "local definitions before the body");
    Add({"struct", "enum", "typedef", "union", "type", "newtype"},
        "'data Name = Constructor(Type, ...) | ...'");
    Add({"deriving"}, "'==' and printing, which every type has");
    Add({"module", "include"}, "'import' to read another file");
    return Table;
  }();
  if (textOf(Word) == "for" && &Word == Next && peek().Kind == Tok::LeftParen) {
    fail(Word.loc(), Diag::ForeignFor, Word.Range);
    return true;
  }
  const auto Found = Advice.find(textOf(Word));
  if (Found == Advice.end())
    return false;
  fail(Word.loc(), Diag::ForeignStatement, Found->first(), Found->second,
       Word.Range);
  return true;
}

bool Parser::failIfMisspelt(std::initializer_list<StringRef> Keywords) {
  if (!at(Tok::Lower) && !at(Tok::Upper))
    return false;
  SpellingSuggester Suggester(textOf(*Next));
  for (const StringRef Keyword : Keywords)
    Suggester.consider(Keyword);
  if (Suggester.best().empty() || Suggester.best() == textOf(*Next))
    return false;
  fail(Next->loc(), Diag::UnknownName, "keyword", textOf(*Next),
       Suggester.question(), FixIt{Next->Range, Suggester.best().str()});
  return true;
}

/// Reads `break` or `continue` as if its `exit` had just been taken.
bool Parser::acceptBareJump() {
  const Tok After = peek().Kind;
  if ((!atWord("break") && !atWord("continue")) ||
      (!closesGroup(After) && After != Tok::Bar && After != Tok::Dot &&
       After != Tok::Semicolon))
    return false;
  error(Next->loc(), Diag::WrongSymbol, "this jump", "exit " + textOf(*Next),
        textOf(*Next), FixIt{{Next->loc(), Next->loc()}, "exit "});
  return true;
}

/// A path that runs on may only seem to, because of a bracket typed twice.
void Parser::checkForExtraClosing() {
  if (IsBalanced || FailedAt || Next[-1].Kind != Next->Kind ||
      Next->StartsLine || Next[-1].Range.End != Next->loc() ||
      !findExtraClosing())
    return;
  reportExtraClosing(*Next);
  abandon();
}

/// Nothing that can start a statement or end a run comes next.
void Parser::failStatement() {
  const Token &Start = *Next, &After = peek();
  const bool IsName = at(Tok::Lower) || at(Tok::Upper);
  if (at(Tok::Else)) {
    fail(Start.loc(), Diag::StrayElse, Start.Range);
  } else if (startsDefinition(Start.Kind)) {
    fail(Start.loc(), Diag::MisplacedDefinition);
  } else if (at(Tok::Upper) && After.Kind == Tok::LeftArrow) {
    expectName(Tok::Lower, "a variable");
  } else if (failIfForeignWord(Start) ||
             (precedence(After.Kind) == 0 &&
              failIfMisspelt({"return", "exit", "case", "loop", "begin",
                              "entry", "array", "const", "while", "for"}))) {
    return;
  } else if (IsName && After.Kind == Tok::Lower &&
             (peek(2).Kind == Tok::Equals || peek(2).Kind == Tok::LeftArrow ||
              peek(2).Kind == Tok::Semicolon)) {
    fail(Start.loc(), Diag::DeclaredVariable, textOf(After), Start.Range);
  } else if (at(Tok::Lower) && Diags.sources()
                                   .text({Start.Range.End, After.loc()})
                                   .starts_with("--")) {
    fail(Start.Range.End, Diag::ForeignOperator, "--",
         "'x <- x - 1.', since '--' starts a comment");
  } else if (at(Tok::Lower) && After.Kind == Tok::Dot &&
             peek(2).Kind == Tok::Lower && peek(2).loc() == After.Range.End &&
             peek(3).Kind == Tok::LeftArrow) {
    fail(Start.loc(), Diag::StoreToField,
         SourceRange{Start.loc(), peek(2).Range.End});
  } else if (at(Tok::Lower) && After.Kind == Tok::Dot) {
    fail(After.loc(), Diag::Expected, "'<-', '(' or 'of'", "'.'");
  } else if (Start.Kind >= Tok::Lower || at(Tok::LeftParen) || at(Tok::Minus) ||
             at(Tok::Not)) {
    // An error inside the expression is the better one to report.
    if (at(Tok::Lower) && After.Kind == Tok::SlashEquals) {
      take();
      failOperator();
    }
    parseExpression();
    fail(Start.loc(), Diag::MissingReturn,
         FixIt{{Start.loc(), Start.loc()}, "return "});
  } else {
    failExpected("a statement");
  }
}

/// No definition starts at the next token.
void Parser::failTopLevel() {
  const Token &Start = *Next, &After = peek();
  const bool IsName = at(Tok::Lower) || at(Tok::Upper);
  if (at(Tok::Import) || atMainHeader())
    fail(Start.loc(), Diag::MisplacedHeader,
         at(Tok::Import) ? "import" : "main:", Start.Range);
  else if (at(Tok::Dot) || at(Tok::Semicolon))
    fail(Start.loc(), Diag::StrayTerminator, spelling(Start.Kind),
         "an import, 'main:' or a definition", FixIt{Start.Range, ""});
  else if (atWord("main") && After.Kind == Tok::Lower)
    fail(Start.Range.End, Diag::ExpectedAfter, ":", "'main'",
         FixIt{{Start.Range.End, Start.Range.End}, ":"});
  else if (failIfForeignWord(Start) ||
           failIfMisspelt({"import", "fun", "def", "data", "array", "const",
                           "export", "extern"}))
    return;
  else if (at(Tok::Lower) &&
           (After.Kind == Tok::Equals || After.Kind == Tok::LeftArrow))
    fail(Start.loc(), Diag::TopLevelVariable, textOf(Start), Start.Range);
  else if (IsName && After.Kind == Tok::Lower && peek(2).Kind == Tok::LeftParen)
    fail(Start.loc(), Diag::ForeignFunction, textOf(After), Start.Range);
  else if (at(Tok::Lower) &&
           (After.Kind == Tok::ColonColon || After.Kind == Tok::LeftParen))
    fail(Start.loc(), Diag::ForeignFunction, textOf(Start), Start.Range);
  else
    failExpected("a definition ('fun', 'def', 'data', 'const' or 'array')");
}
