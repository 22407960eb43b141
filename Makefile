PYTHON ?= python3
VENV ?= .venv
PROBLEM ?= fizz-buzz

BIN := $(VENV)/bin
SANITIZED := build/sanitized
INSTALL := pip install --quiet --disable-pip-version-check
TYPED := $(shell find g3p -name '*.pxd')
COMPILED := $(TYPED) $(wildcard $(TYPED:.pxd=.py)) $(shell find g3p -name '*.pyx')
# These give each Push instruction one line, with its condition.
TABLES := $(addprefix g3p/push/native/,scalars.pxd sequences.pxd steps.pxd)

.PHONY: run test lint fuzz benchmark clean

run: $(VENV)/.built
	@$(BIN)/g3p run $(PROBLEM)

test: $(VENV)/.built $(VENV)/.dev
	$(BIN)/pytest

lint: $(VENV)/.built $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $(filter-out $(TABLES),$(TYPED)) $(filter %.pyx,$(COMPILED))
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $(TABLES) --ignore E701
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# The sanitized build is a copy, so that it never takes the place of the fast one.
fuzz: $(VENV)/.built
	@mkdir -p $(SANITIZED)
	tar -c --exclude '*.so' --exclude __pycache__ g3p grammars datasets setup.* README.md | tar -x -C $(SANITIZED)
	cd $(SANITIZED) && G3P_SANITIZE=1 $(abspath $(BIN))/python setup.py --quiet build_ext --inplace
	cd $(SANITIZED) && PYTHONPATH=$(CURDIR) ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libubsan.so)" \
		$(abspath $(BIN))/python -m tests.fuzz --sanitized $(ARGS)

benchmark: $(VENV)/.built $(VENV)/rivals/.installed
	$(BIN)/python -m benchmarks --rivals $(VENV)/rivals/bin/python $(ARGS)

clean:
	rm -rf $(VENV) build *.egg-info
	find g3p -name '*.so' -delete

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# A compiled module hides its source, so a change to either builds it again.
$(VENV)/.built: setup.cfg setup.py $(COMPILED) | $(BIN)/python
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

# alogos needs an old lark, so the packages that g3p is measured against live apart.
$(VENV)/rivals/.installed: benchmarks/rivals/requirements.txt | $(BIN)/python
	$(PYTHON) -m venv $(@D)
	@$(@D)/bin/python -m $(INSTALL) --requirement $<
	@touch $@
