#!/bin/sh
# The header matches the baseline, and the guard catches each kind of break in a copy of it.
. tests/packaging/common.sh
guard=$root/tests/abi/guard.sh

"$guard" check include/kershaw.h tests/abi/baseline.txt
pass "the header matches the baseline"

cp tests/abi/baseline.txt "$work/baseline"
# breaks NAME SED_SCRIPT
breaks() {
    sed "$2" include/kershaw.h >"$work/header.h"
    for action in check add; do
        refuses "have changed" "$guard" $action "$work/header.h" "$work/baseline"
    done
    cmp tests/abi/baseline.txt "$work/baseline"
    pass "the guard catches $1"
}
breaks "a removed function" '/^int32_t kershaw_step(/d'
breaks "a changed type" '/ kershaw_create(/s/int64_t cells/int32_t cells/'
breaks "swapped parameters" '/ kershaw_create(/s/N, int32_t k/k, int32_t N/'
breaks "a changed callback" '/(\*kershaw_monitor_callback)/s/double t/float t/'
breaks "a changed constant" 's/KERSHAW_SIDE_RIGHT 1/KERSHAW_SIDE_RIGHT 2/'
breaks "a removed constant" '/define KERSHAW_BASIS_LEGENDRE/d'

{ cat include/kershaw.h && echo 'int32_t kershaw_later(void);'; } >"$work/header.h"
refuses "kershaw_later" "$guard" check "$work/header.h" "$work/baseline"
quietly "$guard" add "$work/header.h" "$work/baseline"
quietly "$guard" check "$work/header.h" "$work/baseline"
refuses "kershaw_later" "$guard" check include/kershaw.h "$work/baseline"
pass "a new function must be added, and is guarded from then on"
