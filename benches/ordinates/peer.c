/* Sets the discrete-ordinates kernel up, and times it. */
#define _POSIX_C_SOURCE 200809L
#include <dlfcn.h>
#include <math.h>

#include "gauss.h"
#include "race.h"

enum { MOST_DIRECTIONS = 256 };

typedef struct {
    long n;
    double dz, sa, ss, *mu, *w, *src;
} parameters;

typedef void kernel(const parameters *, double *cells, double dt, long steps);

/* The Courant numbers at which SSPRK(10,4) is still stable, by k. */
static const double COURANT[] = {0, 0, 1.3, 0.68, 0.44, 0.31, 0.23, 0.18};

const char *kernel_folder;

static kernel *load_kernel(int lanes, int vectors, int k) {
    char path[4096];
    kernel *run;
    snprintf(path, sizeof path, "%s/kernel-%d-%d-%d.so", kernel_folder, lanes, vectors, k);
    void *library = dlopen(path, RTLD_NOW), *symbol = library ? dlsym(library, "run") : NULL;
    if (!symbol) {
        fprintf(stderr, "%s\n", dlerror());
        exit(EXIT_FAILURE);
    }
    memcpy(&run, &symbol, sizeof run);
    return run;
}

/* The positive half of the directions. */
static void set_directions(const settings *with, double *mu, double *weights) {
    int half = with->unknowns / 2;
    gauss_rule(with->bands == 2 ? half : 2 * half, mu, weights);
    for (int j = 0; j < half; j++) {
        mu[j] = with->bands == 2 ? (mu[j] + 1) / 2 : mu[half + j];
        weights[j] = with->bands == 2 ? weights[j] / 2 : weights[half + j];
    }
}

double run_peer(const problem *p, const settings *with, int repeats, solution *out) {
    static double mu[MOST_DIRECTIONS], weights[MOST_DIRECTIONS];
    static double start[MOST_CELLS * MOST_MODES], source[MOST_CELLS * MOST_MODES];
    const int k = out->k = with->k, cells = out->cells = with->cells;
    const int lanes = with->is_wide ? 8 : 4, psi_size = with->unknowns * k;
    const int size = psi_size + (k + lanes - 1) / lanes * lanes;
    double dz = with->length / cells, elapsed = 0;
    if (with->mesh) dz = p->source_edge / fmax(1, round(p->source_edge / dz));
    for (int i = 0; i <= cells; i++) out->edges[i] = i * dz;
    set_directions(with, mu, weights);
    project(p, p->initial, out, p->initial ? start : source);
    memset(p->initial ? source : start, 0, sizeof start);

    void *memory;
    if (posix_memalign(&memory, 64,
                       sizeof(double) * (size_t)(4 * cells * size))) exit(EXIT_FAILURE);
    double *y = memory;
    const parameters slab = {cells, dz, 0, 1, mu, weights, source};
    const long steps = (long)ceil(p->t * (1 / (COURANT[k] * dz) + 1.0 / 6));
    kernel *run = load_kernel(lanes, with->unknowns / 2 / lanes, k);
    while (repeats--) {
        for (int cell = 0; cell < cells; cell++) {
            for (int j = 0; j < psi_size; j++)
                y[cell * size + j] = start[cell * k + j / lanes % k] / 2;
            for (int i = 0; i < k; i++) y[cell * size + psi_size + i] = start[cell * k + i];
        }
        double began = seconds();
        run(&slab, y, p->t / (double)steps / 6, steps);
        elapsed = seconds() - began;
    }
    for (int i = 0; i < cells * k; i++) out->modes[i] = y[i / k * size + psi_size + i % k];
    free(memory);
    return elapsed;
}
