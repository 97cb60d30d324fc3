/* The particle balance and the counts. */
#include <stdio.h>

#include "host.h"

static void it_closes_on_the_source_beam_with_every_integrator(void) {
    double worst = 0;
    FOR_EACH_INTEGRATOR(integrator) {
        kershaw_solver *s = new_source_beam(integrator, integrator > 1 ? integrator - 1 : 3, 30);
        for (int output = 1; output <= 5; output++) {
            CHECK_OK(kershaw_advance(s, 0.5 * output));
            worst = fmax(worst, balance_error(s));
            CHECK_NEAR(worst, 0, 1e-12);
        }
        /* The source adds density 2 in unit time on [1,1.5]. */
        CHECK_NEAR(tally_of(s, KERSHAW_TALLY_SOURCE), 2.5, 1e-12);
        CHECK(tally_of(s, KERSHAW_TALLY_INFLOW_LEFT) > 2);
        CHECK(tally_of(s, KERSHAW_TALLY_ABSORBED) > 1);
    }
    printf("largest imbalance %.1e\n", worst);
}

static void it_closes_after_many_steps(void) {
    FOR_EACH_INTEGRATOR(integrator) {
        kershaw_solver *s = new_source_beam(integrator, 1, 6);
        take_steps(s, 20000);
        CHECK_NEAR(balance_error(s), 0, 1e-12);
    }
}

static void each_term_has_its_closed_form(void) {
    /* A beam of density 3 at speed 2 lies in balance with an absorber on [0,1]. */
    enum { CELLS = 10, K = 6, POINTS = CELLS * (K + 1) };
    const double sigma = 1.5, current = 6, t = 0.25, beam[] = {3, 3};
    kershaw_solver *s = new_solver(1, K, CELLS);
    double *z = nodes_of(s), u[2 * POINTS], absorbed[CELLS];
    for (int i = 0; i < 2 * POINTS; i++) u[i] = 3 * exp(-sigma * z[i / 2]);
    CHECK_OK(kershaw_set_speed(s, 2));
    set_uniform_medium(s, sigma, 0);
    CHECK_OK(kershaw_set_moments(s, KERSHAW_BASIS_MONOMIAL, KERSHAW_LAYOUT_NODES, u, 2 * POINTS));
    CHECK_OK(kershaw_set_inflow(s, KERSHAW_SIDE_LEFT, KERSHAW_BASIS_MONOMIAL, beam, 2));
    CHECK_OK(kershaw_advance(s, t));

    double stopped = 1 - exp(-sigma);
    CHECK_NEAR(tally_of(s, KERSHAW_TALLY_PLACED), 3 * stopped / sigma, 1e-12);
    CHECK_NEAR(tally_of(s, KERSHAW_TALLY_CONTENT), 3 * stopped / sigma, 1e-9);
    CHECK_NEAR(tally_of(s, KERSHAW_TALLY_INFLOW_LEFT), current * t, 1e-9);
    CHECK_NEAR(tally_of(s, KERSHAW_TALLY_INFLOW_RIGHT), -current * t * exp(-sigma), 1e-9);
    CHECK_NEAR(tally_of(s, KERSHAW_TALLY_ABSORBED), current * t * stopped, 1e-9);
    CHECK(tally_of(s, KERSHAW_TALLY_SOURCE) == 0 && tally_of(s, KERSHAW_TALLY_REPAIRED) == 0);
    CHECK_OK(kershaw_get_absorbed(s, absorbed, CELLS));
    for (int i = 0; i < CELLS; i++) {
        double share = exp(-sigma * i / CELLS) - exp(-sigma * (i + 1) / CELLS);
        CHECK_NEAR(absorbed[i], current * t * share, 1e-9);
    }
}

static void a_source_callback_is_integrated_in_space_and_time(void) {
    kershaw_solver *s = new_solver(2, 5, 6);
    set_callback(s, SOURCE, KERSHAW_BASIS_DENSITY, supply_wave, NULL);
    CHECK_OK(kershaw_advance(s, 1));
    CHECK_NEAR(tally_of(s, KERSHAW_TALLY_SOURCE), 1 + sin(1) - sin(2) / 2, 1e-12);
    CHECK_NEAR(balance_error(s), 0, 1e-13);
}

static void setting_the_solution_or_the_mesh_counts_as_placed(void) {
    kershaw_solver *s = new_infinite_medium(2, 3, 4);
    set_uniform_source(s, 1);
    CHECK_OK(kershaw_advance(s, 1));
    set_uniform_density(s, 5);
    CHECK_NEAR(tally_of(s, KERSHAW_TALLY_PLACED), 1 + (5 - 2), 1e-13);
    set_uniform_mesh(s, 0, 2);
    CHECK_NEAR(tally_of(s, KERSHAW_TALLY_PLACED), 4 + 5, 1e-13);
    CHECK_NEAR(tally_of(s, KERSHAW_TALLY_CONTENT), 10, 1e-13);
}

static void a_reset_starts_afresh_and_leaves_the_solution(void) {
    kershaw_solver *s = new_source_beam(KERSHAW_INTEGRATOR_TSRK_8_5, 3, 12);
    take_steps(s, 5);
    kershaw_solver *untouched = clone_of(s);
    double before = tally_of(s, KERSHAW_TALLY_ABSORBED);
    CHECK_OK(kershaw_reset_tallies(s));
    CHECK(tally_of(s, KERSHAW_TALLY_PLACED) == tally_of(s, KERSHAW_TALLY_CONTENT));
    for (int32_t which = KERSHAW_TALLY_SOURCE; which <= KERSHAW_TALLY_REPAIRED; which++)
        CHECK(tally_of(s, which) == 0);
    for (int32_t which = KERSHAW_COUNT_STEPS; which <= KERSHAW_COUNT_ADJUSTED_INPUTS; which++)
        CHECK(count_of(s, which) == 0);
    take_steps(s, 5);
    take_steps(untouched, 5);
    CHECK(same_bits(s, untouched));
    CHECK_NEAR(before + tally_of(s, KERSHAW_TALLY_ABSORBED),
               tally_of(untouched, KERSHAW_TALLY_ABSORBED), 1e-14);
    CHECK_NEAR(balance_error(s), 0, 1e-13);
}

static void limiters_are_counted_only_where_they_act(void) {
    kershaw_solver *smooth = new_infinite_medium(3, 4, 10);
    kershaw_solver *front = new_source_beam(KERSHAW_INTEGRATOR_DEFAULT, 4, 30);
    CHECK_OK(kershaw_set_tvb(smooth, 1));
    take_steps(smooth, 7);
    take_steps(front, 7);
    CHECK(count_of(front, KERSHAW_COUNT_STEPS) == 7 && count_of(front, KERSHAW_COUNT_STAGES) == 70);
    for (int32_t which = KERSHAW_COUNT_LIMITED; which <= KERSHAW_COUNT_SLOPE_LIMITED; which++) {
        CHECK(count_of(smooth, which) == 0);
        CHECK(count_of(front, which) > 0 && count_of(front, which) < 70 * 30);
    }
}

RUN_TESTS(TEST(it_closes_on_the_source_beam_with_every_integrator),
          TEST(it_closes_after_many_steps), TEST(each_term_has_its_closed_form),
          TEST(a_source_callback_is_integrated_in_space_and_time),
          TEST(setting_the_solution_or_the_mesh_counts_as_placed),
          TEST(a_reset_starts_afresh_and_leaves_the_solution),
          TEST(limiters_are_counted_only_where_they_act))
