// A fit as text and as JSON. Its CSV is its parameter_table.
#pragma once

#include "host/fit/fit.h"

namespace spall {

std::string fit_text(const Fit& fit);
Json fit_json(const Fit& fit);

}  // namespace spall
