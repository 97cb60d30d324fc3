/* The implicit integrators. */
#include "layers.h"

static const int32_t METHODS[] = {KERSHAW_INTEGRATOR_BACKWARD_EULER, KERSHAW_INTEGRATOR_SDIRK_2};

/* Each method with each closure. */
#define FOR_EACH_SCHEME(i) for (int i = 0; i < 4; i++)

static kershaw_solver *new_implicit(int scheme, int32_t k, int64_t cells) {
    kershaw_solver *s = new_banded(3, k, cells, 2, scheme / 2);
    CHECK_OK(kershaw_set_integrator(s, METHODS[scheme % 2]));
    return s;
}

/* The density 1 + cos(2 pi z / length) / 2 in a periodic slab, with k = 3. */
static void set_wave(kershaw_solver *s, int64_t cells, double length) {
    set_uniform_mesh(s, 0, length);
    CHECK_OK(kershaw_set_boundary(s, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_PERIODIC));
    double *u = nodes_of(s);
    for (int64_t i = 0; i < 4 * cells; i++) u[i] = 1 + 0.5 * cos(2 * PI * u[i] / length);
    CHECK_OK(kershaw_set_moments(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES, u, 4 * cells));
}

static double *densities_after(kershaw_solver *start, double t, int steps) {
    kershaw_solver *s = clone_of(start);
    CHECK_OK(kershaw_set_max_step(s, t / steps));
    CHECK_OK(kershaw_advance(s, t));
    CHECK(count_of(s, KERSHAW_COUNT_STEPS) == steps && time_of(s) == t);
    CHECK_NEAR(balance_error(s), 0, 1e-13);
    return densities_of(s);
}

/* Against small explicit steps on the same mesh, with data that change in time. */
static void the_orders_are_one_and_two(void) {
    FOR_EACH_SCHEME(scheme) {
        kershaw_solver *s = new_banded(3, 3, 12, 2, scheme / 2);
        set_wave(s, 12, 2 * PI);
        CHECK_OK(kershaw_set_speed(s, 2));
        CHECK_OK(kershaw_set_henyey_greenstein(s, KERSHAW_LAYOUT_UNIFORM, &(double){0.3}, 1));
        for (int input = ABSORPTION; input <= SOURCE; input++)
            set_callback(s, input, KERSHAW_BASIS_DENSITY, supply_wave, NULL);
        double *exact = densities_after(s, 0.5, 200);
        CHECK_OK(kershaw_set_integrator(s, METHODS[scheme % 2]));
        double coarse = largest_difference(densities_after(s, 0.5, 20), exact, 12);
        double fine = largest_difference(densities_after(s, 0.5, 40), exact, 12);
        CHECK_NEAR(log2(coarse / fine), 1 + scheme % 2, 0.05);
    }
}

/* A wave decays at D q^2, with D = 1 / (3 (sigma_s (1 - g) + 2 D_LB)). */
static void long_steps_diffuse_at_the_right_rate(void) {
    enum { CELLS = 32, STEPS = 40 };
    const double sigma = 2e7, g = 0.25, bending = 2.5e6, q = 2 * PI;
    FOR_EACH_SCHEME(scheme) {
        kershaw_solver *s = new_banded(3, 3, CELLS, 2, scheme / 2);
        set_wave(s, CELLS, 1);
        double dt = 1e6 * stable_step_of(s), before = densities_of(s)[0] - 1;
        CHECK_OK(kershaw_set_integrator(s, METHODS[scheme % 2]));
        set_uniform_medium(s, 0, sigma);
        CHECK_OK(kershaw_set_henyey_greenstein(s, KERSHAW_LAYOUT_UNIFORM, &g, 1));
        CHECK_OK(kershaw_set_laplace_beltrami(s, KERSHAW_LAYOUT_UNIFORM, &bending, 1));
        double decay = log(before / (densities_after(s, STEPS * dt, STEPS)[0] - 1)) / STEPS;
        /* Backward Euler damps by 1 / (1 + x) in place of exp(-x). */
        double coefficient = (scheme % 2 ? decay : expm1(decay)) / (dt * q * q);
        CHECK_NEAR(coefficient * 3 * (sigma * (1 - g) + 2 * bending), 1, 1e-3);
    }
}

static void the_cap_sets_the_steps(void) {
    kershaw_solver *s = new_implicit(1, 2, 4);
    set_uniform_source(s, 1);
    CHECK(isinf(stable_step_of(s)));
    CHECK_REFUSED(kershaw_step(s), KERSHAW_ERROR_TIME, "kershaw_set_max_step");
    CHECK_REFUSED(kershaw_step_by(s, 1e-320), KERSHAW_ERROR_TIME, "too far or too short");
    CHECK_OK(kershaw_advance(s, 1000));
    CHECK(count_of(s, KERSHAW_COUNT_STEPS) == 1 && count_of(s, KERSHAW_COUNT_STAGES) == 2);
    CHECK_OK(kershaw_set_max_step(s, 4));
    CHECK_OK(kershaw_advance(s, 1010));
    CHECK_OK(kershaw_step(s));
    CHECK_OK(kershaw_step_by(s, 86));
    CHECK(count_of(s, KERSHAW_COUNT_STEPS) == 6 && time_of(s) == 1100);
    CHECK_NEAR(tally_of(s, KERSHAW_TALLY_SOURCE), 1100, 1e-10);
}

static void a_run_to_the_steady_state_needs_no_cap(void) {
    kershaw_solver *s = new_implicit(0, 3, 20);
    set_uniform_medium(s, 0.2, 2);
    shine(s, DIFFUSE);
    double R = reflected(solved(clone_of(s), 1e-6));
    CHECK_OK(kershaw_advance_to_steady_state(s, 1e-6, INFINITY, NULL));
    CHECK_NEAR(reflected(s), R, 1e-4);
    CHECK(count_of(s, KERSHAW_COUNT_STEPS) < 100);
}

/* A spike and a beam in absorbers and voids, with steps from far below a cell to far above. A few
 * will not settle, and must then be covered by shorter ones. */
static void no_density_is_negative_and_no_particle_is_lost(void) {
    enum { CELLS = 13 };
    uint64_t seed = 13;
    double moved = 0;
    int unsettled = 0;
    for (int trial = 0; trial < 120; trial++) {
        kershaw_solver *s = new_implicit(trial % 2, 1 + trial % 5, CELLS);
        double u[CELLS] = {0}, sigma[CELLS], absorbed[CELLS];
        double strength = pow(10, 5 * random_uniform(&seed) - 1) * random_below(&seed, 3);
        for (int i = 0; i < CELLS; i++) sigma[i] = strength * random_below(&seed, 2);
        u[random_below(&seed, CELLS)] = 1;
        CHECK_OK(kershaw_set_moments(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_CELLS, u, CELLS));
        CHECK_OK(kershaw_set_absorption(s, KERSHAW_LAYOUT_CELLS, sigma, CELLS));
        if (trial % 3 == 1) shine(s, 0.1 + 0.9 * random_uniform(&seed));
        if (trial % 3 == 2) CHECK_OK(kershaw_set_boundary(s, 0, KERSHAW_BOUNDARY_PERIODIC));
        if (trial % 7 == 0) CHECK_OK(kershaw_set_tvb(s, 0));
        for (int step = 0; step < 3; step++) {
            const double dt = pow(10, 6 * random_uniform(&seed) - 3), end = time_of(s) + dt;
            checkpoint before = checkpoint_of(s);
            const int32_t code = kershaw_step_by(s, dt);
            if (code != KERSHAW_OK) {
                CHECK(code == KERSHAW_ERROR_NOT_CONVERGED && matches_checkpoint(s, before));
                CHECK_OK(kershaw_advance(s, end));
                unsettled++;
            }
            free(before.bytes);
            CHECK(nodes_are_realizable(s));
        }
        CHECK_THAT(balance_error(s) < 1e-11, "trial %d: %g", trial, balance_error(s));
        CHECK_NEAR(tally_of(s, KERSHAW_TALLY_REPAIRED), 0, 1e-14);
        CHECK_OK(kershaw_get_absorbed(s, absorbed, CELLS));
        for (int i = 0; i < CELLS; i++) CHECK(absorbed[i] >= 0 && (sigma[i] > 0 || !absorbed[i]));
        moved += tally_of(s, KERSHAW_TALLY_MOVED);
        kershaw_destroy(s);
    }
    CHECK(moved > 0.01 && unsettled <= 10);
}

/* SDIRK would leave -0.2 of the particles, so the cell has absorbed too many. */
static void an_overshoot_is_given_back_and_counted(void) {
    kershaw_solver *s = new_implicit(1, 3, 4);
    const double gamma = 1 - sqrt(0.5), z = 8;
    CHECK_OK(kershaw_set_boundary(s, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_PERIODIC));
    set_uniform_medium(s, 1, 0);
    set_uniform_density(s, 1);
    CHECK_OK(kershaw_advance(s, z));
    CHECK_NEAR(tally_of(s, KERSHAW_TALLY_CONTENT), 0, 1e-15);
    CHECK_NEAR(tally_of(s, KERSHAW_TALLY_ABSORBED), 1, 1e-14);
    double overshoot = ((1 - 2 * gamma) * z - 1) / pow(1 + gamma * z, 2);
    CHECK_NEAR(tally_of(saved_and_loaded(s), KERSHAW_TALLY_MOVED), overshoot, 1e-14);
    CHECK(count_of(s, KERSHAW_COUNT_REPAIRS) == 4);
}

static void a_closed_slab_keeps_its_particles_through_any_step(void) {
    FOR_EACH_SCHEME(scheme) {
        kershaw_solver *s = new_implicit(scheme, 3, 9);
        set_wave(s, 9, 1);
        set_uniform_medium(s, 0, 5);
        CHECK_OK(kershaw_set_boundary(s, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_REFLECTIVE));
        CHECK_OK(kershaw_set_albedo(s, KERSHAW_SIDE_RIGHT, 1));
        for (double dt = 1e-12; dt < 1e20; dt *= 1e5) CHECK_OK(kershaw_step_by(s, dt));
        CHECK_NEAR(densities_of(s)[4], 1, 1e-13);
        CHECK_NEAR(balance_error(s), 0, 1e-13);
    }
}

static int32_t fail_after_one(void *context, double t, const double *z, int64_t points,
                              double *values, int64_t len) {
    return t > 1 ? 5 : supply_wave(context, t, z, points, values, len);
}

static int32_t stop_at_second_step(void *context, double t, int64_t steps) {
    (void)context, (void)t;
    return steps == 2;
}

static void steps_roll_back_and_restart_to_the_bit(void) {
    FOR_EACH_SCHEME(scheme) {
        kershaw_solver *s = new_implicit(scheme, 2, 7);
        set_uniform_medium(s, 0.5, 3);
        shine(s, 0.8);
        CHECK_OK(kershaw_set_max_step(s, 0.25));
        CHECK_OK(kershaw_set_monitor(s, stop_at_second_step, NULL));
        CHECK_REFUSED(kershaw_advance(s, 2), KERSHAW_ERROR_CANCELLED, "0.5");
        kershaw_solver *restarted = saved_and_loaded(s);
        CHECK(reflected(restarted) == reflected(s));
        for (int i = 0; i < 2; i++) {
            kershaw_solver *either = i ? s : restarted;
            take_steps(either, 1);
            set_uniform_medium(either, 0.5, 4);
            CHECK_OK(kershaw_step_by(either, 0.1));
        }
        CHECK(same_checkpoints(s, restarted));
        /* A solver that has kept its factors steps as one that has none. */
        set_uniform_medium(s, 1, 4);
        restarted = clone_of(s);
        CHECK_OK(kershaw_step_by(s, 0.1));
        CHECK_OK(kershaw_step_by(restarted, 0.1));
        CHECK(same_checkpoints(s, restarted));

        set_callback(s, SOURCE, KERSHAW_BASIS_DENSITY, fail_after_one, NULL);
        CHECK_REFUSED(kershaw_step_by(s, 0.1), KERSHAW_ERROR_CALLBACK, "returned 5");
        CHECK(same_bits(s, restarted) && count_of(s, KERSHAW_COUNT_STEPS) == 5);
        CHECK(tally_of(s, KERSHAW_TALLY_ABSORBED) == tally_of(restarted, KERSHAW_TALLY_ABSORBED));
    }
}

RUN_TESTS(TEST(the_orders_are_one_and_two), TEST(long_steps_diffuse_at_the_right_rate),
          TEST(the_cap_sets_the_steps), TEST(a_run_to_the_steady_state_needs_no_cap),
          TEST(no_density_is_negative_and_no_particle_is_lost),
          TEST(an_overshoot_is_given_back_and_counted),
          TEST(a_closed_slab_keeps_its_particles_through_any_step),
          TEST(steps_roll_back_and_restart_to_the_bit))
