/* The protocol of a split slab, without MPI: parts against one solver, bit for bit. */
#include "host.h"
#include "split_slab.h"

/* In the slabs of three_parts, this cell lies in the middle part. */
enum { MIDDLE_CELL = 4 };

static split_slab *three_parts(int32_t k, int32_t integrator, double tvb) {
    return new_slab(
        (slab_plan){3, k, integrator, tvb, KERSHAW_BOUNDARY_VACUUM, {3, 4, 2}, 1, 0, 0});
}

static int32_t step(part *p) { return kershaw_step(p->solver); }
static int32_t step_by(part *p) { return kershaw_step_by(p->solver, p->slab->argument); }
static int32_t advance(part *p) { return kershaw_advance(p->solver, p->slab->argument); }

static int32_t settle(part *p) {
    return kershaw_advance_to_steady_state(p->solver, 1e-4, p->slab->argument, &p->result);
}

/* One Euler step as a host would take it; the limited result becomes the solution. */
static int32_t host_step(part *p) {
    int64_t len = state_size(p);
    double *state = state_of(p), *rhs = doubles(len), t = time_of(p->solver);
    int32_t code = KERSHAW_OK;
    for (int32_t terms = KERSHAW_TERMS_COLLISIONS; terms >= KERSHAW_TERMS_ALL && !code; terms--) {
        code = kershaw_evaluate_rhs(p->solver, terms, t, state, rhs, len);
        for (int64_t i = 0; i < len && !code; i++) state[i] += p->slab->argument * rhs[i];
        if (!code) code = kershaw_apply_limiters(p->solver, t, state, len);
    }
    if (!code) code = kershaw_set_coefficients(p->solver, state_basis_of(p->solver), state, len);
    free(state);
    free(rhs);
    return code;
}

static double stable_step(split_slab *slab) { return stable_step_of(slab->whole.solver); }

static double after_steps(split_slab *slab, double steps) {
    return time_of(slab->whole.solver) + steps * stable_step(slab);
}

static void check_totals(const split_slab *slab) {
    for (int32_t which = KERSHAW_COUNT_LIMITED; which <= KERSHAW_COUNT_REPAIRS; which++) {
        int64_t sum = 0;
        for (int i = 0; i < slab->count; i++) sum += count_of(slab->parts[i].solver, which);
        CHECK(sum == count_of(slab->whole.solver, which));
    }
    for (int32_t which = KERSHAW_TALLY_CONTENT; which <= KERSHAW_TALLY_ABSORBED; which++) {
        double sum = 0;
        for (int i = 0; i < slab->count; i++) sum += tally_of(slab->parts[i].solver, which);
        CHECK_NEAR(sum, tally_of(slab->whole.solver, which), 1e-13);
    }
    for (int i = 0; i < slab->count; i++)
        CHECK_NEAR(balance_error(slab->parts[i].solver), 0, 1e-12);
    for (int i = 1; i < slab->count; i++) {
        CHECK(tally_of(slab->parts[i].solver, KERSHAW_TALLY_INFLOW_LEFT) ==
              -tally_of(slab->parts[i - 1].solver, KERSHAW_TALLY_INFLOW_RIGHT));
    }
}

static void check_every_call(split_slab *slab) {
    check_alike(slab, step, 0, KERSHAW_OK);
    check_alike(slab, advance, after_steps(slab, 2.5), KERSHAW_OK);
    check_alike(slab, step_by, 0.7 * stable_step(slab), KERSHAW_OK);
    check_alike(slab, step_by, 1.01 * stable_step(slab), KERSHAW_ERROR_TIME);
    check_alike(slab, host_step, 0.1 * stable_step(slab), KERSHAW_OK);
    check_totals(slab);
}

static void every_integrator_gives_the_bits_of_one_solver(void) {
    static const int64_t sizes[] = {1, 1, 2, 3, 7, 8, 9, 17, 127, 128, 129, 261};
    uint64_t seed = 7;
    int64_t limited = 0, slope_limited = 0;
    for (int trial = 0; trial < 64; trial++) {
        slab_plan plan = {.integrator = KERSHAW_INTEGRATOR_IMEX + trial % 8, .ends = trial / 8 % 4};
        plan.N = 1 + (int32_t)(9 * random_uniform(&seed));
        plan.k = 1 + (int32_t)(highest_stable_k(plan.integrator) * random_uniform(&seed));
        plan.tvb = trial < 32 ? INFINITY : 5 * (trial % 3);
        plan.seed = (uint64_t)trial;
        for (int i = (int)(3 * random_uniform(&seed)) + 1; i >= 0; i--)
            plan.sizes[i] = sizes[(int)(12 * random_uniform(&seed))];
        split_slab *slab = new_slab(plan);
        check_every_call(slab);
        limited += count_of(slab->whole.solver, KERSHAW_COUNT_LIMITED);
        slope_limited += count_of(slab->whole.solver, KERSHAW_COUNT_SLOPE_LIMITED);
        free_slab(slab);
    }
    CHECK(limited > 1000 && slope_limited > 1000);
}

static int32_t scatter_forward(part *p) {
    return kershaw_set_henyey_greenstein(p->solver, KERSHAW_LAYOUT_UNIFORM, &p->slab->argument, 1);
}

static int32_t swap_closure(part *p) {
    return kershaw_set_closure(p->solver, 1 - p->slab->plan.closure);
}

static void bands_and_both_closures_give_the_bits_of_one_solver(void) {
    static const int64_t sizes[] = {1, 2, 3, 7, 9, 17, 129};
    uint64_t seed = 11;
    for (int trial = 0; trial < 40; trial++) {
        slab_plan plan = {.integrator = KERSHAW_INTEGRATOR_IMEX + trial % 8, .ends = trial / 8 % 4};
        plan.closure = trial % 5 < 2 ? KERSHAW_CLOSURE_KERSHAW : KERSHAW_CLOSURE_LINEAR;
        plan.bands_each_way = trial % 5 == 4 ? 0 : 1 + random_below(&seed, 2);
        plan.N = 1 + random_below(&seed, 5);
        plan.k = 1 + random_below(&seed, highest_stable_k(plan.integrator));
        plan.tvb = trial % 3 ? INFINITY : 5;
        plan.seed = (uint64_t)trial;
        for (int i = random_below(&seed, 2) + 1; i >= 0; i--)
            plan.sizes[i] = sizes[random_below(&seed, COUNT(sizes))];
        split_slab *slab = new_slab(plan);
        check_alike(slab, scatter_forward, trial % 2 ? 0.9 : 0, KERSHAW_OK);
        check_alike(slab, advance, after_steps(slab, 1.5), KERSHAW_OK);
        check_alike(slab, host_step, 0.1 * stable_step(slab), KERSHAW_OK);
        check_alike(slab, swap_closure, 0, KERSHAW_OK);
        check_alike(slab, step, 0, KERSHAW_OK);
        check_totals(slab);
        free_slab(slab);
    }
}

static void parts_with_other_bands_are_told_so(void) {
    split_slab *slab = new_slab((slab_plan){.N = 2, .k = 2, .tvb = INFINITY, .sizes = {3, 3}});
    CHECK_OK(kershaw_copy(slab->parts[1].solver, new_banded(2, 2, 3, 4, KERSHAW_CLOSURE_KERSHAW)));
    CHECK_OK(kershaw_set_exchange(slab->parts[1].solver, exchange_in_memory, &slab->parts[1]));
    run_on_parts(slab, step, 0);
    for (int i = 0; i < 2; i++) check_part(&slab->parts[i], KERSHAW_ERROR_EXCHANGE, "the bands");
}

static void a_periodic_part_may_be_its_own_neighbour(void) {
    for (int32_t k = 1; k <= KERSHAW_MAX_SPACE_ORDER; k++) {
        for (int64_t cells = 1; cells < 200; cells += 135) {
            split_slab *slab = new_slab((slab_plan){k == 2 ? KERSHAW_MAX_MOMENT_ORDER : 4, k,
                                                    KERSHAW_INTEGRATOR_DEFAULT, 0,
                                                    KERSHAW_BOUNDARY_PERIODIC, {cells}, 2, 0, 0});
            check_every_call(slab);
            free_slab(slab);
        }
    }
}

static int32_t set_cfl(part *p) { return kershaw_set_cfl(p->solver, p->slab->argument); }

static void long_steps_give_the_bits_of_one_solver(void) {
    for (int32_t k = 2; k <= KERSHAW_MAX_SPACE_ORDER; k++) {
        split_slab *slab = new_slab((slab_plan){5, k, KERSHAW_INTEGRATOR_TSRK_12_7, 5,
                                                KERSHAW_BOUNDARY_HALF_RANGE, {3, 130, 9}, 4, 0, 0});
        check_alike(slab, set_cfl, 2, KERSHAW_OK);
        check_every_call(slab);
        free_slab(slab);
    }
}

static void parts_reach_the_same_steady_state(void) {
    split_slab *slab = three_parts(2, KERSHAW_INTEGRATOR_DEFAULT, INFINITY);
    check_alike(slab, settle, 2.5, KERSHAW_ERROR_NOT_CONVERGED);
    check_alike(slab, settle, INFINITY, KERSHAW_OK);
    for (int i = 0; i < slab->count; i++) CHECK(slab->parts[i].result == slab->whole.result);
    free_slab(slab);
}

static int32_t change_the_middle_cell(part *p) {
    if (!holds_cell(p, MIDDLE_CELL)) return KERSHAW_OK;
    double sigma[9] = {0};
    sigma[MIDDLE_CELL - p->first] = p->slab->argument;
    return kershaw_set_absorption(p->solver, KERSHAW_LAYOUT_CELLS, sigma, p->cells);
}

static int32_t clear_absorption(part *p) {
    return kershaw_set_absorption(p->solver, KERSHAW_LAYOUT_UNIFORM, &(double){0}, 1);
}

/* The two-step methods must then start again on every part. */
static void data_may_change_on_one_part_only(void) {
    for (int32_t k = 4; k <= KERSHAW_MAX_SPACE_ORDER; k++) {
        split_slab *slab = three_parts(k, KERSHAW_INTEGRATOR_DEFAULT, INFINITY);
        double dt = 0.5 * stable_step(slab);
        check_alike(slab, clear_absorption, 0, KERSHAW_OK);
        for (int round = 0; round < 9; round++) {
            if (round % 6 >= 2) check_alike(slab, change_the_middle_cell, round, KERSHAW_OK);
            check_alike(slab, step_by, dt, KERSHAW_OK);
        }
        check_alike(slab, change_the_middle_cell, 1e4, KERSHAW_OK);
        check_alike(slab, advance, after_steps(slab, 6), KERSHAW_OK);
        free_slab(slab);
    }
}

/* It grows soonest on the left and fastest on the right, so parts outgrow a step at different
 * stages. */
static int32_t growing(void *context, double t, const double *z, int64_t points, double *values,
                       int64_t len) {
    double unit = *(double *)context;
    (void)len;
    for (int64_t i = 0; i < points; i++) {
        double late = fmin(fmax(t / unit - 1.1 - 0.5 * z[i], 0), 0.5);
        values[i] = late * (20 + 60 * z[i]) / unit;
    }
    return 0;
}

static int32_t use_growing_absorption(part *p) {
    p->result = p->slab->argument;
    return kershaw_set_absorption_callback(p->solver, growing, &p->result);
}

static void parts_retry_alike_when_coefficients_outgrow_a_step(void) {
    for (int32_t k = 1; k <= KERSHAW_MAX_SPACE_ORDER; k++) {
        split_slab *slab = three_parts(k, KERSHAW_INTEGRATOR_DEFAULT, INFINITY);
        double unit = stable_step(slab);
        check_alike(slab, use_growing_absorption, unit, KERSHAW_OK);
        check_alike(slab, advance, 2.5 * unit, KERSHAW_OK);
        CHECK(stable_step(slab) < 0.5 * unit);
        check_alike(slab, step, 0, KERSHAW_OK);
        free_slab(slab);
    }
}

static int32_t stop_at_second_step(void *context, double t, int64_t steps) {
    (void)context;
    (void)t;
    return steps == 2;
}

static int32_t watch_the_middle(part *p) {
    return kershaw_set_monitor(p->solver, holds_cell(p, MIDDLE_CELL) ? stop_at_second_step : 0, 0);
}

static void a_monitor_on_one_part_cancels_all(void) {
    split_slab *slab = three_parts(5, KERSHAW_INTEGRATOR_DEFAULT, 1);
    check_alike(slab, watch_the_middle, 0, KERSHAW_OK);
    check_alike(slab, advance, after_steps(slab, 5), KERSHAW_ERROR_CANCELLED);
    check_alike(slab, settle, INFINITY, KERSHAW_ERROR_CANCELLED);
    for (int i = 0; i < slab->count; i++)
        CHECK(count_of(slab->parts[i].solver, KERSHAW_COUNT_STEPS) == 4);
    check_alike(slab, step, 0, KERSHAW_OK);
    free_slab(slab);
}

static int32_t restrict_the_middle(part *p) {
    if (!holds_cell(p, MIDDLE_CELL)) return KERSHAW_OK;
    CHECK_OK(kershaw_set_max_step(p->solver, p->slab->argument));
    return kershaw_set_step_limit(p->solver, 3);
}

static void a_cap_or_limit_on_one_part_holds_for_all(void) {
    split_slab *slab = three_parts(3, KERSHAW_INTEGRATOR_DEFAULT, 1);
    check_alike(slab, restrict_the_middle, 0.3 * stable_step(slab), KERSHAW_OK);
    check_alike(slab, advance, after_steps(slab, 2.5), KERSHAW_OK);
    check_alike(slab, advance, after_steps(slab, 3.5), KERSHAW_ERROR_LIMIT);
    check_alike(slab, settle, INFINITY, KERSHAW_ERROR_NOT_CONVERGED);
    free_slab(slab);
}

/* Only part `culprit` fails by itself. */
static void check_blame(const split_slab *slab, int culprit, int32_t code, const char *words) {
    for (int i = 0; i < slab->count; i++) {
        if (i == culprit) check_part(&slab->parts[i], code, words);
        else check_part(&slab->parts[i], KERSHAW_ERROR_EXCHANGE, "another part");
    }
}

/* Counts down in the part's result, and gives NaN when that reaches 0. */
static int32_t failing_once(void *context, double t, const double *z, int64_t points,
                            double *values, int64_t len) {
    part *p = context;
    (void)t;
    (void)z;
    (void)points;
    p->result -= 1;
    for (int64_t i = 0; i < len; i++) values[i] = p->result == 0 ? NAN : 1;
    return 0;
}

static int32_t use_failing_data(part *p) {
    p->result = holds_cell(p, 0) ? p->slab->argument : -1;
    if (holds_cell(p, 0)) {
        CHECK_OK(kershaw_set_inflow_callback(p->solver, KERSHAW_SIDE_LEFT, KERSHAW_BASIS_DENSITY,
                                             failing_once, p));
    }
    return kershaw_set_source_callback(p->solver, KERSHAW_BASIS_DENSITY, failing_once, p);
}

/* Returns whether the first part's callbacks were called that often in two steps. */
static int survives_failure_at(int32_t k, int32_t integrator, int call) {
    split_slab *slab = three_parts(k, integrator, 1);
    double end = after_steps(slab, 1.9);
    check_alike(slab, use_failing_data, call, KERSHAW_OK);
    run_on_parts(slab, advance, end);
    int failed = advance(&slab->whole) != KERSHAW_OK;
    if (failed) check_blame(slab, 0, KERSHAW_ERROR_VALUE, "NaN");
    check_parts_equal_whole(slab);
    check_alike(slab, advance, end, KERSHAW_OK);
    check_totals(slab);
    free_slab(slab);
    return failed;
}

static void a_failure_at_any_stage_leaves_all_parts_at_one_step(void) {
    static const struct {
        int32_t k, integrator, stride;
    } methods[] = {{1, KERSHAW_INTEGRATOR_EULER, 1},
                   {3, KERSHAW_INTEGRATOR_IMEX, 1},
                   {4, KERSHAW_INTEGRATOR_SSPRK_10_4, 1},
                   {5, KERSHAW_INTEGRATOR_TSRK_8_5, 4}};
    for (size_t i = 0; i < sizeof methods / sizeof *methods; i++) {
        int call = 1;
        while (survives_failure_at(methods[i].k, methods[i].integrator, call))
            call += methods[i].stride;
        CHECK(call > 4);
    }
}

/* Slow particles pile up where they are emitted. */
static int32_t flood_the_middle(part *p) {
    double source = holds_cell(p, MIDDLE_CELL) ? 1.7e308 : 0;
    CHECK_OK(kershaw_set_speed(p->solver, 0.01));
    CHECK_OK(kershaw_set_source(p->solver, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_UNIFORM, &source,
                                1));
    return kershaw_advance(p->solver, 20);
}

static void an_overflow_is_a_breakdown_of_the_part_that_has_it(void) {
    for (int limits = 0; limits < 2; limits++) {
        split_slab *slab = three_parts(4, KERSHAW_INTEGRATOR_DEFAULT, limits ? 1 : INFINITY);
        run_on_parts(slab, flood_the_middle, 0);
        check_part(&slab->parts[1], KERSHAW_ERROR_BREAKDOWN, "overflowed");
        for (const part *p = slab->parts; p < slab->parts + slab->count; p++) {
            /* The flood may cross a face within the step. */
            if (p->code != KERSHAW_ERROR_BREAKDOWN)
                check_part(p, KERSHAW_ERROR_EXCHANGE, "another part");
            CHECK(time_of(p->solver) == time_of(slab->parts[0].solver));
        }
        free_slab(slab);
    }
}

static int32_t misuse_the_middle(part *p) {
    kershaw_solver *s = p->solver;
    int wrong = holds_cell(p, MIDDLE_CELL);
    int64_t len = state_size(p);
    double *state = state_of(p), spoil = wrong ? NAN : 0;
    int32_t code;
    switch ((int)p->slab->argument) {
    case 0: code = kershaw_advance(s, 1 + spoil); break;
    case 1: code = kershaw_step_by(s, 1e-4 + spoil); break;
    case 2: code = kershaw_advance_to_steady_state(s, 1e-3 + spoil, 1, NULL); break;
    case 3: code = kershaw_evaluate_rhs(s, 9 * wrong, 0, state, state, len); break;
    case 4: code = kershaw_evaluate_rhs(s, 0, 0, state, wrong ? NULL : state, len); break;
    case 5: code = kershaw_apply_limiters(s, 0, state, len - wrong); break;
    case 6:
        code = kershaw_advance_to_steady_state(s, 1e-3, 1, (double *)((char *)state + wrong));
        break;
    default:
        state[0] -= 50 * wrong;
        code = kershaw_apply_limiters(s, 0, state, len);
    }
    free(state);
    return code;
}

static void a_bad_argument_on_one_part_fails_all(void) {
    static const int32_t codes[] = {KERSHAW_ERROR_TIME,        KERSHAW_ERROR_TIME,
                                    KERSHAW_ERROR_RANGE,       KERSHAW_ERROR_CONSTANT,
                                    KERSHAW_ERROR_NULL,        KERSHAW_ERROR_LENGTH,
                                    KERSHAW_ERROR_NULL,        KERSHAW_ERROR_UNREALIZABLE};
    split_slab *slab = three_parts(3, KERSHAW_INTEGRATOR_DEFAULT, 1);
    for (int misuse = 0; misuse < COUNT(codes); misuse++) {
        run_on_parts(slab, misuse_the_middle, misuse);
        check_blame(slab, 1, codes[misuse], "");
        check_alike(slab, step, 0, KERSHAW_OK);
    }
    free_slab(slab);
}

static int32_t disagree(part *p) {
    if (holds_cell(p, MIDDLE_CELL)) {
        switch ((int)p->slab->argument) {
        case 0: CHECK_OK(kershaw_set_time(p->solver, 0.001)); break;
        case 1: CHECK_OK(kershaw_set_speed(p->solver, 2)); break;
        case 2: CHECK_OK(kershaw_set_tvb(p->solver, INFINITY)); break;
        case 3: CHECK_OK(kershaw_set_integrator(p->solver, KERSHAW_INTEGRATOR_IMEX)); break;
        case 4: return kershaw_step(p->solver);
        case 5: return kershaw_advance(p->solver, 0.02);
        default:
            kershaw_destroy(p->solver);
            p->solver = p->slab->argument == 6 ? new_solver(4, 3, 4) : new_solver(3, 2, 4);
            CHECK_OK(kershaw_set_exchange(p->solver, exchange_in_memory, p));
        }
    }
    return kershaw_advance(p->solver, 0.01);
}

static void parts_that_disagree_are_told_in_what(void) {
    static const char *const words[] = {"the time", "the speed", "in M", "the integrator",
                                        "the call", "asked for", "N",    "k"};
    for (int difference = 0; difference < 8; difference++) {
        split_slab *slab = three_parts(3, KERSHAW_INTEGRATOR_DEFAULT, 1);
        run_on_parts(slab, disagree, difference);
        for (int i = 0; i < slab->count; i++) {
            check_part(&slab->parts[i], KERSHAW_ERROR_EXCHANGE, words[difference]);
            CHECK(count_of(slab->parts[i].solver, KERSHAW_COUNT_STEPS) == 0);
        }
        free_slab(slab);
    }
}

/* The two sides of that face would use different fluxes, which breaks the global balance. */
static void a_face_that_only_one_part_exchanges_is_refused(void) {
    split_slab *slab = three_parts(3, KERSHAW_INTEGRATOR_DEFAULT, INFINITY);
    CHECK_OK(kershaw_set_boundary(slab->parts[1].solver, KERSHAW_SIDE_LEFT,
                                  KERSHAW_BOUNDARY_VACUUM));
    run_on_parts(slab, step, 0);
    for (int i = 0; i < slab->count; i++) check_part(&slab->parts[i], KERSHAW_ERROR_EXCHANGE, "");
    free_slab(slab);
}

static int32_t reload(part *p) {
    kershaw_solver *loaded = saved_and_loaded(p->solver);
    kershaw_destroy(p->solver);
    p->solver = loaded;
    CHECK_REFUSED(kershaw_step(p->solver), KERSHAW_ERROR_CALLBACK, "kershaw_set_exchange");
    return kershaw_set_exchange(p->solver, exchange_in_memory, p);
}

static void parts_go_on_from_their_checkpoints(void) {
    split_slab *slab = three_parts(6, KERSHAW_INTEGRATOR_DEFAULT, 1);
    check_alike(slab, step, 0, KERSHAW_OK);
    run_on_parts(slab, reload, 0);
    check_alike(slab, step, 0, KERSHAW_OK);
    check_totals(slab);
    free_slab(slab);
}

static int32_t breaking_exchange(void *context, int32_t operation, const double *send,
                                 double *receive, int64_t len) {
    part *p = context;
    CHECK_THAT(p->result > 0, "the exchange was called again after it failed");
    return --p->result == 0 ? 5 : exchange_in_memory(p, operation, send, receive, len);
}

static void a_failed_exchange_ends_the_call_at_once(void) {
    /* The opening reduction, two stages of two swaps, and the closing reduction. */
    for (int call = 1; call <= 6; call++) {
        split_slab *slab = new_slab((slab_plan){2, 2, 0, 1, KERSHAW_BOUNDARY_PERIODIC, {5}, 3, 0,
                                                0});
        part *p = slab->parts;
        p->result = call;
        CHECK_OK(kershaw_set_exchange(p->solver, breaking_exchange, p));
        CHECK_REFUSED(kershaw_step(p->solver), KERSHAW_ERROR_CALLBACK, "returned 5");
        check_parts_equal_whole(slab);
        p->result = 7;
        check_alike(slab, step, 0, KERSHAW_OK);
        free_slab(slab);
    }
}

static void check_traffic(const split_slab *slab, int swaps, int reductions, int reduced_doubles) {
    CHECK_NEAR((double)slab->calls[KERSHAW_EXCHANGE_NEIGHBOURS], swaps, 0);
    CHECK(slab->doubles_sent[KERSHAW_EXCHANGE_NEIGHBOURS] == swaps * 2 * (slab->plan.N + 1));
    CHECK_NEAR((double)slab->calls[KERSHAW_EXCHANGE_MINIMUM], reductions, 0);
    CHECK_NEAR((double)slab->doubles_sent[KERSHAW_EXCHANGE_MINIMUM], reduced_doubles, 0);
}

static int32_t make_isotropic(part *p) {
    return kershaw_set_moments(p->solver, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_UNIFORM,
                               &(double){1}, 1);
}

static void the_traffic_is_as_documented(void) {
    enum { OPENING = 25, CLOSING = 5, MONITOR = 2, START_STAGES = 40 };
    static const int explicit_stages[] = {0, 1, 2, 4, 10, 8, 12, 12};
    for (int32_t k = 1; k <= KERSHAW_MAX_SPACE_ORDER; k++) {
        for (int variant = 0; variant < 4; variant++) {
            int imex = variant / 2, limits = variant % 2, swaps = 1 + (limits && k > 1);
            int stages = !imex ? explicit_stages[k] : k <= 2 ? 2 : 4;
            int32_t integrator = imex ? KERSHAW_INTEGRATOR_IMEX : KERSHAW_INTEGRATOR_DEFAULT;
            split_slab *slab = three_parts(k, integrator, limits ? 1 : INFINITY);
            double dt = stable_step(slab);
            check_alike(slab, make_isotropic, 0, KERSHAW_OK);
            check_alike(slab, step_by, dt, KERSHAW_OK);
            check_traffic(slab, imex || k < 5 ? stages * swaps : START_STAGES * swaps + 1, 2,
                          OPENING + CLOSING);
            check_alike(slab, advance, 4 * dt, KERSHAW_OK);
            check_traffic(slab, 3 * stages * swaps, 4, OPENING + 3 * CLOSING);
            check_alike(slab, watch_the_middle, 0, KERSHAW_OK);
            check_alike(slab, advance, 5 * dt, KERSHAW_OK);
            check_traffic(slab, stages * swaps, 3, OPENING + CLOSING + MONITOR);
            /* Three right-hand sides, of which two stream, and three limiter calls. */
            check_alike(slab, host_step, 0.01 * dt, KERSHAW_OK);
            check_traffic(slab, 2 + 3 * (swaps - 1), 12, 6 * OPENING + 3 * 1 + 3 * 2);
            free_slab(slab);
        }
    }
}

RUN_TESTS(TEST(every_integrator_gives_the_bits_of_one_solver),
          TEST(bands_and_both_closures_give_the_bits_of_one_solver),
          TEST(parts_with_other_bands_are_told_so),
          TEST(a_periodic_part_may_be_its_own_neighbour), TEST(parts_reach_the_same_steady_state),
          TEST(long_steps_give_the_bits_of_one_solver), TEST(data_may_change_on_one_part_only),
          TEST(parts_retry_alike_when_coefficients_outgrow_a_step),
          TEST(a_monitor_on_one_part_cancels_all), TEST(a_cap_or_limit_on_one_part_holds_for_all),
          TEST(a_failure_at_any_stage_leaves_all_parts_at_one_step),
          TEST(an_overflow_is_a_breakdown_of_the_part_that_has_it),
          TEST(a_face_that_only_one_part_exchanges_is_refused),
          TEST(a_bad_argument_on_one_part_fails_all),
          TEST(parts_that_disagree_are_told_in_what), TEST(parts_go_on_from_their_checkpoints),
          TEST(a_failed_exchange_ends_the_call_at_once), TEST(the_traffic_is_as_documented))
