"""Comments that touch the field before them, as in `a b# why`. Elsewhere such a `#` is part of a name."""

import re
from contextlib import suppress
from itertools import islice

from layoutlab.formats.building.arcs import SPACE_FIRST
from layoutlab.formats.reading import shown
from layoutlab.formats.source.cells import COMMENTS, before_hash, preamble, without_comment
from layoutlab.formats.source.opening import Source, content_lines
from layoutlab.formats.tables.columns import find_roles
from layoutlab.formats.tables.delimiter import delimiter_of
from layoutlab.formats.tables.edgelist import BANNER
from layoutlab.formats.values import is_numeric
from layoutlab.model.errors import InputError

# So many lines that read well with names settle it.
_SAMPLE = 200
_GLUED = re.compile(r'#(?<=[^\s",;|#]#)')
_QUOTED = re.compile(r'"[^"]*"')
# An arrow between the ends, and networkx's attributes after them.
_NO_FIELD = re.compile(r"\s-[->](?=\s)|\s\{(?:\}|'.*)")


def drop(source: Source) -> None:
    """In fields between spaces, drop them all if one can only be a comment and no line starts with such a name."""
    if source.is_zip or source.options.delimiter not in (None, "space"):
        return
    text, top = source.text, preamble(source.head)
    if BANNER in top or not _GLUED.search(text, len(top)):
        return
    glued, plain, common, cut = {}, [], set(",;|\t"), set[str]()
    for line, content in content_lines(text, COMMENTS):
        common &= set(content) if " " in content else common
        if not _GLUED.match(content, len(bare := before_hash(content))):
            plain.append(_fields(bare))
            continue
        if len(_fields(bare)) == 1 and not (is_numeric(bare) and _is_remark(content[len(bare) :])):
            return
        glued[line] = content, _fields(bare), _fields(content)
        cut.update(content[len(bare) :])
        if len(glued) == _SAMPLE and _first_comment(list(glued.values()), plain, source) is None:
            return
    if common & cut:  # What looks like a comment holds the delimiter, as in `Visual C#,Visual F#`.
        return
    if not glued or (telling := _first_comment(list(glued.values()), plain, source)) is None:
        return
    if _fills_a_header(list(glued.values()), plain):
        source.notes.append(f"every field of {shown(telling)} was read, as the header has room; {SPACE_FIRST}")
        return
    lines = enumerate(text.split("\n"), 1)
    source.rewrite("\n".join(before_hash(content) if line in glued else content for line, content in lines))
    if delimiter_of(source) is not None:
        source.rewrite(text)
        return
    cause = f"`#` was taken to start a comment in {shown(telling)}"
    source.notes.append(f"{cause}; if it is part of a name, put the name in double quotes")


def _first_comment(glued: list[tuple[str, list[str], list[str]]], plain: list[list[str]], source: Source) -> str | None:
    """Each of `glued` is a line, its fields before the `#`, and its fields if that is part of one."""
    bare = [*plain, *(fields for _, fields, _ in glued)]
    is_numbers = all(is_numeric(field) for fields in bare for field in fields)
    # Words in a third field are data if lines without a `#` have them too, or if the user has set that field aside.
    has_words = source.options.unweighted or source.options.columns or any(map(_has_words, islice(plain, 1, None)))
    names, width = {name for fields in plain for name in fields}, max(3, *map(len, bare))
    for content, fields, whole in glued:
        if is_numbers and _is_remark(content.partition("#")[2]):
            return content
        # Between tabs, `C# minor` could be one name.
        may_be_name = "\t" in content and len(fields) < 3 and fields[-1] not in names
        if not may_be_name and _has_words(whole) and (not has_words or len(whole) > width):
            return content
    return None


def _fills_a_header(glued: list[tuple[str, list[str], list[str]]], plain: list[list[str]]) -> bool:
    """Whether, with each `#` in a name, all rows are as wide as a known header, or all have R's row number too."""
    if not plain or any(is_numeric(fields[-1]) for _, fields, _ in glued):
        return False
    rows = [*plain[1:], *(whole for *_, whole in glued)]
    extra = {(len(row) - len(plain[0]), row[0].isdigit()) for row in rows if row}
    with suppress(InputError):  # The table's reader will say so, with the line.
        return (extra <= {(0, False), (0, True)} or extra == {(1, True)}) and find_roles(plain[0], {}, 1) is not None
    return False


def _fields(line: str) -> list[str]:
    return _NO_FIELD.sub("", without_comment(_QUOTED.sub("q", line))).split()


def _has_words(fields: list[str]) -> bool:
    return not all(map(is_numeric, fields[2:]))


def _is_remark(text: str) -> bool:
    """Unlike the rest of `1#2`, `1#a 2` or `1#a 1#b`."""
    words = text.removeprefix("#").split()
    return not words or not (is_numeric(words[-1]) or "#" in words[-1])
