"""Users' text and counts, fit for a terminal, a picture or a page."""

import unicodedata

# Controls, surrogates, non-characters and line breaks: a terminal obeys some, and XML cannot hold most.
_UNPRINTABLE = {"Cc", "Cs", "Cn", "Zl", "Zp"}


def one_line(value: object, longest: int | None = None) -> str:
    """Control characters are spelled out. A long text loses its middle, as names often differ only at the end."""
    text = str(value)
    if longest and len(text) > longest:
        text = f"{text[: longest * 2 // 3]}…{text[longest * 2 // 3 + 1 - longest :]}"
    if text.isprintable():
        return text
    return "".join(repr(each)[1:-1] if unicodedata.category(each) in _UNPRINTABLE else each for each in text)


def counted(count: int, one: str, many: str | None = None) -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def counted_vertices(count: int) -> str:
    return counted(count, "vertex", "vertices")
