/* What the tests of spheres share. */
#ifndef SPHERES_H
#define SPHERES_H

#include "systems.h"

enum { SPHERE = KERSHAW_GEOMETRY_SPHERE };

/* A void of radius 1 on the cuts 0, 0.5, 1, which takes steps of SDIRK. */
static inline kershaw_solver *new_sphere(int32_t N, int32_t k, int64_t cells, int32_t closure) {
    kershaw_solver *s = new_banded(N, k, cells, 4, closure);
    CHECK_OK(kershaw_set_geometry(s, SPHERE));
    CHECK_OK(kershaw_set_integrator(s, KERSHAW_INTEGRATOR_SDIRK_2));
    return s;
}

static inline double volume_of(const double *edges, int64_t cell) {
    return 4 * PI / 3 * (pow(edges[cell + 1], 3) - pow(edges[cell], 3));
}

static inline double density_at(const kershaw_solver *s, double r) {
    double density;
    CHECK_OK(kershaw_sample(s, KERSHAW_BASIS_DENSITY, &r, 1, &density, 1));
    return density;
}

/* [face][outward, inward]. */
static inline double *face_currents_of(const kershaw_solver *s) {
    int32_t N, k;
    int64_t cells;
    CHECK_OK(kershaw_get_shape(s, &N, &k, &cells));
    double *currents = doubles(2 * cells + 2);
    CHECK_OK(kershaw_get_face_currents(s, currents, 2 * cells + 2));
    return currents;
}

#endif
