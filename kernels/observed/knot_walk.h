// The processes of an observed formula, from knot to knot.
//
// The first draws of each process come from scores twice: up to the last observation, and from there to the
// horizon. A process that is read has scores at the knots between as well, and the others are bridged there.
// A second walk meets the same knots.
#pragma once

#include "kernels/observed/knots.h"
#include "kernels/passage/roots.h"
#include "kernels/random/gamma_by_score.h"

namespace spall::kernel {

/// The most scores of all the processes that are read.
constexpr u32 kMaxReadScores = 512;

struct ReadProcess {
  /// A sustained load has these scores for each knot.
  enum SustainedScore : u32 { kAge, kValue, kSustainedScores };

  u32 number;
  u32 scores;  ///< where its own start among the further ones
  /// The scores of a smooth process are its noises near the readings: this many, whose rising indices are at
  /// `noises` in the table. There follows, for each knot from 0, the place of its first, or -1.
  u32 noise_count, noises;
};

struct WalkLaws {
  Knots knots;  ///< of the observations, which may be none
  u32 ticks;    ///< table offset of that of each knot from 0, as words, and then the horizon's
  u32 stretches;
  u32 first_values, later_values;  ///< for draw_roots: over the first period, and over any second
  u32 read_count;
  ReadProcess read[kMaxProcesses];

  SPALL_INLINE u32 tick(u32 knot, const float* table) const { return to_bits(table[ticks + knot]); }
  /// The knot that ends the first period.
  SPALL_INLINE u32 first_end() const { return knots.count > 0 ? knots.count : 1; }
};

template <class Real>
class KnotWalk {
 public:
  Knot<Real> previous, next;  ///< the ends of the stretch in hand

  SPALL_INLINE KnotWalk(const WalkLaws& walk, const PathLaws& laws, Paths<Real>& paths,
                        const Stream<Real>& stream, Real* further_scores, const float* table)
      : walk_(walk), laws_(laws), paths_(paths), stream_(stream), scores_(further_scores), table_(table) {}

  /// Once for a life. Returns the logarithm of its weight.
  SPALL_CALL Real draw(const Real* roots, WordQueue<Real>& words) {
    laws_.clock.set(first_end_, WordOf<Real>(walk_.tick(walk_.first_end(), table_)));
    draw_roots(laws_, walk_.first_values, roots, paths_, start_, first_end_, words, table_);
    Real log_weight = 0.0F;
    SPALL_NO_UNROLL
    for (u32 i = 0; i < walk_.read_count; ++i) {
      const ReadProcess& read = walk_.read[i];
      const PathLaw& law = laws_.of[read.number];
      if (law.kind == PathLaw::kSmooth) law.smooth.leave_largest_open(paths_.lattice(read.number));
      if (law.kind == PathLaw::kGamma || law.kind == PathLaw::kDiffusion)
        log_weight = log_weight + draw_between(read, law);
    }
    return log_weight;
  }

  /// Goes back to time 0, which `next` is then.
  SPALL_CALL void restart() {
    copy(start_, next);
    copy(first_end_, rest_);
    for (u32& noise : next_noises_) noise = 0;
  }

  /// To the stretch that ends at this knot, from the one before.
  SPALL_CALL void advance(u32 knot, const MaskOf<Real>& live) {
    copy(next, previous);
    laws_.clock.set(next, WordOf<Real>(walk_.tick(knot, table_)));
    if (knot > walk_.first_end()) {
      WordQueue<Real> words(stream_, instance(kInputs, 2));
      draw_roots(laws_, walk_.later_values, scores_, paths_, previous, next, words, table_, false);
      return;
    }

    // A search counts its draws from 0, and never comes this far.
    const WordOf<Real> draw = 0x80000000U + knot * 2 * Paths<Real>::kDrawStride;
    if (knot == walk_.first_end()) {
      copy(rest_, next);
    } else {
      typename Paths<Real>::Words words(stream_, kEvents, draw);
      Knot<Real> later;
      paths_.cut(previous, rest_, next, later, Pulse<Real>::none(), words, draw, live);
      copy(later, rest_);
    }
    if (walk_.knots.count > 0) place_read_values(knot, draw + Paths<Real>::kDrawStride);
  }

  /// Gives `next`, which is this knot, the smooth processes that are read there. It needs no panel.
  SPALL_CALL void fill_read_smooth(u32 knot) {
    const u32 tick = walk_.tick(knot, table_);
    SPALL_NO_UNROLL
    for (u32 i = 0; i < walk_.read_count; ++i) {
      const ReadProcess& read = walk_.read[i];
      if (read.noise_count == 0) continue;
      const float first = table_[read.noises + read.noise_count + knot];
      if (first < 0.0F) continue;
      const PathLaw& law = laws_.of[read.number];
      Lattice<Real> lattice;
      lattice.panel = law.smooth.panel_of(tick);
      SPALL_NO_UNROLL
      for (u32 k = 0; k < SmoothProcess::kReaching; ++k)
        lattice.ring[(2 * lattice.panel + k) % Lattice<Real>::kRing] =
            scores_[read.scores + to_word(first) + k];
      next.field[law.field] = law.smooth.value(lattice, tick);
    }
  }

  /// Paths::enter_panel, with the noises that are scores.
  SPALL_CALL u32 enter_panel(u32 start) {
    const u32 end = paths_.enter_panel(start);
    SPALL_NO_UNROLL
    for (u32 i = 0; i < walk_.read_count; ++i) {
      const ReadProcess& read = walk_.read[i];
      Lattice<Real>& lattice = paths_.lattice(read.number);
      for (u32& place = next_noises_[i]; place < read.noise_count; ++place) {
        const u32 index = to_word(table_[read.noises + place]);
        if (index / 4 > SmoothProcess::last_block(lattice.panel)) break;
        const Real& noise = lattice.ring[index % Lattice<Real>::kRing] = scores_[read.scores + place];
        lattice.largest_in_ring = max(lattice.largest_in_ring, abs(noise));
      }
    }
    return end;
  }

  SPALL_CALL void copy(const Knot<Real>& from, Knot<Real>& to) const {
    to.tick = from.tick;
    to.time = from.time;
    SPALL_NO_UNROLL
    for (u32 f = 0; f < laws_.fields; ++f) to.field[f] = from.field[f];
  }

 private:
  /// The last knot has its value from the first draws, so its place lies before the process's own scores.
  SPALL_INLINE KnotValues<Real> values_of(const ReadProcess& read, u32 field) const {
    return KnotValues<Real>(scores_ + read.scores - 1, walk_.knots, start_.field[field], table_);
  }

  SPALL_CALL Span<Real> span_between(u32 from, u32 to) const {
    Instant<Real> first;
    Instant<Real> last;
    laws_.clock.set(first, WordOf<Real>(walk_.tick(from, table_)));
    laws_.clock.set(last, WordOf<Real>(walk_.tick(to, table_)));
    return laws_.clock.span(first, last);
  }

  SPALL_CALL Real draw_between(const ReadProcess& read, const PathLaw& law) {
    KnotValues<Real> values = values_of(read, law.field);
    Real log_weight = 0.0F;
    SPALL_NO_UNROLL
    for (u32 place = 1; place < walk_.knots.count; ++place) {
      const auto [knot, left, right] = walk_.knots.bridge(place, table_);
      const Real from = values[left];
      const Real to = right == walk_.knots.count ? first_end_.field[law.field] : values[right];
      const Span<Real> before = span_between(left, knot);
      const Span<Real> after = span_between(knot, right);
      if (law.kind == PathLaw::kDiffusion) {
        values[knot] = law.diffusion.bridge(from, to, before.length, after.length, values[knot]);
        continue;
      }
      const auto share = beta_at(law.gamma.shape_over(before), law.gamma.shape_over(after), values[knot]);
      values[knot] = min(fma(share.value, to - from, from), to);
      log_weight = log_weight + share.log_weight;
    }
    return log_weight;
  }

  SPALL_CALL void place_read_values(u32 knot, const WordOf<Real>& draw) {
    typename Paths<Real>::Words words(stream_, kEvents, draw);
    SPALL_NO_UNROLL
    for (u32 i = 0; i < walk_.read_count; ++i) {
      const ReadProcess& read = walk_.read[i];
      const PathLaw& law = laws_.of[read.number];
      Real* field = next.field + law.field;
      if (law.kind == PathLaw::kSustained) {
        const SustainedLoad& load = law.sustained;
        const Real* own = scores_ + read.scores + (knot - 1) * ReadProcess::kSustainedScores;
        const Real length = laws_.clock.span(previous, next).length;
        const Real age = min(exponential_at(own[ReadProcess::kAge]) / max(load.rate, 1e-30F), kHuge);
        field[SustainedLoad::kAge] = age;
        field[SustainedLoad::kValue] =
            select(age < length, load.intensity.from_score(own[ReadProcess::kValue], table_),
                   previous.field[law.field + SustainedLoad::kValue]);
        field[SustainedLoad::kLargest] =
            next_tail(Real(0.0F), next_exponential<Real>(words), (length - age) * load.rate);
      } else if (law.kind != PathLaw::kSmooth && knot < walk_.knots.count) {
        field[0] = values_of(read, law.field)[knot];
      }
    }
  }

  const WalkLaws& walk_;
  const PathLaws& laws_;
  Paths<Real>& paths_;
  const Stream<Real>& stream_;
  Real* scores_;  ///< the roots of a second period, and then those of each process that is read
  const float* table_;
  Knot<Real> start_, first_end_;
  Knot<Real> rest_;  ///< `first_end_`, as the end of the stretch from `next`
  u32 next_noises_[kMaxProcesses] = {};
};

}  // namespace spall::kernel
