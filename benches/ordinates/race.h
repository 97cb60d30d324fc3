/* The race against discrete ordinates: the time to reach an error against transport. */
#ifndef RACE_H
#define RACE_H

#include "bench.h"

enum { MOST_CELLS = 400, MOST_MODES = 7, LENGTHS = 5, GAUSS_POINTS = 24 };

/* A pure scatterer with sigma_s = 1 on the whole line, solved on its right half. */
typedef struct {
    const char *name;
    double (*initial)(double z); /* The density at t = 0, or NULL. */
    double source_edge;          /* A unit source reaches this far. */
    double t;
    double lengths[LENGTHS]; /* Where a side may cut the line off, longest first, then zeros. */
} problem;

typedef enum { PEER, LINEAR, KERSHAW, SIDES } side;

typedef struct {
    side side;
    /* The unknowns of a point, and their bands: 1 is Gauss or the whole range, 2 double Gauss. */
    int unknowns, bands;
    int k, cells;
    int32_t integrator;
    double length;
    /* For the peer, whether a face lies at the source's edge. For kershaw, which always has one
     * there, how many times wider the last cells are than the first, less 1. */
    int mesh;
    /* Whether the peer has eight directions in a vector, with AVX-512, or four. */
    int is_wide;
} settings;

/* Legendre modes of the density. */
typedef struct {
    double edges[MOST_CELLS + 1], modes[MOST_CELLS * MOST_MODES];
    int k, cells;
} solution;

/* Both solve `repeats` times, and return the seconds of the last. Setting up is not timed. */
double run_peer(const problem *, const settings *, int repeats, solution *);
double run_kershaw(const problem *, const settings *, int repeats, solution *);

/* The folder with the peer's kernels. */
extern const char *kernel_folder;

extern const problem PROBLEMS[4];

/* The modes of `function` on the mesh of `on`. A NULL function is the problem's source. */
void project(const problem *, double (*function)(double), const solution *on, double *modes);
/* Works out the transport solution that `relative_error` then compares with. */
void prepare_reference(const problem *);
double relative_error(const solution *);

#endif
