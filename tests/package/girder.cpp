#include <spall/spall.h>

#include <cstdio>

int main(int argc, char** argv) {
  try {
    const auto job = spall::Job::load(argc > 1 ? argv[1] : "girder.toml", {"simulation.paths=1e6"});
    const spall::Results run = spall::simulate(job);
    const spall::Curve curve = run.curve();
    std::printf("Pf(%g) = %.3e +- %.1e\n", curve.time.back(), curve.pf.back(), curve.std_error.back());
    run.write("girder.h5");

    const spall::Verdict verdict = spall::verify(run, "exact");
    std::puts(verdict.summary.c_str());
    return verdict.consistent ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
  }
}
