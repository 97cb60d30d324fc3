width = 900; height = 380
load "docs/figures/style.gp"
set multiplot layout 1, 2
set xlabel "z"
set ylabel "u_0" norotate
do for [boundary in "ghost-cell half-range"] {
    set title "Lit slab, ".boundary." boundaries"
    plot [-0.05:2.05] [0:1.7] \
        for [i = 1:4] csv("lit-slab-".boundary."-".order(i)) using 1:2 linetype i title order(i), \
        csv("lit-slab") using 1:2 with points linestyle 9 title "transport"
}
unset multiplot
