CORES ?= 2
PYTHON ?= python3
# The real data that `make bench` and `make validate` need. See docs/inputs.md.
DATA_DIR ?= ../shared/data

BIN := .venv/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check
LOWEST ?= .venv-lowest
LOWEST_PIP := $(LOWEST)/bin/python -m pip --quiet --disable-pip-version-check
# The tests that `make lowest` runs.
TESTS ?= tests

# Every job is a new Python, which would otherwise compile the library again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lowest lint bench validate docs conda-file

run: .venv/installed
	$(BIN)/snakemake --cores $(CORES)

test: .venv/installed-development
	$(BIN)/pytest --numprocesses $(CORES) --dist loadfile

lowest: $(LOWEST)/installed
	$(LOWEST)/bin/pytest --numprocesses $(CORES) --dist loadfile $(TESTS)

lint: .venv/installed-development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile rules

bench: .venv/installed
	$(BIN)/python benchmarks/scaling.py --cores $(CORES)
	$(BIN)/python benchmarks/preparation_scale.py --data-dir "$(DATA_DIR)"
	$(BIN)/python benchmarks/death_records.py
	$(BIN)/python benchmarks/codem.py --data-dir "$(DATA_DIR)"

validate: .venv/installed
	$(BIN)/python benchmarks/validate.py results/validation --data-dir "$(DATA_DIR)" --cores $(CORES)

docs: .venv/installed
	$(BIN)/python -m oncoburden._settings.manual > docs/configuration.md

conda-file:
	$(PYTHON) envs/conda_file.py > envs/oncoburden.yaml

.venv/installed: envs/requirements.txt
	$(PYTHON) -m venv .venv
	$(PIP) install --no-deps --requirement envs/requirements.txt
	$(PIP) install --no-deps --editable .
	touch $@

.venv/installed-development: .venv/installed envs/development.txt
	$(PIP) install --no-deps --requirement envs/development.txt
	touch $@

# Unlike the pinned environment, this one is resolved, which shows that the bounds fit together.
$(LOWEST)/installed: envs/lowest.txt envs/development.txt
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST_PIP) install --requirement envs/lowest.txt
	$(LOWEST_PIP) install --no-deps --requirement envs/development.txt
	$(LOWEST_PIP) install --no-deps --editable .
	touch $@
