#include "host/models/suspects.h"

#include <cstring>

namespace spall {
namespace {

constexpr kernel::u32 kSignOfScore = 0x80000000U;

kernel::u32 words_with(double probability) {
  return static_cast<kernel::u32>(std::ceil(probability * 0x1p32));
}

}  // namespace

WordLaw::WordLaw(const Plan& plan, const kernel::Joint& joint, kernel::u32 row)
    : WordLaw({}, row, plan.table) {
  SPALL_EXPECT(joint.by_score == 0 && row < joint.count);
  std::memcpy(&law_, &table_[joint.laws + row * kernel::kLawFloats], sizeof law_);
}

kernel::Suspicion WordLaw::in_tail(Side side, double probability) const {
  SPALL_EXPECT(probability > 0 && probability <= 0.5);
  const kernel::u32 count = words_with(probability);
  const kernel::u32 first_of_low = is_by_score() ? kSignOfScore : 0U - count;
  return {number_ / 4, {number_ % 4, side == Side::high ? 0 : first_of_low, count}, {}};
}

double WordLaw::edge(Side side, double probability) const {
  // From well within the tail, since the kernel's variate rises with its word only to within its error.
  const kernel::u32 from_end = words_with(0.99 * probability);
  const kernel::u32 low_word = is_by_score() ? kSignOfScore + from_end : ~from_end;
  const double value = law_.from_word<float>(side == Side::high ? from_end : low_word, table_.data());
  const double rounding = 1e-5 * (std::abs(value) + std::abs(law_.location) + std::abs(law_.scale));
  return side == Side::high ? value + rounding : value - rounding;
}

void run_only_suspects(Plan& plan, std::vector<kernel::Suspicion> suspicions) {
  std::ranges::stable_sort(suspicions, {}, &kernel::Suspicion::block);
  plan.suspicions = {plan.store_records(suspicions), static_cast<kernel::u32>(suspicions.size())};
}

}  // namespace spall
