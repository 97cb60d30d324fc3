/* Threads change no bit, start only when asked for, and end with their solver. */
#define _GNU_SOURCE
#include <dirent.h>
#include <pthread.h>
#include <sys/wait.h>
#include <unistd.h>

#include "host.h"

enum { SOLVERS = 8 };

static int threads_now(void) {
    DIR *tasks = opendir("/proc/self/task");
    int count = 0;
    CHECK(tasks);
    for (struct dirent *entry; (entry = readdir(tasks));) count += entry->d_name[0] != '.';
    closedir(tasks);
    return count;
}

/* The kernel lists a thread for a moment after it was joined. */
static void check_threads(int expected) {
    for (int wait = 0; wait < 10000 && threads_now() > expected; wait++) usleep(1000);
    CHECK_THAT(threads_now() == expected, "%d threads, not %d", threads_now(), expected);
}

static kershaw_solver *new_member(int index) {
    kershaw_solver *s = new_source_beam(KERSHAW_INTEGRATOR_IMEX + index, 1 + index % 5, 20 + index);
    if (index % 2) set_callback(s, SOURCE, KERSHAW_BASIS_DENSITY, supply_wave, NULL);
    return s;
}

static void check_member(int index, const kershaw_solver *s) {
    kershaw_solver *alone = new_member(index);
    CHECK_OK(kershaw_advance(alone, 0.5));
    CHECK(same_checkpoints(s, alone));
}

static pthread_barrier_t start;

static void *solve_member(void *index) {
    pthread_barrier_wait(&start);
    int own = *(int *)index;
    kershaw_solver *s = new_member(own);
    const char message[] = {'-', (char)('1' + own), '.', 0};
    CHECK(kershaw_last_error()[0] == 0 && kershaw_set_speed(s, -1 - own) == KERSHAW_ERROR_RANGE);
    CHECK_OK(kershaw_advance(s, 0.5));
    pthread_barrier_wait(&start);
    CHECK(strstr(kershaw_last_error(), message));
    return s;
}

/* The threads make the process's first calls, so they also race to set up the shared tables. */
static void eight_solvers_on_eight_threads_keep_their_bits_and_messages(void) {
    pthread_t threads[SOLVERS];
    int indices[SOLVERS];
    CHECK(pthread_barrier_init(&start, NULL, SOLVERS) == 0);
    for (int i = 0; i < SOLVERS; i++) {
        indices[i] = i;
        CHECK(pthread_create(&threads[i], NULL, solve_member, &indices[i]) == 0);
    }
    for (int i = 0; i < SOLVERS; i++) {
        void *s;
        CHECK(pthread_join(threads[i], &s) == 0);
        check_member(i, s);
    }
}

static void *read_repeatedly(void *s) {
    for (int i = 0; i < 200; i++) {
        kershaw_solver *clone = clone_of(s);
        CHECK(same_checkpoints(clone, s));
        kershaw_destroy(clone);
    }
    return NULL;
}

static void const_calls_share_a_handle(void) {
    kershaw_solver *s = new_member(3);
    pthread_t other;
    CHECK(pthread_create(&other, NULL, read_repeatedly, s) == 0);
    read_repeatedly(s);
    CHECK(pthread_join(other, NULL) == 0);
}

static int32_t supply_on_one_thread(void *thread, double t, const double *z, int64_t points,
                                    double *values, int64_t len) {
    CHECK(pthread_equal(pthread_self(), *(pthread_t *)thread));
    return supply_wave(NULL, t, z, points, values, len);
}

static void shared_stages_give_the_bits_and_tallies_of_one_thread(void) {
    const int32_t counts[] = {2, 3, 16};
    pthread_t own = pthread_self();
    FOR_EACH_INTEGRATOR(integrator) {
        kershaw_solver *first = new_source_beam(integrator, 3, 771);
        set_callback(first, SCATTERING, KERSHAW_BASIS_DENSITY, supply_on_one_thread, &own);
        if (integrator % 2)
            CHECK_OK(kershaw_set_boundary(first, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_PERIODIC));
        kershaw_solver *alone = clone_of(first);
        take_steps(alone, 6);
        for (int i = 0; i < COUNT(counts); i++) {
            kershaw_solver *s = clone_of(first);
            CHECK_OK(kershaw_set_threads(s, counts[i]));
            take_steps(s, 6);
            CHECK(same_checkpoints(s, alone));
            kershaw_destroy(s);
        }
    }
}

static void advance_many_gives_the_bits_and_tallies_of_advance(void) {
    for (int32_t threads = 1; threads <= 9; threads += 4) {
        kershaw_solver *solvers[SOLVERS];
        for (int i = 0; i < SOLVERS; i++) solvers[i] = new_member(i);
        CHECK_OK(kershaw_set_threads(solvers[2], 2));
        CHECK_OK(kershaw_advance_many(solvers, SOLVERS, 0.5, threads, NULL));
        for (int i = 0; i < SOLVERS; i++) check_member(i, solvers[i]);
    }
}

static void one_failure_among_many_stops_no_other(void) {
    kershaw_solver *solvers[] = {new_member(0), new_member(1), new_member(2), new_member(3)};
    kershaw_solver *twice[] = {solvers[0], solvers[0]};
    int32_t codes[4];
    CHECK_REFUSED(kershaw_advance_many(twice, 2, 0.5, 2, codes), KERSHAW_ERROR_BUSY, "solver 1");
    CHECK(time_of(solvers[0]) == 0);
    CHECK_OK(kershaw_set_time(solvers[1], 1));
    CHECK_OK(kershaw_set_step_limit(solvers[2], 1));
    CHECK_REFUSED(kershaw_advance_many(solvers, 4, 0.5, 2, codes), KERSHAW_ERROR_TIME, "solver 1");
    CHECK(codes[0] == KERSHAW_OK && codes[1] == KERSHAW_ERROR_TIME);
    CHECK(codes[2] == KERSHAW_ERROR_LIMIT && codes[3] == KERSHAW_OK);
    check_member(0, solvers[0]);
    check_member(3, solvers[3]);
}

static void no_thread_starts_unasked_or_outlives_its_solver(void) {
    int own = threads_now();
    kershaw_solver *s = new_source_beam(KERSHAW_INTEGRATOR_DEFAULT, 2, 20000);
    double *means = moments_of(s, KERSHAW_BASIS_LEGENDRE, KERSHAW_LAYOUT_CELLS);
    CHECK_OK(kershaw_close_moments(3, KERSHAW_BASIS_LEGENDRE, means, 20000, doubles(20000)));
    CHECK_OK(kershaw_step(s));
    CHECK_OK(kershaw_advance_many(&s, 1, 1e-4, 1, NULL));
    check_threads(own);
    CHECK_OK(kershaw_set_threads(s, 3));
    kershaw_solver *clone = clone_of(s), *loaded = saved_and_loaded(s);
    CHECK_OK(kershaw_copy(s, clone));
    take_steps(clone, 1);
    take_steps(loaded, 1);
    check_threads(own + 3);
    CHECK_OK(kershaw_set_threads(s, 1));
    check_threads(own);
    CHECK_OK(kershaw_set_threads(s, 2));
    kershaw_solver *both[] = {s, clone};
    CHECK_OK(kershaw_advance_many(both, 2, 2e-4, 2, NULL));
    CHECK(threads_now() > own);
    kershaw_destroy(s);
    check_threads(own);
}

static void a_child_goes_on_after_threads_were_started(void) {
    kershaw_solver *s = new_source_beam(KERSHAW_INTEGRATOR_DEFAULT, 3, 600), *alone = clone_of(s);
    kershaw_solver *both[] = {s, clone_of(s)}, *unused = clone_of(s);
    CHECK_OK(kershaw_set_threads(s, 3));
    CHECK_OK(kershaw_set_threads(unused, 2));
    CHECK_OK(kershaw_advance_many(both, 2, 0.01, 2, NULL));
    pid_t child = fork();
    CHECK(child >= 0);
    CHECK_OK(kershaw_advance(s, 0.02));
    if (child == 0) check_threads(1);
    CHECK_OK(kershaw_set_threads(s, 2));
    CHECK_OK(kershaw_advance_many(both, 2, 0.03, 2, NULL));
    for (int i = 1; i <= 3; i++) CHECK_OK(kershaw_advance(alone, i / 100.0));
    CHECK(same_checkpoints(s, alone));
    kershaw_destroy(s);
    kershaw_destroy(unused);
    if (child == 0) check_threads(1), _exit(0);
    int status;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static __thread const void *run_open_here;

static int32_t open_run(void *context, double t, const double *z, int64_t points, double *values,
                        int64_t len) {
    CHECK_THAT(!run_open_here || run_open_here == context, "two runs are on one thread's stack");
    run_open_here = context;
    return supply_wave(NULL, t, z, points, values, len);
}

static int32_t close_run(void *context, double t, int64_t steps) {
    (void)steps;
    if (t == *(double *)context) run_open_here = NULL;
    return 0;
}

/* A thread that took up another solver while it waits for this one's threads would need a stack
 * that grows with the number of solvers. */
static void advance_many_finishes_one_solver_before_the_next(void) {
    kershaw_solver *solvers[32];
    double end = 0.002;
    for (int i = 0; i < COUNT(solvers); i++) {
        solvers[i] = new_source_beam(KERSHAW_INTEGRATOR_DEFAULT, 2, 700);
        CHECK_OK(kershaw_set_threads(solvers[i], 2));
        set_callback(solvers[i], SOURCE, KERSHAW_BASIS_DENSITY, open_run, &solvers[i]);
        CHECK_OK(kershaw_set_monitor(solvers[i], close_run, &end));
    }
    CHECK_OK(kershaw_advance_many(solvers, COUNT(solvers), end, 2, NULL));
}

RUN_TESTS(TEST(eight_solvers_on_eight_threads_keep_their_bits_and_messages),
          TEST(const_calls_share_a_handle),
          TEST(shared_stages_give_the_bits_and_tallies_of_one_thread),
          TEST(advance_many_gives_the_bits_and_tallies_of_advance),
          TEST(advance_many_finishes_one_solver_before_the_next),
          TEST(one_failure_among_many_stops_no_other),
          TEST(no_thread_starts_unasked_or_outlives_its_solver),
          TEST(a_child_goes_on_after_threads_were_started))
