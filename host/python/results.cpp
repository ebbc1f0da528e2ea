// Jobs and results as handles, with the few methods that the classes in Python are built on.
#include "bindings.h"

namespace spall::python {
namespace {

using Settings = std::vector<std::string>;

nb::bytes bytes_of(const std::vector<double>& numbers) {
  return nb::bytes(numbers.data(), numbers.size() * sizeof(double));
}

/// As Keywords takes one.
nb::list columns_of(const DataFrame& frame) {
  nb::list columns;
  for (const DataColumn& column : frame.columns) {
    const auto* numbers = std::get_if<std::vector<double>>(&column.cells);
    const nb::object cells =
        numbers != nullptr ? nb::object(bytes_of(*numbers)) : nb::object(to_texts(std::get<1>(column.cells)));
    columns.append(nb::make_tuple(to_text(column.name), cells));
  }
  return columns;
}

nb::list paths_of(const std::vector<SavedFile>& files) {
  nb::list paths;
  for (const SavedFile& file : files) paths.append(to_bytes(file.path.string()));
  return paths;
}

template <class Class>
auto text_method(std::string (Class::*method)() const) {
  return [method](const Class& self) { return to_text(without_the_lock([&] { return (self.*method)(); })); };
}

void bind_job(nb::module_& module) {
  const nb::call_guard<Unlocked> unlocked;
  nb::class_<Job>(module, "Job")
      .def_static(
          "load",
          [](const nb::bytes& file, const Settings& settings) {
            return without_the_lock([&, name = from_bytes(file)] { return Job::load(name, settings); });
          })
      .def_static("parse", &Job::parse, unlocked)
      .def_static("from_json", &Job::from_json, unlocked)
      .def_static("unpack", [](const nb::bytes& bytes) { return Job::unpack(from_bytes(bytes)); })
      .def("pack", [](const Job& job) { return to_bytes(job.pack()); })
      .def("with_settings", &Job::with, unlocked)
      .def("toml", text_method(&Job::toml));
}

void bind_output(nb::module_& module) {
  nb::class_<Output>(module, "Output")
      .def("text", text_method(&Output::text))
      .def("csv", text_method(&Output::csv))
      .def("json", text_method(&Output::json))
      .def("html", text_method(&Output::html))
      .def("frame",
           [](const Output& output) { return columns_of(without_the_lock([&] { return output.frame(); })); })
      .def("pictures",
           [](const Output& output) {
             nb::list pictures;
             for (const Picture& picture : without_the_lock([&] { return output.pictures(); }))
               pictures.append(to_texts({picture.name, picture.svg, picture.json}));
             return pictures;
           })
      .def("warnings", [](const Output& output) { return to_texts(output.warnings()); })
      .def("saved", [](const Output& output) { return paths_of(output.saved()); });
}

void bind_curves(nb::module_& module) {
  nb::class_<Results, Output>(module, "Results")
      .def_static("read",
                  [](const nb::bytes& file) {
                    return without_the_lock([name = from_bytes(file)] { return Results::read(name); });
                  })
      .def_static("unpack",
                  [](const nb::bytes& bytes) {
                    return without_the_lock([copy = from_bytes(bytes)] { return Results::unpack(copy); });
                  })
      .def("pack",
           [](const Results& results) { return to_bytes(without_the_lock([&] { return results.pack(); })); })
      .def("write",
           [](const Results& results, const nb::bytes& file, bool force) {
             without_the_lock([&, name = from_bytes(file)] { results.write(name, force); });
           })
      .def("job", &Results::job)
      .def("job_toml", text_method(&Results::job_toml))
      .def("case_count", &Results::case_count)
      .def("showing_annual", &Results::showing_annual);
}

}  // namespace

void bind_results(nb::module_& module) {
  bind_job(module);
  bind_output(module);
  bind_curves(module);
  nb::class_<Design, Output>(module, "Design").def("showing_annual", &Design::showing_annual);
  nb::class_<FitResult, Output>(module, "Fit").def("job", &FitResult::job);
  const nb::class_<ForecastResult, Output> forecast_class(module, "Forecast");
  const nb::class_<Verification, Output> verification_class(module, "Verification");
  const nb::class_<Selftest, Output> selftest_class(module, "Selftest");
  const nb::class_<SobolIndices, Output> indices_class(module, "SobolIndices");
  const nb::class_<Bench, Output> bench_class(module, "Bench");
  const nb::class_<Devices, Output> devices_class(module, "Devices");
  nb::class_<Report>(module, "Report")
      .def("document", [](const Report& made) { return to_text(made.document); })
      .def("warnings", [](const Report& made) { return to_texts(made.warnings); })
      .def("saved", [](const Report& made) { return paths_of(made.saved); });
}

}  // namespace spall::python
