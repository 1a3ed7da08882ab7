CORES ?= 2
PYTHON ?= python3
# The real data that `make bench` and `make validate` need. See docs/inputs.md.
DATA_DIR ?= ../shared/data

BIN := .venv/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check

# Every job is a new Python, which would otherwise compile the library again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test lint bench validate docs

run: .venv/installed
	$(BIN)/snakemake --cores $(CORES)

test: .venv/installed-development
	$(BIN)/pytest --numprocesses $(CORES) --dist loadfile

lint: .venv/installed-development
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile rules

bench: .venv/installed
	$(BIN)/python benchmarks/scaling.py --cores $(CORES)
	$(BIN)/python benchmarks/preparation_scale.py --data-dir "$(DATA_DIR)"
	$(BIN)/python benchmarks/codem.py --data-dir "$(DATA_DIR)"

validate: .venv/installed
	$(BIN)/python benchmarks/validate.py results/validation --data-dir "$(DATA_DIR)" --cores $(CORES)

docs: .venv/installed
	$(BIN)/python -m oncoburden._settings.manual > docs/configuration.md

.venv/installed: envs/requirements.txt
	$(PYTHON) -m venv .venv
	$(PIP) install --no-deps --requirement envs/requirements.txt
	$(PIP) install --no-deps --editable .
	touch $@

.venv/installed-development: .venv/installed envs/development.txt
	$(PIP) install --no-deps --requirement envs/development.txt
	touch $@
