"""A campaign's jobs as CSV or JSON Lines, one job a row."""

import csv
import json
import os
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import Any, TextIO

from layoutlab.experiments.campaign.results import CampaignResults, Job
from layoutlab.formats.atomic import check_writable, replacing
from layoutlab.model.errors import InputError

_COLUMNS = [*(field.name for field in fields(Job)), "verdict"]


def _as_cell(value: object) -> object:
    text = json.dumps(value, ensure_ascii=False) if isinstance(value, list) else value
    # A spreadsheet would run these as formulas.
    if isinstance(text, str) and (text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))):
        return f"'{text}"
    return text


def _write_csv(rows: Iterator[dict[str, Any]], file: TextIO) -> None:
    # Quoting all text keeps it in one cell even where the separator is a semicolon.
    writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(_COLUMNS)
    writer.writerows([_as_cell(row[column]) for column in _COLUMNS] for row in rows)


def _write_json_lines(rows: Iterator[dict[str, Any]], file: TextIO) -> None:
    file.writelines(json.dumps(row) + "\n" for row in rows)


_WRITERS = {".csv": _write_csv, ".jsonl": _write_json_lines}


def check_export_path(path: str | os.PathLike[str], results_path: Path | None = None) -> None:
    if results_path and Path(path).resolve() == results_path.resolve():
        raise InputError("an export must not overwrite the results file", os.fspath(path))
    if Path(path).suffix.lower() not in _WRITERS:
        raise InputError(f"an export ends in {' or '.join(_WRITERS)}", os.fspath(path))
    check_writable(path)


def export_results(results: CampaignResults, path: str | os.PathLike[str]) -> None:
    """Write every job, with the verdict of its case, to a `.csv` or `.jsonl` file."""
    check_export_path(path)
    rows = (job.to_json() | {"verdict": results.verdicts[job.case]} for job in results.jobs)
    with replacing(path) as scratch, open(scratch, "w", encoding="utf-8", newline="") as file:
        _WRITERS[Path(path).suffix.lower()](rows, file)
