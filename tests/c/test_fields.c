/* Meshes, layouts, bases and DG coefficients: what goes in comes out. */
#include "host.h"

enum { N = 4, CELLS = 3, MOST_NODES = CELLS * (KERSHAW_MAX_SPACE_ORDER + 1) };

static const double EDGES[] = {0.5, 0.6, 1.25, 2};

static kershaw_solver *new_graded(int32_t k) {
    kershaw_solver *s = new_solver(N, k, CELLS);
    CHECK_OK(kershaw_set_mesh(s, EDGES, CELLS + 1));
    return s;
}

static void nodes_and_weights_are_the_lobatto_rule(void) {
    for (int32_t k = 1; k <= KERSHAW_MAX_SPACE_ORDER; k++) {
        kershaw_solver *s = new_graded(k);
        double *z = nodes_of(s), weights[MOST_NODES], edges[CELLS + 1];
        CHECK_OK(kershaw_get_weights(s, weights, CELLS * (k + 1)));
        CHECK_OK(kershaw_get_mesh(s, edges, CELLS + 1));
        CHECK(!memcmp(edges, EDGES, sizeof edges));
        for (int cell = 0; cell < CELLS; cell++) {
            int first = cell * (k + 1);
            CHECK(z[first] == EDGES[cell] && z[first + k] == EDGES[cell + 1]);
            for (int p = 1; p <= 2 * k; p++) {
                double sum = 0;
                for (int i = first; i <= first + k; i++) sum += weights[i] * p * pow(z[i], p - 1);
                CHECK_NEAR(sum / (pow(EDGES[cell + 1], p) - pow(EDGES[cell], p)), 1, 1e-14);
            }
        }
    }
}

/* A beam of the given density on an isotropic background. */
static void set_point(int32_t basis, double beam, double *point) {
    fill(point, width_of(N, basis), 0);
    add_beam(N, basis, -0.3, beam, point);
    add_isotropic(N, basis, 1, point);
}

static void a_polynomial_goes_in_and_out_in_any_basis(void) {
    const double anywhere = 1.7;
    double given[MOST_NODES * (N + 1)], expected[N + 1], found[N + 1];
    for (int32_t k = 1; k <= KERSHAW_MAX_SPACE_ORDER; k++) {
        FOR_EACH_FULL_BASIS(in) {
            kershaw_solver *s = new_graded(k);
            int points = CELLS * (k + 1);
            double *z = nodes_of(s);
            for (int i = 0; i < points; i++) set_point(in, pow(z[i], k - 1), given + i * (N + 1));
            CHECK_OK(kershaw_set_moments(s, in, KERSHAW_LAYOUT_NODES, given, points * (N + 1)));
            for (int32_t out = KERSHAW_BASIS_DENSITY; out <= KERSHAW_BASIS_CHEBYSHEV; out++) {
                int width = width_of(N, out);
                double *nodes = moments_of(s, out, KERSHAW_LAYOUT_NODES);
                for (int i = 0; i < points; i++) {
                    set_point(out, pow(z[i], k - 1), expected);
                    CHECK_NEAR(largest_difference(nodes + i * width, expected, width), 0, 1e-12);
                }
                set_point(out, (pow(0.6, k) - pow(0.5, k)) / (0.1 * k), expected);
                double *means = moments_of(s, out, KERSHAW_LAYOUT_CELLS);
                CHECK_NEAR(largest_difference(means, expected, width), 0, 1e-13);
                set_point(out, pow(anywhere, k - 1), expected);
                CHECK_OK(kershaw_sample(s, out, &anywhere, 1, found, width));
                CHECK_NEAR(largest_difference(found, expected, width), 0, 1e-12);
            }
        }
    }
}

static void coefficients_multiply_legendre_polynomials(void) {
    const double modes[] = {2, 1, 0.5, 3, -1, 0, 4, 0, 1}, z[] = {0.5, 0.55, 0.6, 1.25, 2};
    const double expected[] = {2 - 1 + 0.5, 2 - 0.25, 3 + 1, 4 + 1, 4 + 1};
    kershaw_solver *s = new_graded(3);
    double found[9];
    CHECK_OK(kershaw_set_coefficients(s, KERSHAW_BASIS_DENSITY, modes, 9));
    CHECK_OK(kershaw_sample(s, KERSHAW_BASIS_DENSITY, z, 5, found, 5));
    CHECK_NEAR(largest_difference(found, expected, 5), 0, 1e-14);
    set_uniform_mesh(s, -7, 7);
    CHECK_OK(kershaw_get_coefficients(s, KERSHAW_BASIS_DENSITY, found, 9));
    CHECK(!memcmp(found, modes, sizeof modes) && largest_theta(s) == 0);
}

static void coefficients_pass_the_limiter(void) {
    const double modes[] = {1, 4, 1, 0.5, 0, 1}, limited[] = {1, 1, 1, 0.5, 0, 0};
    kershaw_solver *s = new_graded(2);
    double found[6];
    CHECK_OK(kershaw_set_coefficients(s, KERSHAW_BASIS_DENSITY, modes, 6));
    CHECK_OK(kershaw_get_coefficients(s, KERSHAW_BASIS_DENSITY, found, 6));
    CHECK_NEAR(largest_difference(found, limited, 6), 0, 1e-8);
    CHECK_OK(kershaw_get_theta(s, found, CELLS));
    CHECK_NEAR(found[0], 0.75, 1e-9);
    CHECK(found[1] == 0 && nodes_are_realizable(s));
}

static void between_nodes_the_density_may_be_negative(void) {
    /* (x - 0.7)^2 - 0.05 is positive at the nodes -1, -0.447, 0.447 and 1. */
    const double modes[] = {0.44 + 1 / 3.0, -1.4, 2 / 3.0}, z = 0.85;
    kershaw_solver *s = new_solver(1, 3, 1);
    double density;
    CHECK_OK(kershaw_set_coefficients(s, KERSHAW_BASIS_DENSITY, modes, 3));
    CHECK_OK(kershaw_sample(s, KERSHAW_BASIS_DENSITY, &z, 1, &density, 1));
    CHECK_NEAR(density, -0.05, 1e-15);
    CHECK(nodes_are_realizable(s));
}

static void every_layout_and_basis_gives_the_infinite_medium(void) {
    enum { K = 6, NODES = CELLS * (K + 1) };
    const int points_in[] = {1, CELLS, NODES};
    double values[NODES * (N + 1)], source[N + 1];
    set_point(KERSHAW_BASIS_LEGENDRE, 2, source);
    for (int32_t layout = KERSHAW_LAYOUT_UNIFORM; layout <= KERSHAW_LAYOUT_NODES; layout++) {
        FOR_EACH_FULL_BASIS(basis) {
            kershaw_solver *s = new_infinite_medium(N, K, CELLS);
            int points = points_in[layout];
            fill(values, points, 0.5);
            CHECK_OK(kershaw_set_absorption(s, layout, values, points));
            fill(values, points, 1.5);
            CHECK_OK(kershaw_set_scattering(s, layout, values, points));
            for (int i = 0; i < points; i++) set_point(basis, 2, values + i * (N + 1));
            CHECK_OK(kershaw_set_source(s, basis, layout, values, points * (N + 1)));
            fill(values, COUNT(values), -1); /* the solver has its own copy */
            CHECK_OK(kershaw_advance(s, 1));
            double *u = moments_of(s, KERSHAW_BASIS_LEGENDRE, KERSHAW_LAYOUT_NODES);
            for (int i = 0; i < NODES * (N + 1); i++) {
                int l = i % (N + 1);
                double rate = l == 0 ? 0.5 : 2, left = exp(-rate);
                CHECK_NEAR(u[i], (l == 0) * left + source[l] * (1 - left) / rate, 1e-10);
            }
        }
    }
}

RUN_TESTS(TEST(nodes_and_weights_are_the_lobatto_rule),
          TEST(a_polynomial_goes_in_and_out_in_any_basis),
          TEST(coefficients_multiply_legendre_polynomials), TEST(coefficients_pass_the_limiter),
          TEST(between_nodes_the_density_may_be_negative),
          TEST(every_layout_and_basis_gives_the_infinite_medium))
