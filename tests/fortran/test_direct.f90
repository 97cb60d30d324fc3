! Steady solves: optional outputs, arrays of solvers, flags and indices.
program test_direct
  use checks
  implicit none
  type(kershaw_solver) :: pair(2)

  call atmosphere()
  call absorbers()
  call last_resort()
  call graded_mesh()

contains

  ! R and T are those of nanodisort 0.3.0 with 64 streams.
  subroutine atmosphere()
    real(dp), parameter :: depth(3) = [0.1_dp, 8.0_dp, 0.4_dp]
    real(dp), parameter :: albedo(3) = [1.0_dp, 0.999_dp, 0.85_dp]
    type(kershaw_solver) :: s
    real(dp) :: currents(2, 0:3)
    call kershaw_create_banded(7, 1, 3, [0.0_dp, 0.25_dp, 1.0_dp], s)
    call kershaw_set_mesh(s, real([0, 1, 2, 3], dp))
    call kershaw_set_absorption(s, BY_CELL, depth * (1 - albedo))
    call kershaw_set_scattering(s, BY_CELL, depth * albedo)
    call kershaw_set_henyey_greenstein(s, BY_CELL, [0.0_dp, 0.85_dp, 0.7_dp])
    call kershaw_set_half_range_beam(s, LEFT, 1.0_dp, 1.0_dp)
    call kershaw_solve_layers(s)
    call kershaw_get_face_currents(s, currents)
    call check_near([currents(2, 0), currents(1, 3)], [0.394706_dp, 0.526816_dp], "R, T", 1e-5_dp)
    call kershaw_destroy(s)
  end subroutine

  ! A slant source seen deep in a pure absorber is beyond Kershaw's closure.
  subroutine last_resort()
    type(kershaw_solver) :: s(1)
    real(dp) :: errors(1), source(4, 2)
    source(:, 1) = [1.0_dp, 0.5_dp, -0.125_dp, -0.4375_dp]
    source(:, 2) = 0
    call kershaw_create_banded(3, 3, 2, [0.0_dp, 0.25_dp, 1.0_dp], s(1))
    call kershaw_set_mesh(s(1), [0.0_dp, 0.001_dp, 1.0_dp])
    call kershaw_set_absorption(s(1), UNIFORM, 36.0_dp)
    call kershaw_set_source(s(1), KERSHAW_BASIS_LEGENDRE, BY_CELL, source)
    call kershaw_solve_steady(s(1), 1e-4_dp, stat=stat, errmsg=errmsg)
    call check_refused(KERSHAW_ERROR_NOT_CONVERGED, "would not settle")
    call kershaw_solve_steady_many(s, 1e-4_dp, 1, stat=stat, errmsg=errmsg)
    call check_refused(KERSHAW_ERROR_NOT_CONVERGED, "would not settle")
    call kershaw_solve_steady(s(1), 1e-4_dp, errors(1))
    call check(errors(1) > 1e-4_dp, "the miss is reported")
    call kershaw_destroy(s(1))
  end subroutine

  subroutine absorbers()
    real(dp) :: errors(2), rates(2), error
    logical :: thick(2)
    integer :: codes(2), i
    do i = 1, 2
      call kershaw_create_banded(3, 3, 2, [0.0_dp, 1.0_dp], pair(i))
      call kershaw_set_absorption(pair(i), UNIFORM, 6.0_dp)
      call kershaw_set_half_range_beam(pair(i), LEFT, 1.0_dp, 1.0_dp)
    end do
    call kershaw_get_thick_cells(pair(1), thick)
    call check(thick(1) .and. .not. thick(2), "the lit cell is thick")
    call kershaw_solve_steady(pair(1), 1e-3_dp)
    call kershaw_solve_steady(pair(1), 1e-5_dp, error)
    call kershaw_solve_steady_many(pair, 1e-6_dp, 2, errors)
    call check(error <= 1e-5_dp .and. all(errors <= 1e-6_dp), "the estimates")
    call kershaw_get_absorption_rates(pair(2), rates)
    call check_near(rates, [1.0_dp, exp(-3.0_dp)] * (1 - exp(-3.0_dp)), "the rates", 1e-5_dp)
    call kershaw_solve_steady_many(pair, 1e-6_dp, 2, errors(:1), stat=stat, errmsg=errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "errors has shape (1); it must be (2)")

    call kershaw_destroy(pair(2))
    pair(2) = new_solver()
    call kershaw_solve_layers_many(pair, 2, codes, stat, errmsg)
    call check_refused(KERSHAW_ERROR_UNSUPPORTED, "solver 2 (counting from 1)")
    call check(all(codes == [KERSHAW_OK, KERSHAW_ERROR_UNSUPPORTED]), "each solver's code")
    call kershaw_destroy(pair(1))
    call kershaw_destroy(pair(2))
  end subroutine

  subroutine graded_mesh()
    real(dp), parameter :: faces(0:2) = [0, 1, 3]
    real(dp) :: mesh(0:20)
    integer :: layer(20)
    call kershaw_grade_mesh(faces, [0.1_dp, 50.0_dp], mesh, layer)
    call check(layer(1) == 1 .and. layer(20) == 2, "layers count from 1")
    call check(all(faces(layer - 1) <= mesh(:19) .and. mesh(1:) <= faces(layer)), "their cells")
  end subroutine

end program
