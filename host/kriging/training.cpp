#include "host/kriging/training.h"

#include <nlopt.h>

#include "host/base/call.h"
#include "host/base/parallel.h"

namespace spall::kriging {
namespace {

/// Of the logarithms of a shape. The weak normal prior keeps a few sites from ruling an input out.
struct Prior {
  explicit Prior(Index dimensions)
      : lower(Shape::kLengths + dimensions), usual(lower.size()), upper(lower.size()), sd(lower.size()) {
    const auto set = [&](Index place, double least, double middle, double most, double spread) {
      lower[place] = std::log(least);
      usual[place] = std::log(middle);
      upper[place] = std::log(most);
      sd[place] = spread;
    };
    set(Shape::kNugget, 1e-10, 1e-6, 1, 8);
    set(Shape::kMarginScale, 0.1, 10, 1e4, 4);
    set(Shape::kHaste, 1e-3, 1, 1e5, 4);
    set(Shape::kLengthInTime, 0.02, 0.7, 30, 1.5);
    for (Index input = 0; input < dimensions; ++input)
      set(Shape::kLengths + input, 0.1, 2 * std::sqrt(static_cast<double>(dimensions)), 300, 1.5);
  }

  Vector lower, usual, upper, sd;
};

/// The least penalised deviance that a search has met, with its shape.
class ShapeSearch {
 public:
  ShapeSearch(const Space& space, const Evaluated& evaluated, Shape shape)
      : space_(space), evaluated_(evaluated), prior_(space.dimensions()), best_(std::move(shape)) {}

  void descend_from(Vector logs, int most_steps) {
    const std::unique_ptr<nlopt_opt_s, void (*)(nlopt_opt)> search(
        nlopt_create(NLOPT_LD_LBFGS, static_cast<unsigned>(logs.size())), nlopt_destroy);
    const auto objective = [](unsigned size, const double* at, double* slopes, void* self) {
      return static_cast<ShapeSearch*>(self)->try_out(Eigen::Map<const Vector>(at, size), slopes);
    };
    nlopt_set_min_objective(search.get(), objective, this);
    nlopt_set_lower_bounds(search.get(), prior_.lower.data());
    nlopt_set_upper_bounds(search.get(), prior_.upper.data());
    nlopt_set_vector_storage(search.get(), 10);
    nlopt_set_ftol_abs(search.get(), 0.05 / per_site());
    nlopt_set_maxeval(search.get(), most_steps);
    double reached = 0;
    nlopt_optimize(search.get(), logs.data(), &reached);
    throw_if_stopped();
  }

  const Prior& prior() const { return prior_; }
  const Shape& best() const { return best_; }
  double least() const { return least_; }

 private:
  /// The search takes its first step as if the curvature were 1.
  double per_site() const { return static_cast<double>(evaluated_.size()); }

  double try_out(const Vector& logs, double* slopes) {
    constexpr double kUseless = 1e6;
    constexpr double kStep = 0.02;
    if (slopes != nullptr) std::fill_n(slopes, logs.size(), 0.0);
    if (stop_requested()) return kUseless;
    const Shape shape{best_.smoothness, best_.basis, logs};
    const Surrogate surrogate(space_, evaluated_, shape);
    if (std::isinf(surrogate.deviance())) return kUseless;

    const Vector off = (logs - prior_.usual).cwiseQuotient(prior_.sd);
    const double penalised = surrogate.deviance() + off.squaredNorm();
    if (penalised < least_) {
      least_ = penalised;
      best_ = shape;
    }
    if (slopes == nullptr) return penalised / per_site();

    Vector all = surrogate.deviance_slopes();
    for (const Shape::Place place : {Shape::kMarginScale, Shape::kHaste}) {
      if (place == Shape::kHaste && !space_.has_time()) continue;
      Shape moved = shape;
      moved.logs[place] += kStep;
      const double rise = Surrogate(space_, evaluated_, moved).deviance() - surrogate.deviance();
      if (std::isfinite(rise)) all[place] = rise / kStep;
    }
    Eigen::Map<Vector>(slopes, logs.size()) = (all + 2 * off.cwiseQuotient(prior_.sd)) / per_site();
    return penalised / per_site();
  }

  const Space& space_;
  const Evaluated& evaluated_;
  Prior prior_;
  Shape best_;
  double least_ = kInfinity;
};

}  // namespace

Trainer::Trainer(const Space& space) : space_(space) {
  for (const Basis basis : space.bases()) {
    for (const Smoothness smoothness : {Smoothness::kinked, Smoothness::smooth, Smoothness::analytic})
      candidates_.push_back({{smoothness, basis, Prior(space.dimensions()).usual}});
  }
}

Surrogate Trainer::train(const Evaluated& evaluated) {
  // While the sites are few, a fresh start costs little, and each round can change the picture.
  constexpr Index kFewSites = 100;
  constexpr double kFarBehind = 30;
  constexpr size_t kRoundsBetweenTurns = 4;
  const bool are_few = evaluated.size() <= kFewSites;
  const double leading = std::ranges::min(candidates_, {}, &Candidate::deviance).deviance;
  ++rounds_;

  parallel_for(candidates_.size(), [&](size_t i) {
    Candidate& candidate = candidates_[i];
    const bool has_turn = (rounds_ + i) % kRoundsBetweenTurns == 0;
    if (!are_few && !has_turn && candidate.deviance > leading + kFarBehind) {
      candidate.deviance = kInfinity;
      return;
    }
    ShapeSearch search(space_, evaluated, candidate.shape);
    search.descend_from(candidate.shape.logs, are_few ? 40 : 12);
    if ((are_few && has_turn) || std::isinf(search.least())) search.descend_from(search.prior().usual, 40);
    candidate = {search.best(), search.least()};
  });
  const Candidate& best = *std::ranges::min_element(candidates_, {}, &Candidate::deviance);
  SPALL_EXPECT(std::isfinite(best.deviance));
  return {space_, evaluated, best.shape};
}

}  // namespace spall::kriging
