#include "host/fit/cracks/coupled_estimate.h"

namespace spall {
namespace {

constexpr size_t kCrackSide = CoupledInterval::kCrack;
constexpr size_t kCurrentSide = CoupledInterval::kCurrent;
using Slot = Coupling::Kernel::Parameter;
constexpr size_t kFactorSlot = Slot::kParameters;

double& slot_of(CoupledLaw& law, size_t slot) {
  return slot == kFactorSlot ? law.protection : law.coupling.values[slot];
}
double mean_current(const CoupledInterval& interval) {
  return interval.rise[kCurrentSide].from + interval.rise[kCurrentSide].amount / 2;
}

/// The likelihood of one indicator, in the parameters that bear on it.
class Side {
 public:
  Side(const CoupledData& data, size_t indicator) : data_(data), indicator_(indicator) {
    slots_ = {Slot::kDamping, Slot::kCurrentCoupling, Slot::kCrackBase, Slot::kCrackScale};
    if (indicator == kCurrentSide)
      slots_ = {Slot::kPeak, Slot::kSpread, Slot::kCrackCoupling, Slot::kCurrentBase, Slot::kCurrentScale};
    const bool any_protected = std::any_of(data.intervals.begin(), data.intervals.end(),
                                           [](const auto& interval) { return interval.is_protected; });
    if (indicator == kCurrentSide && any_protected) slots_.push_back(kFactorSlot);
  }

  const std::vector<size_t>& slots() const { return slots_; }

  LikelihoodProblem problem(CoupledLaw start) const {
    LikelihoodProblem problem{{},
                              [this, start](std::span<const double> x, double* gradient) {
                                return log_likelihood(with(start, x), gradient);
                              },
                              true};
    for (const size_t slot : slots_) {
      const Range range = slot == kFactorSlot ? Range::positive : Coupling::kKeys[slot].range;
      const std::string name =
          slot == kFactorSlot ? "protection.factor"
                              : fmt::format("{}.{}", Coupling::kKeys[slot].table, Coupling::kKeys[slot].name);
      Parameter& parameter = problem.parameters.emplace_back(Parameter{name, slot_of(start, slot)});
      parameter.tested = slot == kFactorSlot || slot == Slot::kCrackCoupling ||
                         slot == Slot::kCurrentCoupling || slot == Slot::kDamping;
      if (range == Range::positive) continue;
      parameter.scale = Parameter::Scale::linear;
      parameter.typical = std::max(std::abs(parameter.value), 0.1);
      if (range == Range::non_negative) parameter.least = 0;
    }
    return problem;
  }

  CoupledLaw with(CoupledLaw law, std::span<const double> x) const {
    for (size_t i = 0; i < slots_.size(); ++i) slot_of(law, slots_[i]) = x[i];
    return law;
  }

 private:
  double log_likelihood(const CoupledLaw& law, double* gradient) const {
    const auto& p = law.coupling.values;
    return sum_terms(data_.intervals.size(), slots_.size(), gradient, [&](size_t i, double* slopes) {
      const CoupledInterval& interval = data_.intervals[i];
      const GammaTerm term = law.term(interval, indicator_, slopes != nullptr);
      if (slopes == nullptr) return term.value;
      const double crack = interval.rise[kCrackSide].from;
      if (indicator_ == kCrackSide) {
        const double drive =
            std::max(p[Slot::kCurrentCoupling] * mean_current(interval) + p[Slot::kCrackBase], 1e-300);
        const std::array own{-term.by_shape * crack, term.by_shape * mean_current(interval) / drive,
                             term.by_shape / drive, -term.by_rate / p[Slot::kCrackScale]};
        std::transform(own.begin(), own.end(), slopes, slopes, std::plus<>());
      } else {
        const double drive = std::max(p[Slot::kCrackCoupling] * crack + p[Slot::kCurrentBase], 1e-300);
        const double offset = (interval.rise[kCurrentSide].from - p[Slot::kPeak]) / p[Slot::kSpread];
        const std::array own{2 * term.by_shape * offset,
                             term.by_shape * offset * offset,
                             term.by_shape * crack / drive,
                             term.by_shape / drive,
                             -term.by_rate / p[Slot::kCurrentScale],
                             interval.is_protected ? term.by_shape / law.protection : 0};
        std::transform(own.begin(), own.begin() + std::ssize(slots_), slopes, slopes, std::plus<>());
      }
      return term.value;
    });
  }

  const CoupledData& data_;
  size_t indicator_;
  std::vector<size_t> slots_;
};

/// From the moments, with the peak in the middle of the currents and no damping.
CoupledLaw moment_law(const CoupledData& data) {
  const auto mean = [&](const auto& of) {
    return std::accumulate(data.intervals.begin(), data.intervals.end(), 0.0,
                           [&](double sum, const auto& i) { return sum + of(i); }) /
           static_cast<double>(data.intervals.size());
  };
  std::array<double, 2> level{}, scale{}, shape{};
  for (size_t k = 0; k < 2; ++k) {
    const double speed =
        mean([&](const auto& i) { return i.rise[k].amount; }) / mean([](const auto& i) { return i.span; });
    level[k] = mean([&](const auto& i) { return i.rise[k].from + i.rise[k].amount / 2; });
    scale[k] = std::max(
        mean([&](const auto& i) { return square(i.rise[k].amount - speed * i.span) / i.span; }) / speed,
        1e-6 * level[k]);
    shape[k] = speed / scale[k];
  }
  return {{{level[1] / 2, 2 * square(level[1]), shape[1] / level[0] / 2, shape[1] / 2, scale[1], 0,
            shape[0] / level[1] / 2, shape[0] / 2, scale[0]}}};
}

/// Metropolis steps for the reading between two intervals, proposed from a gamma bridge.
void impute(CoupledInterval& first, CoupledInterval& second, size_t k, const CoupledLaw& law,
            Random& random) {
  Rise& a = first.rise[k];
  Rise& b = second.rise[k];
  if (a.resolution > 0) return;  // nothing rose across the gap
  const double log_total =
      std::max(a.log_amount, b.log_amount) + std::log1p(std::exp(-std::abs(a.log_amount - b.log_amount)));
  const auto share_out = [&](double log_odds) {
    const double log_sum = std::max(log_odds, 0.0) + std::log1p(std::exp(-std::abs(log_odds)));
    a.set(std::exp(log_total + log_odds - log_sum), log_total + log_odds - log_sum);
    b.set(std::exp(log_total - log_sum), log_total - log_sum);
    b.from = a.from + a.amount;
  };
  double log_odds = a.log_amount - b.log_amount;
  share_out(0);
  const std::array proposal{std::max(law.shape(first, k), 1e-6), std::max(law.shape(second, k), 1e-6)};
  const auto log_weight = [&] {
    const double target = law.term(first, 0).value + law.term(first, 1).value + law.term(second, 0).value +
                          law.term(second, 1).value;
    return target - (proposal[0] - 1) * a.log_amount - (proposal[1] - 1) * b.log_amount;
  };
  share_out(log_odds);
  double now = log_weight();
  for (int step = 0; step < 3; ++step) {
    const double log_first = draw_log_gamma(proposal[0], random);
    const double tried = log_first - draw_log_gamma(proposal[1], random);
    share_out(tried);
    if (const double weight = log_weight(); weight - now > -std::exponential_distribution<>()(random))
      std::tie(now, log_odds) = std::pair(weight, tried);
  }
  share_out(log_odds);
}

/// Alternates imputation and maximisation. Returns the laws after the chain has settled.
std::vector<CoupledLaw> stochastic_em(CoupledData& data, CoupledLaw law, Random& random) {
  constexpr int kSettling = 15;
  constexpr int kKept = 40;
  std::vector<CoupledLaw> chain;
  for (int iteration = 0; iteration < kSettling + kKept; ++iteration) {
    for (size_t k = 0; k < 2; ++k) {
      for (size_t i = 0; i + 1 < data.intervals.size(); ++i) {
        if (data.intervals[i].rise[k].end_missing)
          impute(data.intervals[i], data.intervals[i + 1], k, law, random);
      }
    }
    for (size_t k = 0; k < 2; ++k) {
      const Side side(data, k);
      law = side.with(law, climb(side.problem(law)));
    }
    if (iteration >= kSettling) chain.push_back(law);
  }
  return chain;
}

/// The estimate is the chain's mean. The missing readings add variance, of which the chain shows
/// the share 1 / (1 + f), with f the share of the information that is missing.
void average_chain(Parameter& parameter, const Values& chain) {
  const bool logarithmic = parameter.scale == Parameter::Scale::logarithmic;
  const Values scaled =
      map_to_vector(chain, [&](double value) { return logarithmic ? std::log(value) : value; });
  const double mean = std::accumulate(scaled.begin(), scaled.end(), 0.0) / static_cast<double>(scaled.size());
  double between = 0;
  for (const double value : scaled) between += square(value - mean) / static_cast<double>(scaled.size() - 1);
  const double within = square(parameter.std_error / (logarithmic ? parameter.value : 1));
  parameter.value = logarithmic ? std::exp(mean) : mean;
  parameter.set_error(std::sqrt(within + between * (1 + between / (within + between))));
}

}  // namespace

double CoupledLaw::shape(const CoupledInterval& interval, size_t indicator) const {
  const double crack = interval.rise[kCrackSide].from;
  if (indicator == kCrackSide) return interval.span * coupling.crack_shape(crack, mean_current(interval));
  return interval.span * (interval.is_protected ? protection : 1) *
         coupling.current_shape(crack, interval.rise[kCurrentSide].from);
}

GammaTerm CoupledLaw::term(const CoupledInterval& interval, size_t indicator, bool derivatives) const {
  const Rise& rise = interval.rise[indicator];
  const double size = std::max(shape(interval, indicator), 1e-250);
  return rise.resolution > 0
             ? censored_increment(size, rate(indicator), rise.resolution, derivatives)
             : exact_increments(size, rate(indicator), 1, rise.amount, rise.log_amount, derivatives);
}

CoupledEstimate estimate_coupled(CoupledData& data, Random& random, const CoupledLaw* start) {
  CoupledEstimate estimate{start != nullptr ? *start : moment_law(data), {{}, {}, 0, true, true, {}}};
  CoupledLaw& law = estimate.law;
  std::vector<CoupledLaw> chain;
  if (data.missing > 0) {
    for (size_t k = 0; k < 2; ++k) {
      const Side side(data, k);
      law = side.with(law, climb(side.problem(law)));
    }
    chain = stochastic_em(data, law, random);
    law = chain.back();
  }

  Maximum& all = estimate.maximum;
  std::map<size_t, Parameter> parameters;
  for (size_t k = 0; k < 2; ++k) {
    const Side side(data, k);
    Maximum maximum = maximise(side.problem(law));
    for (size_t i = 0; i < side.slots().size(); ++i) {
      const size_t slot = side.slots()[i];
      if (!chain.empty())
        average_chain(maximum.parameters[i],
                      map_to_vector(chain, [&](CoupledLaw link) { return slot_of(link, slot); }));
      parameters[slot] = maximum.parameters[i];
    }
    law = side.with(law, maximum.values());
    all.converged = all.converged && maximum.converged;
    all.identified = all.identified && maximum.identified;
    all.warnings.insert(all.warnings.end(), maximum.warnings.begin(), maximum.warnings.end());
  }
  all.parameters = map_to_vector(parameters, [](const auto& entry) { return entry.second; });
  for (size_t i = 0; i < data.intervals.size(); ++i) {
    if (data.is_observed(i))
      all.log_likelihood += law.term(data.intervals[i], 0).value + law.term(data.intervals[i], 1).value;
  }
  return estimate;
}

CoupledData simulate_coupled(CoupledData design, const CoupledLaw& law, Random& random) {
  for (size_t first = 0, end = 0; first < design.intervals.size(); first = end) {
    std::array<double, 2> state{design.intervals[first].rise[0].from, design.intervals[first].rise[1].from};
    std::array<Values, 2> levels{Values{state[0]}, Values{state[1]}};
    for (end = first; end < design.intervals.size() && (end == first || !design.starts_unit(end)); ++end) {
      CoupledInterval& interval = design.intervals[end];
      for (size_t k = 0; k < 2; ++k) interval.rise[k].from = state[k];
      for (const size_t k : {kCurrentSide, kCrackSide}) {
        state[k] += interval.rise[k].amount =
            std::exp(draw_log_gamma(law.shape(interval, k), random)) / law.rate(k);
        levels[k].push_back(interval.rise[k].end_missing ? kUndefined : state[k]);
      }
    }
    for (size_t k = 0; k < 2; ++k)
      set_rises(std::span(design.intervals).subspan(first, end - first), k, levels[k],
                design.resolution[k].value());
  }
  return design;
}

}  // namespace spall
