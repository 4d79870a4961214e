"""NASA's C-MAPSS files: from a folder, from a zip, or downloaded and checked.

A. Saxena and K. Goebel (2008), "Turbofan Engine Degradation Simulation Data Set", NASA
Prognostics Data Repository. It states no licence, so none of it is shipped.
"""

import hashlib
import re
import tempfile
from collections.abc import Sequence
from http.client import HTTPException
from pathlib import Path
from urllib.request import urlopen

from fleetready._errors import InputError
from fleetready._files.archives import read_members
from fleetready._files.messages import listed
from fleetready._files.shipped import cache_dir
from fleetready._files.writing import atomic, checksum
from fleetready._progress import progress

SUBSETS = ("fd001", "fd002", "fd003", "fd004")
MIRRORS = (
    "https://zenodo.org/records/15346912/files/CMAPSSData.zip?download=1",
    "https://data.nasa.gov/docs/legacy/CMAPSSData.zip",
    "https://phm-datasets.s3.amazonaws.com/NASA/"
    "6.+Turbofan+Engine+Degradation+Simulation+Data+Set.zip",
)
CHECKSUMS = {
    "RUL_FD001.txt": "a19c8ec94931949d0485bdc35118206e9c81c4547b422efb9cf86f4ceddbceca",
    "RUL_FD002.txt": "c851dd96a6ea6998d3c4a8f834d3c8013aa90e93a6ed950dc826ad0655b2906b",
    "RUL_FD003.txt": "df1e0566306b174a2de41c67a3e7a51877889598b78643fc3e5685259091b7cb",
    "RUL_FD004.txt": "196b836b85a95ac7fdbbf29c5fdf1657382eafa445644d114ffaaf50dc2975e1",
    "test_FD001.txt": "3cda7109ce17bafb5443f2ac926cfcf88154b941b8c4cf95eb55d1ddd6f52851",
    "test_FD002.txt": "de7b5bf7e998a985c378488480528b7c02cff1406a46740def362dda8d9b4e02",
    "test_FD003.txt": "299babd63c8d987cef079c4a425429f33b3a34797d803bbe2ad48c29dbd0d790",
    "test_FD004.txt": "1dc675fff0624bac10786927c6715b37d1297657137400d2b1a3138d777a3ba5",
    "train_FD001.txt": "963b5e22825b34d8b21c69e1aeb4af3e647050eb672ee8834ba4b5d91d2de0f8",
    "train_FD002.txt": "dac6c4dbc4e7c1bdeb5747da3d313d05c395bb99801b44a002b26a2ba13d788f",
    "train_FD003.txt": "2abbe9968cc5e8eb091980f51b20f62bb4127336d3482cb52071d53bf23329e2",
    "train_FD004.txt": "27ef6160b6a1dcb2613a88de9c239f763b223f02cdc41dc5cdedc5dc189b6218",
}
_LARGEST_DOWNLOAD = 100 * 2**20  # The archive has 12 MB.
_SECONDS_OF_SILENCE = 20
_ARCHIVE_NAME = re.compile(r"(cmapss|[^a-z]*turbofan).*\.zip")
_TABLE_ENDINGS = (".txt", ".csv", ".tsv", ".parquet", ".xlsx", ".txt.gz", ".csv.gz", ".tsv.gz")


def locate(subset: str, place: Path | None, mirrors: Sequence[str] = MIRRORS) -> list[Path]:
    """The training, test and label files of a subset. With no `place`, download them once."""
    names = [f"{part}_{subset.upper()}.txt" for part in ("train", "test", "RUL")]
    if place is None:
        paths = [cache_dir() / "cmapss" / name for name in names]
        if not all(path.is_file() and is_original(path) for path in paths):
            _store(_download(names, mirrors), paths[0].parent)
        return paths
    if place.is_dir():
        return _in_folder(place, names)
    if not place.exists():
        raise InputError(f"{place} does not exist. {_how_to_supply(names)}")
    return _in_zip(place, names)


def is_original(path: Path) -> bool:
    return checksum(path) == CHECKSUMS.get(path.name)


def _in_folder(folder: Path, names: list[str]) -> list[Path]:
    """Look one level down too, as unpacking often makes a folder; then in a zip."""
    files = {path.name.lower(): path for path in [*folder.glob("*/*"), *folder.glob("*")]}
    found = {
        name: files[spelling]
        for name in names
        for ending in reversed(_TABLE_ENDINGS)
        if (spelling := name.lower().removesuffix(".txt") + ending) in files
    }
    if len(found) == len(names):
        return list(found.values())
    if archives := sorted(filter(_ARCHIVE_NAME.fullmatch, files)):
        return _in_zip(files.get("cmapssdata.zip", files[archives[0]]), names)
    missing = [name for name in names if name not in found]
    raise InputError(f"{folder} holds no {listed(missing)}. {_how_to_supply(names)}")


def _in_zip(archive: Path, names: list[str]) -> list[Path]:
    folder = cache_dir() / "cmapss" / checksum(archive)[:16]
    _store(read_members(archive, names), folder)
    return [folder / name for name in names]


def _store(contents: dict[str, bytes], folder: Path) -> None:
    for name, content in contents.items():
        with atomic(folder / name) as draft:
            draft.write_bytes(content)


def _download(names: list[str], mirrors: Sequence[str]) -> dict[str, bytes]:
    failures = []
    for url in mirrors:
        try:
            return _from_mirror(url, names)
        except (OSError, HTTPException, ValueError) as error:
            failures.append(f"\n  {url}: {error}")
    raise InputError(
        f"C-MAPSS could not be downloaded.{''.join(failures)}\n{_how_to_supply(names)}"
    )


def _from_mirror(url: str, names: list[str]) -> dict[str, bytes]:
    """Each file is checked, not the archive, which mirrors pack in different ways."""
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder) / "CMAPSSData.zip"
        _fetch(url, archive)
        try:
            contents = read_members(archive, names)
        except InputError as error:
            raise ValueError(str(error).removeprefix(f"{archive}: ")) from None
    for name, content in contents.items():
        if hashlib.sha256(content).hexdigest() != CHECKSUMS[name]:
            raise ValueError(f"its {name} has the wrong checksum")
    return contents


def _fetch(url: str, path: Path) -> None:
    with (
        urlopen(url, timeout=_SECONDS_OF_SILENCE) as response,
        path.open("wb") as file,
        progress("Downloading C-MAPSS", getattr(response, "length", None)) as update,
    ):
        while chunk := response.read(2**16):
            file.write(chunk)
            if file.tell() > _LARGEST_DOWNLOAD:
                raise ValueError("it is far larger than the archive")
            update(file.tell(), f"{file.tell() / 1e6:.1f} MB")


def _how_to_supply(names: list[str]) -> str:
    return (
        "Get CMAPSSData.zip from NASA's Prognostics Data Repository (Turbofan Engine Degradation "
        f"Simulation), and give that zip, or a folder with {', '.join(names)}, as data.dir=PATH "
        "or in FLEETREADY_CMAPSS_DIR."
    )
