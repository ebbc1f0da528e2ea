#include "host/models/tuning.h"

#include <bit>

#include "host/base/text.h"

namespace spall {
namespace {

/// A mixture about centres has at least this many parts, so that the one at the origin costs few of the
/// paths.
constexpr size_t kLeastEqualParts = 8;
/// Unequal shares are rounded to this many slots for each part, on average.
constexpr size_t kSlotsPerPart = 16;

void append_terms(const Density::Part& part, size_t slots, std::vector<float>& table) {
  std::vector<float> terms;
  double log_factor = 0;
  for (size_t i = 0; i < part.mean.size(); ++i) {
    if (part.mean[i] == 0 && part.spread[i] == 1) continue;
    terms.insert(terms.end(), {static_cast<float>(i), part.mean[i], 1 / part.spread[i]});
    log_factor -= std::log(double{part.spread[i]});
  }
  const size_t changed = terms.size() / 3;
  table.insert(table.end(),
               {static_cast<float>(slots), static_cast<float>(log_factor), static_cast<float>(changed)});
  table.insert(table.end(), terms.begin(), terms.end());
}

}  // namespace

std::vector<size_t> slots_for(const Values& shares) {
  const auto is_like_first = [&](double share) { return share == shares[0]; };
  if (std::has_single_bit(shares.size()) && std::all_of(shares.begin(), shares.end(), is_like_first))
    return std::vector<size_t>(shares.size(), 1);

  const size_t total = std::bit_ceil(shares.size() * kSlotsPerPart);
  const double sum = std::accumulate(shares.begin(), shares.end(), 0.0);
  std::vector<size_t> slots = map_to_vector(shares, [&](double share) {
    return 1 + static_cast<size_t>(share / sum * static_cast<double>(total - shares.size()));
  });
  *std::max_element(slots.begin(), slots.end()) += total - std::reduce(slots.begin(), slots.end());
  return slots;
}

kernel::Mixture Density::store(std::vector<float>& table) const {
  kernel::Mixture mixture{};
  if (parts.empty()) return mixture;
  const auto offset = [&] { return static_cast<kernel::u32>(table.size()); };
  const std::vector<size_t> slots = slots_for(map_to_vector(parts, &Part::share));
  mixture.parts = static_cast<kernel::u32>(parts.size());

  mixture.rows = offset();
  for (size_t i = 0; i < parts.size(); ++i)
    table.insert(table.end(), slots[i], static_cast<float>(i * parts[i].mean.size()));
  mixture.slots = offset() - mixture.rows;
  mixture.means = offset();
  for (const Part& part : parts) table.insert(table.end(), part.mean.begin(), part.mean.end());
  mixture.spreads = offset();
  for (const Part& part : parts) table.insert(table.end(), part.spread.begin(), part.spread.end());
  mixture.terms = offset();
  for (size_t i = 0; i < parts.size(); ++i) append_terms(parts[i], slots[i], table);
  return mixture;
}

Density density_about(const std::vector<Values>& centres, size_t dimensions) {
  const size_t count = std::bit_ceil(std::max(centres.size() * 3 / 2 + 1, kLeastEqualParts));
  const size_t first_half = (centres.size() + 1) / 2;
  std::vector<Values> means{Values(dimensions)};
  means.insert(means.end(), centres.begin(), centres.end());
  for (size_t i = 0; means.size() < count; ++i) means.push_back(centres[i % first_half]);

  Density density;
  for (const Values& mean : means) density.add(1, Scores(mean.begin(), mean.end()));
  return density;
}

bool PilotEstimate::disagrees_with(double other_pf, double std_error) const {
  constexpr double kDiscord = 4.5;  // standard errors, in the logarithm
  return std::abs(std::log(pf / other_pf)) > kDiscord * std::hypot(relative_error, std_error / other_pf);
}

double UnweightedPeaks::unseen(uint64_t paths, double found_pf) const {
  // A run shows the peaks that this many of its paths have.
  constexpr double kPathsToShow = 30;
  constexpr double kNotableShare = 0.1;
  double most = 0;
  for (size_t i = 0; i < rarity.size() && (i == 0 || rarity[i] * static_cast<double>(paths) >= kPathsToShow);
       ++i)
    most = pf[i];
  return most > kNotableShare * found_pf ? most : 0;
}

std::string UnweightedPeaks::warning(uint64_t paths, double found_pf) const {
  return fmt::format(
      "weights cannot favour a peak of '{}' within a life, and the failures that need one too rare for {} "
      "paths may add "
      "about {:.2g} to pf; run more paths, or describe its largest value of each day or year as pulses",
      process, with_commas(paths), unseen(paths, found_pf));
}

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Density::Part, share, mean, spread)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(PilotEstimate, step, pf, relative_error)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(UnweightedPeaks, process, rarity, pf)

Json tuning_json(const Tuning& tuning) {
  nlohmann::json json{{"parts", tuning.density.parts},
                      {"own", tuning.own},
                      {"estimates", tuning.estimates},
                      {"peaks", tuning.peaks ? nlohmann::json(*tuning.peaks) : nlohmann::json()},
                      {"unresolved_steps", tuning.unresolved_steps}};
  if (tuning.updating) json["updating"] = *tuning.updating;
  return json;
}

Tuning tuning_of_json(const Json& json) {
  const nlohmann::json plain = json;
  Tuning tuning{
      {plain.at("parts")}, plain.at("own"), plain.at("estimates"), {}, plain.at("unresolved_steps")};
  if (!plain.at("peaks").is_null()) tuning.peaks = plain.at("peaks").get<UnweightedPeaks>();
  if (plain.contains("updating")) tuning.updating = plain.at("updating").get<Updating>();
  return tuning;
}

bool Tuning::is_of_the_kind_of(const Tuning& other) const {
  const auto sizes = [](const Tuning& one) {
    return std::array{one.own.size(), one.density.parts.empty() ? 0 : 1 + one.density.parts[0].mean.size(),
                      one.updating ? 1 + one.updating->density.at(0).mean.size() : 0,
                      one.updating ? one.updating->centres.size() : 0};
  };
  return sizes(*this) == sizes(other);
}

bool Tuning::draws_as(const Tuning& other) const {
  return density == other.density && own == other.own &&
         (updating && other.updating ? updating->draws_as(*other.updating) : !updating && !other.updating);
}

bool Tuning::is_sound(size_t points) const {
  const auto all = [](const auto& range, const auto& holds) {
    return std::all_of(range.begin(), range.end(), holds);
  };
  const auto fits = [&](const Density::Part& part) {
    return part.share > 0 && part.mean.size() == density.parts[0].mean.size() &&
           part.spread.size() == part.mean.size() &&
           all(part.spread, [](float spread) { return spread > 0; });
  };
  return (updating ? updating->is_sound() : !density.parts.empty()) && all(density.parts, fits) &&
         all(estimates,
             [&](const PilotEstimate& one) { return one.step >= 1 && one.step <= points && one.pf > 0; }) &&
         (!peaks || peaks->rarity.size() == peaks->pf.size());
}

}  // namespace spall
