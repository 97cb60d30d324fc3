# One panel for each order, with the paper's three resolutions of the case `name`.
set multiplot layout 2, 2 title heading
set xlabel "z" offset 0, 0.5
set ylabel "u_0" norotate
do for [i = 1:4] {
    set title order(i) offset 0, -0.7
    if (i == keyed) { set key } else { unset key }
    run(k) = csv(name."-".order(i)."-k".k)
    plot run(1) using 1:2 linetype 1 title "k = 1, 500 cells", \
         run(7) using 1:2 linetype 2 linewidth 3 title "k = 7, 50 cells", \
         run(4) using 1:2 linetype 7 linecolor "black" linewidth 1 title "k = 4, 100 cells"
}
unset multiplot
