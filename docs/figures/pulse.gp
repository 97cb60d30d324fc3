width = 900; height = 380
load "docs/figures/style.gp"
set multiplot layout 1, 2
set xlabel "z"
set ylabel "u_0" norotate
set title "Gaussian pulse at t = 1"
plot [0:2] for [i = 1:4] csv("pulse-".order(i)) using 1:2 linetype i title order(i), \
    csv("pulse") using 1:2 with points linestyle 9 title "transport"
set title "Plane source at t = 1"
unset key
plot [0:1.2] for [i = 1:4] csv("front-".order(i)) using 1:2 linetype i, \
    csv("front") using 1:2 every 20 with points linestyle 9
unset multiplot
