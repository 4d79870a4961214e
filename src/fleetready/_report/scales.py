"""Scales for the charts that a page draws itself: each puts a value at a percentage."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

_MOST_NINES = 8


@dataclass(frozen=True)
class Linear:
    """From 0 to `end`. What lies beyond is put at the edge."""

    end: float

    def at(self, value: float) -> float:
        return round(100 * min(max(float(value) / (self.end or 1), 0), 1), 2)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        end = self.end or 1
        power = 10.0 ** math.floor(math.log10(end / 8))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= end / 8)
        return [(self.at(value), f"{value:,.10g}") for value in np.arange(0, 1.001 * end, step)]


@dataclass(frozen=True)
class Nines:
    """Probabilities, with 90%, 99% and 99.9% evenly apart, since floors crowd close to 1."""

    nines: int

    @classmethod
    def reaching_past(cls, chance: float) -> "Nines":
        return cls(min(math.floor(_nines(chance) + 1.7), _MOST_NINES))

    def at(self, chance: float) -> float:
        return Linear(self.nines).at(_nines(chance))

    @property
    def ticks(self) -> list[tuple[float, str]]:
        counts = range(0, self.nines + 1, 1 if self.nines <= 4 else 3)
        return [(100 * n / self.nines, f"{100 - 100 / 10**n:.10g}") for n in counts]


def _nines(chance: float) -> float:
    return -math.log10(max(1 - chance, 10.0**-_MOST_NINES))


def svg_points(across: ArrayLike, up: ArrayLike) -> str:
    """Shares of a chart's width and height, as points in an SVG box of 100 by 100."""
    pairs = zip(np.ravel(across), np.ravel(up), strict=True)
    return " ".join(f"{100 * x:.1f},{100 - 100 * y:.1f}" for x, y in pairs)
