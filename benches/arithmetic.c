/* The closure on its own, and the scheme's arithmetic against what the core can do. */
#include <math.h>

#include "bench.h"

static double run_batch(const job *j) {
    enum { POINTS = 4096, REPEATS = 20 };
    const int32_t width = j->N + 1;
    double *moments = require_array(POINTS * width), *next = require_array(POINTS);
    for (int point = 0; point < POINTS; point++) {
        /* A beam on an isotropic background. */
        for (int m = 0; m < width; m++)
            moments[point * width + m] = cos(m * 0.01 * point) + (m % 2 ? 0 : 1.0 / (1 - m * m));
    }
    double start = seconds();
    for (int repeat = 0; repeat < REPEATS; repeat++)
        require(kershaw_close_moments(j->N, KERSHAW_BASIS_CHEBYSHEV, moments, POINTS, next));
    double elapsed = seconds() - start;
    free(moments);
    free(next);
    return elapsed / (POINTS * REPEATS);
}

void bench_batch(void) {
    for (int32_t N = 1; N <= 31; N = 2 * N + 1) {
        job batch = {.run = run_batch, .N = N};
        measure(&batch, 1, 11);
        printf("K%-2d %7.1f million points a second\n", N, 1e-6 / batch.median);
    }
}

#ifdef __x86_64__
#include <immintrin.h>

enum { PEAK_ROUNDS = 2000000, CHAINS = 12 };

#define EACH_CHAIN(X) X(0) X(1) X(2) X(3) X(4) X(5) X(6) X(7) X(8) X(9) X(10) X(11)
#define DECLARE(c) __typeof__(factor) chain##c = factor;
#define FUSE(c) __asm__ volatile("vfmadd213pd %1, %1, %0" : "+v"(chain##c) : "v"(factor));

/* Nanoseconds per operation in enough independent chains to fill every FMA unit. */
#define PEAK(name, features, vector, set)                                      \
    __attribute__((target(features))) static double name(const job *j) {       \
        const double start = seconds();                                        \
        vector factor = set(1 - 1e-9 * j->N);                                  \
        EACH_CHAIN(DECLARE)                                                    \
        for (int round = 0; round < PEAK_ROUNDS; round++) {                    \
            EACH_CHAIN(FUSE)                                                   \
        }                                                                      \
        double operations = 2.0 * PEAK_ROUNDS * CHAINS * (sizeof(vector) / 8); \
        return 1e9 * (seconds() - start) / operations;                         \
    }

PEAK(peak_avx2, "avx2,fma", __m256d, _mm256_set1_pd)
PEAK(peak_avx512, "avx512f", __m512d, _mm512_set1_pd)

/* The operations of one smooth SSPRK(10,4) stage in one cell at k = 4, counted from the formulas. A
 * fused product counts as two and a division as one. */
static double operations_per_update(int N) {
    const double k = 4, moments = N + 1;
    const double split_fluxes = moments * (k + 8), nodes = moments * (k + (2 * k - 1) + 2);
    const double update = moments * (4 + 4 * k + 2 * (k - 1)) + N / 2 * 2 * k + 16;
    const double closure = (k + 1) * (2 * N * (N + 1) + N + 2), combination = 0.3 * 3 * moments * k;
    return split_fluxes + update + nodes + closure + combination;
}

void bench_peak(void) {
    int32_t path;
    require(kershaw_get_best_path(&path));
    if (path == KERSHAW_PATH_PORTABLE) {
        puts("not measured: the portable path has no FMA");
        return;
    }
    for (int32_t N = 1; N <= 31; N = 2 * N + 1) {
        job jobs[] = {{.run = path == KERSHAW_PATH_AVX2 ? peak_avx2 : peak_avx512, .N = N},
                      {.make = make_smooth, .N = N, .k = 4, .cells = 1000, .steps = 10}};
        measure(jobs, 2, 11);
        double rate = operations_per_update(N) / jobs[1].median;
        printf("K%-2d %5.0f operations, %4.1f of %.1f GFLOP/s: %.0f%%\n", N,
               operations_per_update(N), rate, 1 / jobs[0].median,
               100 * operations_per_update(N) * ratio_of(&jobs[0], &jobs[1]));
    }
}
#else
void bench_peak(void) { puts("not measured: the peak loop is written for x86-64"); }
#endif
