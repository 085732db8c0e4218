PYTHON ?= python3
CASE ?= ammonia_10mw
BIN := .venv/bin

.PHONY: run test bench campaign docs

run: .venv/.with-run
	$(BIN)/otec-eo run $(CASE)

test: .venv/.with-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -q -n auto --maxprocesses 4

bench: .venv/.with-bench
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/scaling.py

campaign: .venv/.with-dev
	$(BIN)/python benchmarks/campaign.py

docs: .venv/.with-dev
	$(BIN)/python docs/generate.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable "$(if $(filter run,$*),.,.[$*])"
	touch $@
