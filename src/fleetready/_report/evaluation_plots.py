"""Plots of a model's evaluation. Every bar is a 95% interval over units."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fleetready._prognostics.evaluation import FORECASTERS, NETWORK_FORECASTERS, Evaluation
from fleetready._prognostics.scores import THRESHOLDS, Estimate
from fleetready._report.figures import COLOURS, INK, new_figure

_COLOUR = dict(zip(FORECASTERS, (*COLOURS[:3], COLOURS[6]), strict=True))
_GUIDE = {"color": INK, "linestyle": ":", "linewidth": 1}
_COMPARED = {
    "rmse": "RMSE, cycles",
    "crps": "CRPS, cycles",
    "coverage_90": "90% interval: coverage",
    "width_90": "90% interval: width",
}


def plot_comparison(evaluation: Evaluation) -> Figure:
    figure, panels = new_figure(1, len(_COMPARED), height=2.4, sharey=True)
    for axes, (metric, label) in zip(panels, _COMPARED.items(), strict=True):
        for place, name in enumerate(FORECASTERS):
            value, bars = _bars([evaluation.metrics[name][metric]])
            axes.errorbar(value, [place], xerr=bars, fmt="o", color=_COLOUR[name], capsize=3)
        axes.set_title(label, fontsize=10)
        if metric == "coverage_90":
            axes.axvline(0.9, **_GUIDE)
        else:
            axes.set_xlim(left=0)
    panels[0].set_yticks(range(len(FORECASTERS)), FORECASTERS.values())
    panels[0].set_ylim(len(FORECASTERS) - 0.5, -0.5)
    return figure


def plot_reliability(evaluation: Evaluation) -> Figure:
    figure, panels = _mission_panels(evaluation, "Stated chance to survive", "Share that survived")
    for mission, axes in panels.items():
        axes.plot([0, 1], [0, 1], **_GUIDE)
        for name in NETWORK_FORECASTERS:
            bands = evaluation.cards[name].reliability(mission)
            stated = [band["stated"].value for band in bands]
            observed, bars = _bars([band["observed"] for band in bands])
            axes.errorbar(stated, observed, yerr=bars, **_line(name))
    figure.axes[0].legend(frameon=False, fontsize=8, loc="upper left")
    return figure


def plot_decisions(evaluation: Evaluation) -> Figure:
    figure, panels = _mission_panels(evaluation, "Early replacements", "Failures")
    for mission, axes in panels.items():
        for name in NETWORK_FORECASTERS:
            counts = [evaluation.decisions[name][mission, threshold] for threshold in THRESHOLDS]
            early, early_bars = _bars([each["early_replacements"] for each in counts])
            failures, failure_bars = _bars([each["failures"] for each in counts])
            axes.errorbar(early, failures, xerr=early_bars, yerr=failure_bars, **_line(name))
            for place in (0, THRESHOLDS.index(0.9), -1):
                point, height = (early[place], failures[place]), 4 if name == "calibrated" else 13
                style = {"textcoords": "offset points", "fontsize": 8, "color": _COLOUR[name]}
                axes.annotate(f"{THRESHOLDS[place]:g}", point, (3, height), **style)
    figure.axes[0].legend(frameon=False, fontsize=8, loc="upper right")
    return figure


def _mission_panels(evaluation: Evaluation, across: str, up: str) -> tuple[Figure, dict[int, Axes]]:
    missions = evaluation.missions
    figure, panels = new_figure(1, len(missions), height=3.3, squeeze=False)
    for mission, axes in zip(missions, panels[0], strict=True):
        axes.set_title(f"Mission of {mission} cycles", fontsize=10)
        axes.set_xlabel(across)
    panels[0, 0].set_ylabel(up)
    return figure, dict(zip(missions, panels[0], strict=True))


def _line(name: str) -> dict:
    marks = {"marker": "o", "markersize": 4, "elinewidth": 0.7}
    return {"color": _COLOUR[name], "label": FORECASTERS[name], **marks}


def _bars(estimates: Sequence[Estimate]) -> tuple[np.ndarray, np.ndarray]:
    value, low, high = np.array(estimates).T
    return value, np.array([value - low, high - value]).clip(0)
