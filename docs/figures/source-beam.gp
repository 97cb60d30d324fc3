width = 900; height = 620
load "docs/figures/style.gp"
name = "source-beam"; heading = "Source beam at t = 2.5"; keyed = 2
set xrange [0:3]
set yrange [0:1.6]
set ytics 0.5
set key at graph 1.05, 1
load "docs/figures/resolutions.gp"
