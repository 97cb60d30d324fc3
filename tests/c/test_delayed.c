/* Delayed neutrons, ramps and the step tolerance, as a demanding host uses them. */
#include "fixtures.h"
#include "systems.h"

static const char FIXTURE[] = "tests/fixtures/format-2-transient.kershaw";

static const double ONE = 1, SCATTER = 0.5, NU = 0.625, DECAY = 0.25, BETA = 0.125;

/* An infinite medium of one group and one family, with k = 1.25 and a lifetime of 2. */
static kershaw_system *new_reactor(int32_t closure) {
    kershaw_solver *model = made_periodic(new_banded(1, 2, 2, 2, closure), 4);
    kershaw_system *y;
    CHECK_OK(kershaw_set_path(model, KERSHAW_PATH_PORTABLE));
    CHECK_OK(kershaw_set_integrator(model, KERSHAW_INTEGRATOR_SDIRK_2));
    CHECK_OK(kershaw_system_create(model, 1, 2, &y));
    kershaw_destroy(model);
    CHECK_OK(kershaw_system_set_material(y, 0, &ONE, 1, &SCATTER, 1));
    CHECK_OK(kershaw_system_set_delayed(y, 0, &DECAY, 1, &BETA, 1, &ONE, 1));
    CHECK_OK(kershaw_system_set_fission(y, 0, &NU, 1, &ONE, 1));
    return y;
}

static kershaw_system *started(kershaw_system *y) {
    double k;
    CHECK_OK(kershaw_system_start_critical(y, 1e-11, &k));
    CHECK_NEAR(k, 1.25, 1e-11);
    return y;
}

/* The flux over its first value, a time t after the divisor has gone from 1.25 to 1. */
static double exact_growth(double t) {
    const double prompt = (1 - BETA) * NU - 0.5, mean = (prompt - DECAY) / 2;
    const double root = sqrt(mean * mean + DECAY * (prompt + BETA * NU));
    return exp(mean * t) * (cosh(root * t) + (prompt + BETA * 0.5 - mean) * sinh(root * t) / root);
}

static double precursor_balance_error(const kershaw_system *y) {
    return total_of(y, KERSHAW_TALLY_PRECURSORS_PLACED) +
           total_of(y, KERSHAW_TALLY_PRECURSORS_MADE) -
           total_of(y, KERSHAW_TALLY_PRECURSORS_DECAYED) - total_of(y, KERSHAW_TALLY_PRECURSORS);
}

static void every_kind_of_step_follows_the_two_exponentials(void) {
    const int32_t methods[] = {KERSHAW_INTEGRATOR_SDIRK_2, KERSHAW_INTEGRATOR_SSPRK_10_4,
                               KERSHAW_INTEGRATOR_TSRK_8_5, KERSHAW_INTEGRATOR_IMEX};
    for (int i = 0; i < 2 * COUNT(methods); i++) {
        kershaw_system *y = started(new_reactor(i % 2));
        const double first = fluxes_of(y)[0];
        CHECK_NEAR(first, 1 / (4 * 0.5), 1e-11);
        CHECK_NEAR(total_of(y, KERSHAW_TALLY_PRECURSORS), BETA / DECAY, 1e-11);
        CHECK_OK(kershaw_system_set_fission_divisor(y, 1));
        CHECK_OK(kershaw_system_set_integrator(y, methods[i / 2]));
        CHECK_OK(kershaw_system_set_step_tolerance(y, 1e-6));
        CHECK_OK(kershaw_system_set_max_step(y, 0.1));
        CHECK_OK(kershaw_system_advance(y, 5));
        const int is_first_order = methods[i / 2] == KERSHAW_INTEGRATOR_IMEX;
        CHECK_NEAR(fluxes_of(y)[1] / first, exact_growth(5), is_first_order ? 0.03 : 1e-6);
        CHECK_NEAR(group_balance_error(require_group(y, 0)), 0, 1e-12);
        CHECK_NEAR(precursor_balance_error(y), 0, 1e-13);
        const double prompt = total_of(y, KERSHAW_TALLY_PRECURSORS_MADE) * (1 - BETA) / BETA;
        CHECK_NEAR(total_of(y, KERSHAW_TALLY_FISSION),
                   prompt + total_of(y, KERSHAW_TALLY_PRECURSORS_DECAYED), 1e-8);
    }
}

/* Without fission, a total that rises as 1 + t / 2 leaves exp(-t / 2 - t^2 / 4) at t = 2. */
static void a_ramp_is_followed_and_then_held(void) {
    const int32_t methods[] = {KERSHAW_INTEGRATOR_SDIRK_2, KERSHAW_INTEGRATOR_SSPRK_10_4};
    for (int i = 0; i < COUNT(methods); i++) {
        kershaw_system *y = new_reactor(KERSHAW_CLOSURE_KERSHAW);
        CHECK_OK(kershaw_system_set_fission(y, 0, (double[]){0}, 1, &ONE, 1));
        CHECK_OK(kershaw_system_set_integrator(y, methods[i]));
        CHECK_OK(kershaw_system_set_step_tolerance(y, 1e-6));
        CHECK_OK(kershaw_system_set_max_step(y, 0.07));
        fill_group(y, 0, 1);
        CHECK_OK(kershaw_system_ramp_material(y, 0, 2, (double[]){2}, 1, &SCATTER, 1));
        CHECK_OK(kershaw_system_advance(y, 1));
        CHECK_OK(kershaw_system_set_time(y, 100));
        CHECK_OK(kershaw_system_advance(y, 102));
        CHECK_NEAR(fluxes_of(y)[0] / exp(-2 - 1.5), 1, 2e-6);
        CHECK_NEAR(total_of(y, KERSHAW_TALLY_ABSORBED), 4 * (1 - fluxes_of(y)[0]), 1e-12);
    }
}

static void a_host_sets_the_precursors_and_they_need_their_family(void) {
    kershaw_system *y = new_reactor(KERSHAW_CLOSURE_KERSHAW);
    const double at_nodes[] = {1, 2, 3, 0, 0, 0};
    double means[2];
    int32_t families, k;
    CHECK_OK(kershaw_system_set_precursors(y, KERSHAW_LAYOUT_NODES, at_nodes, 6));
    CHECK_OK(kershaw_system_get_precursors(y, KERSHAW_LAYOUT_CELLS, means, 2));
    CHECK_NEAR(means[0], 2, 1e-15);
    CHECK_NEAR(total_of(y, KERSHAW_TALLY_PRECURSORS_PLACED), 4, 1e-14);
    CHECK_OK(kershaw_system_set_mesh(y, (double[]){0, 3, 4}, 3));
    CHECK_NEAR(total_of(y, KERSHAW_TALLY_PRECURSORS_PLACED), 6, 1e-14);
    CHECK_OK(kershaw_system_set_material(y, 1, &ONE, 1, &SCATTER, 1));
    CHECK_OK(kershaw_system_set_cell_materials(y, (int32_t[]){1, 0}, 2));
    CHECK_REFUSED(kershaw_system_step_by(y, 1), KERSHAW_ERROR_VALUE,
                  "cell 0 holds precursors of family 0, which its material 1 lacks");
    CHECK_OK(kershaw_system_set_cell_materials(y, (int32_t[]){0, 1}, 2));
    CHECK_OK(kershaw_system_step_by(y, 1));
    CHECK_OK(kershaw_system_set_precursors(y, KERSHAW_LAYOUT_UNIFORM, (double[]){0}, 1));
    CHECK_OK(kershaw_system_set_delayed(y, 0, NULL, 0, NULL, 0, NULL, 0));
    CHECK_OK(kershaw_system_get_precursor_shape(y, &families, &k));
    CHECK(families == 0 && k == 2);
    CHECK_NEAR(precursor_balance_error(y), 0, 1e-14);
}

static void a_long_step_leaves_no_negative_precursors(void) {
    kershaw_system *y = started(new_reactor(KERSHAW_CLOSURE_KERSHAW));
    double means[2];
    CHECK_OK(kershaw_system_set_fission_divisor(y, 100));
    CHECK_OK(kershaw_system_step_by(y, 40));
    CHECK_OK(kershaw_system_get_precursors(y, KERSHAW_LAYOUT_CELLS, means, 2));
    CHECK(means[0] == 0 && fluxes_of(y)[0] >= 0);
    CHECK_NEAR(precursor_balance_error(y), 0, 1e-14);
    CHECK_NEAR(group_balance_error(require_group(y, 0)), 0, 1e-12);
}

static int32_t set_two(kershaw_system *y, double decay, double beta, double chi) {
    return kershaw_system_set_delayed(y, 0, (double[]){1, decay}, 2, (double[]){0.5, beta}, 2,
                                      (double[]){1, chi}, 2);
}

static void bad_data_are_named_and_change_nothing(void) {
    kershaw_system *y = started(new_reactor(KERSHAW_CLOSURE_KERSHAW));
    const checkpoint before = system_checkpoint(y);
    const int32_t value = KERSHAW_ERROR_VALUE;
    CHECK_REFUSED(set_two(y, 0, 0.1, 1), value, "in family 1: decay of material 0");
    CHECK_REFUSED(set_two(y, -1, 0.1, 1), value, "must be positive");
    CHECK_REFUSED(set_two(y, INFINITY, 0.1, 1), value, "is inf");
    CHECK_REFUSED(set_two(y, 1, -0.1, 1), value, "beta of material 0 in group 0");
    CHECK_REFUSED(set_two(y, 1, NAN, 1), value, "is NaN");
    CHECK_REFUSED(set_two(y, 1, 0.75, 1), value, "sums to 1.25 over the families");
    CHECK_REFUSED(set_two(y, 1, 0.1, 0.5), value, "chi of material 0");
    CHECK_REFUSED(kershaw_system_set_delayed(y, 0, &DECAY, 1, &BETA, 2, &ONE, 1),
                  KERSHAW_ERROR_LENGTH, "beta");
    CHECK_REFUSED(kershaw_system_set_delayed(y, 0, NULL, 1, &BETA, 1, &ONE, 1), KERSHAW_ERROR_NULL,
                  "decay");
    CHECK_REFUSED(kershaw_system_set_precursors(y, KERSHAW_LAYOUT_CELLS, (double[]){1, -1}, 2),
                  value, "family 0 in cell 1");
    CHECK_REFUSED(kershaw_system_ramp_fission(y, 0, 0, &NU, 1, &ONE, 1), KERSHAW_ERROR_TIME,
                  "after");
    CHECK_REFUSED(kershaw_system_ramp_material(y, 1, 1, &ONE, 1, NULL, 0), value, "no data");
    CHECK_REFUSED(kershaw_system_set_fission_divisor(y, 0), KERSHAW_ERROR_RANGE, "positive");
    CHECK_REFUSED(kershaw_system_set_step_tolerance(y, -1), KERSHAW_ERROR_RANGE, "or 0 for none");
    CHECK_REFUSED(kershaw_set_step_tolerance(require_group(y, 0), 1e-3), KERSHAW_ERROR_UNSUPPORTED,
                  "kershaw_system_set_step_tolerance");
    CHECK_REFUSED(kershaw_system_start_critical(y, 0, (double[]){0}), KERSHAW_ERROR_RANGE, "tol");
    CHECK(system_matches(y, before));
}

static void the_step_limit_ends_a_run_on_its_last_step(void) {
    kershaw_system *y = started(new_reactor(KERSHAW_CLOSURE_LINEAR));
    double t;
    CHECK_OK(kershaw_system_set_fission_divisor(y, 1));
    CHECK_OK(kershaw_system_set_step_tolerance(y, 1e-6));
    CHECK_OK(kershaw_system_set_step_limit(y, 20));
    CHECK_REFUSED(kershaw_system_advance(y, 50), KERSHAW_ERROR_LIMIT, "20 steps have reached only");
    CHECK_OK(kershaw_system_get_time(y, &t));
    CHECK_NEAR(fluxes_of(y)[0], 0.5 * exact_growth(t), 1e-6);
}

/* Midway through two ramps, with every section of a transient. */
static kershaw_system *new_transient(void) {
    kershaw_system *y = started(new_reactor(KERSHAW_CLOSURE_KERSHAW));
    CHECK_OK(kershaw_system_set_step_tolerance(y, 1e-5));
    CHECK_OK(kershaw_system_ramp_material(y, 0, 2, (double[]){1.25}, 1, &SCATTER, 1));
    CHECK_OK(kershaw_system_ramp_fission_matrix(y, 0, 3, (double[]){0.75}, 1));
    CHECK_OK(kershaw_system_advance(y, 1));
    return y;
}

static void the_fixture_goes_on_as_its_run_does(void) {
    kershaw_system *y, *fresh = new_transient();
    CHECK_OK(kershaw_system_load_file(FIXTURE, &y));
    CHECK_OK(kershaw_system_advance(y, 4));
    CHECK_OK(kershaw_system_advance(fresh, 4));
    CHECK_NEAR(fluxes_of(y)[0] / fluxes_of(fresh)[0], 1, 1e-5);
    for (int32_t which = KERSHAW_TALLY_FISSION; which <= KERSHAW_TALLY_PRECURSORS_DECAYED; which++)
        CHECK_NEAR(total_of(y, which) / total_of(fresh, which), 1, 1e-5);
}

static void no_altered_word_of_a_checkpoint_harms_the_host(void) {
    const checkpoint saved = system_checkpoint(new_transient());
    const uint64_t words[] = {0, 1, 3, 1ull << 40, 0xBFF0000000000000, 0x7FE0000000000000, ~0ull};
    for (int64_t index = 3; index < saved.size / 8 - 1; index++) {
        const uint64_t before = word_at(saved, index);
        for (int i = 0; i < COUNT(words); i++) {
            kershaw_system *y;
            set_word(saved, index, words[i]);
            seal(saved);
            int32_t code = kershaw_system_load(saved.bytes, saved.size, &y);
            if (code == KERSHAW_OK) code = kershaw_system_step(y);
            CHECK_THAT(code != KERSHAW_ERROR_INTERNAL, "word %d: %s", (int)index,
                       kershaw_last_error());
            kershaw_system_destroy(y);
        }
        set_word(saved, index, before);
    }
}

RUN_TESTS(TEST(every_kind_of_step_follows_the_two_exponentials),
          TEST(a_ramp_is_followed_and_then_held),
          TEST(a_host_sets_the_precursors_and_they_need_their_family),
          TEST(a_long_step_leaves_no_negative_precursors),
          TEST(bad_data_are_named_and_change_nothing),
          TEST(the_step_limit_ends_a_run_on_its_last_step),
          TEST(the_fixture_goes_on_as_its_run_does),
          TEST(no_altered_word_of_a_checkpoint_harms_the_host))
