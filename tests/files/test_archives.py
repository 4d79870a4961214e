import io
import zipfile

import pytest

from fleetready._errors import InputError
from fleetready._files import limits
from fleetready._files.archives import read_members


def zipped(members, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def nested(depth):
    return zipped({"inner.zip": nested(depth - 1)} if depth > 1 else {"a.txt": "1"})


def test_members_are_found_anywhere_and_nothing_is_written(saved, tmp_path):
    inner = zipped({"data\\B.TXT": "2", "__MACOSX/._inner.zip": "not a zip"})
    path = saved(zipped({"../../a.txt": "1", "copy/a.txt": "1", "x/inner.zip": inner}), "d.zip")
    assert read_members(path, ["a.txt", "b.txt"]) == {"a.txt": b"1", "b.txt": b"2"}
    assert list(tmp_path.iterdir()) == [path]


REFUSED = {
    "holds no 'a.txt'": zipped({"b.txt": "1"}),
    "two different files named 'a.txt'": zipped({"x/a.txt": "1", "y/a.txt": "2"}),
    "cannot be read as a zip": zipped({"a.txt": "1"})[:-5],
    "Deflate": zipped({"a.txt": "1"}, zipfile.ZIP_BZIP2),
    "limit of 3 zips": nested(4),
    "limit of 5,000 bytes unpacked": zipped({"a.txt": "1" * 3000, "b/a.txt": "1" * 3000}),
}


@pytest.mark.parametrize("message", REFUSED)
def test_refusals(saved, monkeypatch, message):
    monkeypatch.setattr(limits, "ARCHIVE_BYTES", 5000)
    with pytest.raises(InputError, match=message):
        read_members(saved(REFUSED[message], "d.zip"), ["a.txt"])
