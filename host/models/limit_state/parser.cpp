#include "host/models/limit_state/parser.h"

#include <charconv>
#include <numbers>

#include "host/base/text.h"

namespace spall {
namespace {

using kernel::Operation;

constexpr int kMaxNesting = 200;

const std::map<std::string, Operation> kFunctions{
    {"abs", Operation::abs},     {"acos", Operation::acos},   {"asin", Operation::asin},
    {"atan", Operation::atan},   {"atan2", Operation::atan2}, {"cos", Operation::cos},
    {"erf", Operation::erf},     {"erfc", Operation::erfc},   {"exp", Operation::exp},
    {"floor", Operation::floor}, {"if", Operation::choose},   {"log", Operation::log},
    {"log10", Operation::log10}, {"max", Operation::max},     {"min", Operation::min},
    {"sin", Operation::sin},     {"sqrt", Operation::sqrt},   {"tan", Operation::tan},
    {"tanh", Operation::tanh}};
/// The other functions came after the first release, whose jobs may use their names: a '(' tells them apart.
const Names kReservedNames{"exp", "log", "sqrt", "erfc", "abs", "min", "max"};

template <class Map>
Names names_of(const Map& map) {
  return map_to_vector(map, [](const auto& entry) { return entry.first; });
}

std::string arguments_wanted(Operation operation) {
  if (operation == Operation::min || operation == Operation::max)
    return "two or more arguments, with commas between";
  if (operation == Operation::atan2) return "two arguments, as in atan2(y, x)";
  return operation == Operation::choose ? "three arguments, as in if(condition, then, else)" : "one argument";
}

bool is_name_part(char c) { return is_ascii_digit(c) || c == '_' || is_ascii_letter(c); }

}  // namespace

/// comparison = sum [(<|<=|>|>=) sum];  sum = product {(+|-) product};  product = signed {(*|/) signed};
/// signed = (+|-) signed | atom [(^|**) signed];  atom = number | name | name(comparison, ...) |
/// (comparison).
class ExpressionParser::Reader {
 public:
  Reader(ExpressionParser& parser, std::string_view text, const std::string& place)
      : parser_(parser), text_(text), place_(place) {}

  Id read_all() {
    const Id result = comparison();
    if (peek() == ')') fail(at_, "this ')' closes nothing");
    if (at_ < text_.size()) fail(at_, "expected an operator (+ - * / ^ < <= > >=) or the end");
    if (parser_.graph_.is_constant(result)) check_single(result, 0);
    return result;
  }

 private:
  [[noreturn]] void fail(size_t at, const std::string& problem) const {
    size_t first = at - std::min<size_t>(at, 40);
    while (first < at && (text_[first] & 0xC0) == 0x80) ++first;
    refuse("{}: column {}: {}\n  {}\n  {}^", place_, at + 1, problem, excerpt(text_.substr(first)),
           std::string(at - first, ' '));
  }

  char peek() {
    while (at_ < text_.size() && std::isspace(static_cast<unsigned char>(text_[at_])) != 0) ++at_;
    return at_ < text_.size() ? text_[at_] : '\0';
  }

  bool take(std::string_view token) {
    peek();
    if (!text_.substr(at_).starts_with(token)) return false;
    at_ += token.size();
    return true;
  }

  template <class Read>
  Id nested(const Read& read) {
    if (++parser_.depth_ > kMaxNesting)
      fail(at_, fmt::format("nested deeper than the limit of {}", kMaxNesting));
    const Id result = read();
    --parser_.depth_;
    return result;
  }

  void check_single(Id constant, size_t at) const {
    const double size = std::abs(parser_.graph_[constant].value);
    if (size > 3e38 || (size != 0 && size < 1e-37))
      fail(at, fmt::format("the constant {:.3g} is outside the range of single precision; use other units",
                           size));
  }

  Id apply(Operation operation, const std::vector<Id>& operands, size_t at) {
    ExpressionGraph& graph = parser_.graph_;
    const Id result = graph.apply(operation, operands);
    // As in if(k > 0, 1/k, 0) with a constant k, what is not used need not be a number.
    if (never_taken_ || (operation == Operation::choose && graph.is_constant(operands[0]))) return result;
    if (graph.is_constant(result) && !std::isfinite(graph[result].value))
      fail(at, "this gives no finite number, whatever the random inputs are");
    for (const Id operand : operands) {
      if (graph.is_constant(operand) && !graph.is_constant(result)) check_single(operand, at);
    }
    return result;
  }

  Id comparison() {
    Id result = sum();
    if (peek() == '<' || peek() == '>') {
      const size_t at = at_++;
      const bool or_equal = text_.substr(at_).starts_with('=') && take("=");
      const Id other = sum();
      result = apply(or_equal ? Operation::less_or_equal : Operation::less,
                     text_[at] == '<' ? std::vector{result, other} : std::vector{other, result}, at);
      if (peek() == '<' || peek() == '>')
        fail(at_, "comparisons do not chain; write a < x < b as (a < x) * (x < b)");
    }
    if (peek() == '=' || peek() == '!')
      fail(at_, "the comparisons are < <= > >=; for equality write abs(a - b) <= 0");
    return result;
  }

  Id sum() {
    Id result = product();
    while (peek() == '+' || peek() == '-') {
      const size_t at = at_++;
      result = apply(text_[at] == '+' ? Operation::add : Operation::subtract, {result, product()}, at);
    }
    return result;
  }

  Id product() {
    Id result = signed_power();
    while (peek() == '*' || peek() == '/') {
      const size_t at = at_++;
      result =
          apply(text_[at] == '*' ? Operation::multiply : Operation::divide, {result, signed_power()}, at);
    }
    return result;
  }

  Id signed_power() {
    const auto operand = [&] { return nested([&] { return signed_power(); }); };
    if (take("+")) return operand();
    if (const size_t at = at_; take("-")) return apply(Operation::negate, {operand()}, at);
    const Id base = atom();
    peek();
    const size_t at = at_;
    return take("^") || take("**") ? apply(Operation::power, {base, operand()}, at) : base;
  }

  void close(size_t opened) {
    if (!take(")")) fail(at_, fmt::format("expected ')' to close the '(' in column {}", opened + 1));
  }

  Id atom() {
    const char next = peek();
    const size_t start = at_;
    if (is_ascii_digit(next) || next == '.') return number();
    if (take("(")) {
      const Id result = nested([&] { return comparison(); });
      close(start);
      return result;
    }
    if (!is_name_part(next))
      fail(start, at_ < text_.size() ? "expected a number, a name or '('" : "the expression ends too soon");
    while (at_ < text_.size() && is_name_part(text_[at_])) ++at_;
    const std::string name(text_.substr(start, at_ - start));
    return peek() == '(' ? call(name, start) : reference(name, start);
  }

  Id number() {
    double value = 0;
    const auto [end, error] = std::from_chars(text_.data() + at_, text_.data() + text_.size(), value);
    if (error != std::errc()) fail(at_, "this is not a number within the range of double precision");
    at_ = static_cast<size_t>(end - text_.data());
    return parser_.graph_.constant(value);
  }

  Id call(const std::string& name, size_t start) {
    const auto found = kFunctions.find(name);
    if (found == kFunctions.end())
      fail(start, fmt::format("unknown function '{}'{}", excerpt(name), suggest(name, names_of(kFunctions))));
    const Operation operation = found->second;
    const size_t opened = at_++;

    std::vector<Id> arguments{argument(false)};
    while (arguments.size() < kernel::operands_of(operation)) {
      if (!take(",")) fail(at_, fmt::format("{} takes {}", name, arguments_wanted(operation)));
      arguments.push_back(argument(operation == Operation::choose && is_never_taken(arguments)));
    }
    Id result = apply(operation, arguments, start);
    while (peek() == ',') {
      if (operation != Operation::min && operation != Operation::max)
        fail(at_, fmt::format("{} takes {}", name, arguments_wanted(operation)));
      ++at_;
      result = apply(operation, {result, argument(false)}, start);
    }
    close(opened);
    return result;
  }

  /// Whether the next branch of an `if`, after these arguments, is ruled out by a constant condition.
  bool is_never_taken(const std::vector<Id>& before) const {
    const ExpressionGraph& graph = parser_.graph_;
    return graph.is_constant(before[0]) && (graph[before[0]].value == 0) == (before.size() == 1);
  }

  Id argument(bool never_taken) {
    const bool outer = std::exchange(never_taken_, never_taken_ || never_taken);
    const Id result = nested([&] { return comparison(); });
    never_taken_ = outer;
    return result;
  }

  Id reference(const std::string& name, size_t start) {
    const auto found = parser_.names_.find(name);
    if (found == parser_.names_.end()) {
      if (kFunctions.contains(name)) fail(at_, fmt::format("expected '(' after {}", name));
      fail(start, fmt::format("unknown name '{}'{}", excerpt(name), suggest(name, names_of(parser_.names_))));
    }
    if (found->second.being_read) fail(start, fmt::format("'{}' is defined in terms of itself", name));
    return found->second.node ? parser_.value_of(name) : nested([&] { return parser_.value_of(name); });
  }

  ExpressionParser& parser_;
  std::string_view text_;
  const std::string& place_;
  size_t at_ = 0;
  bool never_taken_ = false;  ///< within a branch that a constant condition rules out
};

ExpressionParser::ExpressionParser(ExpressionGraph& graph) : graph_(graph) {
  define("t", 0);
  define("pi", graph.constant(std::numbers::pi));
}

std::string ExpressionParser::objection_to(const std::string& name) const {
  if (name.empty() || is_ascii_digit(name[0]) || !std::all_of(name.begin(), name.end(), is_name_part)) {
    return "a name has only the letters a to z, digits and '_', and does not start with a digit";
  }
  if (name == "t") return "'t' is the time; choose another name";
  if (names_.contains(name) || contains(kReservedNames, name))
    return fmt::format("'{}' already has a meaning; choose another name", name);
  return "";
}

void ExpressionParser::define(const std::string& name, std::string text, std::string place) {
  names_[name] = {std::nullopt, std::move(text), std::move(place)};
}

ExpressionParser::Id ExpressionParser::parse(const std::string& text, const std::string& place) {
  return Reader(*this, text, place).read_all();
}

ExpressionParser::Id ExpressionParser::value_of(const std::string& name) {
  Definition& definition = names_.at(name);
  if (definition.node) return *definition.node;
  definition.being_read = true;
  const Id node = parse(definition.text, definition.place);
  definition.being_read = false;
  definition.node = node;
  return node;
}

}  // namespace spall
