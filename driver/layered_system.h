/* Systems of energy groups for slabs of a few uniform regions. */
#ifndef LAYERED_SYSTEM_H
#define LAYERED_SYSTEM_H

#include <math.h>

#include "require.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof(array)[0]))

typedef struct {
    int32_t groups, orders;
    /* The totals, nu sigma_f and chi, then the transfers as [order][from][to]. */
    const double *values;
} material;

enum { OPEN = KERSHAW_BOUNDARY_VACUUM, MIRROR = KERSHAW_BOUNDARY_REFLECTIVE, MOST_REGIONS = 12 };

typedef struct {
    int32_t left, right;
    /* From z = 0, each to its `end`. */
    struct {
        const material *fill;
        double end;
    } regions[MOST_REGIONS];
} layered_slab;

/* Order N = 3 on the bands between these cuts, with k = 3 and so many cells in each region. */
typedef struct {
    int32_t closure, cut_count;
    double cuts[4];
    int64_t cells;
} resolution;

static const resolution FOUR_BANDS = {KERSHAW_CLOSURE_KERSHAW, 3, {0, 0.2, 1}, 1};
static const resolution SIX_BANDS = {KERSHAW_CLOSURE_KERSHAW, 4, {0, 0.05, 0.3, 1}, 1};

static inline kershaw_solver *require_group(kershaw_system *y, int32_t group) {
    kershaw_solver *s;
    require(kershaw_system_get_group(y, group, &s));
    return s;
}

static inline int64_t require_passes(const kershaw_system *y) {
    int64_t passes;
    require(kershaw_system_get_passes(y, &passes));
    return passes;
}

static inline void require_material(kershaw_system *y, int32_t index, const material *m) {
    const int64_t n = m->groups;
    const double *v = m->values;
    require(kershaw_system_set_material(y, index, v, n, v + 3 * n, m->orders * n * n));
    require(kershaw_system_set_fission(y, index, v + n, n, v + 2 * n, n));
}

/* Material r fills region r. */
static inline kershaw_system *layered_body(const layered_slab *slab, resolution how,
                                           int32_t geometry) {
    int32_t regions = 0;
    while (regions < MOST_REGIONS && slab->regions[regions].fill) regions++;
    const int64_t cells = regions * how.cells;
    double *edges = require_array(cells + 1);
    int32_t *materials = (int32_t *)require_array(cells);
    for (int64_t cell = 0; cell < cells; cell++) {
        const int64_t region = cell / how.cells, left = how.cells - cell % how.cells;
        materials[cell] = (int32_t)region;
        edges[cell + 1] = edges[cell] + (slab->regions[region].end - edges[cell]) / (double)left;
    }
    kershaw_solver *model;
    kershaw_system *y;
    require(kershaw_create_banded(3, 3, cells, how.cuts, how.cut_count, &model));
    require(kershaw_set_closure(model, how.closure));
    require(kershaw_set_mesh(model, edges, cells + 1));
    require(kershaw_set_geometry(model, geometry));
    require(kershaw_set_boundary(model, KERSHAW_SIDE_LEFT, slab->left));
    require(kershaw_set_boundary(model, KERSHAW_SIDE_RIGHT, slab->right));
    require(kershaw_system_create(model, slab->regions[0].fill->groups, regions, &y));
    for (int32_t r = 0; r < regions; r++) require_material(y, r, slab->regions[r].fill);
    require(kershaw_system_set_cell_materials(y, materials, cells));
    kershaw_destroy(model);
    free(edges);
    free(materials);
    return y;
}

static inline kershaw_system *layered_system(const layered_slab *slab, resolution how) {
    return layered_body(slab, how, KERSHAW_GEOMETRY_SLAB);
}

/* A made-up moderator that scatters 1 per cm in each of its groups, and absorbs as 1/v from
 * `absorption` in the last. The first `fast` groups pass a fifth down to the next. The others are
 * a thermal range from 10 kT to 0.1 kT, where a collision moves a particle by at most `reach`
 * groups either way, in detailed balance with a Maxwellian. With `nu` > 0 it is a fuel in which
 * each absorption makes that many particles in the first group. Free its values. */
static inline material thermal_material(int32_t groups, int32_t fast, int32_t reach,
                                        double absorption, double nu) {
    const int64_t n = groups;
    const double lethargy = log(100) / (groups - fast - 1);
    double *total = require_array(n * (n + 3)), *scatter = total + 3 * n;
    for (int32_t from = 0; from < groups; from++) {
        double *row = scatter + from * n, leaving = from < fast ? 0.2 : 0;
        if (from < fast) row[from + 1] = leaving;
        for (int32_t to = fast; from >= fast && to < groups; to++) {
            const double before = 10 * exp(lethargy * (fast - from));
            const double after = 10 * exp(lethargy * (fast - to));
            const double balance = after * after / (before * before) * exp(before - after);
            if (to == from || abs(to - from) > reach) continue;
            leaving += row[to] = 0.4 / reach * balance / (1 + balance);
        }
        const double absorbed = absorption * exp(0.5 * lethargy * (from + 1 - groups));
        row[from] = 1 - leaving;
        total[from] = 1 + absorbed;
        total[n + from] = nu * absorbed;
    }
    total[2 * n] = 1;
    return (material){groups, 1, total};
}

#endif
