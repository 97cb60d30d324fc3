/* A host that calls a solver or a system at random, with good, extreme and wrong arguments. Unlike
 * the one of random_host.h it expects nothing of a call, and returns the code. */
#ifndef CARELESS_HOST_H
#define CARELESS_HOST_H

#include <float.h>

#include "host.h"

enum { MOST_GROUPS = 3, MATERIALS = 2, MOST_CELLS = 3, MOST_VALUES = 512, PATIENCE = 12 };

typedef struct {
    kershaw_system *y; /* NULL for a lone solver */
    kershaw_solver *s; /* the lone solver, or the group whose turn it is */
    int32_t N, k, groups;
    int64_t cells;
    uint64_t seed;
    double oddness; /* the share of this call's numbers that are extreme or wrong */
    double values[MOST_VALUES], supplied;
    const char *call;
} careless_host;

#define CALL(function, ...) (h->call = #function, function(__VA_ARGS__))
/* A call that both kinds of handle have. */
#define CALL_EITHER(name, ...)                             \
    (h->y ? CALL(kershaw_system_##name, h->y, __VA_ARGS__) \
          : CALL(kershaw_##name, h->s, __VA_ARGS__))

static inline int draw(careless_host *h, int bound) { return random_below(&h->seed, bound); }

static inline int is_odd(careless_host *h) { return random_uniform(&h->seed) < h->oddness; }

/* One of `count` constants from 0 on, or now and then the one beyond. */
static inline int32_t draw_constant(careless_host *h, int count) {
    return draw(h, 30) ? draw(h, count) : count;
}

static inline double or_odd(careless_host *h, double usual) {
    static const double odd[] = {
        0, -0.0, -0.0, 4e-324, -4e-324, 1e-310, -1e-310, DBL_MIN, 1e-300, 1e-160, 1e-17, -1e-17,
        1, 1 + DBL_EPSILON, 1e17, 1e160, 1e300, 4e307, DBL_MAX, -1, INFINITY, NAN};
    return is_odd(h) ? odd[draw(h, COUNT(odd))] : usual;
}

static inline double draw_number(careless_host *h, double most) {
    return or_odd(h, most * random_uniform(&h->seed));
}

static inline double *draw_numbers(careless_host *h, double *values, int64_t len, double most) {
    for (int64_t i = 0; i < len; i++) values[i] = draw_number(h, most);
    return values;
}

static inline int64_t points_of(const careless_host *h, int32_t layout) {
    if (layout == KERSHAW_LAYOUT_UNIFORM) return 1;
    return h->cells * (layout == KERSHAW_LAYOUT_NODES ? h->k + 1 : 1);
}

/* Puts beams or isotropic light into h->values, and returns their length. */
static inline int64_t draw_moments(careless_host *h, int32_t basis, int64_t points, int is_phase) {
    int width = width_of(h->N, basis);
    int64_t len = points * point_width(h->s, basis);
    CHECK(len <= MOST_VALUES);
    fill(h->values, len, 0);
    for (double *point = h->values; point < h->values + len; point += width) {
        double density = is_phase ? or_odd(h, 1) : draw_number(h, 2);
        int32_t own = basis == KERSHAW_BASIS_BANDS ? KERSHAW_BASIS_LEGENDRE : basis;
        if (!isfinite(density)) point[0] = density;
        else if (draw(h, 2)) add_beam(h->N, own, draw(h, 9) / 4.0 - 1, density, point);
        else add_isotropic(h->N, own, density, point);
        point[0] = density;
        if (width > 1 && !draw(h, 4)) point[width - 1] = or_odd(h, point[width - 1]);
    }
    return len;
}

static inline int32_t supply_carelessly(void *context, double t, const double *z, int64_t points,
                                        double *values, int64_t len) {
    const double supplied = *(const double *)context;
    (void)t, (void)z, (void)points;
    fill(values, len, supplied);
    return supplied == 1;
}

static inline int32_t echo(void *context, int32_t operation, const double *send, double *receive,
                           int64_t len) {
    (void)context, (void)operation;
    memcpy(receive, send, (size_t)len * sizeof *send);
    return 0;
}

static inline int32_t lose_patience(void *context, double t, int64_t steps) {
    (void)context, (void)t;
    return steps >= PATIENCE;
}

static inline int32_t set_some_medium(careless_host *h) {
    int32_t layout = draw(h, 3), basis = draw(h, 5), terms = 1 + draw(h, 6);
    int64_t points = points_of(h, layout), len;
    double *values = draw_numbers(h, h->values, points * terms, 1);
    switch (draw(h, 12)) {
    case 0: case 1: return CALL(kershaw_set_absorption, h->s, layout, values, points);
    case 2: case 3: return CALL(kershaw_set_scattering, h->s, layout, values, points);
    case 4: return CALL(kershaw_set_henyey_greenstein, h->s, layout, values, points);
    case 5: return CALL(kershaw_set_laplace_beltrami, h->s, layout, values, points);
    case 6:
        len = draw_moments(h, KERSHAW_BASIS_LEGENDRE, points, 1);
        return CALL(kershaw_set_phase_function, h->s, layout, values, len);
    case 7:
        for (int64_t i = 0; i < points; i++) values[i * terms] = or_odd(h, 1);
        return CALL(kershaw_set_phase_series, h->s, layout, terms, values, points * terms);
    default:
        len = draw_moments(h, basis, points, 0);
        return CALL(kershaw_set_source, h->s, basis, layout, values, len);
    }
}

static inline int32_t set_some_solution(careless_host *h) {
    int32_t layout = draw(h, 3), basis = draw(h, 5), how = draw(h, 4);
    int64_t points = how == 0 ? h->cells * h->k : points_of(h, layout);
    int64_t len = draw_moments(h, basis, points, 0) - !draw(h, 30);
    if (how == 0) return CALL(kershaw_set_coefficients, h->s, basis, h->values, len);
    if (how > 1) return CALL(kershaw_set_moments, h->s, basis, layout, h->values, len);
    double mu[] = {-0.5, 0}, weights[2];
    mu[1] = draw_number(h, 1);
    draw_numbers(h, weights, 2, 1);
    draw_numbers(h, h->values, 2 * points, 1);
    return CALL(kershaw_set_ordinates, h->s, layout, mu, weights, 2, h->values, 2 * points);
}

static inline int32_t set_some_side(careless_host *h) {
    int32_t side = draw_constant(h, 2), basis = draw(h, 5);
    int64_t len = draw_moments(h, basis, 1, 0);
    double drawn[6], *x = draw_numbers(h, drawn, COUNT(drawn), 1);
    switch (draw(h, 7)) {
    case 0: case 1: return CALL(kershaw_set_boundary, h->s, side, draw_constant(h, 4));
    case 2: return CALL(kershaw_set_half_range_isotropic, h->s, side, x[0]);
    case 3: return CALL(kershaw_set_half_range_beam, h->s, side, x[0], x[1]);
    case 4: return CALL(kershaw_set_half_range_ordinates, h->s, side, x, x + 2, x + 4, 2);
    case 5: return CALL(kershaw_set_albedo, h->s, side, x[0]);
    default: return CALL(kershaw_set_inflow, h->s, side, basis, h->values, len);
    }
}

static inline int32_t set_some_callback(careless_host *h) {
    const kershaw_data_callback supply = supply_carelessly;
    int32_t side = draw(h, 2), basis = draw(h, 3) ? KERSHAW_BASIS_DENSITY : draw(h, 5);
    double *x = draw_numbers(h, h->values, 4, 1), *context = &h->supplied;
    switch (draw(h, 6)) {
    case 0: return CALL(kershaw_set_absorption_callback, h->s, supply, context);
    case 1: return CALL(kershaw_set_scattering_callback, h->s, supply, context);
    case 2: return CALL(kershaw_set_source_callback, h->s, basis, supply, context);
    case 3: return CALL(kershaw_set_inflow_callback, h->s, side, basis, supply, context);
    case 4: return CALL(kershaw_set_half_range_callback, h->s, side, x, x + 2, 2, supply, context);
    default: return CALL(kershaw_set_exchange, h->s, side ? echo : NULL, NULL);
    }
}

static inline int32_t set_some_setting(careless_host *h) {
    double x = draw_number(h, 2), edges[MOST_CELLS + 1];
    for (int i = 0; i <= h->cells; i++) edges[i] = or_odd(h, i + random_uniform(&h->seed));
    switch (draw(h, 16)) {
    case 0: return CALL(kershaw_set_speed, h->s, x);
    case 1: return CALL(kershaw_set_tvb, h->s, x);
    case 2: return CALL(kershaw_set_case, h->s, 1 + draw_constant(h, 4));
    case 3: return CALL_EITHER(set_time, x);
    case 4: return CALL_EITHER(set_cfl, x);
    case 5: return CALL_EITHER(set_max_step, x);
    case 6: return CALL_EITHER(set_step_limit, draw(h, 2 * PATIENCE));
    case 7: return CALL_EITHER(set_path, KERSHAW_PATH_PORTABLE);
    case 8: case 9: return CALL_EITHER(set_mesh, edges, h->cells + 1);
    case 10: case 11: return CALL_EITHER(set_closure, draw_constant(h, 2));
    case 12:
        return h->y ? CALL(kershaw_system_reset_tallies, h->y) : CALL(kershaw_reset_tallies, h->s);
    case 13: return CALL(kershaw_set_geometry, h->s, draw_constant(h, 2));
    default: return CALL_EITHER(set_integrator, draw_constant(h, KERSHAW_INTEGRATOR_SSPRK_9_3 + 1));
    }
}

static inline int32_t set_some_material(careless_host *h, int32_t material, int how) {
    int32_t groups = h->groups, filling[MOST_CELLS];
    int64_t len = (1 + !draw(h, 3)) * groups * groups;
    double by_group[MOST_GROUPS], chi[MOST_GROUPS];
    for (int g = 0; g < groups; g++) by_group[g] = or_odd(h, 1 + random_uniform(&h->seed));
    for (int g = 0; g < groups; g++) chi[g] = or_odd(h, g == 0);
    for (int i = 0; i < h->cells; i++) filling[i] = draw_constant(h, MATERIALS);
    draw_numbers(h, h->values, groups * groups, 1.0 / groups);
    draw_numbers(h, h->values + groups * groups, groups * groups, 0.02);
    if (how == 0)
        return CALL(kershaw_system_set_material, h->y, material, by_group, groups, h->values, len);
    if (how == 1 && len > groups * groups)
        return CALL(kershaw_system_set_fission_matrix, h->y, material, h->values, groups * groups);
    if (how == 1)
        return CALL(kershaw_system_set_fission, h->y, material, h->values, groups, chi, groups);
    return CALL(kershaw_system_set_cell_materials, h->y, filling, h->cells);
}

static inline int32_t step_or_solve(careless_host *h) {
    double x = draw_number(h, draw(h, 2) ? 0.02 : 5), tolerance = or_odd(h, 0.01), out;
    double *error = draw(h, 2) ? &out : NULL;
    switch (draw(h, 8)) {
    case 0: case 1: return h->y ? CALL(kershaw_system_step, h->y) : CALL(kershaw_step, h->s);
    case 2: return CALL_EITHER(step_by, x);
    case 3: return CALL_EITHER(advance, x);
    case 4: return CALL_EITHER(get_stable_step, &out);
    case 5: return CALL_EITHER(solve_steady, tolerance, error);
    case 6:
        if (h->y) return CALL(kershaw_system_solve_criticality, h->y, tolerance, &out);
        return CALL(kershaw_solve_layers, h->s);
    default: return CALL(kershaw_advance_to_steady_state, h->s, tolerance, x, error);
    }
}

static inline int32_t make_careless_call(careless_host *h) {
    static const double oddnesses[] = {0, 0, 0.1, 0.5, 1};
    h->oddness = oddnesses[draw(h, COUNT(oddnesses))];
    h->supplied = draw_number(h, 1);
    if (h->y) CHECK_OK(kershaw_system_get_group(h->y, draw(h, h->groups), &h->s));
    int kind = draw(h, 20);
    if (kind < 3 && h->y && draw(h, 4)) {
        int32_t material = draw_constant(h, MATERIALS);
        return set_some_material(h, material, draw(h, 3));
    }
    if (kind < 4) return set_some_medium(h);
    if (kind < 6) return set_some_solution(h);
    if (kind < 9) return set_some_side(h);
    if (kind < 10) return set_some_callback(h);
    return kind < 13 ? set_some_setting(h) : step_or_solve(h);
}

static inline void start_careless_host(careless_host *h, uint64_t seed, int has_system) {
    *h = (careless_host){.seed = seed};
    h->N = 1 + draw(h, 4);
    h->k = 1 + draw(h, 3);
    h->cells = 1 + draw(h, MOST_CELLS);
    h->groups = 1 + draw(h, MOST_GROUPS);
    int32_t bands = 1 << draw(h, 3);
    h->s = new_banded(h->N, h->k, h->cells, bands, draw(h, 2));
    set_uniform_medium(h->s, 0.5, 1);
    CHECK_OK(kershaw_set_monitor(h->s, lose_patience, NULL));
    if (!has_system) return;
    CHECK_OK(kershaw_system_create(h->s, h->groups, MATERIALS, &h->y));
    kershaw_destroy(h->s);
    for (int32_t material = 0; material < MATERIALS; material++) set_some_material(h, material, 0);
    set_some_material(h, 0, 1);
}

static inline void end_careless_host(careless_host *h) {
    if (h->y) kershaw_system_destroy(h->y);
    else kershaw_destroy(h->s);
}

#endif
