"""The two failures that a user can act on. Any other exception is a bug."""


class InputError(ValueError):
    """A file or setting is wrong. The message names the file, the place and the fix."""


class NoPlanError(RuntimeError):
    """No plan exists, or none was found in time. The message says which, and why."""
