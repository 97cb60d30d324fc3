/* Bad data are refused and change nothing; slightly unrealizable data are moved in. */
#include <stdio.h>

#include "host.h"

enum { CELLS = 11, K = 2, NODES = CELLS * (K + 1), WIDTH = 4 };

static const struct {
    double value;
    const char *text;
} BAD[] = {{NAN, "NaN"}, {INFINITY, "inf"}, {-INFINITY, "-inf"}, {-0.25, "-0.25"}};

static kershaw_solver *s;
static checkpoint before;

/* A two-step method in mid-run has the most to lose. */
static void start_run(void) {
    s = new_source_beam(KERSHAW_INTEGRATOR_TSRK_8_5, K, CELLS);
    take_steps(s, 3);
    before = checkpoint_of(s);
}

#define CHECK_NO_EFFECT(call, code, place, value)                                       \
    do {                                                                                \
        CHECK_REFUSED(call, code, place);                                               \
        CHECK_THAT(strstr(kershaw_last_error(), value), "%s", kershaw_last_error());    \
        CHECK(matches_checkpoint(s, before));                                           \
    } while (0)

static void check_run_goes_on(void) {
    kershaw_solver *untouched;
    CHECK_OK(kershaw_load(before.bytes, before.size, &untouched));
    take_steps(s, 2);
    take_steps(untouched, 2);
    CHECK(same_checkpoints(s, untouched));
}

static void bad_coefficients_and_densities_are_refused_by_cell_and_value(void) {
    const int32_t density = KERSHAW_BASIS_DENSITY, code = KERSHAW_ERROR_VALUE;
    double values[NODES];
    start_run();
    for (int32_t layout = KERSHAW_LAYOUT_CELLS; layout <= KERSHAW_LAYOUT_NODES; layout++) {
        int len = layout == KERSHAW_LAYOUT_CELLS ? CELLS : NODES;
        const char *place = len == CELLS ? "cell 10 " : "cell 10, node 2";
        for (int bad = 0; bad < COUNT(BAD); bad++) {
            const char *text = BAD[bad].text;
            fill(values, len, 1);
            values[len - 1] = BAD[bad].value;
            CHECK_NO_EFFECT(kershaw_set_absorption(s, layout, values, len), code, place, text);
            CHECK_NO_EFFECT(kershaw_set_scattering(s, layout, values, len), code, place, text);
            CHECK_NO_EFFECT(kershaw_set_source(s, density, layout, values, len), code, place, text);
            CHECK_NO_EFFECT(kershaw_set_moments(s, density, layout, values, len), code, place,
                            text);
        }
    }
    check_run_goes_on();
}

/* Offers `point` as one point of every array of moments. */
static void check_bad_point(int32_t basis, const double *point, int32_t code, const char *text) {
    double cells[CELLS * WIDTH] = {0}, nodes[NODES * WIDTH] = {0}, modes[CELLS * K * WIDTH] = {0};
    memcpy(cells + 9 * WIDTH, point, WIDTH * sizeof *point);
    memcpy(nodes + (9 * (K + 1) + 1) * WIDTH, point, WIDTH * sizeof *point);
    memcpy(modes + 9 * K * WIDTH, point, WIDTH * sizeof *point);
    CHECK_NO_EFFECT(kershaw_set_source(s, basis, KERSHAW_LAYOUT_CELLS, cells, COUNT(cells)), code,
                    "cell 9", text);
    CHECK_NO_EFFECT(kershaw_set_moments(s, basis, KERSHAW_LAYOUT_NODES, nodes, COUNT(nodes)), code,
                    "cell 9, node 1", text);
    CHECK_NO_EFFECT(kershaw_set_coefficients(s, basis, modes, COUNT(modes)), code, "cell 9", text);
    CHECK_NO_EFFECT(kershaw_set_inflow(s, KERSHAW_SIDE_RIGHT, basis, point, WIDTH), code, "right",
                    text);
}

static void bad_moments_are_refused_by_cell_and_value(void) {
    const double unrealizable[][WIDTH] = {
        {1, 1.125, 1, 1}, {0, 0, 0, 1.125}, {1, 0, -1.125, 0}, {1e-300, 0, 1.125e300, 0}};
    start_run();
    FOR_EACH_FULL_BASIS(basis) {
        for (int i = 0; i < COUNT(unrealizable); i++)
            check_bad_point(basis, unrealizable[i], KERSHAW_ERROR_UNREALIZABLE, "1.125");
        for (int bad = 0; bad < COUNT(BAD); bad++) {
            for (int m = 0; m < (isfinite(BAD[bad].value) ? 1 : WIDTH); m++) {
                double point[WIDTH] = {1, 0, 0.25, 0};
                point[m] = BAD[bad].value;
                check_bad_point(basis, point, KERSHAW_ERROR_VALUE, BAD[bad].text);
            }
        }
    }
    check_run_goes_on();
}

static void bad_edges_positions_and_settings_are_refused(void) {
    double edges[CELLS + 1], out;
    start_run();
    for (int i = 0; i <= CELLS; i++) edges[i] = i;
    edges[5] = 4;
    CHECK_NO_EFFECT(kershaw_set_mesh(s, edges, CELLS + 1), KERSHAW_ERROR_VALUE, "cell 4", "4.0");
    for (int bad = 0; bad < COUNT(BAD); bad++) {
        const char *text = BAD[bad].text;
        double value = edges[5] = BAD[bad].value;
        CHECK_NO_EFFECT(kershaw_set_mesh(s, edges, CELLS + 1), KERSHAW_ERROR_VALUE, "edges", text);
        CHECK_NO_EFFECT(kershaw_sample(s, KERSHAW_BASIS_DENSITY, &value, 1, &out, 1),
                        KERSHAW_ERROR_VALUE, "z", text);
        CHECK_NO_EFFECT(kershaw_set_speed(s, value), KERSHAW_ERROR_RANGE, "speed", text);
        CHECK_NO_EFFECT(kershaw_set_cfl(s, value), KERSHAW_ERROR_RANGE, "CFL", text);
        CHECK_NO_EFFECT(kershaw_step_by(s, value), KERSHAW_ERROR_TIME, "dt", text);
        CHECK_NO_EFFECT(kershaw_advance(s, value), KERSHAW_ERROR_TIME, "t is", text);
    }
    CHECK_NO_EFFECT(kershaw_set_time(s, NAN), KERSHAW_ERROR_TIME, "t is", "NaN");
    CHECK_NO_EFFECT(kershaw_set_max_step(s, NAN), KERSHAW_ERROR_RANGE, "dt", "NaN");
    CHECK_NO_EFFECT(kershaw_set_tvb(s, NAN), KERSHAW_ERROR_RANGE, "M", "NaN");
    check_run_goes_on();
}

static void an_overflow_fails_the_step_and_changes_nothing(void) {
    FOR_EACH_INTEGRATOR(integrator) {
        s = new_infinite_medium(3, highest_stable_k(integrator), CELLS);
        CHECK_OK(kershaw_set_integrator(s, integrator));
        set_uniform_mesh(s, 0, 1e10);
        set_uniform_source(s, 1e308);
        before = checkpoint_of(s);
        CHECK_NO_EFFECT(kershaw_step(s), KERSHAW_ERROR_BREAKDOWN, "cell", "overflow");
        set_uniform_source(s, 0);
        CHECK_OK(kershaw_step(s));
        CHECK_NEAR(tally_of(s, KERSHAW_TALLY_CONTENT), 1e10, 1e-4);
    }
}

static void moments_just_outside_are_moved_in_and_counted(void) {
    uint64_t seed = 5;
    for (int32_t N = 1; N <= KERSHAW_MAX_MOMENT_ORDER; N++) {
        for (int32_t basis = KERSHAW_BASIS_LEGENDRE; basis <= KERSHAW_BASIS_CHEBYSHEV; basis++) {
            s = new_solver(N, 2, 1);
            for (int trial = 0; trial < 50; trial++) {
                double beam[MOST_MOMENTS] = {0};
                add_beam(N, basis, N > 1 ? 2 * random_uniform(&seed) - 1 : 1, 7, beam);
                for (int m = 1; m <= N; m++) beam[m] += random_below(&seed, 2) ? 7e-6 : -7e-6;
                int64_t adjusted = count_of(s, KERSHAW_COUNT_ADJUSTED_INPUTS);
                int32_t inside;
                CHECK_OK(kershaw_test_realizable(N, basis, beam, 1, 1e-12, &inside, 1));
                CHECK_OK(kershaw_set_moments(s, basis, KERSHAW_LAYOUT_CELLS, beam, N + 1));
                CHECK(count_of(s, KERSHAW_COUNT_ADJUSTED_INPUTS) == adjusted + !inside);
                double *held = moments_of(s, basis, KERSHAW_LAYOUT_CELLS);
                CHECK(held[0] == 7 && nodes_are_realizable(s));
                CHECK_NEAR(largest_difference(held, beam, N + 1) / 7, 0, 1e-3);
            }
            CHECK(count_of(s, KERSHAW_COUNT_ADJUSTED_INPUTS) > 0);
        }
    }
    const double clearly_outside[] = {1, 1 + 1e-5};
    CHECK_REFUSED(kershaw_set_inflow(new_solver(1, 1, 1), KERSHAW_SIDE_LEFT, KERSHAW_BASIS_MONOMIAL,
                                     clearly_outside, 2),
                  KERSHAW_ERROR_UNREALIZABLE, "1.00001");
}

/* As in the tail of a Gaussian, where the smaller moments underflow first. */
static void a_beam_is_accepted_however_faint(void) {
    s = new_solver(15, 1, 1);
    for (int decades = 250; decades < 325; decades++) {
        double beam[16] = {0};
        add_beam(15, KERSHAW_BASIS_LEGENDRE, 0.6, pow(10, -decades), beam);
        CHECK_OK(kershaw_set_source(s, KERSHAW_BASIS_LEGENDRE, KERSHAW_LAYOUT_CELLS, beam, 16));
    }
}

/* The worst error in the Legendre moments that a solver holds of 2001 rounded beams of unit
 * density; infinity if one is refused. */
static double rounding_error(int32_t N, int32_t basis, int single) {
    double worst = 0;
    s = new_solver(N, 1, 1);
    for (int i = -1000; i <= 1000; i++) {
        double given[MOST_MOMENTS] = {0}, exact[MOST_MOMENTS] = {0}, held[MOST_MOMENTS];
        add_beam(N, basis, i / 1000.0, 1, given);
        add_beam(N, KERSHAW_BASIS_LEGENDRE, i / 1000.0, 1, exact);
        for (int m = 0; m <= N && single; m++) given[m] = (float)given[m];
        if (kershaw_set_moments(s, basis, KERSHAW_LAYOUT_CELLS, given, N + 1)) return INFINITY;
        CHECK_OK(kershaw_get_moments(s, KERSHAW_BASIS_LEGENDRE, KERSHAW_LAYOUT_CELLS, held, N + 1));
        worst = fmax(worst, largest_difference(held, exact, N + 1));
    }
    return worst;
}

static void only_monomials_run_out_of_digits(void) {
    const int32_t orders[] = {3, 7, 10, 11, 15, 23, 31};
    for (int single = 0; single < 2; single++) {
        for (int32_t basis = KERSHAW_BASIS_MONOMIAL; basis <= KERSHAW_BASIS_LEGENDRE; basis++) {
            int monomial = basis == KERSHAW_BASIS_MONOMIAL;
            printf("%s, %s:", monomial ? "monomial" : "Legendre", single ? "float" : "double");
            for (int i = 0; i < COUNT(orders); i++) {
                double error = rounding_error(orders[i], basis, single);
                double growth = monomial ? pow(1 + sqrt(2), orders[i]) : orders[i];
                printf(" N = %d %.0e", orders[i], error);
                if (monomial && single && orders[i] > 10) CHECK(error == INFINITY);
                else CHECK_NEAR(error, 0, growth * (single ? 1e-7 : 1e-15));
            }
            printf("\n");
        }
    }
}

RUN_TESTS(TEST(bad_coefficients_and_densities_are_refused_by_cell_and_value),
          TEST(bad_moments_are_refused_by_cell_and_value),
          TEST(bad_edges_positions_and_settings_are_refused),
          TEST(an_overflow_fails_the_step_and_changes_nothing),
          TEST(moments_just_outside_are_moved_in_and_counted),
          TEST(a_beam_is_accepted_however_faint), TEST(only_monomials_run_out_of_digits))
