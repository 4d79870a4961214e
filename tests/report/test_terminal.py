import io

import pandas as pd
from rich.console import Console

from fleetready._report.terminal import print_table
from fleetready._report.text import format_chance


def printed(title, frame):
    console = Console(file=io.StringIO(), width=120)
    print_table(console, title, frame)
    return console.file.getvalue()


def test_markup_and_control_characters_are_inert():
    name = "[bold]:smile:\x1b[2J\u202e"
    text = printed(name, pd.DataFrame({name: [name]}))
    assert text.count(r"[bold]:smile:\x1b[2J\u202e") == 3


def test_values_are_written_for_people():
    frame = pd.DataFrame({"cost": [4825000.4], "crews": [2], "flown": [True], "risk": [0.869412]})
    assert printed("Plan", frame).split()[-4:] == ["4,825,000", "2", "yes", "0.86941"]


def test_a_chance_just_under_a_floor_never_seems_to_meet_it():
    chances = [0.89999, 0.9, 0.57, 0.999999, 1]
    assert list(map(format_chance, chances)) == ["89.9%", "90.0%", "57.0%", "99.9%", "100.0%"]
