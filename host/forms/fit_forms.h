// A fit as text and as JSON. Its CSV is its parameter_table.
#pragma once

#include "host/fit/fit.h"

namespace spall {

std::string fit_text(const Fit& fit);
/// What that text says beside its tables, a line each.
Names fit_findings(const Fit& fit);
Json fit_json(const Fit& fit);

}  // namespace spall
