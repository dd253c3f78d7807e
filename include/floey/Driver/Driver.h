// Takes sources through the stages that the options ask for.

#ifndef FLOEY_DRIVER_DRIVER_H
#define FLOEY_DRIVER_DRIVER_H

#include "floey/Driver/Options.h"

namespace floey {

/// Gives the exit status, having reported any error. No file is written before
/// every source has compiled and linked. A program that is to be run takes the
/// place of this process.
int runDriver(const DriverOptions &Options, DiagnosticEngine &Diags);

} // namespace floey

#endif
