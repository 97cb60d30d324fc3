# What the figures share. The caller sets `data`, the folder of CSV files, and `picture`.
set terminal pngcairo size width, height font "sans,11" background "white"
set output picture
set encoding utf8
set datafile separator comma columnheaders
set border 3 linecolor "#555555"
set tics nomirror out scale 0.5
set grid linetype 1 linecolor "#ececec"
set key Left reverse samplen 2

# Okabe and Ito's colours, which stay distinct to colour-blind readers.
do for [i = 1:7] {
    colour = word("#E69F00 #56B4E9 #D55E00 #009E73 #0072B2 #CC79A7 #444444", i)
    set linetype i linecolor rgb colour linewidth 1.8 pointtype 7 pointsize 0.7
}
set style line 9 linecolor "black" linewidth 1.3 pointtype 6 pointsize 1.1 dashtype (6, 6)
set style data lines

orders = "1 3 7 15"
order(i) = "K".word(orders, i)
csv(name) = data."/".name.".csv"
