// Inspection records: readings of several units over time, from a table in any of three layouts.
#pragma once

#include "host/table/data_table.h"

namespace spall {

struct RecordOptions {
  std::string layout = {};  ///< "long", "columns" (one for each unit) or "rows"; empty to find out
  std::string unit = {}, time = {}, value = {};
  std::string time_unit = {};
  std::optional<double> origin = {};  ///< a reading at time 0 for each unit
  Names conditions = {};              ///< numeric columns to keep with each reading
  bool find_conditions = false;       ///< if none are named, take those that only differ between units
  Names group = {};                   ///< columns that sort units into groups
  std::string date_unit = "year";     ///< for dates, if there is no `time_unit`
  Names also_units = {};              ///< further usual names of the column of units
  std::string conditions_option = "condition";  ///< the option that names the conditions, for messages
};

struct Reading {
  double time, value;
  size_t line;  ///< 0 for the origin
  Values conditions = {};
};

struct UnitRecord {
  std::string name, group;
  std::vector<Reading> readings;  ///< in order of time, none missing
};

struct Records {
  std::string file, value_name, time_unit;
  bool from_dates = false;
  Names condition_names;
  std::vector<UnitRecord> units;
};

/// Refuses two readings of a unit at one time.
Records read_records(const DataTable& table, const RecordOptions& options);

/// Sorts by time, and refuses a time that comes twice.
void order_readings(UnitRecord& unit, const std::string& file);

/// The spacing that all readings share, allowing for the calendar. With `gaps`, whole multiples
/// of it may occur. `purpose` starts the message that refuses other data.
double common_spacing(const Records& records, bool gaps, std::string_view purpose);

/// One column of values, without those that are missing.
struct Column {
  std::string file, name;
  Values values;
  std::vector<size_t> lines;
};
Column read_column(const DataTable& table, const std::string& wanted);

}  // namespace spall
