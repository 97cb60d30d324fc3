#!/bin/sh
# docs/api.md names every function in the header.
. tests/packaging/common.sh

tests/abi/surface.sh include/kershaw.h | grep -v '^typedef' | grep -o 'kershaw_[a-z0-9_]*(' |
    tr -d '(' >"$work/functions"
grep -qx kershaw_create "$work/functions" || fail "the header's functions were not found"

missing=$(grep -ow 'kershaw_[a-z0-9_]*' docs/api.md | grep -vxFf - "$work/functions" || true)
[ -z "$missing" ] || fail "docs/api.md does not name" $missing
pass "docs/api.md names all $(wc -l <"$work/functions") functions"
