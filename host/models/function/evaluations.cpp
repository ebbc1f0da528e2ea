#include "host/models/function/evaluations.h"

#include "host/base/call.h"
#include "host/base/log.h"
#include "host/base/text.h"

namespace spall {

Evaluations::Evaluations(MarginFunction function, const RandomInputs& inputs, double horizon,
                         const Path& file)
    : function_(std::move(function)), inputs_(inputs), horizon_(horizon) {
  if (file.empty()) return;
  Names names;
  for (size_t i = 0; i < inputs.size(); ++i) names.push_back(short_name(inputs, {i}));
  for (const auto& [arguments, margin] : file_.emplace(file, names).stored())
    known_[arguments] = {margin, false};
  if (!known_.empty()) note("{}: holds {}", file.string(), counted(known_.size(), "evaluation"));
}

double Evaluations::operator()(const Values& values, double time) {
  // A search can stray to where a law has no finite value. That is no question for the function.
  if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) return kUndefined;
  const Values rounded = map_to_vector(values, tidy);
  Values arguments = rounded;
  arguments.push_back(tidy(std::min(time, horizon_)));

  auto found = known_.find(arguments);
  if (found != known_.end() && found->second.is_used) return found->second.margin;
  if (used_ == most_) refuse("the method needs more than `max_evaluations={}`{}", most_, what_is_kept());
  if (found == known_.end()) {
    throw_if_stopped();
    const double margin = call(rounded, std::min(arguments.back(), horizon_));
    if (file_) file_->append(arguments, margin);
    found = known_.emplace(arguments, Known{margin, true}).first;
  } else {
    found->second.is_used = true;
    ++reused_;
  }
  ++used_;
  return found->second.margin;
}

double Evaluations::call(const Values& values, double time) const {
  Variables variables;
  for (size_t i = 0; i < inputs_.size(); ++i) variables[short_name(inputs_, {i})] = values[i];
  const auto error = [&](std::string_view fault) {
    const std::string point = point_text(inputs_, values, horizon_ > 0 ? std::optional(time) : std::nullopt);
    return MarginError(fmt::format("the margin at {} {}{}", point, fault, what_is_kept()), variables, time);
  };

  double margin = kUndefined;
  try {
    margin = function_(variables, time);
  } catch (const Cancelled&) {
    throw;
  } catch (const std::exception& thrown) {
    std::throw_with_nested(error(fmt::format("failed: {}", thrown.what())));
  } catch (...) {
    std::throw_with_nested(error("failed"));
  }
  if (std::isnan(margin)) throw error("is not a number (NaN)");
  return margin;
}

std::string Evaluations::what_is_kept() const {
  if (known_.empty()) return "";
  if (!file_) return message("; `evaluations_file` would keep the evaluations so far");
  return fmt::format("; {} keeps the {} so far", file_->path().string(),
                     counted(known_.size(), "evaluation"));
}

}  // namespace spall
