/* A pulse of light enters an absorbing foil, which bleaches as it heats. The pulse comes from a
 * callback, and the host sets the absorption before each of its steps. In cm and seconds. */
#include <kershaw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { N = 3, K = 3, CELLS = 30 };

static void check(int32_t code) {
    if (code == KERSHAW_OK) return;
    fprintf(stderr, "%s: %s\n", kershaw_error_name(code), kershaw_last_error());
    exit(1);
}

/* The psi of the one incoming ordinate. Its weight is 1, so this is the beam's density. */
static int32_t pulse(void *context, double t, const double *z, int64_t points, double *values,
                     int64_t len) {
    double x = t / *(double *)context - 3;
    (void)z, (void)points, (void)len;
    values[0] = 1e12 * exp(-x * x);
    return 0;
}

int main(void) {
    double edges[CELLS + 1], sigma_a[CELLS], absorbed[CELLS] = {0};
    double cuts[] = {0, 0.25, 1}, cosine = 1, weight = 1, sigma_s = 1, duration = 2e-11;
    for (int i = 0; i <= CELLS; i++) edges[i] = i * (i + CELLS) / (2.0 * CELLS * CELLS);

    kershaw_solver *s;
    check(kershaw_create_banded(N, K, CELLS, cuts, 3, &s));
    check(kershaw_set_mesh(s, edges, CELLS + 1));
    check(kershaw_set_speed(s, 3e10));
    check(kershaw_set_scattering(s, KERSHAW_LAYOUT_UNIFORM, &sigma_s, 1));
    check(kershaw_set_half_range_callback(s, KERSHAW_SIDE_LEFT, &cosine, &weight, 1, pulse,
                                          &duration));

    for (int step = 1; step <= 100; step++) {
        for (int i = 0; i < CELLS; i++) {
            double heat = absorbed[i] / (edges[i + 1] - edges[i]);
            sigma_a[i] = 3 / (1 + heat / 1e12);
        }
        check(kershaw_set_absorption(s, KERSHAW_LAYOUT_CELLS, sigma_a, CELLS));
        check(kershaw_advance(s, step * 2e-12));
        check(kershaw_get_absorbed(s, absorbed, CELLS));
    }

    double left, right, kept, content;
    check(kershaw_get_tally(s, KERSHAW_TALLY_INFLOW_LEFT, &left));
    check(kershaw_get_tally(s, KERSHAW_TALLY_INFLOW_RIGHT, &right));
    check(kershaw_get_tally(s, KERSHAW_TALLY_ABSORBED, &kept));
    check(kershaw_get_tally(s, KERSHAW_TALLY_CONTENT, &content));
    printf("of a net %.3e per cm^2: absorbed %.4f, transmitted %.4f, in flight %.4f\n", left,
           kept / left, -right / left, content / left);
    kershaw_destroy(s);
    return 0;
}
