// The model "function", whose margin the caller supplies: see docs/expensive-models.md.
#pragma once

#include "host/models/model.h"

namespace spall {

constexpr const char* kFunctionModel = "function";

/// It is not among model_types(), since it cannot be simulated and has no example file.
const ModelType& function_type();

}  // namespace spall
