#!/bin/sh
# Usage: launch.sh RANKS PROGRAM [ARGUMENT...]
# Starts Open MPI ranks on this machine only, over shared memory, for at most MPI_SECONDS.
set -eu

ranks=$1
shift
as_root=
[ "$(id -u)" -ne 0 ] || as_root=--allow-run-as-root

exec timeout --foreground --kill-after=10 "${MPI_SECONDS:-120}" \
    mpirun $as_root -n "$ranks" --host localhost --oversubscribe --bind-to none --stdin none \
    --mca plm isolated --mca oob_tcp_if_include lo --mca pml ob1 --mca btl self,vader \
    --mca btl_vader_single_copy_mechanism none --mca mpi_yield_when_idle 1 "$@"
