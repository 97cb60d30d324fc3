#!/bin/sh
# Usage: two_groups.sh PROGRAM. Compares the two-group example with its closed form.
#
# Nothing leaves a uniform medium between mirrors, so the contents obey F' = -a F and
# S' = d F - b S, with F(0) = 1 and S(0) = 0. Each rate is a speed times a cross section.
set -eu
table=$("$1")
printf '%s\n' "$table" | awk '
    function note(error) {
        if (error < 0) error = -error
        if (error > worst) worst = error
        if (error < 5e-6) good++
    }
    BEGIN { a = 2 * (0.1 + 0.4); d = 2 * 0.4; b = 0.5 * 0.6 }
    NR > 1 && !/nan|inf/ {
        note($2 / exp(-a * $1) - 1)
        note($3 / (d * (exp(-b * $1) - exp(-a * $1)) / (a - b)) - 1)
    }
    END {
        printf "two groups: %d of 12 contents match; largest relative error %.1e\n", good, worst
        exit good != 12
    }'
