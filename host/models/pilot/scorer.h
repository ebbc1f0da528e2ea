// Runs a model's kernel on normal scores that the host chooses.
#pragma once

#include "host/models/cpu_targets.h"
#include "host/models/plan.h"

namespace spall {

/// Orders lives by how they fared: by the time of failure, the earliest lowest, and then by the margin.
using Rank = uint64_t;

/// The highest rank of a life that fails within so many steps.
Rank rank_of_failing_by(float steps);

/// Lives with their scores, and their outcomes once they have been run.
class Lives {
 public:
  /// Each has room for so many notes of its kernel.
  Lives(size_t dimensions, size_t size, size_t notes = 0);

  size_t size() const { return size_; }
  size_t dimensions() const { return dimensions_; }
  /// One score of every life.
  float* column(size_t dimension) { return scores_.data() + dimension * stride_; }
  const float* column(size_t dimension) const { return scores_.data() + dimension * stride_; }
  size_t notes() const { return notes_; }
  const float* note(size_t number) const { return column(dimensions_ + number); }
  /// The same lives, to be run again with room for other notes.
  Lives with_notes(size_t notes) const;
  Scores scores(size_t life) const;
  void set_scores(size_t life, const Scores& scores);

  Rank rank(size_t life) const;
  /// The places of the lives of this rank or lower.
  std::vector<size_t> within(Rank rank) const;
  Lives chosen(const std::vector<size_t>& places) const;
  /// Copies the lives at `places` of the other to here, from `first` on.
  void put(size_t first, const Lives& other, const std::vector<size_t>& places);
  /// Replaces the lives at `places` by those at the same places of the other.
  void accept(const Lives& other, const std::vector<size_t>& places);

  std::vector<kernel::u32> paths;  ///< which give all that the scores do not
  std::vector<float> steps, margins, weights;

 private:
  friend class Scorer;
  size_t dimensions_, notes_, size_, stride_;
  std::vector<float> scores_;
};

/// How lives come from others. Each score is `keep` times the one before, plus `step` times a fresh one.
struct Move {
  Move(size_t dimensions, float kept, float stepped) : keep(dimensions, kept), step(dimensions, stepped) {}

  Scores keep, step;
  Density density = {};  ///< of the fresh scores
  bool keeps_paths = true;
  bool runs = true;  ///< or only draws the scores
  kernel::Separation separation = {};
};

/// Its outcomes depend on the plan, the seed and the order of the calls alone, and share no random number
/// with a run of that seed.
class Scorer {
 public:
  /// `ranks` if lives are to be ordered. Otherwise all that they tell is whether they fail by the horizon.
  Scorer(const Plan& plan, uint64_t seed, bool ranks, kernel::Target target = simd_targets().front().target);

  const Plan& plan() const { return plan_; }
  size_t dimensions() const { return plan_.scores; }
  uint64_t lives_run() const { return lives_run_; }

  /// `to` has the size of `from`. Throws Cancelled if the current Call is stopped.
  void move(const Lives& from, const Move& move, Lives& to);
  Lives moved(const Lives& from, const Move& move);
  /// New lives from the density, with their weights.
  Lives draw(size_t count, const Density& density = {}, kernel::Separation separation = {});
  /// The same from the scores' own law, with room for notes.
  Lives draw_noted(size_t count, size_t notes);
  /// Fresh scores alone.
  Lives noise(size_t count);
  /// With the scores that they have.
  void run(Lives& lives, bool keeps_paths);
  /// In place of `ranks`.
  void seek_margins(bool ranks) { ranks_ = ranks; }

 private:
  const Plan& plan_;
  uint64_t seed_;
  bool ranks_;
  kernel::Target target_;
  kernel::u32 calls_ = 0, next_path_ = 0;
  uint64_t lives_run_ = 0;
};

/// A seed that no job has, for work beside the run of this one.
inline uint64_t seed_beside(uint64_t seed) { return seed | uint64_t{1} << 63; }

}  // namespace spall
