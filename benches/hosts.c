/* What a host pays for coupling at every step, and for physics beyond the paper's. */
#include "bench.h"

enum { CELLS = 100, K = 4, STEPS = 500 };

static double coefficients[CELLS * (K + 1)];

static void set_medium(kershaw_solver *s, int32_t layout, int step) {
    const int64_t len = layout == KERSHAW_LAYOUT_CELLS ? CELLS : CELLS * (K + 1);
    for (int64_t i = 0; i < len; i++) coefficients[i] = 1 + 1e-6 * (double)(step + i);
    require(kershaw_set_absorption(s, layout, coefficients, len));
    require(kershaw_set_scattering(s, layout, coefficients, len));
    require(kershaw_set_source(s, KERSHAW_BASIS_DENSITY, layout, coefficients, len));
}

static kershaw_solver *make_layered(const job *j) {
    kershaw_solver *s = make_smooth(j);
    set_medium(s, KERSHAW_LAYOUT_CELLS, 0);
    return s;
}

static double run_coupled(const job *j) {
    double means[CELLS * 4];
    int64_t stages;
    kershaw_solver *s = make_layered(j);
    double start = seconds();
    for (int step = 0; step < STEPS; step++) {
        set_medium(s, KERSHAW_LAYOUT_CELLS, step);
        require(kershaw_step(s));
        require(kershaw_get_moments(s, KERSHAW_BASIS_LEGENDRE, KERSHAW_LAYOUT_CELLS, means,
                                    CELLS * 4));
    }
    double elapsed = seconds() - start;
    require(kershaw_get_count(s, KERSHAW_COUNT_STAGES, &stages));
    kershaw_destroy(s);
    return 1e9 * elapsed / (double)(CELLS * stages);
}

void bench_host(void) {
    job jobs[] = {{.make = make_layered, .N = 3, .k = K, .cells = CELLS, .t = 1.5},
                  {.run = run_coupled, .N = 3, .k = K, .cells = CELLS}};
    measure(jobs, 2, 21);
    printf("one advance %.1f ns per cell and stage; setting sigma_a, sigma_s and the source and\n"
           "reading all means %.1f ns: %.0f%% more\n",
           jobs[0].median, jobs[1].median, 100 * (ratio_of(&jobs[1], &jobs[0]) - 1));
}

static kershaw_solver *make_nodal(const job *j) {
    kershaw_solver *s = make_smooth(j);
    set_medium(s, KERSHAW_LAYOUT_NODES, 0);
    return s;
}

static kershaw_solver *make_implicit(const job *j) {
    kershaw_solver *s = make_layered(j);
    require(kershaw_set_integrator(s, KERSHAW_INTEGRATOR_IMEX));
    return s;
}

static kershaw_solver *make_anisotropic(const job *j) {
    const double g = 0.7;
    kershaw_solver *s = make_layered(j);
    require(kershaw_set_henyey_greenstein(s, KERSHAW_LAYOUT_UNIFORM, &g, 1));
    return s;
}

static kershaw_solver *make_half_range(const job *j) {
    kershaw_solver *s = make_layered(j);
    require(kershaw_set_half_range_isotropic(s, KERSHAW_SIDE_LEFT, 1));
    require(kershaw_set_half_range_isotropic(s, KERSHAW_SIDE_RIGHT, 1));
    return s;
}

void bench_features(void) {
    enum { COUNT = 5 };
    static const char *const names[COUNT] = {
        "per-cell medium and source", "nodal medium and source", "IMEX", "Henyey-Greenstein",
        "two half-range sides"};
    kershaw_solver *(*const makers[COUNT])(const job *) = {make_layered, make_nodal, make_implicit,
                                                           make_anisotropic, make_half_range};
    job jobs[COUNT];
    for (int i = 0; i < COUNT; i++)
        jobs[i] = (job){.make = makers[i], .N = 7, .k = K, .cells = CELLS, .steps = 100};
    measure(jobs, COUNT, 11);
    for (int i = 0; i < COUNT; i++)
        printf("%-27s %6.1f (%.2f x)\n", names[i], jobs[i].median, ratio_of(&jobs[i], &jobs[0]));
}
