import pytest


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("solv g.txt", "did you mean solve?"),
        ("solve", "FILE"),
        ("solve g.txt --objective width", "'width' is not one of"),
        ("solve g.txt --jsn", "--json"),
        ("solve g.txt --certificate -", "name a file"),
        ("evaluate g.txt order.txt --plot g.jpg", ".png"),
        ("census --cutwidth 1 --max-vertices 3 -o -", "name a file"),
        ("experiment c.toml -o nowhere/c.sqlite", "no folder nowhere"),
    ],
)
def test_a_mistake_gets_one_line_before_any_work(cli, tmp_path, monkeypatch, words, cause):
    monkeypatch.chdir(tmp_path)
    refused = cli(*words.split())
    assert (refused.exit_code, refused.stdout, refused.stderr.count("\n")) == (2, "", 1)
    assert cause in refused.stderr
    assert not list(tmp_path.iterdir())


def test_the_crosscheck_table_fits_80_columns(cli, examples, monkeypatch):
    from rich.console import Console

    monkeypatch.setattr("layoutlab.cli.output._console", lambda stderr: Console(stderr=stderr, width=80))
    shown = cli("crosscheck", examples / "tournament.txt", "--engine", "subexponential", "--engine", "sat").stdout
    assert shown.splitlines()[2].split()[:4] == ["cutwidth", "subexponential", "combinatorial", "optimal"]
