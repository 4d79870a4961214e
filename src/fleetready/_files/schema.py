"""The base of every record that a user writes in a YAML file."""

from pydantic import BaseModel, ConfigDict


class Record(BaseModel):
    """Immutable and self-checking; an unknown key or a non-finite number is an error."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, validate_by_name=True
    )
