#!/bin/sh
# Libs.private is rustc's list of native libraries, less the two that the compiler adds itself.
. tests/packaging/common.sh

# Linking is what prints the list, and it does not depend on the optimization.
quietly $CARGO rustc --locked --lib --crate-type staticlib --color never \
    --config profile.dev.opt-level=0 --target-dir "$build/system-libs" -- --print native-static-libs
expected=$(sed -n 's/^note: native-static-libs: //p' "$work/log" | tr ' ' '\n' |
    grep -vx -e -lgcc_s -e -lc | sort -u)

quietly run_make install PREFIX="$work/prefix"
found=$(sed -n 's/^Libs.private: //p' "$work/prefix/lib/pkgconfig/kershaw.pc" | tr ' ' '\n' | sort)
[ "$found" = "$expected" ] || fail "packaging/system-libs.txt should list" $expected
pass "Libs.private is what rustc asks for:" $found
