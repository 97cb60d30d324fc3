/* Implicit collisions: the diffusion limit, stability and order. */
#include <stdio.h>

#include "materials.h"

static double *weights_of(const kershaw_solver *s) {
    int64_t nodes = points_in(s, KERSHAW_LAYOUT_NODES);
    double *weights = doubles(nodes);
    CHECK_OK(kershaw_get_weights(s, weights, nodes));
    return weights;
}

static double cosine_amplitude(const kershaw_solver *s) {
    int64_t nodes = points_in(s, KERSHAW_LAYOUT_NODES);
    double *z = nodes_of(s), *u0 = moments_of(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES);
    double *weights = weights_of(s), amplitude = 0;
    for (int64_t i = 0; i < nodes; i++) amplitude += 2 * weights[i] * u0[i] * cos(2 * PI * z[i]);
    return amplitude;
}

/* The relative error of the cosine's diffusion coefficient, once the initial layer has passed. */
static double diffusion_error(kershaw_solver *s, double transport_cross_section) {
    CHECK_OK(kershaw_advance(s, 0.5));
    double before = cosine_amplitude(s);
    CHECK_OK(kershaw_advance(s, 1));
    double coefficient = log(before / cosine_amplitude(s)) / (0.5 * 4 * PI * PI);
    return coefficient * 3 * transport_cross_section - 1;
}

static void a_cosine_diffuses_at_the_step_of_a_void(void) {
    const double sigmas[] = {1e3, 1e5}, mean_cosines[] = {0, 0.7};
    for (int i = 0; i < 4; i++) {
        double sigma = sigmas[i % 2], g = mean_cosines[i / 2], error = 0;
        FOR_EACH_LAYOUT(layout) {
            kershaw_solver *s = new_cosine(3, 3, 32);
            double void_step = stable_step_of(s);
            set_ramp(s, kershaw_set_scattering, layout, sigma, sigma);
            set_ramp(s, kershaw_set_henyey_greenstein, layout, g, g);
            CHECK(stable_step_of(s) == void_step);
            CHECK_NEAR(void_step, 1.0 / (6 * 32), 1e-15);
            error = diffusion_error(s, sigma * (1 - g));
            CHECK_NEAR(error, 0, 1e-3);
        }
        printf("sigma_s %g, g %g: diffusion coefficient off by %.1e\n", sigma, g, error);
    }
}

/* Laplace-Beltrami scattering damps the current at the rate 2 D. */
static void the_diffusion_limit_holds_from_second_order_on(void) {
    for (int32_t k = 2; k <= KERSHAW_MAX_SPACE_ORDER; k++) {
        kershaw_solver *s = new_cosine(2, k, 32);
        set_constant(s, kershaw_set_scattering, 1e5);
        set_constant(s, kershaw_set_laplace_beltrami, 1e5);
        CHECK_NEAR(diffusion_error(s, 3e5), 0, k == 2 ? 4e-3 : 1e-5);
    }
}

/* Between a lit side and a vacuum the steady density is linear in the optical depth. */
static void a_thick_slab_keeps_its_linear_profile_in_every_layout(void) {
    const double sigma = 1e4, depth = sigma + 4.0 / 3;
    FOR_EACH_LAYOUT(layout) {
        kershaw_solver *s = new_solver(1, 3, 8);
        CHECK_OK(kershaw_set_integrator(s, KERSHAW_INTEGRATOR_IMEX));
        set_ramp(s, kershaw_set_scattering, layout, sigma, sigma);
        CHECK_OK(kershaw_set_half_range_isotropic(s, KERSHAW_SIDE_LEFT, 1));
        CHECK_OK(kershaw_set_boundary(s, KERSHAW_SIDE_RIGHT, KERSHAW_BOUNDARY_HALF_RANGE));
        double *u0 = nodes_of(s), incoming, outgoing;
        for (int i = 0; i < 32; i++) u0[i] = 2 * (1 - (sigma * u0[i] + 2.0 / 3) / depth);
        CHECK_OK(kershaw_set_moments(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES, u0, 32));
        CHECK_OK(kershaw_advance(s, 30));
        CHECK_OK(kershaw_get_currents(s, KERSHAW_SIDE_RIGHT, &incoming, &outgoing));
        CHECK_THAT(fabs(outgoing * 1.5 * depth - 1) < 0.01, "layout %d transmits %g, not %g",
                   layout, outgoing, 1 / (1.5 * depth));
    }
}

static void a_void_next_to_a_wall_stays_realizable_and_balances(void) {
    const coefficient_setter setters[] = {kershaw_set_scattering, kershaw_set_absorption,
                                          kershaw_set_laplace_beltrami};
    double worst = 0;
    FOR_EACH_K(k) for (int i = 0; i < 2 * COUNT(setters); i++) {
        int32_t layout = i % 2 ? KERSHAW_LAYOUT_NODES : KERSHAW_LAYOUT_CELLS;
        kershaw_solver *s = new_solver(3, k, 9);
        int64_t points = points_in(s, layout);
        double *sigma = doubles(points);
        fill(sigma + points / 2, points - points / 2, 1e6);
        CHECK_OK(kershaw_set_integrator(s, KERSHAW_INTEGRATOR_IMEX));
        CHECK_OK(setters[i / 2](s, layout, sigma, points));
        CHECK_OK(kershaw_set_half_range_beam(s, KERSHAW_SIDE_LEFT, 1, 1));
        while (time_of(s) < 1.5) {
            take_steps(s, 1);
            CHECK(nodes_are_realizable(s));
        }
        CHECK(tally_of(s, KERSHAW_TALLY_CONTENT) > 0.3);
        CHECK_NEAR(tally_of(s, KERSHAW_TALLY_REPAIRED), 0, 1e-12);
        worst = fmax(worst, balance_error(s));
    }
    printf("a void next to 1e6 balances to %.1e\n", worst);
    CHECK_NEAR(worst, 0, 1e-12);
}

/* The L2 norm of u0 - 1, which no stable scheme raises from an isotropic start. */
static double noise_in(const kershaw_solver *s) {
    int64_t nodes = points_in(s, KERSHAW_LAYOUT_NODES);
    double *u0 = moments_of(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES);
    double *weights = weights_of(s), sum = 0;
    for (int64_t i = 0; i < nodes; i++) sum += weights[i] * (u0[i] - 1) * (u0[i] - 1);
    return sqrt(sum);
}

/* Noise this small never wakes the limiter, which could hide a growing mode. */
static void noise_does_not_grow_over_a_long_run(void) {
    const double sigmas[] = {0, 3, 300, 1e6}, noise = 1e-6;
    uint64_t seed = 6;
    FOR_EACH_K(k) for (int i = 0; i < COUNT(sigmas); i++) {
        kershaw_solver *s = new_infinite_medium(3, k, 8);
        int64_t nodes = points_in(s, KERSHAW_LAYOUT_NODES);
        double *u0 = doubles(nodes);
        for (int64_t j = 0; j < nodes; j++) u0[j] = 1 + noise * (2 * random_uniform(&seed) - 1);
        CHECK_OK(kershaw_set_moments(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES, u0, nodes));
        CHECK_OK(kershaw_set_integrator(s, KERSHAW_INTEGRATOR_IMEX));
        set_constant(s, kershaw_set_scattering, sigmas[i]);
        double before = noise_in(s);
        take_steps(s, 20000);
        CHECK(noise_in(s) < before);
        CHECK(count_of(s, KERSHAW_COUNT_LIMITED) == 0);
    }
}

static kershaw_solver *run_with_step(int32_t k, double sigma, int32_t integrator, double dt) {
    kershaw_solver *s = new_cosine(3, k, 8);
    set_ramp(s, kershaw_set_scattering, KERSHAW_LAYOUT_CELLS, sigma, 2 * sigma);
    CHECK_OK(kershaw_set_integrator(s, integrator));
    CHECK_OK(kershaw_set_max_step(s, dt));
    CHECK_OK(kershaw_advance(s, 0.25));
    return s;
}

/* Against a fourth-order explicit run on the same mesh, so only the error in time is left. */
static void the_order_is_as_documented(void) {
    FOR_EACH_K(k) for (int sigma = 0; sigma <= 1; sigma++) {
        kershaw_solver *exact = run_with_step(k, sigma, KERSHAW_INTEGRATOR_SSPRK_10_4, 1.0 / 2048);
        double coarse =
            density_gap(exact, run_with_step(k, sigma, KERSHAW_INTEGRATOR_IMEX, 1.0 / 1024));
        double fine =
            density_gap(exact, run_with_step(k, sigma, KERSHAW_INTEGRATOR_IMEX, 1.0 / 2048));
        printf("k %d, sigma_s from %d: order %.2f\n", k, sigma, log2(coarse / fine));
        CHECK_NEAR(log2(coarse / fine), sigma ? 1 : k <= 2 ? 2 : 3, 0.1);
    }
}

static void a_stiff_absorber_settles_at_source_over_rate(void) {
    FOR_EACH_K(k) FOR_EACH_LAYOUT(layout) {
        kershaw_solver *s = new_cosine(2, k, 5), *settled = new_infinite_medium(2, k, 5);
        CHECK_OK(kershaw_set_speed(s, 4));
        set_ramp(s, kershaw_set_absorption, layout, 1e8, 1e8);
        set_uniform_source(s, 4e8);
        take_steps(s, 3);
        CHECK_NEAR(density_gap(s, settled), 0, 1e-12);
        CHECK_NEAR(balance_error(s), 0, 1e-12);
    }
}

static void imex_survives_a_checkpoint_and_agrees_between_paths(void) {
    FOR_EACH_K(k) FOR_EACH_LAYOUT(layout) {
        kershaw_solver *s = new_cosine(3, k, 11);
        set_ramp(s, kershaw_set_scattering, layout, 10, 1e3);
        set_ramp(s, kershaw_set_absorption, layout, 1, 0);
        check_checkpoint_and_paths(s);
    }
}

RUN_TESTS(TEST(a_cosine_diffuses_at_the_step_of_a_void),
          TEST(the_diffusion_limit_holds_from_second_order_on),
          TEST(a_thick_slab_keeps_its_linear_profile_in_every_layout),
          TEST(a_void_next_to_a_wall_stays_realizable_and_balances),
          TEST(noise_does_not_grow_over_a_long_run), TEST(the_order_is_as_documented),
          TEST(a_stiff_absorber_settles_at_source_over_rate),
          TEST(imex_survives_a_checkpoint_and_agrees_between_paths))
