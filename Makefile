PYTHON ?= python3
BIN := .venv/bin
# On all cores and without the libraries' own tests, which is several times faster than pip does it.
COMPILE := -$(BIN)/python -m compileall -qq -j 0 -x '/tests/' .venv/lib verifier encodings

.PHONY: demo test lint

demo: .venv/installed
	$(BIN)/sensorproof compare baran-wu-33

test: lint
	$(BIN)/pytest -q -n 2

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable .
	$(COMPILE)
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable ".[dev]"
	$(COMPILE)
	touch $@ .venv/installed
