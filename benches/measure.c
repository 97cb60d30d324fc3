/* Timing, and the problems that several sections time. */
#define _POSIX_C_SOURCE 200809L
#include "bench.h"

#include <math.h>

#include "model.h"
#include "stopwatch.h"

double seconds(void) { return seconds_now(); }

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
    double sorted[MOST_ROUNDS];
    if (rounds > MOST_ROUNDS) abort();
    for (int round = 0; round < rounds; round++) {
        for (job *j = jobs; j < jobs + count; j++)
            j->costs[round] = j->run ? j->run(j) : time_per_update(j->make(j), j->t, j->steps);
    }
    for (job *j = jobs; j < jobs + count; j++) {
        memcpy(sorted, j->costs, sizeof sorted);
        j->rounds = rounds, j->median = median(sorted, rounds);
    }
}

double median_ratio(const double *costs, const double *against, int rounds) {
    double *ratios = require_array(rounds);
    for (int round = 0; round < rounds; round++) ratios[round] = costs[round] / against[round];
    const double middle = median(ratios, rounds);
    free(ratios);
    return middle;
}

double ratio_of(const job *j, const job *against) {
    return median_ratio(j->costs, against->costs, j->rounds);
}

static kershaw_solver *make_empty(const job *j) {
    const angular_model model = {j->N, j->bands ? j->bands : 1, j->closure};
    return create_model(model, NULL, j->k, j->cells);
}

kershaw_solver *make_plane_source(const job *j) {
    kershaw_solver *s = make_empty(j);
    require(kershaw_set_case(s, KERSHAW_CASE_PLANE_SOURCE));
    return s;
}

kershaw_solver *make_smooth(const job *j) {
    const int64_t points = j->cells * (j->k + 1);
    const double one = 1, turn = 2 * acos(-1);
    double *values = require_array(points);
    kershaw_solver *s = make_empty(j);
    require(kershaw_get_nodes(s, values, points));
    for (int64_t i = 0; i < points; i++) values[i] = 2 + sin(turn * values[i]);
    require(kershaw_set_moments(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES, values, points));
    require(kershaw_set_scattering(s, KERSHAW_LAYOUT_UNIFORM, &one, 1));
    require(kershaw_set_boundary(s, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_PERIODIC));
    free(values);
    return s;
}
