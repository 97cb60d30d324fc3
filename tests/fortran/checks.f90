! What the Fortran tests share. All extents differ, so that a swapped index cannot go unseen.
module checks
  use, intrinsic :: iso_fortran_env, only: dp => real64, error_unit, int8, int32, int64
  use kershaw
  implicit none

  integer, parameter :: N = 6, k = 3, nodes = k + 1, cells = 5
  integer, parameter :: DENSITY = KERSHAW_BASIS_DENSITY, MONOMIAL = KERSHAW_BASIS_MONOMIAL, &
      LEGENDRE = KERSHAW_BASIS_LEGENDRE, CHEBYSHEV = KERSHAW_BASIS_CHEBYSHEV, &
      UNIFORM = KERSHAW_LAYOUT_UNIFORM, BY_CELL = KERSHAW_LAYOUT_CELLS, &
      BY_NODE = KERSHAW_LAYOUT_NODES, LEFT = KERSHAW_SIDE_LEFT, RIGHT = KERSHAW_SIDE_RIGHT
  real(dp), parameter :: edges(0:cells) = [0.0_dp, 0.1_dp, 0.3_dp, 0.6_dp, 1.0_dp, 1.5_dp]
  real(dp), parameter :: widths(cells) = edges(1:) - edges(:cells - 1)
  real(dp), parameter :: centres(cells) = edges(1:) - widths / 2

  ! For the calls that are to be refused.
  integer :: stat = 0
  character(300) :: errmsg = ""

contains

  subroutine check(holds, what)
    logical, intent(in) :: holds
    character(*), intent(in) :: what
    if (holds) return
    write (error_unit, "(2a)") "FAILED: ", what
    error stop 1
  end subroutine

  ! Arrays of any rank come as [a]. The default tolerance is for rounding.
  subroutine check_near(values, expected, what, tolerance)
    real(dp), intent(in) :: values(:), expected(:)
    character(*), intent(in) :: what
    real(dp), intent(in), optional :: tolerance
    real(dp) :: allowed
    character(12) :: worst
    allowed = 1e-12_dp
    if (present(tolerance)) allowed = tolerance
    call check(size(values) == size(expected), what // ": the sizes differ")
    write (worst, "(es12.3)") maxval(abs(values - expected))
    call check(all(abs(values - expected) <= allowed), what // ": off by" // worst)
  end subroutine

  ! The last call that was given `stat` and `errmsg` had this code, and these words in its message.
  subroutine check_refused(code, words)
    integer, intent(in) :: code
    character(*), intent(in) :: words
    call check(stat == code .and. index(errmsg, words) > 0, "expected " // &
        kershaw_error_name(code) // ', "' // words // '"; got ' // kershaw_error_name(stat) // &
        ', "' // trim(errmsg) // '"')
    stat = 0
    errmsg = ""
  end subroutine

  recursive type(kershaw_solver) function new_solver() result(s)
    call kershaw_create(N, k, cells, s)
    call kershaw_set_mesh(s, edges)
  end function

  ! A periodic slab, in which a uniform solution does not stream.
  recursive type(kershaw_solver) function new_ring() result(s)
    s = new_solver()
    call kershaw_set_boundary(s, LEFT, KERSHAW_BOUNDARY_PERIODIC)
  end function

  ! Monomial moments of an isotropic density 1 plus a beam of density `beam` at mu = 1/2.
  pure recursive function mixture(beam) result(u)
    real(dp), intent(in) :: beam
    real(dp) :: u(0:N)
    integer :: m
    u = [(mod(m + 1, 2) / (m + 1.0_dp) + beam * 0.5_dp**m, m = 0, N)]
  end function

  function mixtures(beams) result(u)
    real(dp), intent(in) :: beams(:)
    real(dp) :: u(0:N, size(beams))
    integer :: i
    u = reshape([(mixture(beams(i)), i = 1, size(beams))], shape(u))
  end function

  ! The four Gauss-Lobatto nodes of each cell.
  function lobatto_nodes() result(z)
    real(dp) :: z(nodes, cells)
    real(dp), parameter :: x(nodes) = [-1.0_dp, -sqrt(0.2_dp), sqrt(0.2_dp), 1.0_dp]
    z = spread(centres, 1, nodes) + spread(x, 2, cells) * spread(widths, 1, nodes) / 2
  end function

  recursive function state_of(s) result(state)
    type(kershaw_solver), intent(in) :: s
    real(dp), allocatable :: state(:)
    integer :: length
    call kershaw_get_state_size(s, length)
    allocate(state(length))
    call kershaw_get_coefficients(s, CHEBYSHEV, state)
  end function

  recursive real(dp) function tally_of(s, which) result(value)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: which
    call kershaw_get_tally(s, which, value)
  end function

  subroutine check_same_bits(a, b, what)
    type(kershaw_solver), intent(in) :: a, b
    character(*), intent(in) :: what
    call check_near(state_of(a), state_of(b), what, 0.0_dp)
  end subroutine

end module
