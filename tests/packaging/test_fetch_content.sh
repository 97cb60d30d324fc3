#!/bin/sh
# FetchContent from a git URL. The repository is a snapshot, so uncommitted changes count too.
. tests/packaging/common.sh

in_snapshot() { git --git-dir="$work/kershaw.git" --work-tree="$root" "$@"; }
quietly git init --bare "$work/kershaw.git"
in_snapshot symbolic-ref HEAD refs/heads/main
in_snapshot add --all
quietly in_snapshot -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false \
    commit --no-verify -m Snapshot

consume_with_cmake -DKERSHAW_URL="file://$work/kershaw.git"
pass "FetchContent serves C, C++ and Fortran, shared and static"

written=$(git -C "$work/cmake/_deps/kershaw-src" status --porcelain --ignored)
[ -z "$written" ] || fail "the build wrote into the source tree: $written"
pass "the build leaves the source tree alone"

quietly cmake --install "$work/cmake" --prefix "$work/prefix"
pc_file=$(find "$work/prefix" -name kershaw.pc)
consume_with_pkg_config "${pc_file%/*}" plane_source
pass "cmake --install installs kershaw with the project"
