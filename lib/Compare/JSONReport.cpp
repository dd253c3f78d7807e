#include "Tables.h"
#include "floey/Compare/Report.h"

#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/JSON.h"

using namespace llvm;

namespace floey::compare {

/// File names and arguments may hold any bytes, and JSON may not.
static json::Value text(const std::string &Bytes) {
  return json::isUTF8(Bytes) ? Bytes : json::fixUTF8(Bytes);
}

static json::Value textOrNull(const std::string &Bytes) {
  return Bytes.empty() ? nullptr : text(Bytes);
}

template <typename Range, typename Fn>
static json::Array arrayOf(const Range &Items, Fn Convert) {
  json::Array Result;
  for (const auto &Item : Items)
    Result.push_back(Convert(Item));
  return Result;
}

static json::Object placed(const Place &At, json::Object Fields) {
  Fields["file"] = text(At.File);
  Fields["line"] = At.Line;
  Fields["column"] = At.Column;
  return Fields;
}

static json::Object convertEvent(const LoopEvent &Event) {
  return placed(Event.Where,
                json::Object{{"kind", Event.verb()},
                             {"by", Event.ByLLVM ? "llvm" : "floey"},
                             {"message", text(Event.Message)}});
}

static json::Object convertLoop(const LoopReport &Loop) {
  json::Object Fates;
  for (const auto &[How, Fate] : Loop.Fates)
    Fates[describe(How).Key] =
        json::Object{{"copies", Fate.Copies},
                     {"tracked", Fate.IsTracked},
                     {"remarks", arrayOf(Fate.Events, convertEvent)}};
  return placed(Loop.Where, json::Object{{"name", textOrNull(Loop.Name)},
                                         {"function", Loop.Function},
                                         {"title", text(Loop.Title)},
                                         {"share", Loop.Share},
                                         {"builds", std::move(Fates)}});
}

static json::Object convertBuild(const Build &B) {
  return json::Object{{"name", describe(B.How).Key},
                      {"title", describe(B.How).Title},
                      {"difference", textOrNull(B.Difference)},
                      {"run_seconds", B.medianSeconds()},
                      {"each_run_seconds", B.sortedSeconds()},
                      {"spread", B.spread()},
                      {"instructions", B.Instructions},
                      {"code_bytes", B.CodeBytes},
                      {"compile_seconds", B.CompileSeconds}};
}

static json::Array advantages(ArrayRef<Comparison> Programs) {
  json::Array Result;
  for (Duel Pair : Duels) {
    if (!advantage(Programs, Pair, quantities().front()))
      continue;
    json::Object Ratios{{"build", describe(Pair.Floey).Key},
                        {"over", describe(Pair.Rival).Key}};
    for (const Quantity &What : quantities())
      Ratios[What.Key] = advantage(Programs, Pair, What);
    const Spread Found = spreadOfAdvantage(Programs, Pair);
    Ratios["run_seconds_low"] = Found.Low;
    Ratios["run_seconds_high"] = Found.High;
    Ratios["within_noise"] = Found.isNoise();
    Result.push_back(std::move(Ratios));
  }
  return Result;
}

static json::Object convertProgram(const Comparison &Program) {
  if (!Program.Failure.empty())
    return json::Object{{"path", text(Program.Path)},
                        {"agrees", false},
                        {"failure", text(Program.Failure)}};
  return json::Object{{"path", text(Program.Path)},
                      {"agrees", Program.agrees()},
                      {"parts", arrayOf(Program.Parts, text)},
                      {"arguments", arrayOf(Program.Arguments, text)},
                      {"exit_status", Program.ExitStatus},
                      {"notes", arrayOf(Program.Notes, text)},
                      {"builds", arrayOf(Program.Builds, convertBuild)},
                      {"advantages", advantages(Program)},
                      {"loops", arrayOf(Program.Loops, convertLoop)}};
}

void writeJSON(ArrayRef<Comparison> Programs, raw_ostream &Out) {
  json::Value Report =
      json::Object{{"programs", arrayOf(Programs, convertProgram)},
                   {"summary", advantages(Programs)}};
  Out << formatv("{0:2}\n", Report);
}

} // namespace floey::compare
