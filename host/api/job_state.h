// The library's side of a Job, and the job that a request asks for.
#pragma once

#include <spall/job.h>
#include <spall/options.h>

#include "host/models/job.h"

namespace spall {

/// A job as it was given. Its defaults are still open, since a change of another key may change them.
struct JobDraft {
  /// With the settings applied.
  JobDraft(const JobSource& source, const Names& settings);
  explicit JobDraft(Document given) : document(std::move(given)) {}

  void apply(const Names& settings);
  /// Those that are given replace the keys of [simulation].
  void set_sampling(std::optional<Count> paths, std::optional<Count> seed, const std::string& method = "");
  /// Adds the rows of the table, if there is one.
  void observe(const std::optional<DataSource>& table, const TableOptions& options);
  /// For a run to a target of precision. Unless the paths were set by hand, it may pass the job's count.
  void lift_path_limit();

  Document document;
  Path file;  ///< that it came from, if any
  bool paths_set_by_hand = false;
  Path observations_file;
};

struct Job::State {
  explicit State(JobDraft given) : draft(std::move(given)), checked(draft.document) {}

  JobDraft draft;
  CheckedJob checked;
};

}  // namespace spall
