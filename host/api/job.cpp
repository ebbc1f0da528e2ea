#include <spall/spall.h>

#include "host/api/job_state.h"
#include "host/api/request.h"
#include "host/base/text.h"
#include "host/study/observation_table.h"

namespace spall {
namespace {

/// Enough for a coefficient of variation of 1 % at a pf of 1e-5, and still minutes of work rather than days.
constexpr uint64_t kLiftedPaths = 1'000'000'000;

JobDraft draft_of(const JobSource& source) {
  if (const Job* job = std::get_if<Job>(&source)) return job->state().draft;
  const Path file = file_of(source);
  if (file.empty()) refuse("no job is given: name a file");
  JobDraft draft(Document::load(file));
  draft.file = file;
  return draft;
}

}  // namespace

JobDraft::JobDraft(const JobSource& source, const Names& settings) : JobDraft(draft_of(source)) {
  apply(settings);
}

void JobDraft::apply(const Names& settings) {
  for (const auto& setting : settings) {
    document.set(setting);
    if (setting.starts_with("simulation.paths")) paths_set_by_hand = true;
  }
}

void JobDraft::set_sampling(std::optional<Count> paths, std::optional<Count> seed,
                            const std::string& method) {
  if (paths) {
    document.set("simulation.paths", checked_count("paths", *paths, 1, kMaxPaths), message("`paths`"));
    paths_set_by_hand = true;
  }
  if (seed) document.set("simulation.seed", checked_count("seed", *seed, 0, kMaxSeed), message("`seed`"));
  if (!method.empty()) document.set("simulation.method", method, message("`method`"));
}

void JobDraft::observe(const std::optional<DataSource>& table, const TableOptions& options) {
  if (!table) return;
  add_observations(load_table(*table, options), document);
  observations_file = file_of(*table);
}

void JobDraft::lift_path_limit() {
  // A count that is wrong stays, so that it is reported.
  const Json* own = document.find("simulation.paths");
  const bool is_lower = own == nullptr || (own->is_number() && *own >= 1 && *own < kLiftedPaths);
  if (is_lower && !paths_set_by_hand) document.set("simulation.paths", kLiftedPaths, "");
}

Job Job::load(const Path& file, const Names& settings) {
  return Job(std::make_shared<State>(JobDraft(file, settings)));
}

Job Job::parse(const std::string& toml, const Names& settings) {
  JobDraft draft(Document::parse(toml, "job"));
  draft.apply(settings);
  return Job(std::make_shared<State>(std::move(draft)));
}

Job Job::from_json(const std::string& json, const Names& settings) {
  static constexpr int kDeepest = 16;
  const auto limit_depth = [](int depth, Json::parse_event_t, const Json&) {
    if (depth > kDeepest) refuse("job: is nested more than {} deep", kDeepest);
    return true;
  };
  Json tree = Json::parse(json, limit_depth, false);
  if (!tree.is_object()) refuse("job: is not a JSON object");
  JobDraft draft(Document("job", std::move(tree)));
  draft.apply(settings);
  return Job(std::make_shared<State>(std::move(draft)));
}

Job Job::with(const Names& settings) const { return Job(std::make_shared<State>(JobDraft(*this, settings))); }

std::string Job::pack() const {
  const JobDraft& draft = state_->draft;
  const Json parts{{"name", draft.document.name()},
                   {"tree", draft.document.tree()},
                   {"file", draft.file.string()},
                   {"paths_set_by_hand", draft.paths_set_by_hand}};
  std::string bytes;
  Json::to_cbor(parts, bytes);
  return bytes;
}

Job Job::unpack(const std::string& bytes) {
  try {
    const Json parts = Json::from_cbor(bytes);
    JobDraft draft(Document(parts.at("name"), parts.at("tree")));
    draft.file = parts.at("file").get<std::string>();
    draft.paths_set_by_hand = parts.at("paths_set_by_hand");
    return Job(std::make_shared<State>(std::move(draft)));
  } catch (const Json::exception&) {
    refuse("these bytes are not a packed job");
  }
}

std::string Job::toml() const { return state_->checked.resolved.to_toml(); }

Names model_names() { return map_to_vector(model_types(), &ModelType::name); }

std::string example(const std::string& name) {
  std::string wanted = lowercase(name);
  for (const ModelType& type : model_types()) {
    if (type.name == wanted) wanted = type.example;
  }
  const auto found = example_jobs().find(wanted);
  if (found == example_jobs().end())
    refuse("unknown model '{}'{}", excerpt(name), suggest(name, model_names()));
  return std::string(found->second);
}

std::string version() { return SPALL_VERSION; }

}  // namespace spall
