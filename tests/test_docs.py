"""Everything that the manual, the help and the docstrings show is run."""

import doctest
import os
import pkgutil
import re
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import layoutlab
import layoutlab_encodings
from layoutlab.cli import commands

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
COMMANDS = [module.name for module in pkgutil.iter_modules(commands.__path__)]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    return tmp_path


def run_line(line, cli):
    """A plain call of layoutlab runs in this process, since starting it is most of its time. The demo starts it."""
    command, must_fail, _ = line.partition(" || test $? -eq 1")
    if re.fullmatch(r"layoutlab [^|<>$*&;]*", command):
        ran = cli(*shlex.split(command, comments=True)[1:])
        status, output = ran.exit_code, ran.output
    else:
        ran = subprocess.run(["bash", "-e", "-o", "pipefail", "-c", command], capture_output=True, text=True)
        status, output = ran.returncode, ran.stdout + ran.stderr
    assert status == (1 if must_fail else 0), f"{line}\n{output}"


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "(?:sh|python)")], ids=lambda page: page.name)
def test_the_snippets_of_a_page(page, scratch, cli):
    namespace = {"__name__": "snippet"}
    for language, code in blocks(page, "(sh|python)"):
        if language == "python":
            exec(compile(code, page.name, "exec"), namespace)
        else:
            for line in code.splitlines():
                run_line(line, cli)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_a_page(page):
    for file, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_manual_lists_every_page_command_and_public_name():
    readme, manual, api = (
        (ROOT / name).read_text(encoding="utf-8")
        for name in ("README.md", "docs/command-line.md", "docs/python-api.md")
    )
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
    assert [name for name in COMMANDS if f"`{name.replace('_', '-')}" not in manual] == []
    assert [name for name in layoutlab.__all__ if f"`{name}" not in api or not hasattr(layoutlab, name)] == []


def test_the_examples_in_the_help(cli, scratch):
    for name in COMMANDS:  # In this order, `experiment` writes what `report` reads.
        example = import_module(f"{commands.__name__}.{name}").command.__doc__.split("Example:")[1]
        for call in example.split("&&"):
            program, *arguments = shlex.split(call)
            ran = cli(*arguments)
            assert (program, ran.exit_code) == ("layoutlab", 0), f"{call}\n{ran.output}"


@pytest.mark.parametrize("package", [layoutlab, layoutlab_encodings], ids=lambda package: package.__name__)
def test_the_docstrings(package, scratch):
    names = [module.name for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}.")]
    outcomes = [doctest.testmod(import_module(name), optionflags=doctest.NORMALIZE_WHITESPACE) for name in names]
    assert sum(outcome.failed for outcome in outcomes) == 0
    assert sum(outcome.attempted for outcome in outcomes) > 0


@pytest.mark.skipif(
    Path(sys.prefix).resolve() != (ROOT / ".venv").resolve(), reason="the demo would install into .venv"
)
def test_the_demo():
    shown = subprocess.run([ROOT / "scripts" / "demo"], capture_output=True, text=True)
    assert shown.returncode == 0, shown.stderr
    assert "combinatorial, sat, ilp" in shown.stdout
    assert "fails forward on 5 vertices" in shown.stdout
