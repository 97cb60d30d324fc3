width = 900; height = 620
load "docs/figures/style.gp"
name = "plane-source"; heading = "Plane source at t = 1"; keyed = 1
set xrange [-1.2:1.2]
set yrange [0:*]
set xtics 0.5
set ytics 0.5
set key top center
load "docs/figures/resolutions.gp"
