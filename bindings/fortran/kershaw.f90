! The Fortran 2008 interface of kershaw. Compile this file with your program's compiler and kind
! flags, and link libkershaw. kershaw.h documents each call; here it is a subroutine with the same
! name and arguments, but:
!
! - Arrays carry their lengths, and are a(0:N, node, cell). Leave out an axis of extent 1, or pass
!   the array flat. Any other shape is refused with KERSHAW_ERROR_LENGTH.
! - The last two arguments are the optional `stat` and `errmsg`. Without `stat`, an error stops the
!   program with its message. On success `errmsg` is left alone.
! - Messages count cells, nodes, points, entries and solvers from 1; moments and modes from 0.
!
! There are no module variables and every procedure is recursive, so threads share nothing here.
module kershaw
  use, intrinsic :: iso_c_binding, only: c_associated, c_char, c_f_pointer, c_funloc, c_funptr, &
      c_int, c_loc, c_null_char, c_null_funptr, c_null_ptr, c_ptr, c_size_t, &
      dp => c_double, i8 => c_int8_t, i32 => c_int32_t, i64 => c_int64_t
  use, intrinsic :: iso_fortran_env, only: error_unit
  implicit none
  private

  public :: kershaw_data_callback, kershaw_exchange_callback, kershaw_monitor_callback
  public :: kershaw_version, kershaw_last_error, kershaw_error_name, kershaw_path_name
  public :: kershaw_handle
  public :: kershaw_get_best_path, kershaw_create, kershaw_destroy, kershaw_clone, kershaw_copy, &
      kershaw_get_shape, kershaw_set_case, kershaw_set_mesh, kershaw_get_mesh, kershaw_get_nodes, &
      kershaw_get_weights, kershaw_set_moments, kershaw_get_moments, kershaw_sample, &
      kershaw_set_coefficients, kershaw_get_coefficients, kershaw_set_time, kershaw_get_time, &
      kershaw_get_theta, kershaw_set_speed, kershaw_get_speed, kershaw_set_absorption, &
      kershaw_set_scattering, kershaw_set_henyey_greenstein, kershaw_set_laplace_beltrami, &
      kershaw_set_phase_function, kershaw_set_source, kershaw_set_boundary, kershaw_set_inflow, &
      kershaw_set_half_range_isotropic, kershaw_set_half_range_beam, &
      kershaw_set_half_range_ordinates, kershaw_set_albedo, kershaw_get_currents, &
      kershaw_set_absorption_callback, kershaw_set_scattering_callback, &
      kershaw_set_source_callback, kershaw_set_inflow_callback, kershaw_set_monitor, &
      kershaw_set_exchange, kershaw_set_tvb, kershaw_set_integrator, kershaw_get_integrator, &
      kershaw_set_cfl, kershaw_set_max_step, kershaw_set_step_limit, kershaw_set_threads, &
      kershaw_set_path, kershaw_get_path, kershaw_get_stable_step, kershaw_step, kershaw_step_by, &
      kershaw_advance, kershaw_advance_to_steady_state, kershaw_advance_many, kershaw_get_tally, &
      kershaw_get_absorbed, kershaw_get_count, kershaw_reset_tallies, kershaw_saved_size, &
      kershaw_save, kershaw_load, kershaw_save_file, kershaw_load_file, kershaw_get_state_size, &
      kershaw_evaluate_rhs, kershaw_apply_limiters, kershaw_get_euler_step, kershaw_close_moments, &
      kershaw_compute_bounds, kershaw_compute_flux, kershaw_compute_wave_speeds, &
      kershaw_test_realizable, kershaw_compute_theta, kershaw_convert_moments, &
      kershaw_moments_from_ordinates, kershaw_ordinates_from_moments

  integer, parameter, public :: KERSHAW_OK = 0, KERSHAW_ERROR_NULL = 1, KERSHAW_ERROR_RANGE = 2, &
      KERSHAW_ERROR_LENGTH = 3, KERSHAW_ERROR_CONSTANT = 4, KERSHAW_ERROR_VALUE = 5, &
      KERSHAW_ERROR_UNREALIZABLE = 6, KERSHAW_ERROR_TIME = 7, KERSHAW_ERROR_LIMIT = 8, &
      KERSHAW_ERROR_MEMORY = 9, KERSHAW_ERROR_UNSUPPORTED = 10, KERSHAW_ERROR_CALLBACK = 11, &
      KERSHAW_ERROR_CANCELLED = 12, KERSHAW_ERROR_BUSY = 13, KERSHAW_ERROR_BREAKDOWN = 14, &
      KERSHAW_ERROR_CHECKPOINT = 15, KERSHAW_ERROR_FILE = 16, KERSHAW_ERROR_NOT_CONVERGED = 17, &
      KERSHAW_ERROR_EXCHANGE = 18, KERSHAW_ERROR_INTERNAL = 19
  integer, parameter, public :: KERSHAW_MAX_MOMENT_ORDER = 31, KERSHAW_MAX_SPACE_ORDER = 7, &
      KERSHAW_MAX_CELLS = 10000000
  integer, parameter, public :: KERSHAW_BASIS_DENSITY = 0, KERSHAW_BASIS_MONOMIAL = 1, &
      KERSHAW_BASIS_LEGENDRE = 2, KERSHAW_BASIS_CHEBYSHEV = 3
  integer, parameter, public :: KERSHAW_LAYOUT_UNIFORM = 0, KERSHAW_LAYOUT_CELLS = 1, &
      KERSHAW_LAYOUT_NODES = 2
  integer, parameter, public :: KERSHAW_CASE_PLANE_SOURCE = 1, KERSHAW_CASE_SOURCE_BEAM = 2, &
      KERSHAW_CASE_MANUFACTURED = 3, KERSHAW_CASE_LIMITER_TEST = 4
  integer, parameter, public :: KERSHAW_SIDE_LEFT = 0, KERSHAW_SIDE_RIGHT = 1
  integer, parameter, public :: KERSHAW_BOUNDARY_VACUUM = 0, KERSHAW_BOUNDARY_REFLECTIVE = 1, &
      KERSHAW_BOUNDARY_PERIODIC = 2, KERSHAW_BOUNDARY_HALF_RANGE = 3, &
      KERSHAW_BOUNDARY_EXCHANGE = 4
  integer, parameter, public :: KERSHAW_INTEGRATOR_DEFAULT = 0, KERSHAW_INTEGRATOR_IMEX = 1, &
      KERSHAW_INTEGRATOR_EULER = 2, KERSHAW_INTEGRATOR_SSPRK_2_2 = 3, &
      KERSHAW_INTEGRATOR_SSPRK_4_3 = 4, KERSHAW_INTEGRATOR_SSPRK_10_4 = 5, &
      KERSHAW_INTEGRATOR_TSRK_8_5 = 6, KERSHAW_INTEGRATOR_TSRK_12_6 = 7, &
      KERSHAW_INTEGRATOR_TSRK_12_7 = 8
  integer, parameter, public :: KERSHAW_PATH_PORTABLE = 0, KERSHAW_PATH_AVX2 = 1, &
      KERSHAW_PATH_AVX512 = 2
  integer, parameter, public :: KERSHAW_TALLY_CONTENT = 0, KERSHAW_TALLY_PLACED = 1, &
      KERSHAW_TALLY_SOURCE = 2, KERSHAW_TALLY_ABSORBED = 3, KERSHAW_TALLY_INFLOW_LEFT = 4, &
      KERSHAW_TALLY_INFLOW_RIGHT = 5, KERSHAW_TALLY_REPAIRED = 6
  integer, parameter, public :: KERSHAW_COUNT_STEPS = 0, KERSHAW_COUNT_STAGES = 1, &
      KERSHAW_COUNT_LIMITED = 2, KERSHAW_COUNT_SLOPE_LIMITED = 3, KERSHAW_COUNT_REPAIRS = 4, &
      KERSHAW_COUNT_ADJUSTED_INPUTS = 5
  integer, parameter, public :: KERSHAW_TERMS_ALL = 0, KERSHAW_TERMS_TRANSPORT = 1, &
      KERSHAW_TERMS_COLLISIONS = 2
  integer, parameter, public :: KERSHAW_EXCHANGE_NEIGHBOURS = 0, KERSHAW_EXCHANGE_MINIMUM = 1

  ! A handle. Assignment gives the same solver a second name; kershaw_clone makes another solver.
  type, public :: kershaw_solver
    private
    type(c_ptr) :: handle = c_null_ptr
    type(c_ptr), pointer :: hooks(:) => null()
  end type

  ! A callback returns 0 to go on. Its `context` is the variable given with it, which must have the
  ! TARGET attribute and outlive the solver and its copies; or, if none was given, a placeholder.
  abstract interface
    ! Fills values(moment, point) at the positions z(point). A coefficient has moment 0 alone.
    integer function kershaw_data_callback(context, t, z, values)
      import :: dp
      class(*), intent(inout) :: context
      real(dp), intent(in) :: t, z(:)
      real(dp), intent(out) :: values(0:, :)
    end function
    integer function kershaw_exchange_callback(context, operation, send, receive)
      import :: dp
      class(*), intent(inout) :: context
      integer, intent(in) :: operation
      real(dp), intent(in) :: send(:)
      real(dp), intent(inout) :: receive(:)
    end function
    integer function kershaw_monitor_callback(context, t, steps)
      import :: dp, i64
      class(*), intent(inout) :: context
      real(dp), intent(in) :: t
      integer(i64), intent(in) :: steps
    end function
  end interface

  ! The digits in a specific's name are the ranks of its arrays.
  interface kershaw_get_nodes
    module procedure get_nodes_1, get_nodes_2
  end interface
  interface kershaw_get_weights
    module procedure get_weights_1, get_weights_2
  end interface
  interface kershaw_set_moments
    module procedure set_moments_0, set_moments_1, set_moments_2, set_moments_3
  end interface
  interface kershaw_get_moments
    module procedure get_moments_1, get_moments_2, get_moments_3
  end interface
  interface kershaw_sample
    module procedure sample_0, sample_01, sample_1, sample_12
  end interface
  interface kershaw_set_coefficients
    module procedure set_coefficients_1, set_coefficients_2, set_coefficients_3
  end interface
  interface kershaw_get_coefficients
    module procedure get_coefficients_1, get_coefficients_2, get_coefficients_3
  end interface
  interface kershaw_set_absorption
    module procedure set_absorption_0, set_absorption_1, set_absorption_2
  end interface
  interface kershaw_set_scattering
    module procedure set_scattering_0, set_scattering_1, set_scattering_2
  end interface
  interface kershaw_set_henyey_greenstein
    module procedure set_henyey_greenstein_0, set_henyey_greenstein_1, set_henyey_greenstein_2
  end interface
  interface kershaw_set_laplace_beltrami
    module procedure set_laplace_beltrami_0, set_laplace_beltrami_1, set_laplace_beltrami_2
  end interface
  interface kershaw_set_phase_function
    module procedure set_phase_function_1, set_phase_function_2, set_phase_function_3
  end interface
  interface kershaw_set_source
    module procedure set_source_0, set_source_1, set_source_2, set_source_3
  end interface
  interface kershaw_set_inflow
    module procedure set_inflow_0, set_inflow_1
  end interface
  interface kershaw_set_step_limit
    module procedure set_step_limit_int64, set_step_limit_int32
  end interface
  interface kershaw_get_count
    module procedure get_count_int64, get_count_int32
  end interface
  interface kershaw_saved_size
    module procedure saved_size_int64, saved_size_int32
  end interface
  interface kershaw_get_state_size
    module procedure get_state_size_int64, get_state_size_int32
  end interface
  interface kershaw_evaluate_rhs
    module procedure evaluate_rhs_1, evaluate_rhs_3
  end interface
  interface kershaw_apply_limiters
    module procedure apply_limiters_1, apply_limiters_3
  end interface
  interface kershaw_close_moments
    module procedure close_moments_10, close_moments_1, close_moments_21, close_moments_32
  end interface
  interface kershaw_compute_bounds
    module procedure compute_bounds_10, compute_bounds_1, compute_bounds_21, compute_bounds_32
  end interface
  interface kershaw_compute_flux
    module procedure compute_flux_1, compute_flux_2, compute_flux_3
  end interface
  interface kershaw_compute_wave_speeds
    module procedure compute_wave_speeds_1, compute_wave_speeds_2, compute_wave_speeds_3
  end interface
  interface kershaw_test_realizable
    module procedure test_realizable_10, test_realizable_1, test_realizable_21, test_realizable_32
  end interface
  interface kershaw_compute_theta
    module procedure compute_theta_110, compute_theta_1, compute_theta_221, compute_theta_332
  end interface
  interface kershaw_convert_moments
    module procedure convert_moments_1, convert_moments_2, convert_moments_3, convert_moments_12, &
        convert_moments_21, convert_moments_23, convert_moments_32
  end interface
  interface kershaw_moments_from_ordinates
    module procedure moments_from_ordinates_1, moments_from_ordinates_2, moments_from_ordinates_3, &
        moments_from_ordinates_21, moments_from_ordinates_32
  end interface
  interface kershaw_ordinates_from_moments
    module procedure ordinates_from_moments_1, ordinates_from_moments_2, ordinates_from_moments_3
  end interface

  ! The library's context for one callback. Clones and copies inherit its address, perhaps on other
  ! threads, so it counts its owners under a lock; Fortran has none without coarrays.
  type :: hook
    procedure(kershaw_data_callback), pointer, nopass :: data => null()
    procedure(kershaw_exchange_callback), pointer, nopass :: exchange => null()
    procedure(kershaw_monitor_callback), pointer, nopass :: monitor => null()
    class(*), pointer :: context => null()
    integer :: placeholder = 0, owners = 1
    integer(i64) :: mutex(16) = 0 ! Room for any system's pthread_mutex_t.
  end type
  integer, parameter :: ABSORPTION_SLOT = 1, SCATTERING_SLOT = 2, SOURCE_SLOT = 3, &
      MONITOR_SLOT = 4, EXCHANGE_SLOT = 5, INFLOW_SLOT = 6, SLOTS = 7

  ! What to tell the library about a call's arrays. After a wrong shape the counts are -1, so that
  ! the library refuses the call itself and the other parts of a split slab hear of it.
  type :: fit
    integer(i64) :: len = 0, points = 0
    integer(i64) :: axes(2) = 1 ! How a batch arranges its points.
    character(200) :: complaint = ""
  end type
  integer(i64), parameter :: SCALAR(1) = 1
  integer(i32), parameter :: UNANSWERED = -1

  ! kershaw.h, in its order.
  interface
    pure type(c_ptr) function c_version() bind(c, name="kershaw_version")
      import
    end function
    pure type(c_ptr) function c_last_error() bind(c, name="kershaw_last_error")
      import
    end function
    pure type(c_ptr) function c_error_name(code) bind(c, name="kershaw_error_name")
      import; integer(i32), value :: code
    end function
    pure type(c_ptr) function c_path_name(path) bind(c, name="kershaw_path_name")
      import; integer(i32), value :: path
    end function
    integer(i32) function c_get_best_path(path) bind(c, name="kershaw_get_best_path")
      import; integer(i32) :: path
    end function
    integer(i32) function c_create(N, k, cells, out) bind(c, name="kershaw_create")
      import; integer(i32), value :: N, k; integer(i64), value :: cells; type(c_ptr) :: out
    end function
    subroutine c_destroy(s) bind(c, name="kershaw_destroy")
      import; type(c_ptr), value :: s
    end subroutine
    integer(i32) function c_clone(s, out) bind(c, name="kershaw_clone")
      import; type(c_ptr), value :: s; type(c_ptr) :: out
    end function
    integer(i32) function c_copy(s, from) bind(c, name="kershaw_copy")
      import; type(c_ptr), value :: s, from
    end function
    integer(i32) function c_get_shape(s, N, k, cells) bind(c, name="kershaw_get_shape")
      import; type(c_ptr), value :: s; integer(i32) :: N, k; integer(i64) :: cells
    end function
    integer(i32) function c_set_case(s, which) bind(c, name="kershaw_set_case")
      import; type(c_ptr), value :: s; integer(i32), value :: which
    end function
    integer(i32) function c_set_mesh(s, edges, len) bind(c, name="kershaw_set_mesh")
      import; type(c_ptr), value :: s; real(dp), intent(in) :: edges(*); integer(i64), value :: len
    end function
    integer(i32) function c_get_mesh(s, edges, len) bind(c, name="kershaw_get_mesh")
      import; type(c_ptr), value :: s; real(dp) :: edges(*); integer(i64), value :: len
    end function
    integer(i32) function c_get_nodes(s, z, len) bind(c, name="kershaw_get_nodes")
      import; type(c_ptr), value :: s; real(dp) :: z(*); integer(i64), value :: len
    end function
    integer(i32) function c_get_weights(s, weights, len) bind(c, name="kershaw_get_weights")
      import; type(c_ptr), value :: s; real(dp) :: weights(*); integer(i64), value :: len
    end function
    integer(i32) function c_set_moments(s, basis, layout, values, len) &
        bind(c, name="kershaw_set_moments")
      import; type(c_ptr), value :: s; integer(i32), value :: basis, layout
      real(dp), intent(in) :: values(*); integer(i64), value :: len
    end function
    integer(i32) function c_get_moments(s, basis, layout, out, len) &
        bind(c, name="kershaw_get_moments")
      import; type(c_ptr), value :: s; integer(i32), value :: basis, layout; real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_sample(s, basis, z, points, out, len) bind(c, name="kershaw_sample")
      import; type(c_ptr), value :: s; integer(i32), value :: basis; real(dp), intent(in) :: z(*)
      integer(i64), value :: points, len; real(dp) :: out(*)
    end function
    integer(i32) function c_set_coefficients(s, basis, values, len) &
        bind(c, name="kershaw_set_coefficients")
      import; type(c_ptr), value :: s; integer(i32), value :: basis
      real(dp), intent(in) :: values(*); integer(i64), value :: len
    end function
    integer(i32) function c_get_coefficients(s, basis, out, len) &
        bind(c, name="kershaw_get_coefficients")
      import; type(c_ptr), value :: s; integer(i32), value :: basis; real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_time(s, t) bind(c, name="kershaw_set_time")
      import; type(c_ptr), value :: s; real(dp), value :: t
    end function
    integer(i32) function c_get_time(s, t) bind(c, name="kershaw_get_time")
      import; type(c_ptr), value :: s; real(dp) :: t
    end function
    integer(i32) function c_get_theta(s, out, len) bind(c, name="kershaw_get_theta")
      import; type(c_ptr), value :: s; real(dp) :: out(*); integer(i64), value :: len
    end function
    integer(i32) function c_set_speed(s, speed) bind(c, name="kershaw_set_speed")
      import; type(c_ptr), value :: s; real(dp), value :: speed
    end function
    integer(i32) function c_get_speed(s, speed) bind(c, name="kershaw_get_speed")
      import; type(c_ptr), value :: s; real(dp) :: speed
    end function
    integer(i32) function c_set_absorption(s, layout, values, len) &
        bind(c, name="kershaw_set_absorption")
      import; type(c_ptr), value :: s; integer(i32), value :: layout
      real(dp), intent(in) :: values(*); integer(i64), value :: len
    end function
    integer(i32) function c_set_scattering(s, layout, values, len) &
        bind(c, name="kershaw_set_scattering")
      import; type(c_ptr), value :: s; integer(i32), value :: layout
      real(dp), intent(in) :: values(*); integer(i64), value :: len
    end function
    integer(i32) function c_set_source(s, basis, layout, values, len) &
        bind(c, name="kershaw_set_source")
      import; type(c_ptr), value :: s; integer(i32), value :: basis, layout
      real(dp), intent(in) :: values(*); integer(i64), value :: len
    end function
    integer(i32) function c_set_absorption_callback(s, callback, context) &
        bind(c, name="kershaw_set_absorption_callback")
      import; type(c_ptr), value :: s, context; type(c_funptr), value :: callback
    end function
    integer(i32) function c_set_scattering_callback(s, callback, context) &
        bind(c, name="kershaw_set_scattering_callback")
      import; type(c_ptr), value :: s, context; type(c_funptr), value :: callback
    end function
    integer(i32) function c_set_source_callback(s, basis, callback, context) &
        bind(c, name="kershaw_set_source_callback")
      import; type(c_ptr), value :: s, context; integer(i32), value :: basis
      type(c_funptr), value :: callback
    end function
    integer(i32) function c_set_phase_function(s, layout, legendre, len) &
        bind(c, name="kershaw_set_phase_function")
      import; type(c_ptr), value :: s; integer(i32), value :: layout
      real(dp), intent(in) :: legendre(*); integer(i64), value :: len
    end function
    integer(i32) function c_set_henyey_greenstein(s, layout, g, len) &
        bind(c, name="kershaw_set_henyey_greenstein")
      import; type(c_ptr), value :: s; integer(i32), value :: layout; real(dp), intent(in) :: g(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_laplace_beltrami(s, layout, values, len) &
        bind(c, name="kershaw_set_laplace_beltrami")
      import; type(c_ptr), value :: s; integer(i32), value :: layout
      real(dp), intent(in) :: values(*); integer(i64), value :: len
    end function
    integer(i32) function c_set_boundary(s, side, kind) bind(c, name="kershaw_set_boundary")
      import; type(c_ptr), value :: s; integer(i32), value :: side, kind
    end function
    integer(i32) function c_set_inflow(s, side, basis, values, len) &
        bind(c, name="kershaw_set_inflow")
      import; type(c_ptr), value :: s; integer(i32), value :: side, basis
      real(dp), intent(in) :: values(*); integer(i64), value :: len
    end function
    integer(i32) function c_set_inflow_callback(s, side, basis, callback, context) &
        bind(c, name="kershaw_set_inflow_callback")
      import; type(c_ptr), value :: s, context; integer(i32), value :: side, basis
      type(c_funptr), value :: callback
    end function
    integer(i32) function c_set_half_range_isotropic(s, side, psi) &
        bind(c, name="kershaw_set_half_range_isotropic")
      import; type(c_ptr), value :: s; integer(i32), value :: side; real(dp), value :: psi
    end function
    integer(i32) function c_set_half_range_beam(s, side, cosine, density) &
        bind(c, name="kershaw_set_half_range_beam")
      import; type(c_ptr), value :: s; integer(i32), value :: side
      real(dp), value :: cosine, density
    end function
    integer(i32) function c_set_half_range_ordinates(s, side, cosines, weights, psi, len) &
        bind(c, name="kershaw_set_half_range_ordinates")
      import; type(c_ptr), value :: s; integer(i32), value :: side
      real(dp), intent(in) :: cosines(*), weights(*), psi(*); integer(i64), value :: len
    end function
    integer(i32) function c_set_albedo(s, side, albedo) bind(c, name="kershaw_set_albedo")
      import; type(c_ptr), value :: s; integer(i32), value :: side; real(dp), value :: albedo
    end function
    integer(i32) function c_get_currents(s, side, incoming, outgoing) &
        bind(c, name="kershaw_get_currents")
      import; type(c_ptr), value :: s; integer(i32), value :: side; real(dp) :: incoming, outgoing
    end function
    integer(i32) function c_set_exchange(s, callback, context) bind(c, name="kershaw_set_exchange")
      import; type(c_ptr), value :: s, context; type(c_funptr), value :: callback
    end function
    integer(i32) function c_set_tvb(s, M) bind(c, name="kershaw_set_tvb")
      import; type(c_ptr), value :: s; real(dp), value :: M
    end function
    integer(i32) function c_set_integrator(s, kind) bind(c, name="kershaw_set_integrator")
      import; type(c_ptr), value :: s; integer(i32), value :: kind
    end function
    integer(i32) function c_get_integrator(s, kind) bind(c, name="kershaw_get_integrator")
      import; type(c_ptr), value :: s; integer(i32) :: kind
    end function
    integer(i32) function c_set_cfl(s, factor) bind(c, name="kershaw_set_cfl")
      import; type(c_ptr), value :: s; real(dp), value :: factor
    end function
    integer(i32) function c_set_max_step(s, dt) bind(c, name="kershaw_set_max_step")
      import; type(c_ptr), value :: s; real(dp), value :: dt
    end function
    integer(i32) function c_set_step_limit(s, steps) bind(c, name="kershaw_set_step_limit")
      import; type(c_ptr), value :: s; integer(i64), value :: steps
    end function
    integer(i32) function c_set_monitor(s, callback, context) bind(c, name="kershaw_set_monitor")
      import; type(c_ptr), value :: s, context; type(c_funptr), value :: callback
    end function
    integer(i32) function c_set_threads(s, threads) bind(c, name="kershaw_set_threads")
      import; type(c_ptr), value :: s; integer(i32), value :: threads
    end function
    integer(i32) function c_set_path(s, path) bind(c, name="kershaw_set_path")
      import; type(c_ptr), value :: s; integer(i32), value :: path
    end function
    integer(i32) function c_get_path(s, path) bind(c, name="kershaw_get_path")
      import; type(c_ptr), value :: s; integer(i32) :: path
    end function
    integer(i32) function c_get_stable_step(s, dt) bind(c, name="kershaw_get_stable_step")
      import; type(c_ptr), value :: s; real(dp) :: dt
    end function
    integer(i32) function c_step(s) bind(c, name="kershaw_step")
      import; type(c_ptr), value :: s
    end function
    integer(i32) function c_step_by(s, dt) bind(c, name="kershaw_step_by")
      import; type(c_ptr), value :: s; real(dp), value :: dt
    end function
    integer(i32) function c_advance(s, t) bind(c, name="kershaw_advance")
      import; type(c_ptr), value :: s; real(dp), value :: t
    end function
    integer(i32) function c_advance_to_steady_state(s, tolerance, t_max, distance) &
        bind(c, name="kershaw_advance_to_steady_state")
      import; type(c_ptr), value :: s; real(dp), value :: tolerance, t_max; real(dp) :: distance
    end function
    integer(i32) function c_advance_many(solvers, len, t, threads, codes) &
        bind(c, name="kershaw_advance_many")
      import; type(c_ptr), intent(in) :: solvers(*); integer(i64), value :: len
      real(dp), value :: t; integer(i32), value :: threads; integer(i32) :: codes(*)
    end function
    integer(i32) function c_get_tally(s, which, value) bind(c, name="kershaw_get_tally")
      import; type(c_ptr), value :: s; integer(i32), value :: which; real(dp) :: value
    end function
    integer(i32) function c_get_absorbed(s, out, len) bind(c, name="kershaw_get_absorbed")
      import; type(c_ptr), value :: s; real(dp) :: out(*); integer(i64), value :: len
    end function
    integer(i32) function c_get_count(s, which, value) bind(c, name="kershaw_get_count")
      import; type(c_ptr), value :: s; integer(i32), value :: which; integer(i64) :: value
    end function
    integer(i32) function c_reset_tallies(s) bind(c, name="kershaw_reset_tallies")
      import; type(c_ptr), value :: s
    end function
    integer(i32) function c_saved_size(s, bytes) bind(c, name="kershaw_saved_size")
      import; type(c_ptr), value :: s; integer(i64) :: bytes
    end function
    integer(i32) function c_save(s, buffer, bytes) bind(c, name="kershaw_save")
      import; type(c_ptr), value :: s; integer(i8) :: buffer(*); integer(i64), value :: bytes
    end function
    integer(i32) function c_load(buffer, bytes, out) bind(c, name="kershaw_load")
      import; integer(i8), intent(in) :: buffer(*); integer(i64), value :: bytes; type(c_ptr) :: out
    end function
    integer(i32) function c_save_file(s, path) bind(c, name="kershaw_save_file")
      import; type(c_ptr), value :: s; character(kind=c_char), intent(in) :: path(*)
    end function
    integer(i32) function c_load_file(path, out) bind(c, name="kershaw_load_file")
      import; character(kind=c_char), intent(in) :: path(*); type(c_ptr) :: out
    end function
    integer(i32) function c_get_state_size(s, len) bind(c, name="kershaw_get_state_size")
      import; type(c_ptr), value :: s; integer(i64) :: len
    end function
    integer(i32) function c_evaluate_rhs(s, terms, t, state, rhs, len) &
        bind(c, name="kershaw_evaluate_rhs")
      import; type(c_ptr), value :: s; integer(i32), value :: terms; real(dp), value :: t
      real(dp), intent(in) :: state(*); real(dp) :: rhs(*); integer(i64), value :: len
    end function
    integer(i32) function c_apply_limiters(s, t, state, len) bind(c, name="kershaw_apply_limiters")
      import; type(c_ptr), value :: s; real(dp), value :: t; real(dp) :: state(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_get_euler_step(s, terms, t, dt) bind(c, name="kershaw_get_euler_step")
      import; type(c_ptr), value :: s; integer(i32), value :: terms; real(dp), value :: t
      real(dp) :: dt
    end function
    integer(i32) function c_close_moments(N, basis, moments, points, next) &
        bind(c, name="kershaw_close_moments")
      import; integer(i32), value :: N, basis; real(dp), intent(in) :: moments(*)
      integer(i64), value :: points; real(dp) :: next(*)
    end function
    integer(i32) function c_compute_bounds(N, basis, moments, points, lower, upper, len) &
        bind(c, name="kershaw_compute_bounds")
      import; integer(i32), value :: N, basis; real(dp), intent(in) :: moments(*)
      integer(i64), value :: points, len; real(dp) :: lower(*), upper(*)
    end function
    integer(i32) function c_compute_flux(N, basis, moments, points, flux, len) &
        bind(c, name="kershaw_compute_flux")
      import; integer(i32), value :: N, basis; real(dp), intent(in) :: moments(*)
      integer(i64), value :: points, len; real(dp) :: flux(*)
    end function
    integer(i32) function c_test_realizable(N, basis, moments, points, tolerance, flags, len) &
        bind(c, name="kershaw_test_realizable")
      import; integer(i32), value :: N, basis; real(dp), intent(in) :: moments(*)
      integer(i64), value :: points, len; real(dp), value :: tolerance; integer(i32) :: flags(*)
    end function
    integer(i32) function c_compute_theta(N, basis, means, values, points, theta, len) &
        bind(c, name="kershaw_compute_theta")
      import; integer(i32), value :: N, basis; real(dp), intent(in) :: means(*), values(*)
      integer(i64), value :: points, len; real(dp) :: theta(*)
    end function
    integer(i32) function c_compute_wave_speeds(N, basis, moments, points, speeds, len) &
        bind(c, name="kershaw_compute_wave_speeds")
      import; integer(i32), value :: N, basis; real(dp), intent(in) :: moments(*)
      integer(i64), value :: points, len; real(dp) :: speeds(*)
    end function
    integer(i32) function c_convert_moments(N, basis, moments, points, new_basis, out, len) &
        bind(c, name="kershaw_convert_moments")
      import; integer(i32), value :: N, basis, new_basis; real(dp), intent(in) :: moments(*)
      integer(i64), value :: points, len; real(dp) :: out(*)
    end function
    integer(i32) function c_moments_from_ordinates(N, basis, mu, weights, directions, psi, points, &
        moments, len) bind(c, name="kershaw_moments_from_ordinates")
      import; integer(i32), value :: N, basis; real(dp), intent(in) :: mu(*), weights(*), psi(*)
      integer(i64), value :: directions, points, len; real(dp) :: moments(*)
    end function
    integer(i32) function c_ordinates_from_moments(N, basis, moments, points, directions, mu, &
        weights, len) bind(c, name="kershaw_ordinates_from_moments")
      import; integer(i32), value :: N, basis; real(dp), intent(in) :: moments(*)
      integer(i64), value :: points, directions, len; real(dp) :: mu(*), weights(*)
    end function
  end interface

  ! The C runtime.
  interface
    pure integer(c_size_t) function strlen(text) bind(c)
      import; type(c_ptr), value :: text
    end function
    pure subroutine memcpy(to, from, bytes) bind(c)
      import; character(kind=c_char), intent(out) :: to(*); type(c_ptr), value :: from
      integer(c_size_t), value :: bytes
    end subroutine
    integer(c_int) function pthread_mutex_init(mutex, attributes) bind(c)
      import; integer(i64) :: mutex(*); type(c_ptr), value :: attributes
    end function
    integer(c_int) function pthread_mutex_lock(mutex) bind(c)
      import; integer(i64) :: mutex(*)
    end function
    integer(c_int) function pthread_mutex_unlock(mutex) bind(c)
      import; integer(i64) :: mutex(*)
    end function
    integer(c_int) function pthread_mutex_destroy(mutex) bind(c)
      import; integer(i64) :: mutex(*)
    end function
  end interface

contains

  ! ---- Strings and errors ------------------------------------------------------------------------
  ! No function here has a result of deferred length: gfortran keeps that length in a static
  ! variable, which threads would share.

  ! Saturates, so that a huge 8-byte integer is refused and does not wrap to a valid one.
  pure recursive integer(i32) function narrow(value)
    integer, intent(in) :: value
    narrow = int(max(-int(huge(narrow), i64), min(int(value, i64), int(huge(narrow), i64))), i32)
  end function

  pure recursive function from_c(pointer) result(text)
    type(c_ptr), intent(in) :: pointer
    character(strlen(pointer)) :: text
    call memcpy(text, pointer, len(text, c_size_t))
  end function

  recursive function kershaw_version() result(text)
    character(strlen(c_version())) :: text
    text = from_c(c_version())
  end function

  recursive function kershaw_error_name(code) result(text)
    integer, intent(in) :: code
    character(strlen(c_error_name(narrow(code)))) :: text
    text = from_c(c_error_name(narrow(code)))
  end function

  recursive function kershaw_path_name(path) result(text)
    integer, intent(in) :: path
    character(strlen(c_path_name(narrow(path)))) :: text
    text = from_c(c_path_name(narrow(path)))
  end function

  ! The library's last message in Fortran's terms, with room to grow.
  pure recursive function padded_message() result(text)
    character(strlen(c_last_error()) + 64) :: text
    integer :: at
    text = from_c(c_last_error())
    call count_from_one(text)
    at = index(text, " is NULL")
    if (at > 0) text(at:) = " has not been created, or has been destroyed"
    if (index(text, ": points is -1;") > 0 .or. index(text, ": len is -1;") > 0 .or. &
        index(text, ": the length of ") > 0 .and. index(text, " is -1;") > 0) then
      text(index(text, ":"):) = ": an array has the wrong shape"
    end if
  end function

  pure recursive integer function message_length()
    message_length = len_trim(padded_message())
  end function

  recursive function kershaw_last_error() result(text)
    character(message_length()) :: text
    text = padded_message()
  end function

  ! Turns "cell 3, node 0 (counting from 0)" into "cell 4, node 1 (counting from 1)".
  pure recursive subroutine count_from_one(text)
    character(*), intent(inout) :: text
    character(*), parameter :: MARK = " (counting from 0)"
    integer :: last, blank, word
    do while (index(text, MARK) > 0)
      last = index(text, MARK) - 1
      text(last + 1:) = " (counting from 1)" // text(last + len(MARK) + 1:)
      do while (last > 0)
        blank = verify(text(:last), "0123456789", back=.true.)
        if (blank == last .or. blank < 2) exit
        word = index(text(:blank - 1), " ", back=.true.) + 1
        select case (text(word:blank))
        case ("cell", "node", "point", "entry", "solver")
          call increment(text(blank + 1:), last - blank)
        case ("mode")
          text(last + 1:) = " (counting cells from 1, modes from 0)" // text(last + len(MARK) + 1:)
        case default
          exit
        end select
        last = word - 3
        if (text(max(last + 1, 1):word - 1) /= ", ") exit
      end do
    end do
  end subroutine

  ! Adds 1 to the number in the first `digits` characters.
  pure recursive subroutine increment(text, digits)
    character(*), intent(inout) :: text
    integer, intent(in) :: digits
    integer :: at
    at = verify(text(:digits), "9", back=.true.)
    text(at + 1:digits) = repeat("0", digits - at)
    if (at == 0) text = "1" // text
    if (at > 0) text(at:at) = achar(iachar(text(at:at)) + 1)
  end subroutine

  ! A message without the name of the call, which starts it.
  pure recursive function after_name(message) result(rest)
    character(*), intent(in) :: message
    character(len(message)) :: rest
    rest = message(max(index(message, ":"), 1):)
  end function

  recursive subroutine fail(code, message, stat, errmsg)
    integer(i32), intent(in) :: code; character(*), intent(in) :: message
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    if (.not. present(stat)) then
      write (error_unit, "(a)") trim(message)
      flush (error_unit)
      error stop 1
    end if
    stat = code
    if (present(errmsg)) errmsg = message
  end subroutine

  recursive subroutine report(code, stat, errmsg, f)
    integer(i32), intent(in) :: code; type(fit), intent(in), optional :: f
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    character(:), allocatable :: message
    if (present(stat)) stat = KERSHAW_OK
    if (code == KERSHAW_OK) return
    message = kershaw_last_error()
    if (present(f) .and. code == KERSHAW_ERROR_LENGTH) then
      if (f%len < 0) message = message(:index(message, ":") + 1) // f%complaint
    end if
    call fail(code, message, stat, errmsg)
  end subroutine

  recursive subroutine report_count(code, name, wide, value, stat, errmsg)
    integer(i32), intent(in) :: code; character(*), intent(in) :: name
    integer(i64), intent(in) :: wide; integer(i32), intent(out) :: value
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(code, stat, errmsg)
    if (code /= KERSHAW_OK) return
    value = int(min(wide, int(huge(value), i64)), i32)
    if (value /= wide) call fail(int(KERSHAW_ERROR_RANGE, i32), &
        name // ": the result needs an integer(int64)", stat, errmsg)
  end subroutine

  ! ---- Shapes ------------------------------------------------------------------------------------

  ! The number of values in a point.
  pure recursive integer(i64) function width(N, basis)
    integer, intent(in) :: N; integer, intent(in), optional :: basis
    width = narrow(N) + 1_i64
    if (present(basis)) width = merge(1_i64, width, basis == KERSHAW_BASIS_DENSITY)
  end function

  ! The extents (moment, mode, cell). They are arbitrary for a solver that the library will refuse.
  recursive function modal_field(s, basis) result(extents)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: basis
    integer(i64) :: extents(3), cells; integer(i32) :: N, k
    extents = 0
    if (c_get_shape(s%handle, N, k, cells) /= KERSHAW_OK) return
    extents = [width(int(N), basis), int(k, i64), cells]
  end function

  ! The extents (moment, node, cell).
  recursive function field(s, basis, layout) result(extents)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: basis, layout
    integer(i64) :: extents(3)
    extents = modal_field(s, basis)
    extents(2) = merge(extents(2) + 1, 1_i64, layout == KERSHAW_LAYOUT_NODES)
    if (layout == KERSHAW_LAYOUT_UNIFORM) extents(3) = 1
  end function

  ! Whether an array of the shape `given` has the extents `wanted`, axes of extent 1 aside. It may
  ! also be flat, or (moment, point).
  pure recursive logical function conforms(given, wanted)
    integer(i64), intent(in) :: given(:), wanted(:)
    integer(i64) :: has(3), wants(3)
    conforms = product(given) == product(wanted)
    if (.not. conforms .or. count(given /= 1) <= 1) return
    has = pack(given, given /= 1, [1_i64, 1_i64, 1_i64])
    wants = pack(wanted, wanted /= 1, [1_i64, 1_i64, 1_i64])
    conforms = all(has == wants) .or. has(1) == wants(1) .and. has(3) == 1
  end function

  ! Checks one array. The verdict on the call's `earlier` arrays carries over.
  recursive type(fit) function fitted(name, given, wanted, earlier) result(f)
    character(*), intent(in) :: name; integer(i64), intent(in) :: given(:), wanted(:)
    type(fit), intent(in), optional :: earlier
    character(*), parameter :: LIST = "(*(i0, :, ', '))"
    character(70) :: has, wants
    if (present(earlier)) f = earlier
    if (f%len < 0) return
    f%len = product(given)
    if (conforms(given, wanted)) return
    write (has, LIST) given
    wants = "1"
    if (any(wanted /= 1)) write (wants, LIST) pack(wanted, wanted /= 1)
    f = fit(len=-1, points=-1, &
        complaint=name // " has shape (" // trim(has) // "); it must be (" // trim(wants) // ")")
  end function

  ! Checks the array that decides how many points a call has, each of `values` values.
  recursive type(fit) function batch(name, given, values) result(f)
    character(*), intent(in) :: name; integer(i64), intent(in) :: given(:), values
    type(fit) :: points
    if (size(given) == 1) then
      points%axes(1) = (given(1) + values - 1) / max(values, 1_i64)
    else if (size(given) == 2 .and. values == 1) then
      points%axes = given
    else
      points%axes(:size(given) - 1) = given(2:)
    end if
    points%points = product(points%axes)
    f = alongside(points, name, given, values)
  end function

  ! Checks a further array of a batch, with one value a point unless `values` says otherwise.
  recursive type(fit) function alongside(earlier, name, given, values) result(f)
    type(fit), intent(in) :: earlier; character(*), intent(in) :: name
    integer(i64), intent(in) :: given(:); integer(i64), intent(in), optional :: values
    integer(i64) :: wanted(3)
    wanted = [1_i64, earlier%axes]
    if (present(values)) wanted(1) = values
    f = fitted(name, given, wanted, earlier)
  end function

  ! ---- Carrying callbacks ------------------------------------------------------------------------

  recursive type(c_ptr) function new_hook(context, data, exchange, monitor)
    class(*), intent(inout), target, optional :: context
    procedure(kershaw_data_callback), optional :: data
    procedure(kershaw_exchange_callback), optional :: exchange
    procedure(kershaw_monitor_callback), optional :: monitor
    type(hook), pointer :: h
    allocate(h)
    if (pthread_mutex_init(h%mutex, c_null_ptr) /= 0) error stop "kershaw: no mutex"
    h%context => h%placeholder
    if (present(context)) h%context => context
    if (present(data)) h%data => data
    if (present(exchange)) h%exchange => exchange
    if (present(monitor)) h%monitor => monitor
    new_hook = c_loc(h)
  end function

  ! Adds `change` to the owners of each hook, and frees one that has none left.
  recursive subroutine add_owner(hooks, change)
    type(c_ptr), intent(in) :: hooks(:); integer, intent(in) :: change
    type(hook), pointer :: h; integer :: i, owners; integer(c_int) :: ignored
    do i = 1, size(hooks)
      if (.not. c_associated(hooks(i))) cycle
      call c_f_pointer(hooks(i), h)
      ignored = pthread_mutex_lock(h%mutex)
      owners = h%owners + change
      h%owners = owners
      ignored = pthread_mutex_unlock(h%mutex)
      if (owners > 0) cycle
      ignored = pthread_mutex_destroy(h%mutex)
      deallocate(h)
    end do
  end subroutine

  recursive subroutine add_hook_slots(s)
    type(kershaw_solver), intent(inout) :: s
    if (.not. c_associated(s%handle)) return
    allocate(s%hooks(SLOTS))
    s%hooks = c_null_ptr
  end subroutine

  recursive subroutine share_hooks(s, from)
    type(kershaw_solver), intent(inout) :: s; type(kershaw_solver), intent(in) :: from
    call add_owner(from%hooks, 1)
    call add_owner(s%hooks, -1)
    s%hooks = from%hooks
  end subroutine

  ! Puts the hook `new` in its slot if the library took it.
  recursive subroutine keep_hook(code, s, slot, new, stat, errmsg)
    integer(i32), intent(in) :: code; type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: slot; type(c_ptr), intent(in) :: new
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: unused(1)
    unused(1) = new
    if (code == KERSHAW_OK) then
      unused(1) = s%hooks(slot)
      s%hooks(slot) = new
    end if
    call add_owner(unused, -1)
    call report(code, stat, errmsg)
  end subroutine

  recursive integer(i32) function call_data(context, t, z, points, values, len) bind(c, name="")
    type(c_ptr), value :: context; real(dp), value :: t; integer(i64), value :: points, len
    real(dp), intent(in) :: z(points); real(dp) :: values(len / points, points)
    type(hook), pointer :: h
    call c_f_pointer(context, h)
    call_data = narrow(h%data(h%context, t, z, values))
  end function

  recursive integer(i32) function call_exchange(context, operation, send, receive, len) &
      bind(c, name="")
    type(c_ptr), value :: context; integer(i32), value :: operation; integer(i64), value :: len
    real(dp), intent(in) :: send(len); real(dp) :: receive(len)
    type(hook), pointer :: h
    call c_f_pointer(context, h)
    call_exchange = narrow(h%exchange(h%context, int(operation), send, receive))
  end function

  recursive integer(i32) function call_monitor(context, t, steps) bind(c, name="")
    type(c_ptr), value :: context; real(dp), value :: t; integer(i64), value :: steps
    type(hook), pointer :: h
    call c_f_pointer(context, h)
    call_monitor = narrow(h%monitor(h%context, t, steps))
  end function

  ! The solver's `kershaw_solver *`, to lend to C code; c_null_ptr if it has not been created.
  pure recursive type(c_ptr) function kershaw_handle(s)
    type(kershaw_solver), intent(in) :: s
    kershaw_handle = s%handle
  end function

  ! ---- Making, copying and ending solvers --------------------------------------------------------

  recursive subroutine kershaw_get_best_path(path, stat, errmsg)
    integer, intent(out) :: path
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: answer
    answer = 0
    call report(c_get_best_path(answer), stat, errmsg)
    path = answer
  end subroutine

  recursive subroutine kershaw_create(N, k, cells, out, stat, errmsg)
    integer, intent(in) :: N, k, cells; type(kershaw_solver), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_create(narrow(N), narrow(k), int(cells, i64), out%handle), stat, errmsg)
    call add_hook_slots(out)
  end subroutine

  recursive subroutine kershaw_destroy(s, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: code
    if (present(stat)) stat = KERSHAW_OK
    if (.not. c_associated(s%handle)) return
    ! c_destroy returns no code. A copy onto itself does nothing but tell if the solver is busy.
    code = c_copy(s%handle, s%handle)
    if (code /= KERSHAW_OK) then
      call fail(code, "kershaw_destroy" // after_name(kershaw_last_error()), stat, errmsg)
      return
    end if
    call c_destroy(s%handle)
    call add_owner(s%hooks, -1)
    deallocate(s%hooks)
    s%handle = c_null_ptr
  end subroutine

  recursive subroutine kershaw_clone(s, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; type(kershaw_solver), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_clone(s%handle, out%handle), stat, errmsg)
    call add_hook_slots(out)
    if (c_associated(out%handle)) call share_hooks(out, s)
  end subroutine

  recursive subroutine kershaw_copy(s, from, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; type(kershaw_solver), intent(in) :: from
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: code
    code = c_copy(s%handle, from%handle)
    if (code == KERSHAW_OK) call share_hooks(s, from)
    call report(code, stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_shape(s, N, k, cells, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(out), optional :: N, k, cells
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: order, modes; integer(i64) :: length
    order = 0; modes = 0; length = 0
    call report(c_get_shape(s%handle, order, modes, length), stat, errmsg)
    if (present(N)) N = order
    if (present(k)) k = modes
    if (present(cells)) cells = int(length)
  end subroutine

  recursive subroutine kershaw_set_case(s, which, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: which
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_case(s%handle, narrow(which)), stat, errmsg)
  end subroutine

  ! ---- The mesh ----------------------------------------------------------------------------------

  recursive subroutine kershaw_set_mesh(s, edges, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; real(dp), intent(in) :: edges(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_mesh(s%handle, edges, size(edges, kind=i64)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_mesh(s, edges, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; real(dp), intent(inout) :: edges(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_mesh(s%handle, edges, size(edges, kind=i64)), stat, errmsg)
  end subroutine

  recursive subroutine get_nodal(getter, name, s, out, given, stat, errmsg)
    procedure(c_get_nodes) :: getter; character(*), intent(in) :: name
    type(kershaw_solver), intent(in) :: s; real(dp), intent(inout) :: out(*)
    integer(i64), intent(in) :: given(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(fit) :: f
    f = fitted(name, given, field(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_NODES))
    call report(getter(s%handle, out, f%len), stat, errmsg, f)
  end subroutine

  recursive subroutine get_nodes_1(s, z, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; real(dp), intent(inout) :: z(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_nodal(c_get_nodes, "z", s, z, shape(z, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_nodes_2(s, z, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; real(dp), intent(inout) :: z(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_nodal(c_get_nodes, "z", s, z, shape(z, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_weights_1(s, weights, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; real(dp), intent(inout) :: weights(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_nodal(c_get_weights, "weights", s, weights, shape(weights, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_weights_2(s, weights, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; real(dp), intent(inout) :: weights(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_nodal(c_get_weights, "weights", s, weights, shape(weights, i64), stat, errmsg)
  end subroutine

  ! ---- The solution ------------------------------------------------------------------------------

  recursive subroutine set_field(setter, s, basis, layout, values, given, stat, errmsg)
    procedure(c_set_moments) :: setter; type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis, layout; real(dp), intent(in) :: values(*)
    integer(i64), intent(in) :: given(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(fit) :: f
    f = fitted("values", given, field(s, basis, layout))
    call report(setter(s%handle, narrow(basis), narrow(layout), values, f%len), stat, errmsg, f)
  end subroutine

  recursive subroutine set_moments_0(s, basis, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: basis, layout
    real(dp), intent(in) :: values
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_field(c_set_moments, s, basis, layout, [values], SCALAR, stat, errmsg)
  end subroutine

  recursive subroutine set_moments_1(s, basis, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: basis, layout
    real(dp), intent(in) :: values(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_field(c_set_moments, s, basis, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_moments_2(s, basis, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: basis, layout
    real(dp), intent(in) :: values(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_field(c_set_moments, s, basis, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_moments_3(s, basis, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: basis, layout
    real(dp), intent(in) :: values(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_field(c_set_moments, s, basis, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_moments(s, basis, layout, out, given, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: basis, layout
    real(dp), intent(inout) :: out(*); integer(i64), intent(in) :: given(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(fit) :: f
    f = fitted("out", given, field(s, basis, layout))
    call report(c_get_moments(s%handle, narrow(basis), narrow(layout), out, f%len), stat, errmsg, f)
  end subroutine

  recursive subroutine get_moments_1(s, basis, layout, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: basis, layout
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_moments(s, basis, layout, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_moments_2(s, basis, layout, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: basis, layout
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_moments(s, basis, layout, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_moments_3(s, basis, layout, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: basis, layout
    real(dp), intent(inout) :: out(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_moments(s, basis, layout, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine sample(s, basis, z, points, out, given, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: basis
    real(dp), intent(in) :: z(*); integer(i64), intent(in) :: points(:), given(:)
    real(dp), intent(inout) :: out(*)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(fit) :: f
    f = fitted("out", given, [field(s, basis, KERSHAW_LAYOUT_UNIFORM), points])
    call report(c_sample(s%handle, narrow(basis), z, product(points), out, f%len), stat, errmsg, f)
  end subroutine

  recursive subroutine sample_0(s, basis, z, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: basis; real(dp), intent(in) :: z
    real(dp), intent(inout) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    real(dp) :: out_array(1)
    out_array = out
    call sample(s, basis, [z], SCALAR, out_array, SCALAR, stat, errmsg)
    out = out_array(1)
  end subroutine

  recursive subroutine sample_01(s, basis, z, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: basis; real(dp), intent(in) :: z
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call sample(s, basis, [z], SCALAR, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine sample_1(s, basis, z, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: basis
    real(dp), intent(in) :: z(:); real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call sample(s, basis, z, shape(z, i64), out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine sample_12(s, basis, z, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: basis
    real(dp), intent(in) :: z(:); real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call sample(s, basis, z, shape(z, i64), out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_coefficients(s, basis, values, given, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: basis
    real(dp), intent(in) :: values(*); integer(i64), intent(in) :: given(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(fit) :: f
    f = fitted("values", given, modal_field(s, basis))
    call report(c_set_coefficients(s%handle, narrow(basis), values, f%len), stat, errmsg, f)
  end subroutine

  recursive subroutine set_coefficients_1(s, basis, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: basis
    real(dp), intent(in) :: values(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_coefficients(s, basis, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_coefficients_2(s, basis, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: basis
    real(dp), intent(in) :: values(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_coefficients(s, basis, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_coefficients_3(s, basis, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: basis
    real(dp), intent(in) :: values(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_coefficients(s, basis, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_coefficients(s, basis, out, given, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: basis
    real(dp), intent(inout) :: out(*); integer(i64), intent(in) :: given(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(fit) :: f
    f = fitted("out", given, modal_field(s, basis))
    call report(c_get_coefficients(s%handle, narrow(basis), out, f%len), stat, errmsg, f)
  end subroutine

  recursive subroutine get_coefficients_1(s, basis, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: basis
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_coefficients(s, basis, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_coefficients_2(s, basis, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: basis
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_coefficients(s, basis, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_coefficients_3(s, basis, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: basis
    real(dp), intent(inout) :: out(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_coefficients(s, basis, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_time(s, t, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; real(dp), intent(in) :: t
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_time(s%handle, t), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_time(s, t, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; real(dp), intent(out) :: t
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_time(s%handle, t), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_theta(s, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_theta(s%handle, out, size(out, kind=i64)), stat, errmsg)
  end subroutine

  ! ---- The medium --------------------------------------------------------------------------------

  recursive subroutine kershaw_set_speed(s, speed, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; real(dp), intent(in) :: speed
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_speed(s%handle, speed), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_speed(s, speed, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; real(dp), intent(out) :: speed
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_speed(s%handle, speed), stat, errmsg)
  end subroutine

  recursive subroutine set_medium(setter, name, s, layout, values, given, stat, errmsg)
    procedure(c_set_absorption) :: setter; character(*), intent(in) :: name
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: layout
    real(dp), intent(in) :: values(*); integer(i64), intent(in) :: given(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(fit) :: f
    f = fitted(name, given, field(s, KERSHAW_BASIS_DENSITY, layout))
    call report(setter(s%handle, narrow(layout), values, f%len), stat, errmsg, f)
  end subroutine

  recursive subroutine set_absorption_0(s, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: layout
    real(dp), intent(in) :: values
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_medium(c_set_absorption, "values", s, layout, [values], SCALAR, stat, errmsg)
  end subroutine

  recursive subroutine set_absorption_1(s, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: layout
    real(dp), intent(in) :: values(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_medium(c_set_absorption, "values", s, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_absorption_2(s, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: layout
    real(dp), intent(in) :: values(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_medium(c_set_absorption, "values", s, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_scattering_0(s, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: layout
    real(dp), intent(in) :: values
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_medium(c_set_scattering, "values", s, layout, [values], SCALAR, stat, errmsg)
  end subroutine

  recursive subroutine set_scattering_1(s, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: layout
    real(dp), intent(in) :: values(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_medium(c_set_scattering, "values", s, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_scattering_2(s, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: layout
    real(dp), intent(in) :: values(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_medium(c_set_scattering, "values", s, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_henyey_greenstein_0(s, layout, g, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: layout
    real(dp), intent(in) :: g
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_medium(c_set_henyey_greenstein, "g", s, layout, [g], SCALAR, stat, errmsg)
  end subroutine

  recursive subroutine set_henyey_greenstein_1(s, layout, g, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: layout
    real(dp), intent(in) :: g(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_medium(c_set_henyey_greenstein, "g", s, layout, g, shape(g, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_henyey_greenstein_2(s, layout, g, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: layout
    real(dp), intent(in) :: g(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_medium(c_set_henyey_greenstein, "g", s, layout, g, shape(g, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_laplace_beltrami_0(s, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: layout
    real(dp), intent(in) :: values
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_medium(c_set_laplace_beltrami, "values", s, layout, [values], SCALAR, stat, errmsg)
  end subroutine

  recursive subroutine set_laplace_beltrami_1(s, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: layout
    real(dp), intent(in) :: values(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_medium(c_set_laplace_beltrami, "values", s, layout, values, shape(values, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine set_laplace_beltrami_2(s, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: layout
    real(dp), intent(in) :: values(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_medium(c_set_laplace_beltrami, "values", s, layout, values, shape(values, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine set_phase_function(s, layout, legendre, given, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: layout
    real(dp), intent(in) :: legendre(*); integer(i64), intent(in) :: given(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(fit) :: f
    f = fitted("legendre", given, field(s, KERSHAW_BASIS_LEGENDRE, layout))
    call report(c_set_phase_function(s%handle, narrow(layout), legendre, f%len), stat, errmsg, f)
  end subroutine

  recursive subroutine set_phase_function_1(s, layout, legendre, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: layout
    real(dp), intent(in) :: legendre(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_phase_function(s, layout, legendre, shape(legendre, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_phase_function_2(s, layout, legendre, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: layout
    real(dp), intent(in) :: legendre(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_phase_function(s, layout, legendre, shape(legendre, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_phase_function_3(s, layout, legendre, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: layout
    real(dp), intent(in) :: legendre(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_phase_function(s, layout, legendre, shape(legendre, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_source_0(s, basis, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: basis, layout
    real(dp), intent(in) :: values
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_field(c_set_source, s, basis, layout, [values], SCALAR, stat, errmsg)
  end subroutine

  recursive subroutine set_source_1(s, basis, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: basis, layout
    real(dp), intent(in) :: values(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_field(c_set_source, s, basis, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_source_2(s, basis, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: basis, layout
    real(dp), intent(in) :: values(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_field(c_set_source, s, basis, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_source_3(s, basis, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: basis, layout
    real(dp), intent(in) :: values(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_field(c_set_source, s, basis, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  ! ---- Boundaries --------------------------------------------------------------------------------

  recursive subroutine kershaw_set_boundary(s, side, kind, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: side, kind
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_boundary(s%handle, narrow(side), narrow(kind)), stat, errmsg)
  end subroutine

  recursive subroutine set_inflow_0(s, side, basis, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: side, basis
    real(dp), intent(in) :: values
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_inflow_1(s, side, basis, [values], stat, errmsg)
  end subroutine

  recursive subroutine set_inflow_1(s, side, basis, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: side, basis
    real(dp), intent(in) :: values(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_inflow(s%handle, narrow(side), narrow(basis), values, &
        size(values, kind=i64)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_half_range_isotropic(s, side, psi, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: side
    real(dp), intent(in) :: psi
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_half_range_isotropic(s%handle, narrow(side), psi), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_half_range_beam(s, side, cosine, density, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: side
    real(dp), intent(in) :: cosine, density
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_half_range_beam(s%handle, narrow(side), cosine, density), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_half_range_ordinates(s, side, cosines, weights, psi, stat, &
      errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: side
    real(dp), intent(in) :: cosines(:), weights(:), psi(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(fit) :: f
    f = fitted("weights", shape(weights, i64), shape(cosines, i64))
    f = fitted("psi", shape(psi, i64), shape(cosines, i64), f)
    call report(c_set_half_range_ordinates(s%handle, narrow(side), cosines, weights, psi, f%len), &
        stat, errmsg, f)
  end subroutine

  recursive subroutine kershaw_set_albedo(s, side, albedo, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: side
    real(dp), intent(in) :: albedo
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_albedo(s%handle, narrow(side), albedo), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_currents(s, side, incoming, outgoing, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: side
    real(dp), intent(out) :: incoming, outgoing
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_currents(s%handle, narrow(side), incoming, outgoing), stat, errmsg)
  end subroutine

  ! ---- Setting callbacks -------------------------------------------------------------------------

  recursive subroutine kershaw_set_absorption_callback(s, callback, context, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; procedure(kershaw_data_callback) :: callback
    class(*), intent(inout), target, optional :: context
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: new; integer(i32) :: code
    new = new_hook(context, data=callback)
    code = c_set_absorption_callback(s%handle, c_funloc(call_data), new)
    call keep_hook(code, s, ABSORPTION_SLOT, new, stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_scattering_callback(s, callback, context, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; procedure(kershaw_data_callback) :: callback
    class(*), intent(inout), target, optional :: context
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: new; integer(i32) :: code
    new = new_hook(context, data=callback)
    code = c_set_scattering_callback(s%handle, c_funloc(call_data), new)
    call keep_hook(code, s, SCATTERING_SLOT, new, stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_source_callback(s, basis, callback, context, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: basis
    procedure(kershaw_data_callback) :: callback
    class(*), intent(inout), target, optional :: context
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: new; integer(i32) :: code
    new = new_hook(context, data=callback)
    code = c_set_source_callback(s%handle, narrow(basis), c_funloc(call_data), new)
    call keep_hook(code, s, SOURCE_SLOT, new, stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_inflow_callback(s, side, basis, callback, context, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: side, basis
    procedure(kershaw_data_callback) :: callback
    class(*), intent(inout), target, optional :: context
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: new; integer(i32) :: code
    new = new_hook(context, data=callback)
    code = c_set_inflow_callback(s%handle, narrow(side), narrow(basis), c_funloc(call_data), new)
    call keep_hook(code, s, INFLOW_SLOT + min(side, 1), new, stat, errmsg)
  end subroutine

  ! Without `callback`, it removes the monitor.
  recursive subroutine kershaw_set_monitor(s, callback, context, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    procedure(kershaw_monitor_callback), optional :: callback
    class(*), intent(inout), target, optional :: context
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: new; type(c_funptr) :: adapter
    new = new_hook(context, monitor=callback)
    adapter = c_null_funptr
    if (present(callback)) adapter = c_funloc(call_monitor)
    call keep_hook(c_set_monitor(s%handle, adapter, new), s, MONITOR_SLOT, new, stat, errmsg)
  end subroutine

  ! Without `callback`, it removes the exchange.
  recursive subroutine kershaw_set_exchange(s, callback, context, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    procedure(kershaw_exchange_callback), optional :: callback
    class(*), intent(inout), target, optional :: context
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: new; type(c_funptr) :: adapter
    new = new_hook(context, exchange=callback)
    adapter = c_null_funptr
    if (present(callback)) adapter = c_funloc(call_exchange)
    call keep_hook(c_set_exchange(s%handle, adapter, new), s, EXCHANGE_SLOT, new, stat, errmsg)
  end subroutine

  ! ---- Settings ----------------------------------------------------------------------------------

  recursive subroutine kershaw_set_tvb(s, M, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; real(dp), intent(in) :: M
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_tvb(s%handle, M), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_integrator(s, kind, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: kind
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_integrator(s%handle, narrow(kind)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_integrator(s, kind, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(out) :: kind
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: answer
    answer = 0
    call report(c_get_integrator(s%handle, answer), stat, errmsg)
    kind = answer
  end subroutine

  recursive subroutine kershaw_set_cfl(s, factor, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; real(dp), intent(in) :: factor
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_cfl(s%handle, factor), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_max_step(s, dt, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; real(dp), intent(in) :: dt
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_max_step(s%handle, dt), stat, errmsg)
  end subroutine

  recursive subroutine set_step_limit_int64(s, steps, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer(i64), intent(in) :: steps
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_step_limit(s%handle, steps), stat, errmsg)
  end subroutine

  recursive subroutine set_step_limit_int32(s, steps, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer(i32), intent(in) :: steps
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_step_limit(s%handle, int(steps, i64)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_threads(s, threads, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: threads
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_threads(s%handle, narrow(threads)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_path(s, path, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: path
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_path(s%handle, narrow(path)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_path(s, path, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(out) :: path
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: answer
    answer = 0
    call report(c_get_path(s%handle, answer), stat, errmsg)
    path = answer
  end subroutine

  ! ---- Stepping ----------------------------------------------------------------------------------

  recursive subroutine kershaw_get_stable_step(s, dt, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; real(dp), intent(out) :: dt
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_stable_step(s%handle, dt), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_step(s, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_step(s%handle), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_step_by(s, dt, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; real(dp), intent(in) :: dt
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_step_by(s%handle, dt), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_advance(s, t, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; real(dp), intent(in) :: t
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_advance(s%handle, t), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_advance_to_steady_state(s, tolerance, t_max, distance, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; real(dp), intent(in) :: tolerance, t_max
    real(dp), intent(out), optional :: distance
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    real(dp) :: estimate
    estimate = huge(estimate)
    call report(c_advance_to_steady_state(s%handle, tolerance, t_max, estimate), stat, errmsg)
    if (present(distance)) distance = estimate
  end subroutine

  recursive subroutine kershaw_advance_many(solvers, t, threads, codes, stat, errmsg)
    type(kershaw_solver), intent(inout) :: solvers(:); real(dp), intent(in) :: t
    integer, intent(in) :: threads; integer, intent(inout), optional :: codes(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: handles(size(solvers)); integer(i32) :: answers(size(solvers)); type(fit) :: f
    handles = solvers%handle
    answers = UNANSWERED
    f%len = size(solvers, kind=i64)
    if (present(codes)) f = fitted("codes", shape(codes, i64), shape(solvers, i64))
    call report(c_advance_many(handles, f%len, t, narrow(threads), answers), stat, errmsg, f)
    if (present(codes) .and. any(answers /= UNANSWERED)) codes = answers
  end subroutine

  ! ---- Tallies -----------------------------------------------------------------------------------

  recursive subroutine kershaw_get_tally(s, which, value, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: which
    real(dp), intent(out) :: value
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_tally(s%handle, narrow(which), value), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_absorbed(s, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_absorbed(s%handle, out, size(out, kind=i64)), stat, errmsg)
  end subroutine

  recursive subroutine get_count_int64(s, which, value, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: which
    integer(i64), intent(out) :: value
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_count(s%handle, narrow(which), value), stat, errmsg)
  end subroutine

  recursive subroutine get_count_int32(s, which, value, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer, intent(in) :: which
    integer(i32), intent(out) :: value
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: code; integer(i64) :: wide
    code = c_get_count(s%handle, narrow(which), wide)
    call report_count(code, "kershaw_get_count", wide, value, stat, errmsg)
  end subroutine

  recursive subroutine kershaw_reset_tallies(s, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_reset_tallies(s%handle), stat, errmsg)
  end subroutine

  ! ---- Checkpoints -------------------------------------------------------------------------------

  recursive subroutine saved_size_int64(s, bytes, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer(i64), intent(out) :: bytes
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_saved_size(s%handle, bytes), stat, errmsg)
  end subroutine

  recursive subroutine saved_size_int32(s, bytes, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer(i32), intent(out) :: bytes
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: code; integer(i64) :: wide
    code = c_saved_size(s%handle, wide)
    call report_count(code, "kershaw_saved_size", wide, bytes, stat, errmsg)
  end subroutine

  recursive subroutine kershaw_save(s, buffer, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer(i8), intent(inout) :: buffer(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_save(s%handle, buffer, size(buffer, kind=i64)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_load(buffer, out, stat, errmsg)
    integer(i8), intent(in) :: buffer(:); type(kershaw_solver), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_load(buffer, size(buffer, kind=i64), out%handle), stat, errmsg)
    call add_hook_slots(out)
  end subroutine

  recursive subroutine kershaw_save_file(s, path, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; character(*), intent(in) :: path
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_save_file(s%handle, trim(path) // c_null_char), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_load_file(path, out, stat, errmsg)
    character(*), intent(in) :: path; type(kershaw_solver), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_load_file(trim(path) // c_null_char, out%handle), stat, errmsg)
    call add_hook_slots(out)
  end subroutine

  ! ---- A host's own integrator -------------------------------------------------------------------

  recursive subroutine get_state_size_int64(s, len, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer(i64), intent(out) :: len
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_state_size(s%handle, len), stat, errmsg)
  end subroutine

  recursive subroutine get_state_size_int32(s, len, stat, errmsg)
    type(kershaw_solver), intent(in) :: s; integer(i32), intent(out) :: len
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: code; integer(i64) :: wide
    code = c_get_state_size(s%handle, wide)
    call report_count(code, "kershaw_get_state_size", wide, len, stat, errmsg)
  end subroutine

  recursive subroutine evaluate_rhs(s, terms, t, state, state_shape, rhs, rhs_shape, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: terms
    real(dp), intent(in) :: t, state(*); integer(i64), intent(in) :: state_shape(:), rhs_shape(:)
    real(dp), intent(inout) :: rhs(*)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(fit) :: f
    f = fitted("state", state_shape, modal_field(s, KERSHAW_BASIS_CHEBYSHEV))
    f = fitted("rhs", rhs_shape, modal_field(s, KERSHAW_BASIS_CHEBYSHEV), f)
    call report(c_evaluate_rhs(s%handle, narrow(terms), t, state, rhs, f%len), stat, errmsg, f)
  end subroutine

  recursive subroutine evaluate_rhs_1(s, terms, t, state, rhs, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: terms
    real(dp), intent(in) :: t, state(:); real(dp), intent(inout) :: rhs(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call evaluate_rhs(s, terms, t, state, shape(state, i64), rhs, shape(rhs, i64), stat, errmsg)
  end subroutine

  recursive subroutine evaluate_rhs_3(s, terms, t, state, rhs, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: terms
    real(dp), intent(in) :: t, state(:,:,:); real(dp), intent(inout) :: rhs(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call evaluate_rhs(s, terms, t, state, shape(state, i64), rhs, shape(rhs, i64), stat, errmsg)
  end subroutine

  recursive subroutine apply_limiters(s, t, state, given, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; real(dp), intent(in) :: t
    real(dp), intent(inout) :: state(*); integer(i64), intent(in) :: given(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(fit) :: f
    f = fitted("state", given, modal_field(s, KERSHAW_BASIS_CHEBYSHEV))
    call report(c_apply_limiters(s%handle, t, state, f%len), stat, errmsg, f)
  end subroutine

  recursive subroutine apply_limiters_1(s, t, state, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; real(dp), intent(in) :: t
    real(dp), intent(inout) :: state(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call apply_limiters(s, t, state, shape(state, i64), stat, errmsg)
  end subroutine

  recursive subroutine apply_limiters_3(s, t, state, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; real(dp), intent(in) :: t
    real(dp), intent(inout) :: state(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call apply_limiters(s, t, state, shape(state, i64), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_euler_step(s, terms, t, dt, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s; integer, intent(in) :: terms
    real(dp), intent(in) :: t; real(dp), intent(out) :: dt
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_euler_step(s%handle, narrow(terms), t, dt), stat, errmsg)
  end subroutine

  ! ---- Points, without a solver ------------------------------------------------------------------

  recursive subroutine close_moments(N, basis, moments, given, next, next_shape, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(*)
    integer(i64), intent(in) :: given(:), next_shape(:); real(dp), intent(inout) :: next(*)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(fit) :: f
    f = batch("moments", given, width(N))
    f = alongside(f, "next", next_shape)
    call report(c_close_moments(narrow(N), narrow(basis), moments, f%points, next), stat, errmsg, f)
  end subroutine

  recursive subroutine close_moments_10(N, basis, moments, next, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:)
    real(dp), intent(inout) :: next
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    real(dp) :: next_array(1)
    next_array = next
    call close_moments(N, basis, moments, shape(moments, i64), next_array, SCALAR, stat, errmsg)
    next = next_array(1)
  end subroutine

  recursive subroutine close_moments_1(N, basis, moments, next, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:)
    real(dp), intent(inout) :: next(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call close_moments(N, basis, moments, shape(moments, i64), next, shape(next, i64), stat, errmsg)
  end subroutine

  recursive subroutine close_moments_21(N, basis, moments, next, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:,:)
    real(dp), intent(inout) :: next(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call close_moments(N, basis, moments, shape(moments, i64), next, shape(next, i64), stat, errmsg)
  end subroutine

  recursive subroutine close_moments_32(N, basis, moments, next, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:,:,:)
    real(dp), intent(inout) :: next(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call close_moments(N, basis, moments, shape(moments, i64), next, shape(next, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_bounds(N, basis, moments, given, lower, lower_shape, upper, &
      upper_shape, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(*)
    integer(i64), intent(in) :: given(:), lower_shape(:), upper_shape(:)
    real(dp), intent(inout) :: lower(*), upper(*)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(fit) :: f
    f = batch("moments", given, width(N))
    f = alongside(f, "lower", lower_shape)
    f = alongside(f, "upper", upper_shape)
    call report(c_compute_bounds(narrow(N), narrow(basis), moments, f%points, lower, upper, &
        f%len), stat, errmsg, f)
  end subroutine

  recursive subroutine compute_bounds_10(N, basis, moments, lower, upper, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:)
    real(dp), intent(inout) :: lower, upper
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    real(dp) :: lower_array(1), upper_array(1)
    lower_array = lower; upper_array = upper
    call compute_bounds(N, basis, moments, shape(moments, i64), lower_array, SCALAR, upper_array, &
        SCALAR, stat, errmsg)
    lower = lower_array(1); upper = upper_array(1)
  end subroutine

  recursive subroutine compute_bounds_1(N, basis, moments, lower, upper, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:)
    real(dp), intent(inout) :: lower(:), upper(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call compute_bounds(N, basis, moments, shape(moments, i64), lower, shape(lower, i64), upper, &
        shape(upper, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_bounds_21(N, basis, moments, lower, upper, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:,:)
    real(dp), intent(inout) :: lower(:), upper(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call compute_bounds(N, basis, moments, shape(moments, i64), lower, shape(lower, i64), upper, &
        shape(upper, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_bounds_32(N, basis, moments, lower, upper, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:,:,:)
    real(dp), intent(inout) :: lower(:,:), upper(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call compute_bounds(N, basis, moments, shape(moments, i64), lower, shape(lower, i64), upper, &
        shape(upper, i64), stat, errmsg)
  end subroutine

  recursive subroutine map_points(map, name, N, basis, moments, given, out, out_shape, stat, errmsg)
    procedure(c_compute_flux) :: map; character(*), intent(in) :: name
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(*)
    integer(i64), intent(in) :: given(:), out_shape(:); real(dp), intent(inout) :: out(*)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(fit) :: f
    f = batch("moments", given, width(N))
    f = alongside(f, name, out_shape, width(N))
    call report(map(narrow(N), narrow(basis), moments, f%points, out, f%len), stat, errmsg, f)
  end subroutine

  recursive subroutine compute_flux_1(N, basis, moments, flux, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:)
    real(dp), intent(inout) :: flux(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call map_points(c_compute_flux, "flux", N, basis, moments, shape(moments, i64), flux, &
        shape(flux, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_flux_2(N, basis, moments, flux, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:,:)
    real(dp), intent(inout) :: flux(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call map_points(c_compute_flux, "flux", N, basis, moments, shape(moments, i64), flux, &
        shape(flux, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_flux_3(N, basis, moments, flux, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:,:,:)
    real(dp), intent(inout) :: flux(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call map_points(c_compute_flux, "flux", N, basis, moments, shape(moments, i64), flux, &
        shape(flux, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_wave_speeds_1(N, basis, moments, speeds, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:)
    real(dp), intent(inout) :: speeds(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call map_points(c_compute_wave_speeds, "speeds", N, basis, moments, shape(moments, i64), &
        speeds, shape(speeds, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_wave_speeds_2(N, basis, moments, speeds, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:,:)
    real(dp), intent(inout) :: speeds(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call map_points(c_compute_wave_speeds, "speeds", N, basis, moments, shape(moments, i64), &
        speeds, shape(speeds, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_wave_speeds_3(N, basis, moments, speeds, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:,:,:)
    real(dp), intent(inout) :: speeds(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call map_points(c_compute_wave_speeds, "speeds", N, basis, moments, shape(moments, i64), &
        speeds, shape(speeds, i64), stat, errmsg)
  end subroutine

  recursive subroutine test_realizable(N, basis, moments, given, tolerance, flags, flags_shape, &
      stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(*), tolerance
    integer(i64), intent(in) :: given(:), flags_shape(:); logical, intent(inout) :: flags(*)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32), allocatable :: answers(:); type(fit) :: f
    f = batch("moments", given, width(N))
    f = alongside(f, "flags", flags_shape)
    allocate(answers(product(flags_shape)), source=UNANSWERED)
    call report(c_test_realizable(narrow(N), narrow(basis), moments, f%points, tolerance, answers, &
        f%len), stat, errmsg, f)
    if (any(answers /= UNANSWERED)) flags(:f%len) = answers == 1
  end subroutine

  recursive subroutine test_realizable_10(N, basis, moments, tolerance, flags, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:), tolerance
    logical, intent(inout) :: flags
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    logical :: flags_array(1)
    flags_array = flags
    call test_realizable(N, basis, moments, shape(moments, i64), tolerance, flags_array, SCALAR, &
        stat, errmsg)
    flags = flags_array(1)
  end subroutine

  recursive subroutine test_realizable_1(N, basis, moments, tolerance, flags, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:), tolerance
    logical, intent(inout) :: flags(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call test_realizable(N, basis, moments, shape(moments, i64), tolerance, flags, &
        shape(flags, i64), stat, errmsg)
  end subroutine

  recursive subroutine test_realizable_21(N, basis, moments, tolerance, flags, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:,:), tolerance
    logical, intent(inout) :: flags(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call test_realizable(N, basis, moments, shape(moments, i64), tolerance, flags, &
        shape(flags, i64), stat, errmsg)
  end subroutine

  recursive subroutine test_realizable_32(N, basis, moments, tolerance, flags, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:,:,:), tolerance
    logical, intent(inout) :: flags(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call test_realizable(N, basis, moments, shape(moments, i64), tolerance, flags, &
        shape(flags, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_theta(N, basis, means, given, values, values_shape, theta, &
      theta_shape, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: means(*), values(*)
    integer(i64), intent(in) :: given(:), values_shape(:), theta_shape(:)
    real(dp), intent(inout) :: theta(*)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(fit) :: f
    f = batch("means", given, width(N))
    f = alongside(f, "values", values_shape, width(N))
    f = alongside(f, "theta", theta_shape)
    call report(c_compute_theta(narrow(N), narrow(basis), means, values, f%points, theta, f%len), &
        stat, errmsg, f)
  end subroutine

  recursive subroutine compute_theta_110(N, basis, means, values, theta, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: means(:), values(:)
    real(dp), intent(inout) :: theta
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    real(dp) :: theta_array(1)
    theta_array = theta
    call compute_theta(N, basis, means, shape(means, i64), values, shape(values, i64), &
        theta_array, SCALAR, stat, errmsg)
    theta = theta_array(1)
  end subroutine

  recursive subroutine compute_theta_1(N, basis, means, values, theta, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: means(:), values(:)
    real(dp), intent(inout) :: theta(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call compute_theta(N, basis, means, shape(means, i64), values, shape(values, i64), theta, &
        shape(theta, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_theta_221(N, basis, means, values, theta, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: means(:,:), values(:,:)
    real(dp), intent(inout) :: theta(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call compute_theta(N, basis, means, shape(means, i64), values, shape(values, i64), theta, &
        shape(theta, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_theta_332(N, basis, means, values, theta, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: means(:,:,:), values(:,:,:)
    real(dp), intent(inout) :: theta(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call compute_theta(N, basis, means, shape(means, i64), values, shape(values, i64), theta, &
        shape(theta, i64), stat, errmsg)
  end subroutine

  recursive subroutine convert_moments(N, basis, moments, given, new_basis, out, out_shape, stat, &
      errmsg)
    integer, intent(in) :: N, basis, new_basis; real(dp), intent(in) :: moments(*)
    integer(i64), intent(in) :: given(:), out_shape(:); real(dp), intent(inout) :: out(*)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(fit) :: f
    f = batch("moments", given, width(N, basis))
    f = alongside(f, "out", out_shape, width(N, new_basis))
    call report(c_convert_moments(narrow(N), narrow(basis), moments, f%points, narrow(new_basis), &
        out, f%len), stat, errmsg, f)
  end subroutine

  recursive subroutine convert_moments_1(N, basis, moments, new_basis, out, stat, errmsg)
    integer, intent(in) :: N, basis, new_basis; real(dp), intent(in) :: moments(:)
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call convert_moments(N, basis, moments, shape(moments, i64), new_basis, out, shape(out, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine convert_moments_2(N, basis, moments, new_basis, out, stat, errmsg)
    integer, intent(in) :: N, basis, new_basis; real(dp), intent(in) :: moments(:,:)
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call convert_moments(N, basis, moments, shape(moments, i64), new_basis, out, shape(out, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine convert_moments_3(N, basis, moments, new_basis, out, stat, errmsg)
    integer, intent(in) :: N, basis, new_basis; real(dp), intent(in) :: moments(:,:,:)
    real(dp), intent(inout) :: out(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call convert_moments(N, basis, moments, shape(moments, i64), new_basis, out, shape(out, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine convert_moments_12(N, basis, moments, new_basis, out, stat, errmsg)
    integer, intent(in) :: N, basis, new_basis; real(dp), intent(in) :: moments(:)
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call convert_moments(N, basis, moments, shape(moments, i64), new_basis, out, shape(out, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine convert_moments_21(N, basis, moments, new_basis, out, stat, errmsg)
    integer, intent(in) :: N, basis, new_basis; real(dp), intent(in) :: moments(:,:)
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call convert_moments(N, basis, moments, shape(moments, i64), new_basis, out, shape(out, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine convert_moments_23(N, basis, moments, new_basis, out, stat, errmsg)
    integer, intent(in) :: N, basis, new_basis; real(dp), intent(in) :: moments(:,:)
    real(dp), intent(inout) :: out(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call convert_moments(N, basis, moments, shape(moments, i64), new_basis, out, shape(out, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine convert_moments_32(N, basis, moments, new_basis, out, stat, errmsg)
    integer, intent(in) :: N, basis, new_basis; real(dp), intent(in) :: moments(:,:,:)
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call convert_moments(N, basis, moments, shape(moments, i64), new_basis, out, shape(out, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine moments_from_ordinates(N, basis, mu, weights, psi, given, moments, &
      moments_shape, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: mu(:), weights(:), psi(*)
    integer(i64), intent(in) :: given(:), moments_shape(:); real(dp), intent(inout) :: moments(*)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(fit) :: f
    f = batch("psi", given, size(mu, kind=i64))
    f = fitted("weights", shape(weights, i64), shape(mu, i64), f)
    f = alongside(f, "moments", moments_shape, width(N, basis))
    call report(c_moments_from_ordinates(narrow(N), narrow(basis), mu, weights, &
        size(mu, kind=i64), psi, f%points, moments, f%len), stat, errmsg, f)
  end subroutine

  recursive subroutine moments_from_ordinates_1(N, basis, mu, weights, psi, moments, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: mu(:), weights(:), psi(:)
    real(dp), intent(inout) :: moments(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call moments_from_ordinates(N, basis, mu, weights, psi, shape(psi, i64), moments, &
        shape(moments, i64), stat, errmsg)
  end subroutine

  recursive subroutine moments_from_ordinates_2(N, basis, mu, weights, psi, moments, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: mu(:), weights(:), psi(:,:)
    real(dp), intent(inout) :: moments(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call moments_from_ordinates(N, basis, mu, weights, psi, shape(psi, i64), moments, &
        shape(moments, i64), stat, errmsg)
  end subroutine

  recursive subroutine moments_from_ordinates_3(N, basis, mu, weights, psi, moments, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: mu(:), weights(:), psi(:,:,:)
    real(dp), intent(inout) :: moments(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call moments_from_ordinates(N, basis, mu, weights, psi, shape(psi, i64), moments, &
        shape(moments, i64), stat, errmsg)
  end subroutine

  recursive subroutine moments_from_ordinates_21(N, basis, mu, weights, psi, moments, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: mu(:), weights(:), psi(:,:)
    real(dp), intent(inout) :: moments(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call moments_from_ordinates(N, basis, mu, weights, psi, shape(psi, i64), moments, &
        shape(moments, i64), stat, errmsg)
  end subroutine

  recursive subroutine moments_from_ordinates_32(N, basis, mu, weights, psi, moments, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: mu(:), weights(:), psi(:,:,:)
    real(dp), intent(inout) :: moments(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call moments_from_ordinates(N, basis, mu, weights, psi, shape(psi, i64), moments, &
        shape(moments, i64), stat, errmsg)
  end subroutine

  ! The first extent of `mu` is the number of directions.
  recursive subroutine ordinates_from_moments(N, basis, moments, given, mu, mu_shape, weights, &
      weights_shape, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(*)
    integer(i64), intent(in) :: given(:), mu_shape(:), weights_shape(:)
    real(dp), intent(inout) :: mu(*), weights(*)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(fit) :: f
    f = batch("moments", given, width(N))
    f = alongside(f, "mu", mu_shape, mu_shape(1))
    f = alongside(f, "weights", weights_shape, mu_shape(1))
    call report(c_ordinates_from_moments(narrow(N), narrow(basis), moments, f%points, mu_shape(1), &
        mu, weights, f%len), stat, errmsg, f)
  end subroutine

  recursive subroutine ordinates_from_moments_1(N, basis, moments, mu, weights, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:)
    real(dp), intent(inout) :: mu(:), weights(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call ordinates_from_moments(N, basis, moments, shape(moments, i64), mu, shape(mu, i64), &
        weights, shape(weights, i64), stat, errmsg)
  end subroutine

  recursive subroutine ordinates_from_moments_2(N, basis, moments, mu, weights, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:,:)
    real(dp), intent(inout) :: mu(:,:), weights(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call ordinates_from_moments(N, basis, moments, shape(moments, i64), mu, shape(mu, i64), &
        weights, shape(weights, i64), stat, errmsg)
  end subroutine

  recursive subroutine ordinates_from_moments_3(N, basis, moments, mu, weights, stat, errmsg)
    integer, intent(in) :: N, basis; real(dp), intent(in) :: moments(:,:,:)
    real(dp), intent(inout) :: mu(:,:,:), weights(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call ordinates_from_moments(N, basis, moments, shape(moments, i64), mu, shape(mu, i64), &
        weights, shape(weights, i64), stat, errmsg)
  end subroutine

end module kershaw
