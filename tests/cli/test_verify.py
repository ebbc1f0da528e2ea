import subprocess

from support import job, reference, slow, write, write_rows

GIRDER = job("girder")
CURVES = reference("girder-curves")


@slow
def test_verify_has_power(spall):
    spall("run", *GIRDER, "--paths", 2e8)
    assert spall.json("verify", "results/girder.h5")["consistent"]
    for factor, status in ((1, 0), (1.02, 1), (0.98, 1)):
        curve = write_rows(
            "curve.csv", "time,pf", zip(CURVES["time"], CURVES["girder"] * factor, strict=True)
        )
        assert spall.json("verify", "results/girder.h5", "--against", curve, status=status)["consistent"] == (
            status == 0
        )
    spall("verify", "results/girder.h5", "--against", curve, "--tolerance", 0.03)
    coarse = write_rows(
        "coarse.csv", "Time (years),Pf", zip(CURVES["time"][1::4], CURVES["girder"][1::4], strict=True)
    )
    assert len(spall.json("verify", "results/girder.h5", "--against", coarse)["checks"][0]["points"]) == 29


def test_verify_shows_where_the_product_is_wrong(spall):
    spall("run", *job("girder", "resistance.initial=5800", "degradation.scale=0.1"), "--paths", 1e5)
    methods = ["--method", "exact", "--method", "interval-product"]
    checks = spall.json("verify", "results/girder.h5", *methods, status=1)["checks"]
    assert [(check["method"], check["consistent"]) for check in checks] == [
        ("exact", True),
        ("interval-product", False),
    ]
    assert checks[1]["max_relative_error"] > 2
    assert "at year 30" in spall("verify", "results/girder.h5", *methods, status=1)


@slow
def test_false_alarms_are_rare_at_small_counts(spall):
    """400 runs of about 4 failures each; at a rate of 1e-3, four alarms come once in 1,300 trials."""
    spall("sweep", *GIRDER, "--paths", 500, "--vary", "simulation.seed=1:400:1", "-o", "seeds.h5")
    curve = write_rows("curve.csv", "time,pf", zip(CURVES["time"], CURVES["girder"], strict=True))
    assert spall.json("verify", "seeds.h5", "--against", curve)["consistent"]
    alarms = 0
    for seed in range(400):
        spall("run", *GIRDER, "--paths", 500, "--seed", seed, "--trajectories", 0)
        alarms += subprocess.run(
            [*spall.command, "verify", "results/girder.h5", "--against", curve],
            capture_output=True,
            check=False,
        ).returncode
    assert alarms < 4


def test_verify_refuses_a_useless_curve(spall):
    spall("run", *GIRDER, "--paths", 100)
    spall.refuses(
        "verify", "results/girder.h5", "--against", write("c.csv", "time,pf\n1,0.1\n2,7\n"), saying="c.csv:3"
    )
    spall.refuses(
        "verify",
        "results/girder.h5",
        "--against",
        write("c.csv", "time,pf\n50,0.1\n60,0.2\n"),
        saying="no time in common",
    )
    spall.refuses("verify", "results/girder.h5", "--method", "form", saying="no method 'form'")
