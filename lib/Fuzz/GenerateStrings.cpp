// Strings. One side of every join is short, so a string grows by a bounded
// amount with each decision.

#include "Generator.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace floey::fuzz {

using Text = std::string;

Text Generator::stringOperation(int Depth) {
  auto String = [&] { return value(Type::String, Depth); };
  return Rng.choose(
      10, [&] { return infix({String(), "+", shortString()}); }, //
      2, [&] { return infix({shortString(), "+", String()}); },  //
      2,
      [&] {
        // Both sides may lie in the storage that is to grow.
        const Text S = variable(Type::String);
        return text({"(", S, " + slice(", S, ", 0, min(len(", S, "), 5)))"});
      },
      6, [&] { return substring(); },                     //
      2, [&] { return shortString(); },                   //
      1, [&] { return applied({"toString", String()}); }, //
      is_contained(Has.ValueTypes, Type::ByteArray) ? 8 : 0,
      [&] { return applied({"fromBytes", value(Type::ByteArray, Depth)}); });
}

Text Generator::shortString() {
  return Rng.choose(
      6, [&] { return constant(Type::String); }, //
      4,
      [&] {
        return applied(
            {"toString", atom(Rng.percent(70) ? Type::Int : Type::Char)});
      },
      2, [&] { return applied({"clip", atom(Type::String)}); }, //
      2,
      [&] {
        return applied(
            {"clip", applied({"toString", atom(anyType()), atom(anyType())})});
      });
}

/// It may cut a character in two.
Text Generator::substring() {
  const Text S = variable(Type::String), Length = applied({"len", S});
  auto Place = [&] {
    return text({"min(", Length, ", ", Rng.word({"1", "2", "4"}), ")"});
  };
  return Rng.choose(
      3, [&] { return applied({"slice", S, "0", Length}); },             //
      3, [&] { return applied({"slice", S, "0", Place()}); },            //
      3, [&] { return applied({"slice", S, Place(), Length}); },         //
      2, [&] { return applied({"slice", S, "0", Length + " / 2"}); },    //
      2, [&] { return applied({"slice", S, Length + " / 2", Length}); }, //
      3 * Has.Failures,
      [&] {
        return applied(
            {"slice", S, smallInt(), Rng.percent(50) ? Length : smallInt()});
      });
}

Text Generator::measure(int Depth) {
  const Type T = anyType();
  if (Rng.percent(25) || (T != Type::String && !isArray(T)))
    return applied({"hash", value(T, Depth)});
  if (isArray(T) || Rng.percent(40))
    return applied({"len", value(T, Depth)});
  const Text S = variable(T), Index = smallInt();
  if (Rng.percent(30 * Has.Failures))
    return text({S, "[", Index, "]"});
  return text({"(if ult(", Index, ", len(", S, ")) then ", S, "[", Index,
               "] else -1)"});
}

} // namespace floey::fuzz
