#!/bin/sh
# scripts/require-tools.sh on machines that lack gnuplot: a PATH with few tools and a mock apt-get.
. tests/packaging/common.sh

mkdir "$work/bin"
for tool in sh flock; do ln -s "$(command -v $tool)" "$work/bin"; done
mock() { printf '#!/bin/sh\n%s\n' "$2" >"$work/bin/$1" && chmod +x "$work/bin/$1"; }
require() { env PATH="$work/bin" CARGO=cargo scripts/require-tools.sh "$@"; }

refuses "missing: gnuplot valgrind. Install them" require gnuplot sh valgrind
refuses "rustup" require cargo
pass "without apt-get, the missing tools are named"

mock apt-get true
mock id "echo 1000"
refuses "As root, run: apt-get install gnuplot-nox" require gnuplot
mock id "echo 0"
refuses "still missing" require gnuplot
pass "a tool that cannot be installed stops the run"

mock apt-get "case \$* in *install*gnuplot-nox) $(command -v ln) -s sh '$work/bin/gnuplot' ;; esac"
quietly require gnuplot
grep -q "Installing the Debian packages gnuplot-nox" "$work/log" || fail "it installed silently"
pass "with apt-get, they are installed, and it says so"
