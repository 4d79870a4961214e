"""Train a model: one network for each fold of the units, then calibration on the folds left out."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import numpy as np
import safetensors.torch
import torch
from safetensors import SafetensorError
from threadpoolctl import threadpool_limits

from fleetready._errors import InputError
from fleetready._files.writing import atomic
from fleetready._prognostics.calibration import Calibration, calibrate
from fleetready._prognostics.inputs import sequences
from fleetready._prognostics.learners import CensoredLearner, Examples, Learner, PaperLearner, under
from fleetready._prognostics.model import RulModel
from fleetready._prognostics.network import Network, choose_device, one_thread
from fleetready._prognostics.passes import Summary, summaries
from fleetready._prognostics.scaler import Scaler, fit_scaler
from fleetready._prognostics.settings import ModelSettings
from fleetready._prognostics.storage import Description
from fleetready._progress import console, progress
from fleetready._sensors.histories import Histories

_FEWEST_FAILURES, _ENOUGH_FAILURES = 4, 30


def train(
    histories: Histories,
    settings: ModelSettings | None = None,
    *,
    seed: int = 0,
    device: str = "auto",
    checkpoint: Path | None = None,
    name: str | None = None,
) -> RulModel:
    """Learn and calibrate an RUL model. On a CPU, the same seed gives the same model.

    Progress is saved to the file `checkpoint` after each epoch, and resumed from it.
    `name` is what the model will call its training data.
    """
    settings = settings or ModelSettings()
    chosen = choose_device(device)
    folds = deal_folds(histories, settings.folds, seed)[: settings.networks]
    with one_thread() as threads, threadpool_limits(1):
        scaler = fit_scaler(histories)
        learners = _learners(histories, scaler, folds, settings, seed, chosen)
        identity = f"{histories.fingerprint()} {settings!r} {seed}"
        _learn(learners, threads, checkpoint, identity)
        networks = [_checked(learner.result()) for learner in learners]
        calibration = _calibration(networks, histories, folds, scaler, settings, seed)
    description = Description(
        data=name or Path(histories.source).name,
        simulated=histories.simulated,
        settings=settings,
        scaler=scaler,
        calibration=calibration,
        held_out=folds,
    )
    return RulModel(description, networks)


def cautions(histories: Histories, settings: ModelSettings) -> list[str]:
    """Why a model of these units, with these settings, may disappoint."""
    last = histories.last_rows[histories.failed[histories.last_rows]]
    if len(last) < _FEWEST_FAILURES:
        return []
    life = float(np.median(histories.cycles[last] + histories.rul[last]))
    found = {
        f"only {len(last)} units ran to failure; with under {_ENOUGH_FAILURES}, the forecasts' "
        "probabilities are rough": len(last) < _ENOUGH_FAILURES,
        f"a usual life is {life:,.0f} cycles, which model.rul_cap={settings.rul_cap} does not "
        f"suit. Try model.rul_cap={max(round(0.6 * life), 2)}": not life / 5
        <= settings.rul_cap
        <= 2 * life,
    }
    return [f"{histories.source}: {text}." for text, applies in found.items() if applies]


def deal_folds(histories: Histories, count: int, seed: int) -> list[tuple[str, ...]]:
    """Split the units so that each fold has its share of failures, and of short and long lives."""
    units = np.array(list(histories.rows_of), dtype=object)
    last = histories.last_rows
    if histories.failures < (needed := max(count, _FEWEST_FAILURES)):
        raise InputError(
            f"{histories.source}: only {histories.failures} of its units ran to failure. "
            f"Training needs {needed}, and does well from {_ENOUGH_FAILURES}."
        )
    ranked = units[
        np.lexsort((histories.cycles[last] + histories.rul[last], ~histories.failed[last]))
    ]
    random = np.random.default_rng(seed)
    deals = [random.permutation(count) for _ in range(0, len(units), count)]
    fold_of = np.concatenate(deals)[: len(units)]
    return [tuple(ranked[fold_of == fold]) for fold in range(count)]


def _learners(
    histories: Histories,
    scaler: Scaler,
    folds: list[tuple[str, ...]],
    settings: ModelSettings,
    seed: int,
    device: torch.device,
) -> list[Learner]:
    examples = Examples(
        torch.from_numpy(np.concatenate(list(sequences(histories, scaler, settings)))).to(device),
        torch.tensor(histories.rul / settings.rul_cap, dtype=torch.float32, device=device),
        torch.tensor(histories.failed, device=device),
    )
    kind = PaperLearner if settings.is_paper else CensoredLearner
    return [
        kind(examples, torch.from_numpy(histories.rows_in(fold)), settings, (seed, place))
        for place, fold in enumerate(folds)
    ]


def _learn(learners: list[Learner], threads: int, checkpoint: Path | None, identity: str) -> None:
    """Networks this small gain nothing from several cores each, so each has a core of its own."""
    if checkpoint:
        _resume(learners, checkpoint, identity)
    epochs = learners[0].settings.epochs
    pool = ThreadPoolExecutor(threads, initializer=torch.set_num_threads, initargs=(1,))
    with pool, progress("Training", epochs) as update:
        while unfinished := [learner for learner in learners if not learner.done]:
            list(pool.map(lambda learner: learner.run_epoch(), unfinished))
            if checkpoint:
                _save(learners, checkpoint, identity)
            update(unfinished[0].epoch, f"epoch {unfinished[0].epoch} of {epochs}")


def _calibration(
    networks: list[Network],
    histories: Histories,
    folds: list[tuple[str, ...]],
    scaler: Scaler,
    settings: ModelSettings,
    seed: int,
) -> Calibration:
    held_out = [histories.select(fold) for fold in folds]
    forecasts = Summary.join(
        part
        for network, units in zip(networks, held_out, strict=True)
        for part in summaries([network], sequences(units, scaler, settings), seed)
    )
    some_rows = [piece[::-10].copy() for piece in sequences(histories, scaler, settings)]
    views = [Summary.join(summaries([network], some_rows, seed)) for network in networks]
    return calibrate(forecasts, held_out, settings.rul_cap).for_mean_of(views)


def _save(learners: list[Learner], checkpoint: Path, identity: str) -> None:
    tensors = {
        f"{place}.{name}": value.cpu().clone()
        for place, learner in enumerate(learners)
        for name, value in learner.state().items()
    }
    with atomic(checkpoint) as draft:
        draft.write_bytes(safetensors.torch.save(tensors, {"identity": identity}))


def _resume(learners: list[Learner], checkpoint: Path, identity: str) -> None:
    """A checkpoint that is absent, damaged or of other work is passed over."""
    with suppress(OSError, SafetensorError), safetensors.safe_open(checkpoint, "pt") as file:
        if file.metadata() == {"identity": identity}:
            tensors = safetensors.torch.load(checkpoint.read_bytes())
            for place, learner in enumerate(learners):
                learner.restore(under(f"{place}.", tensors))
            console.print(f"Resuming training after epoch {learners[0].epoch}.")


def _checked(network: Network) -> Network:
    if not all(weights.isfinite().all() for weights in network.parameters()):
        raise InputError("Training diverged. Lower model.learning_rate.")
    return network
