// The laws of chloride ingress that the model and the fit to cores share.
#pragma once

#include "host/job/quantity.h"

namespace spall {

/// Fick's second law under a constant surface content: the share of the way from the initial to the
/// surface content, at a depth. `length` is 2 sqrt(D t), in the unit of the depth.
inline double ingress_share(double depth, double length) { return depth > 0 ? std::erfc(depth / length) : 1; }

/// The ageing exponent that a [chloride] table gives under `key`, which is "ageing" or "water_cement".
inline Distribution read_ageing_law(const Section& table, const std::string& key) {
  if (key == "ageing") return read_quantity(table, key, Range::any, 0);
  SPALL_EXPECT(key == "water_cement");
  // m = 2.5 w/c - 0.6, as in Li et al. (2023).
  return read_quantity(table, key, Range::positive).affine(2.5, -0.6);
}

}  // namespace spall
