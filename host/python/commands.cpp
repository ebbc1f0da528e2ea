// Each command as a function of keywords, which works without Python's lock.
#include "requests.h"

namespace spall::python {
namespace {

/// Calls Python's `watch` now and then, which draws the progress and lets Python see Ctrl-C. Whatever that
/// raises stops the work, and waits in `call.error` until the work so far is safe.
class Watcher {
 public:
  explicit Watcher(nb::handle call) : call_(call), is_watched_(nb::cast<bool>(call.attr("is_watched"))) {}

  Next operator()(const Progress& progress) {
    // Taking the lock from a busy thread takes milliseconds.
    constexpr double kSecondsBetweenCalls = 0.05;
    if (Visit::must_leave()) return Next::stop;
    if (!is_watched_ || progress.seconds < last_ + kSecondsBetweenCalls) return Next::go_on;
    last_ = progress.seconds;

    const nb::gil_scoped_acquire acquired;
    try {
      call_.attr("watch")(progress.share_done, progress.seconds);
      return Next::go_on;
    } catch (const nb::python_error& error) {
      call_.attr("error") = error.value();
      return Next::stop;
    }
  }

 private:
  nb::handle call_;
  bool is_watched_;
  double last_ = 0;
};

/// The function takes a spall._calls.Call. It leaves the result in that, since Python would drop a returned
/// one if Ctrl-C came just then.
template <class Request, class Result>
void bind_command(nb::module_& module, const char* name, Result (*command)(const Request&, const Monitor&)) {
  module.def(name, [command](nb::handle call) {
    const Visit visit;
    const Keywords keywords(call.attr("keywords"));
    Request request;
    fill(keywords, request);
    keywords.finish();

    const Monitor monitor = Watcher(call);
    try {
      Result result = without_the_lock([&] { return command(request, monitor); });
      call.attr("result") = nb::cast(std::move(result));
    } catch (const Cancelled&) {
      if (call.attr("error").is_none()) call.attr("error") = call.attr("keywords").attr("raised");
      if (call.attr("error").is_none() && !Visit::must_leave()) throw;
    }
    Visit::leave_if_told();
  });
}

}  // namespace

void bind_commands(nb::module_& module) {
  bind_command(module, "run", run);
  bind_command<SolveRequest, Results>(module, "solve", solve);
  bind_command(module, "resume", resume);
  bind_command(module, "merge", merge);
  bind_command(module, "sweep", sweep);
  bind_command(module, "design", design);
  bind_command(module, "sensitivity", sensitivity);
  bind_command<VerifyRequest, Verification>(module, "verify", verify);
  bind_command(module, "report", report);
  bind_command(module, "selftest", selftest);
  bind_command(module, "bench", bench);
  bind_command(module, "forecast", forecast);
  bind_command(module, "fit_gamma", fit_gamma);
  bind_command(module, "fit_two_stage", fit_two_stage);
  bind_command(module, "fit_phase_type", fit_phase_type);
  bind_command(module, "fit_distribution", fit_distribution);
  bind_command(module, "fit_extreme", fit_extreme);
  bind_command(module, "fit_chloride", fit_chloride);
  bind_command(module, "fit_crack_corrosion", fit_crack_corrosion);
  bind_command(module, "fit_crack_growth", fit_crack_growth);
  module.def("devices", [] { return without_the_lock(devices); });
}

}  // namespace spall::python
