"""Which failures a user can act on, and the exit status of each."""

import errno
from typing import NamedTuple

from fleetready._errors import InputError, NoPlanError

BUG, BAD_INPUT, NO_PLAN, INTERRUPTED = 1, 2, 3, 130


class Failure(NamedTuple):
    status: int
    label: str
    message: str


def explain(error: BaseException) -> Failure | None:
    """What to tell the user, or None for a bug, which deserves its traceback."""
    if isinstance(error, InputError):
        return Failure(BAD_INPUT, "Error", _printable(str(error)))
    if isinstance(error, NoPlanError):
        return Failure(NO_PLAN, "No plan", _printable(str(error)))
    if isinstance(error, OSError) and error.errno:
        place = f"{error.filename}: " if error.filename else ""
        full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        advice = " Free some space and run it again; earlier results are whole." if full else ""
        return Failure(BAD_INPUT, "Error", _printable(f"{place}{error.strerror}.{advice}"))
    return None


def _printable(text: str) -> str:
    """Messages quote users' files, whose control characters must not steer the terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)
