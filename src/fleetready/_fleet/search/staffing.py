"""Finding crews for the work that the master chose, or learning why there are none."""

from contextlib import suppress

import numpy as np

from fleetready._fleet.methods import Method
from fleetready._fleet.search.knowledge import Capacity, Cover, Knowledge, roundings
from fleetready._fleet.search.packing import Load, Packer
from fleetready._fleet.search.splitting import Splitter, TooHardError
from fleetready._milp.clock import Clock
from fleetready._milp.model import Indices

_FEW_TASKS = 22
_ALLOWANCE = 8_000
_VIOLATED = 1e-4  # Of a crew. A row that is broken by less is not worth adding.


class Staffer:
    """Packs one team's work. Its shares start coarse, since fine ones can take a second."""

    def __init__(self, team: int, method: Method, seed: int, clock: Clock, *, fine: bool) -> None:
        self.team, self.method, self._seed, self._clock = team, method, seed, clock
        self.shares, self._is_fine = method.shares(fine=fine), fine

    def quick_loads(self, counts: Indices, crews: int) -> list[Load]:
        patience = 3 if counts.sum() <= _FEW_TASKS else 25
        return Packer(self.method, self.shares, self._seed, self._clock).pack(
            counts, crews, patience
        )

    def objection(self, counts: Indices, crews: int, knowledge: Knowledge) -> bool:
        """Teach the master a linear row that rules this work out, if one is at hand."""
        if not self._is_fine:
            self.shares, self._is_fine = self.method.shares(fine=True), True
            knowledge.capacities[self.team] = Capacity(self.team, self.shares)
            if self.shares @ counts > crews + _VIOLATED:
                return True
        options = roundings(self.shares, counts)
        if (tailored := self.method.shares_against(counts, crews)) is not None:
            options += [tailored, *roundings(tailored, counts)]
        strongest = max(options, key=lambda shares: shares @ counts)
        if strongest @ counts <= crews + _VIOLATED:
            return False
        knowledge.capacities.append(Capacity(self.team, strongest))
        return True

    def settle(self, counts: Indices, crews: int) -> list[Load] | Cover | None:
        """Loads for `crews` crews, or proof that there are none; None if it is too hard to say."""
        kinds = np.flatnonzero(counts)
        kinds = kinds[np.argsort(self.method.sizes[kinds], kind="stable")]
        counts = counts[kinds]
        splitter = Splitter(self.method, self.shares, self._clock, _ALLOWANCE)
        try:
            if (loads := splitter.split(kinds, counts, crews)) is not None:
                return loads
        except TooHardError:
            return None
        # The fewer tasks a cover names, the more choices it rules out.
        with suppress(TooHardError):
            for place in np.repeat(np.arange(len(kinds)), counts):
                fewer = counts - (np.arange(len(kinds)) == place)
                if splitter.split(kinds, fewer, crews) is not None:
                    break
                counts = fewer
        return Cover(self.team, kinds[counts > 0], counts[counts > 0], crews + 1)
