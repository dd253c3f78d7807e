// The compiler.

#include "floey/Driver/Driver.h"
#include "floey/Tool/Tool.h"

using namespace floey;

static int run(Tool &T) {
  DriverOptions Options;
  if (std::optional<int> Status = parseDriverOptions(T, Options))
    return *Status;
  return runDriver(Options, T.Diags);
}

int main(int Argc, char **Argv) {
  return Tool::run("floey-cc", Argc, Argv, run);
}
