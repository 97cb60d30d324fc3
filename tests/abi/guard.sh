#!/bin/sh
# Usage: guard.sh check|add HEADER BASELINE
# Both fail if an entry of the baseline is gone from the header or has changed. Of the header's new
# entries, `check` complains and `add` puts them in the baseline.
set -eu
export LC_ALL=C
action=$1
baseline=$3

surface=$("$(dirname "$0")/surface.sh" "$2")
lost=$(echo "$surface" | comm -13 - "$baseline")
new=$(echo "$surface" | comm -23 - "$baseline")

if [ -n "$lost" ]; then
    printf 'The ABI may only grow, but these are gone from %s or have changed:\n%s\n' \
        "$2" "$lost" >&2
    exit 1
elif [ -z "$new" ]; then
    echo "The header matches the $(wc -l <"$baseline") entries of the ABI baseline."
elif [ "$action" = add ]; then
    echo "$new" | sort -o "$baseline" - "$baseline"
    printf 'Added to %s:\n%s\n' "$baseline" "$new"
else
    printf 'These are not yet in the ABI baseline; run `make abi-baseline`:\n%s\n' "$new" >&2
    exit 1
fi
