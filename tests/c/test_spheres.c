/* Spheres against closed forms, published problems, slabs, and their own order of convergence. */
#include "gauss.h"
#include "spheres.h"
#include "sphere_suite.h"

static double k_of(kershaw_system *y, double tolerance) {
    double k;
    CHECK_OK(kershaw_system_solve_criticality(y, tolerance, &k));
    return k;
}

static void the_published_spheres_are_critical(void) {
    resolution how = SPHERE_BANDS;
    FOR_EACH_CLOSURE(closure) {
        for (int i = 0; i < COUNT(published_spheres); i++) {
            how.closure = closure;
            kershaw_system *y = layered_body(&published_spheres[i].slab, how, SPHERE);
            const double k = k_of(y, 1e-6);
            CHECK_THAT(fabs(k - 1) < 2e-5, "%s has k = %.7f", published_spheres[i].name, k);
            CHECK_NEAR(rate_balance_error(y, k), 0, 1e-6);
            kershaw_system_destroy(y);
        }
    }
}

/* Sood's ratios to the centre, at each quarter of the radius. The 60 cells are merged at first. */
static void the_flux_has_its_published_shape(void) {
    const double radius = published_spheres[0].slab.regions[0].end;
    const double ratios[] = {1, 0.93538006, 0.75575352, 0.49884364, 0.19222603};
    for (int64_t cells = 1; cells <= 60; cells *= 60) {
        resolution how = {KERSHAW_CLOSURE_LINEAR, 4, {0, 0.1, 0.5, 1}, cells};
        kershaw_system *y = layered_body(&published_spheres[0].slab, how, SPHERE);
        k_of(y, 1e-7);
        const kershaw_solver *s = require_group(y, 0);
        for (int i = 1; i < 5; i++)
            CHECK_NEAR(density_at(s, radius * i / 4) / density_at(s, 0) / ratios[i], 1, 5e-5);
    }
}

static void an_infinite_medium_stays_uniform(void) {
    const double edges[] = {0, 1e-3, 0.4, 0.5, 7}, hollow[] = {0.1, 0.2, 0.4, 0.5, 7};
    FOR_EACH_CLOSURE(closure) {
        for (int32_t k = 1; k <= KERSHAW_MAX_SPACE_ORDER; k++) {
            kershaw_solver *s = new_sphere(1 + k % 4, k, 4, closure);
            CHECK_OK(kershaw_set_mesh(s, k % 2 ? edges : hollow, 5));
            CHECK_OK(kershaw_set_boundary(s, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_REFLECTIVE));
            if (k % 3) CHECK_OK(kershaw_set_albedo(s, KERSHAW_SIDE_RIGHT, 1));
            else CHECK_OK(kershaw_set_boundary(s, KERSHAW_SIDE_RIGHT, KERSHAW_BOUNDARY_REFLECTIVE));
            set_uniform_medium(s, 0.5, 2);
            CHECK_OK(kershaw_set_phase_series(s, KERSHAW_LAYOUT_UNIFORM, 2, (double[]){1, 0.3}, 2));
            set_uniform_source(s, 1);
            CHECK_OK(kershaw_solve_steady(s, 1e-8, NULL));
            for (int steps = 0; steps < 2; steps++) {
                const double *nodes = moments_of(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES);
                for (int i = 0; i < 4 * (k + 1); i++) CHECK_NEAR(nodes[i], 2, 1e-11);
                for (int i = 0; i < 10; i++) CHECK_NEAR(face_currents_of(s)[i], 0.5, 1e-11);
                CHECK_OK(kershaw_step_by(s, 0.3));
            }
        }
    }
}

/* The integral of f from a to b, with the parameters p. */
static double integral(double (*f)(double, const double *), const double *p, double a, double b) {
    enum { POINTS = 24 };
    double x[POINTS], w[POINTS], sum = 0;
    gauss_rule(POINTS, x, w);
    for (int i = 0; i < POINTS; i++) sum += w[i] * f(a + (b - a) * (1 + x[i]) / 2, p);
    return sum * (b - a) / 2;
}

/* Along the ray that has half of its chord, s, in a unit ball of depth p[0], seen from p[1]. */
static double glow_of_ray(double s, const double *p) {
    return -expm1(-2 * p[0] * s) * s / (2 * p[1] * sqrt(p[1] * p[1] - 1 + s * s));
}

static double glow_in_shell(double r, const double *depth) {
    return 4 * PI * r * r * integral(glow_of_ray, (double[]){*depth, r}, 0, 1);
}

static void a_glowing_ball_lights_the_void_around_it(void) {
    const double edges[] = {0, 1, 1.25, 1.5, 2, 3, 4};
    FOR_EACH_CLOSURE(closure) {
        for (double tau = 0.1; tau < 11; tau *= 10) {
            const double inside[6] = {tau};
            kershaw_solver *s = new_sphere(5, 3, 6, closure);
            CHECK_OK(kershaw_set_mesh(s, edges, 7));
            CHECK_OK(kershaw_set_absorption(s, KERSHAW_LAYOUT_CELLS, inside, 6));
            CHECK_OK(kershaw_set_source(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_CELLS, inside, 6));
            CHECK_OK(kershaw_solve_steady(s, 1e-5, NULL));
            const double escape =
                3 * (2 * tau * tau - 1 + (1 + 2 * tau) * exp(-2 * tau)) / (8 * pow(tau, 3));
            CHECK_NEAR(3 * 16 * face_currents_of(s)[12] / tau / escape, 1, 1e-4);
            const double *means = moments_of(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_CELLS);
            for (int cell = 1; cell < 6; cell++) {
                const double held = integral(glow_in_shell, &tau, edges[cell], edges[cell + 1]);
                CHECK_NEAR(means[cell] * volume_of(edges, cell) / held, 1, 1e-3);
            }
        }
    }
}

static void a_thin_shell_far_out_is_a_slab(void) {
    FOR_EACH_CLOSURE(closure) {
        double *found[2][2];
        for (int32_t geometry = 0; geometry < 2; geometry++) {
            kershaw_solver *s = new_sphere(3, 3, 4, closure);
            CHECK_OK(kershaw_set_geometry(s, geometry));
            set_uniform_mesh(s, 1e6, 1e6 + 1);
            set_uniform_medium(s, 0.3, 1.2);
            CHECK_OK(kershaw_set_henyey_greenstein(s, KERSHAW_LAYOUT_UNIFORM, (double[]){0.5}, 1));
            CHECK_OK(kershaw_set_half_range_isotropic(s, KERSHAW_SIDE_LEFT, 2));
            CHECK_OK(kershaw_set_albedo(s, KERSHAW_SIDE_RIGHT, 0.4));
            set_uniform_density(s, 1);
            CHECK_OK(kershaw_step_by(s, 0.5));
            found[geometry][0] = face_currents_of(s);
            CHECK_OK(kershaw_solve_steady(s, 1e-6, NULL));
            found[geometry][1] = face_currents_of(s);
        }
        for (int i = 0; i < 2; i++)
            CHECK_NEAR(largest_difference(found[0][i], found[1][i], 10), 0, 1e-5);
    }
}

/* Particles that cross a hollow at once do what they do in cells of void. */
static void a_reflective_hollow_is_a_void(void) {
    const double edges[] = {0, 1, 2}, sigma[] = {0, 1.5};
    double leaving[2];
    for (int64_t cells = 1; cells <= 2; cells++) {
        kershaw_solver *s = new_sphere(7, 3, cells, KERSHAW_CLOSURE_LINEAR);
        CHECK_OK(kershaw_set_mesh(s, edges + 2 - cells, cells + 1));
        if (cells == 1)
            CHECK_OK(kershaw_set_boundary(s, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_REFLECTIVE));
        CHECK_OK(kershaw_set_absorption(s, KERSHAW_LAYOUT_CELLS, sigma + 2 - cells, cells));
        CHECK_OK(kershaw_set_half_range_isotropic(s, KERSHAW_SIDE_RIGHT, 1));
        CHECK_OK(kershaw_solve_steady(s, 1e-7, NULL));
        leaving[cells - 1] = face_currents_of(s)[2 * cells];
    }
    CHECK_NEAR(leaving[0] / leaving[1], 1, 1e-5);
}

static void the_density_on_the_surface_meets_the_tolerance(void) {
    for (double tolerance = 3e-3; tolerance > 1e-5; tolerance /= 1.5) {
        kershaw_solver *s = new_sphere(7, 2, 1, KERSHAW_CLOSURE_LINEAR);
        CHECK_OK(kershaw_set_mesh(s, (double[]){0, 1}, 2));
        set_uniform_medium(s, 1, 0);
        set_uniform_source(s, 1);
        CHECK_OK(kershaw_solve_steady(s, tolerance, NULL));
        CHECK_NEAR(density_at(s, 1) / ((1 + exp(-2)) / 4), 1, tolerance);
    }
}

/* psi = (2 + cos 2r) / 2 is isotropic, and so is steady under a source that is linear in mu. */
static double smooth_error(int32_t k, int64_t cells, int32_t closure) {
    enum { N = 3 };
    kershaw_solver *s = new_sphere(N, k, cells, closure);
    const int64_t points = cells * (k + 1);
    double *r = nodes_of(s), *sigma = doubles(points), *source = doubles(points * (N + 1));
    double *weights = doubles(points), error = 0;
    for (int64_t i = 0; i < points; i++) {
        sigma[i] = 2 + r[i] * r[i];
        source[i * (N + 1)] = sigma[i] * (2 + cos(2 * r[i]));
        source[i * (N + 1) + 1] = -2 * sin(2 * r[i]) / 3;
    }
    CHECK_OK(kershaw_set_absorption(s, KERSHAW_LAYOUT_NODES, sigma, points));
    CHECK_OK(kershaw_set_source(s, KERSHAW_BASIS_LEGENDRE, KERSHAW_LAYOUT_NODES, source,
                                points * (N + 1)));
    CHECK_OK(kershaw_set_scattering(s, KERSHAW_LAYOUT_UNIFORM, (double[]){0.7}, 1));
    CHECK_OK(kershaw_set_half_range_isotropic(s, KERSHAW_SIDE_RIGHT, (2 + cos(2)) / 2));
    set_uniform_density(s, 2);
    CHECK_OK(kershaw_set_integrator(s, KERSHAW_INTEGRATOR_BACKWARD_EULER));
    for (int step = 0; step < 3; step++) CHECK_OK(kershaw_step_by(s, 1e8));
    CHECK_OK(kershaw_get_weights(s, weights, points));
    const double *found = moments_of(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES);
    for (int64_t i = 0; i < points; i++) error += weights[i] * fabs(found[i] - 2 - cos(2 * r[i]));
    kershaw_destroy(s);
    return error;
}

static void the_order_in_r_is_k(void) {
    FOR_EACH_CLOSURE(closure) {
        for (int32_t k = 1; k <= KERSHAW_MAX_SPACE_ORDER; k++) {
            const int64_t cells = k < 6 ? 16 : 4;
            const double order =
                log2(smooth_error(k, cells, closure) / smooth_error(k, 2 * cells, closure));
            CHECK_THAT(fabs(order - k) < 0.25, "k = %d has the order %.2f", k, order);
        }
    }
}

/* A bare sphere of PUb that is too small, with alpha / v added to its total. */
static kershaw_system *new_small_sphere(double alpha, double speed, int32_t closure) {
    enum { CELLS = 24 };
    double values[4], edges[CELLS + 1];
    int32_t layers[CELLS];
    memcpy(values, PUb.values, sizeof values);
    values[0] += alpha / speed;
    kershaw_solver *model = new_sphere(3, 4, CELLS, closure);
    CHECK_OK(kershaw_grade_mesh(1, (double[]){0, 5}, 2, values, 1, CELLS, edges, CELLS + 1, layers,
                                CELLS));
    CHECK_OK(kershaw_set_mesh(model, edges, CELLS + 1));
    CHECK_OK(kershaw_set_speed(model, speed));
    return system_of(model, &(material){1, 1, values});
}

static void steps_decay_at_the_alpha_that_makes_k_one(void) {
    const double speed = 2;
    FOR_EACH_CLOSURE(closure) {
        double alpha[2] = {0, -0.05}, k[2] = {k_of(new_small_sphere(0, speed, closure), 1e-7)};
        for (int round = 0; round < 6 && fabs(k[0] - 1) > 1e-8; round++) {
            k[1] = k_of(new_small_sphere(alpha[1], speed, closure), 1e-7);
            const double next = alpha[1] + (1 - k[1]) * (alpha[1] - alpha[0]) / (k[1] - k[0]);
            alpha[0] = alpha[1], alpha[1] = next, k[0] = k[1];
        }
        kershaw_system *y = new_small_sphere(0, speed, closure);
        fill_group(y, 0, 1);
        CHECK_OK(kershaw_system_set_max_step(y, 0.25));
        CHECK_OK(kershaw_system_advance(y, 30));
        const double before = total_of(y, KERSHAW_TALLY_CONTENT);
        CHECK_OK(kershaw_system_advance(y, 35));
        CHECK_NEAR(log(total_of(y, KERSHAW_TALLY_CONTENT) / before) / 5 / alpha[1], 1, 1e-4);
        CHECK_NEAR(group_balance_error(require_group(y, 0)), 0, 1e-12);
    }
}

RUN_TESTS(TEST(the_published_spheres_are_critical), TEST(the_flux_has_its_published_shape),
          TEST(an_infinite_medium_stays_uniform), TEST(a_glowing_ball_lights_the_void_around_it),
          TEST(a_thin_shell_far_out_is_a_slab), TEST(a_reflective_hollow_is_a_void),
          TEST(the_density_on_the_surface_meets_the_tolerance), TEST(the_order_in_r_is_k),
          TEST(steps_decay_at_the_alpha_that_makes_k_one))
