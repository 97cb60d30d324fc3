/* The paper's two tables and its worked example. */
#include "harness.h"
#include "paper_tables.h"

/* Entries below this are rounding, in the paper too. */
static const double ROUNDING = 1e-12;

static void check_entry(double ours, double papers, int32_t N, int32_t k, int cells) {
    CHECK_THAT(ours > 0 && ours <= fmax(1.1 * papers, papers > ROUNDING ? 0 : ROUNDING),
               "K%d, k = %d, %d cells: the error is %.3e, the paper's %.3e", N, k, cells, ours,
               papers);
}

static void check_table_1(int32_t N) {
    for (int32_t k = 4; k <= KERSHAW_MAX_SPACE_ORDER; k++) {
        for (int row = 0; row < TABLE_ROWS; row++) {
            paper_errors ours = run_manufactured(N, k, table_cells(row), MANUFACTURED_TIME);
            check_entry(ours.l1, TABLE_1_L1[k][row], N, k, table_cells(row));
            check_entry(ours.linf, TABLE_1_LINF[k][row], N, k, table_cells(row));
            CHECK_NEAR(ours.theta, 0, 0);
        }
    }
}

static const int32_t HIGHER_ORDERS[] = {2, 3, 7, 12};
enum { HIGHER_COUNT = sizeof HIGHER_ORDERS / sizeof HIGHER_ORDERS[0] };

static void k1_meets_table_1(void) { check_table_1(1); }

static void higher_closures_meet_table_1(void) {
    for (int o = 0; o < HIGHER_COUNT; o++) check_table_1(HIGHER_ORDERS[o]);
}

static void low_orders_converge_at_their_rate(void) {
    for (int32_t k = 1; k <= 3; k++) {
        for (int cells = 20; cells < 160; cells *= 2) {
            paper_errors coarse = run_manufactured(1, k, cells, MANUFACTURED_TIME);
            paper_errors fine = run_manufactured(1, k, 2 * cells, MANUFACTURED_TIME);
            CHECK_NEAR(log2(coarse.l1 / fine.l1), k, 0.1);
            CHECK_NEAR(log2(coarse.linf / fine.linf), k, 0.1);
        }
    }
}

static void check_same_errors_as_k1(int32_t k, int cells, double t, double bound) {
    paper_errors k1 = run_manufactured(1, k, cells, t);
    CHECK_NEAR(k1.linf, 0, bound);
    CHECK_NEAR(k1.theta, 0, 0);
    for (int o = 0; o < HIGHER_COUNT; o++) {
        paper_errors higher = run_manufactured(HIGHER_ORDERS[o], k, cells, t);
        CHECK_NEAR(higher.l1, k1.l1, 1e-3 * k1.l1);
        CHECK_NEAR(higher.linf, k1.linf, 1e-3 * k1.linf);
        CHECK_NEAR(higher.theta, 0, 0);
    }
}

static void higher_closures_repeat_k1_at_low_orders(void) {
    for (int32_t k = 1; k <= 3; k++) check_same_errors_as_k1(k, 40, MANUFACTURED_TIME, 0.1);
}

static void a_beam_keeps_its_accuracy_over_three_periods(void) {
    check_same_errors_as_k1(4, 160, 6 * PI, 4e-9);
}

static void the_limiter_meets_table_2(void) {
    for (int32_t k = 2; k <= 3; k++) {
        for (int row = 0; row < TABLE_ROWS; row++) {
            paper_errors ours = run_limiter_test(k, table_cells(row)), papers = TABLE_2[k][row];
            CHECK_NEAR(ours.l1, papers.l1, 0.01 * papers.l1);
            CHECK_NEAR(ours.linf, papers.linf, 0.01 * papers.linf);
            CHECK_NEAR(ours.theta, papers.theta, 0.01 * papers.theta);
        }
    }
}

static const double EXAMPLE_MEAN[] = {1, 0, 1.0 / 3}, EXAMPLE_VALUE[] = {1, 0.8, 0.2};

static void the_worked_example_gives_three_eighths(void) {
    double theta;
    CHECK_OK(kershaw_compute_theta(2, KERSHAW_BASIS_MONOMIAL, EXAMPLE_MEAN, EXAMPLE_VALUE, 1,
                                   &theta, 1));
    CHECK_NEAR(theta, 0.375, 1e-9);
}

/* A line through the example's mean, with its value at the right end. The left end is no worse. */
static void a_solver_limits_the_worked_example(void) {
    double modes[6];
    for (int m = 0; m < 3; m++) {
        modes[m] = EXAMPLE_MEAN[m];
        modes[3 + m] = EXAMPLE_VALUE[m] - EXAMPLE_MEAN[m];
    }
    kershaw_solver *s = new_solver(2, 2, 1);
    CHECK_OK(kershaw_set_coefficients(s, KERSHAW_BASIS_MONOMIAL, modes, 6));
    CHECK_NEAR(largest_theta(s), 0.375, 1e-9);
    const double *right_end = moments_of(s, KERSHAW_BASIS_MONOMIAL, KERSHAW_LAYOUT_NODES) + 6;
    CHECK_NEAR(right_end[0], 1, 1e-9);
    CHECK_NEAR(right_end[1], 0.5, 1e-9);
    CHECK_NEAR(right_end[2], 0.25, 1e-9);
}

RUN_TESTS(TEST(k1_meets_table_1), TEST(higher_closures_meet_table_1),
          TEST(low_orders_converge_at_their_rate), TEST(higher_closures_repeat_k1_at_low_orders),
          TEST(a_beam_keeps_its_accuracy_over_three_periods), TEST(the_limiter_meets_table_2),
          TEST(the_worked_example_gives_three_eighths), TEST(a_solver_limits_the_worked_example))
