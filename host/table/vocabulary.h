// What the name of a column says about it. docs/data-files.md lists the commonest words.
#pragma once

#include "host/base/common.h"

namespace spall {

/// The usual names of the columns of each kind, in lower case.
extern const Names kUnitNames;       ///< of the things that are measured
extern const Names kStructureNames;  ///< of what holds such things, and numbers them afresh
extern const Names kPlaceNames;      ///< of other ways to tell them apart
extern const Names kTimeNames, kValueNames, kLifeNames;
extern const Names kCountNames, kStatusNames;
extern const Names kQuantityNames;  ///< of what is measured: two of them are not readings of one kind

/// A header without its unit in brackets.
std::string_view without_unit(std::string_view name);

/// What it has in brackets, as written.
std::optional<std::string_view> unit_in_brackets(std::string_view name);

/// In lower case: what it has in brackets, or else its last word.
std::string unit_in(std::string_view name);

/// The words of a header in lower case, without its unit: "CrackWidth_max (mm)" has crack, width and max.
Names words_of(std::string_view name);

/// Whether it is one of the names, alone or with a word such as "id" or "no".
bool is_named_as(std::string_view name, const Names& names);
/// Whether any of its words is one of the names. A single letter counts only as the whole name.
bool has_word(std::string_view name, const Names& names);

/// Of a unit, a structure or a place.
bool names_an_identifier(std::string_view name);
/// Of numbers that are labels and no quantity: those, and such as "asset no".
bool names_a_code(std::string_view name);
/// As pandas, R and people name the numbers of rows.
bool names_an_index(std::string_view name);
/// A time or a depth, and nothing more.
bool names_a_position(std::string_view name);
/// Of what a table is ordered by: an identifier, an index, a time or a depth.
bool names_a_key(std::string_view name);
/// Such as "Mean" or "Total", which is computed from the readings.
bool names_a_summary(std::string_view name);
/// Such as "Limit", which is drawn beside them.
bool names_a_limit(std::string_view name);
/// Whether it has any word that is listed here.
bool is_known_name(std::string_view name);

/// Such as "mm", "(h)" or "m/s".
bool is_unit_of_measure(std::string_view text);

}  // namespace spall
