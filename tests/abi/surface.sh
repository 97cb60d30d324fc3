#!/bin/sh
# Usage: surface.sh HEADER
# Prints the header's constants, types and functions, one a line and sorted. Parameters keep their
# names: nothing else shows that two of one type have changed places.
set -eu
export LC_ALL=C

macros=$(${CC:-cc} -E -dM -x c "$1")
declarations=$(${CC:-cc} -E -P -x c "$1")
{
    echo "$macros" | grep '^#define KERSHAW_' | grep -v '^#define KERSHAW_H *$'
    echo "$declarations" | tr '\n;' ' \n' | grep kershaw_ | sed 's/  */ /g; s/^ //; s/$/;/'
} | sort
