# Every target sets up what it needs in .venv. ARGS is passed on: make run ARGS="--seed 1".
PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
# The tests start hundreds of processes, and without cached bytecode each takes twice as long.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test test-slow test-adapters test-frameworks lint bench mutate clean

run: $(VENV)/has-core
	$(BIN)/ejacheck run $(ARGS)

test: $(VENV)/has-test
	$(BIN)/pytest -n auto --dist worksteal -m "not slow" $(ARGS)

test-slow: $(VENV)/has-test
	$(BIN)/pytest -n auto --dist worksteal -m slow $(ARGS)

test-adapters: $(VENV)/has-adapters
	$(BIN)/pytest -n auto tests/adapters $(ARGS)

test-frameworks: $(VENV)/has-frameworks
	$(BIN)/pytest tests/frameworks $(ARGS)

lint: $(VENV)/has-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(VENV)/has-bench
	$(BIN)/python benchmarks/bench.py $(ARGS)

mutate: $(VENV)/has-mutate
	$(BIN)/python benchmarks/mutation.py $(ARGS)

clean:
	rm -rf $(VENV) build dist *.egg-info

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "ejacheck needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-core: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

$(VENV)/has-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[$*]"
	@touch $@
