// Files and definitions.

#include "ParserImpl.h"

using namespace floey;
using namespace floey::syntax;
using llvm::SmallVector;
using llvm::StringRef;

File Parser::parseFile() {
  File Result;
  parseHeader(Result);
  Result.IsBroken = Damage != 0;
  if (FailedAt)
    resumeAtDefinition(First);
  DefinitionLists Lists;
  while (!at(Tok::End))
    parseTopLevel(Result, Lists);
  Result.Top = keep(Lists);
  return Result;
}

bool Parser::atMainHeader() const {
  return (atWord("main") || atWord("mainfunction")) &&
         peek().Kind == Tok::Colon;
}

void Parser::parseHeader(File &Result) {
  SmallVector<Import> Imports;
  while (accept(Tok::Import)) {
    mark(Role::Line, -1);
    const Token &Name = *Next;
    if (accept(Tok::String))
      Imports.push_back({Name.Value, Name.Range});
    else if (accept(Tok::Lower))
      Imports.push_back(
          {Trees.Names.intern(textOf(Name).str() + ".fly"), Name.Range});
    else
      failExpected("a lower-case name or a path in double quotes");
  }
  Result.Imports = keep<Import>(Imports);
  if (atMainHeader()) {
    mark(Role::Line);
    Next += 2;
    Result.Main = expectName(Tok::Lower, "a function");
  }
}

void Parser::parseTopLevel(File &Result, DefinitionLists &Lists) {
  const Token *Start = Next;
  const size_t NumFunctions = Lists.Functions.size();
  const unsigned DamageBefore = Damage;
  if (IsAdrift && startsDefinition(Next->Kind))
    IsAdrift = Diags.sources().position(Next->loc()).Column != 1;
  if (startsDefinition(Next->Kind))
    parseDefinition(Lists, /*IsTopLevel=*/true);
  else
    failTopLevel();
  if (FailedAt)
    resumeAtDefinition(Start);

  const bool IsConfinedToBody = Lists.Functions.size() > NumFunctions &&
                                Lists.Functions.back().IsBroken && IsBalanced;
  if (FailedAt || (Damage != DamageBefore && !IsConfinedToBody))
    Result.IsBroken = true;
}

Definitions Parser::keep(const DefinitionLists &Lists) {
  return {keep<DataDef>(Lists.Data), keep<ConstDef>(Lists.Constants),
          keep<ArrayDef>(Lists.Arrays), keep<FunctionDef>(Lists.Functions)};
}

void Parser::parseDefinition(DefinitionLists &Into, bool IsTopLevel) {
  mark(Role::Line);
  if (accept(Tok::Data)) {
    Into.Data.push_back(parseData());
    return;
  }
  if (accept(Tok::Const)) {
    Into.Constants.push_back(parseConst());
    return;
  }
  if (accept(Tok::Array)) {
    Into.Arrays.push_back(parseArray());
    return;
  }
  FunctionDef &F = Into.Functions.emplace_back();
  std::optional<Symbol> CName;
  F.Kind = parseFunctionKind(IsTopLevel, CName);
  parseSignature(F);
  F.CName = CName.value_or(F.Name.Name);
  if (!F.isExtern())
    parseFunctionBody(F);
  else if (at(Tok::LeftBrace))
    fail(Next->loc(), Diag::ExternBody);
}

DataDef Parser::parseData() {
  DataDef Data{expectName(Tok::Upper, "a type")};
  SmallVector<Binder> Params;
  while (at(Tok::Lower) || at(Tok::Upper))
    Params.push_back(expectName(Tok::Lower, "a type variable"));
  expect(Tok::Equals, "the name of the type");
  SmallVector<Variant> Constructors;
  do {
    mark(Role::Constructors, -1);
    Constructors.push_back(parseVariant(Tok::Upper, "a constructor"));
    if (atWord("deriving") && !startsStatement(0))
      failIfForeignWord(*Next);
    else if (!Next->StartsLine && atTypeArgument(/*IsOpenEnded=*/true))
      fail(Next->loc(), Diag::Juxtaposition, "a constructor's fields");
  } while (accept(Tok::Bar));
  Data.Params = keep<Binder>(Params);
  Data.Constructors = keep<Variant>(Constructors);
  return Data;
}

bool Parser::atNamedFields() const {
  ptrdiff_t Ahead = 1;
  while (peek(Ahead + 1).Kind == Tok::Comma && peek(Ahead).Kind == Tok::Lower)
    Ahead += 2;
  return at(Tok::LeftParen) && peek(Ahead + 1).Kind == Tok::Colon;
}

Variant Parser::parseVariant(Tok NameKind, StringRef What) {
  const Binder Name = expectName(NameKind, What);
  if (NameKind == Tok::Upper && atNamedFields())
    return {Name, parseParameters("a field")};
  SmallVector<Parameter> Fields;
  if (at(Tok::LeftParen))
    parseCommaList([&] {
      if (NameKind == Tok::Upper && peek().Kind == Tok::Colon)
        fail(Next->loc(), Diag::MixedFields, Next->Range);
      Fields.push_back({{}, box(parseType())});
    });
  return {Name, keep<Parameter>(Fields)};
}

ConstDef Parser::parseConst() {
  if (peek().Kind == Tok::Lower && peek(2).Kind == Tok::Equals)
    fail(Next->loc(), Diag::WrongSymbol, "a constant's type", "name: Type",
         "Type name");
  ConstDef Const{expectName(Tok::Lower, "a constant")};
  if (accept(Tok::Colon))
    Const.Type = box(parseType());
  if (!acceptInPlaceOf(Tok::LeftArrow, Tok::Equals, "a constant's definition"))
    expect(Tok::Equals, "the name of the constant");
  Const.Value = parseExpression();
  return Const;
}

ArrayDef Parser::parseArray() {
  ArrayDef Array{expectName(Tok::Lower, "an array")};
  if (!at(Tok::LeftBracket))
    failExpected("'[' and a dimension");
  SmallVector<Expr, 2> Dimensions, Leading;
  parseIndices(Dimensions);
  expect(Tok::Colon, "the dimensions, and then the type of the elements");
  Array.Element = parseType(/*IsOpenEnded=*/true);
  if (accept(Tok::Equals)) {
    if (at(Tok::LeftBrace))
      fail(Next->loc(), Diag::WrongSymbol, "a list of elements", "[...]",
           "{...}");
    else if (!at(Tok::LeftBracket))
      Array.Fill = box(parseExpression());
    else if (peek().Kind == Tok::RightBracket)
      fail(peek().loc(), Diag::Expected, "an expression", "']'");
    else
      parseCommaList([&] { Leading.push_back(parseExpression()); });
  }
  Array.Dimensions = keep<Expr>(Dimensions);
  Array.Leading = keep<Expr>(Leading);
  return Array;
}

FunctionKind Parser::parseFunctionKind(bool IsTopLevel,
                                       std::optional<Symbol> &CName) {
  if (accept(Tok::Def))
    return FunctionKind::Def;
  if (accept(Tok::Fun))
    return FunctionKind::Fun;
  if (!IsTopLevel)
    fail(Next->loc(), Diag::NotTopLevel, spelling(Next->Kind), Next->Range);
  FunctionKind Kind =
      take().Kind == Tok::Export ? FunctionKind::Export : FunctionKind::Extern;
  if (Kind == FunctionKind::Extern && atWord("pure")) {
    take();
    Kind = FunctionKind::ExternPure;
  }
  if (Kind == FunctionKind::Export && at(Tok::String))
    CName = take().Value;
  if (!accept(Tok::Fun))
    failExpected("'fun'");
  return Kind;
}

void Parser::parseSignature(FunctionDef &F) {
  const bool IsControl = F.Kind == FunctionKind::Def;
  F.Name =
      expectName(Tok::Lower, IsControl ? "a control operation" : "a function");
  IsInExportParameters = F.Kind == FunctionKind::Export;
  F.Params = parseParameters();
  IsInExportParameters = false;
  if (IsControl) {
    SmallVector<Variant> Branches;
    if (at(Tok::LeftBracket))
      parseCommaList(
          [&] { Branches.push_back(parseVariant(Tok::Lower, "a branch")); });
    F.Branches = keep<Variant>(Branches);
  } else if (accept(Tok::Colon) ||
             acceptInPlaceOf(Tok::RightArrow, Tok::Colon,
                             "a result type's mark") ||
             acceptInPlaceOf(Tok::ColonColon, Tok::Colon,
                             "a result type's mark")) {
    F.Result = box(parseType(/*IsOpenEnded=*/F.isExtern()));
  }
}

void Parser::expectBodyOpener() {
  if (atBodyOpener())
    return;
  if (startsStatement(0))
    error(Next->loc(), Diag::MissingBegin,
          FixIt{{Next->loc(), Next->loc()}, "begin "});
  else if (at(Tok::Dot) && startsStatement(1))
    error(Next->loc(), Diag::MissingBegin, FixIt{Next->Range, " begin"});
  else if (at(Tok::Dot))
    fail(Next->loc(), Diag::StrayTerminator, ".", "a definition",
         FixIt{Next->Range, ""});
  else
    failExpected("'begin'");
  accept(Tok::Dot);
}

void Parser::parseFunctionBody(FunctionDef &F) {
  const Level Nested(*this);
  if (!at(Tok::LeftBrace)) {
    failExpected("'{' and a body");
    return;
  }
  const unsigned DamageBefore = Damage;
  const Token &Opening = take();
  DefinitionLists Locals;
  while (startsDefinition(Next->Kind) && peek().Kind != Tok::LeftArrow)
    parseDefinition(Locals, /*IsTopLevel=*/false);
  if (Next[-1].Kind != Tok::RightBrace && &Next[-1] != &Opening)
    expectBodyOpener();
  F.Locals = keep(Locals);
  parseBody(F.Code);
  expectClosing(Opening);
  F.IsBroken = Damage != DamageBefore;
}

List<Parameter> Parser::parseParameters(StringRef What) {
  if (!at(Tok::LeftParen))
    return {};
  SmallVector<Parameter> Params;
  parseCommaList([&] {
    const size_t FirstOfGroup = Params.size();
    do {
      if (peek().Kind == Tok::Lower ||
          (at(Tok::Lower) && peek().Kind == Tok::Upper))
        fail(Next->loc(), Diag::ForeignParameter, What);
      else if (What == "a field" && at(Tok::Upper) && peek().Kind != Tok::Colon)
        fail(Next->loc(), Diag::MixedFields, Next->Range);
      Params.push_back({expectName(Tok::Lower, What)});
    } while (accept(Tok::Comma));
    if (!acceptInPlaceOf(Tok::ColonColon, Tok::Colon,
                         "a parameter's type mark"))
      expect(Tok::Colon, "the parameter, and then its type");
    const TypeExpr *Type = box(parseType());
    for (Parameter &Param : llvm::drop_begin(Params, FirstOfGroup))
      Param.Type = Type;
  });
  return keep<Parameter>(Params);
}
