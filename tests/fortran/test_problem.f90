! The medium, the source and the boundaries at every rank, against their exact rates and currents.
program test_problem
  use checks
  implicit none
  type(kershaw_solver) :: s
  ! A coefficient that is linear in z, and its cell means.
  real(dp) :: nodal(nodes, cells), means(cells), flat(cells)

  nodal = 0.1_dp + lobatto_nodes() / 2
  means = 0.1_dp + centres / 2
  flat = 0.3_dp
  call start()
  call coefficients()
  call phase_functions()
  call sources()
  call boundaries()
  call kershaw_destroy(s)

contains

  ! A void with unit current, u1 = 1, everywhere.
  subroutine start()
    call kershaw_destroy(s)
    s = new_solver()
    call kershaw_set_moments(s, MONOMIAL, UNIFORM, mixture(2.0_dp))
  end subroutine

  ! Checks the rate at which collisions change the mean of `moment` (0 or 1), and starts afresh.
  subroutine expect(moment, rates, what)
    integer, intent(in) :: moment
    real(dp), intent(in) :: rates(:)
    character(*), intent(in) :: what
    real(dp) :: state(0:N, 0:k - 1, cells), rhs(0:N, 0:k - 1, cells)
    call kershaw_get_coefficients(s, CHEBYSHEV, state)
    call kershaw_evaluate_rhs(s, KERSHAW_TERMS_COLLISIONS, 0.0_dp, state, rhs)
    call check_near(rhs(moment, 0, :), rates, what)
    call start()
  end subroutine

  subroutine coefficients()
    call kershaw_set_absorption(s, UNIFORM, flat(1))
    call expect(0, -3 * flat, "uniform absorption")
    call kershaw_set_absorption(s, BY_CELL, means)
    call expect(0, -3 * means, "absorption by cell")
    call kershaw_set_absorption(s, BY_NODE, nodal)
    call expect(0, -3 * means, "absorption by node")

    call kershaw_set_scattering(s, UNIFORM, flat(1))
    call expect(1, -flat, "uniform scattering")
    call kershaw_set_scattering(s, BY_CELL, means)
    call expect(1, -means, "scattering by cell")
    call kershaw_set_scattering(s, BY_NODE, nodal)
    call expect(1, -means, "scattering by node")
    call kershaw_set_scattering(s, BY_NODE, [nodal])
    call expect(0, 0 * means, "scattering keeps the density")

    call kershaw_set_laplace_beltrami(s, UNIFORM, flat(1))
    call expect(1, -2 * flat, "uniform Laplace-Beltrami")
    call kershaw_set_laplace_beltrami(s, BY_CELL, means)
    call expect(1, -2 * means, "Laplace-Beltrami by cell")
    call kershaw_set_laplace_beltrami(s, BY_NODE, nodal)
    call expect(1, -2 * means, "Laplace-Beltrami by node")
  end subroutine

  subroutine expect_mean_cosine(g, what)
    real(dp), intent(in) :: g(:)
    character(*), intent(in) :: what
    call kershaw_set_scattering(s, UNIFORM, 1.0_dp)
    call expect(1, g - 1, what)
  end subroutine

  subroutine phase_functions()
    real(dp) :: f(0:N, nodes, cells)
    integer :: l
    call kershaw_set_henyey_greenstein(s, UNIFORM, flat(1))
    call expect_mean_cosine(flat, "uniform g")
    call kershaw_set_henyey_greenstein(s, BY_CELL, means)
    call expect_mean_cosine(means, "g by cell")
    call kershaw_set_henyey_greenstein(s, BY_NODE, nodal)
    call expect_mean_cosine(means, "g by node")

    do l = 0, N
      f(l, :, :) = nodal**l
    end do
    call kershaw_set_phase_function(s, UNIFORM, f(:, 2, 3))
    call expect_mean_cosine(spread(nodal(2, 3), 1, cells), "a uniform phase function")
    call kershaw_set_phase_function(s, BY_CELL, f(:, 2, :))
    call expect_mean_cosine(nodal(2, :), "a phase function by cell")
    call kershaw_set_phase_function(s, BY_NODE, f)
    call expect_mean_cosine(means, "a phase function by node")
  end subroutine

  subroutine sources()
    call kershaw_set_source(s, DENSITY, UNIFORM, flat(1))
    call expect(0, flat, "a uniform source")
    call kershaw_set_source(s, DENSITY, BY_CELL, means)
    call expect(0, means, "a source by cell")
    call kershaw_set_source(s, MONOMIAL, BY_CELL, mixtures(means))
    call expect(1, means / 2, "a directed source by cell")
    call kershaw_set_source(s, MONOMIAL, BY_NODE, &
        reshape(mixtures([nodal]), [N + 1, nodes, cells]))
    call expect(1, means / 2, "a directed source by node")
  end subroutine

  real(dp) function entering(side) result(incoming)
    integer, intent(in) :: side
    real(dp) :: outgoing
    call kershaw_get_currents(s, side, incoming, outgoing)
  end function

  subroutine boundaries()
    real(dp) :: speed, incoming, outgoing
    integer :: m
    call kershaw_set_speed(s, 2.0_dp)
    call kershaw_get_speed(s, speed)
    call kershaw_set_half_range_isotropic(s, LEFT, 3.0_dp)
    call kershaw_set_half_range_beam(s, RIGHT, cosine=0.25_dp, density=5.0_dp)
    call check_near([speed, entering(LEFT), entering(RIGHT)], [2.0_dp, 3.0_dp, 2.5_dp], "inflows")

    call kershaw_set_half_range_ordinates(s, LEFT, [0.5_dp, 1.0_dp], [2.0_dp, 3.0_dp], &
        [7.0_dp, 4.0_dp])
    call check_near([entering(LEFT)], [38.0_dp], "the host's ordinates")
    call kershaw_set_half_range_ordinates(s, LEFT, flat(:2), flat(:3), flat(:2), stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "weights has shape (3); it must be (2)")
    call kershaw_set_half_range_ordinates(s, LEFT, flat(:2), flat(:2), flat(:1), stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "psi has shape (1); it must be (2)")

    call kershaw_set_boundary(s, RIGHT, KERSHAW_BOUNDARY_HALF_RANGE)
    call kershaw_set_albedo(s, RIGHT, 0.25_dp)
    call kershaw_get_currents(s, RIGHT, incoming, outgoing)
    call check(outgoing > 2, "the beam leaves on the right")
    call check_near([incoming], [outgoing / 4], "an albedo")

    ! A ghost cell's half current is that of its ordinates, which are exact only for a beam.
    call kershaw_set_inflow(s, LEFT, MONOMIAL, [(3 * 0.5_dp**m, m = 0, N)])
    call check_near([entering(LEFT)], [3.0_dp], "a beam in the ghost cell", 1e-9_dp)
    call kershaw_set_inflow(s, RIGHT, DENSITY, 4.0_dp)
    call check_near([entering(RIGHT)], [2.0_dp], "an isotropic ghost cell", 0.02_dp)
  end subroutine

end program
