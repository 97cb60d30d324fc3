/* A panic becomes an error code. Needs a library built with --features fault-injection. */
#define _GNU_SOURCE
#include <fenv.h>

#include "../host.h"
#include "../silence.h"

/* Causes a panic in the given stage from now. */
void kershaw_inject_panic(int64_t stages);

static void check_panic_in(int32_t integrator, int64_t stage, const kershaw_solver *expected) {
    kershaw_solver *s = new_source_beam(integrator, 3, 9);
    int panics = 0, traps = fegetexcept();
    kershaw_inject_panic(stage);
    while (count_of(s, KERSHAW_COUNT_STEPS) < 3) {
        checkpoint before = checkpoint_of(s);
        int32_t code = kershaw_step(s);
        if (code == KERSHAW_OK) continue;
        CHECK_REFUSED(code, KERSHAW_ERROR_INTERNAL, "injected panic");
        CHECK(++panics == 1 && matches_checkpoint(s, before) && fegetexcept() == traps);
    }
    CHECK(panics == 1 && same_checkpoints(s, expected));
    kershaw_destroy(s);
}

static void panic_in_every_stage(void) {
    FOR_EACH_INTEGRATOR(integrator) {
        kershaw_solver *expected = new_source_beam(integrator, 3, 9);
        take_steps(expected, 3);
        for (int64_t stage = 1; stage <= count_of(expected, KERSHAW_COUNT_STAGES); stage++)
            check_panic_in(integrator, stage, expected);
    }
}

static int32_t cancel_after_two(void *context, double t, int64_t steps) {
    (void)context, (void)t;
    return steps == 2;
}

static void panic_in_one_of_many(void) {
    kershaw_solver *expected = new_source_beam(KERSHAW_INTEGRATOR_SSPRK_10_4, 3, 200);
    kershaw_solver *solvers[] = {clone_of(expected), clone_of(expected)};
    kershaw_solver *cancelled = clone_of(expected);
    int32_t codes[2];
    CHECK_OK(kershaw_set_monitor(cancelled, cancel_after_two, NULL));
    CHECK_REFUSED(kershaw_advance(cancelled, 0.05), KERSHAW_ERROR_CANCELLED, "monitor");
    CHECK_OK(kershaw_set_threads(solvers[0], 2));
    CHECK_OK(kershaw_advance(expected, 0.05));
    kershaw_inject_panic(25);
    CHECK_REFUSED(kershaw_advance_many(solvers, 2, 0.05, 1, codes), KERSHAW_ERROR_INTERNAL,
                  "solver 0");
    CHECK(codes[0] == KERSHAW_ERROR_INTERNAL && same_checkpoints(solvers[0], cancelled));
    CHECK(codes[1] == KERSHAW_OK && same_bits(solvers[1], expected));
    take_steps(solvers[0], 2);
    take_steps(cancelled, 2);
    CHECK(same_checkpoints(solvers[0], cancelled));
}

static void a_panic_is_silent_and_the_handle_goes_on(void) { check_silent(panic_in_every_stage); }
static void a_panic_stops_no_other_solver(void) { check_silent(panic_in_one_of_many); }

RUN_TESTS(TEST(a_panic_is_silent_and_the_handle_goes_on), TEST(a_panic_stops_no_other_solver))
