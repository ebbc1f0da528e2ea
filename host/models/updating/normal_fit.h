// Normal laws, and mixtures of them, for the scores of many lives.
#pragma once

#include "host/models/pilot/scorer.h"

namespace spall {

/// `worth` lives count as one independent one. A mean, a spread or a link that does not stand out from chance
/// is that of the scores' own law.
NormalLaw fit_normal(const Lives& lives, double worth, const Plan& plan);

/// Halves the lives again and again, while that fits them clearly better: for several modes, or a bent ridge.
/// The shares add up to 1.
NormalMixture fit_mixture(const Lives& lives, double worth, const Plan& plan, size_t most_parts);

/// Each spread times the factor, but no further than the ceiling's.
NormalLaw widened(NormalLaw law, float factor, const NormalLaw& ceiling);
/// A law a little too wide costs less than one a little too narrow. The `excess` is shared among the spreads
/// that are under 1.
NormalLaw padded(const NormalLaw& law, float excess = 0.25F);

/// At each life, with the law's share and without the powers of 2 pi.
Values log_density(const NormalLaw& law, const Lives& lives);
Values log_density(const NormalMixture& mixture, const Lives& lives);

/// The logarithm of the sum of the parts' densities, at each life.
Values log_sum(const std::vector<Values>& log_densities);

/// Turns the standard scores of some lives into the law's distances from its mean.
void colour(const NormalLaw& law, Lives& lives, size_t first, size_t count);

}  // namespace spall
