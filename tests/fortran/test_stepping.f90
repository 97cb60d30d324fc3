! Settings, steps, tallies, copies, checkpoints and the calls for a host's own integrator.
program test_stepping
  use, intrinsic :: ieee_arithmetic, only: ieee_positive_inf, ieee_value
  use checks
  implicit none
  type(kershaw_solver) :: s

  call settings()
  call steps_and_tallies()
  call steady_state()
  call copies_and_checkpoints()
  call hosts_integrator()

contains

  real(dp) function now() result(t)
    call kershaw_get_time(s, t)
  end function

  real(dp) function stable_step() result(dt)
    call kershaw_get_stable_step(s, dt)
  end function

  subroutine settings()
    integer :: kind, path, best
    real(dp) :: dt
    s = new_solver()
    call kershaw_get_best_path(best)
    call kershaw_get_path(s, path)
    call check(path == best, "a new solver takes the best path")
    call kershaw_set_path(s, KERSHAW_PATH_PORTABLE)
    call kershaw_get_path(s, path)
    call check(kershaw_path_name(path) // "|" == "portable|", "a forced path")
    call kershaw_set_integrator(s, KERSHAW_INTEGRATOR_SSPRK_10_4)
    call kershaw_get_integrator(s, kind)
    call check(kind == KERSHAW_INTEGRATOR_SSPRK_10_4, "the integrator")

    dt = stable_step()
    call kershaw_set_cfl(s, 0.5_dp)
    call check_near([stable_step()], [dt / 2], "the CFL factor")
    call kershaw_set_max_step(s, 1e-3_dp)
    call check_near([stable_step()], [1e-3_dp], "the cap")
    call kershaw_set_step_limit(s, 7_int32)
    call kershaw_advance(s, 0.01_dp, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LIMIT, " 7")
    call kershaw_set_step_limit(s, 2_int64**32 + 1)
    call kershaw_advance(s, 0.01_dp)
    call kershaw_set_tvb(s, ieee_value(dt, ieee_positive_inf))
    call kershaw_set_tvb(s, -1.0_dp, stat, errmsg)
    call check_refused(KERSHAW_ERROR_RANGE, "kershaw_set_tvb")
    call kershaw_set_threads(s, 0, stat, errmsg)
    call check_refused(KERSHAW_ERROR_RANGE, "kershaw_set_threads")
    call kershaw_destroy(s)
  end subroutine

  subroutine steps_and_tallies()
    real(dp) :: dt, absorbed(cells), theta(cells), spike(nodes, cells)
    integer(int32) :: steps
    integer(int64) :: stages
    s = new_ring()
    call kershaw_set_moments(s, DENSITY, UNIFORM, 2.0_dp)
    call kershaw_set_absorption(s, UNIFORM, 0.5_dp)
    call kershaw_set_time(s, -1.0_dp)
    dt = stable_step()
    call kershaw_step(s)
    call kershaw_step_by(s, 1e-3_dp)
    call check_near([now()], [dt - 0.999_dp], "the clock after two steps")
    call kershaw_get_count(s, KERSHAW_COUNT_STEPS, steps)
    call kershaw_get_count(s, KERSHAW_COUNT_STAGES, stages)
    call check(steps == 2 .and. stages == 8, "two steps of four stages")

    call kershaw_advance(s, 0.0_dp)
    call kershaw_get_absorbed(s, absorbed)
    call check_near([absorbed, tally_of(s, KERSHAW_TALLY_CONTENT)], &
        [2 * widths * (1 - exp(-0.5_dp)), 3 * exp(-0.5_dp)], "exponential decay", 1e-7_dp)
    call kershaw_reset_tallies(s)
    call check_near([tally_of(s, KERSHAW_TALLY_ABSORBED)], [0.0_dp], "a reset")

    spike = 0
    spike(1, 2) = 1
    call kershaw_set_moments(s, DENSITY, BY_NODE, spike)
    call kershaw_get_theta(s, theta)
    call check(all(theta > 0 .eqv. spike(1, :) > 0), "only cell 2 is limited")
    call kershaw_destroy(s)
  end subroutine

  subroutine steady_state()
    real(dp) :: distance, u0(cells)
    s = new_ring()
    call kershaw_set_absorption(s, UNIFORM, 2.0_dp)
    call kershaw_set_source(s, DENSITY, UNIFORM, 3.0_dp)
    call kershaw_advance_to_steady_state(s, 1e-8_dp, 5.0_dp, distance, stat, errmsg)
    call check_refused(KERSHAW_ERROR_NOT_CONVERGED, "kershaw_advance_to_steady_state")
    call check(distance > 1e-8_dp .and. distance < 1, "the distance comes with the refusal")
    call kershaw_advance_to_steady_state(s, 1e-8_dp, huge(1.0_dp))
    call kershaw_get_moments(s, DENSITY, BY_CELL, u0)
    call check_near(u0, spread(1.5_dp, 1, cells), "emission balances absorption", 2e-8_dp)
    call kershaw_destroy(s)
  end subroutine

  subroutine copies_and_checkpoints()
    type(kershaw_solver) :: others(4)
    integer(int8), allocatable :: buffer(:)
    integer(int32) :: bytes
    integer(int64) :: wide_bytes
    character(80) :: path
    logical :: exists
    integer :: i
    call kershaw_create(N, k, 20, s)
    call kershaw_set_case(s, KERSHAW_CASE_SOURCE_BEAM)
    call kershaw_advance(s, 0.2_dp)
    call kershaw_clone(s, others(1))
    call kershaw_create(N, k, 20, others(2))
    call kershaw_copy(others(2), from=s)

    call kershaw_saved_size(s, bytes)
    call kershaw_saved_size(s, wide_bytes)
    call check(bytes == wide_bytes, "both kinds of size")
    allocate(buffer(2 * bytes), source=0_int8)
    call kershaw_save(s, buffer(::2))
    call kershaw_load(buffer(::2), others(3))
    call kershaw_load(buffer(:bytes), others(4), stat, errmsg)
    call check_refused(KERSHAW_ERROR_CHECKPOINT, "kershaw_load")

    call get_command_argument(1, path)
    path = trim(path) // "/a checkpoint"
    call kershaw_save_file(s, path)
    inquire (file=path, exist=exists)
    call check(exists, "trailing blanks are no part of a path")
    call kershaw_load_file(path, others(4))

    call kershaw_advance(s, 0.4_dp)
    do i = 1, size(others)
      call kershaw_advance(others(i), 0.4_dp)
      call check_same_bits(others(i), s, "a clone, copy or restart")
      call kershaw_destroy(others(i))
    end do
    call kershaw_destroy(s)
  end subroutine

  ! With k = 1 the library's step is forward Euler too.
  subroutine hosts_integrator()
    real(dp) :: state((N + 1) * cells), rhs(size(state)), dt, modes(0:N, 0:k - 1, cells)
    integer(int64) :: length
    call kershaw_create(N, 1, cells, s)
    call kershaw_set_case(s, KERSHAW_CASE_MANUFACTURED)
    call kershaw_get_state_size(s, length)
    call check(length == size(state), "the size of the state")
    state = state_of(s)
    call kershaw_get_euler_step(s, KERSHAW_TERMS_ALL, 0.0_dp, dt)
    call check_near([dt], [2 * acos(-1.0_dp) / cells], "the Euler step is a cell's width")
    call kershaw_evaluate_rhs(s, KERSHAW_TERMS_ALL, 0.0_dp, state, rhs)
    state = state + dt / 2 * rhs
    call kershaw_apply_limiters(s, dt / 2, state)
    call kershaw_step_by(s, dt / 2)
    call check_near(state, state_of(s), "an Euler step")
    call kershaw_destroy(s)

    s = new_solver()
    call kershaw_set_moments(s, DENSITY, UNIFORM, 1.0_dp)
    call kershaw_get_coefficients(s, CHEBYSHEV, modes)
    modes(:, 1, 4) = 3 * modes(:, 0, 4)
    call kershaw_apply_limiters(s, 0.0_dp, modes)
    call check_near(modes(:, 1, 4), modes(:, 0, 4), "the steepest slope that stays >= 0", 1e-7_dp)
    call kershaw_destroy(s)
  end subroutine

end program
