#include <gtest/gtest.h>

#include "host/base/table.h"

namespace spall {
namespace {

TEST(Csv, TextStaysText) {
  const Table table{"", "", {{"=name"}, {"x"}}, {{"+1", -2.5}, {"a,\"b\"", kUndefined}, {"@cmd", 3}}};
  EXPECT_EQ(table.csv(), "'=name,x\n'+1,-2.5\n\"a,\"\"b\"\"\",\n'@cmd,3\n");
}

}  // namespace
}  // namespace spall
