#!/bin/sh
# What the libraries export and what they need.
. tests/packaging/common.sh
shared=$build/lib/libkershaw.so
static=$build/lib/libkershaw.a

tests/abi/surface.sh include/kershaw.h |
    sed -n '/^typedef/!s/.*\(kershaw_[a-z0-9_]*\)(.*/\1/p' | sort >"$work/declared"
grep -qx kershaw_create "$work/declared" || fail "no functions were read from the header"
# exports_the_header LIBRARY NM_OPTION
exports_the_header() {
    nm "$2" --defined-only "$1" | awk 'NF == 3 { print $3 }' | sort | diff "$work/declared" - ||
        fail "$1 (>) and the header (<) differ"
    pass "${1##*/} exports the header's $(wc -l <"$work/declared") functions and nothing else"
}
exports_the_header "$shared" --dynamic
exports_the_header "$static" --extern-only

readelf --dynamic "$shared" | grep -q 'soname: \[libkershaw.so.0\]' || fail "the soname changed"
needed=$(needed_by "$shared")
if echo "$needed" | grep -Ev '^(lib(c|m|dl|pthread|rt|util|gcc_s)|ld-linux.*)\.so\.[0-9]+$'; then
    fail "the shared library needs more than the C runtime"
fi
pass "libkershaw.so.0 needs only" $needed

cat >"$work/other.rs" <<'RUST'
#[unsafe(no_mangle)]
pub extern "C" fn other_catches_a_panic() -> i32 {
    i32::from(std::panic::catch_unwind(|| std::panic::resume_unwind(Box::new(()))).is_err())
}
RUST
quietly rustc --edition 2024 --crate-type staticlib -o "$work/libother.a" "$work/other.rs"
cat >"$work/both.c" <<'C'
#include "kershaw.h"
int32_t other_catches_a_panic(void);
int main(void) {
    kershaw_solver *s;
    if (kershaw_create(3, 2, 10, &s) || kershaw_step(s)) return 1;
    kershaw_destroy(s);
    return !other_catches_a_panic();
}
C
system_libs=$(cat packaging/system-libs.txt)
for order in "-lkershaw -lother" "-lother -lkershaw"; do
    $CC $STRICT_CFLAGS "$work/both.c" -o "$work/both" -L"$work" -L"$build/lib" \
        -Wl,-Bstatic $order -Wl,-Bdynamic $system_libs
    "$work/both" || fail "a program with two Rust libraries failed"
done
pass "libkershaw.a links beside another Rust library, in either order"
