import subprocess
import sys

import pytest

import layoutlab
from layoutlab.testing import assert_replays, assert_solves_cutwidth, assert_solves_ola

QUICK = {"cases": 20, "max_vertices": 8, "time_limit": None, "case_time_limit": 120}


def test_our_own_solve_passes():
    assert_solves_cutwidth(layoutlab.solve, **QUICK)
    assert_solves_ola(layoutlab.ola, kind="general", **QUICK)


def test_a_wrong_solver_fails_with_its_counterexample_and_stays_failed(tmp_path):
    with pytest.raises(AssertionError, match="says 0: the optimum is 1\n  edge list: 0 1, 1 0\n"):
        assert_solves_ola(lambda digraph: 0, out=tmp_path, **QUICK)
    with pytest.raises(AssertionError, match="says 0"):
        assert_replays(tmp_path, lambda digraph: 0)


def test_undecided_is_not_a_pass():
    with pytest.raises(AssertionError, match="undecided"):
        assert_solves_cutwidth(layoutlab.cutwidth, time_limit=0)


def test_importing_needs_no_other_extra_and_no_heavy_library():
    heavy = "{'distributed', 'openpyxl', 'numba', 'matplotlib'}"
    script = f"import sys, layoutlab.testing, layoutlab.experiments; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
