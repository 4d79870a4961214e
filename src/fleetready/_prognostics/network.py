"""The Bi-LSTM. Dropout acts only after it, so one encoding serves any number of passes."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import torch
from torch import Tensor, nn

from fleetready._errors import InputError
from fleetready._prognostics.settings import ModelSettings

# Errors grow with the life that is left, so spreads are learned for log(RUL / cap + SHIFT).
SHIFT = 0.16
_HEAD_WIDTH = 64


class Belief(NamedTuple):
    """One pass's view of a row: the mean capped RUL in caps, and a law on the log scale."""

    mean: Tensor
    location: Tensor
    spread: Tensor


class Network(nn.Module):
    def __init__(self, features: int, settings: ModelSettings) -> None:
        super().__init__()
        self.lstm = nn.LSTM(features, settings.hidden, bidirectional=True)
        self.dense = nn.Linear(2 * settings.hidden, _HEAD_WIDTH)
        self.output = nn.Linear(_HEAD_WIDTH, 1 if settings.is_paper else 2)
        self.dropout = settings.dropout

    @property
    def device(self) -> torch.device:
        return self.dense.weight.device

    def encode(self, sequences: Tensor) -> Tensor:
        _, (final, _) = self.lstm(sequences.transpose(0, 1))
        return torch.cat([final[0], final[1]], dim=1)

    def head(self, encoded: Tensor, masks: Tensor | None = None) -> Tensor:
        """Masks of rows by units give one pass; of passes by 1 by units, that many at once."""
        if masks is None:
            return self.output(self.dense(encoded).relu())
        first, second = masks.split([self.dense.in_features, _HEAD_WIDTH], dim=-1)
        return self.output(self.dense(encoded * first).relu_() * second)

    def forward(self, sequences: Tensor, masks: Tensor | None = None) -> Tensor:
        return self.head(self.encode(sequences), masks)

    def masks(self, count: int, generator: torch.Generator, *, balanced: bool = False) -> Tensor:
        """Dropout masks, drawn on the CPU so that every device gets the same ones.

        If `balanced`, each unit is dropped in its exact share of them, which steadies their mean.
        """
        draws = torch.rand(count, self.dense.in_features + _HEAD_WIDTH, generator=generator)
        if balanced:
            draws = (draws.argsort(dim=0) + torch.rand(draws.shape, generator=generator)) / count
        return ((draws >= self.dropout) / (1 - self.dropout)).to(self.device)


def log_law(outputs: Tensor) -> tuple[Tensor, Tensor]:
    """The mean and deviation of a normal law, from the default network's two outputs."""
    return outputs[..., 0], nn.functional.softplus(outputs[..., 1] - 1.5) + 0.02


def belief(outputs: Tensor) -> Belief:
    if outputs.shape[-1] == 1:  # The paper's network gives the capped RUL, and no spread.
        mean = outputs[..., 0].clamp(0, 1)
        return Belief(mean, (mean + SHIFT).log(), torch.full_like(mean, 0.1))
    location, spread = log_law(outputs)
    room = (math.log(1 + SHIFT) - location) / spread
    under_cap = (location + spread**2 / 2 + torch.special.log_ndtr(room - spread)).exp()
    mean = under_cap + (1 + SHIFT) * torch.special.ndtr(-room) - SHIFT
    return Belief(mean.clamp(0, 1), location, spread)


def choose_device(name: str) -> torch.device:
    if name not in ("auto", "cpu", "cuda"):
        raise InputError(f"device={name} is not known. Use auto, cpu or cuda.")
    if name == "cpu":
        return torch.device("cpu")
    if name == "cuda" and not torch.cuda.is_available():
        cause = "finds no GPU" if torch.version.cuda else "was built without CUDA"
        raise InputError(f"device=cuda, but this torch {cause}. Use device=cpu or device=auto.")
    return torch.device("cuda" if torch.cuda.is_available() else "cpu")


@contextmanager
def one_thread() -> Iterator[int]:
    """Sums then come out the same on any number of cores. Yields how many torch had."""
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield threads
    finally:
        torch.set_num_threads(threads)
