// Nested patterns, and fields that are taken by name.

#include "Generator.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace llvm;

namespace floey::fuzz {

using Text = std::string;

static bool hasLiteralPatterns(Type T) {
  return T == Type::Int || T == Type::Char || T == Type::String;
}

/// Every arm can be taken, but perhaps for the last, which is `_`.
Text Generator::nestedCase(function_ref<Text()> Arm) {
  Type T = usefulType();
  if (variantsOf(T).empty() && !hasLiteralPatterns(T))
    T = Type::Int;
  const Text Subject = value(T, Rng.between(0, 1));
  std::vector<Text> Arms;
  auto Add = [&](function_ref<Text()> Pattern) {
    const SaveAndRestore InArm(Here);
    Arms.push_back(text({Pattern(), Arm()}));
  };
  if (hasLiteralPatterns(T))
    Add([&] { return constant(T) + ". "; });
  for (const Variant &V : variantsOf(T)) {
    if (Arms.size() > 1 || Rng.percent(V.Fields.empty() ? 75 : 10))
      continue;
    bool MayMiss = false;
    Add([&] { return nestedPattern(V, 2, MayMiss) + ". "; });
    if (MayMiss && Rng.percent(50))
      Add([&] { return pattern(V.Name, V.Fields); });
  }
  Add([] { return "_. "; });
  return text({"case ", Subject, " of\n[ ", join(Arms, "\n| "), " ]"});
}

/// Sets \p MayMiss if some value that is a \p V does not match.
Text Generator::nestedPattern(const Variant &V, int Depth, bool &MayMiss) {
  std::vector<Text> Parts;
  for (Type Field : V.Fields) {
    const ArrayRef<Variant> Variants = variantsOf(Field);
    if (Depth > 0 && !Variants.empty() && Rng.percent(60)) {
      MayMiss |= Variants.size() > 1;
      Parts.push_back(nestedPattern(Rng.from(Variants), Depth - 1, MayMiss));
    } else if (hasLiteralPatterns(Field) && Rng.percent(25)) {
      MayMiss = true;
      Parts.push_back(constant(Field));
    } else {
      Parts.push_back(Rng.percent(15) ? "_" : bind(Field));
    }
  }
  return V.Name + listOf(Parts);
}

/// Seldom of a type with other constructors, on which it would fail.
std::optional<Text> Generator::namedField(Type T) {
  std::vector<Text> Fitting;
  for (const Term &Record : Here.Variables)
    for (const Variant &V : variantsOf(Record.Of))
      for (auto [Name, Field] : zip(V.FieldNames, V.Fields))
        if (Field == T && (variantsOf(Record.Of).size() == 1 ||
                           Rng.percent(3 + 20 * Has.Failures)))
          Fitting.push_back(applied({Name, Record.Spelling}));
  if (Fitting.empty())
    return std::nullopt;
  return Rng.from(Fitting);
}

} // namespace floey::fuzz
