/* What callbacks are given, what they may return, and what they may do. */
#include "host.h"

enum { N = 2, K = 3, CELLS = 5, NODES = CELLS * (K + 1) };

/* Supplies supply_wave's data, but in call number `fail_at` it spoils them or returns `status`. */
typedef struct {
    int calls, fail_at, status, leaves_out;
    double last_value;
} fault;

static int32_t supply_faulty(void *context, double t, const double *z, int64_t points,
                             double *values, int64_t len) {
    fault *f = context;
    int fails = ++f->calls == f->fail_at;
    supply_wave(NULL, t, z, points - (fails && f->leaves_out), values, len);
    if (fails && !f->leaves_out) values[len - 1] = f->last_value;
    return fails ? f->status : 0;
}

static kershaw_solver *new_supplied(int input, fault *f) {
    kershaw_solver *s = new_source_beam(KERSHAW_INTEGRATOR_TSRK_8_5, K, CELLS);
    set_callback(s, input, KERSHAW_BASIS_DENSITY, supply_faulty, f);
    return s;
}

static void bad_values_are_refused_by_place_and_value(void) {
    const struct {
        fault f;
        int32_t code;
        const char *text;
    } cases[] = {{{0, 4, 0, 0, NAN}, KERSHAW_ERROR_VALUE, "NaN"},
                 {{0, 4, 0, 0, INFINITY}, KERSHAW_ERROR_VALUE, "inf"},
                 {{0, 4, 0, 0, -0.25}, KERSHAW_ERROR_VALUE, "-0.25"},
                 {{0, 4, 0, 1, 1}, KERSHAW_ERROR_VALUE, "NaN"},
                 {{0, 4, 42, 0, 1}, KERSHAW_ERROR_CALLBACK, "returned 42"}};
    const char *names[] = {"absorption", "scattering", "source", "left inflow", "right inflow"};
    for (int input = 0; input < INPUTS; input++) {
        for (int i = 0; i < COUNT(cases); i++) {
            fault f = cases[i].f;
            kershaw_solver *s = new_supplied(input, &f);
            CHECK_REFUSED(kershaw_advance(s, 1), cases[i].code, cases[i].text);
            CHECK(strstr(kershaw_last_error(), names[input]) && f.calls == f.fail_at);
            if (input <= SOURCE && !f.status) CHECK(strstr(kershaw_last_error(), "cell 4, node 3"));
        }
    }
}

/* Fails each call of a starting step and of the step after it, in turn. */
static void check_failed_steps(int input) {
    fault sound = {0};
    kershaw_solver *expected = new_supplied(input, &sound);
    take_steps(expected, 2);
    for (int call = 1; call <= sound.calls; call++) {
        fault f = {.fail_at = call, .last_value = -1};
        kershaw_solver *s = new_supplied(input, &f);
        while (count_of(s, KERSHAW_COUNT_STEPS) < 2) {
            checkpoint before = checkpoint_of(s);
            if (kershaw_step(s) != KERSHAW_OK)
                CHECK_THAT(matches_checkpoint(s, before), "failing call %d left a trace", call);
        }
        CHECK(f.calls > sound.calls && same_checkpoints(s, expected));
    }
}

static void a_step_that_a_medium_callback_fails_changes_nothing(void) {
    for (int input = ABSORPTION; input <= SOURCE; input++) check_failed_steps(input);
}

static void a_step_that_an_inflow_callback_fails_changes_nothing(void) {
    check_failed_steps(LEFT_INFLOW);
    check_failed_steps(RIGHT_INFLOW);
}

static void a_failed_advance_keeps_its_completed_steps(void) {
    fault f = {.fail_at = 41 + 8 + 3, .status = 1}, sound = {0};
    kershaw_solver *s = new_supplied(SOURCE, &f), *expected = new_supplied(SOURCE, &sound);
    CHECK_REFUSED(kershaw_advance(s, 1), KERSHAW_ERROR_CALLBACK, "source");
    CHECK(count_of(s, KERSHAW_COUNT_STEPS) == 2 && balance_error(s) < 1e-14);
    CHECK_OK(kershaw_advance(s, 1));
    CHECK_OK(kershaw_advance(expected, 1));
    /* The second advance divides the rest anew, so its stage times round differently. */
    double *found = moments_of(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES);
    double *whole = moments_of(expected, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES);
    CHECK_NEAR(largest_difference(found, whole, NODES), 0, 1e-10);
}

static int32_t supply_point(void *point, double t, const double *z, int64_t points, double *values,
                            int64_t len) {
    (void)t, (void)z;
    for (int64_t i = 0; i < len; i++) values[i] = ((double *)point)[i % (len / points)];
    return 0;
}

static void moments_from_a_callback_are_judged_like_an_array(void) {
    for (int input = SOURCE; input < INPUTS; input++) {
        double point[] = {1, 1 + 5e-7, 1};
        kershaw_solver *s = new_solver(N, K, CELLS);
        set_callback(s, input, KERSHAW_BASIS_MONOMIAL, supply_point, point);
        CHECK_OK(kershaw_step(s));
        CHECK(count_of(s, KERSHAW_COUNT_ADJUSTED_INPUTS) == 4 * (input == SOURCE ? NODES : 1));
        point[1] = 1.125;
        CHECK_REFUSED(kershaw_step(s), KERSHAW_ERROR_UNREALIZABLE, "1.125");
    }
}

static void an_array_replaces_a_callback(void) {
    const double one = 1;
    fault f = {0};
    kershaw_solver *s = new_solver(N, K, CELLS);
    for (int input = 0; input < INPUTS; input++)
        set_callback(s, input, KERSHAW_BASIS_DENSITY, supply_faulty, &f);
    set_uniform_medium(s, 1, 1);
    set_uniform_source(s, 1);
    CHECK_OK(kershaw_set_inflow(s, KERSHAW_SIDE_LEFT, KERSHAW_BASIS_DENSITY, &one, 1));
    CHECK_OK(kershaw_set_boundary(s, KERSHAW_SIDE_RIGHT, KERSHAW_BOUNDARY_REFLECTIVE));
    set_uniform_density(s, 1);
    take_steps(s, 3);
    CHECK(f.calls == 0);
    CHECK_NEAR(tally_of(s, KERSHAW_TALLY_CONTENT), 1, 1e-14);
}

static int32_t expect_positions(void *expected, double t, const double *z, int64_t points,
                                double *values, int64_t len) {
    CHECK((points == NODES || points == 1) && !memcmp(z, expected, (size_t)points * sizeof *z));
    return supply_wave(NULL, t, z, points, values, len);
}

static void positions_follow_the_mesh(void) {
    kershaw_solver *s = new_solver(N, K, CELLS);
    double z[NODES];
    for (int input = 0; input < INPUTS; input++) {
        double *first = input == RIGHT_INFLOW ? z + NODES - 1 : z;
        set_callback(s, input, KERSHAW_BASIS_DENSITY, expect_positions, first);
    }
    for (int length = 1; length <= 3; length++) {
        set_uniform_mesh(s, -length, length);
        CHECK_OK(kershaw_get_nodes(s, z, NODES));
        CHECK_OK(kershaw_step(s));
    }
}

static int32_t supply_shutter(void *context, double t, const double *z, int64_t points,
                              double *values, int64_t len) {
    (void)context, (void)z, (void)points;
    fill(values, len, t > 0.1 && t < 0.3 ? 1000 : 0);
    return 0;
}

static void steps_shrink_and_grow_with_a_coefficient(void) {
    for (int32_t k = 1; k <= KERSHAW_MAX_SPACE_ORDER; k++) {
        kershaw_solver *s = new_infinite_medium(N, k, 10);
        set_callback(s, SCATTERING, KERSHAW_BASIS_DENSITY, supply_shutter, NULL);
        double open = stable_step_of(s);
        CHECK_OK(kershaw_set_time(s, 0.2));
        double shut = stable_step_of(s);
        CHECK_OK(kershaw_set_time(s, 0.1));
        CHECK_OK(kershaw_step_by(s, shut));
        CHECK_OK(kershaw_set_time(s, 0.1));
        if (k > 1) CHECK_REFUSED(kershaw_step_by(s, open), KERSHAW_ERROR_TIME, "longest step");
        CHECK_OK(kershaw_set_time(s, 0));
        CHECK_OK(kershaw_advance(s, 5));
        CHECK(count_of(s, KERSHAW_COUNT_STEPS) < 1.2 * (0.3 / shut + 4.7 / open));
        CHECK_NEAR(tally_of(s, KERSHAW_TALLY_CONTENT), 1, 1e-12);
    }
}

static int32_t supply_flash(void *end, double t, const double *z, int64_t points, double *values,
                            int64_t len) {
    (void)z, (void)points;
    fill(values, len, 0);
    if (t < *(double *)end) add_beam((int32_t)len - 1, KERSHAW_BASIS_LEGENDRE, -1, 0.3, values);
    return 0;
}

/* The beam points away from the slab, so all that enters is rounding, of either sign. */
static void an_inflow_that_ends_within_a_step_is_no_breakdown(void) {
    for (int32_t order = 1; order <= 15; order++) {
        kershaw_solver *s = new_solver(order, 4, CELLS);
        set_uniform_density(s, 1e-30);
        double end = stable_step_of(s) / 2;
        set_callback(s, LEFT_INFLOW, KERSHAW_BASIS_LEGENDRE, supply_flash, &end);
        CHECK_OK(kershaw_step(s));
        CHECK_NEAR(tally_of(s, KERSHAW_TALLY_CONTENT), 0, 1e-14);
    }
}

static int32_t reenter(void *own, double t, int64_t steps) {
    kershaw_solver *s = own, *other = new_infinite_medium(3, K, CELLS), *clone;
    CHECK_REFUSED(kershaw_step(s), KERSHAW_ERROR_BUSY, "callback");
    CHECK_REFUSED(kershaw_get_time(s, &t), KERSHAW_ERROR_BUSY, "callback");
    CHECK_REFUSED(kershaw_set_monitor(s, NULL, NULL), KERSHAW_ERROR_BUSY, "callback");
    CHECK_REFUSED(kershaw_clone(s, &clone), KERSHAW_ERROR_BUSY, "callback");
    CHECK_REFUSED(kershaw_copy(other, s), KERSHAW_ERROR_BUSY, "callback");
    CHECK_REFUSED(kershaw_advance_many(&s, 1, 9, 1, NULL), KERSHAW_ERROR_BUSY, "callback");
    kershaw_destroy(s);
    CHECK(strstr(kershaw_last_error(), "kershaw_destroy"));
    set_callback(other, SOURCE, KERSHAW_BASIS_DENSITY, supply_wave, NULL);
    take_steps(other, 1);
    kershaw_destroy(other);
    return steps < 0;
}

static int32_t reenter_and_supply(void *own, double t, const double *z, int64_t points,
                                  double *values, int64_t len) {
    return reenter(own, t, 0) || supply_wave(NULL, t, z, points, values, len);
}

static void a_callback_may_use_any_handle_but_its_own(void) {
    fault sound = {0};
    kershaw_solver *expected = new_supplied(SOURCE, &sound), *s = clone_of(expected);
    set_callback(s, SOURCE, KERSHAW_BASIS_DENSITY, reenter_and_supply, s);
    CHECK_OK(kershaw_set_monitor(s, reenter, s));
    CHECK_OK(kershaw_advance(s, 0.5));
    CHECK(strstr(kershaw_last_error(), "kershaw_destroy"));
    CHECK_OK(kershaw_advance(expected, 0.5));
    CHECK(same_checkpoints(s, expected));
}

RUN_TESTS(TEST(bad_values_are_refused_by_place_and_value),
          TEST(a_step_that_a_medium_callback_fails_changes_nothing),
          TEST(a_step_that_an_inflow_callback_fails_changes_nothing),
          TEST(a_failed_advance_keeps_its_completed_steps),
          TEST(moments_from_a_callback_are_judged_like_an_array),
          TEST(an_array_replaces_a_callback), TEST(positions_follow_the_mesh),
          TEST(steps_shrink_and_grow_with_a_coefficient),
          TEST(an_inflow_that_ends_within_a_step_is_no_breakdown),
          TEST(a_callback_may_use_any_handle_but_its_own))
