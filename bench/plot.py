"""The two comparisons as a picture: the time for a decision, and the car-days sold."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .rig import Figures
from .workloads import SHAPES

TIMES = {"mean ms": "fleetfit, over HTTP and stored", "CP-SAT mean ms": "CP-SAT", "HiGHS mean ms": "HiGHS"}
GAINS = {"% more car-days than first-fit": "over first-fit", "% more car-days than best-fit": "over best-fit"}


def draw(figures: dict[str, Figures], file: Path) -> None:
    replays = {name: figures[name] for name in SHAPES if name in figures}
    if not replays:
        return
    picture = Figure(figsize=(12.5, 3.8), dpi=130, layout="constrained")
    times, gains = picture.add_subplot(1, 2, 1), picture.add_subplot(1, 2, 2)
    _bars(times, "Mean milliseconds for a decision", replays, TIMES, ["#1b6b5a", "#8a94a0", "#c3c9d0"])
    times.set_yscale("log")
    times.margins(y=0.25)
    _bars(gains, "Car-days sold: percent more than without reshuffling", replays, GAINS, ["#7db8a9", "#1b6b5a"])
    gains.margins(y=0.25)
    picture.savefig(file)


def _bars(axes: Axes, title: str, replays: dict[str, Figures], series: dict[str, str], colours: list[str]) -> None:
    width = 0.84 / len(series)
    for order, ((key, label), colour) in enumerate(zip(series.items(), colours, strict=True)):
        heights = {place: float(figures[key]) for place, figures in enumerate(replays.values()) if key in figures}
        places = [place + (order - (len(series) - 1) / 2) * width for place in heights]
        axes.bar_label(axes.bar(places, list(heights.values()), width, label=label, color=colour), fmt="%g", fontsize=7)
    axes.set_xticks(range(len(replays)), [f"{name}\n{SHAPES[name].cars:,} cars" for name in replays], fontsize=8.5)
    axes.set_title(title, loc="left", fontsize=11)
    axes.legend(frameon=False, fontsize=8, ncols=len(series), loc="upper left")
    axes.spines[["top", "right"]].set_visible(False)
