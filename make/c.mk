# The C examples and the C tests.

C_EXAMPLES := $(patsubst %.c,$(BUILD)/%,$(wildcard examples/c/*.c))
C_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/c/test_*.c))
C_HEADERS := include/kershaw.h $(wildcard examples/c/*.h examples/c/*/*.h tests/c/*.h)
C_HARNESS := $(BUILD)/tests/c/harness.o

.PHONY: run examples test-c

run: $(BUILD)/examples/c/plane_source ## Build all that it needs and run the plane source from C
	@$<

examples: $(C_EXAMPLES) ## Build the C examples in build/examples/c

$(C_EXAMPLES): $(BUILD)/%: %.c $(C_HEADERS) | $(SHARED_LIB)
	@mkdir -p $(@D)
	$(CC) $(STRICT_CFLAGS) $< -o $@ $(LINK_SHARED)

$(C_HARNESS): tests/c/harness.c $(C_HEADERS)
	@mkdir -p $(@D)
	$(CC) $(STRICT_CFLAGS) -pthread -c $< -o $@

$(C_TESTS): $(BUILD)/%: %.c $(C_HARNESS) $(C_HEADERS) | $(SHARED_LIB)
	$(CC) $(STRICT_CFLAGS) -pthread -Iexamples/c $< $(C_HARNESS) -o $@ $(LINK_SHARED)

TEST_TARGETS += test-c
test-c: $(C_TESTS) $(SHARED_LIB) ## Run the C tests
	set -e; for program in $(C_TESTS); do $$program; done
