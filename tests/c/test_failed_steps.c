/* A step that is refused or fails changes no byte of a checkpoint, and no later step. */
#include "split_slab.h"
#include "systems.h"

enum { CELLS = 5, NEVER = -1 };

#define FOR_EACH_METHOD(kind) \
    for (int32_t kind = KERSHAW_INTEGRATOR_IMEX; kind <= KERSHAW_INTEGRATOR_SSPRK_9_3; kind++)

/* Fills in ones, or from the call `failing` on an error or a huge value. */
typedef struct {
    int calls, failing;
    double huge;
} supplier;

static int32_t supply(void *context, double t, const double *z, int64_t points, double *values,
                      int64_t len) {
    supplier *own = context;
    const int fails = own->failing != NEVER && own->calls++ >= own->failing;
    (void)t, (void)z, (void)points;
    fill(values, len, fails ? own->huge : 1);
    return fails && own->huge == 0;
}

static int is_implicit(int32_t kind) {
    return kind == KERSHAW_INTEGRATOR_BACKWARD_EULER || kind == KERSHAW_INTEGRATOR_SDIRK_2;
}

static kershaw_solver *new_stepping(int32_t kind, int32_t closure) {
    kershaw_solver *s = new_banded(2, highest_stable_k(kind) < 2 ? 1 : 2, CELLS, 2, closure);
    CHECK_OK(kershaw_set_integrator(s, kind));
    if (is_implicit(kind)) CHECK_OK(kershaw_set_max_step(s, 0.1));
    set_uniform_medium(s, 0.2, 0.8);
    set_uniform_density(s, 1);
    return s;
}

#define CHECK_UNCHANGED(call, code, matches) \
    do {                                     \
        CHECK_REFUSED(call, code, "");       \
        CHECK(matches);                      \
    } while (0)

static void check_solver(int32_t kind, int32_t closure, int interrupted) {
    kershaw_solver *s = new_stepping(kind, closure);
    supplier source = {.failing = NEVER};
    set_callback(s, SOURCE, KERSHAW_BASIS_DENSITY, supply, &source);
    take_steps(s, 2);
    if (interrupted) CHECK_OK(kershaw_set_albedo(s, KERSHAW_SIDE_RIGHT, 0.5));
    kershaw_solver *spared = clone_of(s);
    const checkpoint saved = checkpoint_of(s);
    if (!is_implicit(kind))
        CHECK_UNCHANGED(kershaw_step_by(s, 100), KERSHAW_ERROR_TIME, matches_checkpoint(s, saved));
    CHECK_UNCHANGED(kershaw_step_by(s, 1e-30), KERSHAW_ERROR_TIME, matches_checkpoint(s, saved));
    CHECK_UNCHANGED(kershaw_advance(s, 1e30), KERSHAW_ERROR_LIMIT, matches_checkpoint(s, saved));
    /* In the last stage, when the most has been done. */
    source = (supplier){.failing = 1000};
    take_steps(spared, 1);
    source = (supplier){.failing = source.calls - 1};
    CHECK_UNCHANGED(kershaw_step(s), KERSHAW_ERROR_CALLBACK, matches_checkpoint(s, saved));
    source.failing = NEVER;
    take_steps(s, 1);
    CHECK(same_bits(s, spared));
}

static void a_solver_is_unchanged(void) {
    FOR_EACH_METHOD(kind) FOR_EACH_CLOSURE(closure) {
        for (int interrupted = 0; interrupted < 2; interrupted++)
            check_solver(kind, closure, interrupted);
    }
}

/* The linear closure has a shortcut for so few cells, which must give up as cleanly. */
static void an_overflow_changes_nothing(void) {
    FOR_EACH_INTEGRATOR(kind) FOR_EACH_CLOSURE(closure) {
        kershaw_solver *s = new_stepping(kind, closure);
        CHECK_OK(kershaw_set_speed(s, 1e-300));
        CHECK_OK(kershaw_set_time(s, -0.0));
        set_uniform_source(s, 1e100);
        const checkpoint saved = checkpoint_of(s);
        CHECK_UNCHANGED(kershaw_step(s), KERSHAW_ERROR_BREAKDOWN, matches_checkpoint(s, saved));
    }
}

/* A steady solve leaves absorption rates in the checkpoint, which a refused step fetches anew. */
static void what_a_callback_gave_for_a_refused_step_is_not_saved(void) {
    kershaw_solver *s = new_stepping(KERSHAW_INTEGRATOR_SSPRK_4_3, KERSHAW_CLOSURE_LINEAR);
    supplier absorption = {.failing = NEVER};
    set_uniform_source(s, 1);
    CHECK_OK(kershaw_solve_steady(s, 1e-3, NULL));
    set_callback(s, ABSORPTION, KERSHAW_BASIS_DENSITY, supply, &absorption);
    const checkpoint saved = checkpoint_of(s);
    CHECK_UNCHANGED(kershaw_step_by(s, 100), KERSHAW_ERROR_TIME, matches_checkpoint(s, saved));
    /* The coefficient outgrows the step in its second stage. */
    const double dt = stable_step_of(s);
    absorption = (supplier){.failing = 2, .huge = 1e6};
    CHECK_UNCHANGED(kershaw_step_by(s, dt), KERSHAW_ERROR_TIME, matches_checkpoint(s, saved));
}

static void check_system(int32_t kind, int32_t closure, int32_t changed_group) {
    static const double values[] = {1, 1, 0.1, 0.2, 1, 0, 0.4, 0.4, 0.4, 0.4};
    kershaw_system *y = system_of(new_stepping(kind, closure), &(material){2, 1, values}), *spared;
    supplier source = {.failing = NEVER};
    set_callback(require_group(y, 1), SOURCE, KERSHAW_BASIS_DENSITY, supply, &source);
    for (int step = 0; step < 2; step++) CHECK_OK(kershaw_system_step(y));
    CHECK_OK(kershaw_set_albedo(require_group(y, changed_group), KERSHAW_SIDE_RIGHT, 0.5));
    CHECK_OK(kershaw_system_clone(y, &spared));
    const checkpoint saved = system_checkpoint(y);
    if (!is_implicit(kind)) {
        CHECK_UNCHANGED(kershaw_system_step_by(y, 100), KERSHAW_ERROR_TIME,
                        system_matches(y, saved));
    }
    CHECK_UNCHANGED(kershaw_system_step_by(y, 1e-30), KERSHAW_ERROR_TIME, system_matches(y, saved));
    CHECK_UNCHANGED(kershaw_system_advance(y, 1e30), KERSHAW_ERROR_LIMIT, system_matches(y, saved));
    source = (supplier){.failing = 1000};
    CHECK_OK(kershaw_system_step(spared));
    source = (supplier){.failing = source.calls - 1};
    CHECK_UNCHANGED(kershaw_system_step(y), KERSHAW_ERROR_CALLBACK, system_matches(y, saved));
    source.failing = NEVER;
    CHECK_OK(kershaw_system_step(y));
    for (int32_t g = 0; g < 2; g++) CHECK(same_bits(require_group(y, g), require_group(spared, g)));
}

static void a_system_is_unchanged(void) {
    FOR_EACH_METHOD(kind) FOR_EACH_CLOSURE(closure) {
        for (int32_t group = 0; group < 2; group++) check_system(kind, closure, group);
    }
}

static int32_t step(part *p) { return kershaw_step(p->solver); }
static int32_t step_by(part *p) { return kershaw_step_by(p->solver, p->slab->argument); }

/* The parts agree that the history is lost, but may not note that before a step succeeds. */
static void the_parts_of_a_slab_are_unchanged(void) {
    split_slab *slab = new_slab((slab_plan){.N = 2, .k = 3, .tvb = INFINITY, .sizes = {3, 4},
                                            .integrator = KERSHAW_INTEGRATOR_TSRK_8_5});
    for (int i = 0; i < 2; i++) run_on_parts(slab, step, 0);
    set_uniform_source(slab->parts[0].solver, 1);
    const checkpoint saved = checkpoint_of(slab->parts[1].solver);
    run_on_parts(slab, step_by, 100);
    check_part(&slab->parts[1], KERSHAW_ERROR_TIME, "longest step");
    CHECK(matches_checkpoint(slab->parts[1].solver, saved));
}

RUN_TESTS(TEST(a_solver_is_unchanged), TEST(an_overflow_changes_nothing),
          TEST(what_a_callback_gave_for_a_refused_step_is_not_saved), TEST(a_system_is_unchanged),
          TEST(the_parts_of_a_slab_are_unchanged))
