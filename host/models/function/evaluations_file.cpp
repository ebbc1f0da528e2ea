#include "host/models/function/evaluations_file.h"

#include "host/base/log.h"
#include "host/base/text.h"

namespace spall {
namespace {

constexpr size_t kMostMegabytesOfEvaluations = 256;
constexpr std::string_view kCutMark = "# cut short";

Names cells_of_line(std::string_view line) {
  return map_to_vector(split(line, ','), [](const std::string& cell) {
    const std::string_view text = trim(cell);
    const bool is_quoted = text.size() >= 2 && text.front() == '"' && text.back() == '"';
    return std::string(is_quoted ? text.substr(1, text.size() - 2) : text);
  });
}

}  // namespace

EvaluationsFile::EvaluationsFile(Path path, Names variables)
    : path_(std::move(path)), columns_(std::move(variables)) {
  columns_.insert(columns_.end(), {"t", "margin"});
  check_writable(path_);
  if (std::filesystem::is_other(path_))
    refuse("{}: evaluations need a plain file, to be read again", path_.string());
  lock_.emplace(path_);
  const std::string text = std::filesystem::exists(path_)
                               ? read_file(path_, "file of evaluations", kMostMegabytesOfEvaluations)
                               : "";
  if (text.empty()) {
    write_file(path_, join(columns_, ",") + "\n");
  } else {
    read(text);
  }
}

void EvaluationsFile::read(std::string_view text) {
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  const Names lines = split(text.substr(text.starts_with(kByteOrderMark) ? kByteOrderMark.size() : 0), '\n');
  if (cells_of_line(lines[0]) != columns_) {
    refuse(
        "{}:1: is no file of evaluations of this job, which would begin with the line '{}'; name another, or "
        "if a spreadsheet has saved it, bring back its commas, columns and line ends",
        path_.string(), excerpt(join(columns_, ",")));
  }
  const bool is_cut = !text.ends_with('\n');
  for (size_t i = 1; i + (is_cut ? 1 : 0) < lines.size(); ++i) {
    if (!trim(lines[i]).empty() && !trim(lines[i]).ends_with(kCutMark)) read_row(lines[i], i + 1);
  }
  if (!is_cut) return;

  // Its last number may lack digits. The mark ends the line, and keeps it from being read.
  if (lines.size() > 1)
    note("{}:{}: has no end, so it may be cut short, and is not used", path_.string(), lines.size());
  append_to_file(path_, lines.size() > 1 ? fmt::format(" {}\n", kCutMark) : "\n");
}

void EvaluationsFile::read_row(std::string_view line, size_t number) {
  const Names cells = cells_of_line(line);
  if (cells.size() != columns_.size())
    refuse("{}:{}: has {}, and the header {}", path_.string(), number, counted(cells.size(), "cell"),
           columns_.size());
  Values numbers;
  for (size_t i = 0; i < cells.size(); ++i) {
    const bool is_infinite_margin = i + 1 == cells.size() && (cells[i] == "inf" || cells[i] == "-inf");
    const std::optional<double> value = is_infinite_margin
                                            ? std::optional(cells[i] == "inf" ? kInfinity : -kInfinity)
                                            : parse_number(cells[i]);
    if (!value)
      refuse("{}:{}: '{}' is not a number, in '{}'", path_.string(), number, excerpt(cells[i]), columns_[i]);
    numbers.push_back(*value);
  }
  const double margin = numbers.back();
  numbers.pop_back();
  if (stored_.try_emplace(map_to_vector(numbers, tidy), margin).first->second != margin)
    refuse("{}:{}: an earlier line has another margin for the same inputs", path_.string(), number);
}

void EvaluationsFile::append(const Values& arguments, double margin) {
  append_to_file(path_, fmt::format("{},{}\n", fmt::join(arguments, ","), margin));
}

}  // namespace spall
