#include "Process.h"

#include "floey/Tool/Files.h"

#include "llvm/Support/Program.h"

#include <chrono>
#include <sys/resource.h>

using namespace llvm;

namespace floey::compare {

static Expected<Outcome> runWithFiles(const Command &What, StringRef Output,
                                      StringRef Errors) {
  SmallVector<StringRef> Arguments(What.Arguments.begin(),
                                   What.Arguments.end());
  std::string Message;
  bool Failed = false;
  sys::ProcessInfo Child =
      sys::ExecuteNoWait(What.Program, Arguments, std::nullopt,
                         {What.Input, Output, Errors}, 0, &Message, &Failed);
  if (Failed)
    return createStringError("cannot run '" + What.Program + "': " + Message);
  // Unlike a deadline, this does not depend on how busy the machine is.
  rlimit Limit = {What.TimeLimit, What.TimeLimit};
  if (What.TimeLimit != 0)
    prlimit(Child.Pid, RLIMIT_CPU, &Limit, nullptr);

  std::optional<sys::ProcessStatistics> Used;
  Outcome Result;
  Result.Status = sys::Wait(Child, std::nullopt, &Message, &Used).ReturnCode;
  if (Used)
    Result.Seconds = std::chrono::duration<double>(Used->TotalTime).count();
  if (Result.Status < 0)
    Result.Stopped = Message;
  // The kernel tests the limit by clock ticks, so it may strike a little early.
  if (Result.Status < 0 && Message == "Killed" && What.TimeLimit != 0 &&
      Result.Seconds > 0.5 * What.TimeLimit)
    Result.Stopped = "over the time limit of " +
                     std::to_string(What.TimeLimit) + " s; see --time-limit";
  return Result;
}

Expected<Outcome> run(const Command &What) {
  Expected<TemporaryFile> Output = TemporaryFile::create("out");
  if (!Output)
    return Output.takeError();
  Expected<TemporaryFile> Errors = TemporaryFile::create("err");
  if (!Errors)
    return Errors.takeError();
  Expected<Outcome> Result = runWithFiles(What, Output->path(), Errors->path());
  if (!Result)
    return Result;
  if (Error E = readFile(Output->path()).moveInto(Result->Output))
    return E;
  if (Error E = readFile(Errors->path()).moveInto(Result->Errors))
    return E;
  return Result;
}

Expected<std::string> runTool(const Command &What) {
  Expected<Outcome> Result = run(What);
  if (!Result)
    return Result.takeError();
  if (Result->Status == 0)
    return std::move(Result->Output);
  std::string Said =
      Result->Stopped.empty() ? "\n" + Result->Errors : " " + Result->Stopped;
  return createStringError(What.Arguments[0] +
                           " failed:" + StringRef(Said).rtrim());
}

double secondsUsed() {
  double Seconds = 0;
  for (auto Who : {RUSAGE_SELF, RUSAGE_CHILDREN}) {
    rusage Usage = {};
    getrusage(Who, &Usage);
    for (const timeval &Time : {Usage.ru_utime, Usage.ru_stime})
      Seconds += Time.tv_sec + Time.tv_usec / 1e6;
  }
  return Seconds;
}

} // namespace floey::compare
