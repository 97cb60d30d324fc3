#!/bin/sh
# Usage: seal-archive.sh ARCHIVE OBJECT
# Links cargo's static library into one object whose only global symbols are kershaw_*. Both
# libraries are made from it, so neither can clash with another Rust runtime in the same program.
set -eu
archive=$1
object=$2

# readelf, since nm hands objects that embed LLVM bitcode to a plugin that may be too old for them.
roots=$("${READELF:-readelf}" --syms --wide "$archive" |
    awk '$5 == "GLOBAL" && $7 != "UND" && $8 ~ /^kershaw_/ { print "--undefined=" $8 }')
if [ -z "$roots" ]; then
    echo "$archive defines no kershaw_ function" >&2
    exit 1
fi

# Section groups are dissolved: a later link would swap ours for another runtime's of that name.
"${LD:-ld}" --relocatable --gc-sections --force-group-allocation --strip-debug $roots \
    -o "$object" "$archive"
# The names of Rust's functions stay, for profilers and debuggers; unused imports go.
"${OBJCOPY:-objcopy}" --wildcard --keep-global-symbol='kershaw_*' \
    --strip-unneeded --keep-symbol='_ZN*' --keep-symbol='_R*' \
    --remove-section=.llvmbc --remove-section=.llvmcmd "$object"
