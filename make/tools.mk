# The tools beyond cargo and a C compiler; scripts/require-tools.sh knows their Debian packages.

TEST_TOOLS := cargo rustfmt clippy cc g++ gfortran cmake pkg-config git valgrind gnuplot mpi \
    sundials python3-venv

# A rule that needs a tool names it as an order-only prerequisite: `plot.png: | require-gnuplot`.
.PHONY: $(TEST_TOOLS:%=require-%)
$(TEST_TOOLS:%=require-%): require-%:
	@scripts/require-tools.sh $*
