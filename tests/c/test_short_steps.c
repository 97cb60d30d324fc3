/* A short slab with the linear closure takes all its steps in one call. A part of a split slab
 * never does, so a part that has no neighbours shows what the stages would have given. */
#include "fixtures.h"

static kershaw_solver *new_short_slab(int32_t integrator, uint64_t *seed) {
    const int32_t N = 1 + random_below(seed, 5), bands = random_below(seed, 2) ? 1 : 4;
    const int32_t k = 1 + random_below(seed, highest_stable_k(integrator));
    const int64_t cells = random_below(seed, 12) ? 1 + random_below(seed, 18) : 135;
    const int64_t nodes = cells * (k + 1);
    kershaw_solver *s = new_banded(N, k, cells, bands, KERSHAW_CLOSURE_LINEAR);
    double *values = doubles(nodes + 2);
    for (int64_t i = 0; i < nodes + 2; i++) values[i] = random_uniform(seed);
    CHECK_OK(kershaw_set_integrator(s, integrator));
    CHECK_OK(kershaw_set_speed(s, 3));
    CHECK_OK(kershaw_set_moments(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES, values, nodes));
    CHECK_OK(kershaw_set_absorption(s, KERSHAW_LAYOUT_CELLS, values + 1, cells));
    CHECK_OK(kershaw_set_scattering(s, KERSHAW_LAYOUT_CELLS, values + 2, cells));
    if (random_below(seed, 2))
        CHECK_OK(kershaw_set_source(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES, values, nodes));
    for (int32_t side = 0; side < 2; side++) {
        if (random_below(seed, 2)) CHECK_OK(kershaw_set_half_range_beam(s, side, 0.6, 2));
        else CHECK_OK(kershaw_set_boundary(s, side, KERSHAW_BOUNDARY_REFLECTIVE));
    }
    free(values);
    return s;
}

static void whole_steps_give_the_bits_of_stages(void) {
    uint64_t seed = 3;
    FOR_EACH_INTEGRATOR(integrator) for (int trial = 0; trial < 40; trial++) {
        kershaw_solver *s = new_short_slab(integrator, &seed), *staged = clone_of(s);
        CHECK_OK(kershaw_set_exchange(staged, exchange_with_self, NULL));
        take_steps(s, 3);
        take_steps(staged, 3);
        const double t = time_of(s) * (1.1 + 2 * random_uniform(&seed));
        CHECK_OK(kershaw_advance(s, t));
        CHECK_OK(kershaw_advance(staged, t));
        CHECK(same_bits(s, staged));
        CHECK(count_of(s, KERSHAW_COUNT_STEPS) == count_of(staged, KERSHAW_COUNT_STEPS));
        CHECK(count_of(s, KERSHAW_COUNT_STAGES) == count_of(staged, KERSHAW_COUNT_STAGES));
        for (int32_t which = KERSHAW_TALLY_CONTENT; which <= KERSHAW_TALLY_REPAIRED; which++)
            CHECK_NEAR(tally_of(s, which), tally_of(staged, which), 1e-13);
        kershaw_destroy(s);
        kershaw_destroy(staged);
    }
}

/* A closed slab fills at a rate of 1e305 until its density is too large for a double. */
static void an_overflow_leaves_the_last_good_step(void) {
    const double source = 1e305;
    kershaw_solver *s = new_banded(1, 3, 6, 2, KERSHAW_CLOSURE_LINEAR);
    CHECK_OK(kershaw_set_source(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_UNIFORM, &source, 1));
    for (int32_t side = 0; side < 2; side++)
        CHECK_OK(kershaw_set_boundary(s, side, KERSHAW_BOUNDARY_REFLECTIVE));
    kershaw_solver *staged = clone_of(s);
    CHECK_OK(kershaw_set_exchange(staged, exchange_with_self, NULL));
    CHECK_REFUSED(kershaw_advance(s, 1e4), KERSHAW_ERROR_BREAKDOWN, "overflowed");
    CHECK_REFUSED(kershaw_advance(staged, 1e4), KERSHAW_ERROR_BREAKDOWN, "overflowed");
    CHECK(time_of(s) > 1000 && time_of(s) == time_of(staged) && same_bits(s, staged));
    CHECK(count_of(s, KERSHAW_COUNT_STEPS) == count_of(staged, KERSHAW_COUNT_STEPS));
    kershaw_destroy(s);
    kershaw_destroy(staged);
}

RUN_TESTS(TEST(whole_steps_give_the_bits_of_stages), TEST(an_overflow_leaves_the_last_good_step))
