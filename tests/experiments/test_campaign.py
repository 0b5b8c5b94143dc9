import csv
import json
import shlex
import sqlite3
from contextlib import closing
from fractions import Fraction
from pathlib import Path

import pytest

from layoutlab.experiments import CampaignResults, read_results, run_campaign
from layoutlab.experiments.campaign import backends, jobs
from layoutlab.experiments.campaign.plan import read_plan
from layoutlab.experiments.campaign.results import Job, judge
from layoutlab.formats import read, read_formula
from layoutlab.generators import random_nae, random_tournament
from layoutlab.model.errors import InputError
from tests.experiments import faulty
from tests.oracles import brute_force

TOURNAMENTS = 'engines = ["sort", "sat"]\nobjectives = "cutwidth"\n[[batch]]\ngenerator = "tournament"\nn = 7\n'


@pytest.fixture
def toml(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(text):
        Path("c.toml").write_text(text)
        return "c.toml"

    return write


def job(family, status, lower_bound=None, value=None):
    common = {"instance": "i", "source": "s", "seed": 0, "objective": "ola", "time_limit": 1}
    return Job(**common, engine=str(family), family=family, status=status, lower_bound=lower_bound, value=value)


SAT, ILP = job("sat", "optimal", 3, 3), job("ilp", "optimal", 3, 3)


@pytest.mark.parametrize(
    ("case", "verdict"),
    [
        ([SAT, ILP], "agree"),
        ([SAT, ILP, job("combinatorial", "bounded", 2, 5)], "agree"),
        ([SAT, ILP, job("combinatorial", "pending")], "undecided"),
        ([SAT, ILP, job("combinatorial", "bounded", 4, 5)], "disagree"),
        ([SAT, ILP, job(None, "optimal", 2, 2)], "disagree"),
        ([SAT, SAT], "unchecked"),
        ([SAT, job(None, "optimal", 3, 3)], "unchecked"),
        ([SAT, job("sat", "refused")], "unchecked"),
        ([SAT, job("ilp", "refused")], "undecided"),
        ([SAT, job("ilp", "bounded", 2, 3)], "undecided"),
        ([SAT, job("ilp", "timeout")], "undecided"),
        ([SAT, job("ilp", "crashed")], "undecided"),
        ([job("sat", "refused"), job("ilp", "refused")], "undecided"),
        ([job(None, "valid")], "agree"),
        ([job(None, "invalid")], "disagree"),
        ([job(None, "timeout")], "undecided"),
    ],
)
def test_only_two_families_with_proofs_agree(case, verdict):
    assert judge(case) == verdict


def test_no_jobs_are_no_agreement():
    assert CampaignResults(name="empty", jobs=[], failures=[], runs=[]).verdict == "undecided"


def test_a_campaign_gives_true_values_resumes_and_grows(toml, examples):
    text = f"{TOURNAMENTS}seeds = 2\n[[batch]]\nformulas = '{examples}/fano*.cnf'\n"
    first = run_campaign(toml(text), "r.sqlite", workers=1)
    assert (bool(first), first.verdict, len(first.jobs)) == (True, "agree", 6)
    assert {job.detail for job in first.jobs if job.status == "valid"} == {"NAE-satisfiable", "not NAE-satisfiable"}
    assert {"layoutlab", "python-sat", "highspy"} <= first.runs[0].versions.keys()
    second = run_campaign(toml(text.replace("seeds = 2", "seeds = 3")), "r.sqlite", workers=1)
    assert [job for job in second.jobs if job.run == 1] == first.jobs
    assert [job.seed for job in second.jobs if job.run == 2] == [2, 2]
    for job in second.jobs[2:]:
        assert job.value == brute_force(random_tournament(7, seed=job.seed), "cutwidth")


def test_files_keep_exact_values_and_exports_keep_text_as_text(toml, cli):
    Path("=1+1.txt").write_text("=a @b 1/3\n@b =a 1/2\n@b c 2\n")
    text = 'engines = ["sort", "sat"]\nobjectives = "ola"\n[[batch]]\nfiles = "*.txt"\n'
    done = cli("experiment", toml(text), "--workers", 1, "--export", "r.csv", "--json")
    assert (done.exit_code, json.loads(done.stdout)["verdict"]) == (3, "undecided")
    assert [(job.status, job.value) for job in read_results("c.sqlite").jobs] == [
        ("optimal", Fraction(1, 3)),
        ("refused", None),
    ]
    rows = list(csv.DictReader(Path("r.csv").read_text().splitlines()))
    assert rows[0]["source"] == "'=1+1.txt"
    assert not any(cell.startswith(("=", "@")) for row in rows for cell in row.values())
    assert cli("experiment", "c.sqlite", "--export", "r.jsonl").exit_code == 3
    record = json.loads(Path("r.jsonl").read_text().splitlines()[0])
    assert (record["source"], record["value"], record["ordering"][0]) == ("=1+1.txt", "1/3", "@b")
    before = read_plan("c.toml").assignments[0].job.instance
    Path("=1+1.txt").write_text("=a @b 1/3\n@b =a 1/2\n@b c 3\n")
    assert read_plan("c.toml").assignments[0].job.instance != before


def test_one_family_is_never_taken_for_agreement(toml, cli):
    done = cli("experiment", toml(TOURNAMENTS.replace("sat", "dp")), "--workers", 1)
    assert done.exit_code == 0
    for shown in done, cli("report", "c.sqlite"):
        assert "no second opinion" in shown.stdout
        assert "agree" not in shown.stdout
    assert not read_results("c.sqlite")
    ignored = cli("experiment", "c.sqlite", "--retry")
    assert (ignored.exit_code, "name the TOML file" in ignored.stderr) == (2, True)


def test_faults_are_recorded_and_saved_and_do_not_stop_the_rest(toml, cli, monkeypatch):
    file = toml(
        f"{TOURNAMENTS}seeds = [4, 3, 2, 1, 0]\n[[batch]]\ngenerator = 'random-nae'\nvariables = 4\nclauses = 6"
    )
    with monkeypatch.context() as patch:
        patch.setattr(backends, "perform", faulty.perform)
        assert cli("experiment", file, "--workers", 1).exit_code == 1
    results = read_results("c.sqlite")
    sat = [
        (job.status, results.verdicts[job.case])
        for job in sorted(results.jobs, key=lambda job: job.seed)
        if job.engine == "sat"
    ]
    assert sat == [
        ("optimal", "agree"),
        ("optimal", "disagree"),
        ("invalid", "disagree"),
        *[("crashed", "undecided")] * 2,
    ]
    formula, *failures = results.failures
    assert [failure.kind for failure in failures] == ["disagreement", "disagreement", "crash", "crash"]
    assert read(failures[0].file) == random_tournament(7, seed=1).relabelled(map(str, range(7)))
    assert read_formula(formula.file) == random_nae(4, 6, seed=0)
    assert [cli(*shlex.split(failure.replay)[1:]).exit_code for failure in (formula, failures[0])] == [0, 0]
    retried = run_campaign(file, "c.sqlite", workers=1, retry=True)
    assert retried.case_counts() == {"agree": 3, "disagree": 3, "undecided": 0, "unchecked": 0}
    assert [failure.kind for failure in retried.failures] == ["disagreement"] * 3


def test_a_hung_job_is_killed_and_runs_again_under_a_higher_limit(toml, cli, monkeypatch):
    text = TOURNAMENTS.replace('"sort", ', "") + f"seeds = [{faulty.HANGS}]\n"
    with monkeypatch.context() as patch:
        patch.setattr(backends, "perform", faulty.perform)
        patch.setattr(jobs, "GRACE_SECONDS", 1)
        assert cli("experiment", toml(text + "time_limit = 0.1")).exit_code == 3
    assert [job.status for job in run_campaign("c.toml", "c.sqlite").jobs] == ["timeout"]
    assert [job.status for job in run_campaign(toml(text + "time_limit = inf"), "c.sqlite").jobs] == ["optimal"]


def test_an_unfinished_campaign_is_undecided(toml, cli):
    done = cli("experiment", toml(TOURNAMENTS), "--time-limit", 0, "--json")
    assert (done.exit_code, json.loads(done.stdout)["engines"]["sat"]) == (3, {"pending": 1})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("name = ", "not a TOML file"),
        ("name = 'empty'", "at least one"),
        ("engine = 'dp'\n" + TOURNAMENTS, "unknown key 'engine'"),
        (TOURNAMENTS + "size = 3", "batch 1: unknown parameter 'size'"),
        (TOURNAMENTS + "engines = ['magic']", "unknown engine"),
        (TOURNAMENTS + "engines = []", "empty list"),
        (TOURNAMENTS + "seeds = 0", "seeds is a count"),
        (TOURNAMENTS + "seeds = 2000000", "split it"),
        (TOURNAMENTS + "seeds = ['a']", "whole number"),
        (TOURNAMENTS + "time_limit = -1", "above 0"),
        (TOURNAMENTS + "files = 'a'", "exactly one of"),
        (TOURNAMENTS + "from = 'sat'", "batch of formulas"),
        ("[[batch]]\ngenerator = 'semi-complete'\nn = 5\np = [0.5, 2]", "probability"),
        ("[[batch]]\nfiles = 'absent*'", "no file matches"),
    ],
)
def test_a_bad_file_is_refused_before_anything_is_written(toml, cli, text, cause):
    done = cli("experiment", toml(text))
    assert (done.exit_code, cause in done.stderr, Path("c.sqlite").exists()) == (2, True, False)


def test_other_files_are_never_overwritten(toml, cli):
    with closing(sqlite3.connect("other.sqlite")) as database:
        database.execute("CREATE TABLE jobs (mine)")
    Path("short").write_text("x")
    for out in toml(TOURNAMENTS), "other.sqlite", "short":
        before = Path(out).read_bytes()
        assert cli("experiment", "c.toml", "-o", out).exit_code == 2
        assert Path(out).read_bytes() == before
    assert cli("experiment", "c.toml", "-o", "r.csv", "--export", "r.csv").exit_code == 2


def test_version_1_stays_readable_and_a_newer_one_is_refused(tmp_path):
    with closing(sqlite3.connect(tmp_path / "r.sqlite")) as database:
        database.executescript((Path(__file__).parent / "results-v1.sql").read_text())
        results = read_results(tmp_path / "r.sqlite")
        database.execute("PRAGMA user_version = 3")
    assert (results.verdict, [job.value for job in results.jobs]) == ("agree", [2, 2])
    with pytest.raises(InputError, match="newer layoutlab"):
        read_results(tmp_path / "r.sqlite")


def test_the_large_example_is_as_large_as_it_says(examples):
    planned = [assignment.job for assignment in read_plan(examples / "large-campaign.toml").assignments]
    formulas = {job.instance for job in planned if job.engine == "reduction"}
    assert len(formulas) >= 1000
    assert len({job.instance for job in planned} - formulas) >= 10_000


def test_counting_degrees_is_no_second_family_even_in_a_later_run(toml):
    text = '[[batch]]\ngenerator = "tournament"\nn = 16\nobjectives = "cutwidth"\nengines = '
    (alone,) = run_campaign(toml(text + '["sat"]'), "a.sqlite", workers=1).jobs
    assert (alone.status, alone.family) == ("optimal", None)
    assert run_campaign(toml(text + '["sat", "sort"]'), "a.sqlite", workers=1).verdict != "agree"
    together = run_campaign(toml(text + '["sat", "sort"]'), "b.sqlite", workers=1)
    assert together.verdict == "agree"
    assert "CaDiCaL" in next(job.detail for job in together.jobs if job.engine == "sat")
