// Everything a back end needs to run a job's paths, and the meaning of the cells that they fill.
#pragma once

#include <bit>

#include "host/job/random_inputs.h"
#include "host/job/time_grid.h"
#include "host/job/uncertainty.h"
#include "host/models/series.h"
#include "host/models/tuning.h"
#include "host/numerics/score_spline.h"
#include "kernels/batch.h"
#include "kernels/observed/likelihood.h"
#include "kernels/random/inputs.h"
#include "kernels/random/shift.h"

namespace spall {

/// What a process adds to a plan that works by scores.
struct ScoredProcess {
  std::string key;
  kernel::u32 scores;                      ///< that stand for its first draws
  std::optional<kernel::u32> stream = {};  ///< its number in a Separation, if it draws more than those
};

class Plan {
 public:
  explicit Plan(const TimeGrid& grid);

  /// Keeps a copy of the kernel's parameters, and its code for every target in this build.
  template <class Kernel>
  void set_kernel(const Kernel& parameters) {
    launch = [parameters](kernel::Target target, const kernel::Batch& batch, kernel::u32* queue) {
      using enum kernel::Target;

#ifdef SPALL_HAS_X86
      if (target == avx2) return kernel::launch<avx2>(parameters, batch, queue);
      if (target == avx512) return kernel::launch<avx512>(parameters, batch, queue);
#endif
#ifdef SPALL_HAS_NEON
      if (target == neon) return kernel::launch<neon>(parameters, batch, queue);
#endif
#ifdef SPALL_HAS_CUDA
      if (target == cuda) return kernel::launch<cuda>(parameters, batch, queue);
#endif
      return kernel::launch<scalar>(parameters, batch, queue);
    };
    kernel_image = {typeid(Kernel).name(),
                    std::string(reinterpret_cast<const char*>(&parameters), sizeof parameters)};
  }

  /// Appends to the table and returns the offset.
  kernel::u32 store(const Values& values);
  kernel::Spline store(const ScoreSpline& spline);
  /// `by_score` if the law will be sampled through a normal score.
  kernel::Law store(const Distribution& law, bool by_score = false);

  /// Structs of floats and words, side by side.
  template <class Record>
  kernel::u32 store_records(const std::vector<Record>& records) {
    const auto offset = static_cast<kernel::u32>(table.size());
    for (const Record& record : records) {
      const auto floats = std::bit_cast<std::array<float, sizeof(Record) / sizeof(float)>>(record);
      table.insert(table.end(), floats.begin(), floats.end());
    }
    return offset;
  }
  /// The law of a gamma process's rise, by score.
  kernel::Law store_gamma(double shape, double scale);

  /// Call before `input`. With a tuning, the inputs and the first draws of `processes` come from normal
  /// scores; and if that has a density, so do those, and paths are weighted.
  kernel::Joint joint(const RandomInputs& inputs, const Tuning* tuning = nullptr,
                      const std::vector<ScoredProcess>& processes = {});
  /// `factor` times an input.
  kernel::Input input(const RandomInputs& inputs, Input which, double factor = 1);
  kernel::Shift shift(const RandomInputs& inputs, const Shift& given);

  /// Reserves the weighted sums of so many more slots, and returns the number of the first.
  kernel::u32 reserve_slots(size_t count);
  /// Each of these reserves cells and returns the first.
  kernel::u32 reserve(size_t count) { return std::exchange(cells, cells + static_cast<kernel::u32>(count)); }
  /// For Tally::add of values over `size`, at each time.
  kernel::u32 add_mean(Channel channel, double size);
  /// For Tally::count at each time, reported as a share of the paths.
  kernel::u32 add_share(Channel channel);
  /// For Tally::pass, after `joint`. It is reported as pf is, and its standard error under `error_name`.
  kernel::u32 add_milestone(Channel channel, std::string error_name);
  /// For Tally::count of paths that the user is warned about: "12 paths <warning>".
  kernel::u32 add_counter(std::string name, std::string warning);

  /// For Tally::count of paths that may have failed sooner than the kernel could tell.
  kernel::u32 add_unsettled();

  bool weighted() const { return weight_cells != 0; }
  /// Whether lives of the same scores can differ.
  bool draws_beside_scores() const;
  /// The earlier scores that a density may let this one lean on.
  std::vector<kernel::u32> parents_of(kernel::u32 score) const;
  /// A batch of paths that does not cross a multiple of 2^32, with the table of this plan.
  kernel::Batch batch(uint64_t seed, uint64_t first, uint64_t count, uint64_t* into) const;

  struct Series {
    Channel channel;
    kernel::u32 cell;
    double size;  ///< 0 for a share
  };
  struct Milestone {
    Channel channel;
    std::string error_name;
    kernel::u32 first;  ///< as WeightSums::add takes it
  };
  struct Counter {
    std::string name, warning;
    kernel::u32 cell;
  };

  /// A process, or inputs that are correlated with each other and no others.
  struct Source {
    Names keys;
    std::vector<kernel::u32> scores;
    std::optional<kernel::u32> stream = {};
  };

  /// Of a plan with observations.
  struct Observed {
    kernel::LimitEvidence limit;
    double events_of_model;  ///< the part of `events_per_path` that is not for them
    kernel::u32 moment_cells = 0;
    std::shared_ptr<const Plan> prior = {};  ///< that each path also takes, without them
    kernel::u32 prior_cells = 0;
  };

  /// What tells one kernel from another, in any process.
  struct KernelImage {
    std::string type, bytes;
    bool operator==(const KernelImage&) const = default;
  };

  std::function<kernel::u32(kernel::Target, const kernel::Batch&, kernel::u32*)> launch;
  KernelImage kernel_image;
  std::vector<float> table;
  kernel::u32 points;  ///< of the curve, without time 0
  kernel::u32 cells;   ///< the first count the failures at time 0 and in each step
  kernel::u32 weight_cells = 0;
  kernel::u32 unsettled_cell = 0;  ///< 0 for none
  float end;
  std::vector<Series> series;
  std::optional<Milestone> milestone;
  std::vector<Counter> counters;
  kernel::u32 scores = 0;       ///< of a life, in a plan that works by them
  std::vector<Source> sources;  ///< of all that is random in such a plan
  /// A rough count, which sizes the first batch and the samples.
  double events_per_path = 1;

  kernel::Suspicions suspicions = {};
  /// A model raises this for one of its methods when a seed and a path index come to give another outcome.
  int sampling_scheme = 1;

  Values input_factors;  ///< from the job's unit of each random input to the kernel's
  /// The last scores lean only on those before all of them, and each on those in its list here.
  std::vector<std::vector<kernel::u32>> leanings;
  bool fails_beside_scores = false;  ///< by a peak that no score favours
  std::optional<Observed> observed;

 private:
  std::optional<kernel::u32>
      laws_;  ///< the offset of those of the random inputs, once `joint` has stored them
};

/// Each time has this many cells in a weighted tally: for the weights, and for their squares.
constexpr size_t kCellsPerTime = 2 * size_t{kernel::kExponentCells};

/// The weights of the paths that have failed by some time. In a plan without weights, each has 1.
struct WeightSums {
  double weights = 0, squares = 0;

  /// `slot` is 0 for time 0, and then the number of the step.
  void add(const Plan& plan, std::span<const __uint128_t> cells, size_t slot);
  WeightSums operator+(const WeightSums& other) const {
    return {weights + other.weights, squares + other.squares};
  }
};

/// As kernel::Shift::bounded_at bounds it.
inline double bounded_shift(double shift) {
  return std::clamp<double>(shift, -kernel::kLargestLogShift, kernel::kLargestLogShift);
}

/// A parameter in the precision of the kernels. It saturates rather than overflows.
inline float single(double value) { return static_cast<float>(std::clamp(value, -3e38, 3e38)); }

}  // namespace spall
