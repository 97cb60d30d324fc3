/* What non-smooth data cost, and the gain over the paper's formulas as printed. */
#include <math.h>

#include "bench.h"

double literal_plane_source(size_t N, size_t k, size_t cells, double t, double *densities);

enum { K = 4, CELLS = 100, NODES = CELLS * (K + 1) };

static double literal_densities[CELLS], own_densities[CELLS];

static double run_literal(const job *j) {
    return literal_plane_source((size_t)j->N, K, CELLS, j->t, literal_densities);
}

static double run_own(const job *j) {
    kershaw_solver *s = make_plane_source(j);
    double start = seconds();
    require(kershaw_advance(s, j->t));
    double elapsed = seconds() - start;
    require(kershaw_get_moments(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_CELLS, own_densities,
                                CELLS));
    kershaw_destroy(s);
    return elapsed;
}

void bench_literal(void) {
    for (int32_t N = 3; N <= 7; N += 4) {
        job jobs[] = {{.run = run_literal, .N = N, .t = 1},
                      {.run = run_own, .N = N, .k = K, .cells = CELLS, .t = 1}};
        measure(jobs, 2, 3);
        double difference = 0, total = 0;
        for (int i = 0; i < CELLS; i++) {
            difference += fabs(own_densities[i] - literal_densities[i]);
            total += own_densities[i];
        }
        printf("K%d  literal %.0f ms, kershaw %.2f ms: %.0f times as fast; they differ by %.0e\n",
               N, 1e3 * jobs[0].median, 1e3 * jobs[1].median, ratio_of(&jobs[0], &jobs[1]),
               difference / total);
    }
}

/* The plane source's pulse times `scale`, with nothing at all around it. */
static kershaw_solver *make_scaled_pulse(const job *j, double scale) {
    const double sigma = 3.2e-4;
    double values[NODES];
    kershaw_solver *s = make_plane_source(j);
    require(kershaw_get_nodes(s, values, NODES));
    for (int i = 0; i < NODES; i++)
        values[i] = scale * exp(-values[i] * values[i] / (4 * sigma)) / sqrt(acos(-1) * sigma);
    require(kershaw_set_moments(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES, values, NODES));
    require(kershaw_set_boundary(s, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_VACUUM));
    require(kershaw_set_boundary(s, KERSHAW_SIDE_RIGHT, KERSHAW_BOUNDARY_VACUUM));
    return s;
}

kershaw_solver *make_vacuum(const job *j) { return make_scaled_pulse(j, 1); }

/* An ordinary density with a subnormal absorption, so that every stage meets subnormals. */
static kershaw_solver *make_subnormal(const job *j) {
    const double tiny = 1e-310;
    kershaw_solver *s = make_smooth(j);
    require(kershaw_set_absorption(s, KERSHAW_LAYOUT_UNIFORM, &tiny, 1));
    return s;
}

/* The front's tail then passes through the subnormal range. */
static kershaw_solver *make_faint_vacuum(const job *j) { return make_scaled_pulse(j, 1e-270); }

static kershaw_solver *make_beam(const job *j) {
    return require_case(KERSHAW_CASE_SOURCE_BEAM, j->N, K, CELLS);
}

static kershaw_solver *make_beam_without_slope_limiter(const job *j) {
    kershaw_solver *s = make_beam(j);
    require(kershaw_set_tvb(s, INFINITY));
    return s;
}

void bench_limiters(void) {
    enum { SMOOTH, PLANE, VACUUM, SUBNORMAL, FAINT, BARE_BEAM, BEAM, ROWS };
    static const struct {
        const char *name;
        kershaw_solver *(*make)(const job *);
        double t;
        int against;
    } rows[ROWS] = {
        {"smooth data", make_smooth, 0.42, SMOOTH},
        {"plane source", make_plane_source, 1, SMOOTH},
        {"plane source, exact vacuum", make_vacuum, 1, SMOOTH},
        {"smooth, subnormal absorption", make_subnormal, 0.42, SMOOTH},
        {"exact vacuum, scaled by 1e-270", make_faint_vacuum, 1, VACUUM},
        {"source beam, no slope limiter", make_beam_without_slope_limiter, 2.5, SMOOTH},
        {"source beam", make_beam, 2.5, BARE_BEAM},
    };
    for (int32_t N = 3; N <= 7; N += 4) {
        job jobs[ROWS];
        for (int r = 0; r < ROWS; r++)
            jobs[r] = (job){.make = rows[r].make, .N = N, .k = K, .cells = CELLS, .t = rows[r].t};
        measure(jobs, ROWS, 41);
        for (int r = 0; r < ROWS; r++) {
            printf("K%d  %-31s %6.1f", N, rows[r].name, jobs[r].median);
            int against = rows[r].against;
            double ratio = ratio_of(&jobs[r], &jobs[against]);
            if (r != against) printf("  %.2f x %s", ratio, rows[against].name);
            putchar('\n');
        }
    }
}
