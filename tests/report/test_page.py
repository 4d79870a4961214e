import re

import pandas as pd

from fleetready._report.figures import new_figure
from fleetready._report.page import Section, write_page

HOSTILE = '<script>alert("{{ 7 * 7 }}")</script>'


def test_users_text_stays_text_everywhere(tmp_path):
    figure, _ = new_figure(width=2, height=1)
    table = pd.DataFrame({HOSTILE: [HOSTILE]})
    section = Section(HOSTILE, HOSTILE, figure, table, HOSTILE)
    write_page(tmp_path / "page.html", HOSTILE, [section], notices=[HOSTILE + "\x1b"])
    page = (tmp_path / "page.html").read_text()
    assert "<script" not in page
    assert "\x1b" not in page
    assert page.count("&lt;script&gt;alert(&#34;{{ 7 * 7 }}") == 9


def test_a_page_needs_nothing_from_outside(tmp_path):
    figure, _ = new_figure(width=2, height=1)
    write_page(tmp_path / "page.html", "Title", [Section("Plot", figure=figure)])
    links = re.findall(r'(?:src|href)="([^"]*)"', (tmp_path / "page.html").read_text())
    assert any(link.startswith("data:image/png") for link in links)
    assert all(link.startswith("data:") for link in links)


def test_numbers_are_rounded_and_aligned(tmp_path):
    table = pd.DataFrame({"name": ["a", "b"], "cost": [620.9213, float("nan")]})
    write_page(tmp_path / "page.html", "Title", [Section("Costs", table=table)])
    page = (tmp_path / "page.html").read_text()
    assert '<td>a</td><td class="number">620.92</td>' in page
    assert '<td>b</td><td class="number"></td>' in page
