/* The four problems, and the relative L1 error against their transport solutions. */
#include <math.h>

#include "ganapol.h"
#include "gauss.h"
#include "race.h"

enum { SAMPLES = 1500 };

static double plane_source(double z) {
    const double sigma = 3.2e-4;
    return exp(-z * z / (4 * sigma)) / sqrt(acos(-1) * sigma);
}

static double pulse(double z) { return exp(-4 * z * z); }

const problem PROBLEMS[4] = {
    {"plane-source", plane_source, 0, 1, {1.15, 1.1, 1.05}},
    {"pulse", pulse, 0, 1, {2.8, 2.5, 2.2, 2, 1.8}},
    {"source-t1", NULL, 0.5, 1, {1.5, 1.4, 1.25}},
    {"source-t5", NULL, 0.5, 5, {5.5, 5, 4.5, 4, 3.5}},
};

void project(const problem *p, double (*function)(double), const solution *on, double *modes) {
    static double x[GAUSS_POINTS], weights[GAUSS_POINTS];
    if (weights[0] == 0) gauss_rule(GAUSS_POINTS, x, weights);
    for (int cell = 0; cell < on->cells; cell++, modes += on->k) {
        double left = on->edges[cell], width = on->edges[cell + 1] - left, values[MOST_MODES];
        double share = function ? 1 : fmax(0, fmin(1, (p->source_edge - left) / width));
        for (int i = 0; i < on->k; i++) modes[i] = 0;
        for (int q = 0; q < GAUSS_POINTS; q++) {
            double along = share * (x[q] + 1) / 2;
            double height = function ? function(left + along * width) : 1;
            double weight = share * weights[q] / 2 * height;
            legendre_values(on->k, 2 * along - 1, values);
            for (int i = 0; i < on->k; i++) modes[i] += (2 * i + 1) * weight * values[i];
        }
    }
}

static double sample_z[SAMPLES], reference[SAMPLES];

static void sample(const solution *s, double *density) {
    for (int j = 0, cell = 0; j < SAMPLES; j++) {
        double values[MOST_MODES];
        while (cell < s->cells && sample_z[j] > s->edges[cell + 1]) cell++;
        density[j] = 0;
        if (cell == s->cells) continue;
        const double *edge = s->edges + cell;
        legendre_values(s->k, 2 * (sample_z[j] - edge[0]) / (edge[1] - edge[0]) - 1, values);
        for (int i = 0; i < s->k; i++) density[j] += s->modes[cell * s->k + i] * values[i];
    }
}

/* The pulses have Ganapol's solution. The sources take the peer's, on 256 directions and a mesh so
 * fine that its error is below 1e-6. */
void prepare_reference(const problem *p) {
    static solution fine;
    const double reach = 1.1 * p->lengths[0];
    for (int j = 0; j < SAMPLES; j++) sample_z[j] = reach * (j + 0.5) / SAMPLES;
    if (p->initial == plane_source) spread_plane_source(sample_z, SAMPLES, reference);
    else if (p->initial == pulse) spread_gaussian(1, 0.5, sample_z, SAMPLES, reference);
    else {
        run_peer(p, &(settings){PEER, 256, 2, 5, 330, 0, p->lengths[0], 1, 0}, 1, &fine);
        sample(&fine, reference);
    }
}

double relative_error(const solution *s) {
    double density[SAMPLES], error = 0, total = 0;
    sample(s, density);
    for (int j = 0; j < SAMPLES; j++)
        error += fabs(density[j] - reference[j]), total += reference[j];
    return error / total;
}
