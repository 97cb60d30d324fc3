width = 900; height = 360
load "docs/figures/style.gp"
set multiplot layout 1, 2
set logscale xy
set format y "10^{%T}"
set format x "%g"
unset mytics
set yrange [1e-6:1e-2]
set xlabel "run time on one core (ms)"
set ylabel "largest error in R or T"
solvers = "CDISORT solve_layers solve_steady"
do for [p = 1:2] {
    layers = word("1 60", p)
    set title (p == 1 ? "One layer" : "60 layers")
    if (p == 1) { set key left bottom } else { unset key }
    plot for [s = 1:3] "< grep '^".layers.",".word(solvers, s).",\\|^layers' ".csv("disort") \
        using 4:3 with linespoints linetype word("7 5 1", s) + 0 title word(solvers, s) noenhanced
}
