/* A range of cells of the paper's source beam. kershaw_set_case would put all of it on one rank. */
#ifndef BEAM_PART_H
#define BEAM_PART_H

#include <kershaw.h>
#include <math.h>
#include <stdlib.h>

/* The share of the cell between edge[0] and edge[1] that lies in [from,to]. */
static inline double share_within(const double *edge, double from, double to) {
    return fmax(0, fmin(edge[1], to) - fmax(edge[0], from)) / (edge[1] - edge[0]);
}

/* psi = exp(-1e5 (mu - 1)^2) at unit density, by the midpoint rule. */
static inline int32_t set_beam_inflow(kershaw_solver *s, int32_t N) {
    enum { DIRECTIONS = 1000 };
    double mu[DIRECTIONS], weights[DIRECTIONS], psi[DIRECTIONS], total = 0;
    double moments[KERSHAW_MAX_MOMENT_ORDER + 1];
    for (int j = 0; j < DIRECTIONS; j++) {
        double offset = 0.02 * (j + 0.5) / DIRECTIONS;
        mu[j] = 1 - offset;
        psi[j] = exp(-1e5 * offset * offset);
        total += psi[j];
    }
    for (int j = 0; j < DIRECTIONS; j++) weights[j] = 1 / total;
    int32_t code = kershaw_moments_from_ordinates(N, KERSHAW_BASIS_CHEBYSHEV, mu, weights,
                                                  DIRECTIONS, psi, 1, moments, N + 1);
    if (code) return code;
    return kershaw_set_inflow(s, KERSHAW_SIDE_LEFT, KERSHAW_BASIS_CHEBYSHEV, moments, N + 1);
}

/* Makes the cells from `first` up to `end`, of `total`. Returns the first error. */
static inline int32_t create_beam_part(int32_t N, int32_t k, int64_t first, int64_t end,
                                       int64_t total, kershaw_solver **out) {
    const int32_t density = KERSHAW_BASIS_DENSITY, by_cell = KERSHAW_LAYOUT_CELLS;
    const double vacuum = 1e-8;
    const int64_t cells = end - first;
    int32_t code = kershaw_create(N, k, cells, out);
    if (code) return code;
    double *edges = malloc((size_t)(4 * cells + 1) * sizeof *edges);
    if (!edges) return KERSHAW_ERROR_MEMORY;
    double *absorption = edges + cells + 1, *scattering = absorption + cells;
    double *source = scattering + cells;

    /* From the global index, so that an edge has the same bits however the slab is split. */
    for (int64_t i = 0; i <= cells; i++) edges[i] = 3 * ((double)(first + i) / (double)total);
    for (int64_t i = 0; i < cells; i++) {
        absorption[i] = share_within(edges + i, 0, 2);
        scattering[i] = 2 * share_within(edges + i, 1, 2) + 10 * share_within(edges + i, 2, 3);
        source[i] = 2 * share_within(edges + i, 1, 1.5);
    }
    kershaw_solver *s = *out;
    code = kershaw_set_mesh(s, edges, cells + 1);
    if (!code) code = kershaw_set_absorption(s, by_cell, absorption, cells);
    if (!code) code = kershaw_set_scattering(s, by_cell, scattering, cells);
    if (!code) code = kershaw_set_source(s, density, by_cell, source, cells);
    if (!code) code = kershaw_set_moments(s, density, KERSHAW_LAYOUT_UNIFORM, &vacuum, 1);
    if (!code) code = kershaw_set_tvb(s, k >= 5 ? 5 : 20);
    if (!code && first == 0) code = set_beam_inflow(s, N);
    if (!code && end == total)
        code = kershaw_set_inflow(s, KERSHAW_SIDE_RIGHT, density, &vacuum, 1);
    free(edges);
    return code;
}

#endif
