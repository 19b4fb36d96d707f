PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint reproduce formal mutants bench reference

demo: .venv/.core
	@mkdir -p build
	$(BIN)/exacticm verify examples/depot.toml --report build/report.html

test: .venv/.dev
	$(BIN)/python -m pytest -q -n auto

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

reproduce: .venv/.plot
	@$(BIN)/python -m proofs $(ARGS)

formal:
	@$(PYTHON) -m proofs.formal

mutants: .venv/.dev
	$(BIN)/python -m tests.mutants $(ARGS)

bench: .venv/.bench
	$(BIN)/python -m benchmarks $(ARGS)

reference:
	$(PYTHON) docs/make_reference.py

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "exacticm needs Python 3.11 or later: make PYTHON=...")'
	$(PYTHON) -m venv .venv

# One marker file for each installed extra, and `core` for none.
.venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.$(if $(filter-out core,$*),[$*])'
	@$(BIN)/python -m compileall -q exacticm
	@touch $@
