# The ARKODE example and its test.

SUNDIALS_LIBS ?= -lsundials_arkode -lsundials_nvecserial

SUNDIALS_EXAMPLE := $(BUILD)/examples/sundials/plane_source
SUNDIALS_TEST := $(BUILD)/tests/sundials/test_arkode

$(SUNDIALS_EXAMPLE) $(SUNDIALS_TEST): $(BUILD)/%: %.c examples/sundials/arkode_slab.h \
    include/kershaw.h | $(SHARED_LIB) require-sundials
	@mkdir -p $(@D)
	$(CC) $(STRICT_CFLAGS) -pthread -Iexamples/sundials -Itests/c $< $(filter %.o,$^) -o $@ \
	    $(SUNDIALS_LIBS) $(LINK_SHARED)

$(SUNDIALS_TEST): $(BUILD)/tests/c/harness.o

.PHONY: examples-sundials test-sundials
examples-sundials: $(SUNDIALS_EXAMPLE) ## Build the ARKODE example in build/examples/sundials

TEST_TARGETS += test-sundials
test-sundials: $(SUNDIALS_TEST) $(SUNDIALS_EXAMPLE) ## Test ARKODE's run against the library's own
	$(SUNDIALS_TEST)
	$(SUNDIALS_EXAMPLE) | awk 'NR > 1 { good += ($$2 - $$3) ^ 2 < 1e-12 } END { exit good != 11 }'
