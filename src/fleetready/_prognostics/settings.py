"""What can be set about a model."""

from typing import Literal

from pydantic import Field

from fleetready._files.schema import Record


class ModelSettings(Record):
    """The defaults are those of `model=default`; `PAPER` holds those of `model=paper`."""

    name: Literal["default", "paper"] = "default"
    rul_cap: int = Field(125, ge=2, le=10**9)
    dropout: float = Field(0.3, ge=0, le=0.9)
    hidden: int = Field(32, ge=1, le=1024)
    folds: int = Field(4, ge=2, le=32)
    epochs: int = Field(12, ge=1, le=10_000)
    batch_size: int = Field(128, ge=1, le=65_536)
    learning_rate: float = Field(0.008, gt=0, le=1)
    weight_decay: float = Field(0.01, ge=0, le=1)
    window: int = Field(50, ge=1, le=1000)  # This and patience serve the paper's method alone.
    patience: int = Field(5, ge=1)

    @property
    def is_paper(self) -> bool:
        return self.name == "paper"

    @property
    def networks(self) -> int:
        """The paper trains one network, and holds out one fold to stop it."""
        return 1 if self.is_paper else self.folds


PAPER = ModelSettings(name="paper", folds=5, epochs=25, learning_rate=0.005, weight_decay=1e-5)
