/* Every vector path that this processor has agrees with the portable one. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "layers.h"

static int32_t best_path(void) {
    int32_t path;
    CHECK_OK(kershaw_get_best_path(&path));
    return path;
}

static int32_t path_of(const kershaw_solver *s) {
    int32_t path;
    CHECK_OK(kershaw_get_path(s, &path));
    return path;
}

/* The relative L1 distance between all the coefficients of two solvers. */
static double distance(const kershaw_solver *a, const kershaw_solver *b) {
    int64_t len;
    CHECK_OK(kershaw_get_state_size(a, &len));
    double *first = doubles(len), *second = doubles(len), sum = 0, total = 0;
    CHECK_OK(kershaw_get_coefficients(a, KERSHAW_BASIS_CHEBYSHEV, first, len));
    CHECK_OK(kershaw_get_coefficients(b, KERSHAW_BASIS_CHEBYSHEV, second, len));
    for (int64_t i = 0; i < len; i++) {
        sum += fabs(first[i] - second[i]);
        total += fabs(first[i]);
    }
    free(first);
    free(second);
    return sum / total;
}

static kershaw_solver *run_on(int32_t path, const kershaw_solver *start, double t) {
    kershaw_solver *s;
    CHECK_OK(kershaw_clone(start, &s));
    CHECK_OK(kershaw_set_path(s, path));
    CHECK_OK(kershaw_advance(s, t));
    CHECK(path_of(s) == path);
    return s;
}

/* Destroys `start`. */
static void check_agreement(kershaw_solver *start, double t, double tolerance) {
    kershaw_solver *portable = run_on(KERSHAW_PATH_PORTABLE, start, t);
    CHECK(distance(start, portable) > 100 * tolerance);
    for (int32_t path = KERSHAW_PATH_AVX2; path <= best_path(); path++) {
        kershaw_solver *vector = run_on(path, start, t);
        CHECK_NEAR(distance(portable, vector), 0, tolerance);
        CHECK(count_of(vector, KERSHAW_COUNT_STEPS) == count_of(portable, KERSHAW_COUNT_STEPS));
        kershaw_destroy(vector);
    }
    kershaw_destroy(portable);
    kershaw_destroy(start);
}

static void paths_agree_on_a_smooth_beam(void) {
    for (int32_t k = 1; k <= KERSHAW_MAX_SPACE_ORDER; k++) {
        for (int32_t N = 1; N <= 7; N += 3)
            check_agreement(new_case(KERSHAW_CASE_MANUFACTURED, N, k, 37), 0.5, 1e-12);
    }
}

/* Every N, and every count of cells left over after whole vectors. */
static void paths_agree_in_random_smooth_media(void) {
    enum { MOST_CELLS = 33, MOST_NODES = MOST_CELLS * (KERSHAW_MAX_SPACE_ORDER + 1) };
    uint64_t seed = 6;
    for (int cells = 1; cells <= MOST_CELLS; cells++) {
        int32_t N = 1 + (cells - 1) % KERSHAW_MAX_MOMENT_ORDER, k = 1 + cells % 7;
        int nodes = cells * (k + 1);
        kershaw_solver *s = new_solver(N, k, cells);
        double z[MOST_NODES], u0[MOST_NODES], sigma[MOST_NODES];
        double phase = 6 * random_uniform(&seed), scale = 0.1 + 3 * random_uniform(&seed);
        CHECK_OK(kershaw_get_nodes(s, z, nodes));
        for (int i = 0; i < nodes; i++) {
            u0[i] = 2 + 0.3 * sin(2 * acos(-1) * z[i] + phase);
            sigma[i] = scale * u0[i];
        }
        CHECK_OK(kershaw_set_boundary(s, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_PERIODIC));
        CHECK_OK(kershaw_set_moments(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES, u0, nodes));
        CHECK_OK(kershaw_set_scattering(s, KERSHAW_LAYOUT_NODES, sigma, nodes));
        CHECK_OK(kershaw_set_absorption(s, KERSHAW_LAYOUT_UNIFORM, &scale, 1));
        CHECK_OK(kershaw_set_source(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES, u0, nodes));
        if (cells % 3 == 0) CHECK_OK(kershaw_set_integrator(s, KERSHAW_INTEGRATOR_IMEX));
        check_agreement(s, 0.1, 1e-12);
    }
}

/* The limiter finds theta to 1e-9. */
static void paths_agree_on_the_plane_source(void) {
    for (int32_t N = 1; N <= 4; N++)
        check_agreement(new_case(KERSHAW_CASE_PLANE_SOURCE, N, 4, 100), 1, 1e-9);
}

/* The limiters' switches amplify rounding here. K2 is left out: on one and the same path, a change
 * in the speed's last bits moves its solution by 3e-4. */
static void paths_agree_on_the_source_beam(void) {
    for (int32_t N = 1; N <= 3; N += 2)
        check_agreement(new_case(KERSHAW_CASE_SOURCE_BEAM, N, 4, 102), 2.5, 1e-6);
}

enum { EXPLICIT, IMPLICIT, STEADY, LAYERS, WAYS };

static kershaw_solver *solve_lit_slab(int32_t path, int32_t closure, int64_t cells, int way) {
    kershaw_solver *s = new_banded(3, 3, cells, 2, closure);
    CHECK_OK(kershaw_set_path(s, path));
    set_uniform_medium(s, 0.5, 3);
    shine(s, 0.8);
    if (way == IMPLICIT) CHECK_OK(kershaw_set_integrator(s, KERSHAW_INTEGRATOR_SDIRK_2));
    CHECK_OK(way == STEADY   ? kershaw_solve_steady(s, 1e-4, NULL)
             : way == LAYERS ? kershaw_solve_layers(s)
                             : kershaw_advance(s, 0.5));
    CHECK(path_of(s) == path && path_of(saved_and_loaded(s)) == path);
    return s;
}

/* On AVX-512, up to four cells lie in half a vector. The vector paths give the same bits. */
static void paths_agree_on_a_few_cells_of_bands(void) {
    for (int trial = 0; trial < 10 * 2 * WAYS; trial++) {
        const int cells = 1 + trial % 10, closure = trial / 10 % 2, way = trial / 20;
        kershaw_solver *before = solve_lit_slab(KERSHAW_PATH_PORTABLE, closure, cells, way);
        CHECK(reflected(before) > 0.01);
        for (int32_t path = KERSHAW_PATH_AVX2; path <= best_path(); path++) {
            kershaw_solver *s = solve_lit_slab(path, closure, cells, way);
            if (path == KERSHAW_PATH_AVX2) CHECK_NEAR(reflected(s), reflected(before), 1e-6);
            else CHECK(same_bits(s, before) && reflected(s) == reflected(before));
            before = s;
        }
    }
}

static void changing_the_path_keeps_the_solution(void) {
    kershaw_solver *s = new_case(KERSHAW_CASE_SOURCE_BEAM, 3, 3, 21), *before;
    CHECK_OK(kershaw_advance(s, 0.5));
    CHECK_OK(kershaw_clone(s, &before));
    for (int32_t path = KERSHAW_PATH_PORTABLE; path <= best_path(); path++) {
        CHECK_OK(kershaw_set_path(s, path));
        CHECK(same_bits(s, before));
    }
}

static void a_solver_starts_on_the_best_path_and_cannot_go_higher(void) {
    kershaw_solver *s = new_solver(1, 1, 1);
    for (int32_t path = best_path() + 1; path <= KERSHAW_PATH_AVX512; path++) {
        const char *name = kershaw_path_name(path);
        CHECK_REFUSED(kershaw_set_path(s, path), KERSHAW_ERROR_UNSUPPORTED, name);
    }
    CHECK(path_of(s) == best_path());
}

static void the_best_path_is_the_processors_unless_lowered(void) {
    int32_t expected = KERSHAW_PATH_PORTABLE;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        expected = KERSHAW_PATH_AVX2;
    if (__builtin_cpu_supports("avx512dq")) expected = KERSHAW_PATH_AVX512;
#endif
    const char *lowered = getenv("KERSHAW_PATH");
    for (int32_t path = KERSHAW_PATH_PORTABLE; lowered && path < expected; path++) {
        if (!strcmp(lowered, kershaw_path_name(path))) expected = path;
    }
    CHECK(best_path() == expected);
}

RUN_TESTS(TEST(paths_agree_on_a_smooth_beam), TEST(paths_agree_in_random_smooth_media),
          TEST(paths_agree_on_the_plane_source), TEST(paths_agree_on_the_source_beam),
          TEST(paths_agree_on_a_few_cells_of_bands), TEST(changing_the_path_keeps_the_solution),
          TEST(a_solver_starts_on_the_best_path_and_cannot_go_higher),
          TEST(the_best_path_is_the_processors_unless_lowered))
