/* After any calls, good or bad: what is saved loads, and saves again to the same bytes; and a call
 * that fails has changed none of them. */
#include <sys/resource.h>

#include "careless_host.h"

#ifndef SEEDS
#define SEEDS 200
#endif
enum { CALLS = 40, MOST_BYTES = 32 << 20 };

static checkpoint checkpoint_of_system(const kershaw_system *y) {
    checkpoint saved;
    CHECK_OK(kershaw_system_saved_size(y, &saved.size));
    saved.bytes = (unsigned char *)doubles(saved.size / 8);
    CHECK_OK(kershaw_system_save(y, saved.bytes, saved.size));
    return saved;
}

static checkpoint checkpoint_of_host(const careless_host *h) {
    return h->y ? checkpoint_of_system(h->y) : checkpoint_of(h->s);
}

/* It frees `other`. A difference is told by the tag of its section. */
static void check_same(checkpoint own, checkpoint other, const char *after, const careless_host *h,
                       int seed) {
    enum { HEADER = 24, WORD = 8 };
    for (int64_t at = HEADER, words; at < own.size - WORD; at += (2 + words) * WORD) {
        memcpy(&words, own.bytes + at + WORD, WORD);
        int64_t bytes = (2 + words) * WORD;
        const char *section = (const char *)own.bytes + at;
        CHECK_THAT(at + bytes <= other.size && !memcmp(section, other.bytes + at, (size_t)bytes),
                   "seed %d, %s: %.8s differs after %s", seed, h->call, section, after);
    }
    CHECK(own.size == other.size && !memcmp(own.bytes, other.bytes, (size_t)own.size));
    free(other.bytes);
}

static void check_copies(const careless_host *h, checkpoint saved, int seed) {
    careless_host loaded = {0}, clone = {0};
    int32_t code = h->y ? kershaw_system_load(saved.bytes, saved.size, &loaded.y)
                        : kershaw_load(saved.bytes, saved.size, &loaded.s);
    CHECK_THAT(code == KERSHAW_OK, "seed %d, %s: %s", seed, h->call, kershaw_last_error());
    check_same(saved, checkpoint_of_host(&loaded), "loading", h, seed);
    CHECK_OK(h->y ? kershaw_system_clone(h->y, &clone.y) : kershaw_clone(h->s, &clone.s));
    check_same(saved, checkpoint_of_host(&clone), "cloning", h, seed);
    end_careless_host(&loaded);
    end_careless_host(&clone);
    if (!h->y) return;
    const careless_host group = {.s = h->s, .call = h->call};
    checkpoint alone = checkpoint_of_host(&group);
    check_copies(&group, alone, seed);
    free(alone.bytes);
}

/* A run that fails keeps the steps that it has completed. */
static int64_t steps_of(const careless_host *h) {
    kershaw_solver *s = h->s;
    if (h->y) CHECK_OK(kershaw_system_get_group(h->y, 0, &s));
    return count_of(s, KERSHAW_COUNT_STEPS);
}

/* Returns how many calls failed. */
static int follow_host(int seed, int has_system) {
    careless_host h;
    start_careless_host(&h, (uint64_t)seed, has_system);
    checkpoint before = checkpoint_of_host(&h);
    int failures = 0;
    for (int call = 0; call < CALLS; call++) {
        int64_t steps = steps_of(&h);
        int32_t code = make_careless_call(&h);
        CHECK_THAT(code != KERSHAW_ERROR_INTERNAL, "seed %d: %s", seed, kershaw_last_error());
        failures += code != KERSHAW_OK;
        if (code != KERSHAW_OK && steps_of(&h) == steps) {
            check_same(before, checkpoint_of_host(&h), kershaw_error_name(code), &h, seed);
            continue;
        }
        free(before.bytes);
        before = checkpoint_of_host(&h);
        check_copies(&h, before, seed);
    }
    free(before.bytes);
    end_careless_host(&h);
    return failures;
}

static void follow_hosts(int has_system) {
    /* A solve that extreme data send astray then soon lacks memory, and must fail cleanly. */
    CHECK(setrlimit(RLIMIT_DATA, &(struct rlimit){MOST_BYTES, MOST_BYTES}) == 0);
    int failures = 0;
    for (int seed = 0; seed < SEEDS; seed++) failures += follow_host(seed, has_system);
    CHECK_NEAR(failures / (double)(SEEDS * CALLS), 0.4, 0.25);
}

static void a_solvers_checkpoint_outlasts_any_calls(void) { follow_hosts(0); }
static void a_systems_checkpoint_outlasts_any_calls(void) { follow_hosts(1); }

static void a_total_of_minus_zero_keeps_its_bytes(void) {
    const double total = -0.0, scatter = 0;
    careless_host h = {.call = "kershaw_system_set_material"};
    CHECK_OK(kershaw_system_create(new_solver(1, 1, 1), 1, 1, &h.y));
    CHECK_OK(kershaw_system_get_group(h.y, 0, &h.s));
    CHECK_OK(kershaw_system_set_material(h.y, 0, &total, 1, &scatter, 1));
    check_copies(&h, checkpoint_of_host(&h), 0);
}

static void an_absorption_rate_may_overflow(void) {
    careless_host h = {.s = new_banded(3, 3, 1, 4, KERSHAW_CLOSURE_KERSHAW), .call = "overflow"};
    set_uniform_medium(h.s, 10, 2);
    set_uniform_source(h.s, 1e3);
    CHECK_OK(kershaw_solve_steady(h.s, 1e-3, NULL));
    set_uniform_medium(h.s, 1.7e308, 2);
    check_copies(&h, checkpoint_of_host(&h), 0);
}

RUN_TESTS(TEST(a_total_of_minus_zero_keeps_its_bytes), TEST(an_absorption_rate_may_overflow),
          TEST(a_solvers_checkpoint_outlasts_any_calls),
          TEST(a_systems_checkpoint_outlasts_any_calls))
