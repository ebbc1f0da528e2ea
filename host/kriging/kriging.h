// The method "kriging": a failure curve from few evaluations of a margin. See docs/expensive-models.md.
#pragma once

#include "host/models/job.h"

namespace spall {

constexpr uint64_t kFewestEvaluations = 5;

/// It calls the margin on this thread alone, and never twice at one site.
Solution solve_kriging(const CheckedJob& job, const MarginInTime& margin,
                       std::optional<uint64_t> most_evaluations);

}  // namespace spall
