/* What each call means in a sphere, and what a sphere refuses. */
#include "fixtures.h"
#include "spheres.h"

enum { CELLS = 3, K = 3, NODES = CELLS * (K + 1), DENSITY = KERSHAW_BASIS_DENSITY };
static const double EDGES[] = {0, 0.5, 0.75, 2};

#define CHECK_NOT_IN_A_SPHERE(call) CHECK_REFUSED(call, KERSHAW_ERROR_UNSUPPORTED, "sphere")

static void what_has_no_meaning_is_refused_and_changes_nothing(void) {
    kershaw_solver *s = new_banded(1, 1, 1, 2, KERSHAW_CLOSURE_KERSHAW);
    double state[4] = {0}, dt;
    CHECK_REFUSED(kershaw_set_geometry(s, 2), KERSHAW_ERROR_CONSTANT, "KERSHAW_GEOMETRY_SPHERE");
    CHECK_NOT_IN_A_SPHERE(kershaw_set_geometry(new_solver(1, 1, 1), SPHERE));
    CHECK_NOT_IN_A_SPHERE(kershaw_set_geometry(as_infinite_medium(clone_of(s)), SPHERE));
    set_uniform_mesh(s, -1, 1);
    CHECK_REFUSED(kershaw_set_geometry(s, SPHERE), KERSHAW_ERROR_VALUE, "negative");
    set_uniform_mesh(s, 0, 1);
    CHECK_OK(kershaw_set_exchange(s, exchange_with_self, NULL));
    CHECK_NOT_IN_A_SPHERE(kershaw_set_geometry(s, SPHERE));
    CHECK_OK(kershaw_set_exchange(s, NULL, NULL));
    CHECK_OK(kershaw_set_geometry(s, SPHERE));
    set_uniform_density(s, 1);

    const checkpoint saved = checkpoint_of(s);
    CHECK_REFUSED(kershaw_set_mesh(s, (double[]){-1, 1}, 2), KERSHAW_ERROR_VALUE, "negative");
    CHECK_REFUSED(kershaw_set_mesh(s, (double[]){0, 1e120}, 2), KERSHAW_ERROR_VALUE, "1e50");
    CHECK_NOT_IN_A_SPHERE(kershaw_set_boundary(s, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_PERIODIC));
    CHECK_NOT_IN_A_SPHERE(kershaw_set_boundary(s, KERSHAW_SIDE_RIGHT, KERSHAW_BOUNDARY_EXCHANGE));
    CHECK_NOT_IN_A_SPHERE(kershaw_set_exchange(s, exchange_with_self, NULL));
    CHECK_NOT_IN_A_SPHERE(kershaw_set_case(s, KERSHAW_CASE_SOURCE_BEAM));
    CHECK_NOT_IN_A_SPHERE(kershaw_solve_layers(s));
    CHECK_NOT_IN_A_SPHERE(kershaw_step(s));
    CHECK_NOT_IN_A_SPHERE(kershaw_step_by(s, 1e-3));
    CHECK_NOT_IN_A_SPHERE(kershaw_advance(s, 1));
    CHECK_NOT_IN_A_SPHERE(kershaw_advance_many(&s, 1, 1, 1, NULL));
    CHECK_NOT_IN_A_SPHERE(kershaw_get_stable_step(s, &dt));
    CHECK_NOT_IN_A_SPHERE(kershaw_advance_to_steady_state(s, 1e-3, 1, NULL));
    CHECK_NOT_IN_A_SPHERE(kershaw_evaluate_rhs(s, KERSHAW_TERMS_ALL, 0, state, state, 4));
    CHECK_NOT_IN_A_SPHERE(kershaw_apply_limiters(s, 0, state, 4));
    CHECK_NOT_IN_A_SPHERE(kershaw_get_euler_step(s, KERSHAW_TERMS_ALL, 0, &dt));
    CHECK(matches_checkpoint(s, saved));

    kershaw_system *y = system_of(clone_of(s), &(material){1, 1, (double[]){1, 0, 0, 0.5}});
    CHECK_NOT_IN_A_SPHERE(kershaw_system_advance(y, 1));
    CHECK_REFUSED(kershaw_system_set_mesh(y, (double[]){-1, 1}, 2), KERSHAW_ERROR_VALUE, "radius");
    CHECK_REFUSED(kershaw_set_geometry(require_group(y, 0), KERSHAW_GEOMETRY_SLAB),
                  KERSHAW_ERROR_UNSUPPORTED, "from its model");
}

static void what_cannot_be_solved_is_refused(void) {
    kershaw_solver *s = new_sphere(3, K, CELLS, KERSHAW_CLOSURE_LINEAR);
    CHECK_OK(kershaw_set_tvb(s, 1));
    CHECK_REFUSED(kershaw_step_by(s, 1), KERSHAW_ERROR_UNSUPPORTED, "slope limiter");
    CHECK_OK(kershaw_set_tvb(s, INFINITY));
    CHECK_OK(kershaw_set_half_range_isotropic(s, KERSHAW_SIDE_LEFT, 1));
    CHECK_REFUSED(kershaw_step_by(s, 1), KERSHAW_ERROR_VALUE, "centre");
    CHECK_REFUSED(kershaw_solve_steady(s, 1e-3, NULL), KERSHAW_ERROR_VALUE, "centre");
    /* Nothing leaves through the centre, although its side is a vacuum. */
    CHECK_OK(kershaw_set_boundary(s, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_VACUUM));
    CHECK_OK(kershaw_set_boundary(s, KERSHAW_SIDE_RIGHT, KERSHAW_BOUNDARY_REFLECTIVE));
    CHECK_REFUSED(kershaw_solve_steady(s, 1e-3, NULL), KERSHAW_ERROR_VALUE, "nothing leaves");
    CHECK_OK(kershaw_set_absorption(s, KERSHAW_LAYOUT_CELLS, (double[]){1, 1, 0}, CELLS));
    CHECK_REFUSED(kershaw_solve_steady(s, 1e-3, NULL), KERSHAW_ERROR_VALUE, "circle");
}

static void check_parabola(const kershaw_solver *s) {
    const double *r = nodes_of(s), *nodes = moments_of(s, DENSITY, KERSHAW_LAYOUT_NODES);
    const double *means = moments_of(s, DENSITY, KERSHAW_LAYOUT_CELLS);
    double weights[NODES], modes[CELLS * K], psi[4 * NODES], rates[CELLS], content = 0;
    CHECK_OK(kershaw_get_weights(s, weights, NODES));
    CHECK_OK(kershaw_get_coefficients(s, DENSITY, modes, CELLS * K));
    CHECK_OK(kershaw_get_absorption_rates(s, rates, CELLS));
    CHECK_OK(kershaw_get_ordinates(s, KERSHAW_LAYOUT_NODES, (double[]){-0.75, -0.25, 0.25, 0.75},
                                   (double[]){0.5, 0.5, 0.5, 0.5}, 4, psi, 4 * NODES));
    for (int i = 0; i < NODES; i++) {
        CHECK_NEAR(nodes[i], 1 + r[i] * r[i], 1e-13);
        CHECK_NEAR(2 * psi[4 * i + i % 4], nodes[i], 1e-13);
        content += weights[i] * nodes[i];
    }
    for (int cell = 0; cell < CELLS; cell++) {
        const double a = EDGES[cell], b = EDGES[cell + 1];
        const double held = volume_of(EDGES, cell) + 0.8 * PI * (pow(b, 5) - pow(a, 5));
        CHECK_NEAR(means[cell] * volume_of(EDGES, cell), held, 1e-12);
        CHECK_NEAR(rates[cell], 0.5 * held, 1e-12);
        CHECK_NEAR(modes[K * cell], 1 + (a * a + a * b + b * b) / 3, 1e-13);
        CHECK_NEAR(modes[K * cell + 1], (b * b - a * a) / 2, 1e-13);
        CHECK_NEAR(face_currents_of(s)[2 * cell + 1], (1 + a * a) / 4, 1e-13);
    }
    CHECK_NEAR(face_currents_of(s)[0], 0.25, 1e-13);
    CHECK_NEAR(density_at(s, 0.3), 1.09, 1e-13);
    CHECK_NEAR(content, 4 * PI * (8 / 3.0 + 32 / 5.0), 1e-12);
    CHECK_NEAR(tally_of(s, KERSHAW_TALLY_CONTENT), content, 1e-12);
    CHECK_NEAR(balance_error(s), 0, 1e-15);
}

/* The density 1 + r^2 is set in a slab, and then in each way in the sphere. */
static void a_polynomial_is_read_as_it_was_set(void) {
    FOR_EACH_CLOSURE(closure) {
        kershaw_solver *s = new_banded(3, K, CELLS, 4, closure);
        double values[NODES], modes[CELLS * K * 4];
        CHECK_OK(kershaw_set_mesh(s, EDGES, CELLS + 1));
        set_uniform_medium(s, 0.5, 0);
        for (int i = 0; i < NODES; i++) values[i] = 1 + pow(nodes_of(s)[i], 2);
        CHECK_OK(kershaw_set_moments(s, DENSITY, KERSHAW_LAYOUT_NODES, values, NODES));
        CHECK_OK(kershaw_set_geometry(s, SPHERE));
        check_parabola(s);
        set_uniform_mesh(s, 3, 4);
        CHECK_OK(kershaw_set_mesh(s, EDGES, CELLS + 1));
        check_parabola(s);
        CHECK_OK(kershaw_set_moments(s, DENSITY, KERSHAW_LAYOUT_NODES, values, NODES));
        check_parabola(s);
        for (int32_t basis = DENSITY; basis <= KERSHAW_BASIS_LEGENDRE; basis += 2) {
            const int64_t len = CELLS * K * point_width(s, basis);
            CHECK_OK(kershaw_get_coefficients(s, basis, modes, len));
            CHECK_OK(kershaw_set_coefficients(s, basis, modes, len));
            check_parabola(s);
        }
        CHECK_OK(kershaw_set_closure(s, 1 - closure));
        check_parabola(saved_and_loaded(s));
    }
}

static kershaw_solver *new_random_sphere(uint64_t *seed, double *edges, int64_t cells) {
    const int32_t k = 1 + random_below(seed, 5), N = 1 + random_below(seed, 4);
    kershaw_solver *s = new_sphere(N, k, cells, random_below(seed, 2));
    const int64_t points = cells * (k + 1);
    double *values = doubles(points);
    edges[0] = random_below(seed, 2) * random_uniform(seed);
    for (int64_t i = 0; i < cells; i++) edges[i + 1] = edges[i] + 0.02 + random_uniform(seed) / 3;
    CHECK_OK(kershaw_set_mesh(s, edges, cells + 1));
    CHECK_OK(kershaw_set_speed(s, 0.5 + random_uniform(seed)));
    for (int64_t i = 0; i < points; i++) values[i] = 0.2 + random_uniform(seed);
    CHECK_OK(kershaw_set_absorption(s, KERSHAW_LAYOUT_NODES, values, points));
    if (random_below(seed, 2)) set_uniform_medium(s, values[0], 3 * values[1]);
    else set_callback(s, SCATTERING, DENSITY, supply_wave, NULL);
    if (random_below(seed, 3) == 0)
        CHECK_OK(kershaw_set_laplace_beltrami(s, KERSHAW_LAYOUT_UNIFORM, (double[]){0.1}, 1));
    CHECK_OK(kershaw_set_albedo(s, KERSHAW_SIDE_RIGHT, random_uniform(seed)));
    if (edges[0] > 0) CHECK_OK(kershaw_set_half_range_isotropic(s, KERSHAW_SIDE_LEFT, 1));
    return s;
}

static void every_cell_balances(void) {
    enum { MOST = 11 };
    for (uint64_t trial = 0, seed = 25; trial < 24; trial++) {
        const int64_t cells = 1 + random_below(&seed, MOST);
        double edges[MOST + 1], sources[MOST], rates[MOST], error;
        kershaw_solver *s = new_random_sphere(&seed, edges, cells);
        for (int64_t i = 0; i < cells; i++) sources[i] = 0.1 + random_uniform(&seed);
        CHECK_OK(kershaw_set_source(s, DENSITY, KERSHAW_LAYOUT_CELLS, sources, cells));
        CHECK_OK(kershaw_solve_steady(s, 1e-3, &error));
        CHECK(error <= 1e-3);
        CHECK_OK(kershaw_get_absorption_rates(s, rates, cells));
        const double *j = face_currents_of(s);
        for (int64_t i = 0; i < cells; i++, j += 2) {
            const double inner = pow(edges[i], 2), outer = pow(edges[i + 1], 2);
            const double lost = 4 * PI * (outer * (j[2] - j[3]) - inner * (j[0] - j[1]));
            CHECK_NEAR((lost + rates[i]) / (sources[i] * volume_of(edges, i)), 1, 1e-11);
        }
        kershaw_destroy(s);
    }
}

/* A pulse in one cell, on every vector path. */
static void steps_keep_the_balance_and_kershaws_stay_realizable(void) {
    enum { MOST = 11 };
    int32_t best;
    CHECK_OK(kershaw_get_best_path(&best));
    for (uint64_t trial = 0, seed = 52; trial < 24; trial++) {
        const int64_t cells = 1 + random_below(&seed, MOST);
        double edges[MOST + 1], pulse[MOST] = {0}, *first = NULL;
        kershaw_solver *start = new_random_sphere(&seed, edges, cells);
        pulse[random_below(&seed, (int)cells)] = 100;
        CHECK_OK(kershaw_set_moments(start, DENSITY, KERSHAW_LAYOUT_CELLS, pulse, cells));
        if (trial % 2) set_callback(start, SOURCE, DENSITY, supply_wave, NULL);
        CHECK_OK(kershaw_set_max_step(start, 0.1));
        for (int32_t path = KERSHAW_PATH_PORTABLE; path <= best; path++) {
            kershaw_solver *s = clone_of(start);
            CHECK_OK(kershaw_set_path(s, path));
            CHECK_OK(kershaw_advance(s, 0.4));
            CHECK(nodes_are_realizable(s));
            CHECK_NEAR(balance_error(s), 0, 1e-13);
            CHECK_NEAR(tally_of(s, KERSHAW_TALLY_REPAIRED), 0, 1e-9);
            double *means = moments_of(s, DENSITY, KERSHAW_LAYOUT_CELLS);
            if (!first) first = means;
            CHECK_NEAR(largest_difference(first, means, cells), 0, 1e-2);
            kershaw_destroy(s);
        }
    }
}

static void a_systems_rates_are_those_of_the_whole_sphere(void) {
    kershaw_solver *model = new_sphere(3, K, CELLS, KERSHAW_CLOSURE_LINEAR);
    kershaw_system *y = system_of(model, &(material){1, 1, (double[]){1, 0.25, 1, 0.5}});
    double made[CELLS], reactions[CELLS], rate;
    CHECK_OK(kershaw_system_set_mesh(y, EDGES, CELLS + 1));
    feed_group(y, 0, 3);
    CHECK_OK(kershaw_system_solve_steady(y, 1e-8, NULL));
    CHECK_OK(kershaw_system_get_rates(y, KERSHAW_TALLY_SOURCE, &rate, 1));
    CHECK_NEAR(rate, 32 * PI, 1e-12);
    CHECK_NEAR(rate_balance_error(y, 1), 0, 1e-8);
    CHECK_OK(kershaw_system_get_production(y, made, CELLS));
    CHECK_OK(kershaw_system_get_cell_reactions(y, (double[]){0.25}, 1, reactions, CELLS));
    for (int cell = 0; cell < CELLS; cell++) {
        CHECK_NEAR(made[cell], 0.25 * fluxes_of(y)[cell] * volume_of(EDGES, cell), 1e-12);
        CHECK_NEAR(reactions[cell], made[cell], 1e-12);
    }
}

/* These calls made the fixture. */
static kershaw_solver *new_sphere_fixture(void) {
    kershaw_solver *s = new_sphere(1, 2, CELLS, KERSHAW_CLOSURE_KERSHAW);
    CHECK_OK(kershaw_set_path(s, KERSHAW_PATH_PORTABLE));
    CHECK_OK(kershaw_set_mesh(s, EDGES, CELLS + 1));
    CHECK_OK(kershaw_set_moments(s, DENSITY, KERSHAW_LAYOUT_NODES, FIXTURE_ARRAY, 9));
    set_uniform_medium(s, 0.25, 1);
    CHECK_OK(kershaw_step_by(s, 0.125));
    return s;
}

static void a_checkpoint_goes_on_as_a_sphere(void) {
    kershaw_solver *fresh = new_sphere_fixture(), *loaded = saved_and_loaded(fresh), *kept;
    kershaw_solver *copy = new_banded(1, 2, CELLS, 2, KERSHAW_CLOSURE_LINEAR);
    CHECK_OK(kershaw_load_file("tests/fixtures/format-2-sphere.kershaw", &kept));
    CHECK_OK(kershaw_copy(copy, fresh));
    kershaw_solver *all[] = {fresh, loaded, copy, kept};
    for (int i = 0; i < COUNT(all); i++) {
        int32_t geometry;
        CHECK_OK(kershaw_get_geometry(all[i], &geometry));
        CHECK(geometry == SPHERE);
        CHECK_OK(kershaw_step_by(all[i], 0.25));
    }
    CHECK(same_checkpoints(fresh, loaded) && same_checkpoints(fresh, copy));
    CHECK_NEAR(largest_difference(moments_of(kept, DENSITY, KERSHAW_LAYOUT_NODES),
                                  moments_of(fresh, DENSITY, KERSHAW_LAYOUT_NODES), 9), 0, 1e-6);
}

RUN_TESTS(TEST(what_has_no_meaning_is_refused_and_changes_nothing),
          TEST(what_cannot_be_solved_is_refused), TEST(a_polynomial_is_read_as_it_was_set),
          TEST(every_cell_balances), TEST(steps_keep_the_balance_and_kershaws_stay_realizable),
          TEST(a_systems_rates_are_those_of_the_whole_sphere),
          TEST(a_checkpoint_goes_on_as_a_sphere))
