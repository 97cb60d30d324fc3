/* The library leaves the host's floating-point environment and streams alone. */
#define _GNU_SOURCE
#include <fenv.h>
#include <float.h>
#ifdef __x86_64__
#include <xmmintrin.h>
#endif

#include "host.h"
#include "silence.h"

typedef struct {
    int rounding, flags, traps;
    unsigned control;
} environment;

static environment environment_now(void) {
    environment now = {fegetround(), fetestexcept(FE_ALL_EXCEPT), fegetexcept(), 0};
#ifdef __x86_64__
    now.control = _mm_getcsr();
#endif
    return now;
}

static void check_environment(const environment *expected) {
    environment now = environment_now();
    CHECK_THAT(!memcmp(&now, expected, sizeof now), "flags %#x and control %#x, not %#x and %#x",
               now.flags, now.control, expected->flags, expected->control);
}

static void set_flush_to_zero(int on) {
#ifdef __x86_64__
    const unsigned results_and_inputs = 0x8040;
    _mm_setcsr(on ? _mm_getcsr() | results_and_inputs : _mm_getcsr() & ~results_and_inputs);
#endif
    (void)on;
}

/* Neither callback does any arithmetic, which would raise flags of its own. */
static int32_t supply_and_inspect(void *expected, double t, const double *z, int64_t points,
                                  double *values, int64_t len) {
    (void)t, (void)z, (void)points;
    check_environment(expected);
    fill(values, len, 0.3);
    return 0;
}

static int32_t watch_and_inspect(void *expected, double t, int64_t steps) {
    (void)t, (void)steps;
    check_environment(expected);
    return 0;
}

/* Calls of every kind, good and bad; nothing but the library computes here. */
static kershaw_solver *make_calls(void) {
    const double bad[] = {1, NAN, 0, 0}, beam[] = {1, 1, 1, 1};
    double out[4];
    environment host = environment_now();
    kershaw_solver *solvers[2], *s = new_source_beam(KERSHAW_INTEGRATOR_TSRK_8_5, 3, 140);
    for (int input = ABSORPTION; input < INPUTS; input += 2)
        set_callback(s, input, KERSHAW_BASIS_DENSITY, supply_and_inspect, &host);
    CHECK_OK(kershaw_set_monitor(s, watch_and_inspect, &host));
    CHECK_OK(kershaw_advance(s, 0.01));
    CHECK_OK(kershaw_set_threads(s, 2));
    CHECK_OK(kershaw_step(s));
    solvers[0] = s, solvers[1] = clone_of(s);
    CHECK_OK(kershaw_advance_many(solvers, 2, 0.03, 2, NULL));
    CHECK_REFUSED(kershaw_set_inflow(s, KERSHAW_SIDE_LEFT, KERSHAW_BASIS_LEGENDRE, bad, 4),
                  KERSHAW_ERROR_VALUE, "NaN");
    CHECK_OK(kershaw_close_moments(3, KERSHAW_BASIS_MONOMIAL, beam, 1, out));
    CHECK_OK(kershaw_compute_wave_speeds(3, KERSHAW_BASIS_MONOMIAL, beam, 1, out, 4));
    kershaw_solver *loaded = saved_and_loaded(s);
    kershaw_destroy(solvers[0]);
    kershaw_destroy(solvers[1]);
    check_environment(&host);
    return loaded;
}

static void any_environment_is_kept_and_gives_the_same_bits(void) {
    const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    kershaw_solver *expected = make_calls();
    for (int trial = 0; trial < 4 * COUNT(modes); trial++) {
        fedisableexcept(FE_ALL_EXCEPT);
        feclearexcept(FE_ALL_EXCEPT);
        if (trial & 1) feenableexcept(FE_ALL_EXCEPT);
        else feraiseexcept(FE_DIVBYZERO);
        set_flush_to_zero(trial & 2);
        fesetround(modes[trial / 4]);
        kershaw_solver *s = make_calls();
        fesetenv(FE_DFL_ENV);
        CHECK(same_checkpoints(s, expected));
    }
}

static int32_t change_environment(void *context, double t, int64_t steps) {
    (void)context, (void)t, (void)steps;
    return fesetround(FE_UPWARD) || feraiseexcept(FE_INEXACT);
}

static void what_a_callback_changes_is_the_hosts_alone(void) {
    kershaw_solver *s = new_source_beam(KERSHAW_INTEGRATOR_DEFAULT, 3, 9), *expected = clone_of(s);
    CHECK_OK(kershaw_advance(expected, 0.3));
    CHECK_OK(kershaw_set_monitor(s, change_environment, NULL));
    feclearexcept(FE_ALL_EXCEPT);
    CHECK_OK(kershaw_advance(s, 0.3));
    CHECK(fetestexcept(FE_ALL_EXCEPT) == FE_INEXACT);
    volatile double one = 1;
    CHECK(one + DBL_MIN > 1);
    fesetround(FE_TONEAREST);
    CHECK(same_bits(s, expected));
}

static void make_and_end_calls(void) { kershaw_destroy(make_calls()); }
static void nothing_is_printed(void) { check_silent(make_and_end_calls); }

static void the_largest_orders_fit_a_small_stack(void) {
    FOR_EACH_INTEGRATOR(integrator) {
        int32_t k = highest_stable_k(integrator);
        kershaw_solver *s = new_case(KERSHAW_CASE_SOURCE_BEAM, KERSHAW_MAX_MOMENT_ORDER, k, 9);
        CHECK_OK(kershaw_set_integrator(s, integrator));
        CHECK_OK(kershaw_set_tvb(s, 0));
        CHECK_OK(kershaw_set_albedo(s, KERSHAW_SIDE_RIGHT, 0.5));
        take_steps(s, 2);
        CHECK(nodes_are_realizable(saved_and_loaded(s)));
    }
}

static void the_version_and_the_error_names_are_given(void) {
    int major, minor, patch, end = 0;
    CHECK(sscanf(kershaw_version(), "%d.%d.%d%n", &major, &minor, &patch, &end) == 3);
    CHECK(kershaw_version()[end] == 0);
    CHECK(!strcmp(kershaw_error_name(KERSHAW_OK), "KERSHAW_OK"));
    CHECK(!strcmp(kershaw_error_name(KERSHAW_ERROR_BUSY), "KERSHAW_ERROR_BUSY"));
    CHECK(!strcmp(kershaw_error_name(-1), "unknown"));
}

RUN_TESTS(TEST(any_environment_is_kept_and_gives_the_same_bits),
          TEST(what_a_callback_changes_is_the_hosts_alone), TEST(nothing_is_printed),
          TEST(the_largest_orders_fit_a_small_stack),
          TEST(the_version_and_the_error_names_are_given))
