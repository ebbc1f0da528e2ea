#include "host/models/limit_state/suspects.h"

#include "host/models/suspects.h"

namespace spall {
namespace {

using FloatBounds = kernel::Bounds<float>;

/// Here the variables have bounds too.
struct BoxSlots {
  using Value = FloatBounds;
  FloatBounds* slots;

  static Value of_constant(float constant) { return {constant, constant}; }
  Value read(const kernel::Operand& operand) const { return slots[operand.content]; }
  void write(kernel::u32 slot, const Value& value) const { slots[slot] = value; }
};

/// For each input, the probabilities of the high and the low tail that it leaves out.
using BoxTails = Values;

Side side_of(size_t place) { return place % 2 == 0 ? Side::high : Side::low; }

/// -infinity if the margin may be anything, or not a number.
double least_margin(const kernel::Formula& formula, const std::vector<WordLaw>& laws, const BoxTails& tails,
                    const float* table) {
  std::array<FloatBounds, kernel::kSlots> slots{};
  for (size_t row = 0; row < laws.size(); ++row) {
    slots[kernel::kWorkingSlots + row] = {static_cast<float>(laws[row].edge(Side::low, tails[2 * row + 1])),
                                          static_cast<float>(laws[row].edge(Side::high, tails[2 * row]))};
  }
  formula.once.run(BoxSlots{slots.data()}, table);
  const FloatBounds margin = formula.margin(BoxSlots{slots.data()}, table);
  return margin.known() ? margin.lower : -kInfinity;
}

}  // namespace

void find_suspects(const kernel::Formula& formula, const kernel::Joint& joint, Plan& plan) {
  // Among more inputs, a box that is safe holds too few lives.
  constexpr kernel::u32 kMostInputs = 12;
  constexpr double kFirstTail = 2e-4;
  constexpr double kGrowth = 1.6;
  if (joint.by_score != 0 || joint.count == 0 || joint.count > kMostInputs) return;
  std::vector<WordLaw> laws;
  for (kernel::u32 row = 0; row < joint.count; ++row) laws.emplace_back(plan, joint, row);
  const auto least_within = [&](const BoxTails& tails) {
    return least_margin(formula, laws, tails, plan.table.data());
  };

  // Draw in the side that gains most for the lives that it loses, until the box is safe.
  BoxTails tails(2 * laws.size(), kFirstTail);
  for (double least = least_within(tails); least <= 0; least = least_within(tails)) {
    Values gains;
    for (size_t place = 0; place < tails.size(); ++place) {
      BoxTails trial = tails;
      trial[place] *= kGrowth;
      gains.push_back((least_within(trial) - least) / tails[place]);
    }
    const auto best = std::ranges::max_element(gains);
    tails[best - gains.begin()] *= kGrowth;
    if (!(*best > 0) || std::accumulate(tails.begin(), tails.end(), 0.0) > kMostSuspects) return;
  }

  // A side that is safe to its end needs no test. One is kept, as a plan with none runs every life.
  std::vector<kernel::Suspicion> suspicions;
  for (size_t place = tails.size(); place-- > 0;) {
    const double tail = std::exchange(tails[place], 0);
    if (least_within(tails) > 0 && (place > 0 || !suspicions.empty())) continue;
    tails[place] = tail;
    suspicions.push_back(laws[place / 2].in_tail(side_of(place), tail));
  }
  run_only_suspects(plan, suspicions);
}

}  // namespace spall
