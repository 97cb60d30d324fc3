/* Fission whose spectrum depends on the group that causes it, and the host's own reaction rates. */
#include "fixtures.h"
#include "systems.h"

static const char FIXTURE[] = "tests/fixtures/format-2-fission-matrix.kershaw";

static const double TOTAL[] = {1, 2}, SCATTER[] = {0.5, 0.25, 0.125, 1};
static const double MATRIX[] = {0.125, 0.25, 0.75, 0.0625};

/* An infinite medium of two cells, 1 and 3 wide. Its second material is the same as its first. */
static kershaw_system *new_medium(void) {
    kershaw_solver *model = made_periodic(new_banded(1, 2, 2, 2, KERSHAW_CLOSURE_LINEAR), 4);
    kershaw_system *y;
    CHECK_OK(kershaw_set_mesh(model, (double[]){0, 1, 4}, 3));
    CHECK_OK(kershaw_set_path(model, KERSHAW_PATH_PORTABLE));
    CHECK_OK(kershaw_system_create(model, 2, 2, &y));
    kershaw_destroy(model);
    for (int32_t material = 0; material < 2; material++) {
        CHECK_OK(kershaw_system_set_material(y, material, TOTAL, 2, SCATTER, 4));
        CHECK_OK(kershaw_system_set_fission_matrix(y, material, MATRIX, 4));
    }
    CHECK_OK(kershaw_system_set_cell_materials(y, (int32_t[]){1, 0}, 2));
    return y;
}

/* What a unit flux in `from` adds to the group `to`, with fission divided by k. */
static double gain(int from, int to, double k) {
    return SCATTER[2 * from + to] + MATRIX[2 * from + to] / k - (from == to) * TOTAL[from];
}

/* The determinant of the gains is a quadratic in 1 / k. */
static double k_infinity(void) {
    double at[3];
    for (int i = 0; i < 3; i++) {
        const double k = i == 0 ? -1 : i == 1 ? 1e300 : 1;
        at[i] = gain(0, 0, k) * gain(1, 1, k) - gain(0, 1, k) * gain(1, 0, k);
    }
    const double a = (at[0] + at[2]) / 2 - at[1], b = (at[2] - at[0]) / 2, c = at[1];
    return (sqrt(b * b - 4 * a * c) - b) / (2 * c);
}

static void an_infinite_medium_has_its_k_and_spectrum(void) {
    for (int32_t closure = 0; closure < 2; closure++) {
        kershaw_system *y = new_medium();
        double k, production[2];
        CHECK_OK(kershaw_system_set_closure(y, closure));
        CHECK_OK(kershaw_system_solve_criticality(y, 1e-9, &k));
        CHECK_NEAR(k, k_infinity(), 1e-9);
        CHECK_NEAR(fluxes_of(y)[2] / fluxes_of(y)[0], -gain(0, 0, k) / gain(1, 0, k), 1e-8);
        CHECK_NEAR(rate_balance_error(y, k), 0, 1e-9);
        CHECK_OK(kershaw_system_get_production(y, production, 2));
        CHECK_NEAR(production[0], 0.25, 1e-9);
    }
}

/* The exponential of the gains, by Sylvester's formula. */
static void steps_follow_the_exact_growth(void) {
    const double mean = (gain(0, 0, 1) + gain(1, 1, 1)) / 2, apart = gain(0, 0, 1) - mean;
    const double root = sqrt(apart * apart + gain(0, 1, 1) * gain(1, 0, 1));
    const int32_t methods[] = {KERSHAW_INTEGRATOR_SSPRK_10_4, KERSHAW_INTEGRATOR_SDIRK_2};
    for (int i = 0; i < COUNT(methods); i++) {
        kershaw_system *y = new_medium();
        fill_group(y, 0, 1);
        CHECK_OK(kershaw_system_set_integrator(y, methods[i]));
        CHECK_OK(kershaw_system_set_max_step(y, 0.004));
        CHECK_OK(kershaw_system_advance(y, 1));
        CHECK_NEAR(fluxes_of(y)[0], exp(mean) * (cosh(root) + apart * sinh(root) / root), 1e-6);
        CHECK_NEAR(fluxes_of(y)[2], exp(mean) * gain(0, 1, 1) * sinh(root) / root, 1e-6);
        CHECK_NEAR(group_balance_error(require_group(y, 1)), 0, 1e-12);
    }
}

static void each_way_to_set_fission_replaces_the_other(void) {
    kershaw_system *y = new_medium();
    const checkpoint before = system_checkpoint(y);
    const double zeros[4] = {0};
    double k;
    CHECK_OK(kershaw_system_set_fission(y, 0, TOTAL, 2, (double[]){1, 0}, 2));
    const checkpoint one_spectrum = system_checkpoint(y);
    CHECK_OK(kershaw_system_set_fission_matrix(y, 0, MATRIX, 4));
    CHECK(system_matches(y, before));
    CHECK_OK(kershaw_system_set_fission_matrix(y, 0, (double[]){1, 0, 2, 0}, 4));
    CHECK(system_matches(y, one_spectrum));
    CHECK_OK(kershaw_system_set_fission_matrix(y, 0, zeros, 4));
    CHECK_OK(kershaw_system_set_fission(y, 1, zeros, 2, zeros, 2));
    CHECK_REFUSED(kershaw_system_solve_criticality(y, 1e-3, &k), KERSHAW_ERROR_VALUE, "no fission");
}

static void a_bad_matrix_is_named_and_changes_nothing(void) {
    kershaw_system *y = new_medium();
    const checkpoint before = system_checkpoint(y);
    CHECK_REFUSED(kershaw_system_set_fission_matrix(y, 1, (double[]){1, 1, -1, 1}, 4),
                  KERSHAW_ERROR_VALUE, "material 1 from group 1 to group 0 (counting from 0) is -1");
    CHECK_REFUSED(kershaw_system_set_fission_matrix(y, 1, (double[]){1, NAN, 1, 1}, 4),
                  KERSHAW_ERROR_VALUE, "NaN");
    CHECK_REFUSED(kershaw_system_set_fission_matrix(y, 1, MATRIX, 2), KERSHAW_ERROR_LENGTH, "be 4");
    CHECK_REFUSED(kershaw_system_set_fission_matrix(y, 1, NULL, 4), KERSHAW_ERROR_NULL, "nu_sigma");
    CHECK_REFUSED(kershaw_system_set_fission_matrix(y, 2, MATRIX, 4), KERSHAW_ERROR_RANGE, "no mat");
    CHECK(system_matches(y, before));
}

static void the_fixture_holds_the_matrix_and_refuses_a_stray_column(void) {
    kershaw_system *y;
    double k;
    CHECK_OK(kershaw_system_load_file(FIXTURE, &y));
    CHECK(system_matches(y, system_checkpoint(new_medium())));
    const checkpoint saved = system_checkpoint(y);
    CHECK_OK(kershaw_system_solve_criticality(y, 1e-9, &k));
    CHECK_NEAR(k, k_infinity(), 1e-9);
    int64_t at = 0;
    while (memcmp(saved.bytes + 8 * at, "FISSION", 8)) at++;
    /* The section's length, the count of columns, and the number of each. */
    const uint64_t words[][2] = {{1, 7}, {2, 2}, {3, 0}, {6, 1}};
    for (int i = 0; i < COUNT(words); i++) {
        const int64_t index = at + (int64_t)words[i][0];
        CHECK(word_at(saved, index) == words[i][1]);
        set_word(saved, index, words[i][1] + 1);
        seal(saved);
        CHECK(kershaw_system_load(saved.bytes, saved.size, &y) == KERSHAW_ERROR_CHECKPOINT);
        set_word(saved, index, words[i][1]);
    }
}

static void a_response_is_summed_by_cell_or_by_material(void) {
    kershaw_system *y = new_medium();
    double response[] = {1, -2, 3, 5}, cells[2];
    fill_group(y, 0, 7);
    fill_group(y, 1, 1);
    CHECK_OK(kershaw_set_speed(require_group(y, 1), 10));
    CHECK_OK(kershaw_system_get_cell_reactions(y, response, 4, cells, 2));
    CHECK_NEAR(cells[0], 3 * 7 + 5 * 10, 1e-12);
    CHECK_NEAR(cells[1], 3 * (7 - 2 * 10), 1e-12);
    CHECK_OK(kershaw_system_get_material_reactions(y, response, 4, response, 4));
    const double expected[] = {3 * 7, 3 * -2 * 10, 3 * 7, 5 * 10};
    for (int i = 0; i < 4; i++) CHECK_NEAR(response[i], expected[i], 1e-12);

    response[2] = INFINITY;
    CHECK_REFUSED(kershaw_system_get_cell_reactions(y, response, 4, cells, 2), KERSHAW_ERROR_VALUE,
                  "response of material 1 in group 0");
    CHECK_NEAR(cells[0], 71, 1e-12);
    CHECK_REFUSED(kershaw_system_get_cell_reactions(y, response, 2, cells, 2), KERSHAW_ERROR_LENGTH,
                  "response");
    CHECK_REFUSED(kershaw_system_get_material_reactions(y, MATRIX, 4, cells, 2),
                  KERSHAW_ERROR_LENGTH, "out");
}

RUN_TESTS(TEST(an_infinite_medium_has_its_k_and_spectrum), TEST(steps_follow_the_exact_growth),
          TEST(each_way_to_set_fission_replaces_the_other),
          TEST(a_bad_matrix_is_named_and_changes_nothing),
          TEST(the_fixture_holds_the_matrix_and_refuses_a_stray_column),
          TEST(a_response_is_summed_by_cell_or_by_material))
