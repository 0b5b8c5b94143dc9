"""Installing the peers, and running one of them."""

import json
import signal
import subprocess
import sys
from functools import cache
from pathlib import Path

from measuring import Outcome, recount, require
from settings import ROOT

from layoutlab.model.digraph import Digraph
from layoutlab.solving.limits import thread_count

MODULES = {"SageMath": "with_sage", "CP-SAT": "with_cp_sat", "DIDPPy": "with_didp"}
_FOLDER = Path(__file__).parent / "peers"
_ENVIRONMENT = ROOT / ".venv-peers"


@cache
def peer_python() -> Path:
    python, stamp = _ENVIRONMENT / "bin" / "python", _ENVIRONMENT / "installed-from.txt"
    requirements = _FOLDER / "requirements.txt"
    if not (python.exists() and stamp.exists() and stamp.read_text() == requirements.read_text()):
        print(f"Installing the peers into {_ENVIRONMENT.name} (once)", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", _ENVIRONMENT], check=True)
        install = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-r", requirements]
        subprocess.run(install, check=True, stdout=sys.stderr)
        stamp.write_text(requirements.read_text())
    return python


def run_peer(peer: str, digraph: Digraph, objective: str, time_limit: float) -> Outcome:
    """One warm solve of an unweighted digraph, on every core. A time-out counts as the time limit."""
    job = {
        "module": MODULES[peer],
        "n": digraph.n,
        "arcs": [(u, v) for u, v, _ in digraph.index_arcs()],
        "objective": objective,
        "seconds": time_limit,
        "threads": thread_count(None),
    }
    done = subprocess.run([peer_python(), _FOLDER / "worker.py"], input=json.dumps(job), capture_output=True, text=True)
    if done.returncode == -signal.SIGALRM:
        return Outcome(peer, None, 0, time_limit)
    if done.returncode:  # A crash is no time-out, and must not count in our favour.
        raise RuntimeError(f"{peer} exited with {done.returncode}: {done.stderr.strip()}")
    reply = json.loads(done.stdout.splitlines()[-1])
    value = None if reply["order"] is None else recount(digraph, objective, digraph.named(reply["order"]))
    # A model may overstate the value of an ordering that it has not finished improving.
    require(value is None or reply["lower_bound"] <= value <= reply["value"], f"{peer} misstates its ordering's value")
    seconds = reply["seconds"] if value == reply["lower_bound"] else min(reply["seconds"], time_limit)
    return Outcome(peer, value, reply["lower_bound"], seconds)
