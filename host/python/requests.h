// The keyword of each field of each request. spall/_options.py gives users their types and meanings.
#pragma once

#include "keywords.h"

namespace spall::python {

// Groups that several requests share.

inline void fill(const Keywords& keywords, HardwareChoice& fields) {
  keywords.read("backend", fields.backend);
  keywords.read("simd", fields.simd);
  keywords.read("threads", fields.threads);
  keywords.read("devices", fields.devices);
}

inline void fill(const Keywords& keywords, PhaseTypeChoice& fields) {
  keywords.read("order", fields.order);
  keywords.read("rule", fields.rule);
  keywords.read("max_order", fields.max_order);
}

inline void fill(const Keywords& keywords, SolverChoice& fields) {
  keywords.read("samples", fields.samples);
  keywords.read("max_evaluations", fields.max_evaluations);
  fill(keywords, fields.phase_type);
}

inline void fill(const Keywords& keywords, TableOptions& fields) {
  keywords.read("sheet", fields.sheet);
  keywords.read("decimal", fields.decimal);
  keywords.read("date_order", fields.date_order);
  keywords.read("where", fields.where);
  keywords.read("delimiter", fields.delimiter);
  keywords.read("header_row", fields.header_row);
  keywords.read("missing", fields.missing);
  keywords.read("ignore", fields.ignore);
}

inline void fill(const Keywords& keywords, CaseChoice& fields) {
  keywords.read("vary", fields.vary);
  keywords.read("one_at_a_time", fields.one_at_a_time);
  keywords.read("cases", fields.cases);
  fill(keywords, fields.table);
}

/// Of any request or group with the columns of a history.
template <class Columns>
void fill_history(const Keywords& keywords, Columns& fields) {
  keywords.read("unit", fields.unit);
  keywords.read("time", fields.time);
  keywords.read("time_unit", fields.time_unit);
  keywords.read("origin", fields.origin);
  keywords.read("origin_time", fields.origin_time);
}

inline void fill(const Keywords& keywords, RecordColumns& fields) {
  fill_history(keywords, fields);
  keywords.read("value", fields.value);
  keywords.read("layout", fields.layout);
}

inline void fill(const Keywords& keywords, ReadingTreatment& fields) {
  keywords.read("resolution", fields.resolution);
  keywords.read("decreases", fields.decreases);
}

inline void fill(const Keywords& keywords, FittedJob& fields) {
  keywords.read("job", fields.job);
  keywords.read("settings", fields.settings);
  keywords.read("failure_level", fields.failure_level);
  keywords.read("horizon", fields.horizon);
  keywords.read("job_out", fields.job_out);
}

inline void fill(const Keywords& keywords, Censoring& fields) {
  keywords.read("censored", fields.censored);
  keywords.read("count", fields.count);
  keywords.read("upper", fields.upper);
}

/// A job, and what changes it.
template <class Request>
void fill_job(const Keywords& keywords, Request& fields) {
  keywords.read("job", fields.job);
  keywords.read("settings", fields.settings);
  keywords.read("method", fields.method);
  keywords.read("seed", fields.seed);
}

/// A results file to write.
template <class Request>
void fill_output(const Keywords& keywords, Request& fields) {
  keywords.read("output", fields.output);
  keywords.read("force", fields.force);
}

/// For work that may take long.
template <class Request>
void fill_stopping(const Keywords& keywords, Request& fields) {
  keywords.read("max_seconds", fields.max_seconds);
  keywords.read("checkpoint", fields.checkpoint);
  fill(keywords, fields.hardware);
}

/// For a fit or a forecast.
template <class Request>
void fill_data(const Keywords& keywords, Request& fields) {
  keywords.read("data", fields.data);
  fill(keywords, fields.table);
  keywords.read("plot", fields.plot);
  keywords.read("threads", fields.threads);
  keywords.read("force", fields.force);
}

// The commands.

inline void fill(const Keywords& keywords, RunRequest& fields) {
  keywords.read("observations", fields.observations);
  fill(keywords, fields.table);
  fill_job(keywords, fields);
  fill_stopping(keywords, fields);
  fill_output(keywords, fields);
  keywords.read("paths", fields.paths);
  keywords.read("target_cov", fields.target_cov);
  keywords.read("shard", fields.shard);
  keywords.read("trajectories", fields.trajectories);
  keywords.read("trajectories_csv", fields.trajectories_csv);
}

inline void fill(const Keywords& keywords, SolveRequest& fields) {
  keywords.read("observations", fields.observations);
  fill(keywords, fields.table);
  fill_job(keywords, fields);
  fill_output(keywords, fields);
  fill(keywords, fields.solver);
  keywords.read("threads", fields.threads);
  keywords.read("margin", fields.margin);
  keywords.read("evaluations_file", fields.evaluations_file);
}

inline void fill(const Keywords& keywords, ResumeRequest& fields) {
  fill_stopping(keywords, fields);
  fill_output(keywords, fields);
  keywords.read("results", fields.results);
  keywords.read("paths", fields.paths);
}

inline void fill(const Keywords& keywords, MergeRequest& fields) {
  fill_output(keywords, fields);
  keywords.read("shards", fields.shards);
}

inline void fill(const Keywords& keywords, SweepRequest& fields) {
  keywords.read("observations", fields.observations);
  fill_job(keywords, fields);
  fill_stopping(keywords, fields);
  fill_output(keywords, fields);
  fill(keywords, fields.cases);
  fill(keywords, fields.solver);
  keywords.read("paths", fields.paths);
  keywords.read("target_cov", fields.target_cov);
}

inline void fill(const Keywords& keywords, DesignRequest& fields) {
  keywords.read("observations", fields.observations);
  fill_job(keywords, fields);
  fill(keywords, fields.cases);
  fill(keywords, fields.hardware);
  fill(keywords, fields.solver);
  keywords.read("key", fields.key);
  keywords.read("between", fields.between);
  keywords.read("paths", fields.paths);
  keywords.read("plot", fields.plot);
  keywords.read("force", fields.force);
}

inline void fill(const Keywords& keywords, SensitivityRequest& fields) {
  keywords.read("job", fields.job);
  keywords.read("settings", fields.settings);
  keywords.read("paths", fields.paths);
  keywords.read("seed", fields.seed);
  keywords.read("threads", fields.threads);
  keywords.read("plot", fields.plot);
  keywords.read("force", fields.force);
}

inline void fill(const Keywords& keywords, VerifyRequest& fields) {
  fill(keywords, fields.table);
  fill(keywords, fields.solver);
  keywords.read("results", fields.results);
  keywords.read("method", fields.method);
  keywords.read("against", fields.against);
  keywords.read("tolerance", fields.tolerance);
  keywords.read("store", fields.store);
  keywords.read("threads", fields.threads);
}

inline void fill(const Keywords& keywords, ReportRequest& fields) {
  fill_output(keywords, fields);
  keywords.read("results", fields.results);
  keywords.read("chart", fields.chart);
  keywords.read("method", fields.method);
  keywords.read("no_verify", fields.no_verify);
  keywords.read("title", fields.title);
  keywords.read("label", fields.label);
  keywords.read("contour", fields.contour);
  keywords.read("threads", fields.threads);
  keywords.read("annual", fields.annual);
}

inline void fill(const Keywords& keywords, SelftestRequest& fields) { keywords.read("paths", fields.paths); }

inline void fill(const Keywords& keywords, BenchRequest& fields) {
  fill_job(keywords, fields);
  fill(keywords, fields.hardware);
  keywords.read("paths", fields.paths);
  keywords.read("seconds", fields.seconds);
}

inline void fill(const Keywords& keywords, GammaRequest& fields) {
  fill_data(keywords, fields);
  fill(keywords, fields.columns);
  fill(keywords, fields.readings);
  fill(keywords, fields.into);
  keywords.read("power_law", fields.power_law);
  keywords.read("effect", fields.effect);
  keywords.read("group", fields.group);
  keywords.read("rank", fields.rank);
  keywords.read("rounded", fields.rounded);
  keywords.read("random_rate", fields.random_rate);
  keywords.read("noise", fields.noise);
  keywords.read("repairs", fields.repairs);
  keywords.read("uncertain", fields.into.uncertain);
  keywords.read("falling", fields.falling);
}

inline void fill(const Keywords& keywords, TwoStageRequest& fields) {
  fill_data(keywords, fields);
  fill(keywords, fields.columns);
  fill(keywords, fields.readings);
  fill(keywords, fields.into);
  keywords.read("first_stage", fields.first_stage);
  keywords.read("switch_level", fields.switch_level);
  keywords.read("repairs", fields.repairs);
  keywords.read("uncertain", fields.into.uncertain);
  keywords.read("effect", fields.effect);
  keywords.read("falling", fields.falling);
}

inline void fill(const Keywords& keywords, PhaseTypeRequest& fields) {
  fill_data(keywords, fields);
  fill(keywords, fields.phase_type);
  fill(keywords, fields.censoring);
  keywords.read("value", fields.value);
}

inline void fill(const Keywords& keywords, DistributionRequest& fields) {
  fill_data(keywords, fields);
  fill(keywords, fields.censoring);
  keywords.read("value", fields.value);
  keywords.read("family", fields.family);
}

inline void fill(const Keywords& keywords, ExtremeRequest& fields) {
  fill_data(keywords, fields);
  fill(keywords, fields.into);
  keywords.read("value", fields.value);
  keywords.read("family", fields.family);
  keywords.read("return_periods", fields.return_periods);
  keywords.read("block", fields.block);
  keywords.read("minima", fields.minima);
  keywords.read("time", fields.time);
  keywords.read("uncertain", fields.into.uncertain);
}

inline void fill(const Keywords& keywords, ChlorideRequest& fields) {
  fill_data(keywords, fields);
  fill(keywords, fields.into);
  keywords.read("unit", fields.unit);
  keywords.read("depth", fields.depth);
  keywords.read("value", fields.value);
  keywords.read("age", fields.age);
  keywords.read("depth_unit", fields.depth_unit);
  keywords.read("drop_surface", fields.drop_surface);
  keywords.read("initial", fields.initial);
  keywords.read("layout", fields.layout);
  keywords.read("from_peak", fields.from_peak);
  keywords.read("uncertain", fields.into.uncertain);
}

inline void fill(const Keywords& keywords, CrackCorrosionRequest& fields) {
  fill_data(keywords, fields);
  fill(keywords, fields.readings);
  fill(keywords, fields.into);
  fill_history(keywords, fields);
  keywords.read("crack", fields.crack);
  keywords.read("current", fields.current);
  keywords.read("protected", fields.protection);
  keywords.read("bootstrap", fields.bootstrap);
  keywords.read("bootstrap_out", fields.bootstrap_out);
  keywords.read("seed", fields.seed);
}

inline void fill(const Keywords& keywords, CrackGrowthRequest& fields) {
  fill_data(keywords, fields);
  fill(keywords, fields.columns);
  fill(keywords, fields.into);
  keywords.read("order", fields.order);
}

inline void fill(const Keywords& keywords, ForecastRequest& fields) {
  fill_data(keywords, fields);
  fill(keywords, fields.columns);
  keywords.read("method", fields.method);
  keywords.read("lags", fields.lags);
  keywords.read("steps", fields.steps);
  keywords.read("holdout", fields.holdout);
  keywords.read("condition", fields.condition);
  keywords.read("no_conditions", fields.no_conditions);
  keywords.read("trend", fields.trend);
  keywords.read("hidden", fields.hidden);
  keywords.read("epochs", fields.epochs);
  keywords.read("restarts", fields.restarts);
  keywords.read("repairs", fields.repairs);
  keywords.read("seed", fields.seed);
  keywords.read("falling", fields.falling);
}

}  // namespace spall::python
