# The differential test: seeded random problems against an independent solution.

DIFFERENTIAL_KERNELS := $(BUILD)/differential/rough.so $(BUILD)/differential/sharp.so
DIFFERENTIAL_NEEDS = $(DIFFERENTIAL_KERNELS) $(SHARED_LIB) $(LINT_VENV)/installed
DIFFERENTIAL_PYTHON = BUILD=$(abspath $(BUILD)) PYTHONPATH=$(CURDIR)/bindings/python \
    OPENBLAS_NUM_THREADS=1 $(PYTHON)

# The seeds from 1000000 on are spheres.
# A second mode that hides the first, nearly critical sources, and stages that are supercritical.
HARD_SEEDS := 1735,4614,5108,18510,12884,15297,4985,5681,5961,10344,1724,1991,16425,7009,4290

.PHONY: differential differential-kernels test-differential
TEST_TARGETS += test-differential

differential-kernels: $(DIFFERENTIAL_KERNELS)
$(BUILD)/differential/rough.so: REAL := double
$(BUILD)/differential/sharp.so: REAL := long double
$(DIFFERENTIAL_KERNELS): tests/differential/kernel.c
	@mkdir -p $(@D)
	$(CC) $(STRICT_CFLAGS) -O3 -shared -fPIC '-DREAL=$(REAL)' $< -o $@

differential: $(DIFFERENTIAL_NEEDS) ## Judge 20,000 random problems; OPTIONS=--help says more
	$(DIFFERENTIAL_PYTHON) tests/differential/run.py $(OPTIONS)

test-differential: $(DIFFERENTIAL_NEEDS) ## Judge the first of them, and some hard cases
	$(DIFFERENTIAL_PYTHON) -m pytest --quiet -p no:cacheprovider tests/differential
	$(DIFFERENTIAL_PYTHON) tests/differential/run.py --seeds 0:500,$(HARD_SEEDS)
	$(DIFFERENTIAL_PYTHON) tests/differential/run.py --seeds 1000000:1000120
