PYTHON ?= python3
VENV ?= .venv
PROBLEM ?= fizz-buzz

BIN := $(VENV)/bin
SANITIZED := build/sanitized
OLDEST := build/oldest
INSTALL := pip install --quiet --disable-pip-version-check
PYTEST := pytest --numprocesses auto --dist worksteal
TYPED := $(shell find g3p -name '*.pxd')
COMPILED := $(TYPED) $(wildcard $(TYPED:.pxd=.py)) $(shell find g3p -name '*.pyx')
MODULES := $(basename $(filter-out %.pxd,$(COMPILED)))
ORPHANS := $(filter-out $(MODULES:=.%),$(shell find g3p -name '*.so'))
# These give each Push instruction one line, with its condition.
TABLES := $(addprefix g3p/push/native/,scalars.pxd sequences.pxd steps.pxd)
OLDEST_PYTHON = $(shell sed -n 's/^python_requires *= *>=//p' setup.cfg)
# The quick tests that lean most on a library or on Python's version.
QUICK_TESTS := $(addprefix tests/,promises report study/analysis study/execution/test_dask.py \
	runner settings evolution registry sampling selection languages trees sandbox/export grammar \
	fitting problems/readers/test_workbook.py test_recorded_runs.py)

.PHONY: run test lint fuzz oldest benchmark clean remove-orphans

run: $(VENV)/.built
	@$(BIN)/g3p run $(PROBLEM)

test: $(VENV)/.built $(VENV)/.dev
	$(BIN)/$(PYTEST) $(ARGS)

lint: $(VENV)/.built $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $(filter-out $(TABLES),$(TYPED)) $(filter %.pyx,$(COMPILED))
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $(TABLES) --ignore E701
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# The sanitized build is a copy, so that it never takes the place of the fast one. It reuses the C.
fuzz: $(VENV)/.built
	@mkdir -p $(SANITIZED)
	tar -c --exclude '*.so' --exclude __pycache__ g3p grammars datasets setup.* README.md \
		$(wildcard build/cython) | tar -x -C $(SANITIZED)
	cd $(SANITIZED) && G3P_SANITIZE=1 $(abspath $(BIN))/python setup.py --quiet build_ext --inplace
	cd $(SANITIZED) && PYTHONPATH=$(CURDIR) ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libubsan.so)" \
		$(abspath $(BIN))/python -m tests.fuzz --sanitized $(ARGS)

# The copy of g3p loses its __init__.py, so tests can read the source but import what pip installed.
oldest: $(OLDEST)/venv/.installed
	rm -rf $(OLDEST)/copy
	mkdir $(OLDEST)/copy
	tar -c --exclude '*.so' --exclude __pycache__ g3p grammars datasets docs examples tests \
		setup.* pyproject.toml MANIFEST.in README.md | tar -x -C $(OLDEST)/copy
	G3P_UNOPTIMIZED=1 G3P_REQUIRE_COMPILED=1 $(OLDEST)/venv/bin/python -m $(INSTALL) \
		--no-build-isolation --constraint $(OLDEST)/pins.txt './$(OLDEST)/copy[test]'
	rm -r $(OLDEST)/copy/g3p/__init__.py $(OLDEST)/copy/g3p.egg-info
	cd $(OLDEST)/copy && ../venv/bin/$(PYTEST) $(QUICK_TESTS) $(ARGS)

benchmark: $(VENV)/.built $(VENV)/rivals/.installed
	$(BIN)/python -m benchmarks --rivals $(VENV)/rivals/bin/python $(ARGS)

clean:
	rm -rf $(VENV) build *.egg-info
	find g3p -name '*.so' -delete

# A compiled module whose source was moved or deleted could still be imported.
remove-orphans:
	rm -f $(ORPHANS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# A compiled module hides its source, so a change to either builds it again.
$(VENV)/.built: setup.cfg setup.py $(COMPILED) $(if $(ORPHANS),remove-orphans) | $(BIN)/python
	@echo "Installing g3p in $(VENV) and compiling it. This takes a minute or two." >&2
	@$(BIN)/python -m $(INSTALL) 'setuptools>=70.1' 'cython>=3.1'
	@$(BIN)/python -m $(INSTALL) --no-build-isolation --editable .
	@touch $@

# The dev extra's requirements, without building g3p again.
$(VENV)/.dev: setup.cfg | $(VENV)/.built
	@$(BIN)/python -c 'import configparser as c; p = c.ConfigParser(); p.read("setup.cfg"); \
		print(p["options.extras_require"]["dev"])' > $@.txt
	@$(BIN)/python -m $(INSTALL) --requirement $@.txt
	@touch $@

# Each `name>=version` that the project declares, as `name==version`.
$(OLDEST)/pins.txt: setup.cfg pyproject.toml
	@mkdir -p $(@D)
	grep -ohE '[A-Za-z0-9_.-]+>=[0-9.]+' $^ | sed 's/>=/==/' > $@

# The build's requirements. Before version 70.1, setuptools needs wheel.
$(OLDEST)/venv/.installed: $(OLDEST)/pins.txt
	python="$$(.ci/find-python $(OLDEST_PYTHON) $(OLDEST)/python)" && "$$python" -m venv --clear $(@D)
	$(@D)/bin/python -m $(INSTALL) --constraint $< setuptools cython wheel
	@touch $@

# alogos needs an old lark, so the packages that g3p is measured against live apart.
$(VENV)/rivals/.installed: benchmarks/rivals/requirements.txt | $(BIN)/python
	$(PYTHON) -m venv $(@D)
	@$(@D)/bin/python -m $(INSTALL) --requirement $<
	@touch $@
