#include "host/kriging/sites.h"

#include <numbers>

#include "host/numerics/special.h"

namespace spall::kriging {
namespace {

/// The chance that the sign is wrong, or 0 where the surrogate is sure of it.
double doubt_of(double sureness) {
  constexpr double kSure = 3;
  return std::abs(sureness) < kSure ? normal_cdf(-std::abs(sureness)) : 0;
}

/// More where there are more places for a way of failing to hide.
Index lonely_probes(const Space& space) {
  if (space.is_plain()) return 10;
  return space.has_time() ? 80 : std::min<Index>(10 * space.dimensions(), 50);
}

/// Lives near a sphere, each as far as can be from the evaluated ones and from the others.
std::vector<Vector> lonely_lives(const Evaluated& evaluated, const std::vector<Vector>& taken,
                                 double distance, Index count, Chance& chance) {
  constexpr Index kDirections = 1024;
  const Index dimensions = evaluated.sites()[0].scores.size();
  Matrix shell = spread_scores(dimensions, kDirections, chance.bits()).colwise().normalized();
  // In one dimension a sphere is two points.
  for (auto life : shell.colwise()) life *= distance - chance.uniform();
  Vector squares = Vector::Constant(kDirections, kInfinity);
  const auto keep_away_from = [&](const Vector& scores) {
    squares = squares.cwiseMin((shell.colwise() - scores).colwise().squaredNorm().transpose());
  };
  for (const Site& site : evaluated.sites()) keep_away_from(site.scores);
  std::ranges::for_each(taken, keep_away_from);

  std::vector<Vector> lives;
  Index loneliest = 0;
  while (std::ssize(lives) < count && squares.maxCoeff(&loneliest) > 0)
    keep_away_from(lives.emplace_back(shell.col(loneliest)));
  return lives;
}

}  // namespace

std::vector<Site> first_sites(const Space& space, Chance& chance) {
  constexpr double kUsualDistance = 3;
  constexpr double kFarthestScore = 4;
  const Index dimensions = space.dimensions();
  const Matrix points = spread_scores(dimensions + 1, dimensions + 24, chance.bits());
  const double stretch = std::max(1.0, kUsualDistance / std::sqrt(static_cast<double>(dimensions) + 0.5));

  std::vector<Site> sites{space.admissible({Vector::Zero(dimensions), 1})};
  for (Index i = 0; i < points.cols(); ++i) {
    // Some stand at each end of the time, and more early than late, when margins change fastest.
    const double share = std::clamp(1.25 * normal_cdf(points(0, i)) - 0.08, 0.0, 1.0);
    const Vector scores =
        kFarthestScore * (stretch / kFarthestScore * points.col(i).tail(dimensions)).array().tanh();
    sites.push_back(space.admissible({scores, std::pow(share, 1.5)}));
  }
  return sites;
}

DoubtfulSites::DoubtfulSites(const Surrogate& surrogate, const Survey& survey, const Values& urgency,
                             double caution, Chance& chance)
    : caution_(caution) {
  constexpr Index kSteps = 8;
  constexpr Index kLivesPerStep = 50;
  const Vector& clocks = survey.nodes.clocks();
  for (const Index step : chance.pick(to_vector(urgency), kSteps)) {
    // Whether a life has failed by then turns on the time at which it is least surely safe.
    const auto until_then = survey.sureness.topRows(survey.nodes.node_of(step) + 1);
    const Vector doubts = until_then.colwise().minCoeff().transpose().unaryExpr(&doubt_of);
    for (const Index life : chance.pick(doubts.cwiseProduct(survey.sample.weights), kLivesPerStep)) {
      Index node = 0;
      until_then.col(life).minCoeff(&node);
      // Off the node, or a margin that swings in time with the nodes would look steady.
      double clock = clocks[node];
      if (node > 0 && node + 1 < clocks.size()) clock = std::lerp(clock, clocks[node - 1], chance.uniform());
      sites_.push_back(
          surrogate.space().admissible({survey.sample.scores.col(life), surrogate.shape().time_at(clock)}));
    }
  }
  if (sites_.empty()) return;
  belief_ = surrogate.belief(sites_);
  least_variances_ = 1e-6 * belief_.covariance.diagonal();
  first_doubts_ = doubts();
}

Vector DoubtfulSites::doubts() const {
  const Vector deviations = caution_ * belief_.covariance.diagonal().cwiseSqrt();
  return belief_.mean.cwiseQuotient(deviations).unaryExpr(&doubt_of);
}

std::optional<Index> DoubtfulSites::most_telling(const Evaluated& evaluated) const {
  if (sites_.empty()) return std::nullopt;
  // An evaluation takes away the squared correlation's share of each site's variance. The sites were drawn
  // by their first doubts, so each counts by what is left of that.
  constexpr double kLeastDoubt = 1e-3;
  const Vector left = ((doubts().array() + kLeastDoubt / 100) / (first_doubts_.array() + kLeastDoubt)).min(2);
  const Vector variances = belief_.covariance.diagonal();
  Vector gains = (belief_.covariance.cwiseAbs2() * left.cwiseQuotient(variances)).cwiseQuotient(variances);
  for (Index best = 0; gains.maxCoeff(&best) > 0; gains[best] = 0) {
    if (variances[best] > least_variances_[best] && !evaluated.has(sites_[best])) return best;
  }
  return std::nullopt;
}

double DoubtfulSites::learn(Index place, double margin) {
  const Vector shared = belief_.covariance.col(place);
  const double miss = margin - belief_.mean[place];
  belief_.mean += shared * (miss / shared[place]);
  belief_.covariance -= shared * shared.transpose() / shared[place];
  belief_.covariance.diagonal() = belief_.covariance.diagonal().cwiseMax(least_variances_);
  return miss / std::sqrt(shared[place]);
}

std::vector<Site> probing_sites(const Surrogate& surrogate, const Evaluated& evaluated, double distance,
                                Chance& chance) {
  constexpr Index kMostAxes = 25;
  const Space& space = surrogate.space();
  std::vector<Vector> lives;
  for (Index axis = 0; space.dimensions() <= kMostAxes && axis < space.dimensions(); ++axis) {
    for (const double end : {-distance, distance})
      lives.emplace_back(end * Vector::Unit(space.dimensions(), axis));
  }
  const size_t on_axes = lives.size();
  std::ranges::copy(lonely_lives(evaluated, lives, distance + 1, lonely_probes(space), chance),
                    std::back_inserter(lives));

  const Nodes nodes(surrogate, 1);
  std::vector<Site> sites;
  double share = chance.uniform();  // of the time that the life is safe; golden steps spread it evenly
  for (size_t i = 0; i < lives.size(); ++i) {
    const Vector means = surrogate.means(lives[i], nodes.clocks());
    const Index safe_nodes =
        std::find_if(means.begin(), means.end(), [](double mean) { return mean <= 0; }) - means.begin();
    if (safe_nodes == 0) continue;
    // Most margins are least at the end. The others may be so at any time.
    const bool at_the_end = safe_nodes == nodes.size() && (i < on_axes || i % 5 == 0);
    if (!at_the_end) share = std::fmod(share + std::numbers::phi, 1);
    const double last_safe = surrogate.shape().time_at(nodes.clocks()[safe_nodes - 1]);
    const Site site = space.admissible({lives[i], at_the_end ? 1 : share * last_safe});
    if (!evaluated.has(site)) sites.push_back(site);
  }
  return sites;
}

std::vector<Site> failing_sites(const Surrogate& surrogate, const Survey& survey, Chance& chance) {
  constexpr Index kCount = 4;
  const Vector least = survey.sureness.colwise().minCoeff();
  const Vector weights = (least.array() < -kBandDeviations).select(survey.sample.weights, 0);
  return map_to_vector(chance.pick(weights, kCount), [&](Index life) {
    Index node = 0;
    survey.sureness.col(life).minCoeff(&node);
    return surrogate.space().admissible(
        {survey.sample.scores.col(life), surrogate.shape().time_at(survey.nodes.clocks()[node])});
  });
}

}  // namespace spall::kriging
