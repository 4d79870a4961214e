"""How one network learns, an epoch at a time: by the default method, or by the paper's."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor, nn

from fleetready._prognostics.inputs import AGE
from fleetready._prognostics.network import SHIFT, Network, log_law
from fleetready._prognostics.settings import ModelSettings

_FEWEST_STEPS, _MOST_STEPS = 40, 300  # In an epoch, however few or many rows there are.
_WARM_UP = 0.15
_INPUT_NOISE = 0.05
_OFFSET_NOISE = 0.1
_TIME_STRETCH = 0.15
_DECAY_PER_EPOCH = 0.9


@dataclass(frozen=True)
class Examples:
    """Every training row. `rul` is in caps, and only a lower bound where `failed` is false."""

    sequences: Tensor
    rul: Tensor
    failed: Tensor


class Learner(ABC):
    """An epoch's draws depend on the seed and its number alone, so a resumed run is the same."""

    def __init__(
        self, examples: Examples, held_out: Tensor, settings: ModelSettings, seed: tuple[int, int]
    ) -> None:
        self.examples, self.settings, self.seed = examples, settings, seed
        self.held_out = held_out
        self.epoch = 0
        self.generator = torch.Generator()
        with torch.random.fork_rng(devices=[]):
            torch.default_generator.manual_seed(self._epoch_seed())
            self.network = Network(examples.sequences.shape[-1], settings)
        self.network.to(examples.sequences.device)
        self.optimizer = self._new_optimizer()

    @property
    def done(self) -> bool:
        return self.epoch >= self.settings.epochs

    def run_epoch(self) -> None:
        self.epoch += 1
        self.generator.manual_seed(self._epoch_seed())
        for rows, rate in self._batches():
            self.optimizer.param_groups[0]["lr"] = rate * self.settings.learning_rate
            self.optimizer.zero_grad()
            self.loss(rows.to(self.network.device)).backward()
            nn.utils.clip_grad_norm_(self.network.parameters(), 1, foreach=True)
            self.optimizer.step()

    def result(self) -> Network:
        return self.network

    def state(self) -> dict[str, Tensor]:
        moments = {
            f"optimizer.{place}.{name}": value
            for place, values in self.optimizer.state_dict()["state"].items()
            for name, value in values.items()
        }
        weights = self.network.state_dict(prefix="network.")
        return {"epoch": torch.tensor(self.epoch), **weights, **moments}

    def restore(self, state: dict[str, Tensor]) -> None:
        self.epoch = int(state["epoch"])
        self.network.load_state_dict(under("network.", state))
        whole = self.optimizer.state_dict()
        places = whole["param_groups"][0]["params"]
        whole["state"] = {place: under(f"optimizer.{place}.", state) for place in places}
        self.optimizer.load_state_dict(whole)

    @abstractmethod
    def loss(self, rows: Tensor) -> Tensor: ...

    @abstractmethod
    def _new_optimizer(self) -> torch.optim.Optimizer: ...

    @abstractmethod
    def _batches(self) -> Iterator[tuple[Tensor, float]]:
        """This epoch's rows, each batch with its share of the learning rate."""

    def _epoch_seed(self) -> int:
        return int(np.random.SeedSequence([*self.seed, self.epoch]).generate_state(1)[0])

    def _outputs(self, sequences: Tensor) -> Tensor:
        return self.network(sequences, self.network.masks(len(sequences), self.generator))


class CensoredLearner(Learner):
    """The default: a law for the RUL by maximum likelihood.

    A row beyond the cap, or of a unit that still runs, says only "at least this long".
    """

    def loss(self, rows: Tensor) -> Tensor:
        sequences, rul = self._disturbed(self.examples.sequences[rows], self.examples.rul[rows])
        location, spread = log_law(self._outputs(sequences))
        error = ((rul.clamp(max=1) + SHIFT).log() - location) / spread
        exact = self.examples.failed[rows] & (rul < 1)
        at_least = -torch.special.log_ndtr(-error)
        return torch.where(exact, error**2 / 2 + spread.log(), at_least).mean()

    def _disturbed(self, sequences: Tensor, rul: Tensor) -> tuple[Tensor, Tensor]:
        """New engines from old: noisier, built a little differently, ageing faster or slower."""
        rows, _, features = sequences.shape
        pace = 1 + _TIME_STRETCH * (2 * torch.rand(rows, generator=self.generator) - 1)
        noise = _INPUT_NOISE * torch.randn(sequences.shape, generator=self.generator)
        offsets = torch.randn(rows, 1, features // 2, generator=self.generator)
        noise[..., : features // 2] += _OFFSET_NOISE * offsets
        pace, noise = pace.to(rul.device), noise.to(rul.device)
        noise[..., AGE] += (sequences[..., AGE] + 1) * (pace[:, None] - 1)
        return sequences + noise, rul * pace

    def _new_optimizer(self) -> torch.optim.Optimizer:
        parameters = self.network.parameters()
        return torch.optim.AdamW(parameters, weight_decay=self.settings.weight_decay, fused=True)

    def _batches(self) -> Iterator[tuple[Tensor, float]]:
        rows, size = torch.nonzero(~self.held_out)[:, 0], self.settings.batch_size
        steps = min(max(len(rows) // size, _FEWEST_STEPS), _MOST_STEPS)
        picks = torch.randint(len(rows), (steps, size), generator=self.generator)
        for step, batch in enumerate(rows[picks]):
            done = (self.epoch - 1 + (step + 0.5) / steps) / self.settings.epochs
            cooled = max(done - _WARM_UP, 0) / (1 - _WARM_UP)
            yield batch, min(done / _WARM_UP, (1 + math.cos(math.pi * cooled)) / 2)


class PaperLearner(Learner):
    """O'Neil et al.: squared error on the capped RUL with L2, a decaying rate, early stopping."""

    def __init__(
        self, examples: Examples, held_out: Tensor, settings: ModelSettings, seed: tuple[int, int]
    ) -> None:
        super().__init__(examples, held_out, settings, seed)
        self.known = (examples.failed | (examples.rul >= 1)).cpu()
        self.best = {"error": torch.tensor(math.inf), "epoch": torch.tensor(0)}
        self._keep_weights()

    @property
    def done(self) -> bool:
        return super().done or self.epoch - int(self.best["epoch"]) >= self.settings.patience

    def run_epoch(self) -> None:
        super().run_epoch()
        rows = torch.nonzero(self.held_out & self.known)[:, 0].to(self.network.device)
        with torch.no_grad():
            outputs = [self.network(self.examples.sequences[part]) for part in rows.split(512)]
        error = self._squared_error(torch.cat(outputs), rows).cpu()
        if error < self.best["error"]:
            self.best |= {"error": error, "epoch": torch.tensor(self.epoch)}
            self._keep_weights()

    def result(self) -> Network:
        self.network.load_state_dict(under("network.", self.best))
        return self.network

    def state(self) -> dict[str, Tensor]:
        return super().state() | {f"best.{name}": value for name, value in self.best.items()}

    def restore(self, state: dict[str, Tensor]) -> None:
        super().restore(state)
        self.best = under("best.", state)

    def loss(self, rows: Tensor) -> Tensor:
        return self._squared_error(self._outputs(self.examples.sequences[rows]), rows)

    def _squared_error(self, outputs: Tensor, rows: Tensor) -> Tensor:
        return nn.functional.mse_loss(outputs[:, 0], self.examples.rul[rows].clamp(max=1))

    def _keep_weights(self) -> None:
        weights = self.network.state_dict(prefix="network.")
        self.best |= {name: value.clone() for name, value in weights.items()}

    def _new_optimizer(self) -> torch.optim.Optimizer:
        parameters = self.network.parameters()
        return torch.optim.Adam(parameters, weight_decay=self.settings.weight_decay, fused=True)

    def _batches(self) -> Iterator[tuple[Tensor, float]]:
        rows = torch.nonzero(~self.held_out & self.known)[:, 0]
        shuffled = rows[torch.randperm(len(rows), generator=self.generator)]
        for batch in shuffled.split(self.settings.batch_size)[:_MOST_STEPS]:
            yield batch, _DECAY_PER_EPOCH ** (self.epoch - 1)


def under(prefix: str, tensors: dict[str, Tensor]) -> dict[str, Tensor]:
    """The tensors whose names start with `prefix`, without it."""
    return {name.removeprefix(prefix): t for name, t in tensors.items() if name.startswith(prefix)}
