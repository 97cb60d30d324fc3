width = 900; height = 620
load "docs/figures/style.gp"
set multiplot layout 2, 2 margins 0.08, 0.88, 0.09, 0.88 spacing 0.08, 0.15 \
    title "Realizability limiter on the plane source, k = 4, 100 cells"
set palette defined (0 "white", 0.05 "#cfe6f5", 0.3 "#56B4E9", 0.6 "#0072B2", 1 "#08203c")
set cbrange [0:1]
set cblabel "θ" norotate
set colorbox user origin 0.9, 0.09 size 0.02, 0.79
set xlabel "z" offset 0, 0.5
set ylabel "t" norotate offset 1.5, 0
unset grid
do for [i = 1:4] {
    if (i == 2) { unset colorbox }
    set title order(i) offset 0, -0.7
    plot [-1.2:1.2] [0:1] csv("theta-".order(i)) using 2:1:3 with image notitle
}
unset multiplot
