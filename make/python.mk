# The Python package: its wheel, and its tests, which use the library that make has built.

PYTHON = KERSHAW_LIBRARY=$(abspath $(SHARED_LIB)) $(LINT_VENV)/bin/python -B

.PHONY: wheel test-python
TEST_TARGETS += test-python

wheel: $(SHARED_LIB) $(LINT_VENV)/installed ## Pack the Python package in build/dist
	$(PYTHON) -m hatchling build --target wheel --directory $(BUILD)/dist

test-python: $(BUILD)/examples/c/plane_source
test-python: $(SHARED_LIB) $(LINT_VENV)/installed ## Test the Python package and its examples
	BUILD=$(abspath $(BUILD)) PYTHONPATH=$(CURDIR)/bindings/python \
	    $(PYTHON) -m pytest --quiet -p no:cacheprovider

.PHONY: check-gradients
check-gradients: $(SHARED_LIB) $(LINT_VENV)/installed ## Compare each derivative of 400 skies with differences
	@PYTHONPATH=$(CURDIR)/bindings/python OPENBLAS_NUM_THREADS=1 \
	    $(PYTHON) tests/python/differenced_sky.py

.PHONY: bench-sweeps
bench-sweeps: $(SHARED_LIB) $(LINT_VENV)/installed ## Race a sweep code for k in many groups
	@BUILD=$(abspath $(BUILD)) PYTHONPATH=$(CURDIR)/bindings/python OPENBLAS_NUM_THREADS=1 \
	    $(PYTHON) benches/sweeps/race.py $(SIZES)

.PHONY: bench-group-threads
bench-group-threads: $(SHARED_LIB) $(LINT_VENV)/installed ## Time that search on one thread and on two
	@PYTHONPATH=$(CURDIR)/bindings/python OPENBLAS_NUM_THREADS=1 \
	    $(PYTHON) benches/sweeps/threads.py $(SIZES)
