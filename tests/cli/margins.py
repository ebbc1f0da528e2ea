"""Limit-state jobs that several tests write."""

from support import law, write


def margin(text, horizon=1, more="", **variables):
    lines = "".join(f"{name} = {value}\n" for name, value in variables.items())
    return write(
        "job.toml",
        f'model = "limit-state"\nmargin = "{text}"\ntime.horizon = {horizon}\n{more}\n[variables]\n{lines}',
    )


def sudret():
    return margin(
        "b * h^2 * fy / 4 - F * 5 / 4 - 78500 * b * h * 25 / 8",
        fy=law("lognormal", mean=240e6, cov=0.1),
        b=law("lognormal", mean=0.2, cov=0.05),
        h=law("lognormal", mean=0.04, cov=0.1),
        F=law("normal", mean=3500, sd=700),
    )
