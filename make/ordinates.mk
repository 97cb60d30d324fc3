# The race against a tuned discrete-ordinates solver.

RACE := $(BUILD)/benches/race
RACE_FOLDER := $(BUILD)/benches/ordinates
RACE_SOURCES := $(filter-out %/kernel.c,$(wildcard benches/ordinates/*.c)) benches/measure.c
# Named by the directions in a vector, the vectors each way, and k. The last is the reference.
RACE_WIDTHS := $(addprefix 4-,1 2 3 4 5 6 7 8 9 10 12 16) $(addprefix 8-,1 2 3 4 5 6 8)
RACE_KERNELS := $(foreach width,$(RACE_WIDTHS),$(addprefix $(width)-,2 3 4 5 6 7)) 4-32-5
PEER_FLAGS := -O2 -march=native -Wall -Wextra -Werror -shared -fPIC

$(RACE): $(RACE_SOURCES) benches/ordinates/race.h benches/bench.h $(C_HEADERS) | $(SHARED_LIB)
	@mkdir -p $(@D)
	$(CC) $(STRICT_CFLAGS) -Ibenches -Idriver $(RACE_SOURCES) -o $@ $(LINK_SHARED) -ldl

$(RACE_FOLDER)/kernel-%.so: benches/ordinates/kernel.c
	@mkdir -p $(@D)
	@$(CC) $(PEER_FLAGS) $(join -DW= -DB= -DK=,$(subst -, ,$*)) $< -o $@

.PHONY: bench-ordinates figure-race test-race
bench-ordinates: $(RACE) $(RACE_KERNELS:%=$(RACE_FOLDER)/kernel-%.so) ## Race discrete ordinates
	@$(RACE) $(RACE_FOLDER) $(RACE_FOLDER)/finalists $(RACE_FOLDER)/times.csv

figure-race: bench-ordinates | require-gnuplot ## Draw its plot in docs/figures
	gnuplot -e 'data = "$(RACE_FOLDER)"; picture = "docs/figures/race.png"' docs/figures/race.gp

TEST_TARGETS += test-race
test-race: $(RACE) $(RACE_FOLDER)/kernel-4-2-4.so $(RACE_FOLDER)/kernel-8-1-4.so
