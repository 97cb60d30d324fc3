/* How time and memory grow with the mesh, the moment order, the lanes and the threads. */
#include <malloc.h>
#include <unistd.h>

#include "bench.h"

void bench_sizes(void) {
    static const int32_t schemes[][2] = {{3, 4}, {7, 4}, {1, 2}, {3, 7}};
    for (size_t i = 0; i < sizeof schemes / sizeof schemes[0]; i++) {
        const int32_t N = schemes[i][0], k = schemes[i][1];
        job jobs[] = {{.make = make_smooth, .N = N, .k = k, .cells = 1000, .steps = 200},
                      {.make = make_smooth, .N = N, .k = k, .cells = 100000, .steps = 4},
                      {.make = make_smooth, .N = N, .k = k, .cells = 1000000, .steps = 1}};
        measure(jobs, 3, 5);
        printf("K%d, k = %d  1e3 cells %5.1f   1e5 %5.1f (%.2f x)   1e6 %5.1f (%.2f x)\n", N, k,
               jobs[0].median, jobs[1].median, ratio_of(&jobs[1], &jobs[0]), jobs[2].median,
               ratio_of(&jobs[2], &jobs[0]));
    }
}

void bench_orders(void) {
    enum { K7 = 4, COUNT = 10 };
    static const int32_t orders[COUNT] = {1, 2, 3, 5, 7, 8, 11, 15, 23, 31};
    job smooth[COUNT], plane[COUNT];
    for (int i = 0; i < COUNT; i++) {
        smooth[i] = (job){.make = make_smooth, .N = orders[i], .k = 4, .cells = 100, .steps = 50};
        plane[i] = (job){.make = make_plane_source, .N = orders[i], .k = 4, .cells = 100, .t = 1};
    }
    measure(smooth, COUNT, 7);
    measure(plane, COUNT, 5);
    for (int i = 0; i < COUNT; i++) {
        printf("K%-2d  smooth %6.1f (%5.2f x K7)   plane source %6.1f (%5.2f x K7)\n", orders[i],
               smooth[i].median, ratio_of(&smooth[i], &smooth[K7]), plane[i].median,
               ratio_of(&plane[i], &plane[K7]));
    }
}

static kershaw_solver *make_portable(const job *j) {
    kershaw_solver *s = make_smooth(j);
    require(kershaw_set_path(s, KERSHAW_PATH_PORTABLE));
    return s;
}

static kershaw_solver *make_avx2(const job *j) {
    kershaw_solver *s = make_smooth(j);
    require(kershaw_set_path(s, KERSHAW_PATH_AVX2));
    return s;
}

void bench_paths(void) {
    kershaw_solver *(*const makers[])(const job *) = {make_portable, make_avx2, make_smooth};
    int32_t best;
    require(kershaw_get_best_path(&best));
    for (int32_t N = 1; N <= 15; N = 2 * N + 1) {
        job jobs[3];
        for (int32_t path = 0; path <= best; path++)
            jobs[path] = (job){.make = makers[path], .N = N, .k = 4, .cells = 1000, .steps = 10};
        measure(jobs, best + 1, 11);
        printf("K%-2d", N);
        for (int32_t path = 0; path <= best; path++) {
            printf("   %s %5.1f ns (%.1f x)", kershaw_path_name(path), jobs[path].median,
                   ratio_of(&jobs[0], &jobs[path]));
        }
        putchar('\n');
    }
}

/* All that is mapped, less the heap's free part: large arrays have mappings of their own. */
static double bytes_in_use(void) {
    double pages;
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file || fscanf(file, "%lf", &pages) != 1) perror("/proc/self/statm"), exit(EXIT_FAILURE);
    fclose(file);
    return pages * (double)sysconf(_SC_PAGESIZE) - (double)mallinfo2().fordblks;
}

void bench_memory(void) {
    enum { CELLS = 100000 };
    for (int32_t N = 1; N <= 7; N = 2 * N + 1) {
        printf("K%d", N);
        for (int32_t k = 1; k <= KERSHAW_MAX_SPACE_ORDER; k++) {
            double before = bytes_in_use();
            kershaw_solver *s = require_case(KERSHAW_CASE_SOURCE_BEAM, N, k, CELLS);
            require(kershaw_step(s));
            printf("   k = %d: %4.1f", k, (bytes_in_use() - before) / (8.0 * CELLS * k * (N + 1)));
            kershaw_destroy(s);
        }
        putchar('\n');
    }
}

static kershaw_solver *make_threaded(const job *j) {
    kershaw_solver *s = make_smooth(j);
    require(kershaw_set_threads(s, 2));
    return s;
}

static double advance_columns(const job *j, int32_t threads) {
    enum { COLUMNS = 64 };
    kershaw_solver *columns[COLUMNS];
    for (int i = 0; i < COLUMNS; i++) columns[i] = make_plane_source(j);
    double start = seconds();
    require(kershaw_advance_many(columns, COLUMNS, j->t, threads, NULL));
    double elapsed = seconds() - start;
    for (int i = 0; i < COLUMNS; i++) kershaw_destroy(columns[i]);
    return elapsed;
}

static double columns_on_one(const job *j) { return advance_columns(j, 1); }
static double columns_on_two(const job *j) { return advance_columns(j, 2); }

void bench_threads(void) {
    for (int64_t cells = 1000; cells <= 100000; cells *= 10) {
        const int steps = (int)(500000 / cells);
        job jobs[] = {{.make = make_smooth, .N = 3, .k = 4, .cells = cells, .steps = steps},
                      {.make = make_threaded, .N = 3, .k = 4, .cells = cells, .steps = steps}};
        measure(jobs, 2, 41);
        printf("one solver of %6ld cells: %.2f times as fast\n", (long)cells,
               ratio_of(&jobs[0], &jobs[1]));
    }
    job jobs[] = {{.run = columns_on_one, .N = 3, .k = 4, .cells = 100, .t = 1},
                  {.run = columns_on_two, .N = 3, .k = 4, .cells = 100, .t = 1}};
    measure(jobs, 2, 41);
    printf("64 solvers of 100 cells:    %.2f times as fast\n", ratio_of(&jobs[0], &jobs[1]));
}
