#include "host/models/limit_state/parser.h"

#include <charconv>
#include <numbers>

#include "host/base/text.h"

namespace spall {
namespace {

using kernel::Operation;

constexpr int kMaxNesting = 200;
const Names kFunctionNames{"exp", "log", "sqrt", "erfc", "abs", "min", "max"};
constexpr std::array kFunctions{Operation::exp, Operation::log, Operation::sqrt, Operation::erfc,
                                Operation::abs, Operation::min, Operation::max};

bool is_name_part(char c) { return is_ascii_digit(c) || c == '_' || is_ascii_letter(c); }

}  // namespace

/// sum = product {(+|-) product};  product = signed {(*|/) signed};
/// signed = (+|-) signed | atom [(^|**) signed];  atom = number | name | name(sum, ...) | (sum).
class ExpressionParser::Reader {
 public:
  Reader(ExpressionParser& parser, std::string_view text, const std::string& place)
      : parser_(parser), text_(text), place_(place) {}

  Id read_all() {
    const Id result = sum();
    if (peek() == ')') fail(at_, "this ')' closes nothing");
    if (at_ < text_.size()) fail(at_, "expected an operator (+ - * / ^) or the end");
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

  Id apply(Operation operation, Id first, Id second, size_t at) {
    ExpressionGraph& graph = parser_.graph_;
    const Id result = graph.apply(operation, first, second);
    if (graph.is_constant(result) && !std::isfinite(graph[result].value))
      fail(at, "this gives no finite number, whatever the random inputs are");
    for (const Id operand : {first, second}) {
      if (graph.is_constant(operand) && !graph.is_constant(result)) check_single(operand, at);
    }
    return result;
  }

  Id sum() {
    Id result = product();
    while (peek() == '+' || peek() == '-') {
      const size_t at = at_++;
      result = apply(text_[at] == '+' ? Operation::add : Operation::subtract, result, product(), at);
    }
    return result;
  }

  Id product() {
    Id result = signed_power();
    while (peek() == '*' || peek() == '/') {
      const size_t at = at_++;
      result = apply(text_[at] == '*' ? Operation::multiply : Operation::divide, result, signed_power(), at);
    }
    return result;
  }

  Id signed_power() {
    const auto operand = [&] { return nested([&] { return signed_power(); }); };
    if (take("+")) return operand();
    if (const size_t at = at_; take("-")) {
      const Id value = operand();
      return apply(Operation::negate, value, value, at);
    }
    const Id base = atom();
    peek();
    const size_t at = at_;
    return take("^") || take("**") ? apply(Operation::power, base, operand(), at) : base;
  }

  void close(size_t opened) {
    if (!take(")")) fail(at_, fmt::format("expected ')' to close the '(' in column {}", opened + 1));
  }

  Id atom() {
    const char next = peek();
    const size_t start = at_;
    if (is_ascii_digit(next) || next == '.') return number();
    if (take("(")) {
      const Id result = nested([&] { return sum(); });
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
    const auto found = std::find(kFunctionNames.begin(), kFunctionNames.end(), name);
    if (found == kFunctionNames.end())
      fail(start, fmt::format("unknown function '{}'{}", excerpt(name), suggest(name, kFunctionNames)));
    const Operation operation = kFunctions[static_cast<size_t>(found - kFunctionNames.begin())];
    const bool takes_many = operation == Operation::min || operation == Operation::max;
    const size_t opened = at_++;
    Id result = nested([&] { return sum(); });
    if ((peek() == ',') != takes_many && at_ < text_.size())
      fail(at_, fmt::format("{} takes {}", name,
                            takes_many ? "two or more arguments, with commas between" : "one argument"));
    if (!takes_many) result = apply(operation, result, result, start);
    while (take(",")) result = apply(operation, result, nested([&] { return sum(); }), start);
    close(opened);
    return result;
  }

  Id reference(const std::string& name, size_t start) {
    const auto found = parser_.names_.find(name);
    if (found == parser_.names_.end()) {
      if (contains(kFunctionNames, name)) fail(at_, fmt::format("expected '(' after {}", name));
      fail(start, fmt::format("unknown name '{}'{}", excerpt(name),
                              suggest(name, map_to_vector(parser_.names_,
                                                          [](const auto& entry) { return entry.first; }))));
    }
    if (found->second.being_read) fail(start, fmt::format("'{}' is defined in terms of itself", name));
    return found->second.node ? parser_.value_of(name) : nested([&] { return parser_.value_of(name); });
  }

  ExpressionParser& parser_;
  std::string_view text_;
  const std::string& place_;
  size_t at_ = 0;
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
  if (names_.contains(name) || contains(kFunctionNames, name))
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
