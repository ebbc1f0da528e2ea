// The way to a limit: the start of corrosion, and any time from then on.
#pragma once

#include "host/models/corrosion/propagation.h"

namespace spall {

/// Its functions are as those of Initiation.
struct Stages {
  const Initiation& initiation;
  const Propagation* propagation = nullptr;
  /// Where a job has two curves, each gets fewer points by its factor here.
  double haste = 1;

  double time(const Values& values) const;
  /// In resistance-load the inputs of the member come first, and play no part here.
  bool owns(Input input) const {
    return propagation != nullptr ? input.index >= initiation.cover.index : initiation.owns(input);
  }

  /// The value of an input at a normal score.
  using Quantile = std::function<double(Input, double)>;
  /// The input that moves the result most, which smooths it best, of the uncorrelated ones that `admits`
  /// takes.
  std::optional<Input> choose_closed(const RandomInputs& inputs, const Quantile& from_score, bool is_read,
                                     const std::function<bool(Input)>& admits) const;
  Threshold threshold(std::optional<Input> closed, const Values& values) const;
  double work(std::optional<Input> closed) const {
    return std::max(haste, closed && initiation.owns(*closed) ? initiation.work(*closed) : 1);
  }
};

/// Finds where the lives lie that reach the limit, in the scores of all random inputs.
using TailDensity = std::function<Density()>;

/// P(the limit is reached) at each time, by quadrature or quasi-Monte Carlo.
Solution solve_stages(const Stages& stages, const RandomInputs& inputs, const Values& times,
                      const TailDensity& find_density = {});

/// The same for an onset, which later stages blur. It is refined until its error is small against its last
/// pf.
Solution solve_onset(const Initiation& initiation, const RandomInputs& inputs, const Values& times);

/// The curve of the start of corrosion, to stand beside that of a later limit.
std::vector<Series> initiation_series(Values pf, Values error);

}  // namespace spall
