# The libraries, and the header that is generated from their source.

SONAME := libkershaw.so.0
SHARED_FILE := libkershaw.so.$(VERSION)
SYSTEM_LIBS := $(shell cat packaging/system-libs.txt)
RUST_SOURCES := Cargo.toml Cargo.lock $(shell find src -type d -o -name '*.rs')

# RUST_ARCHIVE names a libkershaw.a that cargo has already built. Without it, cargo runs only when a
# source is newer, so that `sudo make install` after `make` needs no cargo.
$(BUILD)/obj/kershaw.o: $(or $(RUST_ARCHIVE),$(RUST_SOURCES)) scripts/seal-archive.sh
	@mkdir -p $(@D)
ifndef RUST_ARCHIVE
	@scripts/require-tools.sh cargo
	$(CARGO) build --release --locked --target-dir $(CARGO_TARGET_DIR)
endif
	scripts/seal-archive.sh $(or $(RUST_ARCHIVE),$(CARGO_TARGET_DIR)/release/libkershaw.a) $@

$(STATIC_LIB): $(BUILD)/obj/kershaw.o
	@mkdir -p $(@D)
	@rm -f $@
	$(AR) rcsD $@ $<

$(SHARED_LIB): $(BUILD)/obj/kershaw.o packaging/exports.map packaging/system-libs.txt
	@mkdir -p $(@D)
	$(CC) -shared -o $(@D)/$(SHARED_FILE) $< -Wl,-soname,$(SONAME) \
	    -Wl,--version-script=packaging/exports.map,--gc-sections,--as-needed \
	    -Wl,-z,defs,-z,relro,-z,now,-z,noexecstack $(LDFLAGS) $(SYSTEM_LIBS)
	@ln -sf $(SHARED_FILE) $(@D)/$(SONAME)
	@ln -sf $(SONAME) $@

.PHONY: header
header: ## Rewrite include/kershaw.h from src/ffi
	KERSHAW_WRITE_HEADER=1 $(CARGO) test --release --locked --test header
