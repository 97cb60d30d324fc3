width = 900; height = 340
load "docs/figures/style.gp"
set multiplot layout 1, 3
set xlabel "z"
set ylabel "u_0" norotate
set key top center
do for [i = 2:4] {
    set title "Source beam, ".order(i)
    plot [0:1] [0.7:1.3] csv("spikes-".order(i)."-408") using 1:2 linetype 3 title "408 cells", \
        csv("spikes-".order(i)."-102") using 1:2 linetype 5 linewidth 1.2 title "102 cells"
    unset key
}
unset multiplot
