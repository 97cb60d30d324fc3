/* What a sphere's k costs, against that of the half slab with the same layers and settings. */
#include <time.h>

#include "bench.h"
#include "sphere_suite.h"

enum { ROUNDS = 9 };

static double milliseconds(layered_slab layers, resolution how, int32_t geometry, double *k) {
    layers.left = MIRROR;
    kershaw_system *y = layered_body(&layers, how, geometry);
    const clock_t start = clock();
    require(kershaw_system_solve_criticality(y, 1e-6, k));
    const double spent = 1e3 * (double)(clock() - start) / CLOCKS_PER_SEC;
    kershaw_system_destroy(y);
    return spent;
}

static void print_row(const critical_problem *problem, int64_t cells) {
    printf("%-20s %6d", problem->name, (int)cells);
    for (int32_t closure = KERSHAW_CLOSURE_LINEAR; closure >= KERSHAW_CLOSURE_KERSHAW; closure--) {
        resolution how = SPHERE_BANDS;
        double spheres[ROUNDS], slabs[ROUNDS], k;
        how.closure = closure, how.cells = cells;
        const int rounds = cells < 1000 ? ROUNDS : 3;
        for (int round = 0; round < rounds; round++) {
            slabs[round] = milliseconds(problem->slab, how, KERSHAW_GEOMETRY_SLAB, &k);
            spheres[round] = milliseconds(problem->slab, how, KERSHAW_GEOMETRY_SPHERE, &k);
        }
        const double ratio = median_ratio(spheres, slabs, rounds);
        printf(" %11.1e %7.2f %6.1f", k - problem->k, median(spheres, rounds), ratio);
    }
    putchar('\n');
}

void bench_spheres(void) {
    printf("%27s %26s %26s\n", "", "linear closure", "Kershaw's");
    printf("%-20s %6s %11s %7s %6s %11s %7s %6s\n", "", "cells", "error", "ms", "slabs", "error",
           "ms", "slabs");
    for (int i = 0; i < COUNT(published_spheres); i++) print_row(&published_spheres[i], 1);
    for (int64_t cells = 100; cells <= 10000; cells *= 10) print_row(published_spheres, cells);
}
