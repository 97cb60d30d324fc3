/* What the sections of the benchmark share. Every figure is a median, and the things that a ratio
 * compares take turns within one run, so that a slow spell of the machine hits them alike. */
#ifndef BENCH_H
#define BENCH_H

#include "require.h"

enum { MOST_ROUNDS = 41 };

typedef struct job job;
struct job {
    /* Does the work once, and returns its cost: by default, nanoseconds per cell and stage. */
    double (*run)(const job *);
    /* Makes the solver that the default `run` advances to `t`, or by `steps` steps. */
    kershaw_solver *(*make)(const job *);
    int32_t N, k;
    int32_t bands, closure; /* Even bands; 0 is the whole range too. */
    int64_t cells;
    double t;
    int steps;
    int rounds;
    double costs[MOST_ROUNDS], median;
};

double seconds(void);
double median(double *values, int count);
/* Fills in the medians of `rounds` rounds of all jobs. */
void measure(job *jobs, int count, int rounds);
/* The median of the rounds' own ratios, which a change in the machine's speed hardly moves. */
double median_ratio(const double *costs, const double *against, int rounds);
double ratio_of(const job *j, const job *against);
double time_per_update(kershaw_solver *s, double t, int steps);

/* Density 2 + sin z in a periodic scatterer: no node comes near the realizability boundary. */
kershaw_solver *make_smooth(const job *);
kershaw_solver *make_plane_source(const job *);
/* The plane source with nothing at all around its pulse. */
kershaw_solver *make_vacuum(const job *);

void bench_literal(void);
void bench_limiters(void);
void bench_bands(void);
void bench_paths(void);
void bench_sizes(void);
void bench_orders(void);
void bench_memory(void);
void bench_host(void);
void bench_features(void);
void bench_threads(void);
void bench_batch(void);
void bench_peak(void);
void bench_advice(void);
void bench_implicit(void);
void bench_columns(void);
void bench_gradients(void);
void bench_steady(void);
void bench_settings(void);
void bench_random_slabs(void);
void bench_criticality(void);
void bench_groups(void);
void bench_spheres(void);

#endif
