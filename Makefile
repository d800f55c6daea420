PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-slow lint bench load browser redis lock

run: .venv/installed
	$(BIN)/mse-workshop serve $(ARGS)

test: .venv/installed-dev browser redis
	$(BIN)/python -m pytest -m "not slow" $(ARGS)

test-slow: .venv/installed-dev
	$(BIN)/python -m pytest -m slow $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: .venv/installed-dev browser
	$(BIN)/python -m benchmarks.engine
	$(BIN)/python -m benchmarks.advice
	$(BIN)/python -m benchmarks.browser

load: .venv/installed-dev
	$(BIN)/python -m benchmarks.load $(ARGS)

.venv/installed: pyproject.toml requirements.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	touch $@

.venv/installed-dev: .venv/installed requirements-dev.txt
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	touch $@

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

COMPILE := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate

lock: .venv/installed-dev
	$(COMPILE) -o requirements.txt
	$(COMPILE) --extra dev -c requirements.txt -o requirements-dev.txt
