/* Systems in time, against closed forms and a published rate of decay. */
#include "criticality_suite.h"
#include "systems.h"

/* sigma_a = 1 and nu sigma_f = 1.5, so the density is exp(t / 2). */
static kershaw_system *new_growing(int32_t integrator) {
    const double values[] = {1, 1.5, 1};
    kershaw_system *y = system_of(made_periodic(new_banded(2, 1, 1, 2, KERSHAW_CLOSURE_KERSHAW),
                                                1e3),
                                  &(material){1, 0, values});
    CHECK_OK(kershaw_system_set_integrator(y, integrator));
    fill_group(y, 0, 1);
    return y;
}

static double growth_error(int32_t integrator, double dt) {
    kershaw_system *y = new_growing(integrator);
    CHECK_OK(kershaw_system_set_max_step(y, dt));
    CHECK_OK(kershaw_system_advance(y, 10));
    CHECK_NEAR(group_balance_error(require_group(y, 0)), 0, 1e-13);
    CHECK(total_of(y, KERSHAW_TALLY_FISSION) > 1e5);
    return fabs(fluxes_of(y)[0] / exp(5) - 1);
}

static void a_population_grows_at_the_order_of_each_integrator(void) {
    /* The start of a two-step method has an error of order 5. */
    const int orders[] = {1, 1, 2, 3, 4, 5, 5, 5, 1, 2, 3};
    for (int32_t kind = KERSHAW_INTEGRATOR_IMEX; kind <= KERSHAW_INTEGRATOR_SSPRK_9_3; kind++) {
        const int order = orders[kind - KERSHAW_INTEGRATOR_IMEX];
        const double dt = order == 1 ? 0.02 : order < 5 ? 0.1 : 0.25;
        const double coarse = growth_error(kind, dt), fine = growth_error(kind, dt / 2);
        CHECK_THAT(log2(coarse / fine) > order - 0.15 && coarse < 8 * pow(dt, order),
                   "integrator %d: errors %g and %g", kind, coarse, fine);
    }
}

static void an_implicit_step_may_not_outlast_the_growth(void) {
    FOR_EACH_IMPLICIT_METHOD(kind) {
        kershaw_system *y = new_growing(kind);
        const checkpoint before = system_checkpoint(y);
        CHECK_REFUSED(kershaw_system_advance(y, 10), KERSHAW_ERROR_TIME, "supercritical");
        CHECK(system_matches(y, before));
    }
}

/* Kornreich and Parsons, Ann. Nucl. Energy 32 (2005) 964: half of their symmetric slab. */
static void a_pulsed_slab_decays_at_the_published_rate(void) {
    const layered_slab slab = {OPEN, MIRROR, {{&fuel0_3, 1}, {&moderator, 2}, {&absorber, 4.5}}};
    const int32_t kinds[] = {KERSHAW_INTEGRATOR_DEFAULT, KERSHAW_INTEGRATOR_SDIRK_2};
    FOR_EACH_CLOSURE(closure) {
        for (int i = 0; i < COUNT(kinds); i++) {
            kershaw_system *y = layered_system(&slab, (resolution){closure, 3, {0, 0.2, 1}, 8});
            CHECK_OK(kershaw_system_set_integrator(y, kinds[i]));
            CHECK_OK(kershaw_system_set_max_step(y, 0.125));
            fill_group(y, 0, 1);
            CHECK_OK(kershaw_system_advance(y, 24));
            const double before = total_of(y, KERSHAW_TALLY_CONTENT);
            CHECK_OK(kershaw_system_advance(y, 25));
            CHECK_NEAR(log(total_of(y, KERSHAW_TALLY_CONTENT) / before) / -0.3196537, 1, 1e-3);
        }
    }
}

/* n' = A n, with upscatter, fission and a speed for each group. */
static void two_speeds_follow_the_matrix_exponential(void) {
    const double values[] = {1, 2, 0.1, 1.2, 1, 0, 0.5, 0.3, 0.05, 1}, fast = 5, slow = 0.5;
    const double a = fast * (0.1 - 0.5), b = slow * (0.05 + 1.2), c = fast * 0.3, d = -slow;
    const double mean = (a + d) / 2, split = sqrt((a - mean) * (a - mean) + b * c);
    const double exact[] = {exp(mean) * (cosh(split) + (a - mean) * sinh(split) / split),
                            exp(mean) * c * sinh(split) / split};
    const int32_t kinds[] = {KERSHAW_INTEGRATOR_SSPRK_10_4, KERSHAW_INTEGRATOR_SDIRK_2,
                             KERSHAW_INTEGRATOR_IMEX};
    const double allowed[] = {1e-10, 1e-5, 1e-2};
    for (int i = 0; i < 2 * COUNT(kinds); i++) {
        kershaw_system *y =
            system_of(made_periodic(new_banded(2, 2, 3, 2, i % 2), 9), &(material){2, 1, values});
        CHECK_OK(kershaw_set_speed(require_group(y, 0), fast));
        CHECK_OK(kershaw_set_speed(require_group(y, 1), slow));
        CHECK_OK(kershaw_system_set_integrator(y, kinds[i / 2]));
        CHECK_OK(kershaw_system_set_max_step(y, 0.004));
        fill_group(y, 0, 1);
        CHECK_OK(kershaw_system_advance(y, 1));
        CHECK_NEAR(fluxes_of(y)[0] / fast, exact[0], allowed[i / 2]);
        CHECK_NEAR(fluxes_of(y)[3] / slow, exact[1], allowed[i / 2]);
        CHECK_NEAR(total_of(y, KERSHAW_TALLY_TRANSFERRED_IN),
                   total_of(y, KERSHAW_TALLY_TRANSFERRED_OUT), 1e-9);
        /* The second group absorbs 0.95 for each 0.05 that it sends up. */
        CHECK_NEAR(tally_of(require_group(y, 1), KERSHAW_TALLY_ABSORBED) /
                       tally_of(require_group(y, 1), KERSHAW_TALLY_TRANSFERRED_OUT),
                   19, 19 * fmax(allowed[i / 2], 1e-12));
    }
}

/* Moment l of the first group decays at a_l, and feeds that of the second, which decays at b_l. */
static void each_legendre_order_is_transferred_by_itself(void) {
    const double values[] = {1, 2, 0, 0, 0, 0, 0.4, 0.5, 0, 1, 0.1, 0.1, 0, -0.2, 0.02, -0.03, 0,
                             0};
    const double start[] = {1, 0.2, 0.05, 0.01};
    for (int run = 0; run < 6; run++) {
        const int32_t bands = run < 2 ? 1 : 4, implicit = run >= 4;
        kershaw_system *y = system_of(made_periodic(new_banded(3, 3, 5, bands, run % 2), 50),
                                      &(material){2, 3, values});
        if (implicit) CHECK_OK(kershaw_system_set_integrator(y, KERSHAW_INTEGRATOR_SDIRK_2));
        CHECK_OK(kershaw_system_set_max_step(y, 0.01));
        CHECK_OK(kershaw_set_moments(require_group(y, 0), KERSHAW_BASIS_LEGENDRE,
                                     KERSHAW_LAYOUT_UNIFORM, start, 4));
        CHECK_OK(kershaw_system_advance(y, 1));
        const double *u = moments_of(require_group(y, 1), KERSHAW_BASIS_LEGENDRE,
                                     KERSHAW_LAYOUT_CELLS);
        for (int l = 0; l < 3; l++) {
            const double *sigma = values + 6 + 4 * l, a = 1 - sigma[0], b = 2 - sigma[3];
            const double exact = start[l] * sigma[1] * (exp(-a) - exp(-b)) / (b - a);
            CHECK_NEAR(u[16 + l] / exact, 1, implicit ? 3e-5 : 1e-6);
        }
        CHECK_NEAR(u[16 + 3], 0, 1e-15);
    }
}

static void one_group_steps_as_a_plain_solver(void) {
    const double values[] = {2, 0, 0, 1.5}, absorption = 0.5, scattering = 1.5;
    FOR_EACH_INTEGRATOR(kind) {
        kershaw_solver *plain = new_source_beam(kind, 3, 21);
        CHECK_OK(kershaw_set_absorption(plain, KERSHAW_LAYOUT_UNIFORM, &absorption, 1));
        CHECK_OK(kershaw_set_scattering(plain, KERSHAW_LAYOUT_UNIFORM, &scattering, 1));
        kershaw_system *y = system_of(clone_of(plain), &(material){1, 1, values});
        CHECK_OK(kershaw_advance(plain, 0.5));
        CHECK_OK(kershaw_system_advance(y, 0.5));
        CHECK(same_bits(plain, require_group(y, 0)));
    }
}

/* Each group passes all that collides to the next, so that the groups count the collisions. */
static void five_hundred_groups_hold_a_poisson_distribution(void) {
    enum { GROUPS = 500 };
    double *values = doubles(GROUPS * (GROUPS + 3));
    for (int g = 0; g < GROUPS; g++) {
        values[g] = 1;
        if (g + 1 < GROUPS) values[(3 + g) * GROUPS + g + 1] = 1;
    }
    kershaw_system *y = system_of(made_periodic(new_banded(1, 1, 2, 2, KERSHAW_CLOSURE_KERSHAW),
                                                10),
                                  &(material){GROUPS, 1, values});
    CHECK_OK(kershaw_system_set_integrator(y, KERSHAW_INTEGRATOR_SSPRK_10_4));
    CHECK_OK(kershaw_system_set_max_step(y, 0.25));
    fill_group(y, 0, 1);
    CHECK_OK(kershaw_system_advance(y, 5));
    const double *flux = fluxes_of(y);
    for (int g = 0; g < GROUPS; g++) CHECK_NEAR(flux[2 * g], exp(g * log(5) - 5 - lgamma(g + 1)),
                                                2e-6);
    feed_group(y, 0, 3);
    CHECK_OK(kershaw_system_solve_steady(y, 1e-6, NULL));
    CHECK_NEAR(fluxes_of(y)[2 * GROUPS - 1], 3, 1e-10);
    CHECK(require_passes(y) < 10);
}

static void materials_may_change_in_every_cell_between_steps(void) {
    enum { CELLS = 9 };
    const int32_t kinds[] = {KERSHAW_INTEGRATOR_TSRK_8_5, KERSHAW_INTEGRATOR_SDIRK_2};
    for (int i = 0; i < COUNT(kinds); i++) {
        kershaw_solver *model = made_periodic(new_banded(1, 1, CELLS, 2, i), 1e12);
        kershaw_system *y;
        int32_t reversed[CELLS];
        for (int c = 0; c < CELLS; c++) reversed[c] = CELLS - 1 - c;
        CHECK_OK(kershaw_system_create(model, 2, CELLS, &y));
        CHECK_OK(kershaw_system_set_cell_materials(y, reversed, CELLS));
        CHECK_OK(kershaw_system_set_integrator(y, kinds[i]));
        CHECK_OK(kershaw_system_set_max_step(y, 0.02));
        fill_group(y, 0, 1);
        for (int leg = 1; leg <= 3; leg++) {
            for (int32_t m = 0; m < CELLS; m++) {
                const double rate = 0.02 * leg * m, values[] = {rate, 0, 0, 0, 0, 0, 0, rate, 0, 0};
                require_material(y, m, &(material){2, 1, values});
            }
            CHECK_OK(kershaw_system_advance(y, leg));
        }
        for (int c = 0; c < CELLS; c++)
            CHECK_NEAR(fluxes_of(y)[CELLS + c], -expm1(-0.12 * reversed[c]), i ? 2e-6 : 1e-10);
    }
}

static void a_long_run_ends_at_the_steady_state(void) {
    const layered_slab slab = {MIRROR, OPEN, {{&URRa_P1, 1}, {&H2Oa, 2}}};
    const resolution how = {KERSHAW_CLOSURE_LINEAR, 2, {0, 1}, 12};
    kershaw_system *steady = layered_system(&slab, how);
    feed_group(steady, 0, 1);
    CHECK_OK(kershaw_set_speed(require_group(steady, 1), 2));
    for (int implicit = 0; implicit <= 1; implicit++) {
        kershaw_system *run;
        CHECK_OK(kershaw_system_clone(steady, &run));
        fill_group(run, 0, 0);
        if (implicit) CHECK_OK(kershaw_system_set_integrator(run,
                                                             KERSHAW_INTEGRATOR_BACKWARD_EULER));
        CHECK_OK(kershaw_system_advance(run, implicit ? 1e9 : 90));
        CHECK_OK(kershaw_system_solve_steady(steady, 1e-7, NULL));
        const double *reached = fluxes_of(run), *expected = fluxes_of(steady);
        for (int i = 0; i < 48; i++) CHECK_NEAR(reached[i] / expected[i], 1, 2e-4);
    }
}

/* A beam scatters with a P1 term that makes psi negative backward, and one transfer is negative. */
static void negative_data_leave_no_negative_density(void) {
    const double values[] = {1, 1, 1, 0, 0, 0, 0, 0, 0, -0.1, 0.8, -0.05, 0, 0.3, 0.01, 0, 0, 0.5,
                             0, 0.7, 0, 0, -0.25, 0, 0, 0, 0};
    const int32_t kinds[] = {KERSHAW_INTEGRATOR_DEFAULT, KERSHAW_INTEGRATOR_IMEX,
                             KERSHAW_INTEGRATOR_SDIRK_2};
    for (int run = 1; run < 2 * COUNT(kinds); run++) {
        const int32_t kind = kinds[run % 3], bands = run < 2 || run == 3 ? 1 : 4;
        kershaw_solver *model = new_banded(3, 3, 12, bands, KERSHAW_CLOSURE_KERSHAW);
        kershaw_system *y = system_of(model, &(material){3, 2, values});
        CHECK_OK(kershaw_set_half_range_beam(require_group(y, 0), KERSHAW_SIDE_LEFT, 1, 1));
        CHECK_OK(kershaw_system_set_integrator(y, kind));
        CHECK_OK(kershaw_system_set_max_step(y, 0.1));
        CHECK_OK(kershaw_system_advance(y, 1.5));
        for (int32_t g = 0; g < 3; g++) {
            CHECK(nodes_are_realizable(require_group(y, g)));
            CHECK_NEAR(group_balance_error(require_group(y, g)), 0, 1e-12);
        }
        CHECK(tally_of(require_group(y, 1), KERSHAW_TALLY_CONTENT) > 0.1);
        CHECK_NEAR(tally_of(require_group(y, 1), KERSHAW_TALLY_REPAIRED), 0, 1e-12);
        if (bands == 1) continue;
        /* Raising the negative density changes the answer by more than the tolerance. */
        double error;
        CHECK(kershaw_system_solve_steady(y, 1e-3, NULL) == KERSHAW_ERROR_NOT_CONVERGED);
        CHECK_OK(kershaw_system_solve_steady(y, 1e-3, &error));
        CHECK(error > 1e-3);
        for (int32_t g = 0; g < 3; g++) CHECK(nodes_are_realizable(require_group(y, g)));
    }
}

/* SDIRK_2 turns a decay through 8 mean free paths into -0.2, and the second group gets 1.2. */
static void a_group_that_a_long_step_overdraws_is_paid_back(void) {
    const double values[] = {1, 0, 0, 0, 0, 0, 0, 1, 0, 0};
    FOR_EACH_CLOSURE(closure) {
        kershaw_system *y = system_of(made_periodic(new_banded(2, 2, 3, 2, closure), 1),
                                      &(material){2, 1, values});
        const double overdrawn = closure == KERSHAW_CLOSURE_LINEAR ? 0.207 : 0;
        CHECK_OK(kershaw_system_set_integrator(y, KERSHAW_INTEGRATOR_SDIRK_2));
        fill_group(y, 0, 1);
        CHECK_OK(kershaw_system_step_by(y, 8));
        CHECK_NEAR(fluxes_of(y)[0], -overdrawn, 1e-3);
        CHECK_NEAR(total_of(y, KERSHAW_TALLY_MOVED), 0.207 - overdrawn, 1e-3);
        CHECK_NEAR(total_of(y, KERSHAW_TALLY_CONTENT), 1, 1e-14);
        CHECK_NEAR(total_of(y, KERSHAW_TALLY_TRANSFERRED_OUT), 1 + overdrawn, 1e-3);
        for (int32_t g = 0; g < 2; g++)
            CHECK_NEAR(group_balance_error(require_group(y, g)), 0, 1e-14);
    }
}

RUN_TESTS(TEST(a_group_that_a_long_step_overdraws_is_paid_back),
          TEST(a_population_grows_at_the_order_of_each_integrator),
          TEST(an_implicit_step_may_not_outlast_the_growth),
          TEST(a_pulsed_slab_decays_at_the_published_rate),
          TEST(two_speeds_follow_the_matrix_exponential),
          TEST(each_legendre_order_is_transferred_by_itself),
          TEST(one_group_steps_as_a_plain_solver),
          TEST(five_hundred_groups_hold_a_poisson_distribution),
          TEST(materials_may_change_in_every_cell_between_steps),
          TEST(a_long_run_ends_at_the_steady_state), TEST(negative_data_leave_no_negative_density))
