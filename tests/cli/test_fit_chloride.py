import numpy as np
import pytest
from scipy import special
from support import job, measured, write, write_rows

YEAR = 365 * 86400


def test_a_core_gives_back_its_profile_and_its_job_the_cores_age(spall):
    depths = np.array([2, 6, 12, 20, 30, 45])
    content = 3 * special.erfc(depths / 1e3 / (2 * np.sqrt(1e-12 * 11 * YEAR)))
    content[0] *= 0.6
    data = write_rows("core.csv", "Depth (cm),Chloride (%)", zip(depths / 10, content, strict=True))
    wishes = ["--failure-level", 1, "--horizon", 50, "--set", "chloride.ageing=0.4", "--job-out", "job.toml"]
    spall.refuses("fit", "chloride", data, "--age", 11, *wishes, saying="chloride.cover_mm")
    cover = 2e3 * special.erfcinv(1 / 3) * np.sqrt(1e-12 * 10.5 * YEAR * (11 / 10.5) ** 0.4)
    fit = spall.json(
        "fit", "chloride", data, "--age", 11, "--drop-surface", *wishes, "--set", f"chloride.cover_mm={cover}"
    )
    assert fit["parameters"] == pytest.approx({"surface": 3, "diffusion_m2_s": 1e-12}, rel=1e-5, abs=0)
    assert spall.json("solve", "job.toml")["pf"][9:11] == [0, 1]
    spall.refuses(
        "fit",
        "chloride",
        write("bare.csv", "depth,chloride\n1,3\n2,2\n3,1\n"),
        "--age",
        5,
        saying="--depth-unit",
    )


def test_cores_of_several_ages_are_brought_to_one(spall):
    rows = [
        (
            age,
            age,
            depth,
            3 * special.erfc(depth / 1e3 / (2 * np.sqrt(2e-12 * (10 / age) ** 0.4 * age * YEAR))),
        )
        for age in (5, 10, 30)
        for depth in (3, 10, 20, 35)
    ]
    fit = spall.json(
        "fit",
        "chloride",
        write_rows("cores.csv", "core,age,depth_mm,chloride", rows),
        "--job",
        *job("chloride"),
        "--job-out",
        "job.toml",
    )
    assert fit["reference_age_days"] == 3650
    assert fit["parameters"]["diffusion_m2_s"] == pytest.approx(2e-12, rel=1e-5, abs=0)
    assert fit["parameters"]["diffusion_m2_s.cov"] < 1e-4


def test_the_florida_cores(spall):
    data = measured("florida-chloride-profiles.csv")
    core = spall.json("fit", "chloride", data, "--where", "core=534")["parameters"]
    assert core["surface"] == pytest.approx(40.84, abs=0.005)
    assert core["diffusion_m2_s"] * 1e6 * YEAR == pytest.approx(4.890, abs=0.0005)
    cores = spall.json("fit", "chloride", data)["cores"]
    assert len(cores) == 148
    assert all((row["status"] == "fitted") == (row["surface"] is not None) for row in cores)
    assert sum(row["status"] == "fitted" for row in cores) > 130
