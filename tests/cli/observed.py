"""Jobs with observations, for several test files."""

import json

import numpy as np
from support import job, write

PROFILE = dict(zip(range(5, 45, 5), [2.61, 2.05, 1.50, 1.13, 0.74, 0.52, 0.29, 0.19], strict=True))


def stood(time, survived=True):
    return {"time": time, "survived": survived}


def indication(time, indicated, detection=0.8, false_alarm=0.1):
    return {"time": time, "indicated": indicated, "detection": detection, "false_alarm": false_alarm}


def reading(of, time=None, value=None, sd=None, **more):
    given = {"of": of, "time": time, "value": value, "sd": sd, **more}
    return {key: item for key, item in given.items() if item is not None}


def content(depth, value, sd=0.03, time=20):
    return reading("content", time, value, sd, depth_mm=depth)


def given(*observations):
    """The arguments that set them."""
    tables = (
        "{" + ", ".join(f"{key}={json.dumps(item)}" for key, item in one.items()) + "}"
        for one in observations
    )
    return ["--set", f"observation=[{', '.join(tables)}]"]


def formula(margin, *lines, horizon=None, step=1):
    time = f"time = {{ horizon = {horizon}, step = {step} }}\n" if horizon else ""
    return write(
        "formula.toml", f'model = "limit-state"\nmargin = "{margin}"\n{time}' + "\n".join(lines) + "\n"
    )


def assert_agree(run, other, places=slice(None)):
    """Two results, within 4.5 of their standard errors and their numerical ones."""
    pf, theirs = np.array(run["pf"])[places], np.array(other["pf"])[places]
    scatter = np.hypot(run["std_error"], other.get("std_error", 0))[places]
    allowed = 4.5 * scatter + np.array(other.get("error", np.zeros(len(run["pf"]))))[places]
    assert np.all(np.abs(pf - theirs) <= allowed + 1e-12), (pf - theirs) / (allowed + 1e-300)


INSPECTION = [
    stood(20),
    reading("chloride.cover_mm", None, 45, 3),
    *(content(*row) for row in PROFILE.items()),
]
INSPECTED = [*job("deck"), *given(*INSPECTION)]
# By the columns of the reference files.
DECK = {
    "survived": [stood(20)],
    "cover_45_sd_3": [reading("chloride.cover_mm", None, 45, 3)],
    "content_0.5_sd_0.1_at_30_mm": [content(30, 0.5, 0.1)],
    "no_indication": [indication(20, False)],
    "deck_inspected": INSPECTION,
}
GIRDER = {
    "survived": [stood(15)],
    "and_loss_0.12_sd_0.01": [stood(15), reading("loss", 15, 0.12, 0.01)],
    "and_resistance_above_5000": [stood(15), reading("resistance", 15, above=5000)],
}
