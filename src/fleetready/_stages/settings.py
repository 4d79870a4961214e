"""A command's settings: its file under conf/, with the user's overrides."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, cast

import yaml
from hydra import initialize_config_dir
from hydra.core.config_loader import ConfigLoader
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf, open_dict
from omegaconf.errors import OmegaConfBaseException

from fleetready._errors import InputError
from fleetready._stages.overrides import CONF, Override, flatten, options

_LARGEST_SEED = 2**32 - 1


@dataclass(frozen=True)
class Settings:
    command: str
    config: DictConfig

    def parameters(self) -> dict[str, Any]:
        """Everything that can change the results, by its key on the command line."""
        values = flatten(plain(self.config))
        del values["out"]
        return values

    def __reduce__(self) -> tuple[Any, ...]:
        """Go to another process as plain values: OmegaConf's nodes are slow to pickle."""
        return _from_values, (self.command, OmegaConf.to_container(self.config))

    def as_yaml(self) -> str:
        return yaml.safe_dump(plain(self.config), allow_unicode=True, sort_keys=False)


def compose(command: str, overrides: Sequence[Override] = ()) -> Settings:
    config = compose_with_hydra(command, overrides)
    with open_dict(config):
        del config["hydra"]
    if config.out is None:
        config.out = f"outputs/{command}"
    if not (isinstance(config.seed, int) and 0 <= config.seed <= _LARGEST_SEED):
        raise InputError(f"seed={config.seed} must be a whole number from 0 to {_LARGEST_SEED}.")
    return Settings(command, config)


def compose_with_hydra(command: str, overrides: Sequence[Override]) -> DictConfig:
    """The settings, with Hydra's own under `hydra`."""
    groups = groups_of(command)
    chosen = tuple(o.as_choice() for o in overrides if o.key in groups)
    defaults = _defaults(command, chosen)
    values = [o.as_value(defaults, command) for o in overrides if o.key not in groups]
    return _load.__wrapped__(command, (*chosen, *values))


def groups_of(command: str) -> list[str]:
    """The keys, such as `solver`, that choose a file under conf/."""
    return [key for key in keys_of(command) if options(key)]


def keys_of(command: str) -> list[str]:
    """The top-level keys that a command takes."""
    return list(_defaults(command, ()))


def plain(config: DictConfig) -> dict[str, Any]:
    try:
        return cast(dict, OmegaConf.to_container(config, resolve=True, throw_on_missing=True))
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from None


@cache
def loader() -> ConfigLoader:
    with initialize_config_dir(str(CONF), job_name="fleetready", version_base="1.3"):
        return GlobalHydra.instance().config_loader()


@cache
def _load(command: str, words: tuple[str, ...]) -> DictConfig:
    try:
        return loader().load_configuration(command, list(words), RunMode.RUN)
    except HydraException as error:
        reason = str(error) or str(error.__cause__)
        raise InputError(" ".join(reason.partition("Config search path")[0].split())) from None


@cache
def _defaults(command: str, chosen: tuple[str, ...]) -> dict[str, Any]:
    config = _load(command, chosen)
    keys = [str(key) for key in config if key != "hydra"]
    return cast(dict, OmegaConf.to_container(OmegaConf.masked_copy(config, keys), resolve=True))


def _from_values(command: str, values: dict[str, Any]) -> Settings:
    return Settings(command, DictConfig(values, flags={"struct": True}))
