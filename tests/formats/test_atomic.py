import errno
import os

import pytest

from layoutlab import InputError
from layoutlab.formats.atomic import check_writable, replacing


@pytest.mark.parametrize(
    ("failure", "raised"), [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(errno.ENOSPC, "No space"), InputError)]
)
def test_a_failure_midway_leaves_the_old_file_and_nothing_else(tmp_path, failure, raised):
    (tmp_path / "good").write_text("old")
    with pytest.raises(raised), replacing(tmp_path / "good") as scratch:
        scratch.write_text("half")
        raise failure
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("good", "old")]


def test_a_read_only_folder_is_refused_before_the_work(tmp_path, monkeypatch):
    check_writable(tmp_path / "new")
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # Root may write anywhere.
    with pytest.raises(InputError, match="no permission"):
        check_writable(tmp_path / "new")
