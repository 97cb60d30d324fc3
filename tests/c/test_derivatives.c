/* Adjoint solves: an infinite medium's closed forms, and when the results hold. */
#include "systems.h"

static const double TOTAL[] = {1, 2}, SCATTER[] = {0.5, 0.25, 0, 1};
static const double NU[] = {0.125, 1}, CHI[] = {1, 0};

/* Its k is (0.125 + 1 x 0.25 / 1) / 0.5. Its second material fills no cell. */
static kershaw_system *new_medium(void) {
    kershaw_solver *model = made_periodic(new_banded(1, 2, 2, 2, KERSHAW_CLOSURE_LINEAR), 4);
    kershaw_system *y;
    CHECK_OK(kershaw_system_create(model, 2, 2, &y));
    kershaw_destroy(model);
    CHECK_OK(kershaw_system_set_material(y, 0, TOTAL, 2, SCATTER, 4));
    CHECK_OK(kershaw_system_set_fission(y, 0, NU, 2, CHI, 2));
    CHECK_OK(kershaw_set_speed(require_group(y, 0), 8));
    return y;
}

static void check_all(const double *values, const double *expected, int count) {
    for (int i = 0; i < count; i++) CHECK_NEAR(values[i], expected[i], 1e-8);
}

static void k_has_its_closed_form_derivatives(void) {
    kershaw_system *y = new_medium();
    double k, total[2], scatter[8], nu[2], chi[2], all[4], beta, decay, generation;
    CHECK_OK(kershaw_system_set_delayed(y, 0, (double[]){3}, 1, (double[]){0, 0}, 2, CHI, 2));
    CHECK_OK(kershaw_system_differentiate_criticality(y, 1e-9, &k));
    CHECK_NEAR(k, 0.75, 1e-9);
    CHECK_OK(kershaw_system_get_adjoint_value(y, &k));
    CHECK_NEAR(k, 0.75, 1e-9);
    CHECK(fluxes_of(y)[0] == 0);
    CHECK_OK(kershaw_system_get_adjoint_fluxes(y, all, 4));
    check_all(all, (double[]){1, 1, 4.0 / 3, 4.0 / 3}, 4);
    CHECK_OK(kershaw_system_get_material_gradient(y, 0, 2, total, 2, scatter, 8));
    check_all(total, (double[]){-1.5, -0.5}, 2);
    check_all(scatter, (double[]){1.5, 2, 0.375, 0.5, 0, 0, 0, 0}, 8);
    CHECK_OK(kershaw_system_get_fission_gradient(y, 0, nu, 2, chi, 2));
    check_all(nu, (double[]){2, 0.5}, 2);
    check_all(chi, (double[]){0.75, 1}, 2);
    CHECK_OK(kershaw_system_get_fission_matrix_gradient(y, 0, all, 4));
    check_all(all, (double[]){2, 8.0 / 3, 0.5, 2.0 / 3}, 4);
    CHECK_OK(kershaw_system_get_density_gradient(y, all, 2));
    check_all(all, (double[]){0, 0}, 2);
    CHECK_OK(kershaw_system_get_point_kinetics(y, &beta, 1, &decay, 1, &generation));
    check_all((double[]){beta, decay, generation}, (double[]){0, 3, (0.125 + 1.0 / 3) / 0.375}, 3);
}

/* A fast source of 1 gives a fast flux of 1 / (0.5 - 0.375), and a quarter of that thermal. */
static void a_response_has_its_importance_even_without_a_source(void) {
    kershaw_system *y = new_medium();
    const double response[] = {0, 0, 1, 1};
    double value, importance[4];
    for (int source = 0; source < 2; source++) {
        feed_group(y, 0, source);
        CHECK_OK(kershaw_system_differentiate_response(y, response, 4, 1e-9, &value));
        CHECK_NEAR(value, source * 4 * 2, 1e-8);
        CHECK_OK(kershaw_system_get_adjoint_fluxes(y, importance, 4));
        check_all(importance, (double[]){2, 2, 3, 3}, 4);
    }
    CHECK_REFUSED(kershaw_system_get_point_kinetics(y, NULL, 0, NULL, 0, &value),
                  KERSHAW_ERROR_UNSUPPORTED, "that of a response");
    CHECK_OK(kershaw_system_set_fission_divisor(y, 0.5));
    feed_group(y, 0, 0);
    CHECK_REFUSED(kershaw_system_differentiate_response(y, response, 4, 1e-9, &value),
                  KERSHAW_ERROR_VALUE, "supercritical");
}

static void no_result_outlives_its_problem(void) {
    for (int change = 0; change < 8; change++) {
        kershaw_system *y = new_medium(), *copy;
        double k;
        CHECK_OK(kershaw_system_set_integrator(y, KERSHAW_INTEGRATOR_SDIRK_2));
        if (change == 7) CHECK_OK(kershaw_system_ramp_fission(y, 0, 1, TOTAL, 2, CHI, 2));
        CHECK_OK(kershaw_system_differentiate_criticality(y, 1e-6, &k));
        CHECK_OK(kershaw_system_clone(y, &copy));
        if (change == 0) CHECK_OK(kershaw_system_set_material(y, 0, TOTAL, 2, NULL, 0));
        if (change == 1) CHECK_OK(kershaw_system_set_fission(y, 0, TOTAL, 2, CHI, 2));
        if (change == 2) CHECK_OK(kershaw_system_set_delayed(y, 0, NU, 1, (double[]){0, 1}, 2, CHI, 2));
        if (change == 3) CHECK_OK(kershaw_system_set_mesh(y, (double[]){0, 1, 2}, 3));
        if (change == 4) CHECK_OK(kershaw_set_speed(require_group(y, 1), 2));
        if (change == 5) CHECK_OK(kershaw_system_start_critical(y, 1e-6, &k));
        if (change == 6) CHECK_OK(kershaw_system_set_cell_materials(y, (int32_t[]){0, 1}, 2));
        if (change == 7) CHECK_OK(kershaw_system_step_by(y, 0.01));
        CHECK_REFUSED(kershaw_system_get_adjoint_value(y, &k), KERSHAW_ERROR_UNSUPPORTED,
                      "has not been differentiated");
        CHECK_OK(kershaw_system_copy(y, copy));
        CHECK_OK(kershaw_system_get_adjoint_value(y, &k));
        CHECK_NEAR(k, 0.75, 1e-6);
    }
}

static void bad_calls_are_named(void) {
    kershaw_system *y = new_medium();
    double k, out[12];
    CHECK_OK(kershaw_system_set_fission_matrix(y, 0, (double[]){1, 2, 3, 4}, 4));
    CHECK_OK(kershaw_system_differentiate_criticality(y, 1e-6, &k));
    CHECK_REFUSED(kershaw_system_differentiate_response(y, (double[]){0, 0, -1, 0}, 4, 1e-6, &k),
                  KERSHAW_ERROR_VALUE, "response of group 1 in cell 0");
    CHECK_REFUSED(kershaw_system_differentiate_response(y, out, 2, 1e-6, &k), KERSHAW_ERROR_LENGTH,
                  "response");
    CHECK_REFUSED(kershaw_system_differentiate_criticality(y, 0, &k), KERSHAW_ERROR_RANGE, "tol");
    CHECK_REFUSED(kershaw_system_get_fission_gradient(y, 0, out, 2, out + 2, 2),
                  KERSHAW_ERROR_UNSUPPORTED, "has a fission matrix");
    CHECK_REFUSED(kershaw_system_get_fission_gradient(y, 1, out, 2, out + 2, 2),
                  KERSHAW_ERROR_UNSUPPORTED, "or no fission");
    CHECK_REFUSED(kershaw_system_get_material_gradient(y, 0, 3, out, 2, out, 12),
                  KERSHAW_ERROR_RANGE, "orders is 3");
    CHECK_REFUSED(kershaw_system_get_fission_matrix_gradient(y, 2, out, 4), KERSHAW_ERROR_RANGE,
                  "no material 2");
    CHECK_OK(kershaw_system_set_closure(y, KERSHAW_CLOSURE_KERSHAW));
    CHECK_REFUSED(kershaw_system_differentiate_criticality(y, 1e-6, &k), KERSHAW_ERROR_UNSUPPORTED,
                  "KERSHAW_CLOSURE_LINEAR");
}

RUN_TESTS(TEST(k_has_its_closed_form_derivatives),
          TEST(a_response_has_its_importance_even_without_a_source),
          TEST(no_result_outlives_its_problem), TEST(bad_calls_are_named))
