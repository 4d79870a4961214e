"""A trained model, and the forecasts and samples that it gives."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fleetready._prognostics import passes, storage
from fleetready._prognostics.inputs import sequences
from fleetready._prognostics.network import Network, choose_device
from fleetready._prognostics.novelty import describe_novelty
from fleetready._progress import progress
from fleetready._sensors.histories import Floats, Histories

SAMPLES = 1000


@dataclass(frozen=True, eq=False)
class RulModel:
    """Forecasts min(RUL, cap): a sample at the cap means "the cap or more".

    What it gives for a row depends only on that unit's cycles up to that row. With
    `calibrated=False`, samples are raw Monte Carlo dropout, whose spread is no probability.
    """

    description: storage.Description
    networks: Sequence[Network]

    @property
    def cap(self) -> int:
        return self.description.settings.rul_cap

    def save(self, folder: str | Path) -> None:
        storage.write_model(Path(folder), self.description, self.networks)

    def forecast(
        self, histories: Histories, count: int = SAMPLES, seed: int = 0, calibrated: bool = True
    ) -> pd.DataFrame:
        """For each row: unit, cycle, rul_mean, rul_q05, rul_q50 and rul_q95."""
        parts = [
            np.column_stack([samples.mean(axis=1), quantiles(np.sort(samples), [0.05, 0.5, 0.95])])
            for samples in self.sample_batches(histories, count, seed, calibrated)
        ]
        names = ["rul_mean", "rul_q05", "rul_q50", "rul_q95"]
        values = dict(zip(names, np.concatenate(parts).round(2).T, strict=True))
        return pd.DataFrame({"unit": histories.units, "cycle": histories.cycles, **values})

    def sample(
        self, histories: Histories, count: int = SAMPLES, seed: int = 0, calibrated: bool = True
    ) -> NDArray[np.float32]:
        """Equally likely RULs, as rows by `count`. Columns are not joint draws of the rows."""
        batches = self.sample_batches(histories, count, seed, calibrated)
        return np.concatenate([samples.astype(np.float32) for samples in batches])

    def latest_samples(
        self, histories: Histories, count: int = SAMPLES, seed: int = 0, calibrated: bool = True
    ) -> pd.DataFrame:
        """The table that planning takes: unit and rul, as of each unit's last cycle."""
        samples = np.concatenate(list(self._batches(histories, count, seed, calibrated, True)))
        units = np.repeat(histories.units[histories.last_rows], count)
        return pd.DataFrame({"unit": units, "rul": samples.ravel().round(2)})

    def sample_batches(
        self, histories: Histories, count: int = SAMPLES, seed: int = 0, calibrated: bool = True
    ) -> Iterator[Floats]:
        """As `sample`, a few rows at a time, so that memory does not grow with the file."""
        done = 0
        with progress("Forecasting", len(histories)) as update:
            for samples in self._batches(histories, count, seed, calibrated, False):
                done += len(samples)
                update(done, f"{done:,} of {len(histories):,} rows")
                yield samples

    def warnings(self, histories: Histories) -> list[str]:
        """The ways in which these inputs lie outside what the model was trained on."""
        return describe_novelty(histories, self.description.scaler)

    def _batches(
        self, histories: Histories, count: int, seed: int, calibrated: bool, last_only: bool
    ) -> Iterator[Floats]:
        about = self.description
        pieces = sequences(histories, about.scaler, about.settings, last_only=last_only)
        if calibrated:
            for summary in passes.summaries(self.networks, pieces, seed):
                yield about.calibration.samples(summary, count, self.cap)
        else:
            for samples in passes.dropout_samples(self.networks, pieces, count, seed):
                yield samples * self.cap


def load_model(folder: str | Path, device: str = "auto") -> RulModel:
    """Open a folder that `RulModel.save` wrote."""
    chosen = choose_device(device)
    description, networks = storage.read_model(Path(folder))
    return RulModel(description, [network.to(chosen) for network in networks])


def quantiles(ordered: Floats, shares: Sequence[float]) -> Floats:
    """From samples that are sorted along each row, as rows by shares."""
    return ordered[:, np.rint(np.multiply(shares, ordered.shape[1] - 1)).astype(int)]
