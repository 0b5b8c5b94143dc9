"""Handing a digraph or a formula, and a certificate, to the independent checker."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import partial
from typing import Any, BinaryIO

from layoutlab.certificates.export import export_refutations
from layoutlab.certificates.results import Certificate, CertificateCheck
from layoutlab.model.convert import GraphLike, as_digraph
from layoutlab.model.digraph import Digraph
from layoutlab.model.errors import InputError, TooLargeError
from layoutlab.model.numbers import simplest
from layoutlab.model.task import Deadline
from layoutlab.reductions.nae import reduce_formula
from layoutlab.reductions.nae.formula import as_clauses
from layoutlab_encodings import checker
from layoutlab_encodings.checker.complement import MAX_ARCS
from layoutlab_encodings.checker.data import Record, require_about
from layoutlab_encodings.checker.formula import Instance
from layoutlab_encodings.checker.layout import OTHER_DIGRAPH

PathLike = str | os.PathLike[str]
Verifier = Callable[[Record, checker.Clock], checker.Checked]


def check_certificate(
    graph: GraphLike,
    certificate: Certificate | PathLike,
    *,
    time_limit: float | None = None,
    export: PathLike | None = None,
) -> CertificateCheck:
    """Verify a certificate, or the file that holds one, against the digraph, whose labels are compared as text.

    A false or damaged certificate gives `valid` False and the reason, and one that passes the time limit or a limit of
    the checker gives None. With `export`, each DRAT refutation in a valid one is written as `EXPORT.cnf` and
    `EXPORT.drat`. The cost is about linear in the certificate: there is no search.

    Args:
        graph: Anything that `as_digraph` takes.
        certificate: What `certify` gave, or the path of its file.
        time_limit: Seconds, or None for no limit.
        export: The stem of the files for another DRAT checker, or None.

    Returns:
        A CertificateCheck, which is true only if the certificate is valid.

    Raises:
        InputError: If the file cannot be read.

    >>> from layoutlab.solving.solve import solve
    >>> from layoutlab.certificates import certify
    >>> triangle = [(1, 2), (2, 3), (3, 1)]
    >>> certificate = certify(triangle, solve(triangle))
    >>> check_certificate(triangle, certificate)
    <CertificateCheck: valid: cutwidth = 1 (optimal)>
    >>> check_certificate([(1, 2), (2, 3), (1, 3)], certificate)
    <CertificateCheck: invalid: the certificate was made for another digraph>
    """
    digraph = as_digraph(graph)
    return _check(lambda _: layout_verifier(digraph), certificate, time_limit, export)


def check_reduction_certificate(
    clauses: Iterable[Iterable[int]],
    certificate: Certificate | PathLike,
    *,
    time_limit: float | None = None,
    export: PathLike | None = None,
) -> CertificateCheck:
    """Verify the evidence of `certify_reduction` against the source formula, as `check_certificate` does.

    Args:
        clauses: Lists of non-zero integers: v is a variable, and -v its negation.
        certificate: What `certify_reduction` gave, or the path of its file.
        time_limit: Seconds, or None for no limit.
        export: The stem of the files for another DRAT checker, or None.

    Returns:
        A CertificateCheck, which is true only if the certificate is valid.

    Raises:
        InputError: For a bad formula, or a file that cannot be read.

    >>> from layoutlab.certificates import certify_reduction
    >>> check_reduction_certificate([[1]], certify_reduction([[1]]))
    <CertificateCheck: valid: the source formula is not NAE-satisfiable>
    """
    formula = plain_clauses(clauses)
    return _check(lambda _: formula_verifier(formula), certificate, time_limit, export)


def check_file(
    path: str,
    read_digraph: Callable[[], Digraph],
    certificate: PathLike,
    time_limit: float | None,
    export: PathLike | None,
) -> CertificateCheck:
    """Check against the file as a formula or as a digraph, whichever the certificate says that it is about."""
    from layoutlab.formats import read_formula

    def as_formula() -> Verifier:
        return formula_verifier(read_formula(path))

    def as_graph() -> Verifier:
        return layout_verifier(read_digraph())

    def subject(document: Record) -> Verifier:
        if document.get("about") == "formula":
            return _unless_mixed_up(as_formula, as_graph, path, "is about a formula, but this file holds a graph")
        require_about(document, "digraph")
        return _unless_mixed_up(as_graph, as_formula, path, "is about a graph, but this file holds a formula")

    return _check(subject, certificate, time_limit, export, path)


def _unless_mixed_up(
    expected: Callable[[], Verifier], other: Callable[[], Verifier], path: str, fault: str
) -> Verifier:
    try:
        return expected()
    except InputError as error:
        if not os.path.isfile(path):  # A pipe cannot be read twice.
            raise
        try:
            other()
        except InputError:
            raise error from None
        raise InputError(f"the certificate {fault}", path) from None


def _check(
    subject: Callable[[Record], Verifier],
    certificate: Certificate | PathLike,
    time_limit: float | None,
    export: PathLike | None,
    *files: PathLike,
) -> CertificateCheck:
    clock = checker.Clock(Deadline.after(time_limit).monotonic)
    try:
        with _opened(certificate) as stream:
            document = checker.load(stream, clock)
            checked = subject(document)(document, clock)
    except checker.Oversized as excess:
        return CertificateCheck(valid=None, reason=str(excess))
    except checker.Rejected as rejection:
        return CertificateCheck(valid=False, reason=str(rejection))
    except checker.Expired:
        return CertificateCheck(valid=None, reason="the time limit was reached")
    if export is not None:
        inputs = files if isinstance(certificate, Certificate) else (certificate, *files)
        export_refutations(checked.refutations, os.fspath(export), inputs)
    return CertificateCheck(valid=True, **statement(document, checked))


@contextmanager
def _opened(certificate: Certificate | PathLike) -> Iterator[BinaryIO]:
    if isinstance(certificate, Certificate):
        with certificate._open() as stream:
            yield stream
        return
    try:
        with open(os.fspath(certificate), "rb") as stream:
            yield stream
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror or error}", os.fspath(certificate)) from error


def statement(document: Record, checked: checker.Checked) -> dict[str, Any]:
    """The fields of a result, from a certificate that the checker accepted."""
    if document["about"] == "formula":
        return {
            "proves": document["proves"],
            "source": document["source"],
            "proofs": ("drat", *sorted(set().union(*checked.rules)))
            if "lines" in document
            else ("assignment", "ordering"),
            "thresholds": checked.thresholds,
            "vacuous": document.get("ordering") == [],
        }
    return {
        "proves": document["proves"],
        "objective": document["objective"],
        "value": simplest(Fraction(document["value"])),
        "lower_bound": simplest(Fraction(document["lower_bound"])),
        "proofs": tuple(sorted(set(map(_kind, checked.rules)))),
    }


def _kind(rules: frozenset[str]) -> str:
    """A part's proof is named after the rule that closes it. Position bounds may prepare for any other."""
    return min(rules, key=lambda rule: (rule == "positions", rule == "line", rule), default="degrees")


def plain_graph(digraph: Digraph) -> tuple[checker.AnyGraph, list[str]]:
    """The digraph and its names, as the checker takes them."""
    names = [str(label) for label in digraph.labels]
    if len(set(names)) < len(names):
        raise InputError("a certificate names vertices by text, and two labels of this digraph print alike")
    return checker.Complement(_listed(digraph.complement())) if digraph.is_nearly_complete else _listed(digraph), names


def _listed(digraph: Digraph) -> checker.Graph:
    if digraph.arc_count > MAX_ARCS:
        raise TooLargeError(f"certificates handle up to {MAX_ARCS:,} arcs, and this digraph has {digraph.arc_count:,}")
    return checker.Graph.of(digraph.n, *digraph.arc_arrays())


def plain_clauses(clauses: Iterable[Iterable[int]]) -> list[list[int]]:
    return [list(clause) for clause in as_clauses(clauses)]


def layout_verifier(digraph: Digraph) -> Verifier:
    """The certificate may name the vertices by their labels, or by the aliases that their file gave them."""
    graph, names = plain_graph(digraph)
    aliases = getattr(digraph, "aliases", None)

    def verify(document: Record, clock: checker.Clock) -> checker.Checked:
        for naming in [names, aliases] if aliases else [names]:
            try:
                return checker.check_layout(graph, naming, digraph.scale, document, clock)
            except checker.Rejected as rejection:
                if str(rejection) != OTHER_DIGRAPH:
                    raise
        raise checker.Rejected(OTHER_DIGRAPH + _misreading(document, names, aliases or names))

    return verify


def _misreading(document: Record, names: list[str], aliases: list[str]) -> str:
    """Why a certificate of version 1 may not fit the very file that it was made from."""
    ordering = document["ordering"]
    if document["version"] != 1 or not isinstance(ordering, list):
        return ""
    listed = set(map(str, ordering))
    if listed in (set(names), set(aliases)):
        difference = "the vertices are the same, but not the arcs or weights"
        faults = (
            "repeated edges in `strict` DOT, a stated direction, a column of winners, counts or tied scores, "
            "keys that differ by case, or numbers beside text in a workbook"
        )
    else:
        odd = min(listed - set(names) or set(names) - listed)
        difference = f"only {'the certificate' if odd in listed else 'this one'} has the vertex {odd[:60]!r}"
        faults = "a `#` in a name, a line of counts, a KONECT header, or ballots"
    cause = f"If the file and options are unchanged, layoutlab 0.1 differed in how it read {faults}"
    return f": {difference}. {cause}: certify it again"


def formula_verifier(clauses: list[list[int]]) -> Verifier:
    def reduce(source: Any) -> Instance:
        reduction = reduce_formula(clauses, source=source)
        names = [str(label) for label in reduction.basic.labels]
        return _listed(reduction.basic), names, reduction.cutwidth_threshold, reduction.ola_threshold

    return partial(checker.check_formula, clauses, reduce)
