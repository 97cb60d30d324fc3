/* What a band costs beside the whole range, and what an ordinate costs. */
#include "bench.h"

enum { K = 4, CELLS = 100, COLUMNS = 3 };

static const int32_t BANDS[COLUMNS] = {1, 2, 8};

static void print_row(const char *name, job first) {
    job jobs[COLUMNS];
    for (int i = 0; i < COLUMNS; i++) jobs[i] = first, jobs[i].bands = BANDS[i];
    measure(jobs, COLUMNS, 31);
    printf("N = %d  %-13s", first.N, name);
    for (int i = 0; i < COLUMNS; i++) printf("%8.1f", jobs[i].median / BANDS[i]);
    for (int i = 1; i < COLUMNS; i++) printf("%8.2f", ratio_of(&jobs[i], &jobs[0]) / BANDS[i]);
    putchar('\n');
}

void bench_bands(void) {
    printf("%-20s%8s%8s%8s%8s%8s\n", "bands", "1", "2", "8", "2 / 1", "8 / 1");
    for (int32_t N = 1; N <= 7; N = 2 * N + 1) {
        const job smooth = {.make = make_smooth, .N = N, .k = K, .cells = CELLS, .steps = 50};
        job plane = {.make = make_plane_source, .N = N, .k = K, .cells = CELLS, .t = 1};
        job linear = plane;
        linear.closure = KERSHAW_CLOSURE_LINEAR;
        print_row("smooth", smooth);
        print_row("plane source", plane);
        plane.make = make_vacuum;
        print_row("exact vacuum", plane);
        print_row("linear", linear);
    }
}
