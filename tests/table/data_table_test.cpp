#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "host/base/log.h"
#include "host/table/data_table.h"
#include "host/table/dates.h"
#include "host/table/values.h"

namespace spall {
namespace {

RC_GTEST_PROP(DataTable, ReadsNumbersInEveryDialect,
              (const std::vector<std::array<std::int16_t, 2>>& rows, bool header, bool title,
               bool decimal_comma)) {
  RC_PRE(rows.size() >= 3U);
  const std::string separator = *rc::gen::element<std::string>(";", "\t", "   ", decimal_comma ? "; " : ",");
  const std::string end = *rc::gen::element<std::string>("\n", "\r\n", "\r");
  std::string text =
      (title ? "Inspections" + end + end : "") + (header ? "Time (h)" + separator + "\"Level\"" + end : "");
  for (const auto& row : rows) {
    const auto written = [&](double value) {
      std::string number = fmt::format("{:.2f}", value);
      if (decimal_comma) number[number.find('.')] = ',';
      return number;
    };
    text += fmt::format("{}{}{}{}", written(row[0] / 4.0), separator, written(row[1] / 4.0), end);
  }
  const Quiet quiet;
  const DataTable table(text, "data");
  RC_ASSERT(table.rows() == rows.size());
  RC_ASSERT(table.has_header() == header);
  for (size_t row = 0; row < rows.size(); ++row)
    RC_ASSERT(table.number(row, 0) == rows[row][0] / 4.0 && table.number(row, 1) == rows[row][1] / 4.0);
}

TEST(DataTable, ANegativeNumberEndsNoRange) {
  const Quiet quiet;
  for (const char* text : {"0,00 -1,00\n0,10 -20,50\n", "0,00  −1,00\n0,10  −20,50\n"}) {
    const DataTable table(text, "data");
    ASSERT_EQ(table.columns(), 2U) << text;
    EXPECT_EQ(table.number(1, 1), -20.5) << text;
  }
}

TEST(Values, NumbersAsPeopleWriteThem) {
  EXPECT_EQ(read_number("1,234,567.5", '.'), 1234567.5);
  EXPECT_EQ(read_number("1.234,5", ','), 1234.5);
  EXPECT_EQ(read_number("−1 234,5", ','), -1234.5);
  EXPECT_EQ(read_number("1,5E-03", ','), 0.0015);
  for (const char* wrong : {"1,23", "0,123", "1.2.3", "12 mm", "inf", "1e999", "--1", "<0.1"})
    EXPECT_FALSE(read_number(wrong, '.')) << wrong;
}

TEST(Values, DatesAsPeopleWriteThem) {
  for (const char* text : {"2020-03-31", "2020/3/31", "31.03.2020", "31 Mar 2020", "March 31, 2020",
                           "2020-03-31T00:00:00Z", "2020-03-31 02:00+02:00"}) {
    EXPECT_EQ(day_number(read_date(text).value(), false), 18352) << text;
  }
  EXPECT_FALSE(day_number(read_date("2021-02-29").value(), false));
  EXPECT_TRUE(read_date("3/4/20").value().short_year);
  for (const char* code : {"1.2.3", "45-67-89", "3 4 20", "May 10", "10-20"})
    EXPECT_FALSE(read_date(code)) << code;
}

}  // namespace
}  // namespace spall
