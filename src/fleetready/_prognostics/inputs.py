"""A network's input for each row: a short sequence, made only from that unit's cycles so far."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from fleetready._prognostics.scaler import Scaler
from fleetready._prognostics.settings import ModelSettings
from fleetready._sensors.histories import Floats, Histories

Sequences = NDArray[np.float32]  # Rows by steps by features.

AGE = -1  # The feature that holds the unit's age in RUL caps, less one.

# Twelve stretches cover the whole history, the oldest twenty times as long as the newest.
_STRETCH_ENDS = np.r_[0, np.cumsum(np.geomspace(20, 1, 12))]
_STRETCH_ENDS /= _STRETCH_ENDS[-1]
_AS_NEW = 0.24  # The first part of a record, in RUL caps, that shows the unit's own normal.
_ROWS_AT_ONCE = 4096


def sequences(
    histories: Histories, scaler: Scaler, settings: ModelSettings, *, last_only: bool = False
) -> Iterator[Sequences]:
    """The inputs of all rows in order, or of each unit's last, in pieces of bounded size."""
    readings = scaler.readings(histories)
    for rows in histories.rows_of.values():
        cycles = histories.cycles[rows]
        values = (scaler.min_max if settings.is_paper else scaler.wear)(readings[rows])
        for start in range(len(cycles) - 1 if last_only else 0, len(cycles), _ROWS_AT_ONCE):
            wanted = np.arange(start, min(start + _ROWS_AT_ONCE, len(cycles)))
            if settings.is_paper:
                yield _windows(values, wanted, settings.window).astype(np.float32)
            else:
                yield _stretches(values, cycles, wanted, settings.rul_cap).astype(np.float32)


def feature_count(scaler: Scaler, settings: ModelSettings) -> int:
    return len(scaler.columns) if settings.is_paper else 2 * scaler.directions.shape[1] + 1


def _windows(values: Floats, wanted: NDArray[np.int64], length: int) -> Floats:
    """The last `length` rows. A shorter history repeats its first."""
    return values[(wanted[:, None] + np.arange(1 - length, 1)).clip(0)]


def _stretches(
    wear: Floats, cycles: NDArray[np.int64], wanted: NDArray[np.int64], cap: int
) -> Floats:
    """For each stretch: the mean wear, that less the unit's own when new, and the present age."""
    # A reading stands for every cycle since the one before, which bridges gaps.
    elapsed = np.r_[0, cycles - cycles[0] + 1]
    totals = np.cumsum(np.vstack([0 * wear[:1], wear * np.diff(elapsed)[:, None]]), axis=0)

    def means_between(ends: Floats) -> Floats:
        sums = np.stack([np.interp(ends, elapsed, column) for column in totals.T], axis=-1)
        return np.diff(sums, axis=1) / np.diff(ends, axis=1)[..., None]

    span = elapsed[wanted + 1]
    means = means_between(np.outer(span, _STRETCH_ENDS))
    as_new = means_between(np.outer(span.clip(max=_AS_NEW * cap), [0, 1]))
    age = np.broadcast_to((cycles[wanted] / cap - 1)[:, None, None], (*means.shape[:2], 1))
    return np.concatenate([means, means - as_new, age], axis=-1)
