/* The calls without a solver, against closed forms. */
#include "host.h"

/* More than one vector of any width, and not a whole number of them. */
enum { POINTS = 19, ROOM = POINTS * MOST_MOMENTS };

#define FOR_EACH_ORDER(N) for (int32_t N = 1; N <= KERSHAW_MAX_MOMENT_ORDER; N++)

static const int32_t MONOMIAL = KERSHAW_BASIS_MONOMIAL, CHEBYSHEV = KERSHAW_BASIS_CHEBYSHEV;

static double direction_of(int point) { return 2.0 * point / (POINTS - 1) - 1; }

/* Each point is up to three random beams on an isotropic part `background`. */
static double *random_points(int32_t N, int32_t basis, double background, uint64_t seed) {
    double *points = doubles(ROOM);
    for (int i = 0; i < POINTS; i++) {
        for (int beams = 0; beams <= i % 3; beams++) {
            double mu = 2 * random_uniform(&seed) - 1;
            add_beam(N, basis, mu, random_uniform(&seed), points + i * width_of(N, basis));
        }
        add_isotropic(N, basis, background, points + i * width_of(N, basis));
    }
    return points;
}

static void k1_has_its_closed_forms(void) {
    double u[2 * POINTS], next[POINTS], lower[POINTS], upper[POINTS], speeds[2 * POINTS];
    for (int i = 0; i < POINTS; i++) u[2 * i] = 3, u[2 * i + 1] = 3 * direction_of(i);
    CHECK_OK(kershaw_close_moments(1, MONOMIAL, u, POINTS, next));
    CHECK_OK(kershaw_compute_bounds(1, MONOMIAL, u, POINTS, lower, upper, POINTS));
    CHECK_OK(kershaw_compute_wave_speeds(1, MONOMIAL, u, POINTS, speeds, 2 * POINTS));
    for (int i = 0; i < POINTS; i++) {
        double f = direction_of(i), root = sqrt(3 - 2 * f * f);
        CHECK_NEAR(next[i], 1 + 2 * f * f, 1e-14);
        CHECK_NEAR(lower[i], 3 * f * f, 1e-14);
        CHECK_NEAR(upper[i], 3, 1e-14);
        CHECK_NEAR(speeds[2 * i], (2 * f - root) / 3, 1e-12);
        CHECK_NEAR(speeds[2 * i + 1], (2 * f + root) / 3, 1e-12);
    }
}

static void k2_has_its_closed_forms(void) {
    double *u = random_points(2, MONOMIAL, 0.1, 1), next[POINTS], lower[POINTS], upper[POINTS];
    CHECK_OK(kershaw_close_moments(2, MONOMIAL, u, POINTS, next));
    CHECK_OK(kershaw_compute_bounds(2, MONOMIAL, u, POINTS, lower, upper, POINTS));
    for (int i = 0; i < POINTS; i++, u += 3) {
        double low = -u[2] + pow(u[1] + u[2], 2) / (u[0] + u[1]);
        double high = u[2] - pow(u[1] - u[2], 2) / (u[0] - u[1]);
        CHECK_NEAR(lower[i], low, 1e-14);
        CHECK_NEAR(upper[i], high, 1e-14);
        CHECK_NEAR(next[i], (low + high) / 2, 1e-14);
    }
}

/* Vacuum, isotropy and beams, with all N+2 moments; K1 holds only the beams along the axis. */
static void set_exact_point(int32_t N, int32_t basis, int point, double *moments) {
    fill(moments, N + 2, 0);
    if (point % 6 == 1) add_isotropic(N + 1, basis, 2, moments);
    else if (point != 2) add_beam(N + 1, basis, N > 1 ? direction_of(point) : -1, 2, moments);
}

static void closure_and_flux_are_exact_for_vacuum_isotropy_and_beams(void) {
    double u[ROOM], next[POINTS], flux[ROOM], exact[MOST_MOMENTS];
    FOR_EACH_FULL_BASIS(basis) {
        for (int32_t N = 1; N <= (basis == MONOMIAL ? 7 : KERSHAW_MAX_MOMENT_ORDER); N++) {
            for (int i = 0; i < POINTS; i++) set_exact_point(N, basis, i, u + i * (N + 1));
            CHECK_OK(kershaw_close_moments(N, basis, u, POINTS, next));
            CHECK_OK(kershaw_compute_flux(N, basis, u, POINTS, flux, POINTS * (N + 1)));
            for (int i = 0; i < POINTS; i++) {
                set_exact_point(N, basis, i, exact);
                CHECK_NEAR(next[i], exact[N + 1], 1e-10);
                for (int m = 0; m <= N; m++) {
                    /* mu b_m = (1 - down) b_{m+1} + down b_{m-1} */
                    double down = basis == MONOMIAL ? 0 : 0.5;
                    if (basis == KERSHAW_BASIS_LEGENDRE) down = m / (2.0 * m + 1);
                    double expected = (1 - down) * exact[m + 1] + down * exact[abs(m - 1)];
                    CHECK_NEAR(flux[i * (N + 1) + m], expected, 1e-10);
                }
            }
        }
    }
}

static void the_bounds_are_where_realizability_ends(void) {
    double bounds[2][POINTS], longer[MOST_MOMENTS];
    for (int32_t N = 1; N < KERSHAW_MAX_MOMENT_ORDER; N++) {
        double *u = random_points(N, CHEBYSHEV, 0.01, (uint64_t)N);
        CHECK_OK(kershaw_compute_bounds(N, CHEBYSHEV, u, POINTS, bounds[0], bounds[1], POINTS));
        for (int trial = 0; trial < 4 * POINTS; trial++) {
            int32_t i = trial / 4, upper = trial & 1, inside = trial >> 1 & 1, flag;
            memcpy(longer, u + i * (N + 1), (size_t)(N + 1) * sizeof *u);
            longer[N + 1] = bounds[upper][i] + (upper == inside ? -1e-9 : 1e-9);
            CHECK_OK(kershaw_test_realizable(N + 1, CHEBYSHEV, longer, 1, 0, &flag, 1));
            CHECK(flag == inside && is_realizable(N + 1, longer, 0) == inside);
        }
    }
}

static void the_realizability_test_takes_any_finite_moments(void) {
    const double u[][2] = {{0, 0}, {1, 1}, {1, -1.001}, {-1, 0}, {0, 1e-9}, {1e300, 1e299},
                           {1e-200, 2e-200}, {1e-200, 1e200}, {1e-200, 1e-200}};
    const int32_t strict[] = {1, 1, 0, 0, 0, 1, 0, 0, 1}, lax[] = {1, 1, 1, 0, 0, 1, 0, 0, 1};
    int32_t flags[COUNT(u)];
    CHECK_OK(kershaw_test_realizable(1, MONOMIAL, u[0], COUNT(u), 1e-12, flags, COUNT(u)));
    CHECK(!memcmp(flags, strict, sizeof flags));
    CHECK_OK(kershaw_test_realizable(1, MONOMIAL, u[0], COUNT(u), 0.002, flags, COUNT(u)));
    CHECK(!memcmp(flags, lax, sizeof flags));
}

static void theta_of_k1_has_its_closed_form(void) {
    const double means[] = {1, 0, 1, 0.5, 2, 0, 1, 1, 1, 0};
    const double values[] = {1, 4, 1, -2, -1, 0, 1, 2, 3, 3};
    const double expected[] = {0.75, 0.4, 1 / 3.0, 1, 0};
    double theta[COUNT(expected)];
    CHECK_OK(kershaw_compute_theta(1, MONOMIAL, means, values, COUNT(theta), theta, COUNT(theta)));
    CHECK_NEAR(largest_difference(theta, expected, COUNT(theta)), 0, 1e-9);
}

static int blend_is_realizable(int32_t N, const double *mean, const double *value, double theta,
                               double raise) {
    double blend[MOST_MOMENTS];
    for (int m = 0; m <= N; m++) blend[m] = theta * mean[m] + (1 - theta) * value[m];
    return is_realizable(N, blend, raise * mean[0]);
}

static void theta_is_the_smallest_and_on_the_safe_side(void) {
    double theta[POINTS];
    FOR_EACH_ORDER(N) {
        for (int decades = 0; decades <= 12; decades += 2) {
            uint64_t seed = (uint64_t)(100 * N + decades);
            double *means = random_points(N, CHEBYSHEV, pow(10, -decades), seed);
            double *values = random_points(N, CHEBYSHEV, 0, seed + (N % 2));
            for (int i = 0; i < POINTS * (N + 1); i++)
                values[i] += (random_uniform(&seed) - 0.5) * pow(10, -decades);
            CHECK_OK(kershaw_compute_theta(N, CHEBYSHEV, means, values, POINTS, theta, POINTS));
            for (int i = 0; i < POINTS; i++, means += N + 1, values += N + 1) {
                CHECK(blend_is_realizable(N, means, values, theta[i], 2e-12));
                double less = theta[i] - 1e-9;
                CHECK_THAT(less < 0 || !blend_is_realizable(N, means, values, less, 0),
                           "N = %d, background 1e-%d: theta %.12g", N, decades, theta[i]);
            }
        }
    }
}

static void theta_is_the_smallest_next_to_a_beam(void) {
    /* A beam at mu = 0 is on the boundary c_0 + c_2 = 0, which this segment meets halfway. */
    const double mean[] = {1 + 1e-11, 0, -1, 0}, value[] = {1 - 1e-11, 0, -1, 0};
    double theta;
    CHECK_OK(kershaw_compute_theta(3, CHEBYSHEV, mean, value, 1, &theta, 1));
    CHECK_NEAR(theta, 0.5, 0.1);
}

/* The flux's derivative along a beam is that beam times its speed. */
static void wave_speeds_are_eigenvalues_of_the_flux(void) {
    double speeds[ROOM], pair[2 * MOST_MOMENTS], flux[2 * MOST_MOMENTS];
    FOR_EACH_ORDER(N) {
        double *u = random_points(N, CHEBYSHEV, 0.5, (uint64_t)N);
        CHECK_OK(kershaw_compute_wave_speeds(N, CHEBYSHEV, u, POINTS, speeds, POINTS * (N + 1)));
        for (int i = 0; i < POINTS * (N + 1); i++) {
            const double step = 1e-7, *point = u + i / (N + 1) * (N + 1);
            CHECK(speeds[i] > (i % (N + 1) ? speeds[i - 1] : -1) && speeds[i] < 1);
            for (int m = 0; m <= N; m++) pair[m] = pair[N + 1 + m] = point[m];
            add_beam(N, CHEBYSHEV, speeds[i], step, pair);
            add_beam(N, CHEBYSHEV, speeds[i], -step, pair + N + 1);
            CHECK_OK(kershaw_compute_flux(N, CHEBYSHEV, pair, 2, flux, 2 * (N + 1)));
            double expected = speeds[i] * cos(N * acos(speeds[i]));
            CHECK_NEAR((flux[N] - flux[2 * N + 1]) / (2 * step), expected, 1e-6);
        }
    }
}

static void bases_convert_into_each_other(void) {
    double out[ROOM];
    FOR_EACH_ORDER(N) {
        for (int32_t to = KERSHAW_BASIS_DENSITY; to <= CHEBYSHEV; to++) {
            int len = POINTS * width_of(N, to);
            FOR_EACH_FULL_BASIS(from) {
                /* The coefficients of T_N add up to less than (1 + sqrt 2)^N. */
                double tolerance = from == MONOMIAL ? 1e-15 * pow(1 + sqrt(2), N) : 1e-14;
                double *given = random_points(N, from, 0.3, 7);
                double *expected = random_points(N, to, 0.3, 7);
                CHECK_OK(kershaw_convert_moments(N, from, given, POINTS, to, out, len));
                CHECK_NEAR(largest_difference(out, expected, len), 0, tolerance);
            }
            double density = -2, expected[MOST_MOMENTS] = {0};
            len = width_of(N, to);
            add_isotropic(N, to, density, expected);
            CHECK_OK(kershaw_convert_moments(N, KERSHAW_BASIS_DENSITY, &density, 1, to, out, len));
            CHECK_NEAR(largest_difference(out, expected, len), 0, 1e-15);
        }
    }
}

static void ordinates_give_their_moments(void) {
    /* Three Gauss points integrate psi = i + mu against mu^0..mu^4 exactly. */
    const double mu[] = {-sqrt(0.6), 0, sqrt(0.6)}, weights[] = {5 / 9.0, 8 / 9.0, 5 / 9.0};
    double psi[3 * POINTS], u[5 * POINTS];
    for (int i = 0; i < 3 * POINTS; i++) psi[i] = i / 3 + mu[i % 3];
    CHECK_OK(kershaw_moments_from_ordinates(4, MONOMIAL, mu, weights, 3, psi, POINTS, u, COUNT(u)));
    for (int i = 0; i < COUNT(u); i++) {
        int m = i % 5;
        CHECK_NEAR(u[i], m % 2 ? 2.0 / (m + 2) : 2.0 * (i / 5) / (m + 1), 1e-13);
    }
    CHECK_OK(kershaw_moments_from_ordinates(4, KERSHAW_BASIS_DENSITY, mu, weights, 3, psi, POINTS,
                                            u, POINTS));
    for (int i = 0; i < POINTS; i++) CHECK_NEAR(u[i], 2 * i, 1e-13);
}

static void isotropy_gives_the_gauss_rule(void) {
    const double isotropic[] = {2, 0, 0, 0};
    const double expected[] = {-sqrt(0.6), 0, sqrt(0.6), 5 / 9.0, 8 / 9.0, 5 / 9.0};
    double rule[6];
    CHECK_OK(kershaw_ordinates_from_moments(3, KERSHAW_BASIS_LEGENDRE, isotropic, 1, 3, rule,
                                            rule + 3, 3));
    CHECK_NEAR(largest_difference(rule, expected, 6), 0, 1e-14);
}

static void check_ordinates(int32_t N, int directions, double background, double tolerance) {
    double *u = random_points(N, CHEBYSHEV, background, (uint64_t)N), next[POINTS];
    double mu[POINTS * 64], weights[POINTS * 64];
    CHECK_OK(kershaw_close_moments(N, CHEBYSHEV, u, POINTS, next));
    CHECK_OK(kershaw_ordinates_from_moments(N, CHEBYSHEV, u, POINTS, directions, mu, weights,
                                            POINTS * directions));
    for (int i = 0; i < POINTS; i++) {
        double sum[MOST_MOMENTS] = {0}, previous = -1;
        for (int j = i * directions; j < (i + 1) * directions; previous = mu[j++]) {
            CHECK(weights[j] >= 0 && mu[j] >= previous && mu[j] <= 1);
            add_beam(N + 1, CHEBYSHEV, mu[j], weights[j], sum);
        }
        CHECK_THAT(largest_difference(sum, u + i * (N + 1), N + 1) <= tolerance,
                   "N = %d, background %g: off by %g", N, background,
                   largest_difference(sum, u + i * (N + 1), N + 1));
        CHECK_NEAR(sum[N + 1], next[i], tolerance);
    }
}

static void ordinates_reproduce_the_moments_and_their_closure(void) {
    FOR_EACH_ORDER(N) {
        check_ordinates(N, (N + 3) / 2, 1, 1e-12);
        check_ordinates(N, 64, 1e-6, 1e-11);
        check_ordinates(N, (N + 3) / 2, 0, 1e-8);
    }
}

static void a_bad_point_is_named_and_nothing_is_written(void) {
    const double bad[] = {NAN, INFINITY, 9.5};
    const char *texts[] = {"NaN", "inf", "9.5"};
    double *u = random_points(2, CHEBYSHEV, 1, 1), *out = doubles(2 * ROOM), *more = out + ROOM;
    for (int i = 0; i < COUNT(bad); i++) {
        int32_t code = isfinite(bad[i]) ? KERSHAW_ERROR_UNREALIZABLE : KERSHAW_ERROR_VALUE;
        u[17 * 3 + 1] = bad[i];
        CHECK_REFUSED(kershaw_close_moments(2, CHEBYSHEV, u, POINTS, out), code, texts[i]);
        CHECK_REFUSED(kershaw_compute_bounds(2, CHEBYSHEV, u, POINTS, out, more, POINTS), code,
                      "point 17");
        CHECK_REFUSED(kershaw_compute_flux(2, CHEBYSHEV, u, POINTS, out, 3 * POINTS), code,
                      "point 17");
        CHECK_REFUSED(kershaw_compute_theta(2, CHEBYSHEV, u, u, POINTS, out, POINTS), code,
                      "point 17");
        CHECK_REFUSED(kershaw_compute_wave_speeds(2, CHEBYSHEV, u, POINTS, out, 3 * POINTS), code,
                      "point 17");
        CHECK_REFUSED(kershaw_ordinates_from_moments(2, CHEBYSHEV, u, POINTS, 2, out, more,
                                                     2 * POINTS),
                      code, "point 17");
        CHECK(largest_difference(out, doubles(2 * ROOM), 2 * ROOM) == 0);
    }
}

RUN_TESTS(TEST(k1_has_its_closed_forms), TEST(k2_has_its_closed_forms),
          TEST(closure_and_flux_are_exact_for_vacuum_isotropy_and_beams),
          TEST(the_bounds_are_where_realizability_ends),
          TEST(the_realizability_test_takes_any_finite_moments),
          TEST(theta_of_k1_has_its_closed_form), TEST(theta_is_the_smallest_and_on_the_safe_side),
          TEST(theta_is_the_smallest_next_to_a_beam),
          TEST(wave_speeds_are_eigenvalues_of_the_flux), TEST(bases_convert_into_each_other),
          TEST(ordinates_give_their_moments), TEST(isotropy_gives_the_gauss_rule),
          TEST(ordinates_reproduce_the_moments_and_their_closure),
          TEST(a_bad_point_is_named_and_nothing_is_written))
