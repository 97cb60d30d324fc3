# The C examples and the C tests.

C_EXAMPLES := $(patsubst %.c,$(BUILD)/%,$(wildcard examples/c/*.c))
C_TEST_NAMES := $(patsubst tests/c/test_%.c,%,$(wildcard tests/c/test_*.c))
C_TESTS := $(C_TEST_NAMES:%=$(BUILD)/tests/c/test_%)
C_HEADERS := include/kershaw.h $(wildcard driver/*.h tests/c/*.h)
C_HARNESS := $(BUILD)/tests/c/harness.o

BEST_PATH_RUNS := $(C_TEST_NAMES:%=test-c-%)
PORTABLE_RUNS := $(C_TEST_NAMES:%=test-portable-%)

.PHONY: run examples test-c test-portable test-panic test-valgrind
.PHONY: $(BEST_PATH_RUNS) $(PORTABLE_RUNS)
TEST_TARGETS += test-c test-portable test-panic test-valgrind

run: $(BUILD)/examples/c/plane_source ## Build all that it needs and run the plane source from C
	@$<

examples: $(C_EXAMPLES) driver ## Build the C examples in build/examples/c, and the driver

$(C_EXAMPLES): $(BUILD)/%: %.c $(C_HEADERS) | $(SHARED_LIB)
	@mkdir -p $(@D)
	$(CC) $(STRICT_CFLAGS) $< -o $@ $(LINK_SHARED)

$(C_HARNESS): tests/c/harness.c $(C_HEADERS)
	@mkdir -p $(@D)
	$(CC) $(STRICT_CFLAGS) -pthread -c $< -o $@

$(C_TESTS): $(BUILD)/%: %.c $(C_HARNESS) $(C_HEADERS) | $(SHARED_LIB)
	$(CC) $(STRICT_CFLAGS) -pthread -Idriver $< $(C_HARNESS) -o $@ $(LINK_SHARED)

.PHONY: test-layers-example
TEST_TARGETS += test-layers-example
test-layers-example: $(BUILD)/examples/c/layers
	tests/c/layers.sh $<

test-c: $(BEST_PATH_RUNS) ## Run the C tests; test-c-NAME runs tests/c/test_NAME.c
$(BEST_PATH_RUNS): test-c-%: $(BUILD)/tests/c/test_%
	$<

test-portable: $(PORTABLE_RUNS) ## Run the C tests without vector instructions
$(PORTABLE_RUNS): test-portable-%: $(BUILD)/tests/c/test_%
	KERSHAW_PATH=portable $<

# A library that can be made to panic. It is linked as the released one is, which shows that
# unwinding survives that. To compile fast it has only the portable path and is unoptimized, so its
# test gets a larger stack. Its link also gives rustc's list of system libraries, which saves the
# packaging tests a build.
FAULT := $(BUILD)/fault
$(FAULT)/libkershaw.a: $(RUST_SOURCES) $(LINK_INPUTS) $(TARGET_CHANGED)
	$(BUILD_LIBRARIES) $(FAULT) $(CARGO) rustc --locked $(CARGO_REPORT) --lib \
	    --crate-type staticlib --features fault-injection --target-dir $(FAULT)/cargo \
	    --config profile.dev.opt-level=0 --config profile.dev.incremental=false \
	    -- --cfg portable_only --print native-static-libs=$(abspath $(FAULT))/system-libs.txt

$(FAULT)/test_panic: tests/c/fault/test_panic.c tests/c/harness.c $(C_HEADERS) $(FAULT)/libkershaw.a
	$(CC) $(STRICT_CFLAGS) -pthread -Itests/c -DSTACK_BYTES=8388608 $(filter %.c,$^) -o $@ \
	    -L$(FAULT) -Wl,-rpath,$(abspath $(FAULT)) -lkershaw -lm

test-panic: $(FAULT)/test_panic
	$<

# Memory that is still reachable at exit is no error: the library's panic hook lives that long.
VALGRIND := valgrind --quiet --error-exitcode=1 --leak-check=full
SMALL_RUN := $(VALGRIND) $(BUILD)/driver/driver
VALGRIND_OUT := $(BUILD)/valgrind

test-valgrind: examples | require-valgrind ## Run the C examples and the driver under Valgrind
	@mkdir -p $(VALGRIND_OUT)
	$(VALGRIND) $(BUILD)/examples/c/plane_source
	$(VALGRIND) $(BUILD)/examples/c/own_problem
	$(VALGRIND) $(BUILD)/examples/c/layers
	$(VALGRIND) $(BUILD)/examples/c/columns
	$(VALGRIND) $(BUILD)/examples/c/foil
	$(SMALL_RUN) plane-source --cells 21 --time 0.2 \
	    --moments $(VALGRIND_OUT)/moments.csv --theta $(VALGRIND_OUT)/theta.csv
	$(SMALL_RUN) source-beam -N 7 -k 5 --cells 18 --time 0.2 --layout cells --basis legendre \
	    --moments $(VALGRIND_OUT)/moments.csv
	$(SMALL_RUN) manufactured -N 1 -k 2 --cells 9 --integrator imex --path portable
	$(SMALL_RUN) limiter-test --cells 10
	$(VALGRIND) $(BUILD)/driver/validation --csv $(VALGRIND_OUT) pulse
