// Whether the model can produce the observations, and which of them it cannot.
//
// Lives that are `noted` hold every note of kernel::LifeNote.
#pragma once

#include "host/models/job.h"
#include "host/models/pilot/scorer.h"

namespace spall {

/// Of one note of some lives, times a factor. With no weights they count alike.
Band band_of(const Lives& lives, size_t note, double factor, const Values& weights = {});

/// Sets the bands and the warnings. The lives follow the law given the observations.
void judge_plausibility(const CheckedJob& job, Scorer& scorer, const Lives& noted, Updating& updating);

/// The lives are those that came nearest to what is certain.
[[noreturn]] void refuse_impossible(const CheckedJob& job, const Lives& noted, const Plan& plan);
/// They are those that came nearest to the readings.
[[noreturn]] void refuse_out_of_reach(const CheckedJob& job, const Lives& noted, const Plan& plan);

}  // namespace spall
