#include "printing.h"

#include <iostream>

#include "terminal.h"

namespace spall::cli {

void Printer::declare(const Command& command) {
  command.choice("--format", format_name_, {"table", "csv", "json"}, "How to print the results");
}

void Printer::declare_for_curves(const Command& command) {
  declare(command);
  command.flag("--annual", annual_, "Add the annual pf and beta to the table and the CSV");
}

Format Printer::format() const {
  if (format_name_ == "csv") return Format::csv;
  return format_name_ == "json" ? Format::json : Format::table;
}

void Printer::note_data(const DataUsed& data) {
  if (!data.text.empty()) print_log_line("note: " + data.text.substr(0, data.text.size() - 1));
}

Exit Printer::print(const Output& output) const {
  erase_progress_bar();
  outlive_closed_pipes(false);  // all is saved by now
  output.print(std::cout, format());
  print_afterword(output.warnings(), output.saved());
  return Exit::done;
}

Exit Printer::print_from(const std::function<Results()>& command) const {
  try {
    const Results results = command();
    print_curves(results);
    return was_signalled() && !results.complete() ? Exit::interrupted : Exit::done;
  } catch (const FailureWithResults& failure) {
    print_curves(failure.results());
    throw;
  }
}

void print_afterword(const Words& warnings, const std::vector<SavedFile>& saved) {
  for (const std::string& warning : warnings) print_log_line("warning: " + warning);
  for (const SavedFile& file : saved) {
    const std::string contents = file.contents.empty() ? "" : file.contents + " in ";
    print_log_line("note: saved " + contents + file.path.string());
  }
}

}  // namespace spall::cli
