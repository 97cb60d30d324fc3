/* A pulse spreads through a scatterer: the paper's plane source with K3, order 4 and 100 cells. */
#include <kershaw.h>
#include <stdio.h>

enum { CELLS = 100 };

int main(void) {
    kershaw_solver *s;
    double u0[CELLS], mass;
    int32_t path;
    if (kershaw_create(3, 4, CELLS, &s) ||
        kershaw_set_case(s, KERSHAW_CASE_PLANE_SOURCE) ||
        kershaw_advance(s, 1.0) ||
        kershaw_get_moments(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_CELLS, u0, CELLS) ||
        kershaw_get_tally(s, KERSHAW_TALLY_CONTENT, &mass) ||
        kershaw_get_path(s, &path)) {
        fprintf(stderr, "%s\n", kershaw_last_error());
        kershaw_destroy(s);
        return 1;
    }
    printf("plane source at t = 1: central density %.4f, mass %.6f\n", u0[CELLS / 2], mass);
    printf("vector path: %s\n", kershaw_path_name(path));
    kershaw_destroy(s);
    return 0;
}
