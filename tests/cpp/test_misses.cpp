// A missed tolerance is never silent. Real misses are rare and get cured, so stand-ins take the
// place of the library's solves here. They miss as the C header says that a solve does.
#include "support.hpp"

using namespace kershaw;

static int32_t miss(double tolerance, double *error) {
    if (error) *error = 2 * tolerance;
    else kershaw_set_last_error("missed");
    return error ? KERSHAW_OK : KERSHAW_ERROR_NOT_CONVERGED;
}

int32_t kershaw_solve_steady(kershaw_solver *, double tolerance, double *error) {
    return miss(tolerance, error);
}

int32_t kershaw_system_solve_steady(kershaw_system *, double tolerance, double *error) {
    return miss(tolerance, error);
}

int32_t kershaw_solve_steady_many(kershaw_solver *const *, int64_t, double tolerance, int32_t,
                                  double *errors, int32_t *codes) {
    return codes[0] = miss(tolerance, errors);
}

static void a_miss_throws_unless_its_estimate_is_taken() {
    Solver solver(1, 1, 1, {0, 1});
    System system(solver, 1, 1);
    CHECK(THROWN(NotConverged, solver.solve_steady_or_throw(0.25)).distance() > 0.25);
    CHECK(THROWN(NotConverged, system.solve_steady_or_throw(0.25)).distance() > 0.25);
    CHECK(THROWN(NotConverged, solve_steady_many({&solver}, 0.25, 1)).distance() > 0.25);
    double errors[1];
    solve_steady_many({&solver}, 0.25, 1, errors);
    CHECK(solver.solve_steady(0.25) == 0.5 && system.solve_steady(0.25) == 0.5 && errors[0] == 0.5);
    // Released programs drop the estimate, and must still compile with warnings as errors.
    solver.solve_steady(0.25);
    system.solve_steady(0.25);
}

RUN_TESTS(TEST(a_miss_throws_unless_its_estimate_is_taken))
