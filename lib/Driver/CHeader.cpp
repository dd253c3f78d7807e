#include "CHeader.h"

#include "floey/IR/CNames.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/raw_ostream.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;

namespace floey {

static StringRef cType(TypeId Type, Width Size) {
  switch (Size) {
  case Width::I8:
    return "int8_t";
  case Width::U8:
    return "uint8_t";
  case Width::I16:
    return "int16_t";
  case Width::U16:
    return "uint16_t";
  case Width::I32:
    return "int32_t";
  case Width::U32:
    return "uint32_t";
  case Width::Single:
    return "float";
  case Width::Full:
    break;
  }
  switch (Type) {
  case IntType:
    return "int64_t";
  case RealType:
    return "double";
  case BoolType:
    return "bool";
  case CharType:
    return "uint32_t";
  default:
    assert(Type == UnitType && "Sema exports no other type");
    return "void";
  }
}

static bool isAmong(StringRef Name, StringRef Words) {
  return is_contained(split(Words, ' '), Name);
}

/// The preprocessor's test for where \p Name can name a function: "1" if it can
/// everywhere, and "0" if nowhere.
static std::string whereUsable(StringRef Name) {
  const bool IsReserved =
      Name.size() > 1 && Name[0] == '_' && (Name[1] == '_' || isUpper(Name[1]));
  const bool IsFromStdint =
      Name.ends_with("_t") &&
      (IsReserved || Name.starts_with("int") || Name.starts_with("uint"));
  if (IsFromStdint || (IsReserved && Name.ends_with("__")) ||
      Name.starts_with("__builtin_") ||
      isAmong(Name,
              "asm auto bool break char continue default do double enum false "
              "float for goto inline int long register short signed sizeof "
              "static struct switch true typedef typeof union unsigned void "
              "volatile while _Alignas _Alignof _Atomic _BitInt _Bool _Complex "
              "_Countof _Decimal32 _Decimal64 _Decimal128 _Float16 _Float32 "
              "_Float32x _Float64 _Float64x _Float128 _Generic _Imaginary "
              "_Noreturn _Nonnull _Nullable _Pragma _Static_assert "
              "_Thread_local __alignof __asm __attribute __auto_type __complex "
              "__const __decltype __float128 __imag __inline __int128 __null "
              "__real __restrict __signed __thread __typeof __volatile"))
    return "0";
  if (isAmong(Name, "and and_eq bitand bitor catch char16_t char32_t class "
                    "compl const_cast decltype delete dynamic_cast explicit "
                    "friend main mutable namespace new noexcept not not_eq "
                    "operator or or_eq private protected public "
                    "reinterpret_cast static_cast std template this throw try "
                    "typeid typename using virtual wchar_t xor_eq"))
    return "!defined __cplusplus";
  if (isAmong(Name, "char8_t co_await co_return co_yield concept consteval "
                    "constinit contract_assert requires"))
    return "!defined __cplusplus || __cplusplus <= 201703L";
  if (isAmong(Name, "alignas alignof constexpr nullptr static_assert "
                    "thread_local typeof_unqual"))
    return "!defined __cplusplus && __STDC_VERSION__ <= 201710L";
  if (Name == "restrict")
    return "defined __cplusplus";
  if (IsReserved || isAmong(Name, "linux unix"))
    return "!defined " + Name.str();
  return "1";
}

static Width widthOf(const Function &F, size_t Index) {
  return F.CWidths.empty() ? Width::Full : F.CWidths[Index];
}

/// A Floey name may be a keyword or a macro in C, so it stands in a comment.
static void writeParameter(raw_ostream &Out, const Module &M, const Function &F,
                           size_t Index) {
  const Variable &Var = F.Variables[F.params()[Index]];
  const Width Size = widthOf(F, Index);
  const Shape Of = M.Types[Var.Type].Sequence;
  if (Var.Type == StringType)
    Out << "const char *";
  else if (Of.Rank != 0)
    Out << cType(Of.Element, Of.Size) << " *";
  else
    Out << cType(Var.Type, Size);
  auto NameOf = [&](unsigned I) {
    return F.Variables[F.params()[I]].Name.str();
  };
  std::string Comment = Var.Name.str();
  for (const CDimension &Each : F.cDimensions(Index))
    Comment += "[" + Each.text(NameOf) + "]";
  if (!Comment.empty())
    Out << " /* " << Comment << " */";
  if (!F.cDimensions(Index).empty())
    return;
  std::string Measured = Var.Name.str();
  for (unsigned I = 0; I != Of.Rank; ++I, Measured += "[0]") {
    Out << ", int64_t";
    if (!Var.Name.empty())
      Out << " /* len(" << Measured << ") */";
  }
}

static StringRef resultType(const Function &F) {
  return cType(F.resultType(), widthOf(F, F.params().size()));
}

static void writeParameters(raw_ostream &Out, const Module &M,
                            const Function &F) {
  ListSeparator Comma;
  for (size_t I = 0; I != F.params().size(); ++I)
    writeParameter(Out << Comma, M, F, I);
}

static void writePrototype(raw_ostream &Out, const Module &M, const Function &F,
                           StringRef Name) {
  writeParameters(Out << resultType(F) << ' ' << Name << '(', M, F);
  Out << (F.params().empty() ? "void)" : ")");
}

static void declareTry(raw_ostream &Out, const Module &M, const Function &F) {
  writeParameters(Out << "int " << tryName(F.Name) << '(', M, F);
  Out << (F.params().empty() ? "" : ", ");
  if (F.resultType() != UnitType)
    Out << resultType(F) << " * /* result */, ";
  Out << "char * /* message */, int64_t /* its size */);\n";
}

/// A name that C or C++ has a use for gets a second, with an underscore.
static void declare(raw_ostream &Out, const Module &M, const Function &F,
                    StringSet<> &Taken) {
  const std::string Test = whereUsable(F.Name);
  if (Test == "1") {
    writePrototype(Out, M, F, F.Name);
    Out << ";\n";
    return;
  }
  if (Test != "0") {
    writePrototype(Out << "#if " << Test << '\n', M, F, F.Name);
    Out << ";\n#endif\n";
  }
  std::string Second = F.Name.str();
  while (!Taken.insert(Second).second)
    Second += '_';
  writePrototype(Out, M, F, Second);
  Out << " __asm__(\"" << F.Name << "\");\n";
}

std::string writeCHeader(const Module &M, StringRef Name) {
  auto Exports = make_filter_range(
      M.Functions, [](const Function &F) { return F.Link == Linkage::Export; });
  StringSet<> Taken;
  for (const Function &F : Exports)
    Taken.insert(F.Name);
  std::string Declarations;
  raw_string_ostream Out(Declarations);
  for (const Function &F : Exports)
    declare(Out, M, F, Taken);
  if (M.IsRecoverable) {
    Out << "\n/* These give 0, or the status of an error or of quit. */\n";
    for (const Function &F : Exports)
      declareTry(Out, M, F);
  }

  // Sources in different folders may share a name.
  std::string Guard = "FLOEY_" + Name.upper() + "_" +
                      utohexstr(xxh3_64bits(Declarations)) + "_H";
  std::replace_if(
      Guard.begin(), Guard.end(), [](char C) { return !isAlnum(C); }, '_');

  return "/* Written by floey-cc --emit-header. Do not edit. */\n\n"
         "#ifndef " +
         Guard + "\n#define " + Guard + R"(

#include <stdbool.h>
#include <stdint.h>

/* A function may share its name with one that the compiler knows. */
#if defined __clang__
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wincompatible-library-redeclaration"
#elif defined __GNUC__
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wbuiltin-declaration-mismatch"
#endif

#ifdef __cplusplus
#ifdef __GNUC__
#pragma GCC diagnostic ignored "-Wc++20-compat"
#endif
extern "C" {
#endif

)" + Declarations +
         R"(
#ifdef __cplusplus
}
#endif

#ifdef __GNUC__
#pragma GCC diagnostic pop
#endif

#endif
)";
}

} // namespace floey
