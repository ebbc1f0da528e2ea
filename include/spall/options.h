// Groups of options that several requests share.
#pragma once

#include <spall/data.h>

#include <cstdint>
#include <optional>

namespace spall {

/// Signed, so that a negative count is refused rather than read as a huge one.
using Count = std::int64_t;

inline const std::vector<std::string> kBackendChoices{"auto", "cpu", "cuda"};
inline const std::vector<std::string> kSimdChoices{"auto", "scalar", "avx2", "avx512", "neon"};
inline const std::vector<std::string> kRuleChoices{"gain", "aic", "bic"};

/// Where to simulate. Every choice gives the same counts.
struct HardwareChoice {
  std::string backend = "auto";       ///< one of kBackendChoices; auto takes the GPUs if there are any
  std::string simd = "auto";          ///< one of kSimdChoices; naming one asks for the CPU
  std::optional<Count> threads = {};  ///< of the CPU; one for each core by default
  std::vector<Count> devices = {};    ///< the GPUs to use; all by default
};

/// How the order of a phase-type law is chosen.
struct PhaseTypeChoice {
  std::optional<Count> order = {};  ///< chosen by `rule` otherwise
  std::string rule = {};            ///< one of kRuleChoices; by default it stops at a gain under 0.1 %
  Count max_order = 400;            ///< the largest order to try
};

/// For the analytic methods "phase-type" and "kriging".
struct SolverChoice {
  Count samples = 500;              ///< the failure times that phase-type fits
  PhaseTypeChoice phase_type = {};  ///< the order of its law
  /// Of the margin, by kriging, which takes 300 by default, or of a MarginFunction by any method.
  std::optional<Count> max_evaluations = {};
};

/// The values that one key takes in a study.
class Variation {
 public:
  Variation(const std::string& key, const std::vector<double>& values);
  /// From "KEY=V1,V2,..." or "KEY=FROM:TO:STEP". A value is written as in a job file.
  Variation(std::string text) : text_(std::move(text)) {}  // NOLINT(google-explicit-constructor)
  Variation(const char* text) : text_(text) {}             // NOLINT(google-explicit-constructor)

  const std::string& text() const { return text_; }

 private:
  std::string text_;
};

/// The cases of a study. Given both a table and variations, every row is crossed with them.
struct CaseChoice {
  std::vector<Variation> vary = {};      ///< several make a grid
  bool one_at_a_time = false;            ///< vary each key alone, not the whole grid
  std::optional<DataSource> cases = {};  ///< a key for each column and a case for each row
  TableOptions table = {};               ///< how to read `cases`
};

}  // namespace spall
