from pathlib import Path

import numpy as np
import pytest
from scipy import special, stats
from support import ROOT, assert_sampled, job, law, write

GIRDER = (ROOT / "inputs" / "girder.toml").read_text()
WEIBULL_MEAN = 3 * special.gamma(1.5)
LAWS = [
    (law("normal", mean=-3, cov=0.5), stats.norm(-3, 1.5)),
    (law("normal", mean=1, sd=2, min=0, max=4), stats.truncnorm(-0.5, 1.5, 1, 2)),
    (law("lognormal", mean=2, sd=1), stats.lognorm(np.sqrt(np.log(1.25)), scale=2 / np.sqrt(1.25))),
    (law("lognormal", log_mean=1, log_sd=0.4), stats.lognorm(0.4, scale=np.e)),
    (law("uniform", min=1, max=3), stats.uniform(1, 2)),
    (law("uniform", mean=2, sd=1), stats.uniform(2 - 3**0.5, 12**0.5)),
    (law("gumbel", location=5, scale=2), stats.gumbel_r(5, 2)),
    (law("gumbel", mean=stats.gumbel_r(5, 2).mean(), sd=stats.gumbel_r(5, 2).std()), stats.gumbel_r(5, 2)),
    (law("gev", location=5, scale=2, shape=0.2), stats.genextreme(-0.2, 5, 2)),
    (law("weibull", shape=2, scale=3), stats.weibull_min(2, scale=3)),
    (law("weibull", mean=WEIBULL_MEAN, sd=np.sqrt(9 - WEIBULL_MEAN**2)), stats.weibull_min(2, scale=3)),
    (law("gamma", shape=3, rate=2), stats.gamma(3, scale=0.5)),
    (law("gamma", mean=6, cov=0.5), stats.gamma(4, scale=1.5)),
    (law("beta", alpha=2, beta=5, min=1, max=3), stats.beta(2, 5, 1, 2)),
    (law("beta", mean=2.5, sd=stats.beta(2, 6).std() * 10, min=0, max=10), stats.beta(2, 6, 0, 10)),
    (law("exponential", mean=4), stats.expon(scale=4)),
    (law("exponential", rate=0.5, min=1), stats.expon(1, 2)),
]


@pytest.mark.parametrize(("table", "frozen"), LAWS, ids=[table for table, _ in LAWS])
def test_each_way_of_giving_a_law(spall, table, frozen):
    low, high = frozen.ppf([1e-3, 1 - 1e-4])
    text = f'model = "limit-state"\nmargin = "x - ({low} + {(high - low) / 20} * t)"\ntime.horizon = 20\nvariables.x = {table}'
    run = spall.json("run", write("job.toml", text), "--paths", 3e5)
    assert_sampled(run, run["time"], frozen.cdf(np.linspace(low, high, 21)[1:]))


def line_of(text):
    return GIRDER[: GIRDER.index(text)].count("\n") + 1


@pytest.mark.parametrize(
    ("old", "new", "saying"),
    [
        ("frequency = 1", "frequncy = 1", "unknown key 'load.frequncy'; did you mean 'frequency'?"),
        ("cov = 0.15", "cov = -0.15", "resistance.initial.cov: must be 0 or more, got -0.15"),
        ("mean_loss = 0.005", "mean_loss = nan", "degradation.mean_loss: must be a finite number"),
        (
            "frequency_growth = 0.03",
            "frequency_growth = -0.05",
            "load.frequency_growth: -0.05 makes the frequency negative",
        ),
        ("mean = 2000", "mean = 2000, location = 1800", "load.intensity.location: 'mean' and 'location' mix"),
        ("cov = 0.2", "cov = 0.2, sd = 400", "not both"),
        ('"gumbel"', '"gumble"', "did you mean 'gumbel'?"),
        ("horizon = 30", 'horizon = "30"', "time.horizon: must be a number"),
        ("step = 1", "step = 0.001", "limit of 10,000"),
        ("paths = 10_000_000", "paths = 1e16", "simulation.paths: is beyond the limit of 1e+15"),
        ("scale = 0.005", "scale = 0,005", "decimal point"),
        ("cov = 0.15", "cov = 0.15, min = 1e9", "truncation leaves nothing"),
    ],
)
def test_a_bad_job_names_file_line_and_key(spall, old, new, saying):
    spall.refuses(
        "run", write("bad.toml", GIRDER.replace(old, new, 1)), saying=[f"bad.toml:{line_of(old)}:", saying]
    )
    assert not Path("results").exists()


def test_bad_usage(spall):
    spall.refuses("run", *job("girder", "load.frequncy=2"), saying=["--set", "did you mean"])
    spall.refuses("run", *job("girder", "nonsense"), saying="KEY=VALUE")
    spall.refuses("run", *job("girder"), "--paths", "1.5", saying="whole number")
    spall.refuses("run", "missing.toml", saying="missing.toml")
    spall.refuses("run", write("large.toml", "#" * 1_100_000), saying="limit of 1 MB")
    spall.refuses("run", write("deep.toml", "a." * 400_000 + "a = 1"), saying="nested")
    spall.refuses("runn", saying="did you mean 'run'?")


def test_a_job_as_people_save_it(spall):
    expected = spall.json("run", *job("girder"), "--paths", 2e4)["failures"]
    accented = GIRDER.replace("T-girder", "Träger")
    for content in [
        GIRDER.encode("utf-8-sig"),
        GIRDER.replace("\n", "\r\n").encode(),
        accented.replace("\n", "\r\n").encode("utf-16"),
        GIRDER.encode("utf-16-be"),
        accented.encode("cp1252"),
        GIRDER.replace('"gumbel"', '"Gumbel"').replace("resistance-load", "Resistance_Load").encode(),
    ]:
        assert spall.json("run", write("saved.toml", content), "--paths", 2e4)["failures"] == expected


def test_zero_spread_is_a_constant(spall):
    runs = [
        spall.json("run", *job("girder", setting), "--paths", 1e5)
        for setting in ("resistance.initial.cov=0", "resistance.initial=5800")
    ]
    assert runs[0]["failures"] == runs[1]["failures"]


@pytest.mark.parametrize(
    "model", ["resistance-load", "chloride", "degradation", "crack-corrosion", "crack-repair", "limit-state"]
)
def test_init_prints_a_job_that_runs_and_whose_stored_form_repeats_it(spall, model):
    first = spall.json("run", write("new.toml", spall("init", model)), "--paths", 2000, "--seed", 2**62 + 1)
    again = spall.json("run", write("again.toml", spall("show", "results/new.h5", "--job")))
    assert (first["model"], first["seed"], first["failures"]) == (model, again["seed"], again["failures"])
