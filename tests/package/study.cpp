#include <spall/spall.h>

#include <iostream>

int main() {
  try {
    const auto girder = spall::Job::parse(spall::example("girder"));

    // How does the dead load matter?
    const spall::Results sweep = spall::sweep({.job = girder,
                                               .cases = {.vary = {{"load.dead", {0, 200, 400}}}},
                                               .paths = 200'000,
                                               .output = "dead-load.h5"});
    std::cout << sweep.text();
    spall::report({.results = {sweep}, .output = "dead-load.html", .no_verify = true});

    // How strong must the girder be?
    const spall::Design design = spall::design(
        {.job = girder, .key = "resistance.initial.mean", .between = {5000, 9000}, .paths = 200'000});
    std::cout << "mean resistance: " << design.value() << '\n';

    // From synthetic readings in memory to a service life.
    const spall::DataFrame pits{{{"time (year)", std::vector<double>{0, 2, 4, 6, 8, 10, 12}},
                                 {"A", std::vector{0.0, 0.113, 0.342, 0.571, 0.935, 1.218, 1.704}},
                                 {"B", std::vector{0.0, 0.158, 0.297, 0.644, 0.862, 1.331, 1.629}}}};
    const spall::FitResult fit =
        spall::fit_gamma({.data = pits,
                          .power_law = true,
                          .into = {.settings = {"target.pf=0.1"}, .failure_level = 4, .horizon = 50}});
    for (const std::string& warning : fit.warnings()) std::cerr << "warning: " << warning << '\n';
    std::cout << "exponent: " << fit.estimate("exponent").value << '\n'
              << spall::solve({.job = fit.job()}).text();
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}
