"""Self-contained HTML pages, in which a user's text is only ever text."""

from __future__ import annotations

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import jinja2
import pandas as pd

from fleetready._files.writing import write_text
from fleetready._report.text import (
    format_chance,
    format_value,
    formatted_rows,
    numeric_columns,
    printable,
)

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Section:
    """A heading and what stands under it. A blank line in `text` starts a paragraph."""

    title: str
    text: str = ""
    figure: Figure | None = None
    table: pd.DataFrame | None = None
    code: str = ""


def write_page(
    path: Path, title: str, sections: Sequence[Section], *, notices: Sequence[str] = ()
) -> None:
    """Write the sections in order, under the notices that a reader must not miss."""
    write_template(path, "sections.html", title=title, sections=sections, notices=notices)


def write_template(path: Path, template: str, **context: object) -> None:
    """Fill a template that extends `base.html`, which needs `title` and `notices`."""
    write_text(path, _templates().get_template(template).render(context))


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("fleetready._report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters.update(
        chance=format_chance,
        data_url=_data_url,
        fixed=lambda number, places=2: f"{number:,.{places}f}",
        numeric=numeric_columns,
        rows=formatted_rows,
        value=format_value,
    )
    return environment


def _data_url(figure: Figure) -> str:
    # A plan's page has no figure, and matplotlib takes longer to import than a plan to solve.
    from fleetready._report.figures import png_bytes

    return "data:image/png;base64," + base64.b64encode(png_bytes(figure)).decode()
