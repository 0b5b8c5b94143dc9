import json
import time
from dataclasses import replace

import networkx as nx
import pytest

from layoutlab import InputError, crosscheck
from layoutlab.generators import random_semi_complete
from layoutlab.model.objective import measure
from layoutlab.model.task import Bounds
from layoutlab.solving.engines import ENGINES, Engine
from tests.oracles import plain_dp

DIGRAPH = random_semi_complete(8, 0.3, seed=1)


def plant(monkeypatch, name, spoil):
    honest = ENGINES[name]
    monkeypatch.setitem(ENGINES, name, replace(honest, run=lambda task: spoil(task, honest.run(task))))


def stops_too_soon(task, bounds):
    worse = list(bounds.order)[::-1]
    value = measure(task.objective, task.digraph.cuts(worse))
    return Bounds(worse, value, value, "wishful thinking")


def never_ends(task):
    time.sleep(600)


def test_all_three_families_agree_on_the_true_values():
    outcome = crosscheck(DIGRAPH, time_limit=3000)
    assert outcome
    for objective in ("cutwidth", "ola"):
        assert outcome.optimum(objective) == plain_dp(DIGRAPH, objective)
        assert outcome.families(objective) == ["combinatorial", "sat", "ilp"]
    assert {skipped.engine for skipped in outcome.skipped} == {"sort"}
    assert {run.engine for run in outcome.results} == set(ENGINES) - {"auto", "sort"}


@pytest.mark.parametrize(
    ("spoil", "finding"),
    [
        (lambda task, bounds: replace(bounds, value=bounds.value + 1, lower_bound=bounds.value + 1), "dp is at fault"),
        (lambda task, bounds: replace(bounds, value=bounds.value - 1, lower_bound=bounds.value - 1), "dp is at fault"),
        (lambda task, bounds: replace(bounds, order=bounds.order[1:]), "dp is at fault: its ordering"),
        (lambda task, bounds: 1 // 0, "dp is at fault: it crashed: ZeroDivisionError"),
        (stops_too_soon, "but sat has an ordering"),
        (lambda *given: replace(stops_too_soon(*given), lower_bound=given[1].value + 1), "dp says at least"),
    ],
)
def test_a_planted_fault_is_caught_and_named(monkeypatch, spoil, finding):
    plant(monkeypatch, "dp", spoil)
    outcome = crosscheck(DIGRAPH, "cutwidth", engines=["dp", "sat", "ilp"], time_limit=3000)
    assert (outcome.agree, bool(outcome), outcome.optimum("cutwidth")) == (False, False, None)
    assert finding in " ".join(outcome.contradictions)


@pytest.mark.parametrize("options", [{"time_limit": 0}, {"engines": ["dp", "pure"]}, {"engines": []}])
def test_fewer_than_two_families_is_undecided(options):
    outcome = crosscheck(DIGRAPH, **options)
    assert (outcome.verdict, outcome.agree, bool(outcome)) == ("undecided", None, False)


def test_auto_is_no_independent_voice():
    with pytest.raises(InputError, match="independent"):
        crosscheck(DIGRAPH, engines=["auto", "sat"])


def test_an_engine_that_hangs_does_not_starve_the_rest(monkeypatch):
    monkeypatch.setitem(ENGINES, "hang", Engine("hang", "ilp", never_ends))
    outcome = crosscheck(nx.cycle_graph(13), "cutwidth", engines=["hang", "dp", "sat"], time_limit=12)
    assert [run.status for run in outcome.results] == ["bounded", "optimal", "optimal"]
    assert outcome.optimum("cutwidth") == 2


def test_the_command_exits_by_its_verdict(cli, examples, monkeypatch):
    command = ["crosscheck", examples / "semi-complete.txt", "--objective", "cutwidth", "--engine", "dp"]
    agreed = cli(*command, "--engine", "sat", "--json", "--time-limit", "inf")
    record = json.loads(agreed.stdout)
    assert (agreed.exit_code, record["agree"]) == (0, True)
    assert {"objective", "engine", "family", "status", "value", "lower_bound", "seconds"} <= set(record["results"][0])
    alone = cli(*command)
    assert alone.exit_code == 3
    assert "undecided" in alone.stdout
    plant(monkeypatch, "dp", stops_too_soon)
    caught = cli(*command, "--engine", "sat")
    assert caught.exit_code == 1
    assert "dp says at least" in caught.stdout


def test_a_real_season(corpus):
    from layoutlab import read

    season = read(corpus / "football" / "footballcsv-eng1-2015-16.csv")
    width = crosscheck(season, "cutwidth", engines=["dp", "sat", "ilp"], time_limit=600)
    assert (width.optimum("cutwidth"), width.families("cutwidth")) == (37, ["combinatorial", "sat", "ilp"])
    assert crosscheck(season, "ola", engines=["dp", "ilp"], time_limit=600).optimum("ola") == 473
