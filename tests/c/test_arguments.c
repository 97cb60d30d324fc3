/* Every call refuses NULL, a wrong length, an unknown constant and a value out of range with a
 * code and a message that names the call and the cause, and changes nothing. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "harness.h"

enum { ORDER = 2, WIDTH = ORDER + 1, K = 3, CELLS = 5, NODES = CELLS * (K + 1), ROOM = 128 };
enum { STATE = CELLS * K * WIDTH, UNTOUCHED = 0x5a };
enum {
    DENSITY = KERSHAW_BASIS_DENSITY,
    LEGENDRE = KERSHAW_BASIS_LEGENDRE,
    UNIFORM = KERSHAW_LAYOUT_UNIFORM,
    MEANS = KERSHAW_LAYOUT_CELLS,
    LEFT = KERSHAW_SIDE_LEFT,
    ALL = KERSHAW_TERMS_ALL
};

static const double ONES[CELLS] = {1, 1, 1, 1, 1}, EDGES[CELLS + 1] = {0, 1, 2, 3, 4, 5};
/* Realizable both as one point and as a whole state. */
static const double MOMENTS[STATE] = {1};

/* The solver under test, its checkpoint, and where calls put their results. */
static kershaw_solver *s, *made;
static void *saved;
static int64_t size;
static struct {
    double a[ROOM], b[ROOM];
    int64_t count;
    int32_t first, second;
} out;

static void start_afresh(void) {
    kershaw_destroy(s);
    free(saved);
    s = new_case(KERSHAW_CASE_SOURCE_BEAM, ORDER, K, CELLS);
    CHECK_OK(kershaw_advance(s, 0.25));
    CHECK_OK(kershaw_saved_size(s, &size));
    saved = doubles(size);
    CHECK_OK(kershaw_save(s, saved, size));
    memset(&out, UNTOUCHED, sizeof out);
}

/* `call` is the text of the call, and `format` with `value` gives words of the message. */
static void check_refusal(int line, const char *call, int32_t code, int32_t expected,
                          const char *format, long value) {
    char words[128];
    snprintf(words, sizeof words, format, value);
    check_refused(__FILE__, line, call, code, expected, words);
    snprintf(words, sizeof words, "%.*s: ", (int)strcspn(call, "("), call);
    check_refused(__FILE__, line, call, code, expected, words);
    void *now = doubles(size);
    if (kershaw_save(s, now, size) != KERSHAW_OK || memcmp(now, saved, (size_t)size))
        fail_at(__FILE__, line, "%s changed the solver", call);
    free(now);
    for (size_t i = 0; i < sizeof out; i++) {
        if (((unsigned char *)&out)[i] != UNTOUCHED) fail_at(__FILE__, line, "%s wrote", call);
    }
}

#define REFUSED(call, kind, format, value) \
    check_refusal(__LINE__, #call, call, KERSHAW_ERROR_##kind, format, value)

/* Makes `call` with x as each of the values after `format`. */
#define EACH_REFUSED(call, kind, format, ...)                       \
    do {                                                            \
        const int64_t bad[] = {__VA_ARGS__};                        \
        for (size_t i = 0; i < sizeof bad / sizeof bad[0]; i++) {   \
            const int64_t x = bad[i];                               \
            REFUSED(call, kind, format, (long)x);                   \
        }                                                           \
    } while (0)

/* The call works with x at `good`, which shows that x alone was at fault. */
#define ACCEPTED(call, good)    \
    do {                        \
        const int64_t x = good; \
        CHECK_OK(call);         \
        start_afresh();         \
    } while (0)

#define NULL_IS(name, call) REFUSED(call, NULL, name " is NULL", 0)
#define NO_SOLVER(call) NULL_IS("the solver", call)
#define LENGTH_OF(name, right, call)                                                         \
    EACH_REFUSED(call, LENGTH, name " is %ld", right - 1, right + 1, 0, -1, INT64_MAX);      \
    ACCEPTED(call, right)
#define COUNT_OF(name, call)                                                \
    EACH_REFUSED(call, LENGTH, name " is %ld", -1, INT64_MIN, INT64_MAX);   \
    ACCEPTED(call, 1)
#define CONSTANT(name, good, last, call)                                                          \
    EACH_REFUSED(call, CONSTANT, name " is %ld, an unknown", -1, last + 1, INT32_MIN, INT32_MAX); \
    ACCEPTED(call, good)
#define BASIS(call) CONSTANT("basis", LEGENDRE, KERSHAW_BASIS_BANDS, call)
#define LAYOUT(good, call) CONSTANT("layout", good, KERSHAW_LAYOUT_NODES, call)
#define SIDE(call) CONSTANT("side", LEFT, KERSHAW_SIDE_RIGHT, call)
#define TERMS(call) CONSTANT("terms", ALL, KERSHAW_TERMS_COLLISIONS, call)
#define MOMENT_ORDER(call)                                                                     \
    EACH_REFUSED(call, RANGE, "N is %ld", 0, -1, KERSHAW_MAX_MOMENT_ORDER + 1, INT32_MAX);     \
    ACCEPTED(call, ORDER)

static int32_t give_zeros(void *context, double t, const double *z, int64_t points, double *values,
                          int64_t len) {
    (void)context, (void)t, (void)z, (void)points;
    memset(values, 0, (size_t)len * sizeof *values);
    return 0;
}

static void lifecycle_calls(void) {
    start_afresh();
    MOMENT_ORDER(kershaw_create(x, K, CELLS, &made));
    EACH_REFUSED(kershaw_create(ORDER, x, CELLS, &made), RANGE, "k is %ld", 0, -1, 8, INT32_MAX);
    CHECK(made == NULL);
    EACH_REFUSED(kershaw_create(ORDER, K, x, &made), RANGE, "cells is %ld", 0, -1, INT64_MIN);
    EACH_REFUSED(kershaw_create(1, 1, x, &made), LIMIT, "%ld", KERSHAW_MAX_CELLS + 1, INT64_MAX);
    NULL_IS("out", kershaw_create(ORDER, K, CELLS, NULL));
    NULL_IS("path", kershaw_get_best_path(NULL));
    made = s;
    NO_SOLVER(kershaw_clone(NULL, &made));
    CHECK(made == NULL);
    NULL_IS("out", kershaw_clone(s, NULL));
    NO_SOLVER(kershaw_copy(NULL, s));
    NULL_IS("from", kershaw_copy(s, NULL));
    NO_SOLVER(kershaw_get_shape(NULL, &out.first, &out.second, &out.count));
    NULL_IS("N", kershaw_get_shape(s, NULL, &out.second, &out.count));
    NULL_IS("k", kershaw_get_shape(s, &out.first, NULL, &out.count));
    NULL_IS("cells", kershaw_get_shape(s, &out.first, &out.second, NULL));
    NO_SOLVER(kershaw_set_case(NULL, KERSHAW_CASE_PLANE_SOURCE));
    CONSTANT("case", KERSHAW_CASE_PLANE_SOURCE, KERSHAW_CASE_LIMITER_TEST, kershaw_set_case(s, x));
    REFUSED(kershaw_set_case(s, 0), CONSTANT, "KERSHAW_CASE_PLANE_SOURCE (1)", 0);
    kershaw_destroy(NULL);
    CHECK(strstr(kershaw_last_error(), "kershaw_set_case"));
}

static void names_of_unknown_constants(void) {
    CHECK(!strcmp(kershaw_error_name(KERSHAW_ERROR_LENGTH), "KERSHAW_ERROR_LENGTH"));
    CHECK(!strcmp(kershaw_error_name(-1), "unknown"));
    CHECK(!strcmp(kershaw_error_name(KERSHAW_ERROR_INTERNAL + 1), "unknown"));
    CHECK(!strcmp(kershaw_path_name(KERSHAW_PATH_AVX512), "avx512"));
    CHECK(!strcmp(kershaw_path_name(-1), "unknown"));
    CHECK(!strcmp(kershaw_path_name(KERSHAW_PATH_AVX512 + 1), "unknown"));
}

/* For a call whose arguments are the solver, any that follow `len` here, and an array. */
#define ARRAY_CALL(function, name, array, len)  \
    NO_SOLVER(function(NULL, array, len));      \
    NULL_IS(name, function(s, NULL, len));      \
    LENGTH_OF(name, len, function(s, array, x))
#define ARRAY_CALL_WITH(function, name, array, len, ...)     \
    NO_SOLVER(function(NULL, __VA_ARGS__, array, len));      \
    NULL_IS(name, function(s, __VA_ARGS__, NULL, len));      \
    LENGTH_OF(name, len, function(s, __VA_ARGS__, array, x))
#define GETTER(function, name, result) \
    NO_SOLVER(function(NULL, result)); \
    NULL_IS(name, function(s, NULL))

static void mesh_calls(void) {
    start_afresh();
    ARRAY_CALL(kershaw_set_mesh, "edges", EDGES, CELLS + 1);
    ARRAY_CALL(kershaw_get_mesh, "edges", out.a, CELLS + 1);
    ARRAY_CALL(kershaw_get_nodes, "z", out.a, NODES);
    ARRAY_CALL(kershaw_get_weights, "weights", out.a, NODES);
    double *misaligned = (double *)((uintptr_t)out.a + 1);
    REFUSED(kershaw_get_nodes(s, misaligned, NODES), NULL, "z is misaligned", 0);
}

static void solution_calls(void) {
    start_afresh();
    ARRAY_CALL_WITH(kershaw_set_moments, "values", ONES, CELLS, DENSITY, MEANS);
    BASIS(kershaw_set_moments(s, x, UNIFORM, MOMENTS, WIDTH));
    LAYOUT(UNIFORM, kershaw_set_moments(s, LEGENDRE, x, MOMENTS, WIDTH));
    ARRAY_CALL_WITH(kershaw_get_moments, "out", out.a, NODES, DENSITY, KERSHAW_LAYOUT_NODES);
    BASIS(kershaw_get_moments(s, x, MEANS, out.a, CELLS * WIDTH));
    LAYOUT(MEANS, kershaw_get_moments(s, DENSITY, x, out.a, CELLS));
    REFUSED(kershaw_get_moments(s, DENSITY, UNIFORM, out.a, 1), CONSTANT, "UNIFORM", 0);
    ARRAY_CALL_WITH(kershaw_sample, "out", out.a, 2 * WIDTH, LEGENDRE, EDGES, 2);
    NULL_IS("z", kershaw_sample(s, DENSITY, NULL, 1, out.a, 1));
    BASIS(kershaw_sample(s, x, ONES, 1, out.a, WIDTH));
    COUNT_OF("points", kershaw_sample(s, DENSITY, ONES, x, out.a, 1));
    ARRAY_CALL_WITH(kershaw_set_coefficients, "values", MOMENTS, STATE, LEGENDRE);
    BASIS(kershaw_set_coefficients(s, x, MOMENTS, STATE));
    ARRAY_CALL_WITH(kershaw_get_coefficients, "out", out.a, STATE, LEGENDRE);
    BASIS(kershaw_get_coefficients(s, x, out.a, STATE));
    ARRAY_CALL(kershaw_get_theta, "out", out.a, CELLS);
    NO_SOLVER(kershaw_set_time(NULL, 1));
    REFUSED(kershaw_set_time(s, NAN), TIME, "NaN", 0);
    GETTER(kershaw_get_time, "t", out.a);
}

#define COEFFICIENT(function, name)                       \
    ARRAY_CALL_WITH(function, name, ONES, CELLS, MEANS);  \
    LAYOUT(MEANS, function(s, x, ONES, CELLS))
#define CALLBACK(function)                       \
    NO_SOLVER(function(NULL, give_zeros, NULL)); \
    NULL_IS("callback", function(s, NULL, NULL))

static void medium_calls(void) {
    start_afresh();
    NO_SOLVER(kershaw_set_speed(NULL, 1));
    EACH_REFUSED(kershaw_set_speed(s, x), RANGE, "speed is %ld", 0, -1);
    GETTER(kershaw_get_speed, "speed", out.a);
    COEFFICIENT(kershaw_set_absorption, "values");
    COEFFICIENT(kershaw_set_scattering, "values");
    COEFFICIENT(kershaw_set_laplace_beltrami, "values");
    ARRAY_CALL_WITH(kershaw_set_source, "values", ONES, CELLS, DENSITY, MEANS);
    BASIS(kershaw_set_source(s, x, UNIFORM, MOMENTS, WIDTH));
    LAYOUT(UNIFORM, kershaw_set_source(s, LEGENDRE, x, MOMENTS, WIDTH));
    CALLBACK(kershaw_set_absorption_callback);
    CALLBACK(kershaw_set_scattering_callback);
    NO_SOLVER(kershaw_set_source_callback(NULL, DENSITY, give_zeros, NULL));
    NULL_IS("callback", kershaw_set_source_callback(s, DENSITY, NULL, NULL));
    BASIS(kershaw_set_source_callback(s, x, give_zeros, NULL));
}

static void phase_function_calls(void) {
    start_afresh();
    COEFFICIENT(kershaw_set_henyey_greenstein, "g");
    ARRAY_CALL_WITH(kershaw_set_phase_function, "legendre", MOMENTS, WIDTH, UNIFORM);
    LAYOUT(UNIFORM, kershaw_set_phase_function(s, x, MOMENTS, WIDTH));
}

/* For a call whose arguments are the solver, a side, and then those given. */
#define SIDE_CALL(function, ...)                  \
    NO_SOLVER(function(NULL, LEFT, __VA_ARGS__)); \
    SIDE(function(s, x, __VA_ARGS__))

static void boundary_calls(void) {
    start_afresh();
    SIDE_CALL(kershaw_set_boundary, KERSHAW_BOUNDARY_VACUUM);
    CONSTANT("kind", 0, KERSHAW_BOUNDARY_EXCHANGE, kershaw_set_boundary(s, LEFT, x));
    ARRAY_CALL_WITH(kershaw_set_inflow, "values", MOMENTS, WIDTH, LEFT, LEGENDRE);
    SIDE(kershaw_set_inflow(s, x, DENSITY, ONES, 1));
    BASIS(kershaw_set_inflow(s, LEFT, x, MOMENTS, WIDTH));
    SIDE_CALL(kershaw_set_inflow_callback, DENSITY, give_zeros, NULL);
    NULL_IS("callback", kershaw_set_inflow_callback(s, LEFT, DENSITY, NULL, NULL));
    BASIS(kershaw_set_inflow_callback(s, LEFT, x, give_zeros, NULL));
    SIDE_CALL(kershaw_set_half_range_isotropic, 1);
    SIDE_CALL(kershaw_set_half_range_beam, 1, 1);
    SIDE_CALL(kershaw_set_half_range_ordinates, ONES, ONES, ONES, 1);
    NULL_IS("cosines", kershaw_set_half_range_ordinates(s, LEFT, NULL, ONES, ONES, 1));
    NULL_IS("weights", kershaw_set_half_range_ordinates(s, LEFT, ONES, NULL, ONES, 1));
    NULL_IS("psi", kershaw_set_half_range_ordinates(s, LEFT, ONES, ONES, NULL, 1));
    COUNT_OF("len", kershaw_set_half_range_ordinates(s, LEFT, ONES, ONES, ONES, x));
    SIDE_CALL(kershaw_set_albedo, 0.5);
    EACH_REFUSED(kershaw_set_albedo(s, LEFT, x), RANGE, "albedo is %ld", -1, 2);
    SIDE_CALL(kershaw_get_currents, out.a, out.b);
    NULL_IS("incoming", kershaw_get_currents(s, LEFT, NULL, out.b));
    NULL_IS("outgoing", kershaw_get_currents(s, LEFT, out.a, NULL));
    NO_SOLVER(kershaw_set_exchange(NULL, NULL, NULL));
}

#define SETTING(function, name, ...) \
    NO_SOLVER(function(NULL, 1));    \
    EACH_REFUSED(function(s, x), RANGE, name " is %ld", __VA_ARGS__)

static void setting_calls(void) {
    start_afresh();
    SETTING(kershaw_set_tvb, "M", -1);
    SETTING(kershaw_set_cfl, "factor", -1, 0, 2);
    SETTING(kershaw_set_max_step, "dt", -1, 0);
    SETTING(kershaw_set_step_limit, "steps", -1, 0);
    SETTING(kershaw_set_threads, "threads", -1, 0, 1025);
    NO_SOLVER(kershaw_set_monitor(NULL, NULL, NULL));
    NO_SOLVER(kershaw_set_integrator(NULL, KERSHAW_INTEGRATOR_IMEX));
    CONSTANT("kind", 0, KERSHAW_INTEGRATOR_SSPRK_9_3, kershaw_set_integrator(s, x));
    GETTER(kershaw_get_integrator, "kind", &out.first);
    NO_SOLVER(kershaw_set_path(NULL, KERSHAW_PATH_PORTABLE));
    CONSTANT("path", KERSHAW_PATH_PORTABLE, KERSHAW_PATH_AVX512, kershaw_set_path(s, x));
    GETTER(kershaw_get_path, "path", &out.first);
}

static void stepping_calls(void) {
    start_afresh();
    GETTER(kershaw_get_stable_step, "dt", out.a);
    NO_SOLVER(kershaw_step(NULL));
    NO_SOLVER(kershaw_step_by(NULL, 1e-3));
    EACH_REFUSED(kershaw_step_by(s, x), TIME, "%ld", -1, 0, 77);
    NO_SOLVER(kershaw_advance(NULL, 1));
    NO_SOLVER(kershaw_advance_to_steady_state(NULL, 1e-3, 1, NULL));
    EACH_REFUSED(kershaw_advance_to_steady_state(s, x, 1, out.a), RANGE, "tolerance is %ld", 0, -1);
    kershaw_solver *const pair[] = {s, NULL};
    NULL_IS("solvers", kershaw_advance_many(NULL, 1, 1, 1, NULL));
    NULL_IS("solver 1 (counting from 0): it", kershaw_advance_many(pair, 2, 1, 1, NULL));
    EACH_REFUSED(kershaw_advance_many(&s, 1, 1, x, &out.first), RANGE, "threads is %ld", 0, 1025);
    COUNT_OF("len", kershaw_advance_many(&s, x, 1, 1, NULL));
}

static void a_time_in_the_past(void) {
    start_afresh();
    REFUSED(kershaw_advance(s, 0.125), TIME, "past", 0);
    CHECK(strstr(kershaw_last_error(), "0.125") && strstr(kershaw_last_error(), "0.25"));
    REFUSED(kershaw_advance(s, NAN), TIME, "NaN", 0);
    REFUSED(kershaw_advance(s, INFINITY), TIME, "inf", 0);
    REFUSED(kershaw_advance_to_steady_state(s, 1e-3, 0.125, out.a), TIME, "past", 0);
    REFUSED(kershaw_advance_many(&s, 1, 0.125, 1, NULL), TIME, "past", 0);
    CHECK_OK(kershaw_advance(s, 0.25));
    CHECK_OK(kershaw_advance(s, 0.5));
}

static void tally_calls(void) {
    start_afresh();
    NO_SOLVER(kershaw_get_tally(NULL, 0, out.a));
    NULL_IS("value", kershaw_get_tally(s, 0, NULL));
    CONSTANT("which", 0, KERSHAW_TALLY_PRECURSORS_DECAYED, kershaw_get_tally(s, x, out.a));
    NO_SOLVER(kershaw_get_count(NULL, 0, &out.count));
    NULL_IS("value", kershaw_get_count(s, 0, NULL));
    CONSTANT("which", 0, KERSHAW_COUNT_REJECTIONS, kershaw_get_count(s, x, &out.count));
    ARRAY_CALL(kershaw_get_absorbed, "out", out.a, CELLS);
    NO_SOLVER(kershaw_reset_tallies(NULL));
}

static void checkpoint_calls(void) {
    start_afresh();
    GETTER(kershaw_saved_size, "bytes", &out.count);
    NO_SOLVER(kershaw_save(NULL, saved, size));
    NULL_IS("buffer", kershaw_save(s, NULL, size));
    LENGTH_OF("bytes", size, kershaw_save(s, saved, x));
    NULL_IS("buffer", kershaw_load(NULL, size, &made));
    NULL_IS("out", kershaw_load(saved, size, NULL));
    EACH_REFUSED(kershaw_load(saved, x, &made), LENGTH, "bytes is %ld", -1, INT64_MAX);
    GETTER(kershaw_save_file, "path", "build/never-written");
    NULL_IS("path", kershaw_load_file(NULL, &made));
    NULL_IS("out", kershaw_load_file("build/never-written", NULL));
}

static void method_of_lines_calls(void) {
    start_afresh();
    double state[STATE] = {1};
    GETTER(kershaw_get_state_size, "len", &out.count);
    NO_SOLVER(kershaw_evaluate_rhs(NULL, ALL, 0, state, out.a, STATE));
    NULL_IS("state", kershaw_evaluate_rhs(s, ALL, 0, NULL, out.a, STATE));
    NULL_IS("rhs", kershaw_evaluate_rhs(s, ALL, 0, state, NULL, STATE));
    LENGTH_OF("state", STATE, kershaw_evaluate_rhs(s, ALL, 0, state, out.a, x));
    TERMS(kershaw_evaluate_rhs(s, x, 0, state, out.a, STATE));
    ARRAY_CALL_WITH(kershaw_apply_limiters, "state", state, STATE, 0);
    NO_SOLVER(kershaw_get_euler_step(NULL, ALL, 0, out.a));
    NULL_IS("dt", kershaw_get_euler_step(s, ALL, 0, NULL));
    TERMS(kershaw_get_euler_step(s, x, 0, out.a));
}

/* For a call whose arguments are N, a basis, moments, their count, and then those given. */
#define POINT_CALL(function, ...)                                        \
    MOMENT_ORDER(function(x, LEGENDRE, MOMENTS, 1, __VA_ARGS__));        \
    BASIS(function(ORDER, x, MOMENTS, 1, __VA_ARGS__));                  \
    NULL_IS("moments", function(ORDER, LEGENDRE, NULL, 1, __VA_ARGS__)); \
    COUNT_OF("points", function(ORDER, LEGENDRE, MOMENTS, x, __VA_ARGS__))
#define ONE_POINT ORDER, LEGENDRE, MOMENTS, 1
#define NO_DENSITY(function, ...) \
    REFUSED(function(ORDER, DENSITY, MOMENTS, __VA_ARGS__), CONSTANT, "DENSITY", 0)

static void closure_calls(void) {
    start_afresh();
    POINT_CALL(kershaw_close_moments, out.a);
    NO_DENSITY(kershaw_close_moments, 1, out.a);
    NULL_IS("next", kershaw_close_moments(ONE_POINT, NULL));
    POINT_CALL(kershaw_compute_bounds, out.a, out.b, 1);
    NO_DENSITY(kershaw_compute_bounds, 1, out.a, out.b, 1);
    NULL_IS("lower", kershaw_compute_bounds(ONE_POINT, NULL, out.b, 1));
    NULL_IS("upper", kershaw_compute_bounds(ONE_POINT, out.a, NULL, 1));
    LENGTH_OF("lower", 1, kershaw_compute_bounds(ONE_POINT, out.a, out.b, x));
    POINT_CALL(kershaw_compute_flux, out.a, WIDTH);
    NO_DENSITY(kershaw_compute_flux, 1, out.a, WIDTH);
    NULL_IS("flux", kershaw_compute_flux(ONE_POINT, NULL, WIDTH));
    LENGTH_OF("flux", WIDTH, kershaw_compute_flux(ONE_POINT, out.a, x));
    POINT_CALL(kershaw_compute_wave_speeds, out.a, WIDTH);
    NO_DENSITY(kershaw_compute_wave_speeds, 1, out.a, WIDTH);
    NULL_IS("speeds", kershaw_compute_wave_speeds(ONE_POINT, NULL, WIDTH));
    LENGTH_OF("speeds", WIDTH, kershaw_compute_wave_speeds(ONE_POINT, out.a, x));
}

static void realizability_calls(void) {
    start_afresh();
    POINT_CALL(kershaw_test_realizable, 0, &out.first, 1);
    NO_DENSITY(kershaw_test_realizable, 1, 0, &out.first, 1);
    NULL_IS("flags", kershaw_test_realizable(ONE_POINT, 0, NULL, 1));
    LENGTH_OF("flags", 1, kershaw_test_realizable(ONE_POINT, 0, &out.first, x));
    REFUSED(kershaw_test_realizable(ONE_POINT, -1, &out.first, 1), RANGE, "tolerance is -1", 0);
    MOMENT_ORDER(kershaw_compute_theta(x, LEGENDRE, MOMENTS, MOMENTS, 1, out.a, 1));
    BASIS(kershaw_compute_theta(ORDER, x, MOMENTS, MOMENTS, 1, out.a, 1));
    NO_DENSITY(kershaw_compute_theta, MOMENTS, 1, out.a, 1);
    NULL_IS("means", kershaw_compute_theta(ORDER, LEGENDRE, NULL, MOMENTS, 1, out.a, 1));
    NULL_IS("values", kershaw_compute_theta(ORDER, LEGENDRE, MOMENTS, NULL, 1, out.a, 1));
    NULL_IS("theta", kershaw_compute_theta(ORDER, LEGENDRE, MOMENTS, MOMENTS, 1, NULL, 1));
    COUNT_OF("points", kershaw_compute_theta(ORDER, LEGENDRE, MOMENTS, MOMENTS, x, out.a, 1));
    LENGTH_OF("theta", 1, kershaw_compute_theta(ORDER, LEGENDRE, MOMENTS, MOMENTS, 1, out.a, x));
}

static void conversion_calls(void) {
    start_afresh();
    POINT_CALL(kershaw_convert_moments, DENSITY, out.a, 1);
    BASIS(kershaw_convert_moments(ONE_POINT, x, out.a, WIDTH));
    NULL_IS("out", kershaw_convert_moments(ONE_POINT, DENSITY, NULL, 1));
    LENGTH_OF("out", 1, kershaw_convert_moments(ONE_POINT, DENSITY, out.a, x));
    POINT_CALL(kershaw_ordinates_from_moments, 2, out.a, out.b, 2);
    NO_DENSITY(kershaw_ordinates_from_moments, 1, 2, out.a, out.b, 2);
    NULL_IS("mu", kershaw_ordinates_from_moments(ONE_POINT, 2, NULL, out.b, 2));
    NULL_IS("weights", kershaw_ordinates_from_moments(ONE_POINT, 2, out.a, NULL, 2));
    LENGTH_OF("mu", 2, kershaw_ordinates_from_moments(ONE_POINT, 2, out.a, out.b, x));
    EACH_REFUSED(kershaw_ordinates_from_moments(ONE_POINT, x, out.a, out.b, x), RANGE,
                 "directions is %ld", -1, 1, 65);
}

static void moments_from_ordinates_call(void) {
    const double *in = ONES;
    start_afresh();
    MOMENT_ORDER(kershaw_moments_from_ordinates(x, DENSITY, in, in, 1, in, 1, out.a, 1));
    BASIS(kershaw_moments_from_ordinates(1, x, in, in, 1, in, 1, out.a, 2));
    NULL_IS("mu", kershaw_moments_from_ordinates(1, DENSITY, NULL, in, 1, in, 1, out.a, 1));
    NULL_IS("weights", kershaw_moments_from_ordinates(1, DENSITY, in, NULL, 1, in, 1, out.a, 1));
    NULL_IS("psi", kershaw_moments_from_ordinates(1, DENSITY, in, in, 1, NULL, 1, out.a, 1));
    NULL_IS("moments", kershaw_moments_from_ordinates(1, DENSITY, in, in, 1, in, 1, NULL, 1));
    COUNT_OF("points", kershaw_moments_from_ordinates(1, DENSITY, in, in, 1, in, x, out.a, 1));
    LENGTH_OF("moments", 1, kershaw_moments_from_ordinates(1, DENSITY, in, in, 1, in, 1, out.a, x));
    EACH_REFUSED(kershaw_moments_from_ordinates(1, DENSITY, in, in, x, in, 1, out.a, 1), RANGE,
                 "directions is %ld", -1, 0, 4097);
}

RUN_TESTS(TEST(lifecycle_calls), TEST(names_of_unknown_constants), TEST(mesh_calls),
          TEST(solution_calls), TEST(medium_calls), TEST(phase_function_calls),
          TEST(boundary_calls), TEST(setting_calls), TEST(stepping_calls),
          TEST(a_time_in_the_past), TEST(tally_calls), TEST(checkpoint_calls),
          TEST(method_of_lines_calls), TEST(closure_calls), TEST(realizability_calls),
          TEST(conversion_calls), TEST(moments_from_ordinates_call))
