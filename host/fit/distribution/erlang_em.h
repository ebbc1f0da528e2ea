// EM for the weights and rates of Erlang branches whose shapes are given.
#pragma once

#include "host/fit/distribution/hyper_erlang.h"

namespace spall {

/// Close values pooled into one, with the two means that an Erlang likelihood needs.
struct Bin {
  double count, mean, mean_log;
};

/// About `bins` of equal count, cut again so that none is wide in logarithms; each value alone if
/// there are no more than that. `sorted` is divided by `unit`.
std::vector<Bin> make_bins(const Values& sorted, double unit, size_t bins);

double log_likelihood(const HyperErlang& law, std::span<const Bin> bins);

/// Up to `cycles` of SQUAREM (Varadhan and Roland 2008), each three EM steps, or until one gains
/// less than `tolerance`.
HyperErlang run_em(HyperErlang law, std::span<const Bin> bins, int cycles, double tolerance);

}  // namespace spall
