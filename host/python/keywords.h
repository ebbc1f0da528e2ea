// How a command fills the fields of a request from the keywords of a call.
#pragma once

#include "bindings.h"

namespace spall::python {

/// Over a spall._keywords.Keywords, which checks and converts each value. A field keeps its default unless
/// its keyword is given.
class Keywords {
 public:
  explicit Keywords(nb::object source) : source_(std::move(source)) {}

  void read(const char* name, bool& field) const { read_as("flag", name, field); }
  void read(const char* name, std::string& field) const { read_as("text", name, field); }
  void read(const char* name, std::vector<std::string>& field) const { read_as("texts", name, field); }
  void read(const char* name, double& field) const { read_as("number", name, field); }
  void read(const char* name, std::optional<double>& field) const { read_as("number", name, field); }
  void read(const char* name, std::vector<double>& field) const { read_as("numbers", name, field); }
  void read(const char* name, Count& field) const { read_as("count", name, field); }
  void read(const char* name, std::optional<Count>& field) const { read_as("count", name, field); }
  void read(const char* name, std::vector<Count>& field) const { read_as("counts", name, field); }
  void read(const char* name, Bracket& field) const;
  void read(const char* name, ShardChoice& field) const;
  void read(const char* name, std::vector<Variation>& field) const;
  void read(const char* name, std::variant<std::string, double>& field) const;
  void read(const char* name, std::filesystem::path& field) const;
  void read(const char* name, MarginFunction& field) const;

  /// A file, or one of the things in memory that the field can hold.
  template <class... InMemory>
  void read(const char* name, std::variant<std::filesystem::path, InMemory...>& field) const {
    if (const nb::object given = ask("source", name); !given.is_none()) set_source(name, given, field);
  }
  template <class... InMemory>
  void read(const char* name, std::optional<std::variant<std::filesystem::path, InMemory...>>& field) const {
    if (const nb::object given = ask("source", name); !given.is_none())
      set_source(name, given, field.emplace());
  }
  template <class... InMemory>
  void read(const char* name, std::vector<std::variant<std::filesystem::path, InMemory...>>& field) const {
    for (const nb::handle given : ask("sources", name)) set_source(name, given, field.emplace_back());
  }

  /// Refuses any keyword that has not been read.
  void finish() const { source_.attr("finish")(); }

 private:
  nb::object ask(const char* kind, const char* name) const { return source_.attr(kind)(name); }

  template <class Field>
  void read_as(const char* kind, const char* name, Field& field) const {
    if (const nb::object given = ask(kind, name); !given.is_none()) field = nb::cast<Field>(given);
  }

  template <class... InMemory>
  void set_source(const char* name, nb::handle given,
                  std::variant<std::filesystem::path, InMemory...>& field) const {
    if (nb::isinstance<nb::bytes>(given)) {
      field = std::filesystem::path(from_bytes(nb::borrow<nb::bytes>(given)));
    } else if (!(set_if_kind<InMemory>(given, field) || ...)) {
      source_.attr("refuse_kind")(name);
    }
  }

  template <class Kind, class Field>
  static bool set_if_kind(nb::handle given, Field& field) {
    if constexpr (std::is_same_v<Kind, DataFrame>) {
      if (!nb::isinstance<nb::list>(given)) return false;
      field = frame_of(given);
    } else {
      if (!nb::isinstance<Kind>(given)) return false;
      field = nb::cast<const Kind&>(given);
    }
    return true;
  }

  /// From pairs of a name and its cells: a list of texts, or the bytes of its numbers.
  static DataFrame frame_of(nb::handle columns);

  nb::object source_;
};

}  // namespace spall::python
