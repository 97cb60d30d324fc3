/* Runs the sections named on the command line, or all of them. */
#define _POSIX_C_SOURCE 200809L
#include "bench.h"

#include <math.h>
#include <string.h>
#include <time.h>

double seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double median(double *values, int count) {
    qsort(values, (size_t)count, sizeof *values, ascending);
    return values[count / 2];
}

double time_per_update(kershaw_solver *s, double t, int steps) {
    int32_t N, k;
    int64_t cells, stages;
    require(kershaw_get_shape(s, &N, &k, &cells));
    if (steps > 0) {
        /* The first step pays for a two-step method's start and for a cold cache. */
        require(kershaw_step(s));
        require(kershaw_reset_tallies(s));
    }
    double start = seconds();
    if (steps == 0) require(kershaw_advance(s, t));
    for (int step = 0; step < steps; step++) require(kershaw_step(s));
    double elapsed = seconds() - start;
    require(kershaw_get_count(s, KERSHAW_COUNT_STAGES, &stages));
    kershaw_destroy(s);
    return 1e9 * elapsed / (double)(cells * stages);
}

void measure(job *jobs, int count, int rounds) {
    double *costs = require_array(count * rounds);
    for (int round = 0; round < rounds; round++) {
        for (const job *j = jobs; j < jobs + count; j++) {
            costs[(j - jobs) * rounds + round] =
                j->run ? j->run(j) : time_per_update(j->make(j), j->t, j->steps);
        }
    }
    for (int j = 0; j < count; j++) jobs[j].median = median(costs + j * rounds, rounds);
    free(costs);
}

kershaw_solver *make_plane_source(const job *j) {
    return require_case(KERSHAW_CASE_PLANE_SOURCE, j->N, j->k, j->cells);
}

kershaw_solver *make_smooth(const job *j) {
    const int64_t points = j->cells * (j->k + 1);
    const double one = 1, turn = 2 * acos(-1);
    double *values = require_array(points);
    kershaw_solver *s;
    require(kershaw_create(j->N, j->k, j->cells, &s));
    require(kershaw_get_nodes(s, values, points));
    for (int64_t i = 0; i < points; i++) values[i] = 2 + sin(turn * values[i]);
    require(kershaw_set_moments(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES, values, points));
    require(kershaw_set_scattering(s, KERSHAW_LAYOUT_UNIFORM, &one, 1));
    require(kershaw_set_boundary(s, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_PERIODIC));
    free(values);
    return s;
}

static const struct {
    const char *name, *title;
    void (*run)(void);
} sections[] = {
    {"literal", "Plane source against the literal version (k = 4, 100 cells)", bench_literal},
    {"limiters", "The limiters, in ns per cell and stage (k = 4, 100 cells)", bench_limiters},
    {"paths", "Vector paths on smooth data (k = 4, 1000 cells)", bench_paths},
    {"sizes", "Mesh size, in ns per cell and stage (smooth data)", bench_sizes},
    {"orders", "Moment order, in ns per cell and stage (k = 4, 100 cells)", bench_orders},
    {"memory", "Memory, in copies of the solution (per-cell medium and source)", bench_memory},
    {"host", "A host that sets and reads at every step (K3, k = 4, 100 cells)", bench_host},
    {"features", "Other physics, in ns per cell and stage (K7, k = 4, 100 cells)", bench_features},
    {"threads", "Two threads against one (K3, k = 4)", bench_threads},
    {"batch", "kershaw_close_moments on 4096 points", bench_batch},
    {"peak", "The smooth kernel against the core's FMA peak (k = 4, 1000 cells)", bench_peak},
    {"advice", "The cheapest scheme and mesh for an error (K3, relative L1)", bench_advice},
};

int main(int argc, char **argv) {
    int32_t path;
    int run = 0;
    require(kershaw_get_best_path(&path));
    printf("kershaw %s, vector path %s\n", kershaw_version(), kershaw_path_name(path));
    for (size_t s = 0; s < sizeof sections / sizeof sections[0]; s++) {
        int chosen = argc == 1;
        for (int a = 1; a < argc; a++) chosen |= strcmp(argv[a], sections[s].name) == 0;
        if (!chosen) continue;
        printf("\n[%s] %s\n", sections[s].name, sections[s].title);
        sections[s].run();
        fflush(stdout);
        run++;
    }
    if (run >= argc - 1) return 0;
    fputs("unknown section; there are:", stderr);
    for (size_t s = 0; s < sizeof sections / sizeof sections[0]; s++)
        fprintf(stderr, " %s", sections[s].name);
    fputc('\n', stderr);
    return 2;
}
