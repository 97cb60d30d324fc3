! Radiation coupled to a material: the benchmark of Su and Olson (Ann. Nucl. Energy 24, 1997).
! The library carries the radiation energy U. This program owns the material energy V, with
! dV/dt = U - V. At each step the material's emission goes in as a source, and what each cell
! absorbed comes back, so no energy is lost between the two.
program su_olson
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use kershaw
  implicit none
  integer, parameter :: N = 7, k = 3, cells = 200
  ! The half slab z >= 0, wide enough that nothing reaches its end.
  real(dp), parameter :: length = 5, dz = length / cells, heated_width = 0.5_dp
  real(dp), parameter :: times(*) = [0.1_dp, 0.31623_dp, 1.0_dp, 3.16228_dp]
  real(dp), parameter :: probes(*) = [0.01_dp, 0.1_dp, 0.17783_dp, 0.31623_dp, 0.45_dp, 0.5_dp, &
      0.56234_dp, 0.75_dp, 1.0_dp, 1.33352_dp, 1.77828_dp, 3.16228_dp]
  type(kershaw_solver) :: s
  real(dp) :: centres(cells), heating(cells), V(cells), t, dt
  integer :: i, steps_left

  centres = [((i - 0.5_dp) * dz, i = 1, cells)]
  heating = merge(1, 0, centres < heated_width)
  V = 0
  t = 0
  call kershaw_create(N, k, cells, s)
  call kershaw_set_mesh(s, [(i * dz, i = 0, cells)])
  call kershaw_set_boundary(s, KERSHAW_SIDE_LEFT, KERSHAW_BOUNDARY_REFLECTIVE)
  call kershaw_set_absorption(s, KERSHAW_LAYOUT_UNIFORM, 1.0_dp)
  call kershaw_get_stable_step(s, dt)

  print "(a)", "        t        z        U        V"
  do i = 1, size(times)
    do steps_left = ceiling((times(i) - t) / dt), 1, -1
      call step_both((times(i) - t) / steps_left)
    end do
    call print_state()
  end do
  call kershaw_destroy(s)

contains

  subroutine step_both(step)
    real(dp), intent(in) :: step
    real(dp) :: absorbed(cells)
    call kershaw_set_source(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_CELLS, heating + V)
    call kershaw_reset_tallies(s)
    t = t + step
    call kershaw_advance(s, t)
    call kershaw_get_absorbed(s, absorbed)
    V = V + absorbed / dz - step * V
  end subroutine

  subroutine print_state()
    real(dp) :: U(size(probes)), radiation
    integer :: j
    call kershaw_sample(s, KERSHAW_BASIS_DENSITY, probes, U)
    print "(4f9.5)", (t, probes(j), U(j), material_at(probes(j)), j = 1, size(probes))
    call kershaw_get_tally(s, KERSHAW_TALLY_CONTENT, radiation)
    print "(3(a, f15.13))", "energy: radiation ", radiation, " + material ", sum(V) * dz, &
        " of ", heated_width * t
  end subroutine

  ! Linear between the centres of the cells.
  real(dp) function material_at(z)
    real(dp), intent(in) :: z
    integer :: j
    j = max(count(centres <= z), 1)
    material_at = V(j) + (V(j + 1) - V(j)) * (z - centres(j)) / dz
  end function

end program
