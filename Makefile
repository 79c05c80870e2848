PYTHON ?= python3
BIN := .venv/bin
# On all cores and without the libraries' own tests, which is several times faster than pip does it.
COMPILE := -$(BIN)/python -m compileall -qq -j 0 -x '/tests/' .venv/lib verifier encodings

# uv installs several times faster than pip. It is given pip's index, and pip steps in if it fails.
INDEX = $${PIP_INDEX_URL:-$$($(BIN)/python -m pip config get global.index-url 2>/dev/null)}
UV = index=$(INDEX); $(BIN)/uv pip install --quiet $${index:+--default-index "$$index"}
install = ($(UV) --python .venv --editable $(1)) \
	|| $(BIN)/python -m pip install --quiet --no-compile --editable $(1)
FLOORS := .venv/floors

.PHONY: demo test test-floors lint

demo: .venv/installed
	$(BIN)/sensorproof compare baran-wu-33

test: lint
	$(BIN)/pytest -q -n 2

# The tests, with each dependency of the product and its extras at its lowest allowed version.
test-floors: | $(BIN)/python
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv venv --quiet --clear --seed --python $(BIN)/python $(FLOORS)
	$(UV) --python $(FLOORS) --resolution lowest-direct --editable ".[dev]"
	$(FLOORS)/bin/pytest -q -n 2 $(TESTS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv
	-$(BIN)/python -m pip install --quiet uv

.venv/installed: pyproject.toml | $(BIN)/python
	$(call install,.)
	$(COMPILE)
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(call install,".[dev]")
	$(COMPILE)
	touch $@ .venv/installed
