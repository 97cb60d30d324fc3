width = 640; height = 460
load "docs/figures/style.gp"
set title "Manufactured solution, K1; dashed lines have slope -k"
set logscale xy
set xlabel "cells"
set ylabel "largest error in u_0"
set format y "10^{%T}"
set ytics 1e-14, 100
set xtics 10, 2
unset mxtics
unset mytics
set key outside right top
array coarsest[7]
do for [k = 1:7] {
    stats csv("convergence") using ($1 == k ? $4 : NaN) nooutput
    coarsest[k] = STATS_max
}
plot [9:700] [1e-14:1] \
    for [k = 1:7] coarsest[k] * (10 / x)**k linestyle 9 linecolor "#999999" notitle, \
    for [k = 1:7] csv("convergence") using 2:($1 == k ? $4 : NaN) \
        with points linetype k pointsize 1.1 title "k = ".k
