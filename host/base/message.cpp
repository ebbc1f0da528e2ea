#include "host/base/message.h"

#include <spall/messages.h>

#include <mutex>
#include <stdexcept>

namespace spall {
namespace {

/// Stands for a backtick while the arguments are filled in. No text and no file name holds these bytes.
constexpr std::string_view kMark("\xFF\0\xFE", 3);

struct Spelling {
  std::mutex mutex;
  std::function<std::string(const Mention&)> spell;
};

Spelling& the_spelling() {
  static Spelling spelling;
  return spelling;
}

/// From "option", "option=value", "command()" or "command(option=value)".
Mention parse_mention(std::string_view text) {
  Mention mention;
  if (const size_t open = text.find('('); open < text.find('=')) {
    mention.command = text.substr(0, open);
    text = text.substr(open + 1, text.size() - open - 2);
  }
  const size_t equals = text.find('=');
  mention.option = text.substr(0, equals);
  if (equals != std::string_view::npos) mention.value = text.substr(equals + 1);
  return mention;
}

std::string spelt(std::string_view mention) {
  std::unique_lock lock(the_spelling().mutex);
  const auto spell = the_spelling().spell;
  lock.unlock();
  return spell ? spell(parse_mention(mention)) : fmt::format("`{}`", mention);
}

}  // namespace

void set_spelling(std::function<std::string(const Mention&)> spell) {
  const std::lock_guard lock(the_spelling().mutex);
  the_spelling().spell = std::move(spell);
}

std::string format_message(fmt::string_view text, fmt::format_args arguments) {
  // Mark the mentions, then fill in the arguments.
  std::string marked;
  for (const char& letter : text) marked += letter == '`' ? kMark : std::string_view(&letter, 1);
  const std::string filled = fmt::vformat(marked, arguments);

  // Every second piece between the marks is a mention.
  std::string result;
  std::string_view rest = filled;
  for (bool is_mention = false;; is_mention = !is_mention) {
    const size_t end = rest.find(kMark);
    const std::string_view piece = rest.substr(0, end);
    result += is_mention ? spelt(piece) : std::string(piece);
    if (end == std::string_view::npos) return result;
    rest.remove_prefix(end + kMark.size());
  }
}

void fail_precondition(const char* condition, const char* function) {
  throw std::logic_error(
      fmt::format("a fault in spall itself, not in your input: {} expects {}", function, condition));
}

}  // namespace spall
