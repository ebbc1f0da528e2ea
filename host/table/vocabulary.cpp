#include "host/table/vocabulary.h"

#include "host/base/text.h"

namespace spall {

const Names kUnitNames{"unit", "id",     "specimen", "sample", "structure", "core",
                       "item", "device", "member",   "path",   "name",      "profile"};
const Names kStructureNames{"bridge", "structure", "site",  "project", "building",
                            "plant",  "station",   "asset", "tunnel"};
const Names kPlaceNames{"span",   "pier",   "beam",    "girder",   "slab",     "deck",  "column",
                        "pile",   "bar",    "element", "location", "position", "point", "zone",
                        "side",   "face",   "section", "batch",    "lot",      "mix",   "group",
                        "series", "sensor", "gauge",   "lab",      "region"};
const Names kTimeNames{"time",  "t",      "date",   "age",        "year",      "years",
                       "month", "months", "day",    "days",       "week",      "weeks",
                       "hour",  "hours",  "cycles", "kilocycles", "timestamp", "datetime"};
const Names kValueNames{"value",       "level", "reading", "measure", "measurement",
                        "degradation", "loss",  "width",   "y"};
const Names kLifeNames{"life", "lives", "lifetime", "lifetimes", "ttf", "duration"};
const Names kCountNames{"count", "counts",   "n",   "freq",     "frequency", "number",
                        "num",   "quantity", "qty", "failures", "cases",     "occurrences"};
const Names kStatusNames{"status",     "state",   "censored", "censor", "censoring", "cens",     "event",
                         "failed",     "fail",    "failure",  "delta",  "flag",      "runout",   "suspended",
                         "suspension", "outcome", "survived", "broken", "repair",    "repaired", "replaced",
                         "valid",      "quality", "qc",       "cd"};
const Names kQuantityNames{
    "temperature", "temp",     "celsius",    "kelvin",    "humidity",  "rh",       "load",        "force",
    "stress",      "strain",   "pressure",   "voltage",   "potential", "current",  "resistivity", "crack",
    "width",       "length",   "depth",      "thickness", "diameter",  "area",     "mass",        "weight",
    "loss",        "wear",     "deflection", "rating",    "cover",     "rate",     "gust",        "wind",
    "speed",       "flow",     "discharge",  "rain",      "rainfall",  "snow",     "height",      "peak",
    "strength",    "chloride", "sulfate",    "sulphate",  "ph",        "moisture", "free",        "bound",
    "soluble",     "traffic",  "cost"};

namespace {

/// They may follow the name of an identifier, as in "core no".
const Names kIdentifierWords{"id", "no", "nr", "number", "num", "name", "code", "ref", "label", "#"};

bool starts_a_word(std::string_view name, size_t at) {
  return at > 0 && name[at] >= 'A' && name[at] <= 'Z' && name[at - 1] >= 'a' && name[at - 1] <= 'z' &&
         at > 1 && is_ascii_letter(name[at - 2]);  // "pH" and "mV" are one word each
}

bool is_whole_name(std::string_view name, const Names& names) {
  const Names words = words_of(name);
  return words.size() == 1 && contains(names, words[0]);
}

}  // namespace

std::string_view without_unit(std::string_view name) {
  return trim(name.substr(0, name.find_first_of("([")));
}

Names words_of(std::string_view name) {
  name = without_unit(name);
  Names words;
  size_t start = 0;
  for (size_t at = 0; at <= name.size(); ++at) {
    const bool is_gap =
        at == name.size() || std::string_view(" _-./,:").find(name[at]) != std::string_view::npos;
    if (!is_gap && !starts_a_word(name, at)) continue;
    if (at > start) words.push_back(lowercase(name.substr(start, at - start)));
    start = is_gap ? at + 1 : at;
  }
  return words;
}

std::optional<std::string_view> unit_in_brackets(std::string_view name) {
  const size_t open = name.find_first_of("([");
  if (open == std::string_view::npos) return std::nullopt;
  return trim(name.substr(open + 1, name.find_first_of(")]", open) - open - 1));
}

std::string unit_in(std::string_view name) {
  if (const auto unit = unit_in_brackets(name)) return lowercase(*unit);
  const Names words = words_of(name);
  return words.empty() ? "" : words.back();
}

bool is_named_as(std::string_view name, const Names& names) {
  const Names words = words_of(name);
  return !words.empty() && contains(names, words[0]) &&
         (words.size() == 1 || (words.size() == 2 && contains(kIdentifierWords, words[1])));
}

bool has_word(std::string_view name, const Names& names) {
  const Names words = words_of(name);
  return std::any_of(words.begin(), words.end(), [&](const std::string& word) {
    return (word.size() > 1 || words.size() == 1) && contains(names, word);
  });
}

bool names_an_identifier(std::string_view name) {
  return is_named_as(name, kUnitNames) || is_named_as(name, kStructureNames) ||
         is_named_as(name, kPlaceNames);
}

bool names_a_code(std::string_view name) {
  const Names words = words_of(name);
  return names_an_identifier(name) || (!words.empty() && contains(kIdentifierWords, words.back())) ||
         has_word(name, {"inspector", "operator"});
}

bool names_an_index(std::string_view name) {
  static const Names names{"index", "idx", "row", "rownames", "no", "nr", "#", "n°", "obs", "rank", "record"};
  return name.empty() || name.starts_with("...") || name.starts_with("Unnamed: ") || name == "X" ||
         name == "level_0" || is_named_as(name, names);
}

bool names_a_position(std::string_view name) {
  return is_whole_name(name, kTimeNames) || is_whole_name(name, {"depth"});
}

bool names_a_key(std::string_view name) {
  return names_an_identifier(name) || names_an_index(name) || names_a_position(name);
}

bool names_a_summary(std::string_view name) {
  static const Names names{"total", "totals", "sum",       "mean",    "average",  "avg",
                           "min",   "max",    "minimum",   "maximum", "median",   "sd",
                           "std",   "stdev",  "stddev",    "cov",     "variance", "count",
                           "fit",   "fitted", "predicted", "trend",   "worst",    "percentile"};
  return has_word(name, names) || is_whole_name(name, {"all", "overall"});
}

bool names_a_limit(std::string_view name) {
  static const Names names{"limit",   "threshold", "critical",  "allowable",
                           "allowed", "target",    "tolerance", "criterion"};
  return has_word(name, names);
}

bool is_known_name(std::string_view name) {
  static const Names more{"yy", "yyyy", "maxima"};
  const std::array lists{&kUnitNames, &kStructureNames, &kTimeNames, &kValueNames,
                         &kLifeNames, &kQuantityNames,  &more};
  return std::any_of(lists.begin(), lists.end(), [&](const Names* names) { return has_word(name, *names); });
}

bool is_unit_of_measure(std::string_view text) {
  static const std::set<std::string> units{
      "um",    "µm",   "μm",    "mm",     "cm",   "m",    "km",    "in",   "inch",  "inches", "mil",   "mils",
      "ft",    "feet", "nmi",   "mi",     "s",    "sec",  "min",   "mn",   "h",     "hr",     "hrs",   "hour",
      "hours", "d",    "dy",    "day",    "days", "week", "weeks", "mo",   "month", "months", "a",     "yr",
      "yrs",   "year", "years", "cycles", "g",    "kg",   "t",     "lb",   "n",     "kn",     "mn",    "knm",
      "kip",   "kips", "pa",    "hpa",    "kpa",  "mpa",  "psi",   "ksi",  "bar",   "v",      "mv",    "ma",
      "ua",    "µa",   "ohm",   "k",      "°c",   "°f",   "degc",  "degf", "degt",  "deg",    "knots", "kt",
      "kts",   "mph",  "kph",   "cfs",    "ppm",  "pcy",  "%",     "wt%",  "-"};
  const std::string unit = lowercase(text);
  if (!unit.empty() && is_ascii_digit(unit[0]) && !unit.starts_with("1/")) return false;
  if (!unit.empty() && without_unit(unit).empty())
    return unit.find_first_not_of("()[]0123456789.,") != std::string::npos;
  const size_t slash = unit.find('/');
  if (slash == std::string::npos) return units.contains(unit) || unit.starts_with("% ");
  // One side that is a unit will do, as in "m3/s"; but "n/r" is a remark.
  const std::string above = unit.substr(0, slash);
  const std::string below = unit.substr(slash + 1);
  return units.contains(below) || (units.contains(above) && (above.size() > 1 || below.size() > 1));
}

}  // namespace spall
