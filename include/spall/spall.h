// The whole library: for each command, a function from a request to a result. docs/library.md shows it.
#pragma once

#include <spall/data.h>
#include <spall/error.h>
#include <spall/fit.h>
#include <spall/forecast.h>
#include <spall/job.h>
#include <spall/machine.h>
#include <spall/margin.h>
#include <spall/messages.h>
#include <spall/monitor.h>
#include <spall/options.h>
#include <spall/output.h>
#include <spall/report.h>
#include <spall/results.h>
#include <spall/run.h>
#include <spall/sensitivity.h>
#include <spall/study.h>
#include <spall/verify.h>

namespace spall {

std::string version();

}  // namespace spall
