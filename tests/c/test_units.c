/* The answer depends neither on the units nor on where a symmetry lets the slab end. */
#include "host.h"

enum { N = 5, K = 4, CELLS = 16, LEN = CELLS * (N + 1) };

/* Cell means, in the given units, of a scatterer with a source that a beam enters. */
static double *solve_in_units(double background, double density, double length, double speed) {
    kershaw_solver *s = new_solver(N, K, CELLS);
    double duration = length / speed, source[CELLS] = {0}, inflow[N + 1] = {0};
    set_uniform_mesh(s, 0, length);
    CHECK_OK(kershaw_set_speed(s, speed));
    set_uniform_medium(s, 0.5 / length, 2 / length);
    set_uniform_density(s, background * density);
    fill(source + 9, 3, density / duration);
    CHECK_OK(kershaw_set_source(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_CELLS, source, CELLS));
    add_beam(N, KERSHAW_BASIS_LEGENDRE, 0.7, density, inflow);
    add_isotropic(N, KERSHAW_BASIS_LEGENDRE, background * density, inflow);
    CHECK_OK(kershaw_set_inflow(s, KERSHAW_SIDE_LEFT, KERSHAW_BASIS_LEGENDRE, inflow, N + 1));
    CHECK_OK(kershaw_advance(s, 0.5 * duration));
    CHECK(nodes_are_realizable(s));
    CHECK_NEAR(balance_error(s), 0, 1e-12);
    CHECK_NEAR(tally_of(s, KERSHAW_TALLY_SOURCE) / (density * length), 0.5 * 3 / CELLS, 1e-14);
    double *means = moments_of(s, KERSHAW_BASIS_LEGENDRE, KERSHAW_LAYOUT_CELLS);
    for (int i = 0; i < LEN; i++) means[i] /= density;
    return means;
}

static void check_units(double density, double length, double speed) {
    for (int background = 1; background >= 0; background--) {
        double difference = largest_difference(solve_in_units(background, density, length, speed),
                                               solve_in_units(background, 1, 1, 1), LEN);
        CHECK_NEAR(difference, 0, background ? 1e-13 : 1e-10);
    }
}

static void tiny_data_scale_the_answer(void) { check_units(1e-100, 1, 1); }
static void huge_data_scale_the_answer(void) { check_units(1e100, 1, 1); }
static void centimetres_and_seconds_give_the_same_answer(void) { check_units(1e13, 30, 3e10); }

static void the_documented_range_of_densities_holds(void) {
    check_units(1e-250, 1, 1);
    check_units(1e250, 1, 1);
}

static kershaw_solver *solve_pulse(int32_t order, int32_t k, int cells, double left, double right,
                                   double M) {
    kershaw_solver *s = new_solver(order, k, cells);
    set_uniform_mesh(s, left, right);
    if (cells == CELLS) {
        int32_t side = left == 0 ? KERSHAW_SIDE_LEFT : KERSHAW_SIDE_RIGHT;
        CHECK_OK(kershaw_set_boundary(s, side, KERSHAW_BOUNDARY_REFLECTIVE));
    }
    int points = cells * (k + 1);
    double *pulse = nodes_of(s);
    for (int i = 0; i < points; i++) pulse[i] = 0.1 + exp(-20 * pulse[i] * pulse[i]);
    CHECK_OK(kershaw_set_moments(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES, pulse, points));
    CHECK_OK(kershaw_set_scattering(s, KERSHAW_LAYOUT_NODES, pulse, points));
    CHECK_OK(kershaw_set_tvb(s, M));
    CHECK_OK(kershaw_advance(s, 0.5));
    return s;
}

static void check_halves(int32_t order, int32_t k, double M) {
    kershaw_solver *whole = solve_pulse(order, k, 2 * CELLS, -1, 1, M);
    double *expected = moments_of(whole, KERSHAW_BASIS_LEGENDRE, KERSHAW_LAYOUT_NODES);
    int len = CELLS * (k + 1) * (order + 1);
    for (int side = 0; side < 2; side++) {
        kershaw_solver *half = solve_pulse(order, k, CELLS, side - 1, side, M);
        double *found = moments_of(half, KERSHAW_BASIS_LEGENDRE, KERSHAW_LAYOUT_NODES);
        CHECK_NEAR(largest_difference(found, expected + side * len, len), 0, 1e-13);
        CHECK(tally_of(half, KERSHAW_TALLY_INFLOW_RIGHT - side) == 0);
    }
    CHECK((count_of(whole, KERSHAW_COUNT_SLOPE_LIMITED) > 0) == (M < INFINITY));
}

static void a_reflected_half_equals_the_whole(void) {
    for (int32_t k = 1; k <= KERSHAW_MAX_SPACE_ORDER; k++) check_halves(8 - k, k, INFINITY);
    check_halves(3, 3, 1);
}

RUN_TESTS(TEST(tiny_data_scale_the_answer), TEST(huge_data_scale_the_answer),
          TEST(centimetres_and_seconds_give_the_same_answer),
          TEST(the_documented_range_of_densities_holds), TEST(a_reflected_half_equals_the_whole))
