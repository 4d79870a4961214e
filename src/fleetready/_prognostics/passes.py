"""Monte Carlo dropout: encode each row once, then run only the head for every pass.

Every row meets the same masks, in batches of one fixed size. So a row's result does not depend,
even in its last bit, on what else is in the file.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from fleetready._prognostics.inputs import Sequences
from fleetready._prognostics.network import Belief, Network, belief, one_thread
from fleetready._sensors.histories import Floats

_BATCH_ROWS = 256
_PASSES_AT_ONCE = 8  # So that the head's work stays in the processor's cache.
_SUMMARY_PASSES = 128


class Summary(NamedTuple):
    """For each row: the mean capped RUL in caps, and a centre and spread on the log scale."""

    mean: Floats
    location: Floats
    spread: Floats

    @classmethod
    def join(cls, parts: Iterable["Summary"]) -> "Summary":
        return cls(*(np.concatenate(values) for values in zip(*parts, strict=True)))


def dropout_samples(
    networks: Sequence[Network], pieces: Iterable[Sequences], count: int, seed: int
) -> Iterator[Floats]:
    """Raw dropout, as rows by passes, in caps. The networks share the passes."""
    for beliefs in _run(networks, pieces, -(-count // len(networks)), seed):
        by_pass = torch.stack([each.mean for each in beliefs], dim=1).flatten(0, 1)
        yield by_pass[:count].T.numpy().astype(float, order="C")


def summaries(
    networks: Sequence[Network], pieces: Iterable[Sequences], seed: int
) -> Iterator[Summary]:
    """The spread is the networks' own with dropout's added, as calibration saw it for one."""
    for beliefs in _run(networks, pieces, _SUMMARY_PASSES // len(networks), seed):
        mean, location, spread = np.array(
            [[part.numpy() for part in each] for each in beliefs], dtype=float
        ).swapaxes(0, 1)
        variance = location.var(axis=1) + (spread**2).mean(axis=1)
        yield Summary(
            mean.mean(axis=(0, 1)), location.mean(axis=(0, 1)), np.sqrt(variance.mean(axis=0))
        )


def _run(
    networks: Sequence[Network], pieces: Iterable[Sequences], passes: int, seed: int
) -> Iterator[list[Belief]]:
    """For each batch, each network's beliefs as passes by rows."""
    generator = torch.Generator().manual_seed(seed)
    masks = [network.masks(passes, generator, balanced=True)[:, None] for network in networks]
    for batch, rows in _padded_batches(pieces):
        with torch.inference_mode(), one_thread():
            sequences = torch.from_numpy(batch).to(networks[0].device)
            beliefs = [_believe(*pair, sequences) for pair in zip(networks, masks, strict=True)]
        yield [Belief(*(part[:, :rows].cpu() for part in each)) for each in beliefs]


def _believe(network: Network, masks: Tensor, sequences: Tensor) -> Belief:
    encoded = network.encode(sequences)
    return belief(torch.cat([network.head(encoded, some) for some in masks.split(_PASSES_AT_ONCE)]))


def _padded_batches(pieces: Iterable[Sequences]) -> Iterator[tuple[Sequences, int]]:
    """Full batches, each with the number of its rows that are real."""
    waiting = None
    for piece in pieces:
        waiting = piece if waiting is None else np.concatenate([waiting, piece])
        while len(waiting) >= _BATCH_ROWS:
            yield waiting[:_BATCH_ROWS], _BATCH_ROWS
            waiting = waiting[_BATCH_ROWS:]
    if waiting is not None and len(waiting):
        yield np.pad(waiting, [(0, _BATCH_ROWS - len(waiting)), (0, 0), (0, 0)]), len(waiting)
