width = 640; height = 460
load "docs/figures/style.gp"
set title "Manufactured solution, K1, on 10, 20, 40, ... cells"
set logscale xy
set xlabel "run time on one core (s)"
set ylabel "largest error in u_0"
set format xy "10^{%T}"
set ytics 1e-14, 100
unset mytics
set key outside right top
plot [] [1e-14:1] for [k = 1:7] csv("convergence") using 5:($1 == k ? $4 : NaN) \
    with linespoints linetype k title "k = ".k
