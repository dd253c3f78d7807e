#include "Prelude.h"

#include "llvm/ADT/STLExtras.h"

#include <vector>

using namespace llvm;

namespace floey::fuzz {
namespace {

struct Definition {
  /// A program that has one of these needs it; if there are none, any does.
  std::vector<StringRef> Signs;
  StringRef Text;
};

} // namespace

std::string preludeFor(StringRef Program) {
  static const std::vector<Definition> All{
      {{},
       "data Mode = Idle | Busy | Done\n"
       "data Shape = Dot | Line(Int) | Box(Char, Real) | Path(Bool, List)\n"
       "data List = Nil | Cons(Int, List)\n"
       "data Tree = Leaf | Node(Tree, Int, Tree)\n"
       "data Chain = End | Link(Real, Chain) | Wrap(Mode, Chain, Shape) | "
       "Last\n"
       "data Pair a b = Pair(a, b)\n"},
      {{"Note", "Blank", "Span", "Pile", "Bare", "Sheet"},
       "data Note = Blank | Note(title: String, mark: Int, rest: Note)\n"
       "data Span = Span(front, back: Int[], mark: Int)\n"
       "data Pile = Bare | Pile(Int[], Pile) | Sheet(Int[][], String)\n"},
      // No pass fuses these two, so they allocate.
      {{"upTo("},
       "fun upTo(n: Int): List { case n <= 0 of\n"
       "[ True. return Nil | False. return Cons(n, upTo(n - 1)) ] }\n"
       "fun total(list: List): Int { case list of\n"
       "[ Nil. return 0 | Cons(h, t). return total(t) * 3 + h ] }\n"},
      {{"clip("},
       "fun clip(s: String): String { return slice(s, 0, min(len(s), 24)) }\n"},
      {{"declared("},
       "fun declared(n: Int): Int[] { array own[n + 6]: Int = 5 begin return "
       "own }\n"},
      {{"either("},
       "fun either(first: Bool, x, y: t): t { return if first then x else y "
       "}\n"},
      {{"iterate("},
       "fun iterate(n: Int, x: t, f: fun(Int, t): t): t {\n"
       "return if n <= 0 then x else iterate(n / 2, f(n, x), f) }\n"},
      {{"mapInto("},
       "fun mapInto(to, from: t[], f: fun(Int, t): t) {\n"
       "for i in 0..len(to) { to[i] <- f(band(i, 3), from[i]) } }\n"}};
  std::string Prelude;
  for (const Definition &D : All)
    if (D.Signs.empty() ||
        any_of(D.Signs, [&](StringRef Sign) { return Program.contains(Sign); }))
      Prelude += D.Text;
  return Prelude;
}

} // namespace floey::fuzz
