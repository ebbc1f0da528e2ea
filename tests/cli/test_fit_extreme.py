import pytest
from scipy import stats
from support import assert_covers, job, measured, slow, write, write_rows


@slow
def test_extreme_intervals_cover(spall):
    frozen, fits = stats.genextreme(-0.1, 2000, 300), []
    for seed in range(200):
        data = write_rows("maxima.csv", "load", [(value,) for value in frozen.rvs(200, random_state=seed)])
        fits.append(spall.json("fit", "extreme", data, "--family", "gev"))
    assert_covers(fits, {"location": 2000, "scale": 300, "shape": 0.1})


def test_maxima_against_scipy_and_into_a_job(spall):
    values = stats.gumbel_r(1800, 300).rvs(80, random_state=1)
    data = write_rows("maxima.csv", "year,load", enumerate(values, 1940))
    fit = spall.json("fit", "extreme", data, "--job", *job("girder"), "--job-out", "job.toml")
    location, scale = stats.gumbel_r.fit(values)
    assert fit["parameters"] == pytest.approx({"location": location, "scale": scale, "shape": 0})
    assert fit["return_levels"][2]["level"] == pytest.approx(stats.gumbel_r.isf(0.01, location, scale))
    assert spall.json("run", "job.toml", "--paths", 100)["model"] == "resistance-load"
    spall.refuses("fit", "extreme", write("same.csv", "load\n3\n3\n3\n3\n"), saying="constant")


def test_port_pirie(spall):
    for family, published in (("gev", [3.875, 0.198, -0.050, 4.339]), ("gumbel", [3.869, 0.195, 0, 4.218])):
        fit = spall.json("fit", "extreme", measured("port-pirie.csv"), "--family", family)
        assert [*fit["parameters"].values(), fit["log_likelihood"]] == pytest.approx(published, abs=6e-4)
