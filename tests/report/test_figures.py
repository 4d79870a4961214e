import matplotlib

from fleetready._report.figures import new_figure, png_bytes, save_figure

BROKEN_MATH = r"$\nosuchcommand{$"


def test_dollars_in_labels_are_not_math(tmp_path):
    figure, axes = new_figure(width=4, height=3)
    axes.bar(["first", BROKEN_MATH, "日本\x00"], [1, 2, 3], label=BROKEN_MATH)
    axes.set(title=BROKEN_MATH, xlabel=BROKEN_MATH)
    axes.legend()
    save_figure(figure, tmp_path / "plot.png")
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_log_axes_have_plain_labels():
    figure, axes = new_figure(width=4, height=3)
    axes.loglog([1, 1000], [2, 7])
    png_bytes(figure)
    assert "1,000" in [label.get_text() for label in axes.get_xticklabels()]
    assert "3" in [label.get_text() for label in axes.get_yticklabels(minor=True)]


def test_global_settings_are_left_alone():
    png_bytes(new_figure(width=2, height=1)[0])
    assert matplotlib.rcParams["text.parse_math"]
    assert not matplotlib.rcParams["axes.grid"]
