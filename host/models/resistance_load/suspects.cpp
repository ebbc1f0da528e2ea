// The words that a screened life needs, to have a candidate among its loads. See ResistanceLoad::start.
#include "host/models/suspects.h"

#include "host/models/resistance_load/member.h"
#include "host/numerics/special.h"

namespace spall {
namespace {

using kernel::LoadedMember;
using kernel::Suspicion;

constexpr kernel::Law kNormalScore{kernel::Law::kNormal, 0, 1, 0, {}};
/// Its high side is where the word is small, as a small exponential needs.
constexpr kernel::Law kAnyWord{kernel::Law::kUniform, 0, 1, 0, {}};
/// For rounding, in each bound.
constexpr double kLeeway = 1.01;

struct Net {
  std::vector<Suspicion> suspicions = {};
  double share = 0;  ///< of the lives, about

  void add(const WordLaw& law, Side side, double probability) {
    suspicions.push_back(law.in_tail(side, std::clamp(probability, 1e-9, 0.5)));
    share += probability <= 0.5 ? probability : kInfinity;
  }
};

/// Catches the lives whose first gamma attempt is rejected, or has a score in the high tail of this
/// probability. Returns the most that the others lose.
double catch_large_losses(const LoadedMember& member, const Plan& plan, double mean_loss, double tail,
                          Net& net) {
  constexpr double kLowTail = 0.005;
  const WordLaw score(kNormalScore, member.joint.count, plan.table);
  const double shape = member.shape_of(single(mean_loss));
  const double d = shape + (shape < 1 ? 2.0 / 3 : -1.0 / 3);
  const double highest = score.edge(Side::high, tail) / std::sqrt(9 * d);
  const double lowest = score.edge(Side::low, kLowTail) / std::sqrt(9 * d);
  // -log of the chance of acceptance is 3d times the integral of w^3 / (1 + w).
  const double rejection =
      0.75 * d * std::max(std::pow(highest, 4), std::pow(lowest, 4) / std::max(1 + lowest, 1e-9));
  net.add(score, Side::high, tail);
  net.add(score, Side::low, kLowTail);
  net.add(WordLaw(kAnyWord, member.joint.count + 1, plan.table), Side::high, kLeeway * rejection + 1e-5);
  return d * std::pow(1 + highest, 3) * member.scale;
}

/// Expected in a life whose resistance is at least this, and whose loss is at most that.
double most_candidates(const LoadedMember& member, const Plan& plan, double resistance, double loss) {
  if (!(resistance > 0 && loss < 1)) return kInfinity;
  const double dead = member.dead_load.constant;
  const double margin = resistance * (1 - loss) - dead - 1e-4 * (resistance + std::abs(dead));
  const double least =
      std::min(margin, margin / std::max(1.0 + member.intensity_growth * member.horizon, 1e-12));
  if (!(least > 0)) return kInfinity;
  return kLeeway * member.arrivals.expected(0.0F, member.horizon) *
         member.intensity.tail_bound(single(least), plan.table.data());
}

/// The weaker a life, the larger the budgets that it is caught with: a staircase from the tail `weakest` on.
void catch_small_budgets(const LoadedMember& member, const Plan& plan, double loss, double weakest,
                         Net& net) {
  constexpr int kStairs = 3;
  const WordLaw budget(kAnyWord, member.joint.count + (member.process == LoadedMember::kGamma ? 2 : 0),
                       plan.table);
  if (member.joint.count == 0) {
    net.add(budget, Side::high, most_candidates(member, plan, member.resistance.constant, loss));
    return;
  }
  const WordLaw resistance(plan, member.joint, 0);
  const auto candidates_beyond = [&](double tail) {
    return most_candidates(member, plan, resistance.edge(Side::low, tail), loss);
  };
  net.add(resistance, Side::low, weakest);
  double tail = weakest;
  for (int stair = 1; stair <= kStairs; ++stair) {
    const double next = std::min(0.5, weakest * std::pow(0.5 / weakest, std::sqrt(stair / double{kStairs})));
    Net small;
    small.add(budget, Side::high, candidates_beyond(tail));
    net.suspicions.push_back({0, resistance.in_tail(Side::low, next).span, small.suspicions[0].span});
    net.share += (next - tail) * small.share;
    tail = next;
  }
  net.add(budget, Side::high, candidates_beyond(tail));
}

}  // namespace

void find_suspects(const LoadedMember& member, Plan& plan) {
  // Nothing but the resistance may be random, so that all four words lie in one block.
  const kernel::u32 random = member.resistance.row == kernel::Input::kConstant ? 0 : 1;
  if (member.joint.count != random || member.joint.by_score != 0 || member.doubt.is_on != 0 ||
      member.initiation.cause != kernel::Initiation::kNone)
    return;

  const double mean_loss =
      member.mean_loss_at(kernel::Member<float>{0, 0, member.onset.constant}, member.horizon);
  Net best{{}, kMostSuspects};
  for (const double loss_tail : {0.04, 0.02, 0.01, 0.003}) {
    for (const double weakest : {0.08, 0.04, 0.02, 0.01, 0.003, 0.001}) {
      Net net;
      const double loss = member.process == LoadedMember::kGamma
                              ? catch_large_losses(member, plan, mean_loss, loss_tail, net)
                              : mean_loss;
      catch_small_budgets(member, plan, loss, weakest, net);
      if (net.share < best.share) best = net;
    }
  }
  run_only_suspects(plan, best.suspicions);
}

}  // namespace spall
