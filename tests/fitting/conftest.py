import pytest

from sensorproof.fitting import search, verb


@pytest.fixture
def first_descent(monkeypatch):
    """Fit in this process from the nominal weights alone, where the search is not the point."""
    monkeypatch.setattr(verb, "stream", lambda deadline, work, *arguments: work(*arguments))
    monkeypatch.setattr(verb, "_checks", lambda question, effort: ())
    monkeypatch.setattr(search, "_LEAST_PATIENCE", 0)
    monkeypatch.setattr(search, "_MOST_PATIENCE", 0)
