import pytest


@pytest.fixture
def toy_course(tmp_path, monkeypatch):
    """Makes labkit hand out what `publish` releases."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "course/datasets").mkdir(parents=True)
    monkeypatch.setattr("labkit.course._workspace.bundled", (tmp_path / "course").joinpath)
