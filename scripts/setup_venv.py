"""Bring .venv up to date, and do nothing if it is. With `dev`, add the tools for tests too."""

import fcntl
import json
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / "bin" / "python"
CONSTRAINTS = ROOT / "scripts" / "constraints.txt"
# What the last install was for. It is empty while one is under way.
STAMP = VENV / "fleetready-installed.json"


def needs(extras: list[str]) -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    optional = [name for extra in extras for name in project["optional-dependencies"][extra]]
    entry_points = [project["version"], *project["scripts"].values()]
    pins = CONSTRAINTS.read_text().splitlines()
    return [str(ROOT), *entry_points, *pins, *project["dependencies"], *optional]


def installed() -> list[str] | None:
    """None if the environment cannot be trusted: missing, moved, or stopped half-way."""
    if not PYTHON.exists() or not (VENV / "bin" / "pip").exists():
        return None
    if not STAMP.exists():
        return []  # The user made it.
    stamp = json.loads(STAMP.read_text() or "[]")
    return stamp if str(ROOT) in stamp else None


def install(extras: list[str]) -> None:
    have, want = installed(), needs(extras)
    if have is not None and set(want) <= set(have):
        return
    print("Installing fleetready into .venv. This takes a few minutes, once.", file=sys.stderr)
    if have is None:
        venv.create(VENV, clear=True, symlinks=True)
    STAMP.write_text("")
    if have is None:
        subprocess.run([PYTHON, "-m", "ensurepip", "--default-pip"], check=True, stdout=sys.stderr)
    target = f".[{','.join(extras)}]" if extras else "."
    pip = [PYTHON, "-m", "pip", "install", "--constraint", CONSTRAINTS, "--editable", target]
    subprocess.run(pip, check=True, cwd=ROOT, stdout=sys.stderr)
    draft = STAMP.with_suffix(".part")
    draft.write_text(json.dumps(want))
    draft.replace(STAMP)


if __name__ == "__main__":
    with Path(__file__).open() as lock:  # Two commands started together install once.
        fcntl.flock(lock, fcntl.LOCK_EX)
        try:
            install(sys.argv[1:])
        except (subprocess.CalledProcessError, KeyboardInterrupt):
            sys.exit("The install did not finish. Run the same command to start it again.")
