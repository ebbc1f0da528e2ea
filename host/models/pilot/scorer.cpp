#include "host/models/pilot/scorer.h"

#include <bit>

#include "host/base/call.h"
#include "host/base/parallel.h"

namespace spall {
namespace {

size_t in_whole_blocks(size_t lives) {
  return (lives + kernel::kScoringBlock - 1) / kernel::kScoringBlock * kernel::kScoringBlock;
}

/// Bits that are in the order of the floats.
uint64_t ordered_bits(float value) {
  const auto bits = std::bit_cast<std::uint32_t>(value);
  constexpr std::uint32_t kSign = 1U << 31;
  return (bits & kSign) != 0 ? ~bits : bits | kSign;
}

}  // namespace

Rank rank_of_failing_by(float steps) { return ordered_bits(steps) << 32 | 0xffffffffU; }

Lives::Lives(size_t dimensions, size_t size, size_t notes)
    : paths(in_whole_blocks(size)),
      steps(paths.size()),
      margins(paths.size()),
      weights(paths.size()),
      dimensions_(dimensions),
      notes_(notes),
      size_(size),
      stride_(paths.size()),
      scores_((dimensions + notes) * stride_) {}

Lives Lives::with_notes(size_t notes) const {
  Lives other = *this;
  other.notes_ = notes;
  other.scores_.resize((dimensions_ + notes) * stride_);
  return other;
}

Scores Lives::scores(size_t life) const {
  Scores all(dimensions_);
  for (size_t i = 0; i < dimensions_; ++i) all[i] = column(i)[life];
  return all;
}

void Lives::set_scores(size_t life, const Scores& scores) {
  for (size_t i = 0; i < dimensions_; ++i) column(i)[life] = scores[i];
}

Rank Lives::rank(size_t life) const { return ordered_bits(steps[life]) << 32 | ordered_bits(margins[life]); }

std::vector<size_t> Lives::within(Rank rank) const {
  // Without a branch, which half of the lives would take.
  std::vector<size_t> places(size_);
  size_t count = 0;
  for (size_t i = 0; i < size_; ++i) {
    places[count] = i;
    count += this->rank(i) <= rank ? 1U : 0U;
  }
  places.resize(count);
  return places;
}

Lives Lives::chosen(const std::vector<size_t>& places) const {
  Lives some(dimensions_, places.size(), notes_);
  some.put(0, *this, places);
  return some;
}

void Lives::put(size_t first, const Lives& other, const std::vector<size_t>& places) {
  SPALL_EXPECT(first + places.size() <= size_);
  const auto copy = [&](const auto* from, auto* to) {
    for (size_t i = 0; i < places.size(); ++i) to[first + i] = from[places[i]];
  };
  for (size_t i = 0; i < dimensions_ + notes_; ++i) copy(other.column(i), column(i));
  copy(other.paths.data(), paths.data());
  for (const auto field : {&Lives::steps, &Lives::margins, &Lives::weights})
    copy((other.*field).data(), (this->*field).data());
}

void Lives::accept(const Lives& other, const std::vector<size_t>& places) {
  const auto copy = [&](const auto* from, auto* to) {
    for (const size_t place : places) to[place] = from[place];
  };
  for (size_t i = 0; i < dimensions_ + notes_; ++i) copy(other.column(i), column(i));
  copy(other.paths.data(), paths.data());
  for (const auto field : {&Lives::steps, &Lives::margins})
    copy((other.*field).data(), (this->*field).data());
}

Scorer::Scorer(const Plan& plan, uint64_t seed, bool ranks, kernel::Target target)
    : plan_(plan), seed_(seed_beside(seed)), ranks_(ranks), target_(target) {
  SPALL_EXPECT(!plan.weighted());
}

void Scorer::move(const Lives& from, const Move& move, Lives& to) {
  SPALL_EXPECT(from.size() == to.size() && from.dimensions() == dimensions() &&
               move.keep.size() == dimensions());
  throw_if_stopped();
  if (move.keeps_paths) {
    to.paths = from.paths;
  } else {
    for (kernel::u32& path : to.paths) path = next_path_++;
  }
  std::fill(to.steps.begin(), to.steps.end(), std::numeric_limits<float>::infinity());
  std::vector<float> mixture_table;
  const kernel::Mixture mixture = move.density.store(mixture_table);
  const uint64_t first_index = uint64_t{++calls_} << 32;
  lives_run_ += to.size();

  // A share of the lives is about a millisecond of work, so quick ones wake no other thread.
  constexpr double kEventsInAShare = 5e4;
  const double events =
      (move.runs ? plan_.events_per_path : 1) + static_cast<double>(dimensions() + mixture.parts) / 4;
  const size_t share = in_whole_blocks(1 + static_cast<size_t>(kEventsInAShare / events));
  const auto run_share = [&](size_t number) {
    const size_t first = number * share;
    const kernel::Scoring scoring{.scores = plan_.scores,
                                  .stride = static_cast<kernel::u32>(to.stride_),
                                  .from = dimensions() > 0 ? from.column(0) + first : nullptr,
                                  .keep = move.keep.data(),
                                  .step = move.step.data(),
                                  .mixture = mixture,
                                  .mixture_table = mixture_table.data(),
                                  .lives = &to.paths[first],
                                  .separation = move.separation,
                                  .wants_times = ranks_,
                                  .wants_margins = ranks_,
                                  .to = dimensions() > 0 ? to.column(0) + first : nullptr,
                                  .weights = &to.weights[first],
                                  .margins = &to.margins[first],
                                  .notes = to.notes() > 0 ? to.column(dimensions()) + first : nullptr,
                                  .note_count = static_cast<kernel::u32>(to.notes()),
                                  .runs = move.runs};
    std::vector<uint64_t> cells(plan_.cells);
    kernel::Batch batch =
        plan_.batch(seed_, first_index + first, std::min(share, to.size() - first), cells.data());
    batch.failure_steps = &to.steps[first];
    batch.scoring = &scoring;
    plan_.launch(target_, batch, nullptr);
  };
  if (to.size() > share) {
    parallel_for((to.size() + share - 1) / share, run_share);
  } else if (to.size() > 0) {
    run_share(0);
  }
}

Lives Scorer::moved(const Lives& from, const Move& move) {
  Lives to(dimensions(), from.size());
  this->move(from, move, to);
  return to;
}

Lives Scorer::draw(size_t count, const Density& density, kernel::Separation separation) {
  Move fresh(dimensions(), 0, 1);
  fresh.density = density;
  fresh.keeps_paths = false;
  fresh.separation = separation;
  Lives lives(dimensions(), count);
  move(lives, fresh, lives);
  return lives;
}

Lives Scorer::draw_noted(size_t count, size_t notes) {
  Lives lives = noise(count).with_notes(notes);
  run(lives, false);
  return lives;
}

Lives Scorer::noise(size_t count) {
  Move fresh(dimensions(), 0, 1);
  fresh.runs = false;
  Lives lives(dimensions(), count);
  move(lives, fresh, lives);
  return lives;
}

void Scorer::run(Lives& lives, bool keeps_paths) {
  Move none(dimensions(), 1, 0);
  none.keeps_paths = keeps_paths;
  move(lives, none, lives);
}

}  // namespace spall
