/* Systems of groups: the published criticality problems, and how the cost grows. */
#define _DEFAULT_SOURCE
#include <malloc.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "bench.h"
#include "criticality_suite.h"

static const double TOLERANCE = 1e-5;

static double processor_ms(void) { return 1e3 * (double)clock() / CLOCKS_PER_SEC; }

typedef struct {
    double error, ms;
    int64_t passes;
} outcome;

/* The time includes making the system. */
static outcome solve(const critical_problem *problem, resolution how) {
    enum { ROUNDS = 5 };
    double times[ROUNDS], k = 0;
    int64_t passes = 0;
    for (int round = 0; round < ROUNDS; round++) {
        const double start = processor_ms();
        kershaw_system *y = layered_system(&problem->slab, how);
        require(kershaw_system_solve_criticality(y, TOLERANCE, &k));
        passes = require_passes(y);
        kershaw_system_destroy(y);
        times[round] = processor_ms() - start;
    }
    return (outcome){k - problem->k, median(times, ROUNDS), passes};
}

static void print_problems(const critical_problem *problem, int count) {
    for (; count > 0; count--, problem++) {
        const outcome four = solve(problem, FOUR_BANDS), six = solve(problem, SIX_BANDS);
        printf("%-22s %9.6f %9.1e %6d %6.1f %11.1e %6.1f\n", problem->name, problem->k, four.error,
               (int)four.passes, four.ms, six.error, six.ms);
    }
}

void bench_criticality(void) {
    printf("%32s %23s %18s\n", "", "cuts 0, 0.2, 1", "0, 0.05, 0.3, 1");
    printf("%-22s %9s %9s %6s %6s %11s %6s\n", "", "k", "error", "passes", "ms", "error", "ms");
    print_problems(published_slabs, COUNT(published_slabs));
    print_problems(seven_group_slabs, COUNT(seven_group_slabs));
}

/* 20 cm of fuel and 20 of moderator; half the groups are thermal, with five transfers each. */
static kershaw_system *new_reactor(int32_t groups, int64_t cells) {
    const material fuel = thermal_material(groups, groups / 2, 2, 0.1, 1.8);
    const material moderator = thermal_material(groups, groups / 2, 2, 0.01, 0);
    const layered_slab slab = {MIRROR, OPEN, {{&fuel, 20}, {&moderator, 40}}};
    resolution how = FOUR_BANDS;
    how.cells = cells / 2;
    kershaw_system *y = layered_system(&slab, how);
    free((void *)fuel.values);
    free((void *)moderator.values);
    return y;
}

static double megabytes_at_peak(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return (double)usage.ru_maxrss / 1024;
}

static double ms_per_step(kershaw_system *y, int steps) {
    require(kershaw_system_step(y));
    const double start = processor_ms();
    for (int step = 0; step < steps; step++) require(kershaw_system_step(y));
    return (processor_ms() - start) / steps;
}

static void print_costs(int32_t groups, int64_t cells) {
    const double before = megabytes_at_peak(), one = 1;
    kershaw_system *y = new_reactor(groups, cells);
    double k;
    for (int32_t g = 0; g < groups; g++)
        require(kershaw_set_moments(require_group(y, g), KERSHAW_BASIS_DENSITY,
                                    KERSHAW_LAYOUT_UNIFORM, &one, 1));
    const double explicit_ms = ms_per_step(y, 20), stepping = megabytes_at_peak() - before;
    const double start = processor_ms();
    require(kershaw_system_solve_criticality(y, TOLERANCE, &k));
    printf("%6d %6d %10.2f %6.1f %10.0f %6.0f %6d", groups, (int)cells, explicit_ms, stepping,
           processor_ms() - start, megabytes_at_peak() - before, (int)require_passes(y));
    require(kershaw_system_set_integrator(y, KERSHAW_INTEGRATOR_BACKWARD_EULER));
    require(kershaw_system_set_max_step(y, 10));
    printf(" %10.1f\n", ms_per_step(y, 2));
    kershaw_system_destroy(y);
}

static double step_on(int32_t threads) {
    kershaw_system *y = new_reactor(70, 100);
    require(kershaw_system_set_threads(y, threads));
    require(kershaw_set_half_range_isotropic(require_group(y, 0), KERSHAW_SIDE_RIGHT, 1));
    const double start = seconds();
    for (int step = 0; step < 20; step++) require(kershaw_system_step(y));
    const double elapsed = seconds() - start;
    kershaw_system_destroy(y);
    return elapsed;
}

static double step_on_one(const job *j) { return (void)j, step_on(1); }
static double step_on_two(const job *j) { return (void)j, step_on(2); }

void bench_groups(void) {
    printf("%13s %17s %24s %10s\n", "", "explicit step", "criticality", "implicit");
    printf("groups  cells %10s %6s %10s %6s passes %10s\n", "ms", "MB", "ms", "MB", "ms");
    for (int32_t groups = 7; groups <= 70; groups *= 10) {
        for (int64_t cells = 100; cells <= 1000; cells *= 10) {
            /* A process of its own has a peak of its own, if it inherits no free memory. */
            int status;
            malloc_trim(0);
            fflush(stdout);
            if (fork() == 0) {
                print_costs(groups, cells);
                exit(EXIT_SUCCESS);
            }
            if (wait(&status) < 0 || status != 0) stop("groups", "a measurement failed");
        }
    }
    job jobs[] = {{.run = step_on_one}, {.run = step_on_two}};
    measure(jobs, 2, 11);
    printf("two threads take the explicit steps of 70 groups on 100 cells %.2f times as fast\n",
           ratio_of(&jobs[0], &jobs[1]));
}
