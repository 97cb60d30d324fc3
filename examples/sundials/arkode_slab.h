/* Lets ARKODE integrate a solver's problem, with an SSP table and the limiters after each stage. */
#ifndef ARKODE_SLAB_H
#define ARKODE_SLAB_H

#include <arkode/arkode_erkstep.h>
#include <kershaw.h>
#include <math.h>
#include <nvector/nvector_serial.h>

/* Ketcheson's SSPRK(10,4), in Butcher form. */
enum { SSP_STAGES = 10, SSP_ORDER = 4, SSP_COEFFICIENT = 6 };

static inline ARKodeButcherTable new_ssp_table(void) {
    ARKodeButcherTable table = ARKodeButcherTable_Alloc(SSP_STAGES, SUNFALSE);
    if (!table) return NULL;
    table->q = SSP_ORDER;
    for (int i = 0; i < SSP_STAGES; i++) {
        table->b[i] = 1.0 / 10;
        for (int j = 0; j < i; j++) {
            table->A[i][j] = i >= 5 && j < 5 ? 1.0 / 15 : 1.0 / 6;
            table->c[i] += table->A[i][j];
        }
    }
    return table;
}

/* To ARKODE a negative status is final, and a positive one asks for a retry. */
static inline int slab_rhs(sunrealtype t, N_Vector state, N_Vector rhs, void *solver) {
    return -kershaw_evaluate_rhs(solver, KERSHAW_TERMS_ALL, t, N_VGetArrayPointer(state),
                                 N_VGetArrayPointer(rhs), N_VGetLength(state));
}

static inline int slab_limiters(sunrealtype t, N_Vector state, void *solver) {
    return -kershaw_apply_limiters(solver, t, N_VGetArrayPointer(state), N_VGetLength(state));
}

/* Takes `state` from `start` to `end` in equal steps within the SSP bound at `start`.
 * `after_stage` is slab_limiters, or a function that calls it. Returns a negative ARKODE status on
 * failure; if the library failed, kershaw_last_error() says why. */
static inline int integrate_slab(kershaw_solver *s, N_Vector state, double start, double end,
                                 ARKPostProcessFn after_stage) {
    double euler_step, reached;
    if (kershaw_get_euler_step(s, KERSHAW_TERMS_ALL, start, &euler_step)) return ARK_ILL_INPUT;
    double steps = ceil((end - start) / (SSP_COEFFICIENT * euler_step));

    ARKodeButcherTable table = new_ssp_table();
    void *arkode = ERKStepCreate(slab_rhs, start, state, state->sunctx);
    int status = table && arkode ? ERKStepSetTable(arkode, table) : ARK_MEM_FAIL;
    if (!status) status = ERKStepSetUserData(arkode, s);
    if (!status) status = ERKStepSetPostprocessStageFn(arkode, after_stage);
    if (!status) status = ERKStepSetPostprocessStepFn(arkode, after_stage);
    if (!status) status = ERKStepSetFixedStep(arkode, (end - start) / steps);
    /* One step at a time: ARK_NORMAL would return an interpolant, which is not limited. */
    for (double step = 0; step < steps && !status; step++)
        status = ERKStepEvolve(arkode, end, state, &reached, ARK_ONE_STEP);
    ERKStepFree(&arkode);
    ARKodeButcherTable_Free(table);
    return status;
}

#endif
