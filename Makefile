# The variables that the fragments in make/ share. `make help` lists the targets.

BUILD ?= build
CARGO ?= cargo
CARGO_TARGET_DIR ?= target
ifeq ($(origin FC),default)
FC := gfortran
endif

# Without MAKEFLAGS, which would point cargo at a job server that make has closed.
RUN_CARGO = MAKEFLAGS= MFLAGS= CARGO_TARGET_DIR='$(CARGO_TARGET_DIR)' $(CARGO)

VERSION := $(shell sed -n '/^version = /{s/.*"\(.*\)"/\1/p;q;}' Cargo.toml)
SHARED_LIB := $(BUILD)/lib/libkershaw.so
STATIC_LIB := $(BUILD)/lib/libkershaw.a
LINK_SHARED := -L$(BUILD)/lib -Wl,-rpath,$(abspath $(BUILD)/lib) -lkershaw -lm

RUST_SOURCES := Cargo.toml Cargo.lock .cargo/config.toml \
    $(shell find src -type d -o -name '*.rs')
LINK_INPUTS := $(addprefix scripts/,build-libraries.sh link-libraries.sh binutils.sh names.sh) \
    packaging/exports.map packaging/system-libs.txt

STRICT_FLAGS := -O2 -Wall -Wextra -Wpedantic -Werror -Iinclude
STRICT_CFLAGS := -std=c99 $(STRICT_FLAGS)
STRICT_CXXFLAGS := -std=c++17 $(STRICT_FLAGS) -Ibindings/cpp

# A fragment adds its phony test target here.
TEST_TARGETS :=

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SUFFIXES:
.PHONY: all test clean help

all: $(SHARED_LIB) $(STATIC_LIB) ## Build the shared and the static library in build/lib

include $(sort $(wildcard make/*.mk))

# A second make, so that no parallel job starts before the tools are there.
test: ## Run every test and lint; on Debian, install the tools that are missing
	@scripts/require-tools.sh $(TEST_TOOLS)
	@$(MAKE) --no-print-directory --output-sync=target $(TEST_TARGETS)
	@echo "All tests and lints passed."

clean: ## Remove all that make and cargo have built
	rm -rf $(BUILD)
	$(RUN_CARGO) clean

help: ## List the targets
	@sed -n 's/^\([a-z-]*\):.* ## /\1 /p' $(MAKEFILE_LIST) | sort | \
	    while read -r name text; do printf '  make %-18s %s\n' "$$name" "$$text"; done
