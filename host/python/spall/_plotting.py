"""A chart of the library's on Matplotlib axes."""

from typing import Any

import numpy as np

try:
    from matplotlib.axes import Axes
    from matplotlib.colors import BoundaryNorm, ListedColormap
except ImportError as error:
    raise ImportError("plot() needs Matplotlib: pip install matplotlib. to_svg() does without") from error

_LINES: dict[str, dict[str, Any]] = {
    "line": {},
    "dashed": {"linestyle": "--"},
    "thin": {"linewidth": 0.8, "alpha": 0.5},
    "points": {"linestyle": "none", "marker": "o", "markersize": 4},
}
_MOST_DECADES = 12
_MOST_LETTERS_WITHIN = 120  # a longer legend would hide the curves


def _literal(text: str) -> str:
    """Users' text is no formula, and is not left out of the legend for starting with an underscore."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def _draw_layer(ax: Axes, layer: dict[str, Any], logarithmic: bool) -> None:
    x, y, other = (np.array(layer[part], dtype=float) for part in ("x", "y", "other"))
    kind, style = layer["kind"], {"color": layer["colour"], "label": _literal(layer["label"])}
    if logarithmic and kind in _LINES:
        y[y <= 0] = np.nan
    if kind in _LINES:
        lone = {"marker": "o"} if np.isfinite(y).sum() == 1 else {}
        ax.plot(x, y, **(lone | _LINES[kind] | style))
    elif kind == "band":
        ax.fill_between(x, y, other, alpha=0.22, linewidth=0, **style)
    elif kind == "bars":
        ax.bar(x, y, other - x, align="edge", **style)
    elif kind == "ranges":
        ax.barh(y, other - x, 0.6, x, **style)
    else:
        ax.axhline(y[0], linestyle=":", **style)


def _draw_field(ax: Axes, field: dict[str, Any]) -> None:
    values = np.array(field["values"], dtype=float).reshape(len(field["y"]), len(field["x"]))
    classes = BoundaryNorm([0, *field["limits"], max(1, 2 * field["limits"][-1])], len(field["colours"]))
    mesh = ax.pcolormesh(
        field["x"], field["y"], values, cmap=ListedColormap(field["colours"]), norm=classes, shading="nearest"
    )
    ax.figure.colorbar(mesh, ax=ax, label="Pf", format="%g")


def _set_axis(ax: Axes, name: str, axis: dict[str, Any]) -> None:
    ax.set(
        **{
            f"{name}label": _literal(axis["label"]),
            f"{name}scale": "log" if axis["logarithmic"] else "linear",
        }
    )
    if axis["categories"]:
        getattr(ax, f"set_{name}ticks")(
            range(len(axis["categories"])), [_literal(text) for text in axis["categories"]]
        )
        ax.set(**{f"{name}lim": (len(axis["categories"]) - 0.4, -0.6)})
        return
    ax.autoscale(axis="x" if name == "x" else "y")
    low, high = getattr(ax, f"get_{name}lim")()
    floor = axis["floor"] if axis["floor"] is not None else -np.inf
    if axis["logarithmic"]:
        floor = max(floor, high / 10**_MOST_DECADES)
    limits = (min([floor if low < floor < high else low, *axis["covers"]]), max([high, *axis["covers"]]))
    ax.set(**{f"{name}lim": limits})


def draw(chart: dict[str, Any], ax: Axes | None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(layout="constrained")[1]
    # On axes that hold a curve already, the same colours would hide which is which.
    drawn_before = ax.__dict__.setdefault("_spall_charts", 0)
    ax.__dict__["_spall_charts"] += 1

    if chart["field"]:
        _draw_field(ax, chart["field"])
    first_colour = next((layer["colour"] for layer in chart["layers"]), None)
    for layer in chart["layers"]:
        if drawn_before and layer["colour"] == first_colour:
            layer["colour"] = f"C{drawn_before}"
        _draw_layer(ax, layer, chart["y"]["logarithmic"])
    _set_axis(ax, "x", chart["x"])
    _set_axis(ax, "y", chart["y"])

    ax.set_title(_literal(chart["title"]), wrap=True)
    if chart["remark"]:
        ax.text(0.5, 0.5, _literal(chart["remark"]), transform=ax.transAxes, horizontalalignment="center")
    labels = [layer["label"] for layer in chart["layers"] if layer["label"]]
    if sum(map(len, labels)) > _MOST_LETTERS_WITHIN:
        ax.legend(loc="upper left", bbox_to_anchor=(1.01, 1), fontsize="small")
    elif labels:
        ax.legend()
    return ax
