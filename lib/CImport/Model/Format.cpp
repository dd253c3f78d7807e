#include "Model/Format.h"

#include "floey/Basic/PrintfFormat.h"

#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace floey::cimport {

static StringRef takeAnyOf(StringRef &Text, StringRef Characters) {
  StringRef Taken = Text.substr(0, Text.find_first_not_of(Characters));
  Text = Text.drop_front(Taken.size());
  return Taken;
}

static StringRef takeNumber(StringRef &Text) {
  return Text.consume_front("*") ? "*" : takeAnyOf(Text, "0123456789");
}

static bool isSupported(const Directive &D) {
  for (StringRef Size : {D.Width, D.Precision})
    if (int32_t Value = 0;
        !Size.empty() && Size != "*" && Size.getAsInteger(10, Value))
      return false;
  if (StringRef("diuoxX").contains(D.Conversion))
    return is_contained<StringRef>({"", "hh", "h", "l", "ll", "j", "z", "t"},
                                   D.Length);
  if (D.takesReal())
    return D.Length.empty() || D.Length == "l";
  return (D.Conversion == 'c' || D.Conversion == 's') && D.Length.empty();
}

/// Consumes the conversion that \p Format starts with.
static Expected<Directive> parseConversion(StringRef &Format) {
  StringRef Start = Format;
  auto SoFar = [&] { return Start.drop_back(Format.size()); };
  Format = Format.drop_front();
  Directive D;
  D.Flags = takeAnyOf(Format, "-+ #0");
  D.Width = takeNumber(Format);
  if (Format.consume_front(".")) {
    D.Precision = takeNumber(Format);
    if (D.Precision.empty())
      D.Precision = "0";
  }
  D.Text = SoFar();
  D.Length = takeAnyOf(Format, "hljztLq");
  D.Conversion = Format.empty() ? '%' : Format.front();
  Format = Format.substr(1);
  D.Text += D.Conversion;
  if (!isSupported(D) || errorToBool(parsePrintfFormat(D.Text).takeError()))
    return createStringError("the conversion '" + SoFar() +
                             "' is not supported");
  return D;
}

Expected<std::vector<Directive>> parseFormat(StringRef Format) {
  std::vector<Directive> Directives;
  while (!Format.empty()) {
    size_t Plain = Format.starts_with("%%") ? 2 : Format.find('%');
    if (Plain != 0) {
      Directives.push_back({0, Format.substr(0, Plain).str()});
      Format = Format.substr(Plain);
      continue;
    }
    Expected<Directive> Conversion = parseConversion(Format);
    if (!Conversion)
      return Conversion.takeError();
    Directives.push_back(std::move(*Conversion));
  }
  return Directives;
}

} // namespace floey::cimport
