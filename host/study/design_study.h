// A design question put to each of a list of cases.
#pragma once

#include "host/study/cases.h"
#include "host/study/design.h"

namespace spall {

struct DesignCase {
  Json values;  ///< by key
  DesignFinding answer;
};

/// The 5 %, 50 % and 95 % points of the value over the cases that share a setting of some keys. A case with
/// no solution counts as lying beyond the bracket, on the side where that is. One that was refused is left
/// out.
struct BandPoint {
  Json values;  ///< that setting
  double p05, median, p95;
  size_t cases;
};

struct DesignStudy {
  std::string key;
  std::string method;
  bool simulated;
  std::string model_name, time_unit;
  Names keys;  ///< that the cases set
  std::vector<DesignCase> cases;
};

/// An empty `question.solve.method` means exact, if `prefer_exact` and that reaches the horizon; else a
/// simulation. Among several cases, one that is refused gets that as its problem. `start_engine` is called
/// only to simulate.
DesignStudy design_cases(Document job, const CaseList& cases, DesignQuestion question, bool prefer_exact,
                         const std::function<Engine()>& start_engine);

/// A point for each setting of `keys`, in rising order.
std::vector<BandPoint> design_band(const std::vector<DesignCase>& cases, const Names& keys);

}  // namespace spall
