// The method and the paths with which a simulation can tell whether a target is met.
#pragma once

#include "host/study/design.h"

namespace spall {

/// Puts those that the question leaves open into the job. Refuses paths that are too few, and a target that
/// would take too many to go ahead unasked.
Document with_sampling_for_target(Document job, const DesignQuestion& question);

}  // namespace spall
