"""Lines and tables for the terminal."""

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from fleetready._report.text import format_value, formatted_rows, numeric_columns, printable


def print_line(console: Console, text: str, style: str = "") -> None:
    """Markup and control characters in the text stay inert."""
    console.print(Text(printable(text), style=style), soft_wrap=True)


def print_table(console: Console, title: str, frame: pd.DataFrame) -> None:
    """Print a frame without its index. Markup and control characters in it stay inert."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for name, numeric in zip(frame.columns, numeric_columns(frame), strict=True):
        # Folded, not cut: a shortened number or name would mislead.
        table.add_column(
            Text(format_value(name)), justify="right" if numeric else "left", overflow="fold"
        )
    for row in formatted_rows(frame):
        table.add_row(*map(Text, row))
    print_line(console, title, "bold")
    console.print(table)
    console.print()
