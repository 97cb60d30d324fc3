! The calls without a solver, at every rank, against the closed forms of K1.
program test_points
  use checks
  implicit none
  ! A batch u(0:1, 3, 4) with densities u0 and mean cosines f. K1 has u2 = u0 (1 + 2 f^2) / 3.
  real(dp) :: u0(3, 4), f(3, 4), u(0:1, 3, 4), u2(3, 4)
  ! Outputs for one point, a flat row, a row and the whole batch: of one value, and of two.
  real(dp) :: a0, a1(3), a2(3), a3(3, 4), b1(2), b2(2, 3), b3(2, 3, 4)
  integer :: i

  u0 = reshape([(1 + 0.5_dp * i, i = 1, 12)], shape(u0))
  f = reshape([(0.13_dp * i - 0.8_dp, i = 1, 12)], shape(f))
  u = pairs(u0, u0 * f)
  u2 = u0 * (1 + 2 * f**2) / 3
  call closure()
  call flux_and_speeds()
  call realizability()
  call conversions()
  call ordinates()
  call wrong_shapes()

contains

  function pairs(first, second)
    real(dp), intent(in) :: first(3, 4), second(3, 4)
    real(dp) :: pairs(2, 3, 4)
    pairs = reshape([first, second], shape(pairs), order=[2, 3, 1])
  end function

  ! What one point, a flat row, a row and the whole batch should give.
  function at_each_rank(values)
    real(dp), intent(in) :: values(3, 4)
    real(dp) :: at_each_rank(19)
    at_each_rank = [values(1, 1), values(:, 2), values(:, 3), values]
  end function

  subroutine expect_pairs(values, what)
    real(dp), intent(in) :: values(2, 3, 4)
    character(*), intent(in) :: what
    call check_near([b1, b2, b3], [values(:, 1, 1), values(:, :, 3), values], what)
  end subroutine

  subroutine closure()
    real(dp) :: c0, c1(3), c2(3), c3(3, 4)
    call kershaw_close_moments(1, MONOMIAL, u(:, 1, 1), a0)
    call kershaw_close_moments(1, MONOMIAL, [u(:, :, 2)], a1)
    call kershaw_close_moments(1, MONOMIAL, u(:, :, 3), a2)
    call kershaw_close_moments(1, MONOMIAL, u, a3)
    call check_near([a0, a1, a2, a3], at_each_rank(u2), "the closure")
    call kershaw_compute_bounds(1, MONOMIAL, u(:, 1, 1), a0, c0)
    call kershaw_compute_bounds(1, MONOMIAL, [u(:, :, 2)], a1, c1)
    call kershaw_compute_bounds(1, MONOMIAL, u(:, :, 3), a2, c2)
    call kershaw_compute_bounds(1, MONOMIAL, u, a3, c3)
    call check_near([a0, a1, a2, a3], at_each_rank(u0 * f**2), "the lower bound")
    call check_near([c0, c1, c2, c3], at_each_rank(u0), "the upper bound")
  end subroutine

  subroutine flux_and_speeds()
    real(dp) :: root(3, 4)
    call kershaw_compute_flux(1, MONOMIAL, u(:, 1, 1), b1)
    call kershaw_compute_flux(1, MONOMIAL, u(:, :, 3), b2)
    call kershaw_compute_flux(1, MONOMIAL, u, b3)
    call expect_pairs(pairs(u0 * f, u2), "the flux")
    call kershaw_compute_wave_speeds(1, MONOMIAL, u(:, 1, 1), b1)
    call kershaw_compute_wave_speeds(1, MONOMIAL, u(:, :, 3), b2)
    call kershaw_compute_wave_speeds(1, MONOMIAL, u, b3)
    root = sqrt(3 - 2 * f**2)
    call expect_pairs(pairs(2 * f - root, 2 * f + root) / 3, "the wave speeds")
  end subroutine

  subroutine realizability()
    real(dp) :: steep(0:1, 3, 4), means(0:1, 3, 4)
    logical :: inside(3, 4), one, flat(3), row(3), whole(3, 4)
    steep = pairs(u0, 2 * u0 * f)
    inside = abs(2 * f) <= 1
    one = .true.
    call kershaw_test_realizable(1, MONOMIAL, steep(:, 1, 1), 1e-12_dp, one)
    call kershaw_test_realizable(1, MONOMIAL, [steep(:, :, 1)], 1e-12_dp, flat)
    call kershaw_test_realizable(1, MONOMIAL, steep(:, :, 3), 1e-12_dp, row)
    call kershaw_test_realizable(1, MONOMIAL, steep, 1e-12_dp, whole)
    call check(all([one, flat, row, whole] .eqv. &
        [inside(1, 1), inside(:, 1), inside(:, 3), inside]), "the flags")
    call kershaw_test_realizable(1, MONOMIAL, u, -1.0_dp, whole, stat, errmsg)
    call check_refused(KERSHAW_ERROR_RANGE, "tolerance")
    call check(all(whole .eqv. inside), "the flags after a refusal")

    means = pairs(u0, 0 * u0)
    call kershaw_compute_theta(1, MONOMIAL, means(:, 1, 1), steep(:, 1, 1), a0)
    call kershaw_compute_theta(1, MONOMIAL, [means(:, :, 2)], [steep(:, :, 2)], a1)
    call kershaw_compute_theta(1, MONOMIAL, means(:, :, 3), steep(:, :, 3), a2)
    call kershaw_compute_theta(1, MONOMIAL, means, steep, a3)
    call check_near([a0, a1, a2, a3], at_each_rank(max(1 - 1 / abs(2 * f), 0.0_dp)), "theta", &
        1e-9_dp)
  end subroutine

  subroutine conversions()
    real(dp) :: point(0:2)
    call kershaw_convert_moments(2, MONOMIAL, [2.0_dp, 0.5_dp, 1.0_dp], LEGENDRE, point)
    call check_near(point, [2.0_dp, 0.5_dp, 0.5_dp], "P2 = (3 mu^2 - 1) / 2")
    call kershaw_convert_moments(1, MONOMIAL, u(:, 1, 1), CHEBYSHEV, b1)
    call kershaw_convert_moments(1, MONOMIAL, u(:, :, 3), CHEBYSHEV, b2)
    call kershaw_convert_moments(1, MONOMIAL, u, CHEBYSHEV, b3)
    call expect_pairs(u, "T0 = 1 and T1 = mu")
    call kershaw_convert_moments(1, DENSITY, u0(1:1, 1), MONOMIAL, b1)
    call kershaw_convert_moments(1, DENSITY, u0(:, 3), MONOMIAL, b2)
    call kershaw_convert_moments(1, DENSITY, u0, MONOMIAL, b3)
    call expect_pairs(pairs(u0, 0 * u0), "isotropy")
    call kershaw_convert_moments(1, MONOMIAL, u(:, :, 3), DENSITY, a2)
    call kershaw_convert_moments(1, MONOMIAL, u, DENSITY, a3)
    call check_near([a2, a3], [u0(:, 3), u0], "densities")
  end subroutine

  subroutine ordinates()
    real(dp), parameter :: mu(2) = [-1, 1], weights(2) = [0.5_dp, 0.25_dp]
    real(dp) :: psi(2, 3, 4), beams(5, 3, 4), shares(5, 3, 4)
    psi = pairs(u0 * (1 - f), 2 * u0 * (1 + f))
    call kershaw_moments_from_ordinates(1, MONOMIAL, mu, weights, psi(:, 1, 1), b1)
    call kershaw_moments_from_ordinates(1, MONOMIAL, mu, weights, psi(:, :, 3), b2)
    call kershaw_moments_from_ordinates(1, MONOMIAL, mu, weights, psi, b3)
    call expect_pairs(u, "the moments of two streams")
    call kershaw_moments_from_ordinates(1, DENSITY, mu, weights, psi(:, :, 3), a2)
    call kershaw_moments_from_ordinates(1, DENSITY, mu, weights, psi, a3)
    call check_near([a2, a3], [u0(:, 3), u0], "the densities of two streams")

    call kershaw_ordinates_from_moments(1, MONOMIAL, u, beams, shares)
    beams(:, 1, 1) = 0
    beams(:, :, 3) = 0
    call kershaw_ordinates_from_moments(1, MONOMIAL, u(:, 1, 1), beams(:, 1, 1), shares(:, 1, 1))
    call kershaw_ordinates_from_moments(1, MONOMIAL, u(:, :, 3), beams(:, :, 3), shares(:, :, 3))
    call check_near([(sum(shares * beams**i, 1), i = 0, 2)], [u0, u0 * f, u2], "five beams")
  end subroutine

  subroutine wrong_shapes()
    real(dp) :: turned(4, 3)
    call kershaw_close_moments(1, MONOMIAL, transpose(u(:, :, 1)), b1, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, &
        "kershaw_close_moments: moments has shape (3, 2); it must be (2, 2)")
    call check(kershaw_last_error() == "kershaw_close_moments: an array has the wrong shape", &
        kershaw_last_error())
    call kershaw_close_moments(1, MONOMIAL, u, turned, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "next has shape (4, 3); it must be (3, 4)")
    call kershaw_close_moments(1, MONOMIAL, [u], a0, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "next has shape (1); it must be (12)")
    call kershaw_close_moments(1, MONOMIAL, u0(:, 1), a0, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "moments has shape (3)")
    call kershaw_compute_bounds(1, MONOMIAL, u(:, :, 1), b1, a1, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "lower has shape (2); it must be (3)")
    call kershaw_compute_theta(1, MONOMIAL, u(:, :, 1), u(:, :2, 1), a1, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "values has shape (2, 2); it must be (2, 3)")
    call kershaw_moments_from_ordinates(1, MONOMIAL, f(:2, 1), u0(:1, 1), u, b3, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "weights has shape (1); it must be (2)")
    call kershaw_ordinates_from_moments(1, MONOMIAL, u(:, :, 1), turned, b2, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "weights has shape (2, 3); it must be (4, 3)")
    call kershaw_close_moments(-1, MONOMIAL, u(:, 1, 1), a0, stat, errmsg)
    call check_refused(KERSHAW_ERROR_RANGE, "-1")
    call kershaw_close_moments(1, MONOMIAL, u(:, :0, 1), a1(:0), stat, errmsg)
    call check(stat == KERSHAW_OK, "an empty batch")
  end subroutine

end program
