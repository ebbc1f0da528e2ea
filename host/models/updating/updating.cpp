#include "host/models/updating/updating.h"

#include "host/models/tuning.h"

namespace spall {
namespace {

/// For each score, those that it leans on in any part.
std::vector<std::set<kernel::u32>> shared_links(const NormalMixture& mixture) {
  std::vector<std::set<kernel::u32>> links(mixture[0].mean.size());
  for (const NormalLaw& part : mixture) {
    for (size_t i = 0; i < links.size(); ++i) {
      for (const NormalLaw::Link& link : part.links[i]) links[i].insert(link.score);
    }
  }
  return links;
}

void append_part(const NormalLaw& part, double share, const std::vector<std::set<kernel::u32>>& links,
                 std::vector<float>& table) {
  table.push_back(static_cast<float>(std::log(share) - part.log_volume()));
  for (size_t i = 0; i < links.size(); ++i) {
    table.insert(table.end(), {part.mean[i], part.spread[i], 1 / part.spread[i]});
    const size_t first = table.size();
    table.resize(first + links[i].size());
    for (const NormalLaw::Link& link : part.links[i])
      table[first + static_cast<size_t>(std::distance(links[i].begin(), links[i].find(link.score)))] =
          link.slope;
  }
}

bool is_sound_law(const NormalLaw& law, size_t scores) {
  if (law.mean.size() != scores || law.spread.size() != scores || law.links.size() != scores) return false;
  for (size_t i = 0; i < scores; ++i) {
    const auto is_earlier = [i](const NormalLaw::Link& link) { return link.score < i; };
    if (!(law.spread[i] > 0) || !std::all_of(law.links[i].begin(), law.links[i].end(), is_earlier))
      return false;
  }
  return law.share > 0;
}

}  // namespace

double NormalLaw::log_volume() const {
  double sum = 0;
  for (const float one : spread) sum += std::log(double{one});
  return sum;
}

kernel::CorrelatedMixture store_mixture(const NormalMixture& mixture, std::vector<float>& table) {
  const auto offset = [&] { return static_cast<kernel::u32>(table.size()); };
  const std::vector<std::set<kernel::u32>> links = shared_links(mixture);
  const std::vector<size_t> slots = slots_for(map_to_vector(mixture, &NormalLaw::share));
  kernel::CorrelatedMixture stored{};
  stored.scores = static_cast<kernel::u32>(links.size());
  stored.parts = static_cast<kernel::u32>(mixture.size());
  stored.slots = static_cast<kernel::u32>(std::reduce(slots.begin(), slots.end()));

  stored.links = offset();
  for (const std::set<kernel::u32>& own : links) {
    table.push_back(static_cast<float>(own.size()));
    for (const kernel::u32 score : own) table.push_back(static_cast<float>(score));
  }
  stored.terms = offset();
  std::vector<float> rows;
  for (size_t i = 0; i < mixture.size(); ++i) {
    rows.insert(rows.end(), slots[i], static_cast<float>(offset() - stored.terms));
    append_part(mixture[i], static_cast<double>(slots[i]) / stored.slots, links, table);
  }
  stored.rows = offset();
  table.insert(table.end(), rows.begin(), rows.end());
  return stored;
}

bool Updating::is_sound() const {
  const auto fits = [&](const NormalLaw& law) { return is_sound_law(law, density[0].mean.size()); };
  return !density.empty() && std::all_of(density.begin(), density.end(), fits) &&
         centres.size() == scales.size() && before.size() == after.size();
}

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(NormalLaw::Link, score, slope)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(NormalLaw, share, mean, spread, links)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Band, low, median, high)

void to_json(nlohmann::json& json, const Updating& updating) {
  json = {{"parts", updating.density},     {"log_evidence", updating.log_evidence},
          {"least_pf", updating.least_pf}, {"centres", updating.centres},
          {"scales", updating.scales},     {"before", updating.before},
          {"after", updating.after},       {"warnings", updating.warnings}};
}

void from_json(const nlohmann::json& json, Updating& updating) {
  updating = {json.at("parts"),  json.at("log_evidence"), json.at("least_pf"), json.at("centres"),
              json.at("scales"), json.at("before"),       json.at("after"),    json.at("warnings")};
}

}  // namespace spall
