// A libFuzzer target for the runtime's parsers of arguments and of input.
//
// Besides what the sanitizers watch, a constant that parses must be well
// formed, and must print as a text that parses to the same constant.

#include "floey/Runtime/Text.h"

#include <bit>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <iterator>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace {

using Values = std::vector<int64_t>;

const FloeyType Int = {.Name = "Int", .Kind = FloeyKindInt};
const FloeyType Real = {.Name = "Real", .Kind = FloeyKindReal};
const FloeyType Char = {.Name = "Char", .Kind = FloeyKindChar};

// data Tree = N | Nil | Leaf(Int, Real, Char) | Node(Tree, Tree)
extern const FloeyType Tree;
const FloeyField LeafFields[] = {{&Int}, {&Real}, {&Char}};
const FloeyField NodeFields[] = {{&Tree}, {&Tree}};
const FloeyConstructor TreeConstructors[] = {
    {"N"}, {"Nil"}, {"Leaf", LeafFields, 3}, {"Node", NodeFields, 2}};
const FloeyType Tree = {.Name = "Tree",
                        .Constructors = TreeConstructors,
                        .NumConstructors = std::size(TreeConstructors),
                        .Kind = FloeyKindBoxed};

const FloeyType String = {.Name = "String", .Kind = FloeyKindString};
const FloeyType Strings = {
    .Name = "String[]", .Kind = FloeyKindArray, .Element = &String, .Rank = 1};
const FloeyType Grid = {.Name = "(String[])[][]",
                        .Kind = FloeyKindArray,
                        .Element = &Strings,
                        .Rank = 2};
const FloeyType Cube = {
    .Name = "Int[][][]", .Kind = FloeyKindArray, .Element = &Int, .Rank = 3};

FloeySink sinkTo(std::string &Out) {
  return {[](void *Context, const char *Bytes, size_t Size) {
            static_cast<std::string *>(Context)->append(Bytes, Size);
          },
          &Out};
}

void require(bool Holds, const char *Claim) {
  if (Holds)
    return;
  std::fprintf(stderr, "does not hold: %s\n", Claim);
  std::abort();
}

Values parse(const FloeyType &Type, const std::string &Text) {
  FloeyBuffer Out = {};
  Values Parsed;
  if (floeyParseConstant(&Type, Text.c_str(), Text.size(), &Out)) {
    const auto *First = reinterpret_cast<const int64_t *>(Out.Bytes);
    const size_t Count = Out.Size / sizeof *First;
    Parsed.assign(First, First + Count);
  }
  std::free(Out.Bytes);
  return Parsed;
}

void requireScalarValue(int64_t Bits) {
  require(Bits >= 0 && Bits <= 0x10ffff && (Bits < 0xd800 || Bits > 0xdfff),
          "a Char is a Unicode scalar value");
}

std::span<int64_t> take(std::span<int64_t> &Rest, size_t Count) {
  require(Count <= Rest.size(), "each part has its values");
  std::span<int64_t> Taken = Rest.first(Count);
  Rest = Rest.subspan(Count);
  return Taken;
}

void print(const FloeyType &Type, std::span<int64_t> &Rest, std::string &Out);

void printRows(const FloeyType &Element, std::span<int64_t> Dimensions,
               std::span<int64_t> &Rest, std::string &Out) {
  if (Dimensions.empty()) {
    print(Element, Rest, Out);
    return;
  }
  Out += '[';
  for (int64_t Index = 0; Index < Dimensions.front(); ++Index) {
    Out += Index == 0 ? "" : ", ";
    printRows(Element, Dimensions.subspan(1), Rest, Out);
  }
  Out += ']';
}

/// Prints the constant at the front of \p Rest, and drops it from there. A NaN
/// becomes the one that `nan` means.
void print(const FloeyType &Type, std::span<int64_t> &Rest, std::string &Out) {
  if (Type.Kind == FloeyKindArray) {
    printRows(*Type.Element, take(Rest, Type.Rank), Rest, Out);
    return;
  }
  int64_t &Bits = take(Rest, 1).front();

  char Text[FloeyScalarTextSize];
  if (&Type == &String) {
    const int64_t *Bytes = take(Rest, (Bits + 7) / 8).data();
    floeyFormatQuotedString(sinkTo(Out), reinterpret_cast<const char *>(Bytes),
                            Bits);
  } else if (&Type == &Int) {
    Out.append(Text, floeyFormatInt(Text, Bits));
  } else if (&Type == &Real) {
    if (std::isnan(std::bit_cast<double>(Bits)))
      Bits = parse(Real, "nan").front();
    Out.append(Text, floeyFormatReal(Text, std::bit_cast<double>(Bits)));
  } else if (&Type == &Char) {
    requireScalarValue(Bits);
    Out.append(Text, floeyFormatQuotedChar(Text, Bits));
  } else {
    require(Bits >= 0 && Bits < Type.NumConstructors, "the constructor exists");
    const FloeyConstructor &Made = Type.Constructors[Bits];
    Out += Made.Name;
    for (uint32_t Index = 0; Index < Made.NumFields; ++Index) {
      Out += Index == 0 ? "(" : ", ";
      print(*Made.Fields[Index].Type, Rest, Out);
    }
    if (Made.NumFields != 0)
      Out += ')';
  }
}

void checkArgument(const FloeyType &Type, const std::string &Text) {
  Values Parsed = parse(Type, Text);
  std::string Printed;
  if (Parsed.empty()) {
    const FloeyParameter Parameter = {"x", &Type};
    const char *const Words[] = {"program", Text.c_str()};
    FloeyBuffer Out = {};
    floeyParseArguments(&Parameter, 1, Words, 2, &Out, sinkTo(Printed));
    std::free(Out.Bytes);
    require(Printed.find("usage") != std::string::npos,
            "a refusal shows usage");
    return;
  }
  std::span<int64_t> Rest(Parsed);
  print(Type, Rest, Printed);
  require(Rest.empty(), "no value is left over");
  require(parse(Type, Printed) == Parsed, "a constant reads back");
}

void checkInput(std::string_view Rest, decltype(floeyScanInt) Scan) {
  auto Next = [](void *Context) -> int {
    auto &Bytes = *static_cast<std::string_view *>(Context);
    if (Bytes.empty())
      return -1;
    auto Byte = static_cast<unsigned char>(Bytes.front());
    Bytes.remove_prefix(1);
    return Byte;
  };
  size_t Room = Rest.size();
  FloeyScanner In = {Next, &Rest};
  for (int64_t Bits = 0; Scan(&In, &Bits) == FloeyScanOk;) {
    require(Room-- > 0, "each value uses up input");
    if (Scan == floeyScanChar)
      requireScalarValue(Bits);
  }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *Data, size_t Size) {
  std::string Text(reinterpret_cast<const char *>(Data), Size);
  for (auto Scan : {floeyScanInt, floeyScanReal, floeyScanChar})
    checkInput(Text, Scan);
  // No argument holds a zero byte.
  Text = Text.substr(0, Text.find('\0'));
  for (const FloeyType *Type : {&Int, &Real, &Char, &Tree, &Grid, &Cube})
    checkArgument(*Type, Text);
  return 0;
}
