"""Ballots as people type them, one a line: `a > b = c`, perhaps with a count, as in `3: a > b` or `a > b * 3`."""

import re
from collections import Counter
from itertools import islice, takewhile

from layoutlab.formats.building.arcs import Names
from layoutlab.formats.building.comparisons import Ballot, from_ballots
from layoutlab.formats.reading import Reading, shown
from layoutlab.formats.source.cells import without_comment
from layoutlab.formats.source.opening import Source, content_lines
from layoutlab.formats.values import is_numeric
from layoutlab.model.errors import InputError

_COUNT_FIRST = re.compile(r"(\d{1,30})(?:\s*+[:*×,;\t]|\s*+x\s)\s*+(.*)")
_COUNT_LAST = re.compile(r"(.*)[:*×,;\t] *+(\d{1,30})")
# Marks that could as well be part of a name: `1. a > b`, and `a > b (3)`, `a > b x3` or `a > b 3`.
_LINE_NUMBER = re.compile(r"\d{1,9}[.)]\s++(.*)")
_LOOSE_FIRST = re.compile(r"[(\[]?(?P<count>\d{1,30})(?:[)\]]| voters?| votes?)?\s++(?P<ranking>[^>=].*)")
_LOOSE_LAST = re.compile(r"(?P<ranking>.*[^\s>=])\s++[(\[]?x?(?P<count>\d{1,30})(?:x| voters?| votes?)?[)\]]?")
_NAME = r"\s*+[^\s<>=,;|:][^<>=,;|:\t]*+(?<!-)\s*+"
_RANKING = re.compile(rf"{_NAME}(?:[>=]{_NAME})*+")


def _lines(text: str) -> list[tuple[int, str]]:
    """Without what a spreadsheet puts around them."""
    lines = ((line, without_comment(content).replace('"', "").strip(",;\t ")) for line, content in content_lines(text))
    return [(line, _plain_signs(content)) for line, content in lines if content]


def _plain_signs(text: str) -> str:
    text = text.replace("≻", ">").replace("∼", "=").replace(" ~ ", " = ")
    return re.sub(r"^(\d++) vote(?:r?s|r)?:", r"\1:", text) if "vote" in text else text


def _split(text: str) -> tuple[int | None, str]:
    if found := _COUNT_FIRST.fullmatch(text):
        return int(found[1]), found[2]
    found = _COUNT_LAST.fullmatch(text)
    return (int(found[2]), found[1]) if found else (None, text)


def recognises(source: Source) -> bool:
    """Under any title, every line is a ballot, and most have a count or a `>`."""
    if ">" not in source.head and "≻" not in source.head:
        return False
    lines = [_split(text) for _, text in islice(_lines(source.head), 200)]
    first = next((at for at, (_, ranking) in enumerate(lines[:20]) if ">" in ranking), None)
    if first is None or not all(_RANKING.fullmatch(ranking) for _, ranking in lines[first:]):
        return False
    if _are_arcs([ranking.split() for _, ranking in lines[first:]]):
        return False
    return 2 * sum(count is not None or ">" in ranking or " " not in ranking for count, ranking in lines) > len(lines)


def _are_arcs(rows: list[list[str]]) -> bool:
    """Names may hold a `>`, as in `A>G C>T`. Then one is both a tail and a head, or networkx's `{}` follows."""
    if all(len(row) > 2 and row[2].startswith(("{}", "{'")) for row in rows):
        return True
    pairs = [row[:2] for row in rows if len(row) == 2 or (len(row) == 3 and is_numeric(row[2]))]
    shared = {tail for tail, _ in pairs} & {head for _, head in pairs}
    return len(pairs) == len(rows) and any(">" in name[1:-1] for name in shared)


def hint(source: Source) -> str:
    """For text that is refused as a table, and may be ballots in another notation."""
    lines = [text for _, text in _lines(source.head)[:20]] if ">" in source.head else []
    is_like = 2 * sum(re.search(r"[^-=<]>", text) is not None for text in lines) >= len(lines) > 0
    return "if these are ballots, type each as `3: a > b = c`, with nothing else on its line" * is_like


def read(source: Source) -> Reading:
    lines, names = _lines(source.text), Names()
    if not any(">" in text for _, text in lines):
        lines = [(line, _from_commas(text)) for line, text in lines]
    lines = _without_row_numbers(lines[:1], _without_title(lines, source), source)
    lines = _with_plain_counts(lines, source)
    first_lines = {text: line for line, text in reversed(lines)}
    ballots: list[Ballot] = []
    for text, copies in Counter(text for _, text in lines).items():
        count, ranking = _split(text)
        if not _RANKING.fullmatch(ranking):
            raise InputError(f"{shown(text)} is not a ballot such as `3: a > b = c`", line=first_lines[text])
        ranked = [(rank, names[name]) for rank, tied in enumerate(ranking.split(">")) for name in tied.split("=")]
        alternatives = [alternative for _, alternative in ranked]
        if len(set(alternatives)) < len(ranked):
            raise InputError("the ballot ranks an alternative twice", line=first_lines[text])
        ballots.append((copies * (1 if count is None else count), alternatives, [rank for rank, _ in ranked]))
    if not ballots:
        raise InputError("the file holds no ballot")
    return from_ballots(ballots, "ballots", names.labels, source.options, names.notes())


def _with_plain_counts(lines: list[tuple[int, str]], source: Source) -> list[tuple[int, str]]:
    """A number at a line's edge is a count if the name beside it comes elsewhere without it, and never with it."""
    if all(_LINE_NUMBER.fullmatch(text) for _, text in lines):
        source.notes.append("took the number that starts each line for its place in the list, and not for a count")
        lines = [(line, _LINE_NUMBER.sub(r"\1", text)) for line, text in lines]
    texts = {text for _, text in lines}
    for pattern, end, where in ((_LOOSE_FIRST, 0, "starts"), (_LOOSE_LAST, -1, "ends")):
        found = {text: loose for text in texts if _split(text)[0] is None and (loose := pattern.fullmatch(text))}
        plain = {text: f"{loose['count']}:{loose['ranking']}" for text, loose in found.items()}
        if 2 * len(plain) < len(texts) or any(len(set(row)) < len(row) for row in map(_names_in, plain.values())):
            continue
        names = {name for text in texts for name in _names_in(plain.get(text, text))}
        whole, cut = ({_names_in(text)[end] for text in side} for side in (plain, plain.values()))
        elsewhere = {name for text in texts for name in _names_in(text)}
        if plain and whole.isdisjoint(names) and (cut & elsewhere or (end == 0 and len(plain) == len(texts))):
            source.notes.append(f"took the number that {where} a line for a count of voters")
            return [(line, plain.get(text, text)) for line, text in lines]
    return lines


def _names_in(text: str) -> list[str]:
    return [name.strip() for name in re.split("[>=]", _split(text)[1])]


def _from_commas(text: str) -> str:
    """PrefLib's way to write a ballot: `3: 1,{2,4}`."""
    return re.sub(r"\{([^{}]*)\}", lambda tied: tied[1].replace(",", "="), text).replace(",", ">")


def _without_row_numbers(
    top: list[tuple[int, str]], lines: list[tuple[int, str]], source: Source
) -> list[tuple[int, str]]:
    """The number before a ballot counts voters, unless its heading says that it identifies one."""
    if top != lines[:1] and re.match(
        r"(voter|ballot|respondent|judge|user)?[ _]?(id)?[,;\t]", top[0][1], re.IGNORECASE
    ):
        source.notes.append("took the first column for the voters' ids, so each line is one ballot")
        return [(line, re.split("[,;\t]", text, maxsplit=1)[-1]) for line, text in lines]
    counts = (_split(text)[0] for _, text in lines)
    if len(lines) > 1 and all(count == at for at, count in enumerate(counts, _split(lines[0][1])[0] or 0)):
        source.notes.append("took the running numbers for counts of voters; if they number the lines, delete them")
    return lines


def _without_title(lines: list[tuple[int, str]], source: Source) -> list[tuple[int, str]]:
    """A ballot may name one alternative, so a title is words that no ballot has."""
    top = list(takewhile(lambda row: not re.search("[>=]", row[1]) and not _COUNT_FIRST.match(row[1]), lines))
    rest = lines[len(top) :]
    named = {name for _, text in (rest if top else []) for name in _names_in(text)}
    title = list(takewhile(lambda row: _split(row[1])[1].strip() not in named, top)) if rest else []
    if title:
        source.notes.append(f"skipped the title {shown(title[0][1])} on line {title[0][0]}")
    return lines[len(title) :]
