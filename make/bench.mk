# The benchmarks. They link the shipped library; none is a test, but the tests compile them.

BENCH := $(BUILD)/benches/bench
BENCH_SOURCES := $(filter-out benches/ranks.c,$(wildcard benches/*.c))
LITERAL_DIR = $(abspath $(CARGO_TARGET_DIR)/$(CARGO_BUILD_TARGET))/release

.PHONY: literal bench bench-peers test-bench
literal:
	$(RUN_CARGO) build --locked --release --package kershaw-literal

$(BENCH): $(BENCH_SOURCES) benches/bench.h include/kershaw.h | $(SHARED_LIB) literal
	@mkdir -p $(@D)
	$(CC) $(STRICT_CFLAGS) -pthread -Idriver $(BENCH_SOURCES) -o $@ $(LINK_SHARED) \
	    $(LITERAL_DIR)/libkershaw_literal.so -Wl,-rpath,$(LITERAL_DIR)

$(BUILD)/benches/measure.o: benches/measure.c benches/bench.h driver/require.h include/kershaw.h
	@mkdir -p $(@D)
	$(CC) $(STRICT_CFLAGS) -Idriver -c $< -o $@

bench: $(BENCH) ## Measure speed and memory; SECTIONS="limiters sizes" picks some
	@$(BENCH) $(SECTIONS)
	@$(if $(SECTIONS),,echo && $(MAKE) --no-print-directory bench-ranks)

bench-peers: $(SHARED_LIB) | require-gfortran ## Compare with PyClaw, in a virtual environment
	benches/peers/run.sh $(SHARED_LIB)

DISORT_VENV := $(BUILD)/peers/disort-venv
$(DISORT_VENV)/installed: benches/peers/disort-requirements.txt | require-python3-venv
	python3 -m venv --clear $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check \
	    --requirement $< --constraint benches/peers/requirements.txt
	@touch $@

.PHONY: bench-disort figure-disort bench-models
bench-disort: $(SHARED_LIB) $(DISORT_VENV)/installed ## Compare steady solves with CDISORT
	@OPENBLAS_NUM_THREADS=1 $(DISORT_VENV)/bin/python -B benches/peers/disort.py $(abspath $<)

figure-disort: $(SHARED_LIB) $(DISORT_VENV)/installed | require-gnuplot ## Draw that comparison
	OPENBLAS_NUM_THREADS=1 $(DISORT_VENV)/bin/python -B benches/peers/disort_curves.py \
	    $(abspath $<) > $(BUILD)/peers/disort.csv
	gnuplot -e 'data = "$(BUILD)/peers"; picture = "docs/figures/disort.png"' docs/figures/disort.gp

bench-models: $(SHARED_LIB) $(DISORT_VENV)/installed ## Measure each model's error against CDISORT
	@OPENBLAS_NUM_THREADS=1 $(DISORT_VENV)/bin/python -B benches/peers/models.py $(abspath $<)

.PHONY: bench-columns check-columns
WITH_PEERS = OPENBLAS_NUM_THREADS=1 OMP_NUM_THREADS=1 KERSHAW_LIBRARY=$(abspath $(SHARED_LIB)) \
    PYTHONPATH=bindings/python:tests/python $(DISORT_VENV)/bin/python -B

bench-columns: $(SHARED_LIB) $(DISORT_VENV)/installed ## Time columns against DisORT++ and CDISORT
	@$(WITH_PEERS) benches/peers/columns_speed.py

check-columns: $(SHARED_LIB) $(DISORT_VENV)/installed ## Compare 300 skies with CDISORT, in minutes
	@$(WITH_PEERS) benches/peers/columns_accuracy.py

.PHONY: bench-transients bench-derivatives
bench-transients: $(SHARED_LIB) $(DISORT_VENV)/installed ## Count the steps that a tolerance takes
	@$(WITH_PEERS) benches/peers/transients.py

bench-derivatives: $(SHARED_LIB) $(DISORT_VENV)/installed ## Time the derivatives of k against k
	@$(WITH_PEERS) benches/peers/derivatives.py

TEST_TARGETS += test-bench
test-bench: $(BENCH)
