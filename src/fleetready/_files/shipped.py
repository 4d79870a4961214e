"""Where the shipped configs and examples are, and where downloads and reused work go."""

import os
from pathlib import Path

from platformdirs import user_cache_path

_PACKAGE = Path(__file__).resolve().parents[1]

# The folder that holds conf/ and data/: inside the package in a wheel, else the checkout.
SHIPPED = _PACKAGE / "_shipped" if (_PACKAGE / "_shipped").is_dir() else _PACKAGE.parents[1]


def cache_dir() -> Path:
    """Return FLEETREADY_CACHE, else the user's cache folder. It may not exist yet."""
    chosen = os.environ.get("FLEETREADY_CACHE")
    return Path(chosen).expanduser().absolute() if chosen else user_cache_path("fleetready")
