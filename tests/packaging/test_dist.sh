#!/bin/sh
# The binary archive, unpacked where Rust cannot be used.
. tests/packaging/common.sh

quietly run_make dist
mkdir "$work/unpacked" "$work/no-rust"
tar -C "$work/unpacked" -xzf "$DIST_ARCHIVE"
prefix=$(echo "$work"/unpacked/kershaw-*)

ln -s "$(which false)" "$work/no-rust/cargo"
ln -s "$(which false)" "$work/no-rust/rustc"
PATH=$work/no-rust:$PATH

consume_with_pkg_config "$prefix/lib/pkgconfig" plane_source
consume_with_cmake -DCMAKE_PREFIX_PATH="$prefix"
pass "the unpacked archive serves C, C++ and Fortran through pkg-config and find_package"
