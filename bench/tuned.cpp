// What an expert might write for one job: loops over arrays of floats that the compiler vectorises with fast
// mathematics and glibc's vector functions, on xoshiro128+. Its tails end at 5.8 standard deviations, and its
// counts change with the processor.
// Usage: tuned JOB PATHS. Prints the failure probability at a time, and the seconds taken.
#include <algorithm>
#include <array>
#include <bit>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <map>
#include <numbers>
#include <numeric>
#include <random>
#include <string>
#include <vector>

namespace {

constexpr int kLives = 256;
constexpr int kTableSize = 1 << 14;
constexpr float kNever = 1e30F;
constexpr float kPi = std::numbers::pi_v<float>;

using Row = std::array<float, kLives>;

template <class Function>
Row each(const Function& function) {
  Row row;
#pragma omp simd
  for (int i = 0; i < kLives; ++i) row[i] = function(i);
  return row;
}

/// Of a function on (0, 1), at the middle of each cell.
template <class Function>
std::vector<float> tabulated(const Function& function) {
  std::vector<float> table(kTableSize);
  for (int i = 0; i < kTableSize; ++i) table[i] = static_cast<float>(function((i + 0.5) / kTableSize));
  return table;
}

float looked_up(const std::vector<float>& table, float share) {
  return table[std::min(static_cast<int>(share * kTableSize), kTableSize - 1)];
}

float lognormal(float score, float mean, float cov) {
  return mean / std::sqrt(1 + cov * cov) * std::exp(score * std::sqrt(std::log1p(cov * cov)));
}

float gumbel(float uniform, float mean, float sd) {
  return mean - sd * std::sqrt(6.0F) / kPi * (std::numbers::egamma_v<float> + std::log(-std::log(uniform)));
}

class Draws {
 public:
  Draws() {
    std::mt19937 seeds(1);
    for (auto& words : state_) std::generate(words.begin(), words.end(), std::ref(seeds));
  }

  Row uniforms() {
    return each([&](int i) {
      const std::uint32_t bits = state_[0][i] + state_[3][i];
      const std::uint32_t shifted = state_[1][i] << 9;
      state_[2][i] ^= state_[0][i];
      state_[3][i] ^= state_[1][i];
      state_[1][i] ^= state_[2][i];
      state_[0][i] ^= state_[3][i];
      state_[2][i] ^= shifted;
      state_[3][i] = std::rotl(state_[3][i], 11);
      return static_cast<float>(static_cast<int>(bits >> 8 | 1U)) * 0x1p-24F;
    });
  }

  /// By Box and Muller. The sines are shifted cosines, or the compiler would call the scalar sincos.
  Row normals() {
    const Row u = uniforms();
    constexpr int kHalf = kLives / 2;
    Row row;
#pragma omp simd
    for (int i = 0; i < kHalf; ++i) {
      const float radius = std::sqrt(-2 * std::log(u[i]));
      row[i] = radius * std::cos(2 * kPi * u[kHalf + i]);
      row[kHalf + i] = radius * std::cos(2 * kPi * (u[kHalf + i] - 0.25F));
    }
    return row;
  }

  /// By Marsaglia and Tsang. The few that are rejected are drawn again one by one.
  Row gammas(const Row& shapes) {
    const Row z = normals(), test = uniforms(), boost = uniforms();
    Row row = each([&](int i) {
      const float d = shapes[i] + 2.0F / 3;
      const float base = std::max(1 + z[i] / std::sqrt(9 * d), 1e-6F);
      const float cube = base * base * base;
      const bool passes = std::log(test[i]) < z[i] * z[i] / 2 + d * (1 - cube + std::log(cube));
      const float variate = d * cube * std::exp(std::max(std::log(boost[i]) / shapes[i], -60.0F));
      return passes ? variate : -1.0F;
    });
    for (int i = 0; i < kLives; ++i) {
      if (row[i] < 0) row[i] = std::gamma_distribution<float>(shapes[i])(spare_);
    }
    return row;
  }

 private:
  std::array<std::array<std::uint32_t, kLives>, 4> state_;
  std::minstd_rand spare_;
};

struct Lives : Draws {
  float means = 0;  // of the paths, which spall reports too

  void note_mean(const Row& row) { means += std::accumulate(row.begin(), row.end(), 0.0F); }

  Row girder() {
    const Row score = normals();
    const Row resistance = each([&](int i) { return lognormal(score[i], 5800, 0.15F); });
    Row loads{}, time{}, loss{};
    Row failure = each([](int) { return kNever; });
    while (std::ranges::min(loads) < 43.5F) {
      const Row gap = uniforms(), rarity = uniforms();
      loads = each([&](int i) { return loads[i] - std::log(gap[i]); });
      const Row next = each([&](int i) { return (std::sqrt(1 + 0.06F * loads[i]) - 1) / 0.03F; });
      const Row rise = gammas(each([&](int i) { return std::max(next[i] - time[i], 1e-9F); }));
      loss = each([&](int i) { return loss[i] + 0.005F * rise[i]; });
      time = next;
      failure = each([&](int i) {
        return std::min(failure[i],
                        gumbel(rarity[i], 2000, 400) >= resistance[i] * (1 - loss[i]) ? time[i] : kNever);
      });
    }
    return failure;
  }

  Row chloride() {
    static const auto inverse_erfc = tabulated([](double share) { return boost::math::erfc_inv(share); });
    const Row cover = normals(), surface = normals(), diffusion = normals(), critical = uniforms();
    return each([&](int i) {
      const float ratio =
          0.9F * (1 + 0.2F * std::sqrt(3.0F) * (2 * critical[i] - 1)) / lognormal(surface[i], 3.5F, 0.2F);
      const float reach = std::max(0.03F + 0.006F * cover[i], 1e-9F) / (2 * looked_up(inverse_erfc, ratio));
      const float clock = reach * reach / lognormal(diffusion[i], 12e-12F * 28 * 86400, 0.2F);
      return 28.0F / 365 * std::exp(std::log(clock) / 0.6F);
    });
  }

  Row carbonation() {
    const float dryness = 2 * std::pow((1 - std::pow(0.6F, 5.0F)) / (1 - std::pow(0.65F, 5.0F)), 2.5F);
    const Row factor = normals(), tested = normals(), error = normals(), curing = normals(), co2 = normals(),
              cover = normals();
    return each([&](int i) {
      const float resistance =
          (1.25F + 0.35F * factor[i]) * (11441.63F + 3582.67F * tested[i]) + 315.5F + 48 * error[i];
      const float rate = dryness * std::exp(std::log(4.0F) * (0.024F * curing[i] - 0.567F)) * resistance *
                         (0.00082F + 0.0001F * co2[i]);
      return (50 + 5 * cover[i]) * (50 + 5 * cover[i]) / std::max(rate, 1e-9F);
    });
  }

  Row degradation() {
    const auto quantiles = [](double shape, double rise) {
      return tabulated([=](double p) { return boost::math::gamma_q_inva(rise, p) / shape; });
    };
    static const auto first =
        quantiles(5.651, 160 * 0.633 * std::exp(-7.705 * (0.0055 - 5.5e-6) - 1.327 * 0.02));
    static const auto second = quantiles(2.814, 1011 * 0.12);
    const Row u = uniforms(), v = uniforms();
    return each([&](int i) { return looked_up(first, u[i]) + looked_up(second, v[i]); });
  }

  Row crack_corrosion() {
    Row crack{}, current{};
    Row standing = each([](int) { return 1.0F; });
    for (int step = 0; step < 25; ++step) {
      const Row rise = gammas(each([&](int i) {
        return (1.8F * crack[i] + 1.8F) * std::exp(-(current[i] - 2) * (current[i] - 2) / 4.5F);
      }));
      const Row growth = gammas(
          each([&](int i) { return (current[i] + 0.1F * rise[i] + 1) * std::exp(-0.65F * crack[i]); }));
      crack = each([&](int i) { return crack[i] + 0.2F * growth[i]; });
      current = each([&](int i) { return current[i] + 0.2F * rise[i]; });
      standing = each([&](int i) { return standing[i] + (crack[i] <= 3 ? 1.0F : 0.0F); });
      note_mean(crack);
      note_mean(current);
    }
    return standing;
  }

  Row crack_repair() {
    Row width{}, dose{}, loss{}, content{}, corroding{};
    Row standing = each([](int) { return 1.0F; });
    for (int step = 1; step <= 100; ++step) {
      const Row noise = normals();
#pragma omp simd
      for (int i = 0; i < kLives; ++i) {
        width[i] += 0.025F + 0.008F * noise[i];
        const float open = width[i] >= 0.1F ? 1.0F : 0.0F;
        loss[i] += corroding[i] * (0.00115F + 0.00345F * open);
        dose[i] += 63.08F + 126.16F * open;
        const float z = 25 / std::sqrt(dose[i]);
        content[i] = 0.1F * static_cast<float>(step) *
                     ((1 + 2 * z * z) * std::erfc(z) - 1.1283792F * z * std::exp(-z * z));
        corroding[i] = std::max(corroding[i], content[i] >= 0.68F ? 1.0F : 0.0F);
        standing[i] += loss[i] < 0.1F ? 1.0F : 0.0F;
      }
      for (const Row* row : {&width, &content, &loss}) note_mean(*row);
      if (step % 8 == 0) width = {};
    }
    return standing;
  }

  Row shaft() {
    const Row strength = uniforms(), force = uniforms(), diameter = normals(), length = normals(),
              torque = normals();
    return each([&](int i) {
      const float moment = gumbel(force[i], 1500, 350) * (100 + 0.025F * length[i]);
      const float twist = 25e4F + 35e3F * torque[i];
      const float d = 39 + 0.1F * diameter[i];
      const float stress = 32 / (kPi * d * d * d) * std::sqrt(moment * moment + twist * twist);
      return 70 + 10 * strength[i] <= stress ? 0 : kNever;
    });
  }
};

}  // namespace

int main(int argc, char** argv) {
  // Each with the time at which the failure probability is compared.
  const std::map<std::string, std::pair<Row (Lives::*)(), int>> jobs{
      {"girder", {&Lives::girder, 30}},
      {"chloride", {&Lives::chloride, 10}},
      {"carbonation", {&Lives::carbonation, 100}},
      {"gamma-gamma", {&Lives::degradation, 60}},
      {"crack-corrosion", {&Lives::crack_corrosion, 12}},
      {"crack-repair", {&Lives::crack_repair, 55}},
      {"shaft", {&Lives::shaft, 1}}};
  if (argc != 3 || !jobs.contains(argv[1])) return std::fputs("usage: tuned JOB PATHS\n", stderr), 2;
  const auto [row_of_lives, time] = jobs.at(argv[1]);
  const long rows = static_cast<long>(std::strtod(argv[2], nullptr)) / kLives;
  Lives lives;
  (lives.*row_of_lives)();  // builds any table
  // Four sets of counts, so that neighbours do not wait for each other.
  std::array<std::array<long, 102>, 4> failures{};
  const auto start = std::chrono::steady_clock::now();
  for (long row = 0; row < rows; ++row) {
    const Row times = (lives.*row_of_lives)();
    std::array<int, kLives> steps;
    for (int i = 0; i < kLives; ++i) steps[i] = static_cast<int>(std::ceil(std::min(times[i], 101.0F)));
    for (int i = 0; i < kLives; ++i) ++failures[i % 4][steps[i]];
  }
  const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  double failed = 0;
  for (const auto& counts : failures)
    failed = std::accumulate(counts.begin(), counts.begin() + time + 1, failed);
  std::printf("%.9g %.9g %g\n", failed / static_cast<double>(rows * kLives), seconds,
              static_cast<double>(lives.means));
}
