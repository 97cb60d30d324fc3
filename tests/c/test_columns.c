/* Columns as a handle: closed forms, bits, bad data, the monitor, copies and checkpoints. */
#define _POSIX_C_SOURCE 200809L
#include <pthread.h>

#include "fixtures.h"

static const double HALVES[] = {0, 1};
static const double COSINES[] = {0.7, -0.3}, AZIMUTHS[] = {0, 2};
static const char FIXTURE[] = "tests/fixtures/format-2-columns.kershaw";
enum { LAYERS = 7, LEVELS = LAYERS + 1, LIGHT = 3 * LEVELS + LEVELS + LAYERS + 4 * LEVELS };
enum { GRADIENT = 3 * LAYERS + LEVELS + 4, RESULTS = LIGHT + 2 * GRADIENT };

static kershaw_columns *new_columns(int32_t N, int64_t columns, int64_t layers) {
    kershaw_columns *c;
    CHECK_OK(kershaw_columns_create(N, columns, layers, HALVES, 2, &c));
    return c;
}

static checkpoint columns_checkpoint(const kershaw_columns *c) {
    checkpoint saved;
    CHECK_OK(kershaw_columns_saved_size(c, &saved.size));
    saved.bytes = (unsigned char *)doubles(saved.size / 8);
    CHECK_OK(kershaw_columns_save(c, saved.bytes, saved.size));
    return saved;
}

static int same_bytes(checkpoint a, checkpoint b) {
    return a.size == b.size && !memcmp(a.bytes, b.bytes, (size_t)a.size);
}

/* Columns `first` and on of an endless row, in which some are dark, cold, white or empty. */
static kershaw_columns *new_row(int32_t N, int first, int count) {
    kershaw_columns *c = new_columns(N, count, LAYERS);
    const int cells = count * LAYERS;
    double *depth = doubles(cells), *albedo = doubles(cells), *g = doubles(cells);
    double *planck = doubles(count * LEVELS), *cosine = doubles(count), *flux = doubles(count);
    for (int i = 0; i < count; i++) {
        const int kind = first + i;
        uint64_t seed = (uint64_t)kind + 1;
        for (int at = i * LAYERS; at < (i + 1) * LAYERS; at++) {
            depth[at] = kind % 7 == 6 ? 0 : pow(10, 6 * random_uniform(&seed) - 4);
            albedo[at] = fmin(1.3 * random_uniform(&seed), 1);
            g[at] = kind % 5 ? 0.9 * random_uniform(&seed) : 0;
            planck[at + i] = kind % 2 * random_uniform(&seed);
        }
        cosine[i] = fmin(0.1 + random_uniform(&seed), 1), flux[i] = kind % 3;
    }
    CHECK_OK(kershaw_columns_set_layers(c, depth, cells, albedo, cells));
    CHECK_OK(kershaw_columns_set_henyey_greenstein(c, g, cells));
    CHECK_OK(kershaw_columns_set_emission(c, planck, count * LEVELS));
    CHECK_OK(kershaw_columns_set_beam(c, cosine, count, flux, count));
    CHECK_OK(kershaw_columns_set_ground(c, cosine, count, flux, count));
    return c;
}

/* Into [column][RESULTS]. */
static void read_gradients(const kershaw_columns *c, int count, double *out) {
    const int widths[] = {LAYERS, LAYERS, LAYERS, LEVELS, 1, 1, 1, 1};
    double *part = doubles(count * LEVELS);
    for (int32_t which = 0; which < COUNT(widths); out += widths[which++]) {
        CHECK_OK(kershaw_columns_get_gradient(c, which, part, count * widths[which]));
        for (int i = 0; i < count * widths[which]; i++)
            out[i / widths[which] * RESULTS + i % widths[which]] = part[i];
    }
}

/* [column][RESULTS]. */
static double *solved_row(kershaw_columns *c, int count) {
    const int widths[] = {3 * LEVELS, LEVELS, LAYERS, 4 * LEVELS};
    double *all = doubles(count * RESULTS), *part = doubles(count * RESULTS);
    CHECK_OK(kershaw_columns_solve(c));
    for (int which = 0, start = 0; which < 4; start += widths[which++]) {
        const int len = count * widths[which];
        CHECK_OK(which == 0   ? kershaw_columns_get_fluxes(c, part, len)
                 : which == 1 ? kershaw_columns_get_mean_intensities(c, part, len)
                 : which == 2 ? kershaw_columns_get_heating(c, part, len)
                              : kershaw_columns_get_radiance_profiles(c, COSINES, 2, AZIMUTHS, 2,
                                                                      part, len));
        for (int i = 0; i < len; i++)
            all[i / widths[which] * RESULTS + start + i % widths[which]] = part[i];
    }
    /* The gradients of half the squares of the fluxes, and of the radiances. */
    CHECK_OK(kershaw_columns_differentiate_radiance_profiles(c, COSINES, 2, AZIMUTHS, 2, part,
                                                             count * 4 * LEVELS));
    read_gradients(c, count, all + LIGHT);
    CHECK_OK(kershaw_columns_get_fluxes(c, part, count * 3 * LEVELS));
    CHECK_OK(kershaw_columns_differentiate_fluxes(c, part, count * 3 * LEVELS));
    read_gradients(c, count, all + LIGHT + GRADIENT);
    return all;
}

static void an_absorber_gives_the_closed_forms(void) {
    const double depth = 2, black = 0, cosine = 0.5, flux = 3, planck[] = {1, 5}, ground = 7;
    double fluxes[6], radiances[2];
    kershaw_columns *c = new_columns(15, 1, 1);
    CHECK_OK(kershaw_columns_solve(c));
    CHECK_OK(kershaw_columns_get_fluxes(c, fluxes, 6));
    for (int i = 0; i < 6; i++) CHECK(fluxes[i] == 0);
    CHECK_OK(kershaw_columns_set_layers(c, &depth, 1, &black, 1));
    CHECK_OK(kershaw_columns_set_beam(c, &cosine, 1, &flux, 1));
    CHECK_OK(kershaw_columns_set_emission(c, planck, 2));
    CHECK_OK(kershaw_columns_set_ground(c, &black, 1, &ground, 1));
    CHECK_OK(kershaw_columns_solve(c));
    CHECK_OK(kershaw_columns_get_fluxes(c, fluxes, 6));
    /* The exponential integrals E3(2) and E4(2), from Abramowitz and Stegun's table 5.4. */
    const double e3 = 0.0301334, e4 = 0.0250228;
    CHECK_NEAR(fluxes[2], PI * (1 + 2 * e3 * (7 - 5) + 4 * (1 / 3.0 - e4)), 2e-6);
    CHECK_NEAR(fluxes[3], 1.5 * exp(-4), 1e-15);
    CHECK_OK(kershaw_columns_get_radiances(c, 0, COSINES, 2, AZIMUTHS, 1, radiances, 2));
    CHECK(radiances[0] == 0);
    CHECK_NEAR(radiances[1], 1 + 2 * 0.3 + (7 - 5 - 2 * 0.3) * exp(-2 / 0.3), 1e-14);
}

static void bits_depend_on_neither_neighbours_nor_threads_nor_the_vectors_width(void) {
    enum { COUNT_OF = 21 };
    int32_t best;
    CHECK_OK(kershaw_get_best_path(&best));
    for (int32_t N = 1; N <= 8; N += N == 4 ? 3 : 1) {
        const double *all = solved_row(new_row(N, 0, COUNT_OF), COUNT_OF);
        for (int first = 0, count = 1; first + count <= COUNT_OF; first += count++) {
            const double *some = solved_row(new_row(N, first, count), count);
            CHECK_THAT(!memcmp(some, all + first * RESULTS, sizeof *some * count * RESULTS),
                       "N = %d, %d columns", N, count);
        }
        kershaw_columns *c = new_row(N, 0, COUNT_OF);
        CHECK_OK(kershaw_columns_set_threads(c, 3));
        if (best > KERSHAW_PATH_AVX2) CHECK_OK(kershaw_columns_set_path(c, KERSHAW_PATH_AVX2));
        CHECK(!memcmp(solved_row(c, COUNT_OF), all, sizeof *all * COUNT_OF * RESULTS));
        CHECK_OK(kershaw_columns_set_path(c, KERSHAW_PATH_PORTABLE));
        const double *portable = solved_row(c, COUNT_OF);
        for (int i = 0; i < COUNT_OF * RESULTS; i++)
            CHECK_NEAR(portable[i], all[i], i % RESULTS < LIGHT ? 1e-11 : 1e-7);
        kershaw_columns_destroy(c);
    }
}

static void bad_data_are_named_and_change_nothing(void) {
    const int32_t value = KERSHAW_ERROR_VALUE, length = KERSHAW_ERROR_LENGTH;
    const double ones[] = {1, 1, 1, 1, 1, 1}, bad[] = {1, 1, 1, NAN, -1, 2}, deep[] = {1, 1e13};
    double out[18] = {0};
    kershaw_columns *c = new_columns(3, 2, 2), *none;
    CHECK_REFUSED(kershaw_columns_create(3, 0, 2, HALVES, 2, &none), KERSHAW_ERROR_RANGE,
                  "columns");
    CHECK_REFUSED(kershaw_columns_create(3, INT64_MAX, 2, HALVES, 2, &none), KERSHAW_ERROR_LIMIT,
                  "too many");
    CHECK_REFUSED(kershaw_columns_get_fluxes(c, out, 18), KERSHAW_ERROR_UNSUPPORTED, "solved");
    CHECK_OK(kershaw_columns_set_diffuse_light(c, ones, 1));
    CHECK_OK(kershaw_columns_solve(c));
    const checkpoint before = columns_checkpoint(c);
    CHECK_REFUSED(kershaw_columns_set_layers(c, ones, 4, bad, 4), value,
                  "albedo of column 1, layer 1 (counting from 0) is NaN");
    CHECK(kershaw_last_error_index(KERSHAW_INDEX_COLUMN) == 1);
    CHECK(strstr(kershaw_last_error_from_one(), "column 2, layer 2 (counting from 1)"));
    CHECK_REFUSED(kershaw_columns_set_layers(c, bad + 4, 2, ones, 4), value, "depth of column 0");
    CHECK_REFUSED(kershaw_columns_set_layers(c, deep, 2, ones, 4), value, "hardly absorbs");
    CHECK_REFUSED(kershaw_columns_set_layers(c, ones, 3, ones, 4), length, "must be 4");
    CHECK_REFUSED(kershaw_columns_set_layers(c, ones, 4, NULL, 4), KERSHAW_ERROR_NULL, "albedo");
    CHECK_REFUSED(kershaw_columns_set_phase_series(c, 0, ones, 0), KERSHAW_ERROR_RANGE, "terms");
    CHECK_REFUSED(kershaw_columns_set_phase_series(c, 2, (double[]){1, 0, 1, 2.1}, 4),
                  KERSHAW_ERROR_UNREALIZABLE, "layer 1");
    CHECK_REFUSED(kershaw_columns_set_henyey_greenstein(c, bad + 4, 2), value, "g of column 0");
    CHECK_REFUSED(kershaw_columns_set_beam(c, HALVES, 2, ones, 1), value, "above the horizon");
    CHECK_REFUSED(kershaw_columns_set_beam(c, ones, 1, bad + 2, 2), value, "flux of column 1");
    CHECK_REFUSED(kershaw_columns_set_diffuse_light(c, bad + 4, 1), value, "radiance");
    CHECK_REFUSED(kershaw_columns_set_emission(c, bad, 6), value, "column 1, level 0");
    CHECK_REFUSED(kershaw_columns_set_ground(c, bad + 5, 1, ones, 1), value, "in [0,1]");
    CHECK_REFUSED(kershaw_columns_set_heights(c, (double[]){2, 0, 1}, 3, 9), value, "top down");
    CHECK_REFUSED(kershaw_columns_set_heights(c, (double[]){2, 0, -9}, 3, 9), value, "centre");
    CHECK_REFUSED(kershaw_columns_set_heights(c, ones, 3, NAN), value, "radius");
    CHECK_REFUSED(kershaw_columns_set_threads(c, 0), KERSHAW_ERROR_RANGE, "threads");
    CHECK_REFUSED(kershaw_columns_get_heating(c, out, 2), length, "must be 4");
    CHECK_REFUSED(kershaw_columns_get_radiances(c, 3, ones, 1, ones, 1, out, 2),
                  KERSHAW_ERROR_RANGE, "no level 3");
    CHECK_REFUSED(kershaw_columns_get_radiances(c, 0, HALVES, 1, ones, 1, out, 2), value, "not 0");
    CHECK_REFUSED(kershaw_columns_get_radiances(c, 0, ones, 1, bad + 3, 1, out, 2), value,
                  "azimuths");
    CHECK_REFUSED(kershaw_columns_copy(c, new_columns(3, 2, 1)), KERSHAW_ERROR_UNSUPPORTED,
                  "agree");
    CHECK_OK(kershaw_columns_get_radiances(c, 0, NULL, 0, ones, 1, NULL, 0));
    CHECK(same_bytes(before, columns_checkpoint(c)));

    CHECK_OK(kershaw_columns_set_diffuse_light(c, (double[]){1, 1e308}, 2));
    CHECK_REFUSED(kershaw_columns_get_fluxes(c, out, 18), KERSHAW_ERROR_UNSUPPORTED, "solved");
    CHECK_REFUSED(kershaw_columns_solve(c), KERSHAW_ERROR_BREAKDOWN, "column 1 (counting from 0)");
    CHECK_OK(kershaw_columns_set_diffuse_light(c, ones, 1));
    CHECK_OK(kershaw_columns_solve(c));
    CHECK(same_bytes(before, columns_checkpoint(c)));
}

typedef struct {
    kershaw_columns *c;
    pthread_t thread;
    int64_t done, stop_from;
} watcher;

static int32_t watch(void *context, double share, int64_t done) {
    watcher *seen = context;
    CHECK(pthread_equal(seen->thread, pthread_self()) && share < 1 && (!done || done > seen->done));
    CHECK_REFUSED(kershaw_columns_solve(seen->c), KERSHAW_ERROR_BUSY, "in use");
    seen->done = done;
    return done >= seen->stop_from;
}

static void a_cancelled_call_loses_nothing(void) {
    enum { MANY = 3000 };
    watcher seen = {new_row(7, 0, MANY), pthread_self(), 0, 1};
    double *out = doubles(MANY);
    CHECK_OK(kershaw_columns_set_threads(seen.c, 2));
    CHECK_OK(kershaw_columns_solve(seen.c));
    const checkpoint before = columns_checkpoint(seen.c);
    CHECK_OK(kershaw_columns_set_monitor(seen.c, watch, &seen));
    CHECK_REFUSED(kershaw_columns_solve(seen.c), KERSHAW_ERROR_CANCELLED, "of 3000 columns");
    CHECK_REFUSED(kershaw_columns_get_radiances(seen.c, 1, COSINES, 1, AZIMUTHS, 1, out, MANY),
                  KERSHAW_ERROR_CANCELLED, "of 3000 columns");
    for (int i = 0; i < MANY; i++) CHECK(out[i] == 0);
    CHECK(seen.done > 0 && same_bytes(before, columns_checkpoint(seen.c)));
    seen.stop_from = MANY;
    CHECK_OK(kershaw_columns_solve(seen.c));
    CHECK(same_bytes(before, columns_checkpoint(seen.c)));
}

static void differentiating_the_fluxes_also_solves(void) {
    enum { COUNT_OF = 11, LEN = COUNT_OF * 3 * LEVELS };
    kershaw_columns *solved = new_row(3, 0, COUNT_OF), *fresh = new_row(3, 0, COUNT_OF);
    double *fluxes = doubles(LEN), *after = doubles(COUNT_OF * RESULTS);
    double *at_once = doubles(COUNT_OF * RESULTS);
    CHECK_OK(kershaw_columns_solve(solved));
    CHECK_OK(kershaw_columns_get_fluxes(solved, fluxes, LEN));
    CHECK_OK(kershaw_columns_differentiate_fluxes(solved, fluxes, LEN));
    CHECK_OK(kershaw_columns_differentiate_fluxes(fresh, fluxes, LEN));
    CHECK(same_bytes(columns_checkpoint(solved), columns_checkpoint(fresh)));
    read_gradients(solved, COUNT_OF, after), read_gradients(fresh, COUNT_OF, at_once);
    CHECK(!memcmp(after, at_once, sizeof *after * COUNT_OF * RESULTS));
}

static int32_t stop(void *context, double share, int64_t done) {
    (void)context, (void)share, (void)done;
    return 1;
}

static void a_gradient_lasts_until_an_input_changes(void) {
    const int32_t flux = KERSHAW_GRADIENT_BEAM_FLUX, none = KERSHAW_ERROR_UNSUPPORTED;
    const double direct[] = {0, 0, 0, 1, 0, 0}, bad[] = {0, 0, INFINITY, 0, 0, 0}, one = 1;
    double out[2];
    kershaw_columns *c = new_columns(3, 2, 1), *copy = new_columns(1, 2, 1), *clone, *loaded;
    CHECK_OK(kershaw_columns_set_layers(c, &one, 1, &one, 1));
    CHECK_OK(kershaw_columns_set_beam(c, (double[]){0.5, -0.5}, 2, HALVES, 1));
    CHECK_REFUSED(kershaw_columns_get_gradient(c, flux, out, 2), none, "differentiate_fluxes");
    CHECK_OK(kershaw_columns_differentiate_fluxes(c, direct, 6));

    CHECK_REFUSED(kershaw_columns_get_gradient(c, 8, out, 2), KERSHAW_ERROR_CONSTANT, "which");
    CHECK_REFUSED(kershaw_columns_get_gradient(c, flux, out, 1), KERSHAW_ERROR_LENGTH, "must be 2");
    CHECK_REFUSED(kershaw_columns_differentiate_fluxes(c, direct, 5), KERSHAW_ERROR_LENGTH, "12");
    CHECK_REFUSED(kershaw_columns_differentiate_fluxes(c, bad, 6), KERSHAW_ERROR_VALUE, "weights");
    CHECK_REFUSED(kershaw_columns_differentiate_radiances(c, 2, &one, 1, &one, 1, &one, 1),
                  KERSHAW_ERROR_RANGE, "no level 2");
    CHECK_REFUSED(kershaw_columns_differentiate_radiances(c, 0, HALVES, 1, &one, 1, &one, 1),
                  KERSHAW_ERROR_VALUE, "not 0");
    CHECK_REFUSED(kershaw_columns_set_emission(c, bad + 1, 2), KERSHAW_ERROR_VALUE, "planck");
    CHECK_OK(kershaw_columns_solve(c));
    CHECK_OK(kershaw_columns_set_monitor(c, stop, NULL));
    CHECK_REFUSED(kershaw_columns_differentiate_radiances(c, 0, &one, 1, &one, 1, &one, 1),
                  KERSHAW_ERROR_CANCELLED, "monitor");
    CHECK_OK(kershaw_columns_clone(c, &clone));
    CHECK_OK(kershaw_columns_copy(copy, clone));
    CHECK_OK(kershaw_columns_get_gradient(copy, flux, out, 2));
    CHECK_NEAR(out[0], 0.5 * exp(-2), 1e-16);
    CHECK(out[1] == 0);

    const checkpoint saved = columns_checkpoint(c);
    CHECK_OK(kershaw_columns_load(saved.bytes, saved.size, &loaded));
    CHECK_OK(kershaw_columns_copy(copy, loaded));
    CHECK_REFUSED(kershaw_columns_get_gradient(copy, flux, out, 2), none, "loaded");
    CHECK_OK(kershaw_columns_set_monitor(c, NULL, NULL));
    CHECK_OK(kershaw_columns_set_henyey_greenstein(c, &one, 1));
    CHECK_OK(kershaw_columns_solve(c));
    CHECK_REFUSED(kershaw_columns_differentiate_radiances(c, 0, &one, 1, &one, 1, &one, 1),
                  KERSHAW_ERROR_VALUE, "0.9999");
    CHECK_REFUSED(kershaw_columns_get_gradient(c, flux, out, 2), none, "last set");
    CHECK_OK(kershaw_columns_set_monitor(clone, NULL, NULL));
    CHECK_OK(kershaw_columns_differentiate_radiances(clone, 0, &one, 1, NULL, 0, NULL, 0));
    CHECK_OK(kershaw_columns_get_gradient(clone, flux, out, 2));
    CHECK(out[0] == 0);
}

/* What the fixture holds. */
static kershaw_columns *new_saved(void) {
    const double depth[] = {0.5, 2}, albedo = 0.75, series[] = {1, 0.5, 0.25}, half = 0.5;
    kershaw_columns *c = new_columns(1, 2, 1);
    CHECK_OK(kershaw_columns_set_path(c, KERSHAW_PATH_PORTABLE));
    CHECK_OK(kershaw_columns_set_layers(c, depth, 2, &albedo, 1));
    CHECK_OK(kershaw_columns_set_phase_series(c, 3, series, 3));
    CHECK_OK(kershaw_columns_set_beam(c, &half, 1, depth, 2));
    CHECK_OK(kershaw_columns_set_diffuse_light(c, series + 2, 1));
    CHECK_OK(kershaw_columns_set_emission(c, series, 2));
    CHECK_OK(kershaw_columns_set_ground(c, series + 1, 2, &albedo, 1));
    CHECK_OK(kershaw_columns_set_heights(c, series + 1, 2, 8));
    CHECK_OK(kershaw_columns_solve(c));
    return c;
}

static void copies_and_the_fixture_hold_everything(void) {
    kershaw_columns *c = new_saved(), *clone, *loaded, *other = new_columns(5, 2, 1);
    const checkpoint saved = columns_checkpoint(c);
    kershaw_solver *s;
    double own[12], kept[12];
    CHECK_OK(kershaw_columns_clone(c, &clone));
    CHECK_OK(kershaw_columns_copy(other, clone));
    CHECK(same_bytes(saved, columns_checkpoint(other)));
    CHECK_REFUSED(kershaw_load(saved.bytes, saved.size, &s), KERSHAW_ERROR_CHECKPOINT, "COLUMNS");
    CHECK_OK(kershaw_columns_load_file(FIXTURE, &loaded));
    /* All but the 18 results and the checksum, since a later release may round differently. */
    CHECK(!memcmp(columns_checkpoint(loaded).bytes, saved.bytes, (size_t)saved.size - 8 * 19));
    CHECK_OK(kershaw_columns_get_fluxes(c, own, 12));
    CHECK_OK(kershaw_columns_get_fluxes(loaded, kept, 12));
    for (int i = 0; i < 12; i++) CHECK_NEAR(kept[i], own[i], 1e-13);
}

static void a_damaged_word_is_refused_or_leaves_usable_columns(void) {
    const checkpoint saved = columns_checkpoint(new_saved());
    int refused = 0;
    for (int64_t index = 3; index < saved.size / 8 - 1; index++) {
        const uint64_t word = word_at(saved, index), wrong[] = {0, word + 1, ~(uint64_t)0 >> 1};
        for (int i = 0; i < COUNT(wrong); i++) {
            kershaw_columns *c;
            set_word(saved, index, wrong[i]);
            seal(saved);
            const int32_t code = kershaw_columns_load(saved.bytes, saved.size, &c);
            CHECK_THAT(code == KERSHAW_OK || (code == KERSHAW_ERROR_CHECKPOINT && ++refused),
                       "word %d: %s", (int)index, kershaw_last_error());
            if (c) CHECK_OK(kershaw_columns_solve(c));
            kershaw_columns_destroy(c);
        }
        set_word(saved, index, word);
    }
    CHECK(refused > 90);
}

RUN_TESTS(TEST(an_absorber_gives_the_closed_forms),
          TEST(bits_depend_on_neither_neighbours_nor_threads_nor_the_vectors_width),
          TEST(bad_data_are_named_and_change_nothing), TEST(a_cancelled_call_loses_nothing),
          TEST(differentiating_the_fluxes_also_solves),
          TEST(a_gradient_lasts_until_an_input_changes),
          TEST(copies_and_the_fixture_hold_everything),
          TEST(a_damaged_word_is_refused_or_leaves_usable_columns))
