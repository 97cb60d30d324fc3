! Each kind of callback, its context, and how long both last.
program test_callbacks
  use callbacks
  implicit none
  type(kershaw_solver) :: s

  call coefficients_and_source()
  call inflows()
  call monitor()
  call exchange()
  call lifetimes()

contains

  subroutine coefficients_and_source()
    type(ramp), target :: absorption, scattering
    real(dp) :: u(0:N, cells), state(0:N, k, cells), rhs(0:N, k, cells)
    absorption%slope = 2
    scattering%slope = 4
    s = new_ring()
    call kershaw_set_moments(s, MONOMIAL, UNIFORM, mixture(2.0_dp))
    call kershaw_set_absorption_callback(s, growing, absorption)
    call kershaw_set_scattering_callback(s, growing, scattering)
    call kershaw_advance(s, 0.5_dp)
    call kershaw_get_moments(s, MONOMIAL, BY_CELL, u)
    call check_near(u(0:1, 3), [3 * exp(-0.25_dp), exp(-0.75_dp)], "two contexts", 1e-5_dp)
    scattering%answer = 42
    call kershaw_step(s, stat, errmsg)
    call check_refused(KERSHAW_ERROR_CALLBACK, "the scattering returned 42")
    call kershaw_destroy(s)

    s = new_solver()
    call kershaw_set_source_callback(s, MONOMIAL, directed)
    call kershaw_set_source_callback(s, 9, growing, stat=stat, errmsg=errmsg)
    call check_refused(KERSHAW_ERROR_CONSTANT, "basis")
    state = 0
    call kershaw_evaluate_rhs(s, KERSHAW_TERMS_ALL, 2.0_dp, state, rhs)
    call check_near([rhs(0, 1, :), rhs(1, 1, :)], [3 + centres, 1 + centres / 2], &
        "values(moment, point), from the callback that was not refused")
    call kershaw_destroy(s)
  end subroutine

  subroutine inflows()
    type(kershaw_solver) :: fixed
    type(ramp), target :: ramps(LEFT:RIGHT)
    real(dp) :: state((N + 1) * k * cells), rhs(size(state)), expected(size(state))
    integer :: side
    ramps%slope = [2, 5]
    s = new_solver()
    fixed = new_solver()
    do side = LEFT, RIGHT
      call kershaw_set_inflow_callback(s, side, DENSITY, growing, ramps(side))
      call kershaw_set_inflow(fixed, side, DENSITY, 3 * ramps(side)%slope)
    end do
    call kershaw_set_inflow_callback(s, huge(1), DENSITY, growing, stat=stat, errmsg=errmsg)
    call check_refused(KERSHAW_ERROR_CONSTANT, "side")
    state = 0
    call kershaw_evaluate_rhs(s, KERSHAW_TERMS_TRANSPORT, 3.0_dp, state, rhs)
    call kershaw_evaluate_rhs(fixed, KERSHAW_TERMS_TRANSPORT, 3.0_dp, state, expected)
    call check(rhs(1) > 0, "particles enter")
    call check_near(rhs, expected, "an inflow callback on each side")
    call kershaw_destroy(s)
    call kershaw_destroy(fixed)
  end subroutine

  subroutine monitor()
    type(watch), target :: notes
    real(dp) :: t
    s = new_solver()
    notes = watch(s, last_step=3)
    call kershaw_set_monitor(s, watching, notes)
    call kershaw_advance(s, 1.0_dp, stat, errmsg)
    call check_refused(KERSHAW_ERROR_CANCELLED, "kershaw_advance")
    call kershaw_get_time(s, t)
    call check(notes%steps == 3 .and. t > 0, "the monitor cancels at step 3")
    call check_near([notes%t], [t], "the monitor's time")
    call check(notes%destroying == KERSHAW_ERROR_BUSY, "a callback cannot destroy its solver")
    call kershaw_set_monitor(s)
    call kershaw_advance(s, 1.0_dp)
    call check(notes%steps == 3, "a removed monitor is not called")
    call kershaw_destroy(s)
  end subroutine

  subroutine exchange()
    type(kershaw_solver) :: whole
    integer, target :: calls
    real(dp) :: too_short(3)
    whole = new_ring()
    call kershaw_set_moments(whole, MONOMIAL, BY_CELL, mixtures(centres))
    call kershaw_clone(whole, s)
    call kershaw_set_boundary(s, LEFT, KERSHAW_BOUNDARY_EXCHANGE)
    call kershaw_set_boundary(s, RIGHT, KERSHAW_BOUNDARY_EXCHANGE)
    call kershaw_set_exchange(s, wrapping, calls)
    calls = 0
    call kershaw_advance(s, 0.3_dp)
    call kershaw_advance(whole, 0.3_dp)
    call check_same_bits(s, whole, "an exchange that wraps around")

    calls = 0
    too_short = 0
    call kershaw_apply_limiters(s, 0.0_dp, too_short, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "state has shape (3)")
    call check(calls > 0, "the other parts hear of a wrong shape")
    calls = 0
    call kershaw_set_boundary(s, LEFT, KERSHAW_BOUNDARY_PERIODIC)
    call kershaw_set_exchange(s)
    call kershaw_step(s)
    call check(calls == 0, "a removed exchange is not called")
    call kershaw_destroy(s)
    call kershaw_destroy(whole)
  end subroutine

  ! k = 5 takes a two-step method, whose bits would change if a copy had to set its callback anew.
  subroutine lifetimes()
    type(kershaw_solver) :: twin, clone, copy, alias
    type(ramp), target :: source, other
    source%slope = 2
    other%slope = 9
    call kershaw_create(N, 5, cells, s)
    call kershaw_create(N, 5, cells, twin)
    call kershaw_create(N, 5, cells, copy)
    call kershaw_set_source_callback(s, DENSITY, growing, source)
    call kershaw_set_source_callback(twin, DENSITY, growing, source)
    call kershaw_set_source_callback(copy, DENSITY, growing, other)
    call run(s)
    call kershaw_clone(s, clone)
    call kershaw_copy(copy, clone)
    alias = copy
    call kershaw_copy(copy, alias)
    alias = s
    call kershaw_set_source_callback(alias, DENSITY, growing, other)
    call kershaw_destroy(s)

    call run(twin)
    call run(twin)
    call run(clone)
    call check_same_bits(clone, twin, "a clone, after the original has gone")
    call kershaw_destroy(clone)
    call run(copy)
    call check_same_bits(copy, twin, "a copy, after all others have gone")
    call kershaw_destroy(copy)
    call kershaw_destroy(twin)
  end subroutine

  subroutine run(solver)
    type(kershaw_solver), intent(inout) :: solver
    integer :: step
    do step = 1, 4
      call kershaw_step(solver)
    end do
  end subroutine

end program
