"""The base of every record that a user writes in a YAML file."""

from functools import cache

from pydantic import AliasChoices, BaseModel, ConfigDict, model_validator
from pydantic_core import PydanticCustomError

from fleetready._files.messages import quoted, suggestion


class Record(BaseModel):
    """Immutable and self-checking; an unknown key or a non-finite number is an error."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        validate_by_name=True,
        coerce_numbers_to_str=True,  # A name may look like a number: 747, 007 or 1.10.
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: object) -> object:
        """Pydantic would refuse them too, but only here are the right keys at hand to suggest."""
        if isinstance(data, dict) and cls.model_config["extra"] == "forbid":
            keys = _keys(cls)
            for key in data:
                if key not in keys:
                    hint = suggestion(key, keys.values())
                    if str(key).isdigit() and data[key] is None:  # From {shape: 1,5}.
                        hint = "Write numbers with a decimal point and no commas."
                    context = {"key": key, "problem": f"unknown key {quoted(key)}. {hint}"}
                    raise PydanticCustomError("unknown_key", "{problem}", context)
        return data


@cache
def _keys(record: type[Record]) -> dict[str, str]:
    """Map each accepted key to the spelling that users know."""
    keys = {}
    for name, field in record.model_fields.items():
        alias = field.validation_alias
        choices = alias.choices if isinstance(alias, AliasChoices) else [alias]
        spellings = [choice for choice in [*choices, name] if isinstance(choice, str)]
        keys |= dict.fromkeys(spellings, spellings[0])
    return keys
