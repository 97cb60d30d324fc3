/* An exactly empty slab fills, with no floor, NaN or negative density. */
#include "host.h"

enum { CELLS = 20 };

static void fill_and_watch(kershaw_solver *s, int32_t k, double t) {
    /* A stage moves particles by at most one cell, so the far end must still be exactly empty. */
    CHECK_OK(kershaw_set_integrator(s, k < 5 ? KERSHAW_INTEGRATOR_DEFAULT
                                             : KERSHAW_INTEGRATOR_SSPRK_10_4));
    CHECK_OK(kershaw_step(s));
    CHECK(moments_of(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_CELLS)[CELLS - 1] == 0);
    CHECK_OK(kershaw_set_integrator(s, KERSHAW_INTEGRATOR_DEFAULT));
    for (int output = 2; output <= 10; output++) {
        CHECK_OK(kershaw_advance(s, t * output / 10));
        CHECK(nodes_are_realizable(s));
    }
    CHECK_NEAR(balance_error(s), 0, 1e-12);
    CHECK_NEAR(tally_of(s, KERSHAW_TALLY_REPAIRED), 0, 1e-12);
}

/* Between them, the values of N meet every k. */
static int32_t k_for(int32_t N) { return KERSHAW_MAX_SPACE_ORDER - (N - 1) % 7; }

static void an_empty_slab_stays_exactly_empty(void) {
    FOR_EACH_INTEGRATOR(integrator) {
        kershaw_solver *s = new_solver(4, highest_stable_k(integrator), 5);
        CHECK_OK(kershaw_set_integrator(s, integrator));
        set_uniform_medium(s, 1, 2);
        take_steps(s, 5);
        double *u = moments_of(s, KERSHAW_BASIS_LEGENDRE, KERSHAW_LAYOUT_CELLS);
        CHECK(largest_difference(u, doubles(25), 25) == 0);
        CHECK(count_of(s, KERSHAW_COUNT_REPAIRS) == 0 && largest_theta(s) == 0);
    }
}

static void a_source_fills_it(void) {
    const double source[CELLS] = {CELLS};
    for (int32_t N = 1; N <= 15; N++) {
        kershaw_solver *s = new_solver(N, k_for(N), CELLS);
        CHECK_OK(kershaw_set_boundary(s, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_REFLECTIVE));
        CHECK_OK(kershaw_set_boundary(s, KERSHAW_SIDE_RIGHT, KERSHAW_BOUNDARY_REFLECTIVE));
        CHECK_OK(kershaw_set_source(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_CELLS, source, CELLS));
        set_uniform_medium(s, 0, N % 3);
        fill_and_watch(s, k_for(N), 0.4);
        CHECK_NEAR(tally_of(s, KERSHAW_TALLY_CONTENT), 0.4, 1e-12);
    }
}

static void a_beam_fills_it(void) {
    for (int32_t N = 1; N <= 15; N++) {
        /* K1 holds no oblique beam. */
        double mu = N % 2 ? 1 : 0.6, beam[MOST_MOMENTS] = {0};
        kershaw_solver *s = new_solver(N, k_for(N), CELLS);
        add_beam(N, KERSHAW_BASIS_LEGENDRE, mu, 1, beam);
        CHECK_OK(kershaw_set_inflow(s, KERSHAW_SIDE_LEFT, KERSHAW_BASIS_LEGENDRE, beam, N + 1));
        fill_and_watch(s, k_for(N), 0.5);
        /* As an oblique beam starts, the flux's viscosity draws in a share of one cell more. */
        double entered = tally_of(s, KERSHAW_TALLY_INFLOW_LEFT);
        CHECK_NEAR(entered, 0.5 * mu, mu == 1 ? 1e-13 : 0.4 / CELLS);
        CHECK_NEAR(tally_of(s, KERSHAW_TALLY_CONTENT), entered, 1e-7);
    }
}

static void a_beam_decays_exponentially_in_an_absorber(void) {
    const double beam[] = {1, -1, 1, -1}, z = 0.43;
    kershaw_solver *s = new_solver(3, 4, CELLS);
    set_uniform_medium(s, 2, 0);
    CHECK_OK(kershaw_set_inflow(s, KERSHAW_SIDE_RIGHT, KERSHAW_BASIS_MONOMIAL, beam, 4));
    CHECK_OK(kershaw_advance(s, 2));
    double density;
    CHECK_OK(kershaw_sample(s, KERSHAW_BASIS_DENSITY, &z, 1, &density, 1));
    CHECK_NEAR(density, exp(-2 * (1 - z)), 1e-7);
}

static void a_slab_drains_past_underflow(void) {
    kershaw_solver *s = new_solver(3, 3, 4);
    set_uniform_density(s, 1);
    set_uniform_medium(s, 1000, 0);
    for (int output = 1; output <= 100; output++) {
        CHECK_OK(kershaw_advance(s, output * 0.01));
        CHECK(nodes_are_realizable(s));
    }
    CHECK(tally_of(s, KERSHAW_TALLY_CONTENT) == 0);
    CHECK_NEAR(balance_error(s), 0, 1e-12);
}

RUN_TESTS(TEST(an_empty_slab_stays_exactly_empty), TEST(a_source_fills_it), TEST(a_beam_fills_it),
          TEST(a_beam_decays_exponentially_in_an_absorber), TEST(a_slab_drains_past_underflow))
