PYTHON ?= python3
VENV ?= .venv
PROBLEM ?= fizz-buzz

BIN := $(VENV)/bin
TYPED := $(wildcard g3p/*.pxd g3p/*/*.pxd g3p/*/*/*.pxd)
COMPILED := $(TYPED) $(wildcard $(TYPED:.pxd=.py) g3p/*.pyx g3p/*/*.pyx g3p/*/*/*.pyx)

.PHONY: run test lint benchmark clean

run: $(VENV)/.built
	@$(BIN)/g3p run $(PROBLEM)

test: $(VENV)/.built $(VENV)/.dev
	$(BIN)/pytest

lint: $(VENV)/.built $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $(TYPED) $(filter %.pyx,$(COMPILED))
	$(BIN)/mypy

benchmark: $(VENV)/.built $(VENV)/.benchmark
	$(BIN)/python -m benchmarks

clean:
	rm -rf $(VENV) build *.egg-info
	find g3p -name '*.so' -delete

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# A compiled module hides its source, so a change to either builds it again.
$(VENV)/.built: setup.cfg setup.py $(COMPILED) | $(BIN)/python
	@echo "Compiling g3p. This takes about a minute, once." >&2
	@$(BIN)/pip install --quiet --disable-pip-version-check 'setuptools>=70.1' 'cython>=3.1'
	@$(BIN)/pip install --quiet --disable-pip-version-check --no-build-isolation --editable .
	@touch $@

# An extra's requirements, without building g3p again.
$(VENV)/.dev $(VENV)/.benchmark: $(VENV)/.%: setup.cfg | $(VENV)/.built
	@$(BIN)/python -c 'import configparser as c; p = c.ConfigParser(); p.read("setup.cfg"); \
		print(p["options.extras_require"]["$*"])' > $@.txt
	@$(BIN)/pip install --quiet --disable-pip-version-check --requirement $@.txt
	@touch $@
