/* CFL factors above 1: longer steps that keep realizability and accuracy. */
#include "host.h"

/* The largest factor with each k's default integrator. */
static const double LARGEST[] = {0, 1, 1.9, 1.7, 1.35, 1, 1.7, 2.7};

static void only_streaming_gains_and_only_up_to_the_limit(void) {
    const double sigma = 30;
    for (int32_t k = 1; k <= KERSHAW_MAX_SPACE_ORDER; k++) {
        kershaw_solver *s = new_solver(2, k, 4);
        CHECK_OK(kershaw_set_scattering(s, KERSHAW_LAYOUT_UNIFORM, &sigma, 1));
        double plain = stable_step_of(s), streaming = 4 * (k == 1 ? 1 : k * (k + 1));
        CHECK_REFUSED(kershaw_set_cfl(s, 1.001 * LARGEST[k]), KERSHAW_ERROR_RANGE, "must be in");
        CHECK_OK(kershaw_set_cfl(s, LARGEST[k]));
        CHECK_NEAR(stable_step_of(s) / plain,
                   (streaming + sigma) / (streaming / LARGEST[k] + sigma), 1e-14);
        if (LARGEST[k] > 1) {
            CHECK_REFUSED(kershaw_set_integrator(s, KERSHAW_INTEGRATOR_IMEX),
                          KERSHAW_ERROR_UNSUPPORTED, "CFL factor");
        }
    }
}

static double wave_error(int32_t k, double factor) {
    kershaw_solver *s = new_case(KERSHAW_CASE_MANUFACTURED, 3, k, 10);
    double largest = 0, *z = nodes_of(s);
    CHECK_OK(kershaw_set_cfl(s, factor));
    CHECK_OK(kershaw_advance(s, 1));
    CHECK(largest_theta(s) == 0);
    double *u0 = moments_of(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES);
    for (int i = 0; i < 10 * (k + 1); i++) largest = fmax(largest, fabs(u0[i] - 2 - sin(z[i] - 1)));
    return largest;
}

static void high_orders_lose_no_accuracy(void) {
    for (int32_t k = 6; k <= 7; k++)
        CHECK_NEAR(wave_error(k, LARGEST[k]) / wave_error(k, 1), 1, 0.1);
}

/* The density (x^2 - 1/5) / (2/15) is 0 at the inner nodes of k = 3, and negative between them. So
 * the end nodes hold all of the mean, and a longer step would carry off more than there is. */
static void a_dip_between_the_nodes_is_limited(void) {
    const double modes[] = {1, 0, 5}, ends = 2 * 1.7 / 12;
    double theta, limited[3];
    kershaw_solver *s = new_solver(1, 3, 1);
    CHECK_OK(kershaw_set_coefficients(s, KERSHAW_BASIS_DENSITY, modes, 3));
    CHECK_NEAR(largest_theta(s), 0, 0);
    CHECK_OK(kershaw_set_cfl(s, 1.7));
    CHECK_OK(kershaw_get_theta(s, &theta, 1));
    CHECK_OK(kershaw_get_coefficients(s, KERSHAW_BASIS_DENSITY, limited, 3));
    CHECK_NEAR(limited[2], (1 - ends) / ends, 1e-8);
    CHECK_NEAR(theta, 1 - limited[2] / 5, 1e-14);
}

/* For even k there is no further point to guard. */
static void an_even_order_keeps_its_theta(void) {
    for (int32_t k = 2; k <= 6; k += 2) {
        kershaw_solver *s = new_case(KERSHAW_CASE_PLANE_SOURCE, 3, k, 10), *before = clone_of(s);
        CHECK_OK(kershaw_set_cfl(s, LARGEST[k]));
        CHECK(largest_theta(before) > 0 && largest_theta(s) == largest_theta(before));
        CHECK(same_bits(s, before));
    }
}

static void rough_beams_in_a_vacuum_stay_realizable(void) {
    enum { CELLS = 24, N = 2 };
    uint64_t seed = 7;
    for (int32_t k = 2; k <= KERSHAW_MAX_SPACE_ORDER; k++) {
        for (int trial = 0; trial < 40; trial++) {
            kershaw_solver *s = new_solver(N, k, CELLS);
            const int64_t len = CELLS * (k + 1) * (N + 1);
            double *nodes = doubles(len), mu = trial % 2 ? 1 : -1;
            for (double *c = nodes; c < nodes + len; c += N + 1) {
                if (random_uniform(&seed) < 0.2)
                    add_beam(N, KERSHAW_BASIS_CHEBYSHEV, mu, random_uniform(&seed), c);
            }
            CHECK_OK(kershaw_set_moments(s, KERSHAW_BASIS_CHEBYSHEV, KERSHAW_LAYOUT_NODES, nodes,
                                         len));
            if (k == 5) CHECK_OK(kershaw_set_integrator(s, KERSHAW_INTEGRATOR_TSRK_12_7));
            CHECK_OK(kershaw_set_cfl(s, k == 5 ? 2.5 : LARGEST[k]));
            take_steps(s, 6);
            CHECK(nodes_are_realizable(s));
            CHECK_NEAR(tally_of(s, KERSHAW_TALLY_REPAIRED), 0, 1e-12);
            CHECK_NEAR(balance_error(s), 0, 1e-13);
        }
    }
}

static void a_checkpoint_keeps_the_bits(void) {
    kershaw_solver *s = new_case(KERSHAW_CASE_SOURCE_BEAM, 3, 7, 18);
    CHECK_OK(kershaw_set_cfl(s, 2.7));
    take_steps(s, 5);
    kershaw_solver *loaded = saved_and_loaded(s);
    take_steps(s, 5);
    take_steps(loaded, 5);
    CHECK(same_bits(s, loaded));
}

RUN_TESTS(TEST(only_streaming_gains_and_only_up_to_the_limit), TEST(high_orders_lose_no_accuracy),
          TEST(a_dip_between_the_nodes_is_limited), TEST(rough_beams_in_a_vacuum_stay_realizable),
          TEST(an_even_order_keeps_its_theta), TEST(a_checkpoint_keeps_the_bits))
