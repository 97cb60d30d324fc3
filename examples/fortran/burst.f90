! A prompt-critical burst that Doppler feedback ends. The host owns the fuel's temperature, and each
! cell has a material of its own. Lengths are in cm and times in s. The two groups are those of the
! outer zone of problem 6-A in ANL-7416.
program burst
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use kershaw
  implicit none
  integer, parameter :: groups = 2, families = 6, cells = 10, steps = 1000
  real(dp), parameter :: half_width = 60, dt = 5e-4_dp, dollars = 1.5_dp
  real(dp), parameter :: cold = 300, doppler = 3e-3_dp
  ! How fast the fuel heats at first, on average, in K/s.
  real(dp), parameter :: first_heating = 1
  real(dp), parameter :: total(groups) = 1 / (3 * [1.5_dp, 0.5_dp])
  real(dp), parameter :: speeds(groups) = [1e7_dp, 3e5_dp]
  real(dp), parameter :: decay(families) = [124, 305, 1110, 3010, 11400, 30100] * 1e-4_dp
  real(dp), parameter :: beta(families) = [25, 164, 147, 296, 86, 32] * 1e-5_dp
  real(dp), parameter :: fast(groups) = [1, 0]

  call follow("uniform", KERSHAW_BOUNDARY_REFLECTIVE)
  call follow("bare", KERSHAW_BOUNDARY_VACUUM)

contains

  ! scatter(to, from). Heat moves a part of the fast group's scattering into its absorption.
  function scatter(temperature)
    real(dp), intent(in) :: temperature
    real(dp) :: scatter(groups, groups), absorption
    absorption = 0.011_dp * (1 + doppler * (sqrt(temperature) - sqrt(cold)))
    scatter(:, 1) = [total(1) - 0.015_dp - absorption, 0.015_dp]
    scatter(:, 2) = [0.0_dp, total(2) - 0.18_dp]
  end function

  subroutine create_core(outside, y)
    integer, intent(in) :: outside
    type(kershaw_system), intent(inout) :: y
    type(kershaw_solver) :: model, group
    integer :: i
    call kershaw_create_banded(3, 3, cells, [0.0_dp, 1.0_dp], model)
    call kershaw_set_closure(model, KERSHAW_CLOSURE_LINEAR)
    call kershaw_set_mesh(model, [(i * half_width / cells, i = 0, cells)])
    call kershaw_set_boundary(model, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_REFLECTIVE)
    call kershaw_set_boundary(model, KERSHAW_SIDE_RIGHT, outside)
    call kershaw_set_integrator(model, KERSHAW_INTEGRATOR_SDIRK_2)
    call kershaw_set_step_tolerance(model, 1e-3_dp)
    call kershaw_system_create(model, groups, cells, y)
    call kershaw_destroy(model)
    call kershaw_system_set_cell_materials(y, [(i, i = 1, cells)])
    do i = 1, cells
      call kershaw_system_set_material(y, i, total, scatter(cold))
      call kershaw_system_set_fission(y, i, [0.01_dp, 0.2_dp], fast)
      call kershaw_system_set_delayed(y, i, decay, spread(beta, 1, groups), &
          spread(fast, 2, families))
    end do
    do i = 1, groups
      call kershaw_system_get_group(y, i, group)
      call kershaw_set_speed(group, speeds(i))
    end do
  end subroutine

  subroutine follow(name, outside)
    character(*), intent(in) :: name
    integer, intent(in) :: outside
    type(kershaw_system) :: y
    real(dp), dimension(cells) :: temperature, foreseen, heating, earlier
    real(dp) :: k, peak
    integer :: step, cell

    call create_core(outside, y)
    call kershaw_system_start_critical(y, 1e-10_dp, k)
    call kershaw_system_set_fission_divisor(y, k * (1 - dollars * sum(beta)))
    temperature = cold
    heating = heating_of(y)
    earlier = heating
    peak = 0
    do step = 1, steps
      ! A ramp to the temperature that the step will end with keeps the coupling of second order.
      foreseen = temperature + dt * (3 * heating - earlier) / 2
      do cell = 1, cells
        call kershaw_system_ramp_material(y, cell, step * dt, total, scatter(foreseen(cell)))
      end do
      call kershaw_system_advance(y, step * dt)
      earlier = heating
      heating = heating_of(y)
      temperature = temperature + dt * (earlier + heating) / 2
      peak = max(peak, sum(heating) / cells / first_heating)
    end do
    print "(a7, a, f9.3, a, f9.3, a, f8.3, a)", name, " core: the power peaks at ", peak, &
        " times its first value, and releases ", sum(temperature - cold) / cells / first_heating, &
        " s of that; the centre ends at ", temperature(1), " K"
    call kershaw_system_destroy(y)
  end subroutine

  ! After a critical start the cells' production sums to 1.
  function heating_of(y) result(heating)
    type(kershaw_system), intent(in) :: y
    real(dp) :: heating(cells)
    call kershaw_system_get_production(y, heating)
    heating = first_heating * cells * heating
  end function

end program
