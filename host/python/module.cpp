#include <spall/command_line.h>

#include <mutex>
#include <utility>

#include "bindings.h"

namespace spall::python {
namespace {

/// Any of spall's threads may log a line, and none may wait for Python's lock while it does. So the lines
/// wait here.
class Inbox {
 public:
  void add(const std::string& line) {
    const std::lock_guard lock(mutex_);
    lines_.push_back(line);
  }

  std::vector<std::string> take() {
    const std::lock_guard lock(mutex_);
    return std::exchange(lines_, {});
  }

 private:
  std::mutex mutex_;
  std::vector<std::string> lines_;
};

Inbox& inbox() {
  static Inbox one;
  return one;
}

/// The log drops a line that it has seen, and forgets them with each new handler: a later call may say it
/// again.
void listen_afresh() {
  set_log_handler([](const std::string& line) { inbox().add(line); });
}

nb::list take_log() {
  listen_afresh();
  return to_texts(inbox().take());
}

int main_with(const std::vector<nb::bytes>& arguments) {
  std::vector<std::string> words{"spall"};
  for (const nb::bytes& argument : arguments) words.push_back(from_bytes(argument));
  std::vector<char*> pointers(words.size() + 1);
  for (size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].data();
  return cli::run_command_line("spall", static_cast<int>(words.size()), pointers.data());
}

}  // namespace
}  // namespace spall::python

NB_MODULE(_core, module) {
  using namespace spall;
  using namespace spall::python;
  nb::set_leak_warnings(false);  // a notebook keeps its results to the end
  translate_errors();
  set_spelling(spell_as_keyword);
  listen_afresh();

  bind_results(module);
  bind_commands(module);
  module.def("version", version);
  module.def("example", example);
  module.def("suggest", [](const std::string& word, const std::vector<std::string>& choices) {
    return to_text(suggest(word, choices));
  });
  module.def("take_log", take_log);
  module.def("see_visitors_out", Visit::see_all_out);
  module.def("main", main_with);
}
