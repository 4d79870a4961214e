"""Deciding for certain whether a few tasks can be split among a number of crews."""

import math
from collections.abc import Iterator

import numpy as np

from fleetready._fleet.methods import NOTHING, Method
from fleetready._fleet.search.packing import Load
from fleetready._milp.clock import Clock
from fleetready._milp.model import Floats, Indices

_MOST_SUBSETS = 1 << 22
_CHUNK = 2048
_ALLOWANCE = 8000  # In units of about one call to a method's test.


class TooHardError(Exception):
    """The search would take more than its allowance."""


class Splitter:
    """Tries every load for the heaviest crew, which carries at least the average, and recurses."""

    def __init__(self, method: Method, shares: Floats, clock: Clock) -> None:
        self._method, self._shares, self._clock = method, shares, clock
        self._allowance: float = _ALLOWANCE

    def split(
        self, kinds: Indices, counts: Indices, crews: int, most: float = np.inf
    ) -> list[Load] | None:
        """Return loads no larger than `most`, or None if there are none."""
        kinds, counts = kinds[counts > 0], counts[counts > 0]
        everything = np.repeat(kinds, counts).tolist()
        if not everything:
            return []
        if self._shares[kinds] @ counts > crews + 1e-9 or not crews:
            return None
        self._spend(1)
        if self._method.fits(everything):
            return [everything]
        if crews == 1:
            return None
        for taken in self._heaviest_loads(kinds, counts, crews, most):
            size = float(self._method.sizes[kinds] @ taken)
            if (rest := self.split(kinds, counts - taken, crews - 1, size)) is not None:
                return [np.repeat(kinds, taken).tolist(), *rest]
        return None

    def _heaviest_loads(
        self, kinds: Indices, counts: Indices, crews: int, most: float
    ) -> Iterator[Indices]:
        subsets = math.prod((counts + 1).tolist())
        if subsets > _MOST_SUBSETS:
            raise TooHardError
        self._spend(subsets / 20_000)
        sizes, shares = (
            subset_sums(each[kinds], counts) for each in (self._method.sizes, self._shares)
        )
        wanted = (sizes >= sizes[-1] / crews - 1e-9) & (sizes <= most + 1e-9)
        wanted &= (shares <= 1 + 1e-9) & (shares[-1] - shares <= crews - 1 + 1e-9)
        wanted[0] = False
        order = np.flatnonzero(wanted)
        order = order[np.argsort(sizes[order], kind="stable")]
        chunk = 1 if self._method.batch == 1 else _CHUNK
        for start in range(0, len(order), chunk):
            taken = np.column_stack(np.unravel_index(order[start : start + chunk], counts + 1))
            self._spend(len(taken) / self._method.batch)
            yield from taken[self._method.fit(as_loads(kinds, counts, taken))]

    def _spend(self, effort: float) -> None:
        self._allowance -= effort
        if self._allowance < 0 or not self._clock.left:
            raise TooHardError


def subset_sums(values: Floats, counts: Indices) -> Floats:
    """The total of every way to take up to `counts` of each value, in `unravel_index` order."""
    sums = np.zeros(1)
    for value, count in zip(values[::-1], counts[::-1], strict=True):
        sums = (value * np.arange(count + 1)[:, None] + sums).ravel()
    return sums


def as_loads(kinds: Indices, counts: Indices, taken: Indices) -> Indices:
    """Turn rows of how many of each kind into padded rows of kinds."""
    column = np.repeat(np.arange(len(kinds)), counts)
    copy = np.arange(len(column)) - (counts.cumsum() - counts)[column]
    return np.where(copy < taken[:, column], kinds[column], NOTHING)
