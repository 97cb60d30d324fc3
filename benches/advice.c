/* For each wanted error, the scheme and the uniform mesh that get there soonest. The error is
 * against the same closure on a much finer mesh, at t = 1. */
#include <math.h>

#include "bench.h"

enum { N = 3, SAMPLES = 4801, TARGETS = 5, MOST_CELLS = 4000 };
static const double targets[TARGETS] = {1e-2, 1e-3, 1e-4, 1e-5, 1e-6};
static const double longest_run = 0.1;

typedef struct {
    int32_t k, integrator;
    double cfl;
} scheme;

enum { DEFAULT = KERSHAW_INTEGRATOR_DEFAULT, FOURTH = KERSHAW_INTEGRATOR_SSPRK_10_4 };
static const scheme schemes[] = {
    {1, DEFAULT, 1},   {2, DEFAULT, 1}, {3, DEFAULT, 1},   {3, DEFAULT, 1.7}, {4, DEFAULT, 1},
    {4, DEFAULT, 1.3}, {5, DEFAULT, 1}, {5, FOURTH, 1},    {5, FOURTH, 1.3},  {6, DEFAULT, 1.7},
    {6, FOURTH, 1},    {6, FOURTH, 1.3}, {7, DEFAULT, 2.7}, {7, FOURTH, 1},    {7, FOURTH, 1.3}};

/* exp(-4 z^2) in a scatterer on [-4,4]. */
static kershaw_solver *make_wide_pulse(const job *j) {
    const int64_t points = j->cells * (j->k + 1);
    double *values = require_array(points);
    kershaw_solver *s = make_smooth(j);
    for (int64_t i = 0; i <= j->cells; i++) values[i] = 8.0 * (double)i / (double)j->cells - 4;
    require(kershaw_set_mesh(s, values, j->cells + 1));
    require(kershaw_get_nodes(s, values, points));
    for (int64_t i = 0; i < points; i++) values[i] = 1e-8 + exp(-4 * values[i] * values[i]);
    require(kershaw_set_moments(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES, values, points));
    free(values);
    return s;
}

static double solve(const job *j, const scheme *by, double half_width, double *densities) {
    double z[SAMPLES];
    for (int i = 0; i < SAMPLES; i++) z[i] = half_width * ((2.0 * i + 1) / SAMPLES - 1);
    kershaw_solver *s = j->make(j);
    require(kershaw_set_integrator(s, by->integrator));
    require(kershaw_set_cfl(s, by->cfl));
    double start = seconds();
    require(kershaw_advance(s, 1));
    double elapsed = seconds() - start;
    require(kershaw_sample(s, KERSHAW_BASIS_DENSITY, z, SAMPLES, densities, SAMPLES));
    kershaw_destroy(s);
    return elapsed;
}

static void advise(const char *name, kershaw_solver *(*make)(const job *), double half_width) {
    static double exact[SAMPLES], found[SAMPLES];
    job best[TARGETS] = {{0}}, trial = {.make = make, .N = N, .k = 6, .cells = 1200};
    const scheme *best_by[TARGETS];
    solve(&trial, &(scheme){6, DEFAULT, 1}, half_width, exact);
    for (const scheme *by = schemes; by < schemes + sizeof schemes / sizeof *by; by++) {
        trial.k = by->k;
        double error = 1;
        trial.median = 0;
        for (trial.cells = 8; error > targets[TARGETS - 1] && trial.median < longest_run &&
                              trial.cells < MOST_CELLS;
             trial.cells += trial.cells / 8 * 2) {
            double times[3], difference = 0, total = 0;
            for (int round = 0; round < 3; round++)
                times[round] = solve(&trial, by, half_width, found);
            for (int i = 0; i < SAMPLES; i++) {
                difference += fabs(found[i] - exact[i]);
                total += exact[i];
            }
            trial.median = median(times, 3);
            error = difference / total;
            for (int t = 0; t < TARGETS; t++) {
                if (error > targets[t] || (best[t].k && trial.median > best[t].median)) continue;
                best[t] = trial;
                best_by[t] = by;
            }
        }
    }
    for (int t = 0; t < TARGETS && best[t].k; t++) {
        printf("%-13s %.0e   k = %d, %-12s CFL %.1f, %4ld cells, %7.3f ms\n", name, targets[t],
               best[t].k, best_by[t]->integrator == FOURTH ? "SSPRK(10,4)," : "default,",
               best_by[t]->cfl, (long)best[t].cells, 1e3 * best[t].median);
    }
}

void bench_advice(void) {
    advise("wide pulse", make_wide_pulse, 4);
    advise("plane source", make_plane_source, 1.2);
}
