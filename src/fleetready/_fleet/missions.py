"""A mission: what it asks of an asset, and how long it may last."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from pydantic import Field, PositiveInt, model_validator

from fleetready._files.schema import Record
from fleetready._fleet.parts import Money, Share
from fleetready._reliability.distributions import Distribution, Fixed, Floats
from fleetready._reliability.survival import quadrature

TOLERANCE = 1e-12  # A reliability this close under its floor meets it.


@dataclass(frozen=True, eq=False)
class Lengths:
    """The lengths that a mission may have, with their probabilities."""

    hours: Floats
    cycles: Floats
    weights: Floats


class Mission(Record):
    penalty: Money = 0
    hours: Distribution
    assets: PositiveInt = 1
    cycles: Distribution | None = None
    reliability: dict[str, Share] = Field(default_factory=dict)  # For each subsystem it needs.
    asset_reliability: Share | None = None  # A floor for those subsystems in series.
    required: bool = False
    barred: tuple[str, ...] = ()

    @model_validator(mode="after")
    def _is_worth_flying(self) -> Self:
        if "penalty" not in self.model_fields_set and not self.required:
            raise ValueError("add its penalty for not being flown, or required: true")
        return self

    @cached_property
    def lengths(self) -> Lengths:
        """Hours and cycles measure one trip, so a long one is long in both."""
        cycles = self.cycles or Fixed(value=np.finfo(float).max)
        # Against random cycles, RUL samples make a staircase, which needs closer levels.
        step = 0.35 if isinstance(cycles, Fixed) else 0.02
        levels, weights = quadrature([self.hours, cycles], step)
        return Lengths(self.hours.quantile(levels), cycles.quantile(levels), weights)
