#include "keywords.h"

#include <cstring>

namespace spall::python {

void Keywords::read(const char* name, Bracket& field) const {
  if (const nb::object ends = ask("bracket", name); !ends.is_none())
    field = {nb::cast<double>(ends[0]), nb::cast<double>(ends[1])};
}

void Keywords::read(const char* name, ShardChoice& field) const {
  if (const nb::object parts = ask("shard", name); !parts.is_none())
    field = {nb::cast<Count>(parts[0]), nb::cast<Count>(parts[1])};
}

void Keywords::read(const char* name, std::vector<Variation>& field) const {
  std::vector<std::string> texts;
  read(name, texts);
  field.assign(texts.begin(), texts.end());
}

void Keywords::read(const char* name, std::variant<std::string, double>& field) const {
  std::string text;
  read(name, text);
  field = text;
}

void Keywords::read(const char* name, std::filesystem::path& field) const {
  if (const nb::object given = ask("path", name); !given.is_none())
    field = from_bytes(nb::borrow<nb::bytes>(given));
}

void Keywords::read(const char* name, MarginFunction& field) const {
  const nb::object given = ask("margin", name);
  if (given.is_none()) return;
  // The library copies this without the lock, so it holds no reference; the keywords outlive the call.
  field = [function = nb::handle(given), keywords = nb::handle(source_)](const Variables& variables,
                                                                         double time) {
    if (Visit::must_leave()) throw Cancelled("Python is ending");
    const nb::gil_scoped_acquire acquired;
    try {
      return nb::cast<double>(function(variables, time));
    } catch (const nb::python_error& error) {
      keywords.attr("raised") = error.value();
      if (!error.matches(PyExc_Exception)) throw Cancelled("the margin was interrupted");
      throw std::runtime_error(nb::repr(error.value()).c_str());
    }
  };
}

DataFrame Keywords::frame_of(nb::handle columns) {
  DataFrame frame;
  for (const nb::handle column : columns) {
    DataColumn& added = frame.columns.emplace_back(DataColumn{nb::cast<std::string>(column[0]), {}});
    const nb::object cells = column[1];
    if (!nb::isinstance<nb::bytes>(cells)) {
      added.cells = nb::cast<std::vector<std::string>>(cells);
      continue;
    }
    const auto bytes = nb::borrow<nb::bytes>(cells);
    std::vector<double> numbers(bytes.size() / sizeof(double));
    if (!numbers.empty()) std::memcpy(numbers.data(), bytes.c_str(), numbers.size() * sizeof(double));
    added.cells = std::move(numbers);
  }
  return frame;
}

}  // namespace spall::python
