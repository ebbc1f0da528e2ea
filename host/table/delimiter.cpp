#include "host/table/delimiter.h"

#include "host/base/text.h"
#include "host/table/splitter.h"
#include "host/table/values.h"
#include "host/table/vocabulary.h"

namespace spall {
namespace {

struct Separator {
  char mark;
  std::string_view name;
};

/// Of two that serve equally, the earlier is taken: the later ones also turn up within cells.
constexpr std::array<Separator, 5> kSeparators{
    {{';', "semicolon"}, {'|', "bar"}, {'\t', "tab"}, {',', "comma"}, {' ', "space"}}};

char given_separator(const std::string& given) {
  const std::string name = lowercase(given);
  for (const Separator& separator : kSeparators) {
    if (name == separator.name) return separator.mark;
  }
  if (name == "none") return 0;
  if (name == "\\t") return '\t';
  if (name == "pipe") return '|';
  if (name == "whitespace") return ' ';
  const char mark = name[0];
  const bool is_sign =
      mark == '\t' || (mark >= ' ' && mark <= '~' && !is_ascii_digit(mark) && !is_ascii_letter(mark));
  if (name.size() > 1 || !is_sign || mark == '"' || mark == '.') {
    refuse(
        "`delimiter`: unknown value '{}'; give comma, semicolon, tab, bar, space, none, or one sign such as "
        "':'",
        excerpt(given));
  }
  return mark;
}

/// Whole lines within the text, in its order.
using Lines = std::vector<std::string_view>;

/// The first lines, lines from all over the rest, and the first that holds each separator.
Lines sample_lines(std::string_view text, bool hashes_are_data) {
  constexpr size_t kFirstLines = 60;
  constexpr size_t kFurtherLines = 200;
  constexpr size_t kMostBytes = 1 << 16;  // of one line
  Lines lines;
  const auto take = [&](size_t start) {
    const std::string_view line = text.substr(start, text.find('\n', start) - start);
    if (!trim(line).empty() && (hashes_are_data || comment_mark(line) == 0))
      lines.push_back(line.substr(0, kMostBytes));
    return start + line.size() + 1;
  };

  size_t head_end = 0;
  while (head_end < text.size() && lines.size() < kFirstLines) head_end = take(head_end);
  if (head_end >= text.size()) return lines;

  std::set<size_t> starts;
  const size_t stride = (text.size() - head_end) / kFurtherLines + 1;
  for (size_t at = head_end; at < text.size();
       at = std::max(at + stride, std::min(text.find('\n', at), text.size())))
    starts.insert(text.rfind('\n', at - 1) + 1);
  for (const Separator& separator : kSeparators) {
    if (const size_t at = text.find(separator.mark, head_end); at != std::string_view::npos)
      starts.insert(text.rfind('\n', at) + 1);
  }
  for (const size_t start : starts) {
    if (start >= head_end) take(start);
  }
  return lines;
}

double digits_in(std::string_view text) {
  return static_cast<double>(std::count_if(text.begin(), text.end(), is_ascii_digit));
}

struct Trial {
  char mark = 0;
  double explained = 0;     ///< the share of the digits that end up in numbers and dates
  double split_lines = 0;   ///< the share of the lines with several cells
  bool has_header = false;  ///< whether a line of names stands over values, and has as many cells
};

/// Lines count by how much of them is digits, so that titles and notes hardly do.
Trial try_separator(const Lines& lines, char mark) {
  constexpr double kLeastWeight = 0.01;
  Trial trial{mark};
  double total = 0;
  size_t names_above = 0;
  for (const std::string_view line : lines) {
    size_t width = 0;
    size_t cells = 0;
    double explained = 0;
    Splitter(line, mark).read_row([&](std::string_view cell) {
      cell = trim(cell);
      ++cells;
      if (!cell.empty()) width = cells;
      const bool is_value = mark == 0 ? is_number(cell) : looks_like_value(cell) || is_range(cell);
      if (is_value) explained += digits_in(cell);
    });
    const double digits = digits_in(line);
    const auto letters = static_cast<double>(std::count_if(line.begin(), line.end(), is_ascii_letter));
    const double weight = kLeastWeight + digits / std::max(digits + letters, 1.0);
    total += weight;
    trial.explained += weight * explained / std::max(digits, 1.0);
    trial.split_lines += width > 1 ? weight : 0;
    trial.has_header = trial.has_header || (explained > 0 && width > 1 && width == names_above);
    names_above = explained == 0 ? width : 0;
  }
  trial.explained /= total;
  trial.split_lines /= total;
  return trial;
}

Trial best_trial(std::string_view text, const Lines& lines) {
  constexpr double kClearGain = 1.02;
  Trial best = try_separator(lines, 0);
  for (const Separator& separator : kSeparators) {
    if (text.find(separator.mark) == std::string_view::npos) continue;
    const Trial trial = try_separator(lines, separator.mark);
    const bool splits = trial.split_lines >= 0.5;
    // Spaces are in names too, as in "Beam 1,820", so they need more in their favour.
    if (separator.mark == ' ' && (!splits || trial.explained == 0 || (best.has_header && !trial.has_header)))
      continue;
    const bool wins = best.mark == 0
                          ? trial.explained > best.explained || (splits && trial.explained >= best.explained)
                          : trial.explained > kClearGain * best.explained ||
                                (splits && best.split_lines < 0.5 && trial.explained >= best.explained);
    if (wins) best = trial;
  }
  return best;
}

/// Decides on lines such as "4,25" and "1 412", which may be one number or two.
class SplitNumbers {
 public:
  SplitNumbers(const Lines& lines, char mark) : mark_(mark) {
    // Closing rows may follow the numbers, and titles precede them.
    const auto is_whole = [](std::string_view line) { return is_number(trim(line)); };
    const auto last = std::find_if(lines.rbegin(), lines.rend(), is_whole).base();
    auto first = last;
    while (first != lines.begin() && (is_whole(first[-1]) || is_missing_mark(trim(first[-1])))) --first;
    const auto has_split_values = [&](std::string_view line) {
      const Names cells = cells_of_line(line, mark);
      return cells.size() > 1 && std::all_of(cells.begin(), cells.end(), looks_like_value);
    };
    if (std::any_of(lines.begin(), first, has_split_values) ||
        std::any_of(last, lines.end(), has_split_values))
      return;
    std::copy_if(first, last, std::back_inserter(numbers_), is_whole);
    if (first != lines.begin()) header_ = cells_of_line(first[-1], mark);
    if (4 * numbers_.size() < lines.size()) numbers_.clear();
  }

  /// None if the lines do not tell.
  std::optional<bool> are_whole(const std::string& decimal) const {
    const auto is_split = [&](std::string_view line) { return cells_of_line(line, mark_).size() > 1; };
    if (numbers_.empty()) return false;
    if (std::none_of(numbers_.begin(), numbers_.end(), is_split)) return true;

    const size_t width =
        cells_of_line(*std::find_if(numbers_.begin(), numbers_.end(), is_split), mark_).size();
    const bool same_widths = std::all_of(numbers_.begin(), numbers_.end(), [&](std::string_view line) {
      return cells_of_line(line, mark_).size() == width;
    });
    if (mark_ == ',' && width == 2 && decimal == "comma") return true;
    const auto has_thousands = [](std::string_view line) { return read_number(trim(line), '.').has_value(); };
    if (mark_ == ',' && decimal == "point")
      return header_.size() == 1 && std::all_of(numbers_.begin(), numbers_.end(), has_thousands);
    if (header_.size() == 1) return true;
    if (mark_ == ',' && header_.size() == width) return false;
    if (!same_widths || has_leading_zero()) return true;
    if (width > 2 || leads_count_up()) return false;
    if (mark_ == ' ' && !header_.empty()) {
      if (header_.size() != width) return true;
      if (names_a_key(header_[0])) return false;
    }
    return std::nullopt;
  }

  std::string_view first() const { return numbers_.at(0); }

 private:
  /// As in "1 055".
  bool has_leading_zero() const {
    return std::any_of(numbers_.begin(), numbers_.end(), [&](std::string_view line) {
      const std::string last = cells_of_line(line, mark_).back();
      return last.size() > 1 && last[0] == '0' && is_ascii_digit(last[1]);
    });
  }

  bool leads_count_up() const {
    constexpr size_t kEnough = 5;
    const auto lead = [&](size_t i) {
      return parse_number(cells_of_line(numbers_[i], mark_)[0]).value_or(kUndefined);
    };
    for (size_t i = 1; i < std::min(numbers_.size(), kEnough); ++i) {
      if (lead(i) != lead(i - 1) + 1) return false;
    }
    return numbers_.size() >= kEnough;
  }

  char mark_;
  Lines numbers_;
  Names header_;
};

/// Lines such as "0,5 120,3", which commas part into numbers too.
bool has_spaced_decimals(const Lines& lines) {
  const auto is_so = [](std::string_view line) {
    const Names cells = cells_of_line(line, ' ');
    const auto has_comma = [](const std::string& cell) { return contains(cell, ','); };
    const auto is_decimal = [](const std::string& cell) {
      return !cell.ends_with(',') && read_number(cell, ',');
    };
    return cells.size() > 1 && std::any_of(cells.begin(), cells.end(), has_comma) &&
           std::all_of(cells.begin(), cells.end(), is_decimal);
  };
  return std::all_of(lines.begin(), lines.end(),
                     [&](std::string_view line) { return is_so(line) || !contains(line, ','); }) &&
         is_so(lines.back());
}

/// The text from the start of that line on.
std::string_view from_line(std::string_view text, size_t line) {
  Splitter splitter(text, 0);
  while (!splitter.is_done() && splitter.line() < line) splitter.skip_line();
  return splitter.is_done() ? text : text.substr(splitter.rest_of_line().data() - text.data());
}

}  // namespace

char find_separator(std::string_view text, const std::string& file, const TableOptions& options,
                    bool hashes_are_data) {
  if (!options.delimiter.empty()) return given_separator(options.delimiter);
  const std::string_view table = from_line(text, static_cast<size_t>(options.header_row.value_or(1)));
  const Lines lines = sample_lines(table, hashes_are_data);
  if (lines.empty()) return 0;

  const char mark = best_trial(table, lines).mark;
  if (mark != ',' && mark != ' ') return mark;
  if (options.decimal == "comma" && has_spaced_decimals(lines)) return ' ';
  if (options.decimal.empty() && mark == ',' && has_spaced_decimals(lines)) {
    refuse(
        "{}: '{}' is ambiguous: its commas may mark decimals or part columns; give `delimiter=space` or "
        "`delimiter=comma`",
        file, excerpt(trim(lines.back())));
  }
  const SplitNumbers numbers(lines, mark);
  if (const std::optional<bool> whole = numbers.are_whole(options.decimal)) return *whole ? '\0' : mark;

  const auto line = 1 + std::count(text.data(), numbers.first().data(), '\n');
  if (mark == ' ') {
    refuse(
        "{}:{}: '{}' is ambiguous: two columns, or one number with a space between its thousands; give "
        "`delimiter=space` or `delimiter=none`",
        file, line, excerpt(numbers.first()));
  }
  refuse(
      "{}:{}: '{}' is ambiguous: two columns, or one number with a comma in it; add a header, or give "
      "`delimiter=comma` for two or `decimal=comma` for one",
      file, line, excerpt(numbers.first()));
}

std::string separator_text(char separator) {
  if (separator == 0) return "no delimiter";
  for (const Separator& known : kSeparators) {
    if (known.mark == separator) return fmt::format("delimiter {}", known.name);
  }
  return fmt::format("delimiter '{}'", separator);
}

}  // namespace spall
