// A user's table of observations, with a column for each key of [[observation]].
#pragma once

#include "host/job/document.h"
#include "host/table/data_table.h"

namespace spall {

/// Adds a [[observation]] for each row, whose place in messages is its line.
void add_observations(const DataTable& table, Document& job);

}  // namespace spall
