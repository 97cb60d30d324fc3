/* Steady solves as a host calls them: refusals, what they keep, batches, and meshes. */
#include "fixtures.h"
#include "layers.h"

static const layer CLOUD[] = {{0.5, 0.9, 0.3}, {20, 0.99, 0.7}, {3, 0.5, 0}};

static kershaw_solver *new_cloud(double cosine) { return new_layers(2, CLOUD, 3, cosine); }

static void the_whole_range_and_split_slabs_are_refused(void) {
    kershaw_solver *s = new_solver(3, 3, 4);
    const int32_t unsupported = KERSHAW_ERROR_UNSUPPORTED;
    CHECK_REFUSED(kershaw_solve_steady(s, 1e-6, NULL), unsupported, "kershaw_create_banded");
    CHECK_REFUSED(kershaw_solve_layers(s), unsupported, "kershaw_create_banded");
    CHECK_REFUSED(kershaw_set_integrator(s, KERSHAW_INTEGRATOR_SDIRK_2), unsupported,
                  "kershaw_create_banded");
    s = new_cloud(1);
    CHECK_OK(kershaw_set_integrator(s, KERSHAW_INTEGRATOR_BACKWARD_EULER));
    CHECK_OK(kershaw_set_exchange(s, exchange_with_self, NULL));
    CHECK_REFUSED(kershaw_solve_steady(s, 1e-6, NULL), unsupported, "explicit steps");
    CHECK_REFUSED(kershaw_advance(s, 1), unsupported, "explicit steps");
    CHECK_OK(kershaw_set_exchange(s, NULL, NULL));
    CHECK_OK(kershaw_advance(s, 1));
}

static int32_t stop_at_third_solve(void *calls, double t, int64_t solves) {
    CHECK(t == 0 && solves == (*(int64_t *)calls)++);
    return solves == 3;
}

static void a_failed_solve_changes_nothing(void) {
    const double tolerances[] = {0, -1, 1e-13, 1, NAN};
    kershaw_solver *s = solved(new_cloud(1), 1e-2);
    checkpoint before = checkpoint_of(s);
    double error = 7;
    int64_t calls = 0;
    for (int i = 0; i < COUNT(tolerances); i++)
        CHECK_REFUSED(kershaw_solve_steady(s, tolerances[i], &error), KERSHAW_ERROR_RANGE,
                      "tolerance");
    CHECK_OK(kershaw_set_monitor(s, stop_at_third_solve, &calls));
    CHECK_REFUSED(kershaw_solve_steady(s, 1e-6, &error), KERSHAW_ERROR_CANCELLED, "monitor");
    CHECK(calls == 4 && error == 7 && matches_checkpoint(s, before));

    s = new_layers(2, &(layer){1e6, 1, 0}, 1, 1);
    set_uniform_source(s, 1e300);
    before = checkpoint_of(s);
    CHECK_REFUSED(kershaw_solve_steady(s, 1e-3, NULL), KERSHAW_ERROR_BREAKDOWN, "overflow");
    CHECK_REFUSED(kershaw_solve_layers(s), KERSHAW_ERROR_BREAKDOWN, "overflow");
    CHECK(matches_checkpoint(s, before));
    set_uniform_medium(s, 0, 1e9);
    CHECK_REFUSED(kershaw_solve_layers(s), KERSHAW_ERROR_BREAKDOWN, "free paths deep");
    set_callback(s, SOURCE, KERSHAW_BASIS_DENSITY, supply_wave, NULL);
    CHECK_REFUSED(kershaw_solve_layers(s), KERSHAW_ERROR_UNSUPPORTED, "kershaw_solve_steady");
}

static void a_slab_that_loses_nothing_has_no_single_steady_state(void) {
    kershaw_solver *s = new_quartered(2, 2, 3);
    set_uniform_medium(s, 0, 1);
    CHECK_OK(kershaw_set_boundary(s, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_PERIODIC));
    CHECK_REFUSED(kershaw_solve_steady(s, 1e-6, NULL), KERSHAW_ERROR_VALUE, "many steady states");
    CHECK_OK(kershaw_set_boundary(s, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_REFLECTIVE));
    CHECK_OK(kershaw_set_half_range_beam(s, KERSHAW_SIDE_RIGHT, 1, 1));
    CHECK_OK(kershaw_set_albedo(s, KERSHAW_SIDE_RIGHT, 1));
    CHECK_REFUSED(kershaw_solve_steady(s, 1e-6, NULL), KERSHAW_ERROR_VALUE, "no steady state");
    CHECK_REFUSED(kershaw_solve_layers(s), KERSHAW_ERROR_VALUE, "no steady state");
    set_uniform_medium(s, 1e-12, 1);
    CHECK_NEAR(tally_of(solved(s, 1e-6), KERSHAW_TALLY_CONTENT) * 1e-12, 1, 1e-12);
    CHECK_OK(kershaw_solve_layers(s));
    CHECK_NEAR(tally_of(s, KERSHAW_TALLY_CONTENT) * 1e-12, 1, 1e-12);
}

static void a_dark_slab_is_emptied(void) {
    kershaw_solver *s = new_quartered(3, 2, 5);
    set_uniform_density(s, 1);
    CHECK(tally_of(solved(s, 1e-8), KERSHAW_TALLY_CONTENT) == 0);
    CHECK(tally_of(s, KERSHAW_TALLY_PLACED) == 0 && time_of(s) == 0);
}

static void check_cells_balance(const kershaw_solver *s) {
    double currents[4][2], absorbed[3], *density = densities_of(s);
    CHECK_OK(kershaw_get_face_currents(s, currents[0], 8));
    CHECK_OK(kershaw_get_absorption_rates(s, absorbed, 3));
    for (int i = 0; i < 3; i++) {
        double net = currents[i][0] - currents[i][1] - currents[i + 1][0] + currents[i + 1][1];
        CHECK_NEAR(net, absorbed[i], 1e-14);
        CHECK_NEAR(absorbed[i], (1 - CLOUD[i].albedo) * CLOUD[i].depth * density[i], 1e-14);
    }
    CHECK(currents[0][1] == reflected(s) && currents[3][0] == transmitted(s));
}

static void a_new_medium_changes_the_absorption_but_not_the_currents(void) {
    kershaw_solver *s = solved(new_layers(3, &(layer){1, 0, 0}, 1, 1), 1e-6);
    const double doubled = 2;
    CHECK_OK(kershaw_set_absorption(s, KERSHAW_LAYOUT_UNIFORM, &doubled, 1));
    const kershaw_solver *all[] = {s, clone_of(s), saved_and_loaded(s)};
    for (int i = 0; i < 3; i++) {
        double absorbed;
        CHECK_NEAR(transmitted(all[i]), exp(-1), 1e-6);
        CHECK_OK(kershaw_get_absorption_rates(all[i], &absorbed, 1));
        CHECK_NEAR(absorbed, doubled * (1 - exp(-1)), 2e-6);
    }
}

static void the_fine_currents_last_until_something_changes(void) {
    kershaw_solver *s = solved(new_cloud(0.5), 1e-5), *copies[] = {clone_of(s),
                                                                   saved_and_loaded(s)};
    double R = reflected(s);
    CHECK_NEAR(balance_error(s), 0, 1e-15);
    CHECK_OK(kershaw_set_path(s, KERSHAW_PATH_PORTABLE));
    CHECK_OK(kershaw_set_time(s, 3));
    CHECK_OK(kershaw_reset_tallies(s));
    check_cells_balance(s);
    for (int i = 0; i < 2; i++) {
        check_cells_balance(copies[i]);
        CHECK(reflected(copies[i]) == R && count_of(copies[i], KERSHAW_COUNT_LINEAR_SOLVES) > 2);
    }
    set_uniform_density(copies[0], 0);
    CHECK(reflected(copies[0]) == 0);
    shine(copies[1], 0.5);
    CHECK(reflected(copies[1]) == R);
    shine(copies[1], 0.6);
    CHECK(reflected(copies[1]) != R);
    CHECK_OK(kershaw_solve_layers(s));
    check_cells_balance(s);
}

/* With sigma_a = 2 z at the time 2, a normal beam is attenuated by 1 / e. */
static int32_t supply_ramp(void *context, double t, const double *z, int64_t points, double *values,
                           int64_t len) {
    (void)context, (void)len;
    for (int64_t i = 0; i < points; i++) values[i] = t * z[i];
    return 0;
}

static void callbacks_are_asked_for_the_solvers_time(void) {
    kershaw_solver *s = new_quartered(3, 1, 2);
    shine(s, 1);
    set_callback(s, ABSORPTION, KERSHAW_BASIS_DENSITY, supply_ramp, NULL);
    CHECK_OK(kershaw_set_time(s, 2));
    CHECK_NEAR(transmitted(solved(s, 1e-7)), exp(-1), 1e-7);
}

static void many_solves_have_the_bits_of_single_ones(void) {
    enum { MANY = 6, BROKEN = 4 };
    kershaw_solver *batch[MANY];
    double errors[MANY];
    int32_t codes[MANY];
    for (int i = 0; i < MANY; i++) batch[i] = i == BROKEN ? new_solver(1, 1,
                                                                       1) : new_cloud(i / 5.0);
    CHECK_REFUSED(kershaw_solve_steady_many(batch, MANY, 0, 2, errors, codes), KERSHAW_ERROR_RANGE,
                  "tolerance");
    CHECK_REFUSED(kershaw_solve_steady_many(batch, MANY, 1e-3, 3, errors, codes),
                  KERSHAW_ERROR_UNSUPPORTED, "solver 4");
    for (int i = 0; i < MANY; i++) {
        CHECK((codes[i] != KERSHAW_OK) == (i == BROKEN) && (errors[i] > 1e-3) == (i == BROKEN));
        CHECK(i == BROKEN || same_checkpoints(batch[i], solved(new_cloud(i / 5.0), 1e-3)));
    }
    CHECK_OK(kershaw_solve_layers_many(batch, BROKEN, 2, NULL));
    for (int i = 0; i < BROKEN; i++) {
        kershaw_solver *single = new_cloud(i / 5.0);
        CHECK_OK(kershaw_solve_layers(single));
        CHECK(same_bits(batch[i], single) && reflected(batch[i]) == reflected(single));
    }
}

static int thick_cells_of(const kershaw_solver *s, int64_t cells, int32_t *flags) {
    int count = 0;
    CHECK_OK(kershaw_get_thick_cells(s, flags, cells));
    for (int64_t i = 0; i < cells; i++) count += flags[i];
    return count;
}

static void a_thick_cell_is_reported_where_light_enters_it(void) {
    int32_t flags[10];
    for (int i = 0; i < 4; i++) {
        kershaw_solver *s = new_banded(3, 3, 10, i < 2 ? 1 : 2, i % 2);
        set_uniform_mesh(s, 0, 1000);
        set_uniform_medium(s, 0, 1);
        CHECK(thick_cells_of(s, 10, flags) == 0);
        CHECK_OK(kershaw_set_half_range_beam(s, KERSHAW_SIDE_RIGHT, 0.1, 1));
        CHECK(thick_cells_of(s, 10, flags) == 1 && flags[9]);
        set_uniform_mesh(s, 0, 5);
        CHECK(thick_cells_of(s, 10, flags) == 1 && flags[9]);
        CHECK_OK(kershaw_set_half_range_beam(s, KERSHAW_SIDE_RIGHT, 1, 1));
        CHECK(thick_cells_of(s, 10, flags) == 0);
        /* In balance with what enters, any depth will do. */
        set_uniform_mesh(s, 0, 1000);
        set_uniform_density(s, 2);
        CHECK_OK(kershaw_set_boundary(s, KERSHAW_SIDE_RIGHT, KERSHAW_BOUNDARY_REFLECTIVE));
        CHECK(thick_cells_of(s, 10, flags) == 1 && flags[0]);
        CHECK_OK(kershaw_set_boundary(s, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_PERIODIC));
        CHECK(thick_cells_of(s, 10, flags) == 0);
    }
}

static void a_graded_mesh_gives_steps_the_right_reflection(void) {
    enum { CELLS = 30 };
    const double faces[] = {-2, 0, 1000}, sigma[] = {0, 1};
    double edges[CELLS + 1], absorption[CELLS], scattering[CELLS];
    int32_t layers[CELLS], flags[CELLS];
    CHECK_OK(kershaw_grade_mesh(2, faces, 3, sigma, 2, CELLS, edges, CELLS + 1, layers, CELLS));
    for (int i = 0; i < CELLS; i++) {
        CHECK(faces[layers[i]] <= edges[i] && edges[i + 1] <= faces[layers[i] + 1]);
        absorption[i] = 0.1 * sigma[layers[i]];
        scattering[i] = 0.9 * sigma[layers[i]];
    }
    CHECK(edges[0] == -2 && edges[1] == 0 && edges[CELLS] == 1000);
    kershaw_solver *s = new_quartered(3, 3, CELLS);
    CHECK_OK(kershaw_set_mesh(s, edges, CELLS + 1));
    CHECK_OK(kershaw_set_absorption(s, KERSHAW_LAYOUT_CELLS, absorption, CELLS));
    CHECK_OK(kershaw_set_scattering(s, KERSHAW_LAYOUT_CELLS, scattering, CELLS));
    shine(s, 1);
    CHECK(thick_cells_of(s, CELLS, flags) == 0);
    CHECK_OK(kershaw_set_integrator(s, KERSHAW_INTEGRATOR_BACKWARD_EULER));
    CHECK_OK(kershaw_advance(s, 1e9));
    CHECK_NEAR(reflected(s), 0.4149, 2e-4);
    CHECK_NEAR(densities_of(s)[0], densities_of(solved(clone_of(s), 1e-4))[0], 2e-3);

    const double falling[] = {0, 1, 1}, remote[] = {1e15, 1e15 + 1, 1e15 + 2};
    CHECK_REFUSED(kershaw_grade_mesh(2, faces, 3, sigma, 2, 1, edges, 2, layers, 1),
                  KERSHAW_ERROR_RANGE, "each of the 2 layers");
    CHECK_REFUSED(kershaw_grade_mesh(2, falling, 3, sigma, 2, 4, edges, 5, layers, 4),
                  KERSHAW_ERROR_VALUE, "must rise");
    CHECK_REFUSED(kershaw_grade_mesh(2, remote, 3, sigma, 2, CELLS, edges, CELLS + 1, layers,
                                     CELLS),
                  KERSHAW_ERROR_VALUE, "too thin");
}

RUN_TESTS(TEST(the_whole_range_and_split_slabs_are_refused), TEST(a_failed_solve_changes_nothing),
          TEST(a_slab_that_loses_nothing_has_no_single_steady_state), TEST(a_dark_slab_is_emptied),
          TEST(the_fine_currents_last_until_something_changes),
          TEST(a_new_medium_changes_the_absorption_but_not_the_currents),
          TEST(callbacks_are_asked_for_the_solvers_time),
          TEST(many_solves_have_the_bits_of_single_ones),
          TEST(a_thick_cell_is_reported_where_light_enters_it),
          TEST(a_graded_mesh_gives_steps_the_right_reflection))
