#!/bin/sh
# Usage: examples.sh FOLDER
# Checks what the examples in FOLDER print.
set -eu

# Columns t, z, U, V: values by W. Bennett and R. G. McClarren, from
# wbennett39/moving_mesh_radiative_transfer (MIT licence). The error is largest at z = 0.5.
reference='0.1 0.01 0.095317 0.004682
0.1 0.5 0.047658 0.002342
0.31623 0.31623 0.262715 0.040340
0.31623 0.5 0.137647 0.020469
0.31623 0.56234 0.062776 0.006350
1 0.01 0.643151 0.271307
1 0.5 0.358083 0.141918
1 1.0 0.036471 0.006250
3.16228 0.01 1.200690 0.946870
3.16228 0.5 0.799027 0.604935
3.16228 0.75 0.446752 0.306558
3.16228 1.77828 0.059674 0.029349'

output=$("$1/su_olson")
printf '%s\n' "$reference" "$output" | awk -v quoted="$(echo "$reference" | wc -l)" '
    function worse(worst, error) { return error * error > worst * worst ? error : worst }
    function size(x) { return x < 0 ? -x : x }
    /NaN/ { broken = 1 }
    NR <= quoted { U[$1 + 0, $2 + 0] = $3; V[$1 + 0, $2 + 0] = $4; next }
    $1 == "energy:" { energy = worse(energy, ($3 + $6) / (0.5 * t) - 1); times++; next }
    { t = $1 }
    ($1 + 0, $2 + 0) in U {
        u = worse(u, $3 - U[$1 + 0, $2 + 0]); v = worse(v, $4 - V[$1 + 0, $2 + 0]); found++
    }
    END {
        good = !broken && found == quoted && times == 4 &&
            size(u) <= 0.025 && size(v) <= 0.025 && size(energy) <= 1e-10
        printf "%s Su-Olson: U is off by %.4f, V by %.4f, the energy by %.1e\n",
            good ? "ok" : "FAILED", size(u), size(v), size(energy)
        exit !good
    }'

# In the diffusion limit the front is at 1.10622 sqrt(K t), with K = 8 a c / (21 sigma Cv), and
# 0.89559 keV lies halfway to it. Both are from the similarity equation.
"$1/marshak" | awk '
    BEGIN { exact = 1.10621904 * sqrt(8 * 0.01372 * 29.9792458 / (21 * 300 * 0.3) * 50) }
    function size(x) { return x < 0 ? -x : x }
    NF == 2 && z < exact / 2 && $1 >= exact / 2 && $1 != "z" {
        halfway = T + ($2 - T) * (exact / 2 - z) / ($1 - z)
    }
    NF == 2 { z = $1 + 0; T = $2 + 0 }
    $1 == "front:" { front = $2 / exact - 1; steps = $5 }
    $1 == "energy:" { energy = ($3 + $6) / $8 - 1; finished = !/NaN/ }
    END {
        good = finished && steps > 0 && steps <= 2000 && size(front) <= 0.03 &&
            size(halfway - 0.89559) <= 0.01 && size(energy) <= 1e-10
        printf "%s Marshak: the front is off by %.4f, T halfway by %.4f, the energy by %.1e\n",
            good ? "ok" : "FAILED", front, halfway - 0.89559, energy
        exit !good
    }'

# Sood, Forster and Parsons give the half width 4.863392 cm.
"$1/critical_thickness" | awk '
    $1 == "critical" { error = $3 / (2 * 4.863392) - 1; found = !/NaN/ }
    END {
        good = found && error * error <= 1e-10
        printf "%s critical thickness: off by %.1e\n", good ? "ok" : "FAILED", error
        exit !good
    }'

# The value of point kinetics is that of burst_energy in tests/python/reactors.py.
"$1/burst" | awk '
    $1 == "uniform" { error = $14 / 297.7227 - 1; found = !/NaN/ }
    END {
        good = found && error * error <= 1e-6
        printf "%s burst: the energy is off by %.1e\n", good ? "ok" : "FAILED", error
        exit !good
    }'

# From nanodisort 0.3.0 with 16 streams, whose Planck function is lower by 7e-5: FLUP, UAVG and two
# of UU at the top by day, and RFLDN at the ground by night.
"$1/disort" | awk '
    function near(x, right) { found += (x / right - 1) ^ 2 < 1e-8 }
    NR == 3 { near($3, 2.7010124); near($4, 1.639824) }
    NR == 7 { near($5, 1.2860246); near($7, 0.6988926) }
    NR == 13 { near($2, 2.0516936) }
    END {
        printf "%s the stand-in for DISORT\n", found == 5 ? "ok" : "FAILED"
        exit found != 5
    }'

# du/dt = 3 t - u / 2 gives u(2) = 12 / e.
output=$("$1/legacy")
case $output in
"DENSITY AT T = 2: 4.414553,"*"REFUSED: "*"cell 3 (counting from 1)"*) echo "ok fixed form" ;;
*) echo "FAILED: the fixed-form example printed: $output" >&2; exit 1 ;;
esac
