// Any bytes as a data file: the reader gives a table or an InputError.
#include "host/base/log.h"
#include "host/table/records.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data,
                                      std::size_t size) {  // NOLINT(readability-identifier-naming)
  using namespace spall;
  const Quiet quiet;
  const auto attempt = [](const std::function<void()>& read) {
    try {
      read();
    } catch (const InputError&) {
      return;
    }
  };
  attempt([&] {
    const DataTable table(std::string(data, data + size), "fuzz");
    attempt([&] { read_column(table, ""); });
    for (const char* layout : {"", "long", "columns", "rows"})
      attempt([&] { common_spacing(read_records(table, {layout, "", "", "", "", {}, {}, true}), true, ""); });
  });
  return 0;
}
