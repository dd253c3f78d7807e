#include "floey/Basic/PrintfFormat.h"

#include "floey/Basic/ValueText.h"

#include "llvm/ADT/StringExtras.h"

using namespace floey;
using llvm::StringRef;

static constexpr StringRef IntConversions = "diuoxXc";
static constexpr StringRef RealConversions = "fFeEgGaA";

std::string FormatPiece::arguments() const {
  if (isText())
    return "";
  std::string Letters;
  for (const int Size : {Width, Precision})
    if (Size == FromArgument)
      Letters += 'i';
  if (Conversion == 's')
    return Letters + 's';
  return Letters + (IntConversions.contains(Conversion) ? 'i' : 'r');
}

/// Reads a width or precision, if there is one. Fails if it is too large.
static bool consumeSize(StringRef &Rest, int &Size) {
  if (Rest.consume_front("*")) {
    Size = FormatPiece::FromArgument;
    return true;
  }
  return Rest.empty() || !llvm::isDigit(Rest.front()) ||
         !Rest.consumeInteger(10, Size);
}

/// \p Format starts with the conversion's `%`.
static llvm::Expected<FormatPiece> parseConversion(StringRef Format) {
  FormatPiece Piece;
  StringRef Rest = Format.drop_front();
  Piece.Flags = Rest.substr(0, Rest.find_first_not_of("-+ #0"));
  Rest = Rest.drop_front(Piece.Flags.size());
  bool Fits = consumeSize(Rest, Piece.Width);
  if (Fits && Rest.consume_front(".")) {
    Piece.Precision = 0;
    Fits = consumeSize(Rest, Piece.Precision);
  }
  if (!Fits)
    return llvm::createStringError("a width or precision is too large");
  if (Rest.empty())
    return llvm::createStringError("it ends inside a conversion");

  Piece.Conversion = Rest.front();
  Piece.Text = Format.drop_back(Rest.size() - 1);
  if (StringRef("hlLjzt").contains(Piece.Conversion))
    return llvm::createStringError(
        "there are no length modifiers; an Int always has 64 bits");
  if (Piece.Conversion != 's' && !IntConversions.contains(Piece.Conversion) &&
      !RealConversions.contains(Piece.Conversion))
    return llvm::createStringError(llvm::Twine("unknown conversion ") +
                                   formatString(Piece.Text));
  return Piece;
}

llvm::Expected<std::vector<FormatPiece>>
floey::parsePrintfFormat(StringRef Format) {
  std::vector<FormatPiece> Pieces;
  while (!Format.empty()) {
    if (Format.starts_with("%%")) {
      Format = Format.drop_front();
      Pieces.push_back({.Text = Format.take_front()});
    } else if (Format.front() != '%') {
      Pieces.push_back({.Text = Format.substr(0, Format.find('%'))});
    } else if (llvm::Expected<FormatPiece> Piece = parseConversion(Format)) {
      Pieces.push_back(*Piece);
    } else {
      return Piece.takeError();
    }
    Format = Format.drop_front(Pieces.back().Text.size());
  }
  return Pieces;
}
