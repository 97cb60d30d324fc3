# Formatters and linters. C, C++ and Fortran are linted by compiling with warnings as errors.

LINT_VENV := $(abspath $(BUILD))/lint-venv
PEERS := $(CURDIR)/benches/peers
PYTHON_FOLDERS = bindings/python $(sort $(dir \
    $(shell find benches bindings/generator examples scripts tests -name '*.py')))

.PHONY: lint lint-structure lint-rust lint-python lint-peer-kernels
TEST_TARGETS += lint

lint: lint-structure lint-rust lint-python lint-peer-kernels ## Run rustfmt, clippy, ruff and mypy

lint-structure: | require-python3-venv ## Check the sizes and the imports of the files in src
	python3 -B tests/structure/check.py src

lint-rust: | require-rustfmt require-clippy
	$(RUN_CARGO) fmt --all --check
	$(RUN_CARGO) clippy --release --locked --workspace --all-targets --all-features -- -D warnings

$(LINT_VENV)/installed: make/lint-requirements.txt $(PEERS)/requirements.txt | require-python3-venv
	@echo "Installing the Python tools in $(@D)."
	python3 -m venv --clear $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check \
	    --requirement $< --constraint $(PEERS)/requirements.txt
	@touch $@

lint-python: $(LINT_VENV)/installed
	set -e; export MYPYPATH=$(CURDIR)/bindings/python:$(CURDIR)/tests/python; \
	for folder in $(PYTHON_FOLDERS); do cd $(CURDIR)/$$folder; \
	    $(LINT_VENV)/bin/ruff check --no-cache .; \
	    $(LINT_VENV)/bin/ruff format --check --no-cache .; \
	    $(LINT_VENV)/bin/mypy --config-file $(PEERS)/mypy.ini --cache-dir $(LINT_VENV)/cache .; \
	done

lint-peer-kernels: | require-gfortran
	@mkdir -p $(BUILD)/lint
	$(FC) -O2 -Wall -Werror -J$(BUILD)/lint -c $(PEERS)/k1_kernels.f90 -o $(BUILD)/lint/kernels.o
