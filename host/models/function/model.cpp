#include "host/models/function/model.h"

#include "host/base/text.h"
#include "host/models/margin_analysis.h"

namespace spall {
namespace {

[[noreturn]] void refuse_without_function() {
  refuse(
      "the margin of the model 'function' is not in the job: only `solve()` takes it, as a function in "
      "Python or "
      "C++");
}

/// It states the problem. All the work is done by those who hold the function.
class FunctionModel final : public Model {
 public:
  FunctionModel(const Section& root, const TimeGrid& grid) : Model(grid) {
    if (root.has("observation")) root.fail("observation", "the model 'function' takes no observations");
    const Section variables = root.table("variables");
    Names names = variables.keys();
    std::ranges::sort(names);
    for (const std::string& name : names) {
      const auto is_plain = [](char c) { return is_ascii_letter(c) || is_ascii_digit(c) || c == '_'; };
      if (name.empty() || !std::ranges::all_of(name, is_plain))
        variables.fail("", "'{}' cannot be a name; use letters, digits and '_'", excerpt(name));
      inputs_.read(variables, name);
    }
    if (inputs_.random().empty()) root.fail("variables", "needs one that is random");
    if (inputs_.random().size() > kernel::kMaxRandomInputs) {
      root.fail("variables", "has {} random variables, beyond the limit of {}", inputs_.random().size(),
                kernel::kMaxRandomInputs);
    }
    inputs_.correlate(root, "variables.");
  }

  const RandomInputs& inputs() const override { return inputs_; }
  bool can_fail_at_start() const override { return true; }

  std::vector<Method> analytic_methods() const override {
    const std::string obstacle = obstacle_of_laws(inputs_);
    return {{kKrigingMethod}, {"sorm", obstacle}, {"form", obstacle}, {"fosm"}};
  }
  std::string obstacle_to_margin() const override { return ""; }

  std::vector<Method> simulation_methods() const override { return {}; }
  std::vector<Channel> channels() const override { return {}; }
  MarginInTime margin_in_time() const override { refuse_without_function(); }
  Solution solve(const std::string& /*method*/) const override { refuse_without_function(); }
  Plan plan(const std::string& /*method*/) const override { refuse_without_function(); }
  Plan weighted_plan(const Tuning& /*tuning*/) const override { refuse_without_function(); }
  Plan observed_plan(ObservedPlan /*observed*/) const override { refuse_without_function(); }
  std::vector<Values> trajectory(const Trace& /*trace*/, Random& /*random*/) const override {
    refuse_without_function();
  }

 private:
  RandomInputs inputs_;
};

}  // namespace

const ModelType& function_type() {
  static const ModelType type{.name = kFunctionModel,
                              .example = "",
                              .keys = {"variables"},
                              .read = read_model<FunctionModel>,
                              .may_be_static = true};
  return type;
}

}  // namespace spall
