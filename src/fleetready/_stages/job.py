"""One run of one command: what a stage is handed, and what happens around it."""

import importlib
import tempfile
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from omegaconf import DictConfig, OmegaConf
from rich.console import Console

from fleetready import _progress
from fleetready._errors import InputError
from fleetready._stages import cache, outputs, tracking


@dataclass(frozen=True)
class Finished:
    out: Path
    run_id: str


class Job:
    """A stage writes into `out`, which reaches `destination` only if the stage succeeds."""

    def __init__(self, destination: Path, workspace: Path) -> None:
        self.destination = destination
        self.out = workspace / "out"
        self.out.mkdir()
        self.console = Console(markup=False, emoji=False, highlight=False)
        self._workspace = workspace

    @cached_property
    def run_id(self) -> str:
        return tracking.client().create_run("0").info.run_id

    def input(self, path: str | Path) -> Path:
        path = Path(str(path)).expanduser()
        if not path.exists():
            raise InputError(f"{path} does not exist. Check the path.")
        return path

    def log(self, metrics: Mapping[str, float], step: int | None = None) -> None:
        for key, value in metrics.items():
            tracking.client().log_metric(self.run_id, key, value, step=step)

    def tag(self, key: str, value: object) -> None:
        tracking.client().set_tag(self.run_id, key, value)

    def warn(self, text: str) -> None:
        _progress.console.print(f"Warning: {text}", style="yellow", soft_wrap=True)

    def child(self, command: str, config: DictConfig, **replacements: object) -> Finished:
        config = config.copy()
        out = tempfile.mkdtemp(dir=self._workspace)
        for key, value in {**replacements, "out": out}.items():
            OmegaConf.update(config, key, str(value) if isinstance(value, Path) else value)
        return execute(command, config)

    def reuse(self, name: str, key: object, make: Callable[[Path], None]) -> Path:
        return cache.reuse(name, key, make)

    def artifact(self, run_id: str, name: str) -> Path:
        folder = tempfile.mkdtemp(dir=self._workspace)
        return Path(tracking.client().download_artifacts(run_id, name, folder))


def execute(command: str, config: DictConfig) -> Finished:
    out = Path(config.out)
    with outputs.workspace(out) as workspace:
        job = Job(out, workspace)
        importlib.import_module(f"fleetready._stages.{command}").run(config, job)
        tracking.client().log_artifacts(job.run_id, job.out)
        outputs.publish(job.out, out)
        tracking.client().set_terminated(job.run_id)
    return Finished(out, job.run_id)
