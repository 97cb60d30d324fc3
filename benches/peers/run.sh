#!/bin/sh
# Compares kershaw with PyClaw on the K1 plane source. All that it makes goes under build/peers.
set -eu

if [ $# -ne 1 ] || [ ! -f "$1" ]; then
    echo "usage: $0 LIBKERSHAW_SO (the path of a built libkershaw.so)" >&2
    exit 2
fi
for tool in python3 cc gfortran; do
    if ! command -v "$tool" >/dev/null; then
        echo "$0: $tool is needed to build PyClaw, and is not on the PATH" >&2
        exit 1
    fi
done

library=$(realpath "$1")
here=$(dirname "$(realpath "$0")")
mkdir -p "$here/../../build/peers"
cd "$here/../../build/peers"
PATH=$PWD/venv/bin:$PATH

# Each copy is made after its step succeeds, so an interrupted or outdated step is done again.
if [ ! -x venv/bin/python ] || ! cmp -s "$here/requirements.txt" venv/requirements.txt; then
    echo "Installing PyClaw under build/peers; compiling it takes a few minutes." >&2
    python3 -m venv venv
    venv/bin/python -m pip install --quiet --disable-pip-version-check -r "$here/requirements.txt"
    rm -rf kernels
    cp "$here/requirements.txt" venv/
fi

if ! cmp -s "$here/k1_kernels.f90" kernels/k1_kernels.f90; then
    echo "Compiling the K1 Riemann solver." >&2
    mkdir -p kernels
    if ! (cd kernels && python -m numpy.f2py -c "$here/k1_kernels.f90" -m k1_kernels \
        --backend meson --f90flags="-O3 -march=native") >f2py.log 2>&1; then
        cat f2py.log >&2
        exit 1
    fi
    cp "$here/k1_kernels.f90" kernels/
fi

export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 PYTHONPATH="$PWD/kernels"
exec python -B "$here/compare.py" "$library" "$PWD"
