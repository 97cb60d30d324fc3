/* Runs the sections named on the command line, or all of them. */
#include "bench.h"

static const struct {
    const char *name, *title;
    void (*run)(void);
} sections[] = {
    {"literal", "Plane source against the literal version (k = 4, 100 cells)", bench_literal},
    {"limiters", "The limiters, in ns per cell and stage (k = 4, 100 cells)", bench_limiters},
    {"bands", "Bands, in ns per band, cell and stage (k = 4, 100 cells)", bench_bands},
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
    {"implicit", "An implicit step in explicit ones (N = 3, four bands, k = 4)", bench_implicit},
    {"columns", "A thousand columns of 60 layers (N = 4, two bands)", bench_columns},
    {"gradients", "Columns with their whole gradient, over their light alone", bench_gradients},
    {"steady", "Steady solves to 1e-5 (Kershaw's closure, N = 3, two bands)", bench_steady},
    {"settings", "Implicit steps and steady solves for each k, in us a cell", bench_settings},
    {"random-slabs", "Random steady slabs to 1e-4, with Kershaw's closure", bench_random_slabs},
    {"criticality", "k to 1e-5 (K3, k = 3, one cell a region)", bench_criticality},
    {"groups", "The cost of groups (K3, cuts 0, 0.2, 1, k = 3)", bench_groups},
    {"spheres", "A sphere's k against a slab's (N = 3, cuts 0, 0.5, 1, to 1e-6)", bench_spheres},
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
