"""Small jobs on which a careless conclusion is wrong. All their numbers are invented."""

from margins import margin
from support import law

STANDARD = law("normal", mean=0, sd=1)


def born_unsafe():
    """pf is 0.0786 from time 0."""
    more = "time.step = 10\ntarget.pf = 0.05"
    return margin("r - s", 50, more, r=law("normal", mean=4, sd=1), s=law("normal", mean=2, sd=1))


def parallel():
    """Its design point is a corner at every time."""
    return margin(
        "max(3 - t/10 - a, 3 - t/10 - b)", 25, "time.step = 5\ntarget.pf = 1e-3", a=STANDARD, b=STANDARD
    )


def dip():
    """The margin falls and recovers; the chance of a first passage is 0.184."""
    scattered = law("normal", mean=3.5, sd=0.3)
    return margin("x1^2*x2-5*x1*t+(x2+1)*t^2-20", 5, x1=scattered, x2=scattered)


def undefined_margin():
    """Every failure is the root of a negative number."""
    return margin(
        "sqrt(r) - s", 1, "target.pf = 0.01", r=law("normal", mean=5, sd=3), s=law("normal", mean=-5, sd=1)
    )


def one_bad_case():
    """FOSM cannot take a mean of 0."""
    return margin("log(r) - s", r=law("normal", mean=5, sd=1), s=0.5)
