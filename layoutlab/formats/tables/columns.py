"""Which column of a table plays which role."""

import re
from collections.abc import Iterator, Mapping
from itertools import product

from layoutlab.formats.reading import shown
from layoutlab.formats.values import WEIGHTS, is_numeric, is_weight_name, is_whole, key, tidy_name
from layoutlab.model.errors import InputError

# From role to the index of its column.
Roles = dict[str, int]

SIDES = (("home", "away"), ("winner", "loser"), ("source", "target"))

# Headings in the form that `key` gives them, the most telling first.
_PAIRS = {
    ("home", "away"): """
        hometeam/awayteam home/away hometeamname/awayteamname homename/awayname team1/team2 teama/teamb
        teamhome/teamaway home/visitor hometeam/visitorteam hometeam/visitingteam homeneutral/visitorneutral
        home/guest host/guest white/black player1/player2 playera/playerb heim/gast local/visitante
    """,
    ("winner", "loser"): """
        winner/loser winnername/losername winnerid/loserid winningteam/losingteam wteam/lteam wteamid/lteamid
        winners/losers dominant/subordinate winnertie/losertie winnermodel/losermodel
    """,
    ("source", "target"): """
        source/target from/to src/dst src/dest src/tgt source/destination source/dest origin/destination tail/head
        sourceid/targetid fromid/toid fromnode/tonode fromnodeid/tonodeid sourcenode/targetnode node1/node2
        nodea/nodeb vertex1/vertex2 id1/id2 sender/receiver sender/recipient
    """,
    ("home_score", "away_score"): """
        fthg/ftag homescore/awayscore homegoals/awaygoals hg/ag score1/score2 goals1/goals2 scorea/scoreb
        team1score/team2score team1goals/team2goals hometeamscore/awayteamscore hometeamgoals/awayteamgoals
        hometeamgoal/awayteamgoal homegoal/awaygoal scorehome/scoreaway goalshome/goalsaway homepoints/awaypoints
        homepts/awaypts ptshome/ptsaway points1/points2 hgoal/vgoal homescore/visitorscore whitescore/blackscore
    """,
    ("winner_score", "loser_score"): """
        winnerscore/loserscore wscore/lscore ptsw/ptsl winnerpts/loserpts winnerpoints/loserpoints wpts/lpts
        winnergoals/losergoals winningscore/losingscore scorewinner/scoreloser
    """,
}
_SCORES = ("ft", "fulltime", "ftscore", "finalscore", "score", "result", "ftr", "res", "outcome", "ergebnis")
_WINNERS = ("winner", "winningteam", "winnername", "preferred", "preference", "choice", "chosen", "selected", "vote")
_COUNTS = ("count", "times", "freq", "frequency", "weight")
# What tells two headings apart that are otherwise alike, as in model_a and model_b.
_MARKS = (("1", "2"), ("a", "b"), ("left", "right"), ("first", "second"), ("home", "away"), ("white", "black"))
_WINS_STEM = re.compile(r"^(n|num)?(wins?|won|votes|victories)|(wins?|won|votes)$|^w$")
_RESULT_STEM = re.compile(rf"{_WINS_STEM.pattern}|^winner|winner$|score|goals|points|pts")
_SIDE_STEM = r"(model|player|team|item|option|system|agent|bot|candidate|name|side)?(name)?"
_OWN_SCORES = ("pts", "points", "score", "goals", "g")


def has_sides(roles: Mapping[str, object]) -> bool:
    return any(first in roles and second in roles for first, second in SIDES)


def find_roles(headings: list[str], columns: Mapping[str, str | int], line: int) -> Roles | None:
    """The roles, if this row is a header that has both sides. The user's `columns` come before any guess."""
    keys = [key(heading) for heading in headings]
    given = {role: _position(headings, keys, str(name), line) for role, name in columns.items()}
    roles = {role: index for role, index in given.items() if index is not None}
    if len(roles) < len(given):
        return None
    if len(set(roles.values())) < len(roles):
        raise InputError("--columns gives one column two roles")
    keys = ["" if index in roles.values() else name for index, name in enumerate(keys)]
    guesses = [sides for sides in SIDES if sides[0] in roles and sides[1] in roles] or SIDES
    for sides in guesses:
        found = {**_pair(keys, sides, line), **roles}
        if sides[0] not in found or sides[1] not in found:
            continue
        if sides[0] == "home":
            return _with_results(keys, found, line)
        if sides[0] == "source" and "winner" in keys and not roles:
            return _with_results(keys, {"home": found["source"], "away": found["target"]}, line)
        if sides[0] == "winner" and not roles and "weight" not in first_of(keys, "weight", WEIGHTS, line):
            return {**_pair(keys, ("winner_score", "loser_score"), line), **found}
        if unused := set(found) - {*sides, "weight"}:
            raise InputError(f"--columns {min(unused)} does not go with {sides[0]} and {sides[1]}")
        # Beside source and target, `times` may as well be times of day.
        weights = tuple(name for name in WEIGHTS if name != "times" or sides[0] == "winner")
        return {**first_of(keys, "weight", weights, line), **found}
    return (
        None if roles.keys() & {"source", "target", "loser", "home", "away"} else _by_twins(headings, keys, roles, line)
    )


def _respellings(name: str, marks: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    """What stands before and after the first mark, wherever the name has it."""
    return ((name[: found.start()], name[found.end() :]) for found in re.finditer(marks[0], name))


def _twins(keys: list[str]) -> Iterator[tuple[str, int, int]]:
    """The pairs of headings that differ only by a mark, with what they share."""
    index = {name: at for at, name in reversed(list(enumerate(keys)))}
    for (at, name), marks in product(enumerate(keys), _MARKS):
        for before, after in _respellings(name, marks):
            if (twin := before + marks[1] + after) in index:
                yield before + after, at, index[twin]


def _mark_of(first: str, second: str) -> tuple[str, ...]:
    """The marks that tell two headings apart, in their order."""
    both_ways = (marks for pair in _MARKS for marks in (pair, pair[::-1]))
    return next((m for m in both_ways if any(m[1].join(parts) == second for parts in _respellings(first, m))), ())


def _by_twins(headings: list[str], keys: list[str], roles: Roles, line: int) -> Roles | None:
    """Twin headings are the sides only beside a heading for results or weights, since `x1 x2` is also an arc."""
    if len(keys) < 3 or any(is_numeric(heading) or "{" in heading for heading in headings[1:]):
        return None
    twins = [twin for twin in _twins(keys) if not _RESULT_STEM.search(twin[0])]
    if not twins:
        return None
    _, first, second = min(twins, key=lambda twin: not re.fullmatch(_SIDE_STEM, twin[0]))
    if keys[first] == "left" and "winner" not in keys:  # Crowdsourcing tools call the chosen side the label.
        keys = ["winner" if name == "label" else name for name in keys]
    found = _with_results(keys, {"home": first, "away": second, **roles}, line)
    if found.keys() - {"home", "away", "weight"} and not (keys[found.get("score", first)] == "score" and not roles):
        return found
    weights = [at for at, name in enumerate(keys) if is_weight_name(name)]
    if not roles and len(weights) != 1:
        return None
    return {"source": first, "target": second, "weight": roles["weight"] if roles else weights[0]}


def side_words(home: str, away: str) -> dict[str, int]:
    """The words, as `key` spells them, by which a cell may say that the first side won (1) or the second (-1)."""
    names = key(home), key(away)
    marks = _mark_of(*names)
    pairs: list[tuple[str, ...]] = [names, *(pair for pair in _MARKS[2:] if all(map(str.__contains__, names, pair)))]
    if marks in _MARKS[:4]:
        pairs += _MARKS[:4]
        pairs += [(before + marks[0], before + marks[1]) for before, _ in _respellings(names[0], marks)]
    if marks == ("left", "right"):
        pairs.append(("l", "r"))
    return {word: side for pair in pairs for word, side in zip(pair, (1, -1), strict=True) if word}


def _with_results(keys: list[str], roles: Roles, line: int) -> Roles:
    found = {**_score_roles(keys, roles, line), **roles}
    return {**first_of(keys, "weight", _COUNTS, line), **found} if "winner" in found else found


def _position(headings: list[str], keys: list[str], name: str, line: int) -> int | None:
    tidy = [tidy_name(heading) for heading in headings]
    if is_whole(name) and 1 <= int(name) <= len(headings):
        return int(name) - 1
    if tidy_name(name) in tidy:
        return _only(tidy, tidy_name(name), line)
    return _only(keys, key(name), line) if key(name) and key(name) in keys else None


def _only(keys: list[str], name: str, line: int) -> int:
    if keys.count(name) > 1:
        raise InputError(f"two columns are headed {shown(name)}: choose by number with --columns", line=line)
    return keys.index(name)


def _pair(keys: list[str], roles: tuple[str, str], line: int) -> Roles:
    for pair in _PAIRS[roles].split():
        if all(name in keys for name in pair.split("/")):
            return {role: _only(keys, name, line) for role, name in zip(roles, pair.split("/"), strict=True)}
    return {}


def first_of(keys: list[str], role: str, names: tuple[str, ...], line: int) -> Roles:
    return next(({role: _only(keys, name, line)} for name in names if name in keys), {})


def _score_roles(keys: list[str], roles: Roles, line: int) -> Roles:
    if roles.keys() & {"score", "winner", "home_score", "away_score", "home_wins", "away_wins"}:
        return {}
    if pair := _pair(keys, ("home_score", "away_score"), line):
        return _matched_to_sides(pair, keys, roles)
    # Each side followed by a column of its points, as in `Visitor,PTS,Home,PTS`.
    after = [keys[roles[side] + 1] if roles[side] + 1 < len(keys) else "" for side in ("home", "away")]
    if after[0] in _OWN_SCORES and after[0].rstrip("1") == after[1].rstrip("1"):
        return {"home_score": roles["home"] + 1, "away_score": roles["away"] + 1}
    if one := first_of(keys, "score", _SCORES, line) or first_of(keys, "winner", _WINNERS, line):
        return one
    marks = _mark_of(keys[roles["home"]], keys[roles["away"]])
    for stem, first, second in _twins(keys):
        is_paired = roles["home"] < roles["away"] or set(marks) == set(_mark_of(keys[first], keys[second]))
        if _RESULT_STEM.search(stem) and is_paired and not {first, second} & set(roles.values()):
            # A column for each side that marks the winner with 1 is a score: 0 and 0 is a tie.
            kind = "wins" if _WINS_STEM.search(stem) and "winner" not in stem else "score"
            if marks[::-1] == _mark_of(keys[first], keys[second]):
                first, second = second, first
            return {f"home_{kind}": first, f"away_{kind}": second}
    return {}


def _matched_to_sides(scores: Roles, keys: list[str], roles: Roles) -> Roles:
    """Keep the guess, unless it pairs `score1` with a side that is not listed first."""
    by_position = keys[scores["home_score"]].endswith(("1", "a"))
    return {} if by_position and roles["home"] > roles["away"] else scores
