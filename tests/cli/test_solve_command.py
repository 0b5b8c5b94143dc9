import json
import signal
import subprocess
import sys
import time

import psutil
import pytest

from layoutlab import read
from layoutlab.formats import write
from layoutlab.generators import random_graph
from tests.oracles import plain_dp

KEYS = {"objective", "status", "value", "lower_bound", "ordering", "cut_vector", "engine", "vertices"}


def test_solve_then_evaluate(cli, examples, tmp_path):
    league = examples / "league.csv"
    solved = cli("solve", league, "--objective", "ola", "--json")
    record = json.loads(solved.stdout)
    assert set(record) >= KEYS
    assert (record["status"], record["value"], record["vertices"]) == ("optimal", plain_dp(read(league), "ola"), 10)
    (tmp_path / "ordering.json").write_text(solved.stdout)
    counted = json.loads(cli("evaluate", league, tmp_path / "ordering.json", "--json").stdout)
    assert counted == {"cut_vector": record["cut_vector"], "width": max(record["cut_vector"]), "cost": record["value"]}


@pytest.mark.parametrize(("bound", "answer"), [("1/2", True), ("0.49", False), ("-1", False)])
def test_at_most_takes_exact_numbers(cli, bound, answer):
    asked = cli("solve", "-", "--at-most", bound, "--json", stdin="a b 0.5\nb a 2\n")
    assert (asked.exit_code, json.loads(asked.stdout)["answer"]) == (0, answer)


def test_a_stream_gives_a_line_for_each_graph(cli):
    lines = cli(
        "solve", "-", "--json", stdin="Bw\nC~\n"
    ).stdout.splitlines()  # The complete graphs on 3 and 4 vertices.
    assert [json.loads(line)["value"] for line in lines] == [2, 4]


def test_labels_are_not_markup(cli):
    assert "[red]" in cli("solve", "-", stdin="[red] b\nb [red]\n").stdout


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--engine", "magic"], "unknown engine"),
        (["--certificate", "nowhere/c.json"], "no folder nowhere"),
        (["--proof", "drat"], "needs --certificate"),
        (["--plot", "picture.doc"], "png"),
    ],
)
def test_bad_usage_is_one_line_and_status_2(cli, examples, options, cause):
    refused = cli("solve", examples / "tournament.txt", "--json", *options)
    assert (refused.exit_code, refused.stdout, refused.stderr.count("\n")) == (2, "", 1)
    assert cause in refused.stderr


def test_ctrl_c_prints_the_best_ordering_and_leaves_no_process(tmp_path):
    write(random_graph(40, 0.3, seed=0), tmp_path / "hard.txt")
    command = ["solve", tmp_path / "hard.txt", "--objective", "ola", "--engine", "sat", "--time-limit", "inf", "--json"]
    with subprocess.Popen(
        [sys.executable, "-m", "layoutlab", *command],
        stdout=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # A background job inherits it ignored.
    ) as running:
        children = []
        while running.poll() is None and not (children and children[0].cpu_times().user > 0.1):
            time.sleep(0.05)
            children = psutil.Process(running.pid).children()
        running.send_signal(signal.SIGINT)
        record = json.loads(running.communicate(timeout=120)[0])
    assert (running.returncode, record["status"], len(record["ordering"])) == (130, "bounded", 40)
    assert not children[0].is_running()


def test_help_loads_nothing_heavy():
    script = (
        "import sys; from layoutlab.cli.app import app; app(['--help'], standalone_mode=False); "
        "heavy = {'numpy', 'numba', 'scipy', 'networkx', 'matplotlib', 'pysat', 'pulp'}; "
        "sys.exit(' '.join(heavy & set(sys.modules)) or 0)"
    )
    shown = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (shown.returncode, shown.stderr) == (0, "")
    assert "validate-reduction" in shown.stdout
