/* Implicit steps and steady solves. */
#include <pthread.h>

#include "bench.h"
#include "random_slabs.h"

enum { STEP_CELLS = 400, LAYERS = 60, COLUMNS = 1000, RANDOM_SLABS = 2000 };

static const double HALVES[] = {0, 1}, RECOMMENDED_CUTS[] = {0, 0.25, 1};

static void set_uniform(kershaw_solver *s, double absorption, double scattering) {
    require(kershaw_set_absorption(s, KERSHAW_LAYOUT_UNIFORM, &absorption, 1));
    require(kershaw_set_scattering(s, KERSHAW_LAYOUT_UNIFORM, &scattering, 1));
}

typedef struct {
    int32_t closure, k, bands;
} setting;

/* N = 3; the density is 2 + sin z in a lit scatterer. */
static kershaw_solver *new_wave(setting how, int32_t integrator) {
    static double edges[STEP_CELLS + 1], u[8 * STEP_CELLS];
    const double *cuts = how.bands == 2 ? HALVES : RECOMMENDED_CUTS;
    kershaw_solver *s;
    const int64_t nodes = STEP_CELLS * (how.k + 1);
    require(kershaw_create_banded(3, how.k, STEP_CELLS, cuts, 1 + how.bands / 2, &s));
    for (int i = 0; i <= STEP_CELLS; i++) edges[i] = 8 * atan(1) * i / STEP_CELLS;
    require(kershaw_set_mesh(s, edges, STEP_CELLS + 1));
    require(kershaw_set_closure(s, how.closure));
    require(kershaw_set_integrator(s, integrator));
    set_uniform(s, 0.1, 1);
    require(kershaw_get_nodes(s, u, nodes));
    for (int i = 0; i < nodes; i++) u[i] = 2 + sin(u[i]);
    require(kershaw_set_moments(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES, u, nodes));
    require(kershaw_set_half_range_isotropic(s, KERSHAW_SIDE_LEFT, 1));
    require(kershaw_set_boundary(s, KERSHAW_SIDE_RIGHT, KERSHAW_BOUNDARY_REFLECTIVE));
    return s;
}

/* In ns a cell and step. Steps of `changing` length need new factors, as a new medium does. */
static double step_cost(setting how, int32_t integrator, int changing) {
    enum { STEPS = 10 };
    kershaw_solver *s = new_wave(how, integrator);
    require(kershaw_set_max_step(s, 0.1));
    require(kershaw_step(s));
    double start = seconds();
    for (int i = 0; i < STEPS; i++)
        require(changing ? kershaw_step_by(s, 0.1 + 1e-3 * i) : kershaw_step(s));
    double cost = 1e9 * (seconds() - start) / (STEPS * STEP_CELLS);
    kershaw_destroy(s);
    return cost;
}

void bench_implicit(void) {
    enum { ROUNDS = 31, KINDS = 4 };
    const int32_t euler = KERSHAW_INTEGRATOR_BACKWARD_EULER;
    const int32_t integrators[] = {KERSHAW_INTEGRATOR_DEFAULT, euler, euler,
                                   KERSHAW_INTEGRATOR_SDIRK_2};
    printf("closure  explicit, ns a cell  backward Euler  with new factors  SDIRK\n");
    for (int32_t closure = 0; closure < 2; closure++) {
        double costs[KINDS][ROUNDS], ratios[KINDS];
        for (int round = 0; round < ROUNDS; round++)
            for (int i = 0; i < KINDS; i++)
                costs[i][round] = step_cost((setting){closure, 4, 4}, integrators[i], i == 2);
        for (int i = 0; i < KINDS; i++) ratios[i] = median_ratio(costs[i], costs[0], ROUNDS);
        printf("%-7s  %19.1f  %14.1f  %16.1f  %5.1f\n", closure ? "linear" : "Kershaw",
               median(costs[0], ROUNDS), ratios[1], ratios[2], ratios[3]);
    }
}

/* In ns a cell. */
static double steady_cost(setting how) {
    kershaw_solver *s = new_wave(how, KERSHAW_INTEGRATOR_DEFAULT);
    double start = seconds();
    require(kershaw_solve_steady(s, 1e-5, NULL));
    double cost = 1e9 * (seconds() - start) / STEP_CELLS;
    kershaw_destroy(s);
    return cost;
}

void bench_settings(void) {
    enum { ROUNDS = 11 };
    printf("bands  k  Kershaw's step  steady  linear step  steady\n");
    for (int32_t row = 0; row < 8; row++) {
        setting how = {0, 2 + row % 4, 2 + 2 * (row / 4)};
        printf("%5d  %d", how.bands, how.k);
        for (; how.closure < 2; how.closure++) {
            double steps[ROUNDS], solves[ROUNDS];
            for (int round = 0; round < ROUNDS; round++) {
                steps[round] = step_cost(how, KERSHAW_INTEGRATOR_BACKWARD_EULER, 0);
                solves[round] = steady_cost(how);
            }
            printf("  %13.2f  %6.1f", 1e-3 * median(steps, ROUNDS), 1e-3 * median(solves, ROUNDS));
        }
        printf("\n");
    }
}

/* Depths from 0.003 to 1, albedos from 0.3 to 1 and g up to 0.85, under a slant beam. */
static kershaw_solver *new_column(uint64_t seed) {
    double edges[LAYERS + 1] = {0}, absorption[LAYERS], scattering[LAYERS], g[LAYERS];
    kershaw_solver *s;
    for (int i = 0; i < LAYERS; i++) {
        edges[i + 1] = edges[i] + pow(0.003, draw(&seed));
        absorption[i] = 0.7 * draw(&seed);
        scattering[i] = 1 - absorption[i];
        g[i] = 0.85 * draw(&seed);
    }
    require(kershaw_create_banded(4, 1, LAYERS, HALVES, 2, &s));
    require(kershaw_set_closure(s, KERSHAW_CLOSURE_LINEAR));
    require(kershaw_set_mesh(s, edges, LAYERS + 1));
    require(kershaw_set_absorption(s, KERSHAW_LAYOUT_CELLS, absorption, LAYERS));
    require(kershaw_set_scattering(s, KERSHAW_LAYOUT_CELLS, scattering, LAYERS));
    require(kershaw_set_henyey_greenstein(s, KERSHAW_LAYOUT_CELLS, g, LAYERS));
    require(kershaw_set_half_range_beam(s, KERSHAW_SIDE_LEFT, 0.6, 1));
    return s;
}

static void *solve_half(void *columns) {
    require(kershaw_solve_layers_many(columns, COLUMNS / 2, 1, NULL));
    return NULL;
}

/* Two halves that share nothing, on threads of the host's: all that the machine allows. */
static void solve_halves(kershaw_solver **columns) {
    pthread_t thread;
    if (pthread_create(&thread, NULL, solve_half, columns + COLUMNS / 2)) exit(EXIT_FAILURE);
    solve_half(columns);
    pthread_join(thread, NULL);
}

void bench_columns(void) {
    enum { ROUNDS = 31 };
    static kershaw_solver *columns[COLUMNS];
    double times[3][ROUNDS];
    for (int i = 0; i < COLUMNS; i++) columns[i] = new_column((uint64_t)i);
    for (int round = 0; round < ROUNDS; round++) {
        for (int way = 0; way < 3; way++) {
            double start = seconds();
            if (way < 2) require(kershaw_solve_layers_many(columns, COLUMNS, 1 + way, NULL));
            else solve_halves(columns);
            times[way][round] = seconds() - start;
        }
    }
    const double gain = median_ratio(times[0], times[1], ROUNDS);
    const double allowed = median_ratio(times[0], times[2], ROUNDS);
    printf("%.1f ms on one thread, %.1f ms on two: a gain of %.2f; separate halves gain %.2f\n",
           1e3 * median(times[0], ROUNDS), 1e3 * median(times[1], ROUNDS), gain, allowed);
    for (int i = 0; i < COLUMNS; i++) kershaw_destroy(columns[i]);
}

static void time_steady_solve(int64_t cells, double depth, double albedo) {
    enum { ROUNDS = 3 };
    double times[ROUNDS];
    int64_t work;
    for (int round = 0; round < ROUNDS; round++) {
        kershaw_solver *s;
        require(kershaw_create_banded(3, 3, cells, HALVES, 2, &s));
        set_uniform(s, depth * (1 - albedo), depth * albedo);
        require(kershaw_set_half_range_beam(s, KERSHAW_SIDE_LEFT, 0.6, 1));
        double start = seconds();
        require(kershaw_solve_steady(s, 1e-5, NULL));
        times[round] = seconds() - start;
        require(kershaw_get_count(s, KERSHAW_COUNT_SOLVED_CELLS, &work));
        kershaw_destroy(s);
    }
    printf("%6ld  %5.0e  %6g  %7.2f  %12ld\n", (long)cells, depth, albedo,
           1e3 * median(times, ROUNDS), (long)work);
}

void bench_steady(void) {
    printf(" cells  depth  albedo       ms  solved cells\n");
    for (int64_t cells = 100; cells <= 100000; cells *= 10) time_steady_solve(cells, 10, 0.9);
    for (double depth = 1; depth < 1e9; depth *= 100) time_steady_solve(1, depth, 1);
    for (double depth = 100; depth < 1e9; depth *= 1000) time_steady_solve(1, depth, 0.9);
}

void bench_random_slabs(void) {
    static double solves[RANDOM_SLABS];
    int failed = 0, resorts = 0, above_a_percent = 0;
    double worst = 0;
    for (int seed = 0; seed < RANDOM_SLABS; seed++) {
        random_slab slab = new_random_slab((uint64_t)seed);
        double error = 0;
        int64_t count;
        if (kershaw_solve_steady(slab.solver, 1e-4, &error)) {
            printf("seed %d: %s\n", seed, kershaw_last_error());
            failed++;
        } else {
            worst = fmax(worst, imbalance_of(slab));
        }
        require(kershaw_get_count(slab.solver, KERSHAW_COUNT_LAST_RESORTS, &count));
        resorts += (int)count;
        above_a_percent += error > 0.01;
        require(kershaw_get_count(slab.solver, KERSHAW_COUNT_LINEAR_SOLVES, &count));
        solves[seed] = (double)count;
        kershaw_destroy(slab.solver);
    }
    printf("%d slabs: %d failed; %d needed the last resort, %d of them with an error above 1%%\n",
           RANDOM_SLABS, failed, resorts, above_a_percent);
    printf("largest imbalance %.1e (infinite if anything is negative); median %g linear solves\n",
           worst, median(solves, RANDOM_SLABS));
}
