import pytest

from reruns.tiny_study import tiny_study


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """Never changed: a test takes a copy."""
    study = tiny_study(tmp_path_factory.mktemp("finished"))
    study.run()
    return study


@pytest.fixture
def study(finished, tmp_path):
    return finished.copy(tmp_path / "study")
