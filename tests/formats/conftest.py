import pytest

from layoutlab.formats import read_all


@pytest.fixture
def saved(tmp_path):
    """Save text or bytes under a name, and give the path."""

    def save(content, name="input"):
        path = tmp_path / name
        path.unlink(missing_ok=True)  # Overwriting makes some file systems wait for the disk.
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def load(saved):
    """The one `Reading` of a file with this content."""

    def load(content, name="input", **options):
        (reading,) = read_all(saved(content, name), **options)
        return reading

    return load
