import logging
import subprocess
import sys
import warnings
from itertools import pairwise
from xml.etree import ElementTree

import matplotlib
import pytest

from layoutlab import InputError
from layoutlab.pictures import canvas, check_picture_path, plot_layout
from tests.drawn import assert_legible

TRIANGLE = [("a", "b"), ("b", "c"), ("c", "a")]


def plot_cycle(names, path=None):
    return plot_layout(list(pairwise([*names, names[0]])), names, path)


def svg_texts(path):
    return [text.text for text in ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")]


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.SVG", b"<?xml"), ("a.pdf", b"%PDF")])
def test_the_extension_chooses_the_format_and_the_bytes_repeat(tmp_path, name, start):
    plot_layout(TRIANGLE, "abc", tmp_path / name)
    first = (tmp_path / name).read_bytes()
    plot_layout(TRIANGLE, "abc", str(tmp_path / name))
    assert first.startswith(start) and b"/Type3" not in first
    assert (tmp_path / name).read_bytes() == first
    assert [path.name for path in tmp_path.iterdir()] == [name]


@pytest.mark.parametrize(
    ("name", "cause"),
    [("a.jpg", "must end in .png, .svg or .pdf"), ("a", "must end"), ("no/a.png", "no folder"), ("d.png", "a folder")],
)
def test_a_bad_path_is_refused(tmp_path, name, cause):
    (tmp_path / "d.png").mkdir()
    with pytest.raises(InputError, match=cause):
        check_picture_path(tmp_path / name)
    with pytest.raises(InputError, match=cause):
        plot_layout(TRIANGLE, "abc", tmp_path / name)


def test_a_failed_drawing_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "a.svg"
    path.write_text("old")
    monkeypatch.setattr(canvas.Picture, "draw", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        plot_layout(TRIANGLE, "abc", path)
    assert path.read_text() == "old"


@pytest.mark.parametrize("padding", [0, 60], ids=["line", "matrix"])
def test_labels_stay_text(tmp_path, padding):
    names = ["<b>bold</b>", "R & D", "$a_$", "$x$", "[red]", "\\frac{", "_low", "東京", "Спартак"]
    plot_cycle([*names, "a\nb\0\x1b\ud800\uffff", *range(padding)], tmp_path / "a.svg")
    assert {*names, r"a\nb\x00\x1b\ud800\uffff"} <= set(svg_texts(tmp_path / "a.svg"))


def test_a_long_label_keeps_both_ends():
    figure = plot_cycle([f"start{'W' * 5000}end{i}" for i in range(3)])
    labels = [label.get_text() for label in figure.axes[0].get_xticklabels()]
    assert labels == [f"start{'W' * 16}…{'W' * 6}end{i}" for i in range(3)]
    assert_legible(figure)


def test_missing_glyphs_make_one_note_and_no_warning(tmp_path, caplog):
    names = ["東京", "नमस्ते", "\U0010fff0\U0010fff1"]
    with warnings.catch_warnings(action="error"), caplog.at_level(logging.INFO, "layoutlab"):
        figure = plot_cycle(names, tmp_path / "a.pdf")
        figure.savefig(tmp_path / "own.png", bbox_inches="tight")
    assert ["no installed font" in record.message for record in caplog.records] == [True]


def test_another_font_supplies_what_the_first_lacks(caplog):
    with caplog.at_level(logging.INFO, "layoutlab"):
        label = plot_cycle(["\N{MATHEMATICAL FRAKTUR CAPITAL A}", "b"]).axes[0].get_xticklabels()[0]
    assert len(label.get_fontfamily()) == 3 and not caplog.records  # matplotlib's STIX fonts have it.


def test_the_callers_settings_neither_matter_nor_change():
    plain = plot_layout(TRIANGLE, "abc")._repr_png_()
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30, "figure.facecolor": "black"}):
        assert plot_layout(TRIANGLE, "abc")._repr_png_() == plain
        assert matplotlib.rcParams["font.size"] == 30
    assert plain.startswith(b"\x89PNG")


def test_pyplot_is_never_loaded(tmp_path):
    code = (
        "import sys; from layoutlab.pictures import plot_layout; plot_layout([(0, 1)], [1, 0], 'a.png');"
        "assert 'matplotlib.pyplot' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True, timeout=300)
    assert (tmp_path / "a.png").exists()
