PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test-quick test test-slow validation pictures lint bench load browser redis r bytecode lock

# Each worker has a server and a browser of its own. ARGS="-n 0" runs the tests in one process.
PYTEST := $(BIN)/python -m pytest -n auto --maxprocesses 4

run: .venv/installed
	$(BIN)/mse-workshop serve $(ARGS)

# No browser or Redis, and so nothing to install but Python's packages.
QUICK := tests/core tests/app/tables tests/app/ui tests/compatibility/test_surface.py

test-quick: .venv/installed-dev bytecode
	$(PYTEST) --dist worksteal -m "not slow" $(QUICK) $(ARGS)

test: .venv/installed-dev browser redis bytecode
	$(PYTEST) --dist worksteal -m "not slow" $(ARGS)

# A file stays with one worker, so that what its tests share is computed once.
test-slow: .venv/installed-dev browser redis r bytecode
	$(PYTEST) --dist loadfile -m slow $(ARGS)

validation: .venv/installed-dev
	$(BIN)/python -m validation

pictures: .venv/installed-dev browser
	$(BIN)/python -m docs.pictures.make

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: .venv/installed-dev browser bytecode
	$(BIN)/python -m benchmarks.engine
	$(BIN)/python -m benchmarks.rules
	$(BIN)/python -m benchmarks.advice
	$(BIN)/python -m benchmarks.breaking
	$(BIN)/python -m benchmarks.survey
	$(BIN)/python -m benchmarks.grid
	$(BIN)/python -m benchmarks.importing
	$(BIN)/python -m benchmarks.waits
	$(BIN)/python -m benchmarks.browser

load: .venv/installed-dev redis bytecode
	$(BIN)/python -m benchmarks.load $(ARGS)

.venv/installed: pyproject.toml requirements.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

.venv/installed-dev: .venv/installed requirements-dev.txt
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch $@

# The tests start many processes, and under PYTHONDONTWRITEBYTECODE each would compile it all again.
# The assessments' machine code is made now too, and not in the middle of a test or a timing.
bytecode: .venv/installed
	@$(BIN)/python -m compileall -q mse_core mse_app pages
	@$(BIN)/python -m mse_core.assessment.warming

# Only root may install system packages, and nobody is asked for a password.
apt = test "$$(id -u)" = 0 && apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq

browser: .venv/installed-dev
	@$(BIN)/python -m tests.support.chromium \
		|| { $(apt) chromium fonts-liberation fonts-dejavu-core >/dev/null; } \
		|| $(BIN)/playwright install chromium \
		|| echo "No Chromium could be installed, so the browser tests cannot run."

redis:
	@command -v redis-server >/dev/null \
		|| { $(apt) redis-server >/dev/null; } \
		|| echo "No Redis could be installed, so the tests of remote workers cannot run."

r:
	@command -v Rscript >/dev/null \
		|| { $(apt) --no-install-recommends r-base-core >/dev/null; } \
		|| echo "No R could be installed, so the tests that open our files in R cannot run."

COMPILE := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate

# Pins stay where they can. ARGS="--upgrade-package numpy" moves one, for each version of Python.
lock: .venv/installed-dev
	$(COMPILE) $(ARGS) -o requirements.txt
	$(COMPILE) $(ARGS) --extra dev -c requirements.txt -o requirements-dev.txt
	$(BIN)/python -m pytest -q tests/compatibility/test_lock.py
