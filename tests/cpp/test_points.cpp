// The calls without a solver, against the closed forms of K1.
#include <cmath>

#include "support.hpp"

using namespace kershaw;

static const Basis monomial = Basis::Monomial;
static const double moments[] = {1, 0.5, 2, 0};

static bool near(const Vector &values, const Vector &expected, double tolerance = 1e-11) {
    return std::equal(values.begin(), values.end(), expected.begin(), expected.end(),
                      [&](double a, double b) { return std::abs(a - b) <= tolerance; });
}

// u2 lies between u1^2 / u0 and u0, and K1 takes a third of the way.
static void closure_bounds_flux_and_speeds() {
    CHECK(near(close_moments(1, monomial, moments), {0.5, 2.0 / 3}));
    const auto [lower, upper] = compute_bounds(1, monomial, moments);
    CHECK(near(lower, {0.25, 0}) && near(upper, {1, 2}));
    CHECK(near(compute_flux(1, monomial, moments), {0.5, 0.5, 0, 2.0 / 3}));
    const double root = std::sqrt(2.5) / 3, isotropic = 1 / std::sqrt(3.0);
    CHECK(near(compute_wave_speeds(1, monomial, moments),
               {1.0 / 3 - root, 1.0 / 3 + root, -isotropic, isotropic}));
}

static void realizability_and_theta() {
    CHECK(test_realizable(1, monomial, {1, 0.5, 1, 1.5}, 0) == std::vector<std::int32_t>({1, 0}));
    CHECK(test_realizable(1, monomial, {1, 1.5}, 1)[0] == 1);
    CHECK(near(compute_theta(1, monomial, moments, {1, 2.5, 2, 1}), {0.75, 0}, 1e-8));
}

static void bases_and_ordinates() {
    CHECK(near(convert_moments(2, Basis::Density, {3, 6}, monomial), {3, 0, 1, 6, 0, 2}));
    CHECK(near(convert_moments(1, monomial, moments, Basis::Density), {1, 2}));
    CHECK(near(moments_from_ordinates(1, monomial, {-0.5, 1}, {2, 1}, {1, 3, 0, 1}), {5, 2, 1, 1}));
    const auto [mu, weights] = ordinates_from_moments(1, monomial, {1, 0.5}, 3);
    CHECK(mu.size() == 3);
    CHECK(near(moments_from_ordinates(2, monomial, mu, weights, {1, 1, 1}), {1, 0.5, 0.5}));
}

static void lengths_that_c_cannot_see_are_checked() {
    double one[1], two[2];
    CHECK_THROWS(close_moments(1, monomial, {1, 0, 1}), Code::Length, "points of 2 values");
    CHECK_THROWS(close_moments(1, monomial, moments, one), Code::Length, "next is 1");
    CHECK_THROWS(compute_bounds(1, monomial, moments, two, one), Code::Length, "upper is 1");
    CHECK_THROWS(compute_theta(1, monomial, moments, {1, 0}), Code::Length, "values is 2");
    CHECK_THROWS(moments_from_ordinates(1, monomial, {0, 1}, {1}, {1, 1}), Code::Length, "weights");
    CHECK_THROWS(moments_from_ordinates(1, monomial, {0, 1}, {1, 1}, {1}), Code::Length, "psi");
    CHECK_THROWS(ordinates_from_moments(1, monomial, {1, 0}, 2, two, one), Code::Length, "weights");
}

static void wild_sizes_are_refused_before_they_are_used() {
    double two[2];
    for (const std::int32_t N : {-1, 0, 32, INT32_MAX}) {
        CHECK_THROWS(close_moments(N, monomial, moments, two), Code::Range, "N");
        CHECK_THROWS(convert_moments(N, Basis::Density, moments, monomial), Code::Range, "N");
    }
    CHECK_THROWS(ordinates_from_moments(1, monomial, moments, INT64_MAX), Code::Range, "direct");
    CHECK_THROWS(moments_from_ordinates(1, monomial, {}, {}, {1}), Code::Range, "directions");
    CHECK(close_moments(1, monomial, {}).empty());
}

RUN_TESTS(TEST(closure_bounds_flux_and_speeds), TEST(realizability_and_theta),
          TEST(bases_and_ordinates), TEST(lengths_that_c_cannot_see_are_checked),
          TEST(wild_sizes_are_refused_before_they_are_used))
