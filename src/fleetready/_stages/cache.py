"""Folders that are built once, and found again by what they were built from."""

import hashlib
import json
from collections.abc import Callable
from functools import cache
from pathlib import Path

from filelock import FileLock, Timeout

import fleetready
from fleetready._files.shipped import cache_dir
from fleetready._progress import console
from fleetready._stages.outputs import flush_to_disk


def fingerprint(key: object) -> str:
    """A name for a JSON-able key, which changes when the package's source does."""
    text = json.dumps([key, _source_version()], sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:20]


def reuse(name: str, key: object, make: Callable[[Path], None]) -> Path:
    """The folder for `key`, built by `make` unless it is there already.

    What a killed `make` left is handed to the next one, which may resume from it.
    """
    folder = cache_dir() / name / fingerprint(key)
    if folder.is_dir():
        return folder
    folder.parent.mkdir(parents=True, exist_ok=True)
    lock = FileLock(folder.with_suffix(".lock"))
    try:
        lock.acquire(blocking=False)
    except Timeout:
        console.print(f"Waiting for another run that is making the same {name}.")
        lock.acquire()
    try:
        if not folder.is_dir():
            unfinished = folder.with_suffix(".unfinished")
            unfinished.mkdir(exist_ok=True)
            make(unfinished)
            flush_to_disk(unfinished)
            unfinished.rename(folder)
    finally:
        lock.release()
    return folder


@cache
def _source_version() -> str:
    digest = hashlib.sha256()
    for source in sorted(Path(fleetready.__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()
