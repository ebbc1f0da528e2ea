#include "host/kriging/evaluated.h"

namespace spall::kriging {

void Evaluated::add(const Site& site, double margin) {
  sites_.push_back(site);
  margins_.push_back(margin);
  // A margin of just 0 may be one of a whole region of them, as from max(0, ...).
  if (!std::isfinite(margin) || margin == 0) {
    left_out_.push_back(sites_.size() - 1);
    return;
  }
  fitted_sites_.push_back(site);
  fitted_margins_.push_back(margin);
}

std::optional<double> Evaluated::margin_at(const Site& site) const {
  for (size_t i = 0; i < sites_.size(); ++i) {
    if (sites_[i].time == site.time && sites_[i].scores == site.scores) return margins_[i];
  }
  return std::nullopt;
}

bool Evaluated::any_fails() const {
  return std::ranges::any_of(margins_, [](double margin) { return !(margin > 0); });
}

double Evaluated::typical_margin() const {
  // The later sites crowd the limit, where every margin is small.
  constexpr size_t kSpreadSites = 24;
  Values sizes;
  for (const double margin : margins_) {
    if (std::isfinite(margin) && margin != 0 && sizes.size() < kSpreadSites)
      sizes.push_back(std::abs(margin));
  }
  return sizes.empty() ? 1 : median_of(sizes);
}

bool Evaluated::fit_those_mistaken_by(const std::function<double(const Site&)>& predict) {
  std::vector<size_t> still_out;
  for (const size_t place : left_out_) {
    const double predicted = predict(sites_[place]);
    if (margins_[place] > 0 ? predicted > 0 : predicted < 0) {
      still_out.push_back(place);
    } else {
      fitted_sites_.push_back(sites_[place]);
      fitted_margins_.push_back(stand_in_for(place));
    }
  }
  return std::exchange(left_out_, still_out).size() > still_out.size();
}

double Evaluated::stand_in_for(size_t place) const {
  const double side = margins_[place] > 0 ? 1 : -1;
  double margin = side * typical_margin();
  double nearest = kInfinity;
  for (size_t i = 0; i < sites_.size(); ++i) {
    const double distance = (sites_[i].scores - sites_[place].scores).squaredNorm();
    if (!std::isfinite(margins_[i]) || side * margins_[i] <= 0 || distance >= nearest) continue;
    nearest = distance;
    margin = margins_[i];
  }
  return margin;
}

Matrix scores_of(const std::vector<Site>& sites) {
  Matrix scores(sites.at(0).scores.size(), std::ssize(sites));
  for (Index i = 0; i < scores.cols(); ++i) scores.col(i) = sites[i].scores;
  return scores;
}

}  // namespace spall::kriging
