width = 900; height = 340
load "docs/figures/style.gp"
set multiplot layout 1, 3
set xlabel "z"
set ylabel "U" norotate
do for [time = 0:2] {
    set title "Su-Olson, t = ".word("1 3.16 10", time + 1)
    plot [0:2] [0:*] \
        for [i = 1:4] csv("su-olson-".time."-".order(i)) using 1:2 linetype i title order(i), \
        csv("su-olson-".time) using 1:2 with points linestyle 9 title "transport"
    unset key
}
unset multiplot
