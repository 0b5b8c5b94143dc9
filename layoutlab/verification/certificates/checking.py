"""Handing a digraph or a formula, and a certificate, to the independent checker."""

import io
import os
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from typing import Any

from layoutlab.formats.atomic import write_text
from layoutlab.model.convert import GraphLike, as_digraph
from layoutlab.model.digraph import Digraph
from layoutlab.model.errors import InputError, TooLargeError
from layoutlab.model.numbers import simplest
from layoutlab.model.task import Deadline
from layoutlab.verification.certificates.results import Certificate, CertificateCheck
from layoutlab_encodings import checker
from layoutlab_encodings.checker.data import Record
from layoutlab_encodings.checker.formula import Instance
from layoutlab_encodings.checker.refutation import Refutation

# The checker lists every arc, at about 100 bytes each.
MAX_ARCS = 30_000_000

PathLike = str | os.PathLike[str]
Verifier = Callable[[Record, checker.Clock], list[Refutation]]


def check_certificate(
    graph: GraphLike,
    certificate: Certificate | PathLike,
    *,
    time_limit: float | None = None,
    export: PathLike | None = None,
) -> CertificateCheck:
    """Verify a certificate, or the file that holds one, against the digraph, whose labels are compared as text.

    A false or damaged certificate gives `valid` False and the reason. With `export`, each DRAT refutation in a valid
    one is written as `EXPORT.cnf` and `EXPORT.drat`. The cost is about linear in the certificate: there is no search.

    >>> from layoutlab.solving.solve import solve
    >>> from layoutlab.verification.certificates import certify
    >>> triangle = [(1, 2), (2, 3), (3, 1)]
    >>> certificate = certify(triangle, solve(triangle))
    >>> check_certificate(triangle, certificate)
    <CertificateCheck: valid: cutwidth = 1 (optimal)>
    >>> check_certificate([(1, 2), (2, 3), (1, 3)], certificate)
    <CertificateCheck: invalid: the certificate was made for another digraph>
    """
    digraph = as_digraph(graph)
    return _check(lambda about: layout_verifier(digraph), certificate, time_limit, export)


def check_reduction_certificate(
    clauses: Iterable[Iterable[int]],
    certificate: Certificate | PathLike,
    *,
    time_limit: float | None = None,
    export: PathLike | None = None,
) -> CertificateCheck:
    """Verify the evidence of `certify_reduction` against the source formula, as `check_certificate` does.

    >>> from layoutlab.verification.certificates import certify_reduction
    >>> check_reduction_certificate([[1]], certify_reduction([[1]]))
    <CertificateCheck: valid: the source formula is unsatisfiable>
    """
    formula = plain_clauses(clauses)
    return _check(lambda about: formula_verifier(formula), certificate, time_limit, export)


def check_either(
    read_digraph: Callable[[], Digraph],
    read_formula: Callable[[], list[list[int]]],
    certificate: PathLike,
    time_limit: float | None,
    export: PathLike | None,
) -> CertificateCheck:
    """Check against a formula or a digraph, whichever the certificate says that it is about."""

    def subject(about: object) -> Verifier:
        return formula_verifier(read_formula()) if about == "formula" else layout_verifier(read_digraph())

    return _check(subject, certificate, time_limit, export)


def _check(
    subject: Callable[[object], Verifier],
    certificate: Certificate | PathLike,
    time_limit: float | None,
    export: PathLike | None,
) -> CertificateCheck:
    clock = checker.Clock(Deadline.after(time_limit).at)
    try:
        document = _load(certificate)
        refutations = subject(document.get("about"))(document, clock)
    except checker.Rejected as rejection:
        return CertificateCheck(valid=False, reason=str(rejection))
    except checker.Expired:
        return CertificateCheck(valid=None, reason="the time limit was reached")
    if export is not None:
        _export(refutations, os.fspath(export))
    return CertificateCheck(valid=True, **statement(document))


def _load(certificate: Certificate | PathLike) -> Record:
    if isinstance(certificate, Certificate):
        return checker.load(io.BytesIO(certificate.text.encode()))
    try:
        with open(os.fspath(certificate), "rb") as stream:
            return checker.load(stream)
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror or error}", os.fspath(certificate)) from error


def statement(document: Record) -> dict[str, Any]:
    """The fields of a result, from a certificate that the checker accepted."""
    if document["about"] == "formula":
        return {
            "proves": document["proves"],
            "proofs": ("drat",) if "lines" in document else ("assignment", "ordering"),
        }
    return {
        "proves": document["proves"],
        "objective": document["objective"],
        "value": simplest(Fraction(document["value"])),
        "lower_bound": simplest(Fraction(document["lower_bound"])),
        "proofs": tuple(sorted({part["proof"]["kind"] for part in document["parts"]})),
    }


def plain_graph(digraph: Digraph) -> tuple[checker.Graph, list[str]]:
    """The digraph and its names, as the checker takes them."""
    if digraph.arc_count > MAX_ARCS:
        raise TooLargeError(f"certificates handle up to {MAX_ARCS:,} arcs, and this digraph has {digraph.arc_count:,}")
    names = [str(label) for label in digraph.labels]
    if len(set(names)) < len(names):
        raise InputError("a certificate names vertices by text, and two labels of this digraph print alike")
    return checker.Graph.of(digraph.n, *digraph.arc_arrays()), names


def plain_clauses(clauses: Iterable[Iterable[int]]) -> list[list[int]]:
    formula = [list(clause) for clause in clauses]
    for literal in (literal for clause in formula for literal in clause):
        if not hasattr(literal, "__index__") or literal == 0:
            raise InputError(f"a literal is a non-zero integer, not {literal!r}")
    return [[int(literal) for literal in clause] for clause in formula]


def layout_verifier(digraph: Digraph) -> Verifier:
    return partial(checker.check_layout, *plain_graph(digraph), digraph.scale)


def formula_verifier(clauses: list[list[int]]) -> Verifier:
    def reduce(source: Any) -> Instance:
        from layoutlab.reductions.nae import reduce_formula

        reduction = reduce_formula(clauses, source=source)
        return *plain_graph(reduction.basic), reduction.cutwidth_threshold, reduction.ola_threshold

    return partial(checker.check_formula, clauses, reduce)


def _export(refutations: list[Refutation], stem: str) -> None:
    if not refutations:
        raise InputError("the certificate is valid, but it holds no DRAT refutation to export")
    for number, (build, lines) in enumerate(refutations, 1):
        cnf = build(checker.Clock())
        name = stem if len(refutations) == 1 else f"{stem}-{number}"
        clauses = "".join(" ".join(map(str, [*clause, 0])) + "\n" for clause in cnf.clauses)
        write_text(f"{name}.cnf", f"p cnf {cnf.variables} {len(cnf.clauses)}\n{clauses}")
        write_text(f"{name}.drat", "".join(f"{line}\n" for line in lines))
