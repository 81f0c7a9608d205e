# Each target sets up .venv from the hashed locks in envs/ before it runs.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode
LOCK := $(BIN)/uv pip compile --quiet --generate-hashes --universal --python-version 3.11 --no-header --no-annotate

.PHONY: results test test-slow test-all lint crosscheck calibrate bench lab snapshots docs lock clean

results: .venv/.default
	$(BIN)/snakemake --cores 8

test: .venv/.test
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 3 -m "not slow"

test-slow: .venv/.test
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n 3 -m slow

test-all: test test-slow

lint: .venv/.test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakemake --lint

crosscheck: .venv/.test
	$(BIN)/snakemake --cores 8 crosscheck

calibrate: .venv/.default
	$(BIN)/snakemake --cores 8 calibrate

bench: .venv/.test
	$(BIN)/python benchmarks/run.py

lab: .venv/.default
	$(BIN)/jupyter lab notebooks

snapshots: .venv/.default
	$(BIN)/snakemake --cores 8 renew_snapshots

docs: .venv/.test
	$(BIN)/snakemake --cores 8 update_docs
	$(BIN)/python scripts/take_pictures.py

lock: .venv/.bootstrap
	$(LOCK) $(UPGRADE) pyproject.toml --all-extras --group test --group bootstrap -o envs/test.txt
	$(LOCK) --group bootstrap -c envs/test.txt -o envs/bootstrap.txt
	$(LOCK) pyproject.toml --extra lab --extra slurm -c envs/test.txt -o envs/default.txt

# Snakemake names what it wrote, so that a file of your own in results/ or logs/ stays.
clean: .venv/.default
	$(BIN)/snakemake --summary crosscheck calibrate | cut -f 4 | grep '^logs/' | while read -r log; do rm -f "$$log"; done
	$(BIN)/snakemake --cores 1 --quiet all --delete-all-output -- crosscheck calibrate
	rm -rf .snakemake results/evidence/.last_pass.json

.venv/.bootstrap: envs/bootstrap.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "hivrepro needs Python 3.11 or later: try make PYTHON=python3.11")'
	@$(PYTHON) -c 'import shutil, sys; sys.exit(sys.version_info >= (3, 14) and not shutil.which("cc") and "From Python 3.14 on, the package immutables has no wheel and needs a C compiler: install one, or try make PYTHON=python3.13" or None)'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --require-hashes -r $<
	touch $@

.venv/.default: envs/default.txt pyproject.toml .venv/.bootstrap
	$(INSTALL) --require-hashes -r $<
	$(INSTALL) --no-deps --no-build-isolation --editable .
	$(BIN)/python -m compileall -q workflow
	touch $@

.venv/.test: envs/test.txt .venv/.default
	$(INSTALL) --require-hashes -r $<
	touch $@
