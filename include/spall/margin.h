// A margin that the caller computes, as by finite elements. docs/expensive-models.md shows its use.
#pragma once

#include <spall/error.h>

#include <functional>
#include <map>
#include <string>

namespace spall {

/// The value of each of a job's [variables], by its name.
using Variables = std::map<std::string, double>;

/// For a job of the model "function". Failure is a value of 0 or less. In a job without [time], the time is
/// 0. It is called on the thread that called solve, and never twice with the same arguments.
using MarginFunction = std::function<double(const Variables& variables, double time)>;

/// A MarginFunction threw, or gave NaN. What it threw is nested in this: see std::rethrow_if_nested.
class MarginError : public InputError {
 public:
  MarginError(const std::string& what, Variables variables, double time)
      : InputError(what), variables_(std::move(variables)), time_(time) {}

  const Variables& variables() const { return variables_; }
  double time() const { return time_; }

 private:
  Variables variables_;
  double time_;
};

}  // namespace spall
