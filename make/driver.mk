# The driver's command line and files.

.PHONY: test-driver
TEST_TARGETS += test-driver

test-driver: $(BUILD)/examples/c/driver ## Test the C driver's options and CSV files
	tests/c/driver.sh $<
