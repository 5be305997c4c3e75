PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo serve quick test lowest lint bench accuracy fuzz

demo: $(VENV)/.installed
	$(BIN)/selector select --flow "100 m3/h" --head "32 m" --limit 5

serve: $(VENV)/.installed
	$(BIN)/selector serve

quick: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 -m "not slow"

test: $(VENV)/.installed-dev
	$(BIN)/pytest -q -n auto --maxprocesses 4

# All but the slowest tests, with each dependency at the lowest version that pyproject.toml allows.
lowest: $(VENV)-lowest/.installed
	$(VENV)-lowest/bin/pytest -q -n auto --maxprocesses 4 -m "not slow or lowest"

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/.installed-dev
	$(BIN)/python -m tests.benchmarks.speed

accuracy: $(VENV)/.installed-dev
	$(BIN)/python -m tests.benchmarks.accuracy
	$(BIN)/python -m tests.benchmarks.bands
	$(BIN)/python -m tests.benchmarks.charts

fuzz: $(VENV)/.installed-dev
	FUZZ_SECONDS=120 $(BIN)/pytest -q -n auto tests/test_fuzz.py

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -q -e .
	touch $@

$(VENV)/.installed-dev: $(VENV)/.installed
	$(BIN)/python -m pip install -q -e ".[dev]"
	-npm install --silent --no-save --prefix $(VENV) axe-core@4
	touch $@

$(VENV)-lowest/.installed: pyproject.toml
	$(PYTHON) -m venv --clear $(VENV)-lowest
	$(PYTHON) -m tests.lowest_versions > $(VENV)-lowest/versions.txt
	$(VENV)-lowest/bin/python -m pip install -q -r $(VENV)-lowest/versions.txt -e ".[test]"
	touch $@
