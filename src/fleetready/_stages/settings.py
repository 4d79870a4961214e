"""A command's settings: its file under conf/, with the user's overrides."""

from hydra import compose as hydra_compose
from hydra import initialize_config_dir
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf

from fleetready._errors import InputError
from fleetready._files.shipped import SHIPPED


def compose(command: str, overrides: list[str]) -> DictConfig:
    with initialize_config_dir(str(SHIPPED / "conf"), job_name=command, version_base="1.3"):
        try:
            config = hydra_compose(command, overrides)
        except HydraException as error:
            raise InputError(str(error)) from None
    config.out = config.out or f"outputs/{command}"
    return config


def as_yaml(config: DictConfig) -> str:
    return OmegaConf.to_yaml(config, resolve=True)
