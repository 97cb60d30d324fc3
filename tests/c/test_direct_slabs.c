/* Steady solves against transport: tables, closed forms and explicit steps. */
#include "layers.h"
#include "random_slabs.h"

/* The first Legendre coefficients (2l + 1) f_l of R. D. M. Garcia and C. E. Siewert, Transport
 * Theory Stat. Phys. 14 (1985) 437. */
static const double HAZE_L[32] = {
    1,       2.41260, 3.23047, 3.37296, 3.23150, 2.89350, 2.49594, 2.11361,
    1.74812, 1.44692, 1.17714, 0.96643, 0.78237, 0.64114, 0.51966, 0.42563,
    0.34688, 0.28351, 0.23317, 0.18963, 0.15788, 0.12739, 0.10762, 0.08597,
    0.07381, 0.05828, 0.05089, 0.03971, 0.03524, 0.02720, 0.02451, 0.01874};
static const double CLOUD_C1[32] = {
    1,      2.544,  3.883,  4.568,  5.235,  5.887,  6.457,  7.177,  7.859,  8.494,  9.286,
    9.856,  10.615, 11.229, 11.851, 12.503, 13.058, 13.626, 14.209, 14.660, 15.231, 15.641,
    16.126, 16.539, 16.934, 17.325, 17.673, 17.999, 18.329, 18.588, 18.885, 19.103};
static const double RAYLEIGH[32] = {1, 0, 0.5};

/* DISORT's test problems 1b, 1f, 2b, 3a, 4c, 5a and 8c (Stamnes et al., Appl. Opt. 27, 1988) and
 * van de Hulst's tables 12 and 35 (Multiple Light Scattering, 1980), recomputed by doubling with
 * 128 ordinates. */
static const struct {
    layer layers[2];
    const double *series;
    double cosine, R, T;
} SLABS[] = {
    {{{0.03125, 1, 0}}, NULL, 0.1, 0.13460445, 0.86539555},
    {{{32, 0.99, 0}}, NULL, DIFFUSE, 0.79455908, 0.0014643776},
    {{{0.2, 1, 0}}, RAYLEIGH, 0.080442, 0.49688047, 0.50311953},
    {{{1, 1, 0.75}}, NULL, 1, 0.078739812, 0.92126019},
    {{{1, 0.9, 0}}, HAZE_L, 0.5, 0.14354951, 0.6467279},
    {{{64, 1, 0}}, CLOUD_C1, 1, 0.84725838, 0.15274162},
    {{{1, 0.8, 0}, {2, 0.95, 0}}, NULL, DIFFUSE, 0.37857657, 0.1599894},
    {{{1, 1, 0}}, NULL, 1, 0.34132876, 0.65867124},
    {{{4, 0.99, 0.5}}, NULL, 0.5, 0.61995928, 0.30605093},
};

static kershaw_solver *new_table_slab(int32_t N, int i) {
    const layer *layers = SLABS[i].layers;
    kershaw_solver *s = new_layers(N, layers, layers[1].depth > 0 ? 2 : 1, SLABS[i].cosine);
    double f[32];
    if (!SLABS[i].series) return s;
    for (int l = 0; l < 32; l++) f[l] = SLABS[i].series[l] / (2 * l + 1);
    CHECK_OK(kershaw_set_phase_series(s, KERSHAW_LAYOUT_UNIFORM, 32, f, 32));
    return s;
}

static void published_slabs_reflect_and_transmit(void) {
    for (int i = 0; i < COUNT(SLABS); i++)
        for (int32_t N = 3; N <= 7; N += 4) {
            kershaw_solver *s = solved(new_table_slab(N, i), 1e-5);
            CHECK_NEAR(reflected(s), SLABS[i].R, N == 3 ? 6e-4 : 3e-5);
            CHECK_NEAR(transmitted(s), SLABS[i].T, N == 3 ? 6e-4 : 3e-5);
            CHECK_OK(kershaw_solve_layers(s));
            CHECK_NEAR(reflected(s), SLABS[i].R, N == 3 ? 6e-4 : 3e-5);
            CHECK_NEAR(transmitted(s), SLABS[i].T, N == 3 ? 6e-4 : 3e-5);
            CHECK(nodes_are_realizable(s));
        }
}

/* W. H. Reed, Nucl. Sci. Eng. 46 (1971). The cell means are OpenMC's, from CEMeNT's mcdc-vvp
 * (BSD-3-Clause), and good to about 4e-4. */
static void reeds_problem_is_met_on_80_cells(void) {
    static const double cuts[] = {0, 0.2, 1}, ends[] = {2, 3, 5, 6, 8};
    static const double regions[][3] = {{50, 0, 50}, {5, 0, 0}, {0}, {0.1, 0.9, 1}, {0.1, 0.9, 0}};
    static const struct {
        int cell;
        double density;
    } openmc[] = {{10, 0.9999831}, {19, 0.9502812}, {20, 0.2797595}, {24, 0.0288226},
                  {29, 0.6096751}, {40, 1.1064353}, {50, 1.2979301}, {56, 1.9644081},
                  {60, 1.5257304}, {70, 0.6812684}, {79, 0.2522638}};
    double data[3][80], difference = 0, sum = 0;
    kershaw_solver *s;
    for (int cell = 0, region = 0; cell < 80; cell++) {
        region += 0.1 * cell + 0.05 > ends[region];
        for (int i = 0; i < 3; i++) data[i][cell] = regions[region][i];
    }
    CHECK_OK(kershaw_create_banded(3, 3, 80, cuts, 3, &s));
    set_uniform_mesh(s, 0, 8);
    CHECK_OK(kershaw_set_boundary(s, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_REFLECTIVE));
    CHECK_OK(kershaw_set_absorption(s, KERSHAW_LAYOUT_CELLS, data[0], 80));
    CHECK_OK(kershaw_set_scattering(s, KERSHAW_LAYOUT_CELLS, data[1], 80));
    CHECK_OK(kershaw_set_source(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_CELLS, data[2], 80));
    double *density = densities_of(solved(s, 1e-6));
    for (int i = 0; i < COUNT(openmc); i++) {
        difference += fabs(density[openmc[i].cell] - openmc[i].density);
        sum += openmc[i].density;
    }
    CHECK_NEAR(difference / sum, 0, 2e-4);
}

/* Half spaces, by Chandrasekhar's H-function; and diffusion with Hopf's extrapolation length. */
static void thick_cells_keep_their_reflection(void) {
    kershaw_solver *s = new_quartered(3, 3, 10);
    set_uniform_mesh(s, 0, 1000);
    set_uniform_medium(s, 0.1, 0.9);
    shine(s, 1);
    CHECK_NEAR(reflected(solved(s, 1e-5)), 0.4149, 2e-4);
    s = solved(new_layers(3, &(layer){1000, 1, 0}, 1, DIFFUSE), 1e-6);
    CHECK_NEAR(transmitted(s) / 1.3314e-3, 1, 1e-3);
    CHECK_NEAR(reflected(s) + transmitted(s), 1, 1e-13);
    s = solved(new_layers(3, &(layer){1e4, 0.9999, 0}, 1, 0.5), 1e-5);
    CHECK_NEAR(reflected(s), 0.98005, 1e-4);
    CHECK_OK(kershaw_solve_layers(s));
    CHECK_NEAR(reflected(s), 0.98005, 1e-4);
}

static void shields_keep_their_digits(void) {
    const double twice_e3_of_10 = 7.0975251e-6;
    for (double depth = 30; depth <= 60; depth += 30) {
        kershaw_solver *s = solved(new_layers(3, &(layer){depth, 0, 0}, 1, 1), 1e-5);
        CHECK_NEAR(transmitted(s) / exp(-depth), 1, 1e-4);
        CHECK(reflected(s) == 0);
    }
    kershaw_solver *s = solved(new_layers(7, &(layer){10, 0, 0}, 1, DIFFUSE), 1e-6);
    CHECK_NEAR(transmitted(s) / twice_e3_of_10, 1, 3e-3);
    CHECK_OK(kershaw_solve_layers(s));
    CHECK_NEAR(transmitted(s) / twice_e3_of_10, 1, 1e-6);
    shine(s, 0.05);
    CHECK_OK(kershaw_solve_layers(s));
    CHECK_NEAR(transmitted(s) / exp(-200), 1, 1e-12);
}

static void a_slant_beam_is_exact_at_any_depth(void) {
    for (double depth = 10; depth <= 34; depth += 12) {
        kershaw_solver *s = solved(new_layers(3, &(layer){depth, 0, 0}, 1, 0.5), 1e-4);
        CHECK_NEAR(transmitted(s) / exp(-2 * depth), 1, 1e-12);
    }
}

/* A thin source of cosine 0.5 before an absorber. Kershaw's closure lets a trace of it outrun it. */
static kershaw_solver *new_directed_source(double depth) {
    const double beam[8] = {1, 0.5, -0.125, -0.4375}, edges[] = {0, 0.001, 1};
    kershaw_solver *s = new_quartered(3, 3, 2);
    CHECK_OK(kershaw_set_mesh(s, edges, 3));
    set_uniform_medium(s, depth, 0);
    CHECK_OK(kershaw_set_source(s, KERSHAW_BASIS_LEGENDRE, KERSHAW_LAYOUT_CELLS, beam, 8));
    return s;
}

static void a_directed_source_is_right_or_reported(void) {
    for (double depth = 12; depth <= 36; depth += 6) {
        for (double tolerance = 1e-3; tolerance > 1e-6; tolerance /= 10) {
            kershaw_solver *s = new_directed_source(depth);
            const double exact = -0.5 * expm1(-0.002 * depth) / depth * exp(-1.998 * depth);
            double error, entering, leaving;
            CHECK_OK(kershaw_solve_steady(s, tolerance, &error));
            CHECK_OK(kershaw_get_currents(s, KERSHAW_SIDE_RIGHT, &entering, &leaving));
            if (error <= tolerance) CHECK_NEAR(leaving / exact, 1, tolerance);
            else CHECK(depth > 20);
            kershaw_destroy(s);
        }
    }
}

static void a_miss_is_refused_unless_the_error_is_asked_for(void) {
    kershaw_solver *s = new_directed_source(36);
    checkpoint before = checkpoint_of(s);
    int32_t code;
    CHECK(kershaw_solve_steady(s, 1e-4, NULL) == KERSHAW_ERROR_NOT_CONVERGED);
    CHECK(strstr(kershaw_last_error(), "would not settle"));
    CHECK(kershaw_solve_steady_many(&s, 1, 1e-4, 1, NULL, &code) == KERSHAW_ERROR_NOT_CONVERGED);
    CHECK(code == KERSHAW_ERROR_NOT_CONVERGED && matches_checkpoint(s, before));
    CHECK(count_of(s, KERSHAW_COUNT_LAST_RESORTS) == 0);
}

/* The layers' solve follows the beam exactly, and has no closure to go wrong. */
static void a_grazing_beam_is_reflected(void) {
    for (double cosine = 1e-5; cosine > 1e-12; cosine *= 1e-3) {
        kershaw_solver *s = solved(new_layers(3, &(layer){1, 1, 0}, 1, cosine), 1e-4);
        double R = reflected(s);
        CHECK_OK(kershaw_solve_layers(s));
        CHECK_NEAR(R, reflected(s), 2e-4);
    }
}

static void a_beam_keeps_its_density_in_a_void(void) {
    for (int32_t N = 2; N <= 7; N++) {
        kershaw_solver *s = new_banded(N, 3, 2, 2, KERSHAW_CLOSURE_KERSHAW);
        shine(s, 0.4);
        CHECK_NEAR(densities_of(solved(s, 1e-6))[1], 2.5, 1e-6);
    }
}

static void a_sliver_changes_nothing(void) {
    const layer plain[] = {{2, 0.9, 0.6}, {5, 0.5, 0}};
    const layer with_sliver[] = {plain[0], {1e-9, 0.3, -0.5}, plain[1]};
    kershaw_solver *a = solved(new_layers(3, plain, 2, 0.6), 1e-7);
    kershaw_solver *b = solved(new_layers(3, with_sliver, 3, 0.6), 1e-7);
    CHECK_NEAR(reflected(b) / reflected(a), 1, 2e-7);
    CHECK_NEAR(transmitted(b) / transmitted(a), 1, 2e-7);
    CHECK(densities_of(b)[1] < densities_of(b)[0] && densities_of(b)[1] > densities_of(b)[2]);
}

/* The density 1 - (E_2(z) + E_2(d - z)) / 2 has the mean 1 - (1/2 - E_3(d)) / d. */
static void a_thin_emitter_has_its_grazing_density(void) {
    const double cuts[] = {0, 1e-4, 1e-3, 1e-2, 0.1, 1}, d = 1e-4, euler = 0.5772156649;
    const double exact = 0.5 * d * (1.5 - euler - log(d)) + d * d / 6;
    kershaw_solver *s;
    CHECK_OK(kershaw_create_banded(3, 3, 1, cuts, COUNT(cuts), &s));
    set_uniform_mesh(s, 0, d);
    set_uniform_medium(s, 1, 0);
    set_uniform_source(s, 1);
    CHECK_NEAR(densities_of(solved(s, 1e-5))[0] / exact, 1, 1e-2);
    CHECK_OK(kershaw_solve_layers(s));
    CHECK_NEAR(densities_of(s)[0] / exact, 1, 1e-2);
}

static void the_tolerance_holds_for_each_value(void) {
    const layer layers[] = {{3, 0.9, 0.5}, {25, 0.3, 0}, {40, 0.999, 0}, {10, 0.1, 0}};
    for (int32_t closure = 0; closure < 2; closure++) {
        double currents[2][10], *density[2];
        for (int tight = 0; tight < 2; tight++) {
            kershaw_solver *s = new_layers(2, layers, 4, DIFFUSE);
            CHECK_OK(kershaw_set_closure(s, closure));
            density[tight] = densities_of(solved(s, tight ? 1e-8 : 1e-3));
            CHECK_OK(kershaw_get_face_currents(s, currents[tight], 10));
        }
        CHECK(currents[1][8] < 1e-16);
        for (int i = 0; i < 4; i++) CHECK_NEAR(density[0][i] / density[1][i], 1, 1e-3);
        for (int i = 0; i < 9; i++) CHECK_NEAR(currents[0][i] / currents[1][i], 1, 1e-3);
    }
}

static void random_slabs_balance_and_are_not_negative(void) {
    for (uint64_t seed = 0; seed < 30; seed++) {
        random_slab slab = new_random_slab(seed);
        CHECK_OK(kershaw_solve_steady(slab.solver, 1e-2, NULL));
        CHECK_THAT(imbalance_of(slab) < 1e-10, "seed %d: %g", (int)seed, imbalance_of(slab));
        CHECK(nodes_are_realizable(slab.solver));
        kershaw_destroy(slab.solver);
    }
}

/* Every kind of medium and side, at a speed other than 1. */
static kershaw_solver *new_varied_slab(int32_t closure, int kind) {
    enum { CELLS = 24, NODES = 4 * CELLS };
    const double source[] = {1, -0.3, 0.1}, ghost[] = {1, 0.4, 0.1};
    const int32_t left = KERSHAW_SIDE_LEFT, right = KERSHAW_SIDE_RIGHT;
    kershaw_solver *s = new_banded(2, 3, CELLS, 2, closure);
    double *z = nodes_of(s), absorption[NODES], g[NODES];
    for (int i = 0; i < NODES; i++) {
        absorption[i] = 1 + 0.5 * sin(2 * PI * z[i]);
        g[i] = 0.3 * cos(2 * PI * z[i]);
    }
    CHECK_OK(kershaw_set_speed(s, 3));
    set_uniform_medium(s, 0, 0.7);
    CHECK_OK(kershaw_set_absorption(s, KERSHAW_LAYOUT_NODES, absorption, NODES));
    CHECK_OK(kershaw_set_henyey_greenstein(s, KERSHAW_LAYOUT_NODES, g, NODES));
    CHECK_OK(kershaw_set_source(s, KERSHAW_BASIS_LEGENDRE, KERSHAW_LAYOUT_UNIFORM, source, 3));
    if (kind == 0) {
        CHECK_OK(kershaw_set_boundary(s, left, KERSHAW_BOUNDARY_PERIODIC));
        CHECK_OK(kershaw_set_source(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES, absorption,
                                    NODES));
        CHECK_OK(kershaw_set_absorption(s, KERSHAW_LAYOUT_UNIFORM, source, 1));
    } else if (kind == 1) {
        CHECK_OK(kershaw_set_inflow(s, left, KERSHAW_BASIS_LEGENDRE, ghost, 3));
        CHECK_OK(kershaw_set_boundary(s, right, KERSHAW_BOUNDARY_REFLECTIVE));
    } else {
        CHECK_OK(kershaw_set_half_range_isotropic(s, left, 0.2));
        /* No beam, which a steady solve follows exactly and a step does not. */
        CHECK_OK(kershaw_set_half_range_isotropic(s, right, 0.3));
        CHECK_OK(kershaw_set_albedo(s, right, 0.6));
    }
    return s;
}

static void a_resolved_mesh_gives_what_explicit_steps_settle_at(void) {
    for (int i = 0; i < 6; i++) {
        kershaw_solver *direct = solved(new_varied_slab(i % 2, i / 2), 1e-6);
        kershaw_solver *stepped = new_varied_slab(i % 2, i / 2);
        double values[2][50];
        CHECK_OK(kershaw_advance(stepped, 7));
        CHECK_NEAR(largest_difference(densities_of(direct), densities_of(stepped), 24), 0, 3e-5);
        CHECK_OK(kershaw_get_face_currents(direct, values[0], 50));
        CHECK_OK(kershaw_get_face_currents(stepped, values[1], 50));
        CHECK_NEAR(largest_difference(values[0], values[1], 50), 0, 1e-5);
        CHECK_OK(kershaw_get_absorption_rates(direct, values[0], 24));
        CHECK_OK(kershaw_get_absorption_rates(stepped, values[1], 24));
        CHECK_NEAR(largest_difference(values[0], values[1], 24), 0, 1e-5);
    }
}

/* A mirror stands for the slab's image, lit from the other side; and a white side for a lid. */
static void layers_follow_beams_from_both_sides_and_back(void) {
    const layer half[] = {{0.3, 0.8, 0.6}, {0.5, 1, -0.3}};
    const layer whole[] = {half[0], half[1], half[1], half[0]};
    kershaw_solver *mirrored = new_layers(3, half, 2, 0.4), *both = new_layers(3, whole, 4, 0.4);
    CHECK_OK(kershaw_set_boundary(mirrored, KERSHAW_SIDE_RIGHT, KERSHAW_BOUNDARY_REFLECTIVE));
    CHECK_OK(kershaw_set_half_range_beam(both, KERSHAW_SIDE_RIGHT, 0.4, 2.5));
    for (int lid = 0; lid < 2; lid++) {
        CHECK_OK(kershaw_set_albedo(mirrored, KERSHAW_SIDE_LEFT, 0.5 * lid));
        for (int32_t side = 0; side < 2; side++) CHECK_OK(kershaw_set_albedo(both, side,
                                                                             0.5 * lid));
        CHECK_OK(kershaw_solve_layers(mirrored));
        CHECK_OK(kershaw_solve_layers(both));
        CHECK_NEAR(largest_difference(densities_of(mirrored), densities_of(both), 2), 0, 1e-13);
        CHECK_NEAR(reflected(mirrored), transmitted(both), 1e-13);
        double R = reflected(mirrored);
        CHECK_NEAR(reflected(solved(clone_of(mirrored), 1e-5)), R, 5e-4);
    }
}

static void the_work_grows_with_the_logarithm_of_the_depth(void) {
    int64_t work[2];
    for (int i = 0; i < 2; i++) {
        kershaw_solver *s = solved(new_layers(3, &(layer){i ? 1e8 : 1e4, 1, 0}, 1, 1), 1e-5);
        work[i] = count_of(s, KERSHAW_COUNT_SOLVED_CELLS);
    }
    CHECK_THAT(work[1] < 3 * work[0], "%d against %d", (int)work[1], (int)work[0]);
}

RUN_TESTS(TEST(published_slabs_reflect_and_transmit), TEST(reeds_problem_is_met_on_80_cells),
          TEST(thick_cells_keep_their_reflection), TEST(shields_keep_their_digits),
          TEST(a_slant_beam_is_exact_at_any_depth),
          TEST(a_directed_source_is_right_or_reported),
          TEST(a_miss_is_refused_unless_the_error_is_asked_for),
          TEST(a_grazing_beam_is_reflected), TEST(a_beam_keeps_its_density_in_a_void),
          TEST(a_sliver_changes_nothing), TEST(a_thin_emitter_has_its_grazing_density),
          TEST(the_tolerance_holds_for_each_value), TEST(random_slabs_balance_and_are_not_negative),
          TEST(a_resolved_mesh_gives_what_explicit_steps_settle_at),
          TEST(layers_follow_beams_from_both_sides_and_back),
          TEST(the_work_grows_with_the_logarithm_of_the_depth))
