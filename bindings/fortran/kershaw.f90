! The Fortran 2008 interface of kershaw. Compile this file with your program's compiler and kind
! flags, and link libkershaw. kershaw.h documents each call; here it is a subroutine with the same
! name and arguments, but:
!
! - Arrays carry their lengths, and are a(0:N, node, cell). Leave out an axis of extent 1, or pass
!   the array flat. Any other shape is refused with KERSHAW_ERROR_LENGTH.
! - The last two arguments are the optional `stat` and `errmsg`. Without `stat`, an error stops the
!   program with its message. On success `errmsg` is left alone.
! - Cells, nodes, points, entries, solvers, materials and groups count from 1, in arguments and in
!   messages; moments and modes count from 0.
!
! There are no module variables and every procedure is recursive, so threads share nothing here.
! `make bindings` writes this file from kershaw.h, bindings/calls.txt and bindings/parts/fortran.
module kershaw
  use, intrinsic :: iso_c_binding, only: c_associated, c_char, c_f_pointer, c_funloc, c_funptr, &
      c_loc, c_null_char, c_null_funptr, c_null_ptr, c_ptr, c_size_t, &
      dp => c_double, i8 => c_int8_t, i32 => c_int32_t, i64 => c_int64_t
  use, intrinsic :: iso_fortran_env, only: error_unit
  implicit none
  private

  public :: kershaw_data_callback, kershaw_exchange_callback, kershaw_monitor_callback
  public :: kershaw_create, kershaw_create_banded, kershaw_clone, kershaw_copy, kershaw_get_shape, &
      kershaw_get_bands, kershaw_get_cuts, kershaw_set_closure, kershaw_get_closure, &
      kershaw_set_case, kershaw_is_busy, kershaw_set_mesh, kershaw_get_mesh, kershaw_set_geometry, &
      kershaw_get_geometry, kershaw_get_nodes, kershaw_get_weights, kershaw_set_moments, &
      kershaw_get_moments, kershaw_sample, kershaw_set_coefficients, kershaw_get_coefficients, &
      kershaw_set_ordinates, kershaw_get_ordinates, kershaw_set_time, kershaw_get_time, &
      kershaw_get_theta, kershaw_set_speed, kershaw_get_speed, kershaw_set_absorption, &
      kershaw_set_scattering, kershaw_set_source, kershaw_set_absorption_callback, &
      kershaw_set_scattering_callback, kershaw_set_source_callback, kershaw_set_phase_function, &
      kershaw_set_phase_series, kershaw_set_henyey_greenstein, kershaw_set_laplace_beltrami, &
      kershaw_set_boundary, kershaw_set_inflow, kershaw_set_inflow_callback, &
      kershaw_set_half_range_isotropic, kershaw_set_half_range_beam, &
      kershaw_set_half_range_ordinates, kershaw_set_half_range_callback, kershaw_set_albedo, &
      kershaw_get_currents, kershaw_get_face_currents, kershaw_set_exchange, kershaw_advance, &
      kershaw_step, kershaw_step_by, kershaw_get_stable_step, kershaw_advance_to_steady_state, &
      kershaw_advance_many, kershaw_solve_steady, kershaw_solve_layers, kershaw_solve_steady_many, &
      kershaw_solve_layers_many, kershaw_get_absorption_rates, kershaw_get_thick_cells, &
      kershaw_grade_mesh, kershaw_set_integrator, kershaw_get_integrator, kershaw_set_tvb, &
      kershaw_set_cfl, kershaw_set_max_step, kershaw_set_step_tolerance, kershaw_set_step_limit, &
      kershaw_set_monitor, kershaw_set_timed_monitor, kershaw_set_threads, kershaw_set_path, &
      kershaw_get_path, kershaw_get_tally, kershaw_get_absorbed, kershaw_get_count, &
      kershaw_reset_tallies, kershaw_saved_size, kershaw_save, kershaw_load, kershaw_save_file, &
      kershaw_load_file, kershaw_get_state_size, kershaw_evaluate_rhs, kershaw_apply_limiters, &
      kershaw_get_euler_step, kershaw_system_create, kershaw_system_clone, kershaw_system_copy, &
      kershaw_system_get_shape, kershaw_system_get_group, kershaw_system_is_busy, &
      kershaw_system_set_material, kershaw_system_set_fission, kershaw_system_set_fission_matrix, &
      kershaw_system_set_cell_materials, kershaw_system_set_mesh, kershaw_system_solve_steady, &
      kershaw_system_solve_criticality, kershaw_system_advance, kershaw_system_step, &
      kershaw_system_step_by, kershaw_system_get_stable_step, kershaw_system_set_time, &
      kershaw_system_get_time, kershaw_system_set_delayed, kershaw_system_start_critical, &
      kershaw_system_get_fission_divisor, kershaw_system_set_fission_divisor, &
      kershaw_system_get_precursor_shape, kershaw_system_get_precursors, &
      kershaw_system_set_precursors, kershaw_system_ramp_material, kershaw_system_ramp_fission, &
      kershaw_system_ramp_fission_matrix, kershaw_system_differentiate_criticality, &
      kershaw_system_differentiate_response, kershaw_system_get_adjoint_value, &
      kershaw_system_get_adjoint_fluxes, kershaw_system_get_material_gradient, &
      kershaw_system_get_fission_gradient, kershaw_system_get_fission_matrix_gradient, &
      kershaw_system_get_density_gradient, kershaw_system_get_point_kinetics, &
      kershaw_system_set_closure, kershaw_system_set_integrator, kershaw_system_get_integrator, &
      kershaw_system_set_cfl, kershaw_system_set_max_step, kershaw_system_set_step_tolerance, &
      kershaw_system_set_step_limit, kershaw_system_set_monitor, kershaw_system_set_timed_monitor, &
      kershaw_system_set_threads, kershaw_system_set_path, kershaw_system_get_fluxes, &
      kershaw_system_get_production, kershaw_system_get_cell_reactions, &
      kershaw_system_get_material_reactions, kershaw_system_get_rates, kershaw_system_get_tally, &
      kershaw_system_get_passes, kershaw_system_reset_tallies, kershaw_system_saved_size, &
      kershaw_system_save, kershaw_system_load, kershaw_system_save_file, &
      kershaw_system_load_file, kershaw_columns_create, kershaw_columns_clone, &
      kershaw_columns_copy, kershaw_columns_is_busy, kershaw_columns_get_shape, &
      kershaw_columns_set_layers, kershaw_columns_set_phase_series, &
      kershaw_columns_set_henyey_greenstein, kershaw_columns_set_beam, &
      kershaw_columns_set_diffuse_light, kershaw_columns_set_emission, kershaw_columns_set_ground, &
      kershaw_columns_set_heights, kershaw_columns_solve, kershaw_columns_get_fluxes, &
      kershaw_columns_get_mean_intensities, kershaw_columns_get_heating, &
      kershaw_columns_get_radiances, kershaw_columns_get_radiance_profiles, &
      kershaw_columns_differentiate_fluxes, kershaw_columns_differentiate_radiances, &
      kershaw_columns_differentiate_radiance_profiles, kershaw_columns_get_gradient, &
      kershaw_columns_get_phase_terms, kershaw_columns_set_monitor, &
      kershaw_columns_set_timed_monitor, kershaw_columns_set_threads, kershaw_columns_set_path, &
      kershaw_columns_saved_size, kershaw_columns_save, kershaw_columns_load, &
      kershaw_columns_save_file, kershaw_columns_load_file, kershaw_integrate_planck, &
      kershaw_close_moments, kershaw_compute_bounds, kershaw_compute_flux, &
      kershaw_test_realizable, kershaw_compute_theta, kershaw_compute_wave_speeds, &
      kershaw_convert_moments, kershaw_ordinates_from_moments, kershaw_moments_from_ordinates, &
      kershaw_version, kershaw_last_error, kershaw_last_error_index, kershaw_error_name, &
      kershaw_get_best_path, kershaw_path_name, kershaw_destroy, kershaw_handle, &
      kershaw_system_destroy, kershaw_system_handle, kershaw_columns_destroy, kershaw_columns_handle

  integer, parameter, public :: KERSHAW_OK = 0, KERSHAW_ERROR_NULL = 1, KERSHAW_ERROR_RANGE = 2, &
      KERSHAW_ERROR_LENGTH = 3, KERSHAW_ERROR_CONSTANT = 4, KERSHAW_ERROR_VALUE = 5, &
      KERSHAW_ERROR_UNREALIZABLE = 6, KERSHAW_ERROR_TIME = 7, KERSHAW_ERROR_LIMIT = 8, &
      KERSHAW_ERROR_MEMORY = 9, KERSHAW_ERROR_UNSUPPORTED = 10, KERSHAW_ERROR_CALLBACK = 11, &
      KERSHAW_ERROR_CANCELLED = 12, KERSHAW_ERROR_BUSY = 13, KERSHAW_ERROR_BREAKDOWN = 14, &
      KERSHAW_ERROR_CHECKPOINT = 15, KERSHAW_ERROR_FILE = 16, KERSHAW_ERROR_NOT_CONVERGED = 17, &
      KERSHAW_ERROR_EXCHANGE = 18, KERSHAW_ERROR_INTERNAL = 19
  integer, parameter, public :: KERSHAW_BASIS_DENSITY = 0, KERSHAW_BASIS_MONOMIAL = 1, &
      KERSHAW_BASIS_LEGENDRE = 2, KERSHAW_BASIS_CHEBYSHEV = 3, KERSHAW_BASIS_BANDS = 4
  integer, parameter, public :: KERSHAW_CLOSURE_KERSHAW = 0, KERSHAW_CLOSURE_LINEAR = 1
  integer, parameter, public :: KERSHAW_GEOMETRY_SLAB = 0, KERSHAW_GEOMETRY_SPHERE = 1
  integer, parameter, public :: KERSHAW_LAYOUT_UNIFORM = 0, KERSHAW_LAYOUT_CELLS = 1, &
      KERSHAW_LAYOUT_NODES = 2
  integer, parameter, public :: KERSHAW_CASE_PLANE_SOURCE = 1, KERSHAW_CASE_SOURCE_BEAM = 2, &
      KERSHAW_CASE_MANUFACTURED = 3, KERSHAW_CASE_LIMITER_TEST = 4
  integer, parameter, public :: KERSHAW_SIDE_LEFT = 0, KERSHAW_SIDE_RIGHT = 1
  integer, parameter, public :: KERSHAW_BOUNDARY_VACUUM = 0, KERSHAW_BOUNDARY_REFLECTIVE = 1, &
      KERSHAW_BOUNDARY_PERIODIC = 2, KERSHAW_BOUNDARY_HALF_RANGE = 3, KERSHAW_BOUNDARY_EXCHANGE = 4
  integer, parameter, public :: KERSHAW_INTEGRATOR_DEFAULT = 0, KERSHAW_INTEGRATOR_IMEX = 1, &
      KERSHAW_INTEGRATOR_EULER = 2, KERSHAW_INTEGRATOR_SSPRK_2_2 = 3, &
      KERSHAW_INTEGRATOR_SSPRK_4_3 = 4, KERSHAW_INTEGRATOR_SSPRK_10_4 = 5, &
      KERSHAW_INTEGRATOR_TSRK_8_5 = 6, KERSHAW_INTEGRATOR_TSRK_12_6 = 7, &
      KERSHAW_INTEGRATOR_TSRK_12_7 = 8, KERSHAW_INTEGRATOR_BACKWARD_EULER = 9, &
      KERSHAW_INTEGRATOR_SDIRK_2 = 10, KERSHAW_INTEGRATOR_SSPRK_9_3 = 11
  integer, parameter, public :: KERSHAW_PATH_PORTABLE = 0, KERSHAW_PATH_AVX2 = 1, &
      KERSHAW_PATH_AVX512 = 2
  integer, parameter, public :: KERSHAW_TALLY_CONTENT = 0, KERSHAW_TALLY_PLACED = 1, &
      KERSHAW_TALLY_SOURCE = 2, KERSHAW_TALLY_ABSORBED = 3, KERSHAW_TALLY_INFLOW_LEFT = 4, &
      KERSHAW_TALLY_INFLOW_RIGHT = 5, KERSHAW_TALLY_REPAIRED = 6, KERSHAW_TALLY_MOVED = 7, &
      KERSHAW_TALLY_TRANSFERRED_IN = 8, KERSHAW_TALLY_TRANSFERRED_OUT = 9, &
      KERSHAW_TALLY_FISSION = 10, KERSHAW_TALLY_PRECURSORS = 11, &
      KERSHAW_TALLY_PRECURSORS_PLACED = 12, KERSHAW_TALLY_PRECURSORS_MADE = 13, &
      KERSHAW_TALLY_PRECURSORS_DECAYED = 14
  integer, parameter, public :: KERSHAW_COUNT_STEPS = 0, KERSHAW_COUNT_STAGES = 1, &
      KERSHAW_COUNT_LIMITED = 2, KERSHAW_COUNT_SLOPE_LIMITED = 3, KERSHAW_COUNT_REPAIRS = 4, &
      KERSHAW_COUNT_ADJUSTED_INPUTS = 5, KERSHAW_COUNT_LINEAR_SOLVES = 6, &
      KERSHAW_COUNT_SOLVED_CELLS = 7, KERSHAW_COUNT_LAST_RESORTS = 8, KERSHAW_COUNT_REJECTIONS = 9
  integer, parameter, public :: KERSHAW_TERMS_ALL = 0, KERSHAW_TERMS_TRANSPORT = 1, &
      KERSHAW_TERMS_COLLISIONS = 2
  integer, parameter, public :: KERSHAW_EXCHANGE_NEIGHBOURS = 0, KERSHAW_EXCHANGE_MINIMUM = 1
  integer, parameter, public :: KERSHAW_INDEX_CELL = 0, KERSHAW_INDEX_NODE = 1, &
      KERSHAW_INDEX_POINT = 2, KERSHAW_INDEX_ENTRY = 3, KERSHAW_INDEX_SOLVER = 4, &
      KERSHAW_INDEX_MATERIAL = 5, KERSHAW_INDEX_GROUP = 6, KERSHAW_INDEX_COLUMN = 7, &
      KERSHAW_INDEX_LAYER = 8, KERSHAW_INDEX_LEVEL = 9, KERSHAW_INDEX_FAMILY = 10
  integer, parameter, public :: KERSHAW_GRADIENT_DEPTH = 0, KERSHAW_GRADIENT_ALBEDO = 1, &
      KERSHAW_GRADIENT_PHASE = 2, KERSHAW_GRADIENT_EMISSION = 3, &
      KERSHAW_GRADIENT_GROUND_ALBEDO = 4, KERSHAW_GRADIENT_GROUND_PLANCK = 5, &
      KERSHAW_GRADIENT_BEAM_FLUX = 6, KERSHAW_GRADIENT_DIFFUSE_LIGHT = 7
  integer, parameter, public :: KERSHAW_MAX_MOMENT_ORDER = 31, KERSHAW_MAX_SPACE_ORDER = 7, &
      KERSHAW_MAX_CELLS = 10000000, KERSHAW_MAX_UNKNOWNS = 1024, KERSHAW_MAX_GROUPS = 10000

  ! Assignment gives the same solver a second name; kershaw_clone makes another.
  type, public :: kershaw_solver
    private
    type(c_ptr) :: handle = c_null_ptr
    integer(i64) :: loan = 0 ! If it is borrowed, what tells whether its owner still exists.
  end type

  ! Assignment gives the same system a second name; kershaw_system_clone makes another.
  type, public :: kershaw_system
    private
    type(c_ptr) :: handle = c_null_ptr
    integer(i64) :: loan = 0 ! If it is borrowed, what tells whether its owner still exists.
  end type

  ! Assignment gives the same columns a second name; kershaw_columns_clone makes another.
  type, public :: kershaw_columns
    private
    type(c_ptr) :: handle = c_null_ptr
    integer(i64) :: loan = 0 ! If it is borrowed, what tells whether its owner still exists.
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

  ! The library's context for one callback.
  type :: hook
    procedure(kershaw_data_callback), pointer, nopass :: data => null()
    procedure(kershaw_exchange_callback), pointer, nopass :: exchange => null()
    procedure(kershaw_monitor_callback), pointer, nopass :: monitor => null()
    class(*), pointer :: context => null()
    integer :: placeholder = 0
  end type

  ! Whether a call's arrays fit. If not, the library gets -1 for every count, so that it refuses the
  ! call itself and the other parts of a split slab hear of it.
  type :: verdict
    logical :: fits = .true.
    character(200) :: complaint = ""
  end type
  integer(i64), parameter :: SCALAR(1) = 1
  ! The extent of something that the library will refuse. It stays negative in a formula.
  integer(i64), parameter :: UNKNOWN = -2_i64**20
  ! What an integer output holds until the library has written it.
  integer(i32), parameter :: UNANSWERED = -huge(1_i32)

  ! The digits in a specific's name are the ranks of its arrays.
  interface kershaw_get_nodes
    module procedure get_nodes_1, get_nodes_2
  end interface
  interface kershaw_get_weights
    module procedure get_weights_1, get_weights_2
  end interface
  interface kershaw_set_moments
    module procedure set_moments_0, set_moments_1, set_moments_2, set_moments_3, set_moments_4
  end interface
  interface kershaw_get_moments
    module procedure get_moments_1, get_moments_2, get_moments_3, get_moments_4
  end interface
  interface kershaw_sample
    module procedure sample_00, sample_01, sample_02, sample_11, sample_12, sample_13
  end interface
  interface kershaw_set_coefficients
    module procedure set_coefficients_1, set_coefficients_2, set_coefficients_3, set_coefficients_4
  end interface
  interface kershaw_get_coefficients
    module procedure get_coefficients_1, get_coefficients_2, get_coefficients_3, get_coefficients_4
  end interface
  interface kershaw_set_ordinates
    module procedure set_ordinates_111, set_ordinates_112, set_ordinates_113
  end interface
  interface kershaw_get_ordinates
    module procedure get_ordinates_111, get_ordinates_112, get_ordinates_113
  end interface
  interface kershaw_set_absorption
    module procedure set_absorption_0, set_absorption_1, set_absorption_2
  end interface
  interface kershaw_set_scattering
    module procedure set_scattering_0, set_scattering_1, set_scattering_2
  end interface
  interface kershaw_set_source
    module procedure set_source_0, set_source_1, set_source_2, set_source_3, set_source_4
  end interface
  interface kershaw_set_phase_function
    module procedure set_phase_function_1, set_phase_function_2, set_phase_function_3
  end interface
  interface kershaw_set_phase_series
    module procedure set_phase_series_1, set_phase_series_2, set_phase_series_3
  end interface
  interface kershaw_set_henyey_greenstein
    module procedure set_henyey_greenstein_0, set_henyey_greenstein_1, set_henyey_greenstein_2
  end interface
  interface kershaw_set_laplace_beltrami
    module procedure set_laplace_beltrami_0, set_laplace_beltrami_1, set_laplace_beltrami_2
  end interface
  interface kershaw_set_inflow
    module procedure set_inflow_0, set_inflow_1, set_inflow_2
  end interface
  interface kershaw_get_face_currents
    module procedure get_face_currents_1, get_face_currents_2
  end interface
  interface kershaw_set_step_limit
    module procedure set_step_limit_i64, set_step_limit_i32
  end interface
  interface kershaw_get_count
    module procedure get_count_i64, get_count_i32
  end interface
  interface kershaw_saved_size
    module procedure saved_size_i64, saved_size_i32
  end interface
  interface kershaw_get_state_size
    module procedure get_state_size_i64, get_state_size_i32
  end interface
  interface kershaw_evaluate_rhs
    module procedure evaluate_rhs_11, evaluate_rhs_22, evaluate_rhs_33, evaluate_rhs_44
  end interface
  interface kershaw_apply_limiters
    module procedure apply_limiters_1, apply_limiters_2, apply_limiters_3, apply_limiters_4
  end interface
  interface kershaw_system_set_material
    module procedure system_set_material_11, system_set_material_12, system_set_material_13
  end interface
  interface kershaw_system_set_fission_matrix
    module procedure system_set_fission_matrix_1, system_set_fission_matrix_2
  end interface
  interface kershaw_system_set_delayed
    module procedure system_set_delayed_111, system_set_delayed_122
  end interface
  interface kershaw_system_get_precursors
    module procedure system_get_precursors_1, system_get_precursors_2, system_get_precursors_3
  end interface
  interface kershaw_system_set_precursors
    module procedure system_set_precursors_1, system_set_precursors_2, system_set_precursors_3
  end interface
  interface kershaw_system_ramp_material
    module procedure system_ramp_material_11, system_ramp_material_12, system_ramp_material_13
  end interface
  interface kershaw_system_ramp_fission_matrix
    module procedure system_ramp_fission_matrix_1, system_ramp_fission_matrix_2
  end interface
  interface kershaw_system_differentiate_response
    module procedure system_differentiate_response_1, system_differentiate_response_2
  end interface
  interface kershaw_system_get_adjoint_fluxes
    module procedure system_get_adjoint_fluxes_1, system_get_adjoint_fluxes_2
  end interface
  interface kershaw_system_get_material_gradient
    module procedure system_get_material_gradient_11, system_get_material_gradient_12, &
        system_get_material_gradient_13
  end interface
  interface kershaw_system_get_fission_matrix_gradient
    module procedure system_get_fission_matrix_gradient_1, system_get_fission_matrix_gradient_2
  end interface
  interface kershaw_system_set_step_limit
    module procedure system_set_step_limit_i64, system_set_step_limit_i32
  end interface
  interface kershaw_system_get_fluxes
    module procedure system_get_fluxes_1, system_get_fluxes_2
  end interface
  interface kershaw_system_get_cell_reactions
    module procedure system_get_cell_reactions_11, system_get_cell_reactions_21
  end interface
  interface kershaw_system_get_material_reactions
    module procedure system_get_material_reactions_11, system_get_material_reactions_22
  end interface
  interface kershaw_system_get_passes
    module procedure system_get_passes_i64, system_get_passes_i32
  end interface
  interface kershaw_system_saved_size
    module procedure system_saved_size_i64, system_saved_size_i32
  end interface
  interface kershaw_columns_create
    module procedure columns_create_i64, columns_create_i32
  end interface
  interface kershaw_columns_get_shape
    module procedure columns_get_shape_i64, columns_get_shape_i32
  end interface
  interface kershaw_columns_set_layers
    module procedure columns_set_layers_11, columns_set_layers_22, columns_set_layers_12, &
        columns_set_layers_21
  end interface
  interface kershaw_columns_set_phase_series
    module procedure columns_set_phase_series_2, columns_set_phase_series_3
  end interface
  interface kershaw_columns_set_henyey_greenstein
    module procedure columns_set_henyey_greenstein_1, columns_set_henyey_greenstein_2
  end interface
  interface kershaw_columns_set_beam
    module procedure columns_set_beam_00, columns_set_beam_11, columns_set_beam_01, &
        columns_set_beam_10
  end interface
  interface kershaw_columns_set_diffuse_light
    module procedure columns_set_diffuse_light_0, columns_set_diffuse_light_1
  end interface
  interface kershaw_columns_set_emission
    module procedure columns_set_emission_1, columns_set_emission_2
  end interface
  interface kershaw_columns_set_ground
    module procedure columns_set_ground_00, columns_set_ground_11, columns_set_ground_01, &
        columns_set_ground_10
  end interface
  interface kershaw_columns_set_heights
    module procedure columns_set_heights_1, columns_set_heights_2
  end interface
  interface kershaw_columns_get_fluxes
    module procedure columns_get_fluxes_1, columns_get_fluxes_2, columns_get_fluxes_3
  end interface
  interface kershaw_columns_get_mean_intensities
    module procedure columns_get_mean_intensities_1, columns_get_mean_intensities_2
  end interface
  interface kershaw_columns_get_heating
    module procedure columns_get_heating_1, columns_get_heating_2
  end interface
  interface kershaw_columns_get_radiances
    module procedure columns_get_radiances_111, columns_get_radiances_112, columns_get_radiances_113
  end interface
  interface kershaw_columns_get_radiance_profiles
    module procedure columns_get_radiance_profiles_111, columns_get_radiance_profiles_112, &
        columns_get_radiance_profiles_113, columns_get_radiance_profiles_114
  end interface
  interface kershaw_columns_differentiate_fluxes
    module procedure columns_differentiate_fluxes_1, columns_differentiate_fluxes_2, &
        columns_differentiate_fluxes_3
  end interface
  interface kershaw_columns_differentiate_radiances
    module procedure columns_differentiate_radiances_111, columns_differentiate_radiances_112, &
        columns_differentiate_radiances_113
  end interface
  interface kershaw_columns_differentiate_radiance_profiles
    module procedure columns_differentiate_radiance_profiles_111, &
        columns_differentiate_radiance_profiles_113, columns_differentiate_radiance_profiles_114
  end interface
  interface kershaw_columns_get_gradient
    module procedure columns_get_gradient_1, columns_get_gradient_2, columns_get_gradient_3
  end interface
  interface kershaw_columns_saved_size
    module procedure columns_saved_size_i64, columns_saved_size_i32
  end interface
  interface kershaw_integrate_planck
    module procedure integrate_planck_00, integrate_planck_11, integrate_planck_22
  end interface
  interface kershaw_close_moments
    module procedure close_moments_10, close_moments_11, close_moments_21, close_moments_32
  end interface
  interface kershaw_compute_bounds
    module procedure compute_bounds_100, compute_bounds_111, compute_bounds_211, compute_bounds_322
  end interface
  interface kershaw_compute_flux
    module procedure compute_flux_11, compute_flux_22, compute_flux_33
  end interface
  interface kershaw_test_realizable
    module procedure test_realizable_10, test_realizable_11, test_realizable_21, test_realizable_32
  end interface
  interface kershaw_compute_theta
    module procedure compute_theta_110, compute_theta_111, compute_theta_221, compute_theta_332
  end interface
  interface kershaw_compute_wave_speeds
    module procedure compute_wave_speeds_11, compute_wave_speeds_22, compute_wave_speeds_33
  end interface
  interface kershaw_convert_moments
    module procedure convert_moments_11, convert_moments_22, convert_moments_33, &
        convert_moments_12, convert_moments_21, convert_moments_23, convert_moments_32
  end interface
  interface kershaw_ordinates_from_moments
    module procedure ordinates_from_moments_111, ordinates_from_moments_222, &
        ordinates_from_moments_333
  end interface
  interface kershaw_moments_from_ordinates
    module procedure moments_from_ordinates_1111, moments_from_ordinates_1122, &
        moments_from_ordinates_1133, moments_from_ordinates_1121, moments_from_ordinates_1132
  end interface

  interface
    integer(i32) function c_create(N, k, cells, out) bind(c, name="kershaw_create")
      import
      integer(i32), value :: N
      integer(i32), value :: k
      integer(i64), value :: cells
      type(c_ptr) :: out
    end function
    integer(i32) function c_create_banded(N, k, cells, cuts, len, out) bind(c, &
        name="kershaw_create_banded")
      import
      integer(i32), value :: N
      integer(i32), value :: k
      integer(i64), value :: cells
      real(dp), intent(in) :: cuts(*)
      integer(i64), value :: len
      type(c_ptr) :: out
    end function
    subroutine c_destroy(s) bind(c, name="kershaw_destroy")
      import
      type(c_ptr), value :: s
    end subroutine
    integer(i32) function c_clone(s, out) bind(c, name="kershaw_clone")
      import
      type(c_ptr), value :: s
      type(c_ptr) :: out
    end function
    integer(i32) function c_copy(s, from) bind(c, name="kershaw_copy")
      import
      type(c_ptr), value :: s
      type(c_ptr), value :: from
    end function
    integer(i32) function c_get_shape(s, N, k, cells) bind(c, name="kershaw_get_shape")
      import
      type(c_ptr), value :: s
      integer(i32) :: N
      integer(i32) :: k
      integer(i64) :: cells
    end function
    integer(i32) function c_get_bands(s, bands) bind(c, name="kershaw_get_bands")
      import
      type(c_ptr), value :: s
      integer(i32) :: bands
    end function
    integer(i32) function c_get_cuts(s, cuts, len) bind(c, name="kershaw_get_cuts")
      import
      type(c_ptr), value :: s
      real(dp) :: cuts(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_closure(s, kind) bind(c, name="kershaw_set_closure")
      import
      type(c_ptr), value :: s
      integer(i32), value :: kind
    end function
    integer(i32) function c_get_closure(s, kind) bind(c, name="kershaw_get_closure")
      import
      type(c_ptr), value :: s
      integer(i32) :: kind
    end function
    integer(i32) function c_set_case(s, which) bind(c, name="kershaw_set_case")
      import
      type(c_ptr), value :: s
      integer(i32), value :: which
    end function
    integer(i32) function c_is_busy(s, busy) bind(c, name="kershaw_is_busy")
      import
      type(c_ptr), value :: s
      integer(i32) :: busy
    end function
    integer(i32) function c_set_mesh(s, edges, len) bind(c, name="kershaw_set_mesh")
      import
      type(c_ptr), value :: s
      real(dp), intent(in) :: edges(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_get_mesh(s, edges, len) bind(c, name="kershaw_get_mesh")
      import
      type(c_ptr), value :: s
      real(dp) :: edges(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_geometry(s, kind) bind(c, name="kershaw_set_geometry")
      import
      type(c_ptr), value :: s
      integer(i32), value :: kind
    end function
    integer(i32) function c_get_geometry(s, kind) bind(c, name="kershaw_get_geometry")
      import
      type(c_ptr), value :: s
      integer(i32) :: kind
    end function
    integer(i32) function c_get_nodes(s, z, len) bind(c, name="kershaw_get_nodes")
      import
      type(c_ptr), value :: s
      real(dp) :: z(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_get_weights(s, weights, len) bind(c, name="kershaw_get_weights")
      import
      type(c_ptr), value :: s
      real(dp) :: weights(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_moments(s, basis, layout, values, len) bind(c, &
        name="kershaw_set_moments")
      import
      type(c_ptr), value :: s
      integer(i32), value :: basis
      integer(i32), value :: layout
      real(dp), intent(in) :: values(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_get_moments(s, basis, layout, out, len) bind(c, &
        name="kershaw_get_moments")
      import
      type(c_ptr), value :: s
      integer(i32), value :: basis
      integer(i32), value :: layout
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_sample(s, basis, z, points, out, len) bind(c, name="kershaw_sample")
      import
      type(c_ptr), value :: s
      integer(i32), value :: basis
      real(dp), intent(in) :: z(*)
      integer(i64), value :: points
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_coefficients(s, basis, values, len) bind(c, &
        name="kershaw_set_coefficients")
      import
      type(c_ptr), value :: s
      integer(i32), value :: basis
      real(dp), intent(in) :: values(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_get_coefficients(s, basis, out, len) bind(c, &
        name="kershaw_get_coefficients")
      import
      type(c_ptr), value :: s
      integer(i32), value :: basis
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_ordinates(s, layout, mu, weights, directions, psi, len) bind(c, &
        name="kershaw_set_ordinates")
      import
      type(c_ptr), value :: s
      integer(i32), value :: layout
      real(dp), intent(in) :: mu(*)
      real(dp), intent(in) :: weights(*)
      integer(i64), value :: directions
      real(dp), intent(in) :: psi(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_get_ordinates(s, layout, mu, weights, directions, psi, len) bind(c, &
        name="kershaw_get_ordinates")
      import
      type(c_ptr), value :: s
      integer(i32), value :: layout
      real(dp), intent(in) :: mu(*)
      real(dp), intent(in) :: weights(*)
      integer(i64), value :: directions
      real(dp) :: psi(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_time(s, t) bind(c, name="kershaw_set_time")
      import
      type(c_ptr), value :: s
      real(dp), value :: t
    end function
    integer(i32) function c_get_time(s, t) bind(c, name="kershaw_get_time")
      import
      type(c_ptr), value :: s
      real(dp) :: t
    end function
    integer(i32) function c_get_theta(s, out, len) bind(c, name="kershaw_get_theta")
      import
      type(c_ptr), value :: s
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_speed(s, speed) bind(c, name="kershaw_set_speed")
      import
      type(c_ptr), value :: s
      real(dp), value :: speed
    end function
    integer(i32) function c_get_speed(s, speed) bind(c, name="kershaw_get_speed")
      import
      type(c_ptr), value :: s
      real(dp) :: speed
    end function
    integer(i32) function c_set_absorption(s, layout, values, len) bind(c, &
        name="kershaw_set_absorption")
      import
      type(c_ptr), value :: s
      integer(i32), value :: layout
      real(dp), intent(in) :: values(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_scattering(s, layout, values, len) bind(c, &
        name="kershaw_set_scattering")
      import
      type(c_ptr), value :: s
      integer(i32), value :: layout
      real(dp), intent(in) :: values(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_source(s, basis, layout, values, len) bind(c, &
        name="kershaw_set_source")
      import
      type(c_ptr), value :: s
      integer(i32), value :: basis
      integer(i32), value :: layout
      real(dp), intent(in) :: values(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_absorption_callback(s, callback, context) bind(c, &
        name="kershaw_set_absorption_callback")
      import
      type(c_ptr), value :: s
      type(c_funptr), value :: callback
      type(c_ptr), value :: context
    end function
    integer(i32) function c_set_scattering_callback(s, callback, context) bind(c, &
        name="kershaw_set_scattering_callback")
      import
      type(c_ptr), value :: s
      type(c_funptr), value :: callback
      type(c_ptr), value :: context
    end function
    integer(i32) function c_set_source_callback(s, basis, callback, context) bind(c, &
        name="kershaw_set_source_callback")
      import
      type(c_ptr), value :: s
      integer(i32), value :: basis
      type(c_funptr), value :: callback
      type(c_ptr), value :: context
    end function
    integer(i32) function c_set_phase_function(s, layout, legendre, len) bind(c, &
        name="kershaw_set_phase_function")
      import
      type(c_ptr), value :: s
      integer(i32), value :: layout
      real(dp), intent(in) :: legendre(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_phase_series(s, layout, terms, legendre, len) bind(c, &
        name="kershaw_set_phase_series")
      import
      type(c_ptr), value :: s
      integer(i32), value :: layout
      integer(i32), value :: terms
      real(dp), intent(in) :: legendre(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_henyey_greenstein(s, layout, g, len) bind(c, &
        name="kershaw_set_henyey_greenstein")
      import
      type(c_ptr), value :: s
      integer(i32), value :: layout
      real(dp), intent(in) :: g(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_laplace_beltrami(s, layout, values, len) bind(c, &
        name="kershaw_set_laplace_beltrami")
      import
      type(c_ptr), value :: s
      integer(i32), value :: layout
      real(dp), intent(in) :: values(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_boundary(s, side, kind) bind(c, name="kershaw_set_boundary")
      import
      type(c_ptr), value :: s
      integer(i32), value :: side
      integer(i32), value :: kind
    end function
    integer(i32) function c_set_inflow(s, side, basis, values, len) bind(c, &
        name="kershaw_set_inflow")
      import
      type(c_ptr), value :: s
      integer(i32), value :: side
      integer(i32), value :: basis
      real(dp), intent(in) :: values(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_inflow_callback(s, side, basis, callback, context) bind(c, &
        name="kershaw_set_inflow_callback")
      import
      type(c_ptr), value :: s
      integer(i32), value :: side
      integer(i32), value :: basis
      type(c_funptr), value :: callback
      type(c_ptr), value :: context
    end function
    integer(i32) function c_set_half_range_isotropic(s, side, psi) bind(c, &
        name="kershaw_set_half_range_isotropic")
      import
      type(c_ptr), value :: s
      integer(i32), value :: side
      real(dp), value :: psi
    end function
    integer(i32) function c_set_half_range_beam(s, side, cosine, density) bind(c, &
        name="kershaw_set_half_range_beam")
      import
      type(c_ptr), value :: s
      integer(i32), value :: side
      real(dp), value :: cosine
      real(dp), value :: density
    end function
    integer(i32) function c_set_half_range_ordinates(s, side, cosines, weights, psi, len) bind(c, &
        name="kershaw_set_half_range_ordinates")
      import
      type(c_ptr), value :: s
      integer(i32), value :: side
      real(dp), intent(in) :: cosines(*)
      real(dp), intent(in) :: weights(*)
      real(dp), intent(in) :: psi(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_half_range_callback(s, side, cosines, weights, len, callback, &
        context) bind(c, name="kershaw_set_half_range_callback")
      import
      type(c_ptr), value :: s
      integer(i32), value :: side
      real(dp), intent(in) :: cosines(*)
      real(dp), intent(in) :: weights(*)
      integer(i64), value :: len
      type(c_funptr), value :: callback
      type(c_ptr), value :: context
    end function
    integer(i32) function c_set_albedo(s, side, albedo) bind(c, name="kershaw_set_albedo")
      import
      type(c_ptr), value :: s
      integer(i32), value :: side
      real(dp), value :: albedo
    end function
    integer(i32) function c_get_currents(s, side, incoming, outgoing) bind(c, &
        name="kershaw_get_currents")
      import
      type(c_ptr), value :: s
      integer(i32), value :: side
      real(dp) :: incoming
      real(dp) :: outgoing
    end function
    integer(i32) function c_get_face_currents(s, out, len) bind(c, name="kershaw_get_face_currents")
      import
      type(c_ptr), value :: s
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_set_exchange(s, callback, context) bind(c, name="kershaw_set_exchange")
      import
      type(c_ptr), value :: s
      type(c_funptr), value :: callback
      type(c_ptr), value :: context
    end function
    integer(i32) function c_advance(s, t) bind(c, name="kershaw_advance")
      import
      type(c_ptr), value :: s
      real(dp), value :: t
    end function
    integer(i32) function c_step(s) bind(c, name="kershaw_step")
      import
      type(c_ptr), value :: s
    end function
    integer(i32) function c_step_by(s, dt) bind(c, name="kershaw_step_by")
      import
      type(c_ptr), value :: s
      real(dp), value :: dt
    end function
    integer(i32) function c_get_stable_step(s, dt) bind(c, name="kershaw_get_stable_step")
      import
      type(c_ptr), value :: s
      real(dp) :: dt
    end function
    integer(i32) function c_advance_to_steady_state(s, tolerance, t_max, distance) bind(c, &
        name="kershaw_advance_to_steady_state")
      import
      type(c_ptr), value :: s
      real(dp), value :: tolerance
      real(dp), value :: t_max
      real(dp) :: distance
    end function
    integer(i32) function c_advance_many(solvers, len, t, threads, codes) bind(c, &
        name="kershaw_advance_many")
      import
      type(c_ptr), intent(in) :: solvers(*)
      integer(i64), value :: len
      real(dp), value :: t
      integer(i32), value :: threads
      integer(i32) :: codes(*)
    end function
    integer(i32) function c_solve_steady(s, tolerance, error) bind(c, name="kershaw_solve_steady")
      import
      type(c_ptr), value :: s
      real(dp), value :: tolerance
      type(c_ptr), value :: error
    end function
    integer(i32) function c_solve_layers(s) bind(c, name="kershaw_solve_layers")
      import
      type(c_ptr), value :: s
    end function
    integer(i32) function c_solve_steady_many(solvers, len, tolerance, threads, errors, &
        codes) bind(c, name="kershaw_solve_steady_many")
      import
      type(c_ptr), intent(in) :: solvers(*)
      integer(i64), value :: len
      real(dp), value :: tolerance
      integer(i32), value :: threads
      type(c_ptr), value :: errors
      integer(i32) :: codes(*)
    end function
    integer(i32) function c_solve_layers_many(solvers, len, threads, codes) bind(c, &
        name="kershaw_solve_layers_many")
      import
      type(c_ptr), intent(in) :: solvers(*)
      integer(i64), value :: len
      integer(i32), value :: threads
      integer(i32) :: codes(*)
    end function
    integer(i32) function c_get_absorption_rates(s, out, len) bind(c, &
        name="kershaw_get_absorption_rates")
      import
      type(c_ptr), value :: s
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_get_thick_cells(s, flags, len) bind(c, name="kershaw_get_thick_cells")
      import
      type(c_ptr), value :: s
      integer(i32) :: flags(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_grade_mesh(layers, faces, faces_len, sigma, sigma_len, cells, edges, &
        edges_len, cell_layers, cell_layers_len) bind(c, name="kershaw_grade_mesh")
      import
      integer(i64), value :: layers
      real(dp), intent(in) :: faces(*)
      integer(i64), value :: faces_len
      real(dp), intent(in) :: sigma(*)
      integer(i64), value :: sigma_len
      integer(i64), value :: cells
      real(dp) :: edges(*)
      integer(i64), value :: edges_len
      integer(i32) :: cell_layers(*)
      integer(i64), value :: cell_layers_len
    end function
    integer(i32) function c_set_integrator(s, kind) bind(c, name="kershaw_set_integrator")
      import
      type(c_ptr), value :: s
      integer(i32), value :: kind
    end function
    integer(i32) function c_get_integrator(s, kind) bind(c, name="kershaw_get_integrator")
      import
      type(c_ptr), value :: s
      integer(i32) :: kind
    end function
    integer(i32) function c_set_tvb(s, M) bind(c, name="kershaw_set_tvb")
      import
      type(c_ptr), value :: s
      real(dp), value :: M
    end function
    integer(i32) function c_set_cfl(s, factor) bind(c, name="kershaw_set_cfl")
      import
      type(c_ptr), value :: s
      real(dp), value :: factor
    end function
    integer(i32) function c_set_max_step(s, dt) bind(c, name="kershaw_set_max_step")
      import
      type(c_ptr), value :: s
      real(dp), value :: dt
    end function
    integer(i32) function c_set_step_tolerance(s, tolerance) bind(c, &
        name="kershaw_set_step_tolerance")
      import
      type(c_ptr), value :: s
      real(dp), value :: tolerance
    end function
    integer(i32) function c_set_step_limit(s, steps) bind(c, name="kershaw_set_step_limit")
      import
      type(c_ptr), value :: s
      integer(i64), value :: steps
    end function
    integer(i32) function c_set_monitor(s, callback, context) bind(c, name="kershaw_set_monitor")
      import
      type(c_ptr), value :: s
      type(c_funptr), value :: callback
      type(c_ptr), value :: context
    end function
    integer(i32) function c_set_timed_monitor(s, seconds, callback, context) bind(c, &
        name="kershaw_set_timed_monitor")
      import
      type(c_ptr), value :: s
      real(dp), value :: seconds
      type(c_funptr), value :: callback
      type(c_ptr), value :: context
    end function
    integer(i32) function c_set_threads(s, threads) bind(c, name="kershaw_set_threads")
      import
      type(c_ptr), value :: s
      integer(i32), value :: threads
    end function
    integer(i32) function c_set_path(s, path) bind(c, name="kershaw_set_path")
      import
      type(c_ptr), value :: s
      integer(i32), value :: path
    end function
    integer(i32) function c_get_path(s, path) bind(c, name="kershaw_get_path")
      import
      type(c_ptr), value :: s
      integer(i32) :: path
    end function
    integer(i32) function c_get_tally(s, which, value) bind(c, name="kershaw_get_tally")
      import
      type(c_ptr), value :: s
      integer(i32), value :: which
      real(dp) :: value
    end function
    integer(i32) function c_get_absorbed(s, out, len) bind(c, name="kershaw_get_absorbed")
      import
      type(c_ptr), value :: s
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_get_count(s, which, value) bind(c, name="kershaw_get_count")
      import
      type(c_ptr), value :: s
      integer(i32), value :: which
      integer(i64) :: value
    end function
    integer(i32) function c_reset_tallies(s) bind(c, name="kershaw_reset_tallies")
      import
      type(c_ptr), value :: s
    end function
    integer(i32) function c_saved_size(s, bytes) bind(c, name="kershaw_saved_size")
      import
      type(c_ptr), value :: s
      integer(i64) :: bytes
    end function
    integer(i32) function c_save(s, buffer, bytes) bind(c, name="kershaw_save")
      import
      type(c_ptr), value :: s
      integer(i8) :: buffer(*)
      integer(i64), value :: bytes
    end function
    integer(i32) function c_load(buffer, bytes, out) bind(c, name="kershaw_load")
      import
      integer(i8), intent(in) :: buffer(*)
      integer(i64), value :: bytes
      type(c_ptr) :: out
    end function
    integer(i32) function c_save_file(s, path) bind(c, name="kershaw_save_file")
      import
      type(c_ptr), value :: s
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(i32) function c_load_file(path, out) bind(c, name="kershaw_load_file")
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr) :: out
    end function
    integer(i32) function c_get_state_size(s, len) bind(c, name="kershaw_get_state_size")
      import
      type(c_ptr), value :: s
      integer(i64) :: len
    end function
    integer(i32) function c_evaluate_rhs(s, terms, t, state, rhs, len) bind(c, &
        name="kershaw_evaluate_rhs")
      import
      type(c_ptr), value :: s
      integer(i32), value :: terms
      real(dp), value :: t
      real(dp), intent(in) :: state(*)
      real(dp) :: rhs(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_apply_limiters(s, t, state, len) bind(c, name="kershaw_apply_limiters")
      import
      type(c_ptr), value :: s
      real(dp), value :: t
      real(dp) :: state(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_get_euler_step(s, terms, t, dt) bind(c, name="kershaw_get_euler_step")
      import
      type(c_ptr), value :: s
      integer(i32), value :: terms
      real(dp), value :: t
      real(dp) :: dt
    end function
    integer(i32) function c_system_create(model, groups, materials, out) bind(c, &
        name="kershaw_system_create")
      import
      type(c_ptr), value :: model
      integer(i32), value :: groups
      integer(i32), value :: materials
      type(c_ptr) :: out
    end function
    subroutine c_system_destroy(y) bind(c, name="kershaw_system_destroy")
      import
      type(c_ptr), value :: y
    end subroutine
    integer(i32) function c_system_clone(y, out) bind(c, name="kershaw_system_clone")
      import
      type(c_ptr), value :: y
      type(c_ptr) :: out
    end function
    integer(i32) function c_system_copy(y, from) bind(c, name="kershaw_system_copy")
      import
      type(c_ptr), value :: y
      type(c_ptr), value :: from
    end function
    integer(i32) function c_system_get_shape(y, groups, materials, cells) bind(c, &
        name="kershaw_system_get_shape")
      import
      type(c_ptr), value :: y
      integer(i32) :: groups
      integer(i32) :: materials
      integer(i64) :: cells
    end function
    integer(i32) function c_system_get_group(y, group, out) bind(c, name="kershaw_system_get_group")
      import
      type(c_ptr), value :: y
      integer(i32), value :: group
      type(c_ptr) :: out
    end function
    integer(i32) function c_system_is_busy(y, busy) bind(c, name="kershaw_system_is_busy")
      import
      type(c_ptr), value :: y
      integer(i32) :: busy
    end function
    integer(i32) function c_system_set_material(y, material, total, total_len, scatter, &
        scatter_len) bind(c, name="kershaw_system_set_material")
      import
      type(c_ptr), value :: y
      integer(i32), value :: material
      real(dp), intent(in) :: total(*)
      integer(i64), value :: total_len
      real(dp), intent(in) :: scatter(*)
      integer(i64), value :: scatter_len
    end function
    integer(i32) function c_system_set_fission(y, material, nu_sigma_f, nu_sigma_f_len, chi, &
        chi_len) bind(c, name="kershaw_system_set_fission")
      import
      type(c_ptr), value :: y
      integer(i32), value :: material
      real(dp), intent(in) :: nu_sigma_f(*)
      integer(i64), value :: nu_sigma_f_len
      real(dp), intent(in) :: chi(*)
      integer(i64), value :: chi_len
    end function
    integer(i32) function c_system_set_fission_matrix(y, material, nu_sigma_f, len) bind(c, &
        name="kershaw_system_set_fission_matrix")
      import
      type(c_ptr), value :: y
      integer(i32), value :: material
      real(dp), intent(in) :: nu_sigma_f(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_system_set_cell_materials(y, materials, len) bind(c, &
        name="kershaw_system_set_cell_materials")
      import
      type(c_ptr), value :: y
      integer(i32), intent(in) :: materials(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_system_set_mesh(y, edges, len) bind(c, name="kershaw_system_set_mesh")
      import
      type(c_ptr), value :: y
      real(dp), intent(in) :: edges(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_system_solve_steady(y, tolerance, error) bind(c, &
        name="kershaw_system_solve_steady")
      import
      type(c_ptr), value :: y
      real(dp), value :: tolerance
      type(c_ptr), value :: error
    end function
    integer(i32) function c_system_solve_criticality(y, tolerance, k) bind(c, &
        name="kershaw_system_solve_criticality")
      import
      type(c_ptr), value :: y
      real(dp), value :: tolerance
      real(dp) :: k
    end function
    integer(i32) function c_system_advance(y, t) bind(c, name="kershaw_system_advance")
      import
      type(c_ptr), value :: y
      real(dp), value :: t
    end function
    integer(i32) function c_system_step(y) bind(c, name="kershaw_system_step")
      import
      type(c_ptr), value :: y
    end function
    integer(i32) function c_system_step_by(y, dt) bind(c, name="kershaw_system_step_by")
      import
      type(c_ptr), value :: y
      real(dp), value :: dt
    end function
    integer(i32) function c_system_get_stable_step(y, dt) bind(c, &
        name="kershaw_system_get_stable_step")
      import
      type(c_ptr), value :: y
      real(dp) :: dt
    end function
    integer(i32) function c_system_set_time(y, t) bind(c, name="kershaw_system_set_time")
      import
      type(c_ptr), value :: y
      real(dp), value :: t
    end function
    integer(i32) function c_system_get_time(y, t) bind(c, name="kershaw_system_get_time")
      import
      type(c_ptr), value :: y
      real(dp) :: t
    end function
    integer(i32) function c_system_set_delayed(y, material, decay, decay_len, beta, beta_len, chi, &
        chi_len) bind(c, name="kershaw_system_set_delayed")
      import
      type(c_ptr), value :: y
      integer(i32), value :: material
      real(dp), intent(in) :: decay(*)
      integer(i64), value :: decay_len
      real(dp), intent(in) :: beta(*)
      integer(i64), value :: beta_len
      real(dp), intent(in) :: chi(*)
      integer(i64), value :: chi_len
    end function
    integer(i32) function c_system_start_critical(y, tolerance, k) bind(c, &
        name="kershaw_system_start_critical")
      import
      type(c_ptr), value :: y
      real(dp), value :: tolerance
      real(dp) :: k
    end function
    integer(i32) function c_system_get_fission_divisor(y, k) bind(c, &
        name="kershaw_system_get_fission_divisor")
      import
      type(c_ptr), value :: y
      real(dp) :: k
    end function
    integer(i32) function c_system_set_fission_divisor(y, k) bind(c, &
        name="kershaw_system_set_fission_divisor")
      import
      type(c_ptr), value :: y
      real(dp), value :: k
    end function
    integer(i32) function c_system_get_precursor_shape(y, families, k) bind(c, &
        name="kershaw_system_get_precursor_shape")
      import
      type(c_ptr), value :: y
      integer(i32) :: families
      integer(i32) :: k
    end function
    integer(i32) function c_system_get_precursors(y, layout, out, len) bind(c, &
        name="kershaw_system_get_precursors")
      import
      type(c_ptr), value :: y
      integer(i32), value :: layout
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_system_set_precursors(y, layout, values, len) bind(c, &
        name="kershaw_system_set_precursors")
      import
      type(c_ptr), value :: y
      integer(i32), value :: layout
      real(dp), intent(in) :: values(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_system_ramp_material(y, material, t, total, total_len, scatter, &
        scatter_len) bind(c, name="kershaw_system_ramp_material")
      import
      type(c_ptr), value :: y
      integer(i32), value :: material
      real(dp), value :: t
      real(dp), intent(in) :: total(*)
      integer(i64), value :: total_len
      real(dp), intent(in) :: scatter(*)
      integer(i64), value :: scatter_len
    end function
    integer(i32) function c_system_ramp_fission(y, material, t, nu_sigma_f, nu_sigma_f_len, chi, &
        chi_len) bind(c, name="kershaw_system_ramp_fission")
      import
      type(c_ptr), value :: y
      integer(i32), value :: material
      real(dp), value :: t
      real(dp), intent(in) :: nu_sigma_f(*)
      integer(i64), value :: nu_sigma_f_len
      real(dp), intent(in) :: chi(*)
      integer(i64), value :: chi_len
    end function
    integer(i32) function c_system_ramp_fission_matrix(y, material, t, nu_sigma_f, len) bind(c, &
        name="kershaw_system_ramp_fission_matrix")
      import
      type(c_ptr), value :: y
      integer(i32), value :: material
      real(dp), value :: t
      real(dp), intent(in) :: nu_sigma_f(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_system_differentiate_criticality(y, tolerance, k) bind(c, &
        name="kershaw_system_differentiate_criticality")
      import
      type(c_ptr), value :: y
      real(dp), value :: tolerance
      real(dp) :: k
    end function
    integer(i32) function c_system_differentiate_response(y, response, len, tolerance, &
        value) bind(c, name="kershaw_system_differentiate_response")
      import
      type(c_ptr), value :: y
      real(dp), intent(in) :: response(*)
      integer(i64), value :: len
      real(dp), value :: tolerance
      real(dp) :: value
    end function
    integer(i32) function c_system_get_adjoint_value(y, value) bind(c, &
        name="kershaw_system_get_adjoint_value")
      import
      type(c_ptr), value :: y
      real(dp) :: value
    end function
    integer(i32) function c_system_get_adjoint_fluxes(y, out, len) bind(c, &
        name="kershaw_system_get_adjoint_fluxes")
      import
      type(c_ptr), value :: y
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_system_get_material_gradient(y, material, orders, total, total_len, &
        scatter, scatter_len) bind(c, name="kershaw_system_get_material_gradient")
      import
      type(c_ptr), value :: y
      integer(i32), value :: material
      integer(i32), value :: orders
      real(dp) :: total(*)
      integer(i64), value :: total_len
      real(dp) :: scatter(*)
      integer(i64), value :: scatter_len
    end function
    integer(i32) function c_system_get_fission_gradient(y, material, nu_sigma_f, nu_sigma_f_len, &
        chi, chi_len) bind(c, name="kershaw_system_get_fission_gradient")
      import
      type(c_ptr), value :: y
      integer(i32), value :: material
      real(dp) :: nu_sigma_f(*)
      integer(i64), value :: nu_sigma_f_len
      real(dp) :: chi(*)
      integer(i64), value :: chi_len
    end function
    integer(i32) function c_system_get_fission_matrix_gradient(y, material, out, len) bind(c, &
        name="kershaw_system_get_fission_matrix_gradient")
      import
      type(c_ptr), value :: y
      integer(i32), value :: material
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_system_get_density_gradient(y, out, len) bind(c, &
        name="kershaw_system_get_density_gradient")
      import
      type(c_ptr), value :: y
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_system_get_point_kinetics(y, beta, beta_len, decay, decay_len, &
        generation_time) bind(c, name="kershaw_system_get_point_kinetics")
      import
      type(c_ptr), value :: y
      real(dp) :: beta(*)
      integer(i64), value :: beta_len
      real(dp) :: decay(*)
      integer(i64), value :: decay_len
      real(dp) :: generation_time
    end function
    integer(i32) function c_system_set_closure(y, kind) bind(c, name="kershaw_system_set_closure")
      import
      type(c_ptr), value :: y
      integer(i32), value :: kind
    end function
    integer(i32) function c_system_set_integrator(y, kind) bind(c, &
        name="kershaw_system_set_integrator")
      import
      type(c_ptr), value :: y
      integer(i32), value :: kind
    end function
    integer(i32) function c_system_get_integrator(y, kind) bind(c, &
        name="kershaw_system_get_integrator")
      import
      type(c_ptr), value :: y
      integer(i32) :: kind
    end function
    integer(i32) function c_system_set_cfl(y, factor) bind(c, name="kershaw_system_set_cfl")
      import
      type(c_ptr), value :: y
      real(dp), value :: factor
    end function
    integer(i32) function c_system_set_max_step(y, dt) bind(c, name="kershaw_system_set_max_step")
      import
      type(c_ptr), value :: y
      real(dp), value :: dt
    end function
    integer(i32) function c_system_set_step_tolerance(y, tolerance) bind(c, &
        name="kershaw_system_set_step_tolerance")
      import
      type(c_ptr), value :: y
      real(dp), value :: tolerance
    end function
    integer(i32) function c_system_set_step_limit(y, steps) bind(c, &
        name="kershaw_system_set_step_limit")
      import
      type(c_ptr), value :: y
      integer(i64), value :: steps
    end function
    integer(i32) function c_system_set_monitor(y, callback, context) bind(c, &
        name="kershaw_system_set_monitor")
      import
      type(c_ptr), value :: y
      type(c_funptr), value :: callback
      type(c_ptr), value :: context
    end function
    integer(i32) function c_system_set_timed_monitor(y, seconds, callback, context) bind(c, &
        name="kershaw_system_set_timed_monitor")
      import
      type(c_ptr), value :: y
      real(dp), value :: seconds
      type(c_funptr), value :: callback
      type(c_ptr), value :: context
    end function
    integer(i32) function c_system_set_threads(y, threads) bind(c, &
        name="kershaw_system_set_threads")
      import
      type(c_ptr), value :: y
      integer(i32), value :: threads
    end function
    integer(i32) function c_system_set_path(y, path) bind(c, name="kershaw_system_set_path")
      import
      type(c_ptr), value :: y
      integer(i32), value :: path
    end function
    integer(i32) function c_system_get_fluxes(y, out, len) bind(c, name="kershaw_system_get_fluxes")
      import
      type(c_ptr), value :: y
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_system_get_production(y, out, len) bind(c, &
        name="kershaw_system_get_production")
      import
      type(c_ptr), value :: y
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_system_get_cell_reactions(y, response, response_len, out, &
        out_len) bind(c, name="kershaw_system_get_cell_reactions")
      import
      type(c_ptr), value :: y
      real(dp), intent(in) :: response(*)
      integer(i64), value :: response_len
      real(dp) :: out(*)
      integer(i64), value :: out_len
    end function
    integer(i32) function c_system_get_material_reactions(y, response, response_len, out, &
        out_len) bind(c, name="kershaw_system_get_material_reactions")
      import
      type(c_ptr), value :: y
      real(dp), intent(in) :: response(*)
      integer(i64), value :: response_len
      real(dp) :: out(*)
      integer(i64), value :: out_len
    end function
    integer(i32) function c_system_get_rates(y, which, out, len) bind(c, &
        name="kershaw_system_get_rates")
      import
      type(c_ptr), value :: y
      integer(i32), value :: which
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_system_get_tally(y, which, value) bind(c, &
        name="kershaw_system_get_tally")
      import
      type(c_ptr), value :: y
      integer(i32), value :: which
      real(dp) :: value
    end function
    integer(i32) function c_system_get_passes(y, passes) bind(c, name="kershaw_system_get_passes")
      import
      type(c_ptr), value :: y
      integer(i64) :: passes
    end function
    integer(i32) function c_system_reset_tallies(y) bind(c, name="kershaw_system_reset_tallies")
      import
      type(c_ptr), value :: y
    end function
    integer(i32) function c_system_saved_size(y, bytes) bind(c, name="kershaw_system_saved_size")
      import
      type(c_ptr), value :: y
      integer(i64) :: bytes
    end function
    integer(i32) function c_system_save(y, buffer, bytes) bind(c, name="kershaw_system_save")
      import
      type(c_ptr), value :: y
      integer(i8) :: buffer(*)
      integer(i64), value :: bytes
    end function
    integer(i32) function c_system_load(buffer, bytes, out) bind(c, name="kershaw_system_load")
      import
      integer(i8), intent(in) :: buffer(*)
      integer(i64), value :: bytes
      type(c_ptr) :: out
    end function
    integer(i32) function c_system_save_file(y, path) bind(c, name="kershaw_system_save_file")
      import
      type(c_ptr), value :: y
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(i32) function c_system_load_file(path, out) bind(c, name="kershaw_system_load_file")
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr) :: out
    end function
    integer(i32) function c_columns_create(N, columns, layers, cuts, len, out) bind(c, &
        name="kershaw_columns_create")
      import
      integer(i32), value :: N
      integer(i64), value :: columns
      integer(i64), value :: layers
      real(dp), intent(in) :: cuts(*)
      integer(i64), value :: len
      type(c_ptr) :: out
    end function
    subroutine c_columns_destroy(c) bind(c, name="kershaw_columns_destroy")
      import
      type(c_ptr), value :: c
    end subroutine
    integer(i32) function c_columns_clone(c, out) bind(c, name="kershaw_columns_clone")
      import
      type(c_ptr), value :: c
      type(c_ptr) :: out
    end function
    integer(i32) function c_columns_copy(c, from) bind(c, name="kershaw_columns_copy")
      import
      type(c_ptr), value :: c
      type(c_ptr), value :: from
    end function
    integer(i32) function c_columns_is_busy(c, busy) bind(c, name="kershaw_columns_is_busy")
      import
      type(c_ptr), value :: c
      integer(i32) :: busy
    end function
    integer(i32) function c_columns_get_shape(c, N, columns, layers) bind(c, &
        name="kershaw_columns_get_shape")
      import
      type(c_ptr), value :: c
      integer(i32) :: N
      integer(i64) :: columns
      integer(i64) :: layers
    end function
    integer(i32) function c_columns_set_layers(c, depth, depth_len, albedo, albedo_len) bind(c, &
        name="kershaw_columns_set_layers")
      import
      type(c_ptr), value :: c
      real(dp), intent(in) :: depth(*)
      integer(i64), value :: depth_len
      real(dp), intent(in) :: albedo(*)
      integer(i64), value :: albedo_len
    end function
    integer(i32) function c_columns_set_phase_series(c, terms, legendre, len) bind(c, &
        name="kershaw_columns_set_phase_series")
      import
      type(c_ptr), value :: c
      integer(i32), value :: terms
      real(dp), intent(in) :: legendre(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_columns_set_henyey_greenstein(c, g, len) bind(c, &
        name="kershaw_columns_set_henyey_greenstein")
      import
      type(c_ptr), value :: c
      real(dp), intent(in) :: g(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_columns_set_beam(c, cosine, cosine_len, flux, flux_len) bind(c, &
        name="kershaw_columns_set_beam")
      import
      type(c_ptr), value :: c
      real(dp), intent(in) :: cosine(*)
      integer(i64), value :: cosine_len
      real(dp), intent(in) :: flux(*)
      integer(i64), value :: flux_len
    end function
    integer(i32) function c_columns_set_diffuse_light(c, radiance, len) bind(c, &
        name="kershaw_columns_set_diffuse_light")
      import
      type(c_ptr), value :: c
      real(dp), intent(in) :: radiance(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_columns_set_emission(c, planck, len) bind(c, &
        name="kershaw_columns_set_emission")
      import
      type(c_ptr), value :: c
      real(dp), intent(in) :: planck(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_columns_set_ground(c, albedo, albedo_len, planck, planck_len) bind(c, &
        name="kershaw_columns_set_ground")
      import
      type(c_ptr), value :: c
      real(dp), intent(in) :: albedo(*)
      integer(i64), value :: albedo_len
      real(dp), intent(in) :: planck(*)
      integer(i64), value :: planck_len
    end function
    integer(i32) function c_columns_set_heights(c, heights, len, radius) bind(c, &
        name="kershaw_columns_set_heights")
      import
      type(c_ptr), value :: c
      real(dp), intent(in) :: heights(*)
      integer(i64), value :: len
      real(dp), value :: radius
    end function
    integer(i32) function c_columns_solve(c) bind(c, name="kershaw_columns_solve")
      import
      type(c_ptr), value :: c
    end function
    integer(i32) function c_columns_get_fluxes(c, out, len) bind(c, &
        name="kershaw_columns_get_fluxes")
      import
      type(c_ptr), value :: c
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_columns_get_mean_intensities(c, out, len) bind(c, &
        name="kershaw_columns_get_mean_intensities")
      import
      type(c_ptr), value :: c
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_columns_get_heating(c, out, len) bind(c, &
        name="kershaw_columns_get_heating")
      import
      type(c_ptr), value :: c
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_columns_get_radiances(c, level, cosines, cosines_len, azimuths, &
        azimuths_len, out, len) bind(c, name="kershaw_columns_get_radiances")
      import
      type(c_ptr), value :: c
      integer(i64), value :: level
      real(dp), intent(in) :: cosines(*)
      integer(i64), value :: cosines_len
      real(dp), intent(in) :: azimuths(*)
      integer(i64), value :: azimuths_len
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_columns_get_radiance_profiles(c, cosines, cosines_len, azimuths, &
        azimuths_len, out, len) bind(c, name="kershaw_columns_get_radiance_profiles")
      import
      type(c_ptr), value :: c
      real(dp), intent(in) :: cosines(*)
      integer(i64), value :: cosines_len
      real(dp), intent(in) :: azimuths(*)
      integer(i64), value :: azimuths_len
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_columns_differentiate_fluxes(c, weights, len) bind(c, &
        name="kershaw_columns_differentiate_fluxes")
      import
      type(c_ptr), value :: c
      real(dp), intent(in) :: weights(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_columns_differentiate_radiances(c, level, cosines, cosines_len, &
        azimuths, azimuths_len, weights, len) bind(c, &
        name="kershaw_columns_differentiate_radiances")
      import
      type(c_ptr), value :: c
      integer(i64), value :: level
      real(dp), intent(in) :: cosines(*)
      integer(i64), value :: cosines_len
      real(dp), intent(in) :: azimuths(*)
      integer(i64), value :: azimuths_len
      real(dp), intent(in) :: weights(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_columns_differentiate_radiance_profiles(c, cosines, cosines_len, &
        azimuths, azimuths_len, weights, len) bind(c, &
        name="kershaw_columns_differentiate_radiance_profiles")
      import
      type(c_ptr), value :: c
      real(dp), intent(in) :: cosines(*)
      integer(i64), value :: cosines_len
      real(dp), intent(in) :: azimuths(*)
      integer(i64), value :: azimuths_len
      real(dp), intent(in) :: weights(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_columns_get_gradient(c, which, out, len) bind(c, &
        name="kershaw_columns_get_gradient")
      import
      type(c_ptr), value :: c
      integer(i32), value :: which
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_columns_get_phase_terms(c, number) bind(c, &
        name="kershaw_columns_get_phase_terms")
      import
      type(c_ptr), value :: c
      integer(i32) :: number
    end function
    integer(i32) function c_columns_set_monitor(c, callback, context) bind(c, &
        name="kershaw_columns_set_monitor")
      import
      type(c_ptr), value :: c
      type(c_funptr), value :: callback
      type(c_ptr), value :: context
    end function
    integer(i32) function c_columns_set_timed_monitor(c, seconds, callback, context) bind(c, &
        name="kershaw_columns_set_timed_monitor")
      import
      type(c_ptr), value :: c
      real(dp), value :: seconds
      type(c_funptr), value :: callback
      type(c_ptr), value :: context
    end function
    integer(i32) function c_columns_set_threads(c, threads) bind(c, &
        name="kershaw_columns_set_threads")
      import
      type(c_ptr), value :: c
      integer(i32), value :: threads
    end function
    integer(i32) function c_columns_set_path(c, path) bind(c, name="kershaw_columns_set_path")
      import
      type(c_ptr), value :: c
      integer(i32), value :: path
    end function
    integer(i32) function c_columns_saved_size(c, bytes) bind(c, name="kershaw_columns_saved_size")
      import
      type(c_ptr), value :: c
      integer(i64) :: bytes
    end function
    integer(i32) function c_columns_save(c, buffer, bytes) bind(c, name="kershaw_columns_save")
      import
      type(c_ptr), value :: c
      integer(i8) :: buffer(*)
      integer(i64), value :: bytes
    end function
    integer(i32) function c_columns_load(buffer, bytes, out) bind(c, name="kershaw_columns_load")
      import
      integer(i8), intent(in) :: buffer(*)
      integer(i64), value :: bytes
      type(c_ptr) :: out
    end function
    integer(i32) function c_columns_save_file(c, path) bind(c, name="kershaw_columns_save_file")
      import
      type(c_ptr), value :: c
      character(kind=c_char), intent(in) :: path(*)
    end function
    integer(i32) function c_columns_load_file(path, out) bind(c, name="kershaw_columns_load_file")
      import
      character(kind=c_char), intent(in) :: path(*)
      type(c_ptr) :: out
    end function
    integer(i32) function c_integrate_planck(low, high, temperatures, len, out, out_len) bind(c, &
        name="kershaw_integrate_planck")
      import
      real(dp), value :: low
      real(dp), value :: high
      real(dp), intent(in) :: temperatures(*)
      integer(i64), value :: len
      real(dp) :: out(*)
      integer(i64), value :: out_len
    end function
    integer(i32) function c_close_moments(N, basis, moments, points, next) bind(c, &
        name="kershaw_close_moments")
      import
      integer(i32), value :: N
      integer(i32), value :: basis
      real(dp), intent(in) :: moments(*)
      integer(i64), value :: points
      real(dp) :: next(*)
    end function
    integer(i32) function c_compute_bounds(N, basis, moments, points, lower, upper, len) bind(c, &
        name="kershaw_compute_bounds")
      import
      integer(i32), value :: N
      integer(i32), value :: basis
      real(dp), intent(in) :: moments(*)
      integer(i64), value :: points
      real(dp) :: lower(*)
      real(dp) :: upper(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_compute_flux(N, basis, moments, points, flux, len) bind(c, &
        name="kershaw_compute_flux")
      import
      integer(i32), value :: N
      integer(i32), value :: basis
      real(dp), intent(in) :: moments(*)
      integer(i64), value :: points
      real(dp) :: flux(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_test_realizable(N, basis, moments, points, tolerance, flags, &
        len) bind(c, name="kershaw_test_realizable")
      import
      integer(i32), value :: N
      integer(i32), value :: basis
      real(dp), intent(in) :: moments(*)
      integer(i64), value :: points
      real(dp), value :: tolerance
      integer(i32) :: flags(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_compute_theta(N, basis, means, values, points, theta, len) bind(c, &
        name="kershaw_compute_theta")
      import
      integer(i32), value :: N
      integer(i32), value :: basis
      real(dp), intent(in) :: means(*)
      real(dp), intent(in) :: values(*)
      integer(i64), value :: points
      real(dp) :: theta(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_compute_wave_speeds(N, basis, moments, points, speeds, len) bind(c, &
        name="kershaw_compute_wave_speeds")
      import
      integer(i32), value :: N
      integer(i32), value :: basis
      real(dp), intent(in) :: moments(*)
      integer(i64), value :: points
      real(dp) :: speeds(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_convert_moments(N, basis, moments, points, new_basis, out, &
        len) bind(c, name="kershaw_convert_moments")
      import
      integer(i32), value :: N
      integer(i32), value :: basis
      real(dp), intent(in) :: moments(*)
      integer(i64), value :: points
      integer(i32), value :: new_basis
      real(dp) :: out(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_ordinates_from_moments(N, basis, moments, points, directions, mu, &
        weights, len) bind(c, name="kershaw_ordinates_from_moments")
      import
      integer(i32), value :: N
      integer(i32), value :: basis
      real(dp), intent(in) :: moments(*)
      integer(i64), value :: points
      integer(i64), value :: directions
      real(dp) :: mu(*)
      real(dp) :: weights(*)
      integer(i64), value :: len
    end function
    integer(i32) function c_moments_from_ordinates(N, basis, mu, weights, directions, psi, points, &
        moments, len) bind(c, name="kershaw_moments_from_ordinates")
      import
      integer(i32), value :: N
      integer(i32), value :: basis
      real(dp), intent(in) :: mu(*)
      real(dp), intent(in) :: weights(*)
      integer(i64), value :: directions
      real(dp), intent(in) :: psi(*)
      integer(i64), value :: points
      real(dp) :: moments(*)
      integer(i64), value :: len
    end function
    pure type(c_ptr) function c_version() bind(c, name="kershaw_version")
      import
    end function
    pure type(c_ptr) function c_last_error() bind(c, name="kershaw_last_error")
      import
    end function
    pure integer(i64) function c_last_error_index(which) bind(c, name="kershaw_last_error_index")
      import
      integer(i32), value :: which
    end function
    pure type(c_ptr) function c_error_name(code) bind(c, name="kershaw_error_name")
      import
      integer(i32), value :: code
    end function
    integer(i32) function c_get_best_path(path) bind(c, name="kershaw_get_best_path")
      import
      integer(i32) :: path
    end function
    pure type(c_ptr) function c_path_name(path) bind(c, name="kershaw_path_name")
      import
      integer(i32), value :: path
    end function
    pure type(c_ptr) function c_last_error_from_one() bind(c, name="kershaw_last_error_from_one")
      import
    end function
    subroutine c_set_last_error(message) bind(c, name="kershaw_set_last_error")
      import
      character(kind=c_char), intent(in) :: message(*)
    end subroutine
    integer(i32) function c_release_when_unused(context, release) bind(c, &
        name="kershaw_release_when_unused")
      import
      type(c_ptr), value :: context
      type(c_funptr), value :: release
    end function
    pure integer(i64) function c_find_loan(s) bind(c, name="kershaw_find_loan")
      import
      type(c_ptr), value :: s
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
  end interface

contains

  ! ---- Integers and strings ----

  ! So that a huge 8-byte integer is refused, and does not wrap to a valid one.
  pure recursive integer(i32) function saturated(value)
    integer(i64), intent(in) :: value
    saturated = int(max(-int(huge(saturated), i64), min(value, int(huge(saturated), i64))), i32)
  end function

  pure recursive integer(i32) function narrow(value)
    integer, intent(in) :: value
    narrow = saturated(int(value, i64))
  end function

  recursive subroutine store_count(name, wide, value, stat, errmsg)
    character(*), intent(in) :: name
    integer(i64), intent(in) :: wide; integer(i32), intent(out) :: value
    integer, intent(inout), optional :: stat; character(*), intent(inout), optional :: errmsg
    value = saturated(wide)
    if (value == wide) return
    call refuse(KERSHAW_ERROR_RANGE, name // ": the result needs an integer(int64)", stat, errmsg)
  end subroutine

  ! No function in this module has a result of deferred length: gfortran keeps that length in a
  ! static variable, which threads would share.
  pure recursive function from_c(pointer) result(text)
    type(c_ptr), intent(in) :: pointer
    character(strlen(pointer)) :: text
    call memcpy(text, pointer, len(text, c_size_t))
  end function

  ! ---- Errors ----

  recursive function kershaw_last_error() result(text)
    character(strlen(c_last_error_from_one())) :: text
    text = from_c(c_last_error_from_one())
  end function

  ! Counted from 1; it is 0 if the last message names no such place.
  recursive integer function kershaw_last_error_index(which)
    integer, intent(in) :: which
    kershaw_last_error_index = int(c_last_error_index(narrow(which))) + 1
  end function

  recursive subroutine fail(code, message, stat, errmsg)
    integer, intent(in) :: code; character(*), intent(in) :: message
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    if (.not. present(stat)) then
      write (error_unit, "(a)") trim(message)
      flush (error_unit)
      error stop 1
    end if
    stat = code
    if (present(errmsg)) errmsg = message
  end subroutine

  ! For an error that only this module can see.
  recursive subroutine refuse(code, message, stat, errmsg)
    integer, intent(in) :: code; character(*), intent(in) :: message
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call c_set_last_error(message // c_null_char)
    call fail(code, message, stat, errmsg)
  end subroutine

  recursive subroutine report(code, stat, errmsg)
    integer(i32), intent(in) :: code
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    if (present(stat)) stat = KERSHAW_OK
    if (code /= KERSHAW_OK) call fail(int(code), kershaw_last_error(), stat, errmsg)
  end subroutine

  ! As report, but where the library refused the counts of -1, it tells which shape was wrong.
  recursive subroutine report_shapes(code, name, arrays, stat, errmsg)
    integer(i32), intent(in) :: code; character(*), intent(in) :: name
    type(verdict), intent(in) :: arrays
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    if (code == KERSHAW_ERROR_LENGTH .or. code == KERSHAW_ERROR_RANGE) then
      if (arrays%complaint /= "") then
        call c_set_last_error(name // ": an array has the wrong shape" // c_null_char)
        call fail(KERSHAW_ERROR_LENGTH, name // ": " // arrays%complaint, stat, errmsg)
        return
      end if
    end if
    call report(code, stat, errmsg)
  end subroutine

  ! ---- Shapes ----

  ! The number of values in a point of a call without a solver.
  pure recursive integer(i64) function width(N, basis)
    integer, intent(in) :: N; integer, intent(in), optional :: basis
    width = UNKNOWN
    if (N < 1 .or. N > KERSHAW_MAX_MOMENT_ORDER) return
    width = product(point_axes(int(N, i64), 1_i64, basis))
  end function

  ! The extents (moment, band) of a solver's point. Without a basis, it is a state vector's.
  pure recursive function point_axes(N, bands, basis) result(extents)
    integer(i64), intent(in) :: N, bands; integer, intent(in), optional :: basis
    integer(i64) :: extents(2)
    extents = [N + 1, bands]
    if (.not. present(basis)) return
    if (basis == KERSHAW_BASIS_DENSITY) extents(1) = 1
    if (basis /= KERSHAW_BASIS_BANDS) extents(2) = 1
  end function

  ! The extents (node, cell).
  pure recursive function layout_axes(cells, k, layout) result(extents)
    integer(i64), intent(in) :: cells, k; integer, intent(in) :: layout
    integer(i64) :: extents(2)
    extents = [merge(k + 1, 1_i64, layout == KERSHAW_LAYOUT_NODES), cells]
    if (layout == KERSHAW_LAYOUT_UNIFORM) extents(2) = 1
  end function

  ! The extents (term, layer) of one column.
  pure recursive function gradient_axes(layers, terms, which) result(extents)
    integer(i64), intent(in) :: layers, terms; integer, intent(in) :: which
    integer(i64) :: extents(2)
    extents = 1
    if (any(which == [KERSHAW_GRADIENT_DEPTH, KERSHAW_GRADIENT_ALBEDO])) extents(2) = layers
    if (which == KERSHAW_GRADIENT_PHASE) extents = [max(terms, 1_i64), layers]
    if (which == KERSHAW_GRADIENT_EMISSION) extents(2) = layers + 1
  end function

  ! Rounded up, so that a remainder shows as a wrong shape.
  pure recursive integer(i64) function quotient(total, part)
    integer(i64), intent(in) :: total, part
    quotient = 0
    if (part > 0) quotient = (total + part - 1) / part
  end function

  ! How an array of the shape `given` arranges its points, each of `values` values.
  pure recursive function batch_axes(given, values) result(extents)
    integer(i64), intent(in) :: given(:), values
    integer(i64) :: extents(2)
    extents = 1
    if (size(given) == 1) then
      extents(1) = quotient(given(1), values)
    else if (size(given) == 2 .and. values == 1) then
      extents = given
    else
      extents(:size(given) - 1) = given(2:)
    end if
  end function

  ! The extents `wanted`, with 1 for the last if an array of the shape `given` does without it.
  pure recursive function one_or_all(given, wanted) result(extents)
    integer(i64), intent(in) :: given(:), wanted(:)
    integer(i64) :: extents(size(wanted))
    extents = wanted
    if (product(given) == product(wanted) .or. any(given(size(wanted):) /= 1)) return
    extents(size(wanted)) = min(wanted(size(wanted)), 1_i64)
  end function

  ! Whether an array of the shape `given` has the extents `wanted`, axes of extent 1 aside. Its last
  ! axis may stand for all the rest, so it may be flat, or (moment, point).
  pure recursive logical function conforms(given, wanted)
    integer(i64), intent(in) :: given(:), wanted(:)
    integer :: i, next
    conforms = product(given) == product(wanted)
    next = 1
    do i = 1, size(given)
      if (.not. conforms .or. all(given(i + 1:) == 1)) return
      if (given(i) == 1) cycle
      do while (next < size(wanted) .and. wanted(next) == 1)
        next = next + 1
      end do
      conforms = given(i) == wanted(next)
      next = min(next + 1, size(wanted))
    end do
  end function

  ! Adds one array to the verdict. If `banded`, its first two axes may also be one: a flat point.
  recursive subroutine check(arrays, name, given, wanted, banded)
    type(verdict), intent(inout) :: arrays; character(*), intent(in) :: name
    integer(i64), intent(in) :: given(:), wanted(:); logical, intent(in), optional :: banded
    character(*), parameter :: LIST = "(*(i0, :, ', '))"
    character(90) :: has, wants
    if (any(wanted < 0)) arrays%fits = .false.
    if (.not. arrays%fits) return
    if (conforms(given, wanted)) return
    if (present(banded)) then
      if (conforms(given, [wanted(1) * wanted(2), wanted(3:)])) return
    end if
    write (has, LIST) given
    wants = "1"
    if (any(wanted /= 1)) write (wants, LIST) pack(wanted, wanted /= 1)
    arrays = verdict(.false., &
        name // " has shape (" // trim(has) // "); it must be (" // trim(wants) // ")")
  end subroutine

  pure recursive integer(i64) function counted(arrays, count)
    type(verdict), intent(in) :: arrays; integer(i64), intent(in) :: count
    counted = merge(count, -1_i64, arrays%fits)
  end function

  ! ---- Carrying callbacks ----

  recursive type(c_ptr) function new_hook(context, data, exchange, monitor)
    class(*), intent(inout), target, optional :: context
    procedure(kershaw_data_callback), optional :: data
    procedure(kershaw_exchange_callback), optional :: exchange
    procedure(kershaw_monitor_callback), optional :: monitor
    type(hook), pointer :: h
    allocate(h)
    h%context => h%placeholder
    if (present(context)) h%context => context
    if (present(data)) h%data => data
    if (present(exchange)) h%exchange => exchange
    if (present(monitor)) h%monitor => monitor
    new_hook = c_loc(h)
  end function

  recursive subroutine free_when_unused(carrier)
    type(c_ptr), intent(in) :: carrier
    call report(c_release_when_unused(carrier, c_funloc(call_release)))
  end subroutine

  recursive subroutine call_release(context) bind(c, name="")
    type(c_ptr), value :: context
    type(hook), pointer :: h
    call c_f_pointer(context, h)
    deallocate(h)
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

  ! ---- The handle of a solver ----

  pure recursive type(c_ptr) function solver_pointer(s)
    type(kershaw_solver), intent(in) :: s
    solver_pointer = s%handle
    if (s%loan == 0) return
    if (c_find_loan(s%handle) /= s%loan) solver_pointer = c_null_ptr
  end function

  ! Its `kershaw_solver *`, to lend to C code; c_null_ptr if it has not been created.
  pure recursive type(c_ptr) function kershaw_handle(s)
    type(kershaw_solver), intent(in) :: s
    kershaw_handle = solver_pointer(s)
  end function

  recursive subroutine kershaw_destroy(s, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: busy
    if (present(stat)) stat = KERSHAW_OK
    if (.not. c_associated(solver_pointer(s))) return
    if (c_is_busy(s%handle, busy) /= KERSHAW_OK) busy = 1
    if (s%loan /= 0) then
      call refuse(KERSHAW_ERROR_UNSUPPORTED, "kershaw_destroy: the solver is " // &
          "borrowed, and ends with its owner", stat, errmsg)
    else if (busy /= 0) then
      call refuse(KERSHAW_ERROR_BUSY, "kershaw_destroy: the solver is in use, " // &
          "by another thread or by the call that made this callback", stat, errmsg)
    else
      call c_destroy(s%handle)
      s%handle = c_null_ptr
    end if
  end subroutine

  ! ---- The handle of a system ----

  pure recursive type(c_ptr) function system_pointer(y)
    type(kershaw_system), intent(in) :: y
    system_pointer = y%handle
    if (y%loan == 0) return
    if (c_find_loan(y%handle) /= y%loan) system_pointer = c_null_ptr
  end function

  ! Its `kershaw_system *`, to lend to C code; c_null_ptr if it has not been created.
  pure recursive type(c_ptr) function kershaw_system_handle(y)
    type(kershaw_system), intent(in) :: y
    kershaw_system_handle = system_pointer(y)
  end function

  recursive subroutine kershaw_system_destroy(y, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: busy
    if (present(stat)) stat = KERSHAW_OK
    if (.not. c_associated(system_pointer(y))) return
    if (c_system_is_busy(y%handle, busy) /= KERSHAW_OK) busy = 1
    if (y%loan /= 0) then
      call refuse(KERSHAW_ERROR_UNSUPPORTED, "kershaw_system_destroy: the system is " // &
          "borrowed, and ends with its owner", stat, errmsg)
    else if (busy /= 0) then
      call refuse(KERSHAW_ERROR_BUSY, "kershaw_system_destroy: the system is in use, " // &
          "by another thread or by the call that made this callback", stat, errmsg)
    else
      call c_system_destroy(y%handle)
      y%handle = c_null_ptr
    end if
  end subroutine

  ! ---- The handle of a columns ----

  pure recursive type(c_ptr) function columns_pointer(c)
    type(kershaw_columns), intent(in) :: c
    columns_pointer = c%handle
    if (c%loan == 0) return
    if (c_find_loan(c%handle) /= c%loan) columns_pointer = c_null_ptr
  end function

  ! Its `kershaw_columns *`, to lend to C code; c_null_ptr if it has not been created.
  pure recursive type(c_ptr) function kershaw_columns_handle(c)
    type(kershaw_columns), intent(in) :: c
    kershaw_columns_handle = columns_pointer(c)
  end function

  recursive subroutine kershaw_columns_destroy(c, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: busy
    if (present(stat)) stat = KERSHAW_OK
    if (.not. c_associated(columns_pointer(c))) return
    if (c_columns_is_busy(c%handle, busy) /= KERSHAW_OK) busy = 1
    if (c%loan /= 0) then
      call refuse(KERSHAW_ERROR_UNSUPPORTED, "kershaw_columns_destroy: the columns is " // &
          "borrowed, and ends with its owner", stat, errmsg)
    else if (busy /= 0) then
      call refuse(KERSHAW_ERROR_BUSY, "kershaw_columns_destroy: the columns is in use, " // &
          "by another thread or by the call that made this callback", stat, errmsg)
    else
      call c_columns_destroy(c%handle)
      c%handle = c_null_ptr
    end if
  end subroutine

  ! ---- The calls ----

  recursive subroutine kershaw_create(N, k, cells, out, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: k
    integer, intent(in) :: cells
    type(kershaw_solver), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_create(narrow(N), narrow(k), int(cells, i64), out%handle), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_create_banded(N, k, cells, cuts, out, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: k
    integer, intent(in) :: cells
    real(dp), intent(in) :: cuts(:)
    type(kershaw_solver), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: len
    len = product(shape(cuts, i64))
    call report(c_create_banded(narrow(N), narrow(k), int(cells, i64), cuts, len, out%handle), &
        stat, errmsg)
  end subroutine

  recursive subroutine kershaw_clone(s, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    type(kershaw_solver), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_clone(solver_pointer(s), out%handle), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_copy(s, from, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    type(kershaw_solver), intent(in) :: from
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_copy(solver_pointer(s), solver_pointer(from)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_shape(s, N, k, cells, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(out), optional :: N
    integer, intent(out), optional :: k
    integer, intent(out), optional :: cells
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: N_c
    integer(i32) :: k_c
    integer(i64) :: cells_c
    N_c = 0
    k_c = 0
    cells_c = 0
    call report(c_get_shape(solver_pointer(s), N_c, k_c, cells_c), stat, errmsg)
    if (present(N)) N = int(N_c)
    if (present(k)) k = int(k_c)
    if (present(cells)) cells = int(cells_c)
  end subroutine

  recursive subroutine kershaw_get_bands(s, bands, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(out) :: bands
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: bands_c
    bands_c = 0
    call report(c_get_bands(solver_pointer(s), bands_c), stat, errmsg)
    bands = int(bands_c)
  end subroutine

  recursive subroutine kershaw_get_cuts(s, cuts, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    real(dp), intent(inout) :: cuts(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_cuts(solver_pointer(s), cuts, product(shape(cuts, i64))), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_closure(s, kind, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: kind
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_closure(solver_pointer(s), narrow(kind)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_closure(s, kind, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(out) :: kind
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: kind_c
    kind_c = 0
    call report(c_get_closure(solver_pointer(s), kind_c), stat, errmsg)
    kind = int(kind_c)
  end subroutine

  recursive subroutine kershaw_set_case(s, which, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: which
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_case(solver_pointer(s), narrow(which)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_is_busy(s, busy, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    logical, intent(out) :: busy
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: busy_c
    busy_c = 0
    call report(c_is_busy(solver_pointer(s), busy_c), stat, errmsg)
    busy = busy_c /= 0
  end subroutine

  recursive subroutine kershaw_set_mesh(s, edges, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    real(dp), intent(in) :: edges(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_mesh(solver_pointer(s), edges, product(shape(edges, i64))), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_mesh(s, edges, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    real(dp), intent(inout) :: edges(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_mesh(solver_pointer(s), edges, product(shape(edges, i64))), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_geometry(s, kind, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: kind
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_geometry(solver_pointer(s), narrow(kind)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_geometry(s, kind, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(out) :: kind
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: kind_c
    kind_c = 0
    call report(c_get_geometry(solver_pointer(s), kind_c), stat, errmsg)
    kind = int(kind_c)
  end subroutine

  recursive subroutine get_nodes_any_rank(s, z, z_shape, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    real(dp), intent(inout) :: z(*)
    integer(i64), intent(in) :: z_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "z", z_shape, [integer(i64) :: solver_k(solver_pointer(s)) + 1, &
        solver_cells(solver_pointer(s))])
    call report_shapes(c_get_nodes(solver_pointer(s), z, counted(arrays, product(z_shape))), &
        "kershaw_get_nodes", arrays, stat, errmsg)
  end subroutine

  recursive subroutine get_nodes_1(s, z, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    real(dp), intent(inout) :: z(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_nodes_any_rank(s, z, shape(z, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_nodes_2(s, z, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    real(dp), intent(inout) :: z(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_nodes_any_rank(s, z, shape(z, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_weights_any_rank(s, weights, weights_shape, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    real(dp), intent(inout) :: weights(*)
    integer(i64), intent(in) :: weights_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "weights", weights_shape, [integer(i64) :: solver_k(solver_pointer(s)) + 1, &
        solver_cells(solver_pointer(s))])
    call report_shapes(c_get_weights(solver_pointer(s), weights, &
        counted(arrays, product(weights_shape))), "kershaw_get_weights", arrays, stat, errmsg)
  end subroutine

  recursive subroutine get_weights_1(s, weights, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    real(dp), intent(inout) :: weights(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_weights_any_rank(s, weights, shape(weights, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_weights_2(s, weights, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    real(dp), intent(inout) :: weights(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_weights_any_rank(s, weights, shape(weights, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_moments_any_rank(s, basis, layout, values, values_shape, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(*)
    integer(i64), intent(in) :: values_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "values", values_shape, [integer(i64) :: point_axes( &
        solver_N(solver_pointer(s)), solver_bands(solver_pointer(s)), basis), &
        layout_axes(solver_cells(solver_pointer(s)), solver_k(solver_pointer(s)), layout)], &
        banded=.true.)
    call report_shapes(c_set_moments(solver_pointer(s), narrow(basis), narrow(layout), values, &
        counted(arrays, product(values_shape))), "kershaw_set_moments", arrays, stat, errmsg)
  end subroutine

  recursive subroutine set_moments_0(s, basis, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis
    integer, intent(in) :: layout
    real(dp), intent(in) :: values
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_moments_any_rank(s, basis, layout, [values], SCALAR, stat, errmsg)
  end subroutine

  recursive subroutine set_moments_1(s, basis, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_moments_any_rank(s, basis, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_moments_2(s, basis, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_moments_any_rank(s, basis, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_moments_3(s, basis, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_moments_any_rank(s, basis, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_moments_4(s, basis, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(:,:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_moments_any_rank(s, basis, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_moments_any_rank(s, basis, layout, out, out_shape, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: basis
    integer, intent(in) :: layout
    real(dp), intent(inout) :: out(*)
    integer(i64), intent(in) :: out_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "out", out_shape, [integer(i64) :: point_axes(solver_N(solver_pointer(s)), &
        solver_bands(solver_pointer(s)), basis), layout_axes(solver_cells(solver_pointer(s)), &
        solver_k(solver_pointer(s)), layout)], banded=.true.)
    call report_shapes(c_get_moments(solver_pointer(s), narrow(basis), narrow(layout), out, &
        counted(arrays, product(out_shape))), "kershaw_get_moments", arrays, stat, errmsg)
  end subroutine

  recursive subroutine get_moments_1(s, basis, layout, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: basis
    integer, intent(in) :: layout
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_moments_any_rank(s, basis, layout, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_moments_2(s, basis, layout, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: basis
    integer, intent(in) :: layout
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_moments_any_rank(s, basis, layout, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_moments_3(s, basis, layout, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: basis
    integer, intent(in) :: layout
    real(dp), intent(inout) :: out(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_moments_any_rank(s, basis, layout, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_moments_4(s, basis, layout, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: basis
    integer, intent(in) :: layout
    real(dp), intent(inout) :: out(:,:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_moments_any_rank(s, basis, layout, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine sample_any_rank(s, basis, z, z_shape, out, out_shape, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: basis
    real(dp), intent(in) :: z(*)
    integer(i64), intent(in) :: z_shape(:)
    real(dp), intent(inout) :: out(*)
    integer(i64), intent(in) :: out_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: points(2)
    type(verdict) :: arrays
    points = batch_axes(z_shape, product([integer(i64) :: 1]))
    call check(arrays, "z", z_shape, [integer(i64) :: points])
    call check(arrays, "out", out_shape, [integer(i64) :: point_axes(solver_N(solver_pointer(s)), &
        solver_bands(solver_pointer(s)), basis), points], banded=.true.)
    call report_shapes(c_sample(solver_pointer(s), narrow(basis), z, &
        counted(arrays, product(points)), out, counted(arrays, product(out_shape))), &
        "kershaw_sample", arrays, stat, errmsg)
  end subroutine

  recursive subroutine sample_00(s, basis, z, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: basis
    real(dp), intent(in) :: z
    real(dp), intent(inout) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    real(dp) :: out_array(1)
    out_array = out
    call sample_any_rank(s, basis, [z], SCALAR, out_array, SCALAR, stat, errmsg)
    out = out_array(1)
  end subroutine

  recursive subroutine sample_01(s, basis, z, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: basis
    real(dp), intent(in) :: z
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call sample_any_rank(s, basis, [z], SCALAR, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine sample_02(s, basis, z, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: basis
    real(dp), intent(in) :: z
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call sample_any_rank(s, basis, [z], SCALAR, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine sample_11(s, basis, z, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: basis
    real(dp), intent(in) :: z(:)
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call sample_any_rank(s, basis, z, shape(z, i64), out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine sample_12(s, basis, z, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: basis
    real(dp), intent(in) :: z(:)
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call sample_any_rank(s, basis, z, shape(z, i64), out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine sample_13(s, basis, z, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: basis
    real(dp), intent(in) :: z(:)
    real(dp), intent(inout) :: out(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call sample_any_rank(s, basis, z, shape(z, i64), out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_coefficients_any_rank(s, basis, values, values_shape, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis
    real(dp), intent(in) :: values(*)
    integer(i64), intent(in) :: values_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "values", values_shape, [integer(i64) :: point_axes( &
        solver_N(solver_pointer(s)), solver_bands(solver_pointer(s)), basis), &
        solver_k(solver_pointer(s)), solver_cells(solver_pointer(s))], banded=.true.)
    call report_shapes(c_set_coefficients(solver_pointer(s), narrow(basis), values, &
        counted(arrays, product(values_shape))), "kershaw_set_coefficients", arrays, stat, errmsg)
  end subroutine

  recursive subroutine set_coefficients_1(s, basis, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis
    real(dp), intent(in) :: values(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_coefficients_any_rank(s, basis, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_coefficients_2(s, basis, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis
    real(dp), intent(in) :: values(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_coefficients_any_rank(s, basis, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_coefficients_3(s, basis, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis
    real(dp), intent(in) :: values(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_coefficients_any_rank(s, basis, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_coefficients_4(s, basis, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis
    real(dp), intent(in) :: values(:,:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_coefficients_any_rank(s, basis, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_coefficients_any_rank(s, basis, out, out_shape, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: basis
    real(dp), intent(inout) :: out(*)
    integer(i64), intent(in) :: out_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "out", out_shape, [integer(i64) :: point_axes(solver_N(solver_pointer(s)), &
        solver_bands(solver_pointer(s)), basis), solver_k(solver_pointer(s)), &
        solver_cells(solver_pointer(s))], banded=.true.)
    call report_shapes(c_get_coefficients(solver_pointer(s), narrow(basis), out, &
        counted(arrays, product(out_shape))), "kershaw_get_coefficients", arrays, stat, errmsg)
  end subroutine

  recursive subroutine get_coefficients_1(s, basis, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: basis
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_coefficients_any_rank(s, basis, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_coefficients_2(s, basis, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: basis
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_coefficients_any_rank(s, basis, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_coefficients_3(s, basis, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: basis
    real(dp), intent(inout) :: out(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_coefficients_any_rank(s, basis, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_coefficients_4(s, basis, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: basis
    real(dp), intent(inout) :: out(:,:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_coefficients_any_rank(s, basis, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_ordinates_any_rank(s, layout, mu, weights, psi, psi_shape, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: mu(:)
    real(dp), intent(in) :: weights(:)
    real(dp), intent(in) :: psi(*)
    integer(i64), intent(in) :: psi_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: directions
    type(verdict) :: arrays
    directions = product(shape(mu, i64))
    call check(arrays, "weights", shape(weights, i64), [integer(i64) :: directions])
    call check(arrays, "psi", psi_shape, [integer(i64) :: directions, &
        layout_axes(solver_cells(solver_pointer(s)), solver_k(solver_pointer(s)), layout)])
    call report_shapes(c_set_ordinates(solver_pointer(s), narrow(layout), mu, weights, &
        counted(arrays, directions), psi, counted(arrays, product(psi_shape))), &
        "kershaw_set_ordinates", arrays, stat, errmsg)
  end subroutine

  recursive subroutine set_ordinates_111(s, layout, mu, weights, psi, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: mu(:)
    real(dp), intent(in) :: weights(:)
    real(dp), intent(in) :: psi(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_ordinates_any_rank(s, layout, mu, weights, psi, shape(psi, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_ordinates_112(s, layout, mu, weights, psi, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: mu(:)
    real(dp), intent(in) :: weights(:)
    real(dp), intent(in) :: psi(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_ordinates_any_rank(s, layout, mu, weights, psi, shape(psi, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_ordinates_113(s, layout, mu, weights, psi, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: mu(:)
    real(dp), intent(in) :: weights(:)
    real(dp), intent(in) :: psi(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_ordinates_any_rank(s, layout, mu, weights, psi, shape(psi, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_ordinates_any_rank(s, layout, mu, weights, psi, psi_shape, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: mu(:)
    real(dp), intent(in) :: weights(:)
    real(dp), intent(inout) :: psi(*)
    integer(i64), intent(in) :: psi_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: directions
    type(verdict) :: arrays
    directions = product(shape(mu, i64))
    call check(arrays, "weights", shape(weights, i64), [integer(i64) :: directions])
    call check(arrays, "psi", psi_shape, [integer(i64) :: directions, &
        layout_axes(solver_cells(solver_pointer(s)), solver_k(solver_pointer(s)), layout)])
    call report_shapes(c_get_ordinates(solver_pointer(s), narrow(layout), mu, weights, &
        counted(arrays, directions), psi, counted(arrays, product(psi_shape))), &
        "kershaw_get_ordinates", arrays, stat, errmsg)
  end subroutine

  recursive subroutine get_ordinates_111(s, layout, mu, weights, psi, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: mu(:)
    real(dp), intent(in) :: weights(:)
    real(dp), intent(inout) :: psi(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_ordinates_any_rank(s, layout, mu, weights, psi, shape(psi, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_ordinates_112(s, layout, mu, weights, psi, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: mu(:)
    real(dp), intent(in) :: weights(:)
    real(dp), intent(inout) :: psi(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_ordinates_any_rank(s, layout, mu, weights, psi, shape(psi, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_ordinates_113(s, layout, mu, weights, psi, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: mu(:)
    real(dp), intent(in) :: weights(:)
    real(dp), intent(inout) :: psi(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_ordinates_any_rank(s, layout, mu, weights, psi, shape(psi, i64), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_time(s, t, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    real(dp), intent(in) :: t
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_time(solver_pointer(s), t), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_time(s, t, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    real(dp), intent(out) :: t
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_time(solver_pointer(s), t), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_theta(s, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_theta(solver_pointer(s), out, product(shape(out, i64))), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_speed(s, speed, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    real(dp), intent(in) :: speed
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_speed(solver_pointer(s), speed), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_speed(s, speed, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    real(dp), intent(out) :: speed
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_speed(solver_pointer(s), speed), stat, errmsg)
  end subroutine

  recursive subroutine set_absorption_any_rank(s, layout, values, values_shape, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(*)
    integer(i64), intent(in) :: values_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "values", values_shape, [integer(i64) :: layout_axes( &
        solver_cells(solver_pointer(s)), solver_k(solver_pointer(s)), layout)])
    call report_shapes(c_set_absorption(solver_pointer(s), narrow(layout), values, &
        counted(arrays, product(values_shape))), "kershaw_set_absorption", arrays, stat, errmsg)
  end subroutine

  recursive subroutine set_absorption_0(s, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: values
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_absorption_any_rank(s, layout, [values], SCALAR, stat, errmsg)
  end subroutine

  recursive subroutine set_absorption_1(s, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_absorption_any_rank(s, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_absorption_2(s, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_absorption_any_rank(s, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_scattering_any_rank(s, layout, values, values_shape, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(*)
    integer(i64), intent(in) :: values_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "values", values_shape, [integer(i64) :: layout_axes( &
        solver_cells(solver_pointer(s)), solver_k(solver_pointer(s)), layout)])
    call report_shapes(c_set_scattering(solver_pointer(s), narrow(layout), values, &
        counted(arrays, product(values_shape))), "kershaw_set_scattering", arrays, stat, errmsg)
  end subroutine

  recursive subroutine set_scattering_0(s, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: values
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_scattering_any_rank(s, layout, [values], SCALAR, stat, errmsg)
  end subroutine

  recursive subroutine set_scattering_1(s, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_scattering_any_rank(s, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_scattering_2(s, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_scattering_any_rank(s, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_source_any_rank(s, basis, layout, values, values_shape, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(*)
    integer(i64), intent(in) :: values_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "values", values_shape, [integer(i64) :: point_axes( &
        solver_N(solver_pointer(s)), solver_bands(solver_pointer(s)), basis), &
        layout_axes(solver_cells(solver_pointer(s)), solver_k(solver_pointer(s)), layout)], &
        banded=.true.)
    call report_shapes(c_set_source(solver_pointer(s), narrow(basis), narrow(layout), values, &
        counted(arrays, product(values_shape))), "kershaw_set_source", arrays, stat, errmsg)
  end subroutine

  recursive subroutine set_source_0(s, basis, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis
    integer, intent(in) :: layout
    real(dp), intent(in) :: values
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_source_any_rank(s, basis, layout, [values], SCALAR, stat, errmsg)
  end subroutine

  recursive subroutine set_source_1(s, basis, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_source_any_rank(s, basis, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_source_2(s, basis, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_source_any_rank(s, basis, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_source_3(s, basis, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_source_any_rank(s, basis, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_source_4(s, basis, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(:,:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_source_any_rank(s, basis, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_absorption_callback(s, callback, context, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    procedure(kershaw_data_callback) :: callback
    class(*), intent(inout), target, optional :: context
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: carrier; type(c_funptr) :: adapter
    carrier = new_hook(context, data=callback)
    adapter = c_funloc(call_data)
    call report(c_set_absorption_callback(solver_pointer(s), adapter, carrier), stat, errmsg)
    call free_when_unused(carrier)
  end subroutine

  recursive subroutine kershaw_set_scattering_callback(s, callback, context, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    procedure(kershaw_data_callback) :: callback
    class(*), intent(inout), target, optional :: context
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: carrier; type(c_funptr) :: adapter
    carrier = new_hook(context, data=callback)
    adapter = c_funloc(call_data)
    call report(c_set_scattering_callback(solver_pointer(s), adapter, carrier), stat, errmsg)
    call free_when_unused(carrier)
  end subroutine

  recursive subroutine kershaw_set_source_callback(s, basis, callback, context, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: basis
    procedure(kershaw_data_callback) :: callback
    class(*), intent(inout), target, optional :: context
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: carrier; type(c_funptr) :: adapter
    carrier = new_hook(context, data=callback)
    adapter = c_funloc(call_data)
    call report(c_set_source_callback(solver_pointer(s), narrow(basis), adapter, carrier), stat, &
        errmsg)
    call free_when_unused(carrier)
  end subroutine

  recursive subroutine set_phase_function_any_rank(s, layout, legendre, legendre_shape, stat, &
      errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: legendre(*)
    integer(i64), intent(in) :: legendre_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "legendre", legendre_shape, [integer(i64) :: solver_N( &
        solver_pointer(s)) + 1, layout_axes(solver_cells(solver_pointer(s)), &
        solver_k(solver_pointer(s)), layout)])
    call report_shapes(c_set_phase_function(solver_pointer(s), narrow(layout), legendre, &
        counted(arrays, product(legendre_shape))), "kershaw_set_phase_function", arrays, stat, &
        errmsg)
  end subroutine

  recursive subroutine set_phase_function_1(s, layout, legendre, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: legendre(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_phase_function_any_rank(s, layout, legendre, shape(legendre, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_phase_function_2(s, layout, legendre, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: legendre(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_phase_function_any_rank(s, layout, legendre, shape(legendre, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_phase_function_3(s, layout, legendre, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: legendre(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_phase_function_any_rank(s, layout, legendre, shape(legendre, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_phase_series_any_rank(s, layout, legendre, legendre_shape, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: legendre(*)
    integer(i64), intent(in) :: legendre_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: terms
    type(verdict) :: arrays
    terms = quotient(product(legendre_shape), product( &
        [integer(i64) :: layout_axes(solver_cells(solver_pointer(s)), solver_k(solver_pointer(s)), &
        layout)]))
    call check(arrays, "legendre", legendre_shape, [integer(i64) :: terms, &
        layout_axes(solver_cells(solver_pointer(s)), solver_k(solver_pointer(s)), layout)])
    call report_shapes(c_set_phase_series(solver_pointer(s), narrow(layout), &
        saturated(counted(arrays, terms)), legendre, counted(arrays, product(legendre_shape))), &
        "kershaw_set_phase_series", arrays, stat, errmsg)
  end subroutine

  recursive subroutine set_phase_series_1(s, layout, legendre, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: legendre(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_phase_series_any_rank(s, layout, legendre, shape(legendre, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_phase_series_2(s, layout, legendre, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: legendre(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_phase_series_any_rank(s, layout, legendre, shape(legendre, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_phase_series_3(s, layout, legendre, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: legendre(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_phase_series_any_rank(s, layout, legendre, shape(legendre, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_henyey_greenstein_any_rank(s, layout, g, g_shape, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: g(*)
    integer(i64), intent(in) :: g_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "g", g_shape, [integer(i64) :: layout_axes(solver_cells(solver_pointer(s)), &
        solver_k(solver_pointer(s)), layout)])
    call report_shapes(c_set_henyey_greenstein(solver_pointer(s), narrow(layout), g, &
        counted(arrays, product(g_shape))), "kershaw_set_henyey_greenstein", arrays, stat, errmsg)
  end subroutine

  recursive subroutine set_henyey_greenstein_0(s, layout, g, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: g
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_henyey_greenstein_any_rank(s, layout, [g], SCALAR, stat, errmsg)
  end subroutine

  recursive subroutine set_henyey_greenstein_1(s, layout, g, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: g(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_henyey_greenstein_any_rank(s, layout, g, shape(g, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_henyey_greenstein_2(s, layout, g, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: g(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_henyey_greenstein_any_rank(s, layout, g, shape(g, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_laplace_beltrami_any_rank(s, layout, values, values_shape, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(*)
    integer(i64), intent(in) :: values_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "values", values_shape, [integer(i64) :: layout_axes( &
        solver_cells(solver_pointer(s)), solver_k(solver_pointer(s)), layout)])
    call report_shapes(c_set_laplace_beltrami(solver_pointer(s), narrow(layout), values, &
        counted(arrays, product(values_shape))), "kershaw_set_laplace_beltrami", arrays, stat, &
        errmsg)
  end subroutine

  recursive subroutine set_laplace_beltrami_0(s, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: values
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_laplace_beltrami_any_rank(s, layout, [values], SCALAR, stat, errmsg)
  end subroutine

  recursive subroutine set_laplace_beltrami_1(s, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_laplace_beltrami_any_rank(s, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_laplace_beltrami_2(s, layout, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_laplace_beltrami_any_rank(s, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_boundary(s, side, kind, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: side
    integer, intent(in) :: kind
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_boundary(solver_pointer(s), narrow(side), narrow(kind)), stat, errmsg)
  end subroutine

  recursive subroutine set_inflow_any_rank(s, side, basis, values, values_shape, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: side
    integer, intent(in) :: basis
    real(dp), intent(in) :: values(*)
    integer(i64), intent(in) :: values_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "values", values_shape, [integer(i64) :: point_axes( &
        solver_N(solver_pointer(s)), solver_bands(solver_pointer(s)), basis)], banded=.true.)
    call report_shapes(c_set_inflow(solver_pointer(s), narrow(side), narrow(basis), values, &
        counted(arrays, product(values_shape))), "kershaw_set_inflow", arrays, stat, errmsg)
  end subroutine

  recursive subroutine set_inflow_0(s, side, basis, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: side
    integer, intent(in) :: basis
    real(dp), intent(in) :: values
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_inflow_any_rank(s, side, basis, [values], SCALAR, stat, errmsg)
  end subroutine

  recursive subroutine set_inflow_1(s, side, basis, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: side
    integer, intent(in) :: basis
    real(dp), intent(in) :: values(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_inflow_any_rank(s, side, basis, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine set_inflow_2(s, side, basis, values, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: side
    integer, intent(in) :: basis
    real(dp), intent(in) :: values(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call set_inflow_any_rank(s, side, basis, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_inflow_callback(s, side, basis, callback, context, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: side
    integer, intent(in) :: basis
    procedure(kershaw_data_callback) :: callback
    class(*), intent(inout), target, optional :: context
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: carrier; type(c_funptr) :: adapter
    carrier = new_hook(context, data=callback)
    adapter = c_funloc(call_data)
    call report(c_set_inflow_callback(solver_pointer(s), narrow(side), narrow(basis), adapter, &
        carrier), stat, errmsg)
    call free_when_unused(carrier)
  end subroutine

  recursive subroutine kershaw_set_half_range_isotropic(s, side, psi, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: side
    real(dp), intent(in) :: psi
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_half_range_isotropic(solver_pointer(s), narrow(side), psi), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_half_range_beam(s, side, cosine, density, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: side
    real(dp), intent(in) :: cosine
    real(dp), intent(in) :: density
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_half_range_beam(solver_pointer(s), narrow(side), cosine, density), stat, &
        errmsg)
  end subroutine

  recursive subroutine kershaw_set_half_range_ordinates(s, side, cosines, weights, psi, stat, &
      errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: side
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: weights(:)
    real(dp), intent(in) :: psi(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: len
    type(verdict) :: arrays
    len = product(shape(cosines, i64))
    call check(arrays, "weights", shape(weights, i64), [integer(i64) :: len])
    call check(arrays, "psi", shape(psi, i64), [integer(i64) :: len])
    call report_shapes(c_set_half_range_ordinates(solver_pointer(s), narrow(side), cosines, &
        weights, psi, counted(arrays, len)), "kershaw_set_half_range_ordinates", arrays, stat, &
        errmsg)
  end subroutine

  recursive subroutine kershaw_set_half_range_callback(s, side, cosines, weights, callback, &
      context, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: side
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: weights(:)
    procedure(kershaw_data_callback) :: callback
    class(*), intent(inout), target, optional :: context
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: len
    type(verdict) :: arrays
    type(c_ptr) :: carrier; type(c_funptr) :: adapter
    len = product(shape(cosines, i64))
    call check(arrays, "weights", shape(weights, i64), [integer(i64) :: len])
    carrier = new_hook(context, data=callback)
    adapter = c_funloc(call_data)
    call report_shapes(c_set_half_range_callback(solver_pointer(s), narrow(side), cosines, &
        weights, counted(arrays, len), adapter, carrier), "kershaw_set_half_range_callback", &
        arrays, stat, errmsg)
    call free_when_unused(carrier)
  end subroutine

  recursive subroutine kershaw_set_albedo(s, side, albedo, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: side
    real(dp), intent(in) :: albedo
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_albedo(solver_pointer(s), narrow(side), albedo), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_currents(s, side, incoming, outgoing, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: side
    real(dp), intent(out) :: incoming
    real(dp), intent(out) :: outgoing
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_currents(solver_pointer(s), narrow(side), incoming, outgoing), stat, errmsg)
  end subroutine

  recursive subroutine get_face_currents_any_rank(s, out, out_shape, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    real(dp), intent(inout) :: out(*)
    integer(i64), intent(in) :: out_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "out", out_shape, [integer(i64) :: 2, solver_cells(solver_pointer(s)) + 1])
    call report_shapes(c_get_face_currents(solver_pointer(s), out, &
        counted(arrays, product(out_shape))), "kershaw_get_face_currents", arrays, stat, errmsg)
  end subroutine

  recursive subroutine get_face_currents_1(s, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_face_currents_any_rank(s, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine get_face_currents_2(s, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call get_face_currents_any_rank(s, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_exchange(s, callback, context, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    procedure(kershaw_exchange_callback), optional :: callback
    class(*), intent(inout), target, optional :: context
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: carrier; type(c_funptr) :: adapter
    carrier = new_hook(context, exchange=callback)
    adapter = c_funloc(call_exchange)
    if (.not. present(callback)) adapter = c_null_funptr
    call report(c_set_exchange(solver_pointer(s), adapter, carrier), stat, errmsg)
    call free_when_unused(carrier)
  end subroutine

  recursive subroutine kershaw_advance(s, t, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    real(dp), intent(in) :: t
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_advance(solver_pointer(s), t), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_step(s, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_step(solver_pointer(s)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_step_by(s, dt, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    real(dp), intent(in) :: dt
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_step_by(solver_pointer(s), dt), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_stable_step(s, dt, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    real(dp), intent(out) :: dt
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_stable_step(solver_pointer(s), dt), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_advance_to_steady_state(s, tolerance, t_max, distance, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    real(dp), intent(in) :: tolerance
    real(dp), intent(in) :: t_max
    real(dp), intent(out), optional :: distance
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    real(dp) :: distance_c
    distance_c = huge(distance_c)
    call report(c_advance_to_steady_state(solver_pointer(s), tolerance, t_max, distance_c), stat, &
        errmsg)
    if (present(distance)) distance = distance_c
  end subroutine

  recursive subroutine kershaw_advance_many(solvers, t, threads, codes, stat, errmsg)
    type(kershaw_solver), intent(inout) :: solvers(:)
    real(dp), intent(in) :: t
    integer, intent(in) :: threads
    integer, intent(inout), optional :: codes(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: len
    type(verdict) :: arrays
    type(c_ptr), allocatable :: solvers_c(:)
    integer(i64) :: entry
    integer(i32), allocatable :: codes_c(:)
    len = product(shape(solvers, i64))
    if (present(codes)) call check(arrays, "codes", shape(codes, i64), [integer(i64) :: len])
    allocate(solvers_c(size(solvers)))
    do entry = 1, size(solvers_c, kind=i64)
      solvers_c(entry) = solver_pointer(solvers(entry))
    end do
    allocate(codes_c(product([integer(i64) :: len])))
    codes_c(:) = UNANSWERED
    call report_shapes(c_advance_many(solvers_c, counted(arrays, len), t, narrow(threads), &
        codes_c), "kershaw_advance_many", arrays, stat, errmsg)
    if (present(codes) .and. any(codes_c /= UNANSWERED)) codes = int(codes_c)
  end subroutine

  recursive subroutine kershaw_solve_steady(s, tolerance, error, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    real(dp), intent(in) :: tolerance
    real(dp), intent(out), optional :: error
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    real(dp), target :: error_c
    type(c_ptr) :: error_at
    error_c = huge(error_c)
    error_at = c_null_ptr
    if (present(error)) error_at = c_loc(error_c)
    call report(c_solve_steady(solver_pointer(s), tolerance, error_at), stat, errmsg)
    if (present(error)) error = error_c
  end subroutine

  recursive subroutine kershaw_solve_layers(s, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_solve_layers(solver_pointer(s)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_solve_steady_many(solvers, tolerance, threads, errors, codes, stat, &
      errmsg)
    type(kershaw_solver), intent(inout) :: solvers(:)
    real(dp), intent(in) :: tolerance
    integer, intent(in) :: threads
    real(dp), intent(inout), optional :: errors(:)
    integer, intent(inout), optional :: codes(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: len
    type(verdict) :: arrays
    type(c_ptr), allocatable :: solvers_c(:)
    integer(i64) :: entry
    real(dp), allocatable, target :: errors_c(:)
    type(c_ptr) :: errors_at
    integer(i32), allocatable :: codes_c(:)
    len = product(shape(solvers, i64))
    if (present(errors)) call check(arrays, "errors", shape(errors, i64), [integer(i64) :: len])
    if (present(codes)) call check(arrays, "codes", shape(codes, i64), [integer(i64) :: len])
    allocate(solvers_c(size(solvers)))
    do entry = 1, size(solvers_c, kind=i64)
      solvers_c(entry) = solver_pointer(solvers(entry))
    end do
    allocate(errors_c(product([integer(i64) :: len])))
    if (present(errors)) then; if (size(errors) == size(errors_c)) errors_c(:) = errors; end if
    errors_at = c_null_ptr
    if (present(errors) .and. size(errors_c) > 0) errors_at = c_loc(errors_c)
    allocate(codes_c(product([integer(i64) :: len])))
    codes_c(:) = UNANSWERED
    call report_shapes(c_solve_steady_many(solvers_c, counted(arrays, len), tolerance, &
        narrow(threads), errors_at, codes_c), "kershaw_solve_steady_many", arrays, stat, errmsg)
    if (present(errors)) then; if (size(errors) == size(errors_c)) errors = errors_c; end if
    if (present(codes) .and. any(codes_c /= UNANSWERED)) codes = int(codes_c)
  end subroutine

  recursive subroutine kershaw_solve_layers_many(solvers, threads, codes, stat, errmsg)
    type(kershaw_solver), intent(inout) :: solvers(:)
    integer, intent(in) :: threads
    integer, intent(inout), optional :: codes(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: len
    type(verdict) :: arrays
    type(c_ptr), allocatable :: solvers_c(:)
    integer(i64) :: entry
    integer(i32), allocatable :: codes_c(:)
    len = product(shape(solvers, i64))
    if (present(codes)) call check(arrays, "codes", shape(codes, i64), [integer(i64) :: len])
    allocate(solvers_c(size(solvers)))
    do entry = 1, size(solvers_c, kind=i64)
      solvers_c(entry) = solver_pointer(solvers(entry))
    end do
    allocate(codes_c(product([integer(i64) :: len])))
    codes_c(:) = UNANSWERED
    call report_shapes(c_solve_layers_many(solvers_c, counted(arrays, len), narrow(threads), &
        codes_c), "kershaw_solve_layers_many", arrays, stat, errmsg)
    if (present(codes) .and. any(codes_c /= UNANSWERED)) codes = int(codes_c)
  end subroutine

  recursive subroutine kershaw_get_absorption_rates(s, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_absorption_rates(solver_pointer(s), out, product(shape(out, i64))), stat, &
        errmsg)
  end subroutine

  recursive subroutine kershaw_get_thick_cells(s, flags, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    logical, intent(inout) :: flags(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32), allocatable :: flags_c(:)
    allocate(flags_c(product(shape(flags, i64))))
    flags_c(:) = UNANSWERED
    call report(c_get_thick_cells(solver_pointer(s), flags_c, product(shape(flags, i64))), stat, &
        errmsg)
    if (any(flags_c /= UNANSWERED)) flags = flags_c /= 0
  end subroutine

  recursive subroutine kershaw_grade_mesh(faces, sigma, edges, cell_layers, stat, errmsg)
    real(dp), intent(in) :: faces(:)
    real(dp), intent(in) :: sigma(:)
    real(dp), intent(inout) :: edges(:)
    integer, intent(inout) :: cell_layers(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: layers
    integer(i64) :: cells
    integer(i32), allocatable :: cell_layers_c(:)
    layers = product(shape(sigma, i64))
    cells = product(shape(cell_layers, i64))
    allocate(cell_layers_c(product(shape(cell_layers, i64))))
    cell_layers_c(:) = UNANSWERED
    call report(c_grade_mesh(layers, faces, product(shape(faces, i64)), sigma, &
        product(shape(sigma, i64)), cells, edges, product(shape(edges, i64)), cell_layers_c, &
        product(shape(cell_layers, i64))), stat, errmsg)
    if (any(cell_layers_c /= UNANSWERED)) cell_layers = int(cell_layers_c) + 1
  end subroutine

  recursive subroutine kershaw_set_integrator(s, kind, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: kind
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_integrator(solver_pointer(s), narrow(kind)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_integrator(s, kind, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(out) :: kind
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: kind_c
    kind_c = 0
    call report(c_get_integrator(solver_pointer(s), kind_c), stat, errmsg)
    kind = int(kind_c)
  end subroutine

  recursive subroutine kershaw_set_tvb(s, M, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    real(dp), intent(in) :: M
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_tvb(solver_pointer(s), M), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_cfl(s, factor, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    real(dp), intent(in) :: factor
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_cfl(solver_pointer(s), factor), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_max_step(s, dt, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    real(dp), intent(in) :: dt
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_max_step(solver_pointer(s), dt), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_step_tolerance(s, tolerance, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    real(dp), intent(in) :: tolerance
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_step_tolerance(solver_pointer(s), tolerance), stat, errmsg)
  end subroutine

  recursive subroutine set_step_limit_i64(s, steps, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer(i64), intent(in) :: steps
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_step_limit(solver_pointer(s), int(steps, i64)), stat, errmsg)
  end subroutine

  recursive subroutine set_step_limit_i32(s, steps, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer(i32), intent(in) :: steps
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_step_limit(solver_pointer(s), int(steps, i64)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_monitor(s, callback, context, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    procedure(kershaw_monitor_callback), optional :: callback
    class(*), intent(inout), target, optional :: context
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: carrier; type(c_funptr) :: adapter
    carrier = new_hook(context, monitor=callback)
    adapter = c_funloc(call_monitor)
    if (.not. present(callback)) adapter = c_null_funptr
    call report(c_set_monitor(solver_pointer(s), adapter, carrier), stat, errmsg)
    call free_when_unused(carrier)
  end subroutine

  recursive subroutine kershaw_set_timed_monitor(s, seconds, callback, context, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    real(dp), intent(in) :: seconds
    procedure(kershaw_monitor_callback), optional :: callback
    class(*), intent(inout), target, optional :: context
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: carrier; type(c_funptr) :: adapter
    carrier = new_hook(context, monitor=callback)
    adapter = c_funloc(call_monitor)
    if (.not. present(callback)) adapter = c_null_funptr
    call report(c_set_timed_monitor(solver_pointer(s), seconds, adapter, carrier), stat, errmsg)
    call free_when_unused(carrier)
  end subroutine

  recursive subroutine kershaw_set_threads(s, threads, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: threads
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_threads(solver_pointer(s), narrow(threads)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_set_path(s, path, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: path
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_set_path(solver_pointer(s), narrow(path)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_path(s, path, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(out) :: path
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: path_c
    path_c = 0
    call report(c_get_path(solver_pointer(s), path_c), stat, errmsg)
    path = int(path_c)
  end subroutine

  recursive subroutine kershaw_get_tally(s, which, value, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: which
    real(dp), intent(out) :: value
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_tally(solver_pointer(s), narrow(which), value), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_absorbed(s, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_absorbed(solver_pointer(s), out, product(shape(out, i64))), stat, errmsg)
  end subroutine

  recursive subroutine get_count_i64(s, which, value, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: which
    integer(i64), intent(out) :: value
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_count(solver_pointer(s), narrow(which), value), stat, errmsg)
  end subroutine

  recursive subroutine get_count_i32(s, which, value, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer, intent(in) :: which
    integer(i32), intent(out) :: value
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: value_c
    value_c = 0
    call report(c_get_count(solver_pointer(s), narrow(which), value_c), stat, errmsg)
    call store_count("kershaw_get_count", value_c, value, stat, errmsg)
  end subroutine

  recursive subroutine kershaw_reset_tallies(s, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_reset_tallies(solver_pointer(s)), stat, errmsg)
  end subroutine

  recursive subroutine saved_size_i64(s, bytes, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer(i64), intent(out) :: bytes
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_saved_size(solver_pointer(s), bytes), stat, errmsg)
  end subroutine

  recursive subroutine saved_size_i32(s, bytes, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer(i32), intent(out) :: bytes
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: bytes_c
    bytes_c = 0
    call report(c_saved_size(solver_pointer(s), bytes_c), stat, errmsg)
    call store_count("kershaw_saved_size", bytes_c, bytes, stat, errmsg)
  end subroutine

  recursive subroutine kershaw_save(s, buffer, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer(i8), intent(inout) :: buffer(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_save(solver_pointer(s), buffer, product(shape(buffer, i64))), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_load(buffer, out, stat, errmsg)
    integer(i8), intent(in) :: buffer(:)
    type(kershaw_solver), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: bytes
    bytes = product(shape(buffer, i64))
    call report(c_load(buffer, bytes, out%handle), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_save_file(s, path, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_save_file(solver_pointer(s), trim(path) // c_null_char), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_load_file(path, out, stat, errmsg)
    character(*), intent(in) :: path
    type(kershaw_solver), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_load_file(trim(path) // c_null_char, out%handle), stat, errmsg)
  end subroutine

  recursive subroutine get_state_size_i64(s, len, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer(i64), intent(out) :: len
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_state_size(solver_pointer(s), len), stat, errmsg)
  end subroutine

  recursive subroutine get_state_size_i32(s, len, stat, errmsg)
    type(kershaw_solver), intent(in) :: s
    integer(i32), intent(out) :: len
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: len_c
    len_c = 0
    call report(c_get_state_size(solver_pointer(s), len_c), stat, errmsg)
    call store_count("kershaw_get_state_size", len_c, len, stat, errmsg)
  end subroutine

  recursive subroutine evaluate_rhs_any_rank(s, terms, t, state, state_shape, rhs, rhs_shape, &
      stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: terms
    real(dp), intent(in) :: t
    real(dp), intent(in) :: state(*)
    integer(i64), intent(in) :: state_shape(:)
    real(dp), intent(inout) :: rhs(*)
    integer(i64), intent(in) :: rhs_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "state", state_shape, [integer(i64) :: point_axes( &
        solver_N(solver_pointer(s)), solver_bands(solver_pointer(s))), &
        solver_k(solver_pointer(s)), solver_cells(solver_pointer(s))], banded=.true.)
    call check(arrays, "rhs", rhs_shape, [integer(i64) :: point_axes(solver_N(solver_pointer(s)), &
        solver_bands(solver_pointer(s))), solver_k(solver_pointer(s)), &
        solver_cells(solver_pointer(s))], banded=.true.)
    call report_shapes(c_evaluate_rhs(solver_pointer(s), narrow(terms), t, state, rhs, &
        counted(arrays, product(rhs_shape))), "kershaw_evaluate_rhs", arrays, stat, errmsg)
  end subroutine

  recursive subroutine evaluate_rhs_11(s, terms, t, state, rhs, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: terms
    real(dp), intent(in) :: t
    real(dp), intent(in) :: state(:)
    real(dp), intent(inout) :: rhs(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call evaluate_rhs_any_rank(s, terms, t, state, shape(state, i64), rhs, shape(rhs, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine evaluate_rhs_22(s, terms, t, state, rhs, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: terms
    real(dp), intent(in) :: t
    real(dp), intent(in) :: state(:,:)
    real(dp), intent(inout) :: rhs(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call evaluate_rhs_any_rank(s, terms, t, state, shape(state, i64), rhs, shape(rhs, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine evaluate_rhs_33(s, terms, t, state, rhs, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: terms
    real(dp), intent(in) :: t
    real(dp), intent(in) :: state(:,:,:)
    real(dp), intent(inout) :: rhs(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call evaluate_rhs_any_rank(s, terms, t, state, shape(state, i64), rhs, shape(rhs, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine evaluate_rhs_44(s, terms, t, state, rhs, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: terms
    real(dp), intent(in) :: t
    real(dp), intent(in) :: state(:,:,:,:)
    real(dp), intent(inout) :: rhs(:,:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call evaluate_rhs_any_rank(s, terms, t, state, shape(state, i64), rhs, shape(rhs, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine apply_limiters_any_rank(s, t, state, state_shape, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    real(dp), intent(in) :: t
    real(dp), intent(inout) :: state(*)
    integer(i64), intent(in) :: state_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "state", state_shape, [integer(i64) :: point_axes( &
        solver_N(solver_pointer(s)), solver_bands(solver_pointer(s))), &
        solver_k(solver_pointer(s)), solver_cells(solver_pointer(s))], banded=.true.)
    call report_shapes(c_apply_limiters(solver_pointer(s), t, state, &
        counted(arrays, product(state_shape))), "kershaw_apply_limiters", arrays, stat, errmsg)
  end subroutine

  recursive subroutine apply_limiters_1(s, t, state, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    real(dp), intent(in) :: t
    real(dp), intent(inout) :: state(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call apply_limiters_any_rank(s, t, state, shape(state, i64), stat, errmsg)
  end subroutine

  recursive subroutine apply_limiters_2(s, t, state, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    real(dp), intent(in) :: t
    real(dp), intent(inout) :: state(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call apply_limiters_any_rank(s, t, state, shape(state, i64), stat, errmsg)
  end subroutine

  recursive subroutine apply_limiters_3(s, t, state, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    real(dp), intent(in) :: t
    real(dp), intent(inout) :: state(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call apply_limiters_any_rank(s, t, state, shape(state, i64), stat, errmsg)
  end subroutine

  recursive subroutine apply_limiters_4(s, t, state, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    real(dp), intent(in) :: t
    real(dp), intent(inout) :: state(:,:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call apply_limiters_any_rank(s, t, state, shape(state, i64), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_get_euler_step(s, terms, t, dt, stat, errmsg)
    type(kershaw_solver), intent(inout) :: s
    integer, intent(in) :: terms
    real(dp), intent(in) :: t
    real(dp), intent(out) :: dt
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_get_euler_step(solver_pointer(s), narrow(terms), t, dt), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_create(model, groups, materials, out, stat, errmsg)
    type(kershaw_solver), intent(in) :: model
    integer, intent(in) :: groups
    integer, intent(in) :: materials
    type(kershaw_system), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_create(solver_pointer(model), narrow(groups), narrow(materials), &
        out%handle), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_clone(y, out, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    type(kershaw_system), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_clone(system_pointer(y), out%handle), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_copy(y, from, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    type(kershaw_system), intent(in) :: from
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_copy(system_pointer(y), system_pointer(from)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_get_shape(y, groups, materials, cells, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer, intent(out), optional :: groups
    integer, intent(out), optional :: materials
    integer, intent(out), optional :: cells
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: groups_c
    integer(i32) :: materials_c
    integer(i64) :: cells_c
    groups_c = 0
    materials_c = 0
    cells_c = 0
    call report(c_system_get_shape(system_pointer(y), groups_c, materials_c, cells_c), stat, errmsg)
    if (present(groups)) groups = int(groups_c)
    if (present(materials)) materials = int(materials_c)
    if (present(cells)) cells = int(cells_c)
  end subroutine

  recursive subroutine kershaw_system_get_group(y, group, out, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: group
    type(kershaw_solver), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_get_group(system_pointer(y), narrow(group) - 1_i32, out%handle), stat, &
        errmsg)
    out%loan = c_find_loan(out%handle)
  end subroutine

  recursive subroutine kershaw_system_is_busy(y, busy, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    logical, intent(out) :: busy
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: busy_c
    busy_c = 0
    call report(c_system_is_busy(system_pointer(y), busy_c), stat, errmsg)
    busy = busy_c /= 0
  end subroutine

  recursive subroutine system_set_material_any_rank(y, material, total, scatter, scatter_shape, &
      stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: total(:)
    real(dp), intent(in) :: scatter(*)
    integer(i64), intent(in) :: scatter_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: orders
    type(verdict) :: arrays
    orders = quotient(product(scatter_shape), product( &
        [integer(i64) :: system_groups(system_pointer(y)), system_groups(system_pointer(y))]))
    call check(arrays, "scatter", scatter_shape, [integer(i64) :: system_groups( &
        system_pointer(y)), system_groups(system_pointer(y)), orders])
    call report_shapes(c_system_set_material(system_pointer(y), narrow(material) - 1_i32, total, &
        counted(arrays, product(shape(total, i64))), scatter, &
        counted(arrays, product(scatter_shape))), "kershaw_system_set_material", arrays, stat, &
        errmsg)
  end subroutine

  recursive subroutine system_set_material_11(y, material, total, scatter, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: total(:)
    real(dp), intent(in) :: scatter(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_set_material_any_rank(y, material, total, scatter, shape(scatter, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine system_set_material_12(y, material, total, scatter, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: total(:)
    real(dp), intent(in) :: scatter(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_set_material_any_rank(y, material, total, scatter, shape(scatter, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine system_set_material_13(y, material, total, scatter, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: total(:)
    real(dp), intent(in) :: scatter(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_set_material_any_rank(y, material, total, scatter, shape(scatter, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine kershaw_system_set_fission(y, material, nu_sigma_f, chi, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: nu_sigma_f(:)
    real(dp), intent(in) :: chi(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_set_fission(system_pointer(y), narrow(material) - 1_i32, nu_sigma_f, &
        product(shape(nu_sigma_f, i64)), chi, product(shape(chi, i64))), stat, errmsg)
  end subroutine

  recursive subroutine system_set_fission_matrix_any_rank(y, material, nu_sigma_f, &
      nu_sigma_f_shape, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: nu_sigma_f(*)
    integer(i64), intent(in) :: nu_sigma_f_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "nu_sigma_f", nu_sigma_f_shape, &
        [integer(i64) :: system_groups(system_pointer(y)), system_groups(system_pointer(y))])
    call report_shapes(c_system_set_fission_matrix(system_pointer(y), narrow(material) - 1_i32, &
        nu_sigma_f, counted(arrays, product(nu_sigma_f_shape))), &
        "kershaw_system_set_fission_matrix", arrays, stat, errmsg)
  end subroutine

  recursive subroutine system_set_fission_matrix_1(y, material, nu_sigma_f, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: nu_sigma_f(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_set_fission_matrix_any_rank(y, material, nu_sigma_f, shape(nu_sigma_f, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine system_set_fission_matrix_2(y, material, nu_sigma_f, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: nu_sigma_f(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_set_fission_matrix_any_rank(y, material, nu_sigma_f, shape(nu_sigma_f, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine kershaw_system_set_cell_materials(y, materials, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: materials(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32), allocatable :: materials_c(:)
    integer(i64) :: entry
    allocate(materials_c(product(shape(materials, i64))))
    do entry = 1, size(materials_c, kind=i64)
      materials_c(entry) = narrow(materials(entry)) - 1_i32
    end do
    call report(c_system_set_cell_materials(system_pointer(y), materials_c, &
        product(shape(materials, i64))), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_set_mesh(y, edges, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    real(dp), intent(in) :: edges(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_set_mesh(system_pointer(y), edges, product(shape(edges, i64))), stat, &
        errmsg)
  end subroutine

  recursive subroutine kershaw_system_solve_steady(y, tolerance, error, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    real(dp), intent(in) :: tolerance
    real(dp), intent(out), optional :: error
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    real(dp), target :: error_c
    type(c_ptr) :: error_at
    error_c = huge(error_c)
    error_at = c_null_ptr
    if (present(error)) error_at = c_loc(error_c)
    call report(c_system_solve_steady(system_pointer(y), tolerance, error_at), stat, errmsg)
    if (present(error)) error = error_c
  end subroutine

  recursive subroutine kershaw_system_solve_criticality(y, tolerance, k, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    real(dp), intent(in) :: tolerance
    real(dp), intent(out) :: k
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_solve_criticality(system_pointer(y), tolerance, k), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_advance(y, t, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    real(dp), intent(in) :: t
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_advance(system_pointer(y), t), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_step(y, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_step(system_pointer(y)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_step_by(y, dt, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    real(dp), intent(in) :: dt
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_step_by(system_pointer(y), dt), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_get_stable_step(y, dt, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    real(dp), intent(out) :: dt
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_get_stable_step(system_pointer(y), dt), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_set_time(y, t, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    real(dp), intent(in) :: t
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_set_time(system_pointer(y), t), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_get_time(y, t, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    real(dp), intent(out) :: t
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_get_time(system_pointer(y), t), stat, errmsg)
  end subroutine

  recursive subroutine system_set_delayed_any_rank(y, material, decay, beta, beta_shape, chi, &
      chi_shape, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: decay(:)
    real(dp), intent(in) :: beta(*)
    integer(i64), intent(in) :: beta_shape(:)
    real(dp), intent(in) :: chi(*)
    integer(i64), intent(in) :: chi_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: count
    type(verdict) :: arrays
    count = product(shape(decay, i64))
    call check(arrays, "beta", beta_shape, [integer(i64) :: system_groups(system_pointer(y)), &
        count])
    call check(arrays, "chi", chi_shape, [integer(i64) :: system_groups(system_pointer(y)), count])
    call report_shapes(c_system_set_delayed(system_pointer(y), narrow(material) - 1_i32, decay, &
        counted(arrays, product(shape(decay, i64))), beta, counted(arrays, product(beta_shape)), &
        chi, counted(arrays, product(chi_shape))), "kershaw_system_set_delayed", arrays, stat, &
        errmsg)
  end subroutine

  recursive subroutine system_set_delayed_111(y, material, decay, beta, chi, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: decay(:)
    real(dp), intent(in) :: beta(:)
    real(dp), intent(in) :: chi(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_set_delayed_any_rank(y, material, decay, beta, shape(beta, i64), chi, &
        shape(chi, i64), stat, errmsg)
  end subroutine

  recursive subroutine system_set_delayed_122(y, material, decay, beta, chi, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: decay(:)
    real(dp), intent(in) :: beta(:,:)
    real(dp), intent(in) :: chi(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_set_delayed_any_rank(y, material, decay, beta, shape(beta, i64), chi, &
        shape(chi, i64), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_start_critical(y, tolerance, k, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    real(dp), intent(in) :: tolerance
    real(dp), intent(out) :: k
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_start_critical(system_pointer(y), tolerance, k), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_get_fission_divisor(y, k, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    real(dp), intent(out) :: k
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_get_fission_divisor(system_pointer(y), k), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_set_fission_divisor(y, k, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    real(dp), intent(in) :: k
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_set_fission_divisor(system_pointer(y), k), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_get_precursor_shape(y, families, k, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer, intent(out) :: families
    integer, intent(out) :: k
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: families_c
    integer(i32) :: k_c
    families_c = 0
    k_c = 0
    call report(c_system_get_precursor_shape(system_pointer(y), families_c, k_c), stat, errmsg)
    families = int(families_c)
    k = int(k_c)
  end subroutine

  recursive subroutine system_get_precursors_any_rank(y, layout, out, out_shape, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer, intent(in) :: layout
    real(dp), intent(inout) :: out(*)
    integer(i64), intent(in) :: out_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "out", out_shape, [integer(i64) :: system_families(system_pointer(y)), &
        layout_axes(system_cells(system_pointer(y)), system_k(system_pointer(y)), layout)])
    call report_shapes(c_system_get_precursors(system_pointer(y), narrow(layout), out, &
        counted(arrays, product(out_shape))), "kershaw_system_get_precursors", arrays, stat, errmsg)
  end subroutine

  recursive subroutine system_get_precursors_1(y, layout, out, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer, intent(in) :: layout
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_get_precursors_any_rank(y, layout, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine system_get_precursors_2(y, layout, out, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer, intent(in) :: layout
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_get_precursors_any_rank(y, layout, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine system_get_precursors_3(y, layout, out, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer, intent(in) :: layout
    real(dp), intent(inout) :: out(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_get_precursors_any_rank(y, layout, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine system_set_precursors_any_rank(y, layout, values, values_shape, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(*)
    integer(i64), intent(in) :: values_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "values", values_shape, [integer(i64) :: system_families( &
        system_pointer(y)), layout_axes(system_cells(system_pointer(y)), &
        system_k(system_pointer(y)), layout)])
    call report_shapes(c_system_set_precursors(system_pointer(y), narrow(layout), values, &
        counted(arrays, product(values_shape))), "kershaw_system_set_precursors", arrays, stat, &
        errmsg)
  end subroutine

  recursive subroutine system_set_precursors_1(y, layout, values, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_set_precursors_any_rank(y, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine system_set_precursors_2(y, layout, values, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_set_precursors_any_rank(y, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine system_set_precursors_3(y, layout, values, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: layout
    real(dp), intent(in) :: values(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_set_precursors_any_rank(y, layout, values, shape(values, i64), stat, errmsg)
  end subroutine

  recursive subroutine system_ramp_material_any_rank(y, material, t, total, scatter, &
      scatter_shape, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: t
    real(dp), intent(in) :: total(:)
    real(dp), intent(in) :: scatter(*)
    integer(i64), intent(in) :: scatter_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: orders
    type(verdict) :: arrays
    orders = quotient(product(scatter_shape), product( &
        [integer(i64) :: system_groups(system_pointer(y)), system_groups(system_pointer(y))]))
    call check(arrays, "scatter", scatter_shape, [integer(i64) :: system_groups( &
        system_pointer(y)), system_groups(system_pointer(y)), orders])
    call report_shapes(c_system_ramp_material(system_pointer(y), narrow(material) - 1_i32, t, &
        total, counted(arrays, product(shape(total, i64))), scatter, &
        counted(arrays, product(scatter_shape))), "kershaw_system_ramp_material", arrays, stat, &
        errmsg)
  end subroutine

  recursive subroutine system_ramp_material_11(y, material, t, total, scatter, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: t
    real(dp), intent(in) :: total(:)
    real(dp), intent(in) :: scatter(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_ramp_material_any_rank(y, material, t, total, scatter, shape(scatter, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine system_ramp_material_12(y, material, t, total, scatter, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: t
    real(dp), intent(in) :: total(:)
    real(dp), intent(in) :: scatter(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_ramp_material_any_rank(y, material, t, total, scatter, shape(scatter, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine system_ramp_material_13(y, material, t, total, scatter, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: t
    real(dp), intent(in) :: total(:)
    real(dp), intent(in) :: scatter(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_ramp_material_any_rank(y, material, t, total, scatter, shape(scatter, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine kershaw_system_ramp_fission(y, material, t, nu_sigma_f, chi, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: t
    real(dp), intent(in) :: nu_sigma_f(:)
    real(dp), intent(in) :: chi(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_ramp_fission(system_pointer(y), narrow(material) - 1_i32, t, nu_sigma_f, &
        product(shape(nu_sigma_f, i64)), chi, product(shape(chi, i64))), stat, errmsg)
  end subroutine

  recursive subroutine system_ramp_fission_matrix_any_rank(y, material, t, nu_sigma_f, &
      nu_sigma_f_shape, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: t
    real(dp), intent(in) :: nu_sigma_f(*)
    integer(i64), intent(in) :: nu_sigma_f_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "nu_sigma_f", nu_sigma_f_shape, &
        [integer(i64) :: system_groups(system_pointer(y)), system_groups(system_pointer(y))])
    call report_shapes(c_system_ramp_fission_matrix(system_pointer(y), narrow(material) - 1_i32, &
        t, nu_sigma_f, counted(arrays, product(nu_sigma_f_shape))), &
        "kershaw_system_ramp_fission_matrix", arrays, stat, errmsg)
  end subroutine

  recursive subroutine system_ramp_fission_matrix_1(y, material, t, nu_sigma_f, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: t
    real(dp), intent(in) :: nu_sigma_f(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_ramp_fission_matrix_any_rank(y, material, t, nu_sigma_f, shape(nu_sigma_f, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine system_ramp_fission_matrix_2(y, material, t, nu_sigma_f, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: material
    real(dp), intent(in) :: t
    real(dp), intent(in) :: nu_sigma_f(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_ramp_fission_matrix_any_rank(y, material, t, nu_sigma_f, shape(nu_sigma_f, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_differentiate_criticality(y, tolerance, k, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    real(dp), intent(in) :: tolerance
    real(dp), intent(out) :: k
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_differentiate_criticality(system_pointer(y), tolerance, k), stat, errmsg)
  end subroutine

  recursive subroutine system_differentiate_response_any_rank(y, response, response_shape, &
      tolerance, value, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    real(dp), intent(in) :: response(*)
    integer(i64), intent(in) :: response_shape(:)
    real(dp), intent(in) :: tolerance
    real(dp), intent(out) :: value
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "response", response_shape, [integer(i64) :: system_cells( &
        system_pointer(y)), system_groups(system_pointer(y))])
    call report_shapes(c_system_differentiate_response(system_pointer(y), response, &
        counted(arrays, product(response_shape)), tolerance, value), &
        "kershaw_system_differentiate_response", arrays, stat, errmsg)
  end subroutine

  recursive subroutine system_differentiate_response_1(y, response, tolerance, value, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    real(dp), intent(in) :: response(:)
    real(dp), intent(in) :: tolerance
    real(dp), intent(out) :: value
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_differentiate_response_any_rank(y, response, shape(response, i64), tolerance, &
        value, stat, errmsg)
  end subroutine

  recursive subroutine system_differentiate_response_2(y, response, tolerance, value, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    real(dp), intent(in) :: response(:,:)
    real(dp), intent(in) :: tolerance
    real(dp), intent(out) :: value
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_differentiate_response_any_rank(y, response, shape(response, i64), tolerance, &
        value, stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_get_adjoint_value(y, value, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    real(dp), intent(out) :: value
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_get_adjoint_value(system_pointer(y), value), stat, errmsg)
  end subroutine

  recursive subroutine system_get_adjoint_fluxes_any_rank(y, out, out_shape, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    real(dp), intent(inout) :: out(*)
    integer(i64), intent(in) :: out_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "out", out_shape, [integer(i64) :: system_cells(system_pointer(y)), &
        system_groups(system_pointer(y))])
    call report_shapes(c_system_get_adjoint_fluxes(system_pointer(y), out, &
        counted(arrays, product(out_shape))), "kershaw_system_get_adjoint_fluxes", arrays, stat, &
        errmsg)
  end subroutine

  recursive subroutine system_get_adjoint_fluxes_1(y, out, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_get_adjoint_fluxes_any_rank(y, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine system_get_adjoint_fluxes_2(y, out, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_get_adjoint_fluxes_any_rank(y, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine system_get_material_gradient_any_rank(y, material, total, scatter, &
      scatter_shape, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer, intent(in) :: material
    real(dp), intent(inout) :: total(:)
    real(dp), intent(inout) :: scatter(*)
    integer(i64), intent(in) :: scatter_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: orders
    type(verdict) :: arrays
    orders = quotient(product(scatter_shape), product( &
        [integer(i64) :: system_groups(system_pointer(y)), system_groups(system_pointer(y))]))
    call check(arrays, "scatter", scatter_shape, [integer(i64) :: system_groups( &
        system_pointer(y)), system_groups(system_pointer(y)), orders])
    call report_shapes(c_system_get_material_gradient(system_pointer(y), narrow(material) - 1_i32, &
        saturated(counted(arrays, orders)), total, counted(arrays, product(shape(total, i64))), &
        scatter, counted(arrays, product(scatter_shape))), "kershaw_system_get_material_gradient", &
        arrays, stat, errmsg)
  end subroutine

  recursive subroutine system_get_material_gradient_11(y, material, total, scatter, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer, intent(in) :: material
    real(dp), intent(inout) :: total(:)
    real(dp), intent(inout) :: scatter(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_get_material_gradient_any_rank(y, material, total, scatter, shape(scatter, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine system_get_material_gradient_12(y, material, total, scatter, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer, intent(in) :: material
    real(dp), intent(inout) :: total(:)
    real(dp), intent(inout) :: scatter(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_get_material_gradient_any_rank(y, material, total, scatter, shape(scatter, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine system_get_material_gradient_13(y, material, total, scatter, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer, intent(in) :: material
    real(dp), intent(inout) :: total(:)
    real(dp), intent(inout) :: scatter(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_get_material_gradient_any_rank(y, material, total, scatter, shape(scatter, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_get_fission_gradient(y, material, nu_sigma_f, chi, stat, &
      errmsg)
    type(kershaw_system), intent(in) :: y
    integer, intent(in) :: material
    real(dp), intent(inout) :: nu_sigma_f(:)
    real(dp), intent(inout) :: chi(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_get_fission_gradient(system_pointer(y), narrow(material) - 1_i32, &
        nu_sigma_f, product(shape(nu_sigma_f, i64)), chi, product(shape(chi, i64))), stat, errmsg)
  end subroutine

  recursive subroutine system_get_fission_matrix_gradient_any_rank(y, material, out, out_shape, &
      stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer, intent(in) :: material
    real(dp), intent(inout) :: out(*)
    integer(i64), intent(in) :: out_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "out", out_shape, [integer(i64) :: system_groups(system_pointer(y)), &
        system_groups(system_pointer(y))])
    call report_shapes(c_system_get_fission_matrix_gradient(system_pointer(y), &
        narrow(material) - 1_i32, out, counted(arrays, product(out_shape))), &
        "kershaw_system_get_fission_matrix_gradient", arrays, stat, errmsg)
  end subroutine

  recursive subroutine system_get_fission_matrix_gradient_1(y, material, out, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer, intent(in) :: material
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_get_fission_matrix_gradient_any_rank(y, material, out, shape(out, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine system_get_fission_matrix_gradient_2(y, material, out, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer, intent(in) :: material
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_get_fission_matrix_gradient_any_rank(y, material, out, shape(out, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine kershaw_system_get_density_gradient(y, out, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_get_density_gradient(system_pointer(y), out, product(shape(out, i64))), &
        stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_get_point_kinetics(y, beta, decay, generation_time, stat, &
      errmsg)
    type(kershaw_system), intent(in) :: y
    real(dp), intent(inout) :: beta(:)
    real(dp), intent(inout) :: decay(:)
    real(dp), intent(out) :: generation_time
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_get_point_kinetics(system_pointer(y), beta, product(shape(beta, i64)), &
        decay, product(shape(decay, i64)), generation_time), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_set_closure(y, kind, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: kind
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_set_closure(system_pointer(y), narrow(kind)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_set_integrator(y, kind, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: kind
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_set_integrator(system_pointer(y), narrow(kind)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_get_integrator(y, kind, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer, intent(out) :: kind
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: kind_c
    kind_c = 0
    call report(c_system_get_integrator(system_pointer(y), kind_c), stat, errmsg)
    kind = int(kind_c)
  end subroutine

  recursive subroutine kershaw_system_set_cfl(y, factor, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    real(dp), intent(in) :: factor
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_set_cfl(system_pointer(y), factor), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_set_max_step(y, dt, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    real(dp), intent(in) :: dt
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_set_max_step(system_pointer(y), dt), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_set_step_tolerance(y, tolerance, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    real(dp), intent(in) :: tolerance
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_set_step_tolerance(system_pointer(y), tolerance), stat, errmsg)
  end subroutine

  recursive subroutine system_set_step_limit_i64(y, steps, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer(i64), intent(in) :: steps
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_set_step_limit(system_pointer(y), int(steps, i64)), stat, errmsg)
  end subroutine

  recursive subroutine system_set_step_limit_i32(y, steps, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer(i32), intent(in) :: steps
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_set_step_limit(system_pointer(y), int(steps, i64)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_set_monitor(y, callback, context, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    procedure(kershaw_monitor_callback), optional :: callback
    class(*), intent(inout), target, optional :: context
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: carrier; type(c_funptr) :: adapter
    carrier = new_hook(context, monitor=callback)
    adapter = c_funloc(call_monitor)
    if (.not. present(callback)) adapter = c_null_funptr
    call report(c_system_set_monitor(system_pointer(y), adapter, carrier), stat, errmsg)
    call free_when_unused(carrier)
  end subroutine

  recursive subroutine kershaw_system_set_timed_monitor(y, seconds, callback, context, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    real(dp), intent(in) :: seconds
    procedure(kershaw_monitor_callback), optional :: callback
    class(*), intent(inout), target, optional :: context
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: carrier; type(c_funptr) :: adapter
    carrier = new_hook(context, monitor=callback)
    adapter = c_funloc(call_monitor)
    if (.not. present(callback)) adapter = c_null_funptr
    call report(c_system_set_timed_monitor(system_pointer(y), seconds, adapter, carrier), stat, &
        errmsg)
    call free_when_unused(carrier)
  end subroutine

  recursive subroutine kershaw_system_set_threads(y, threads, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: threads
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_set_threads(system_pointer(y), narrow(threads)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_set_path(y, path, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(in) :: path
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_set_path(system_pointer(y), narrow(path)), stat, errmsg)
  end subroutine

  recursive subroutine system_get_fluxes_any_rank(y, out, out_shape, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    real(dp), intent(inout) :: out(*)
    integer(i64), intent(in) :: out_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "out", out_shape, [integer(i64) :: system_cells(system_pointer(y)), &
        system_groups(system_pointer(y))])
    call report_shapes(c_system_get_fluxes(system_pointer(y), out, &
        counted(arrays, product(out_shape))), "kershaw_system_get_fluxes", arrays, stat, errmsg)
  end subroutine

  recursive subroutine system_get_fluxes_1(y, out, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_get_fluxes_any_rank(y, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine system_get_fluxes_2(y, out, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_get_fluxes_any_rank(y, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_get_production(y, out, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_get_production(system_pointer(y), out, product(shape(out, i64))), stat, &
        errmsg)
  end subroutine

  recursive subroutine system_get_cell_reactions_any_rank(y, response, response_shape, out, stat, &
      errmsg)
    type(kershaw_system), intent(in) :: y
    real(dp), intent(in) :: response(*)
    integer(i64), intent(in) :: response_shape(:)
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "response", response_shape, [integer(i64) :: system_groups( &
        system_pointer(y)), system_materials(system_pointer(y))])
    call report_shapes(c_system_get_cell_reactions(system_pointer(y), response, &
        counted(arrays, product(response_shape)), out, counted(arrays, product(shape(out, i64)))), &
        "kershaw_system_get_cell_reactions", arrays, stat, errmsg)
  end subroutine

  recursive subroutine system_get_cell_reactions_11(y, response, out, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    real(dp), intent(in) :: response(:)
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_get_cell_reactions_any_rank(y, response, shape(response, i64), out, stat, errmsg)
  end subroutine

  recursive subroutine system_get_cell_reactions_21(y, response, out, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    real(dp), intent(in) :: response(:,:)
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_get_cell_reactions_any_rank(y, response, shape(response, i64), out, stat, errmsg)
  end subroutine

  recursive subroutine system_get_material_reactions_any_rank(y, response, response_shape, out, &
      out_shape, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    real(dp), intent(in) :: response(*)
    integer(i64), intent(in) :: response_shape(:)
    real(dp), intent(inout) :: out(*)
    integer(i64), intent(in) :: out_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "response", response_shape, [integer(i64) :: system_groups( &
        system_pointer(y)), system_materials(system_pointer(y))])
    call check(arrays, "out", out_shape, [integer(i64) :: system_groups(system_pointer(y)), &
        system_materials(system_pointer(y))])
    call report_shapes(c_system_get_material_reactions(system_pointer(y), response, &
        counted(arrays, product(response_shape)), out, counted(arrays, product(out_shape))), &
        "kershaw_system_get_material_reactions", arrays, stat, errmsg)
  end subroutine

  recursive subroutine system_get_material_reactions_11(y, response, out, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    real(dp), intent(in) :: response(:)
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_get_material_reactions_any_rank(y, response, shape(response, i64), out, &
        shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine system_get_material_reactions_22(y, response, out, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    real(dp), intent(in) :: response(:,:)
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call system_get_material_reactions_any_rank(y, response, shape(response, i64), out, &
        shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_get_rates(y, which, out, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer, intent(in) :: which
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_get_rates(system_pointer(y), narrow(which), out, &
        product(shape(out, i64))), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_get_tally(y, which, value, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer, intent(in) :: which
    real(dp), intent(out) :: value
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_get_tally(system_pointer(y), narrow(which), value), stat, errmsg)
  end subroutine

  recursive subroutine system_get_passes_i64(y, passes, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer(i64), intent(out) :: passes
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_get_passes(system_pointer(y), passes), stat, errmsg)
  end subroutine

  recursive subroutine system_get_passes_i32(y, passes, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer(i32), intent(out) :: passes
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: passes_c
    passes_c = 0
    call report(c_system_get_passes(system_pointer(y), passes_c), stat, errmsg)
    call store_count("kershaw_system_get_passes", passes_c, passes, stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_reset_tallies(y, stat, errmsg)
    type(kershaw_system), intent(inout) :: y
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_reset_tallies(system_pointer(y)), stat, errmsg)
  end subroutine

  recursive subroutine system_saved_size_i64(y, bytes, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer(i64), intent(out) :: bytes
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_saved_size(system_pointer(y), bytes), stat, errmsg)
  end subroutine

  recursive subroutine system_saved_size_i32(y, bytes, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer(i32), intent(out) :: bytes
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: bytes_c
    bytes_c = 0
    call report(c_system_saved_size(system_pointer(y), bytes_c), stat, errmsg)
    call store_count("kershaw_system_saved_size", bytes_c, bytes, stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_save(y, buffer, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    integer(i8), intent(inout) :: buffer(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_save(system_pointer(y), buffer, product(shape(buffer, i64))), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_load(buffer, out, stat, errmsg)
    integer(i8), intent(in) :: buffer(:)
    type(kershaw_system), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: bytes
    bytes = product(shape(buffer, i64))
    call report(c_system_load(buffer, bytes, out%handle), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_save_file(y, path, stat, errmsg)
    type(kershaw_system), intent(in) :: y
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_save_file(system_pointer(y), trim(path) // c_null_char), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_system_load_file(path, out, stat, errmsg)
    character(*), intent(in) :: path
    type(kershaw_system), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_system_load_file(trim(path) // c_null_char, out%handle), stat, errmsg)
  end subroutine

  recursive subroutine columns_create_i64(N, columns, layers, cuts, out, stat, errmsg)
    integer, intent(in) :: N
    integer(i64), intent(in) :: columns
    integer(i64), intent(in) :: layers
    real(dp), intent(in) :: cuts(:)
    type(kershaw_columns), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: len
    len = product(shape(cuts, i64))
    call report(c_columns_create(narrow(N), int(columns, i64), int(layers, i64), cuts, len, &
        out%handle), stat, errmsg)
  end subroutine

  recursive subroutine columns_create_i32(N, columns, layers, cuts, out, stat, errmsg)
    integer, intent(in) :: N
    integer(i32), intent(in) :: columns
    integer(i32), intent(in) :: layers
    real(dp), intent(in) :: cuts(:)
    type(kershaw_columns), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: len
    len = product(shape(cuts, i64))
    call report(c_columns_create(narrow(N), int(columns, i64), int(layers, i64), cuts, len, &
        out%handle), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_columns_clone(c, out, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    type(kershaw_columns), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_columns_clone(columns_pointer(c), out%handle), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_columns_copy(c, from, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    type(kershaw_columns), intent(in) :: from
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_columns_copy(columns_pointer(c), columns_pointer(from)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_columns_is_busy(c, busy, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    logical, intent(out) :: busy
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: busy_c
    busy_c = 0
    call report(c_columns_is_busy(columns_pointer(c), busy_c), stat, errmsg)
    busy = busy_c /= 0
  end subroutine

  recursive subroutine columns_get_shape_i64(c, N, columns, layers, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    integer, intent(out) :: N
    integer(i64), intent(out) :: columns
    integer(i64), intent(out) :: layers
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: N_c
    N_c = 0
    call report(c_columns_get_shape(columns_pointer(c), N_c, columns, layers), stat, errmsg)
    N = int(N_c)
  end subroutine

  recursive subroutine columns_get_shape_i32(c, N, columns, layers, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    integer, intent(out) :: N
    integer(i32), intent(out) :: columns
    integer(i32), intent(out) :: layers
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: N_c
    integer(i64) :: columns_c
    integer(i64) :: layers_c
    N_c = 0
    columns_c = 0
    layers_c = 0
    call report(c_columns_get_shape(columns_pointer(c), N_c, columns_c, layers_c), stat, errmsg)
    N = int(N_c)
    call store_count("kershaw_columns_get_shape", columns_c, columns, stat, errmsg)
    call store_count("kershaw_columns_get_shape", layers_c, layers, stat, errmsg)
  end subroutine

  recursive subroutine columns_set_layers_any_rank(c, depth, depth_shape, albedo, albedo_shape, &
      stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: depth(*)
    integer(i64), intent(in) :: depth_shape(:)
    real(dp), intent(in) :: albedo(*)
    integer(i64), intent(in) :: albedo_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "depth", depth_shape, one_or_all(depth_shape, &
        [integer(i64) :: columns_layers(columns_pointer(c)), columns_columns(columns_pointer(c))]))
    call check(arrays, "albedo", albedo_shape, one_or_all(albedo_shape, &
        [integer(i64) :: columns_layers(columns_pointer(c)), columns_columns(columns_pointer(c))]))
    call report_shapes(c_columns_set_layers(columns_pointer(c), depth, &
        counted(arrays, product(depth_shape)), albedo, counted(arrays, product(albedo_shape))), &
        "kershaw_columns_set_layers", arrays, stat, errmsg)
  end subroutine

  recursive subroutine columns_set_layers_11(c, depth, albedo, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: depth(:)
    real(dp), intent(in) :: albedo(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_layers_any_rank(c, depth, shape(depth, i64), albedo, shape(albedo, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine columns_set_layers_22(c, depth, albedo, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: depth(:,:)
    real(dp), intent(in) :: albedo(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_layers_any_rank(c, depth, shape(depth, i64), albedo, shape(albedo, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine columns_set_layers_12(c, depth, albedo, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: depth(:)
    real(dp), intent(in) :: albedo(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_layers_any_rank(c, depth, shape(depth, i64), albedo, shape(albedo, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine columns_set_layers_21(c, depth, albedo, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: depth(:,:)
    real(dp), intent(in) :: albedo(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_layers_any_rank(c, depth, shape(depth, i64), albedo, shape(albedo, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine columns_set_phase_series_any_rank(c, legendre, legendre_shape, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: legendre(*)
    integer(i64), intent(in) :: legendre_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: terms
    type(verdict) :: arrays
    terms = legendre_shape(1)
    call check(arrays, "legendre", legendre_shape, one_or_all(legendre_shape, &
        [integer(i64) :: terms, columns_layers(columns_pointer(c)), &
        columns_columns(columns_pointer(c))]))
    call report_shapes(c_columns_set_phase_series(columns_pointer(c), &
        saturated(counted(arrays, terms)), legendre, counted(arrays, product(legendre_shape))), &
        "kershaw_columns_set_phase_series", arrays, stat, errmsg)
  end subroutine

  recursive subroutine columns_set_phase_series_2(c, legendre, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: legendre(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_phase_series_any_rank(c, legendre, shape(legendre, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_set_phase_series_3(c, legendre, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: legendre(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_phase_series_any_rank(c, legendre, shape(legendre, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_set_henyey_greenstein_any_rank(c, g, g_shape, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: g(*)
    integer(i64), intent(in) :: g_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "g", g_shape, one_or_all(g_shape, &
        [integer(i64) :: columns_layers(columns_pointer(c)), columns_columns(columns_pointer(c))]))
    call report_shapes(c_columns_set_henyey_greenstein(columns_pointer(c), g, &
        counted(arrays, product(g_shape))), "kershaw_columns_set_henyey_greenstein", arrays, stat, &
        errmsg)
  end subroutine

  recursive subroutine columns_set_henyey_greenstein_1(c, g, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: g(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_henyey_greenstein_any_rank(c, g, shape(g, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_set_henyey_greenstein_2(c, g, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: g(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_henyey_greenstein_any_rank(c, g, shape(g, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_set_beam_any_rank(c, cosine, cosine_shape, flux, flux_shape, stat, &
      errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: cosine(*)
    integer(i64), intent(in) :: cosine_shape(:)
    real(dp), intent(in) :: flux(*)
    integer(i64), intent(in) :: flux_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "cosine", cosine_shape, one_or_all(cosine_shape, &
        [integer(i64) :: columns_columns(columns_pointer(c))]))
    call check(arrays, "flux", flux_shape, one_or_all(flux_shape, &
        [integer(i64) :: columns_columns(columns_pointer(c))]))
    call report_shapes(c_columns_set_beam(columns_pointer(c), cosine, &
        counted(arrays, product(cosine_shape)), flux, counted(arrays, product(flux_shape))), &
        "kershaw_columns_set_beam", arrays, stat, errmsg)
  end subroutine

  recursive subroutine columns_set_beam_00(c, cosine, flux, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: cosine
    real(dp), intent(in) :: flux
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_beam_any_rank(c, [cosine], SCALAR, [flux], SCALAR, stat, errmsg)
  end subroutine

  recursive subroutine columns_set_beam_11(c, cosine, flux, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: cosine(:)
    real(dp), intent(in) :: flux(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_beam_any_rank(c, cosine, shape(cosine, i64), flux, shape(flux, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine columns_set_beam_01(c, cosine, flux, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: cosine
    real(dp), intent(in) :: flux(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_beam_any_rank(c, [cosine], SCALAR, flux, shape(flux, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_set_beam_10(c, cosine, flux, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: cosine(:)
    real(dp), intent(in) :: flux
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_beam_any_rank(c, cosine, shape(cosine, i64), [flux], SCALAR, stat, errmsg)
  end subroutine

  recursive subroutine columns_set_diffuse_light_any_rank(c, radiance, radiance_shape, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: radiance(*)
    integer(i64), intent(in) :: radiance_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "radiance", radiance_shape, one_or_all(radiance_shape, &
        [integer(i64) :: columns_columns(columns_pointer(c))]))
    call report_shapes(c_columns_set_diffuse_light(columns_pointer(c), radiance, &
        counted(arrays, product(radiance_shape))), "kershaw_columns_set_diffuse_light", arrays, &
        stat, errmsg)
  end subroutine

  recursive subroutine columns_set_diffuse_light_0(c, radiance, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: radiance
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_diffuse_light_any_rank(c, [radiance], SCALAR, stat, errmsg)
  end subroutine

  recursive subroutine columns_set_diffuse_light_1(c, radiance, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: radiance(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_diffuse_light_any_rank(c, radiance, shape(radiance, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_set_emission_any_rank(c, planck, planck_shape, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: planck(*)
    integer(i64), intent(in) :: planck_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "planck", planck_shape, one_or_all(planck_shape, &
        [integer(i64) :: columns_layers(columns_pointer(c)) + 1, &
        columns_columns(columns_pointer(c))]))
    call report_shapes(c_columns_set_emission(columns_pointer(c), planck, &
        counted(arrays, product(planck_shape))), "kershaw_columns_set_emission", arrays, stat, &
        errmsg)
  end subroutine

  recursive subroutine columns_set_emission_1(c, planck, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: planck(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_emission_any_rank(c, planck, shape(planck, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_set_emission_2(c, planck, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: planck(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_emission_any_rank(c, planck, shape(planck, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_set_ground_any_rank(c, albedo, albedo_shape, planck, planck_shape, &
      stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: albedo(*)
    integer(i64), intent(in) :: albedo_shape(:)
    real(dp), intent(in) :: planck(*)
    integer(i64), intent(in) :: planck_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "albedo", albedo_shape, one_or_all(albedo_shape, &
        [integer(i64) :: columns_columns(columns_pointer(c))]))
    call check(arrays, "planck", planck_shape, one_or_all(planck_shape, &
        [integer(i64) :: columns_columns(columns_pointer(c))]))
    call report_shapes(c_columns_set_ground(columns_pointer(c), albedo, &
        counted(arrays, product(albedo_shape)), planck, counted(arrays, product(planck_shape))), &
        "kershaw_columns_set_ground", arrays, stat, errmsg)
  end subroutine

  recursive subroutine columns_set_ground_00(c, albedo, planck, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: albedo
    real(dp), intent(in) :: planck
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_ground_any_rank(c, [albedo], SCALAR, [planck], SCALAR, stat, errmsg)
  end subroutine

  recursive subroutine columns_set_ground_11(c, albedo, planck, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: albedo(:)
    real(dp), intent(in) :: planck(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_ground_any_rank(c, albedo, shape(albedo, i64), planck, shape(planck, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine columns_set_ground_01(c, albedo, planck, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: albedo
    real(dp), intent(in) :: planck(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_ground_any_rank(c, [albedo], SCALAR, planck, shape(planck, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_set_ground_10(c, albedo, planck, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: albedo(:)
    real(dp), intent(in) :: planck
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_ground_any_rank(c, albedo, shape(albedo, i64), [planck], SCALAR, stat, errmsg)
  end subroutine

  recursive subroutine columns_set_heights_any_rank(c, heights, heights_shape, radius, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: heights(*)
    integer(i64), intent(in) :: heights_shape(:)
    real(dp), intent(in) :: radius
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "heights", heights_shape, one_or_all(heights_shape, &
        [integer(i64) :: columns_layers(columns_pointer(c)) + 1, &
        columns_columns(columns_pointer(c))]))
    call report_shapes(c_columns_set_heights(columns_pointer(c), heights, &
        counted(arrays, product(heights_shape)), radius), "kershaw_columns_set_heights", arrays, &
        stat, errmsg)
  end subroutine

  recursive subroutine columns_set_heights_1(c, heights, radius, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: heights(:)
    real(dp), intent(in) :: radius
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_heights_any_rank(c, heights, shape(heights, i64), radius, stat, errmsg)
  end subroutine

  recursive subroutine columns_set_heights_2(c, heights, radius, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: heights(:,:)
    real(dp), intent(in) :: radius
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_set_heights_any_rank(c, heights, shape(heights, i64), radius, stat, errmsg)
  end subroutine

  recursive subroutine kershaw_columns_solve(c, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_columns_solve(columns_pointer(c)), stat, errmsg)
  end subroutine

  recursive subroutine columns_get_fluxes_any_rank(c, out, out_shape, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    real(dp), intent(inout) :: out(*)
    integer(i64), intent(in) :: out_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "out", out_shape, [integer(i64) :: 3, &
        columns_layers(columns_pointer(c)) + 1, columns_columns(columns_pointer(c))])
    call report_shapes(c_columns_get_fluxes(columns_pointer(c), out, &
        counted(arrays, product(out_shape))), "kershaw_columns_get_fluxes", arrays, stat, errmsg)
  end subroutine

  recursive subroutine columns_get_fluxes_1(c, out, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_get_fluxes_any_rank(c, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_get_fluxes_2(c, out, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_get_fluxes_any_rank(c, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_get_fluxes_3(c, out, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    real(dp), intent(inout) :: out(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_get_fluxes_any_rank(c, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_get_mean_intensities_any_rank(c, out, out_shape, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    real(dp), intent(inout) :: out(*)
    integer(i64), intent(in) :: out_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "out", out_shape, [integer(i64) :: columns_layers(columns_pointer(c)) + 1, &
        columns_columns(columns_pointer(c))])
    call report_shapes(c_columns_get_mean_intensities(columns_pointer(c), out, &
        counted(arrays, product(out_shape))), "kershaw_columns_get_mean_intensities", arrays, &
        stat, errmsg)
  end subroutine

  recursive subroutine columns_get_mean_intensities_1(c, out, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_get_mean_intensities_any_rank(c, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_get_mean_intensities_2(c, out, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_get_mean_intensities_any_rank(c, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_get_heating_any_rank(c, out, out_shape, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    real(dp), intent(inout) :: out(*)
    integer(i64), intent(in) :: out_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "out", out_shape, [integer(i64) :: columns_layers(columns_pointer(c)), &
        columns_columns(columns_pointer(c))])
    call report_shapes(c_columns_get_heating(columns_pointer(c), out, &
        counted(arrays, product(out_shape))), "kershaw_columns_get_heating", arrays, stat, errmsg)
  end subroutine

  recursive subroutine columns_get_heating_1(c, out, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_get_heating_any_rank(c, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_get_heating_2(c, out, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_get_heating_any_rank(c, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_get_radiances_any_rank(c, level, cosines, azimuths, out, out_shape, &
      stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    integer, intent(in) :: level
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: azimuths(:)
    real(dp), intent(inout) :: out(*)
    integer(i64), intent(in) :: out_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: zeniths
    integer(i64) :: bearings
    type(verdict) :: arrays
    zeniths = product(shape(cosines, i64))
    bearings = product(shape(azimuths, i64))
    call check(arrays, "out", out_shape, [integer(i64) :: bearings, zeniths, &
        columns_columns(columns_pointer(c))])
    call report_shapes(c_columns_get_radiances(columns_pointer(c), int(level, i64) - 1_i32, &
        cosines, counted(arrays, product(shape(cosines, i64))), azimuths, &
        counted(arrays, product(shape(azimuths, i64))), out, counted(arrays, product(out_shape))), &
        "kershaw_columns_get_radiances", arrays, stat, errmsg)
  end subroutine

  recursive subroutine columns_get_radiances_111(c, level, cosines, azimuths, out, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    integer, intent(in) :: level
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: azimuths(:)
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_get_radiances_any_rank(c, level, cosines, azimuths, out, shape(out, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine columns_get_radiances_112(c, level, cosines, azimuths, out, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    integer, intent(in) :: level
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: azimuths(:)
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_get_radiances_any_rank(c, level, cosines, azimuths, out, shape(out, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine columns_get_radiances_113(c, level, cosines, azimuths, out, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    integer, intent(in) :: level
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: azimuths(:)
    real(dp), intent(inout) :: out(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_get_radiances_any_rank(c, level, cosines, azimuths, out, shape(out, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine columns_get_radiance_profiles_any_rank(c, cosines, azimuths, out, &
      out_shape, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: azimuths(:)
    real(dp), intent(inout) :: out(*)
    integer(i64), intent(in) :: out_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: zeniths
    integer(i64) :: bearings
    type(verdict) :: arrays
    zeniths = product(shape(cosines, i64))
    bearings = product(shape(azimuths, i64))
    call check(arrays, "out", out_shape, [integer(i64) :: bearings, zeniths, &
        columns_layers(columns_pointer(c)) + 1, columns_columns(columns_pointer(c))])
    call report_shapes(c_columns_get_radiance_profiles(columns_pointer(c), cosines, &
        counted(arrays, product(shape(cosines, i64))), azimuths, &
        counted(arrays, product(shape(azimuths, i64))), out, counted(arrays, product(out_shape))), &
        "kershaw_columns_get_radiance_profiles", arrays, stat, errmsg)
  end subroutine

  recursive subroutine columns_get_radiance_profiles_111(c, cosines, azimuths, out, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: azimuths(:)
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_get_radiance_profiles_any_rank(c, cosines, azimuths, out, shape(out, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine columns_get_radiance_profiles_112(c, cosines, azimuths, out, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: azimuths(:)
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_get_radiance_profiles_any_rank(c, cosines, azimuths, out, shape(out, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine columns_get_radiance_profiles_113(c, cosines, azimuths, out, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: azimuths(:)
    real(dp), intent(inout) :: out(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_get_radiance_profiles_any_rank(c, cosines, azimuths, out, shape(out, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine columns_get_radiance_profiles_114(c, cosines, azimuths, out, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: azimuths(:)
    real(dp), intent(inout) :: out(:,:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_get_radiance_profiles_any_rank(c, cosines, azimuths, out, shape(out, i64), stat, &
        errmsg)
  end subroutine

  recursive subroutine columns_differentiate_fluxes_any_rank(c, weights, weights_shape, stat, &
      errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: weights(*)
    integer(i64), intent(in) :: weights_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "weights", weights_shape, one_or_all(weights_shape, &
        [integer(i64) :: 3, columns_layers(columns_pointer(c)) + 1, &
        columns_columns(columns_pointer(c))]))
    call report_shapes(c_columns_differentiate_fluxes(columns_pointer(c), weights, &
        counted(arrays, product(weights_shape))), "kershaw_columns_differentiate_fluxes", arrays, &
        stat, errmsg)
  end subroutine

  recursive subroutine columns_differentiate_fluxes_1(c, weights, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: weights(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_differentiate_fluxes_any_rank(c, weights, shape(weights, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_differentiate_fluxes_2(c, weights, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: weights(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_differentiate_fluxes_any_rank(c, weights, shape(weights, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_differentiate_fluxes_3(c, weights, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: weights(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_differentiate_fluxes_any_rank(c, weights, shape(weights, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_differentiate_radiances_any_rank(c, level, cosines, azimuths, &
      weights, weights_shape, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    integer, intent(in) :: level
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: azimuths(:)
    real(dp), intent(in) :: weights(*)
    integer(i64), intent(in) :: weights_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: zeniths
    integer(i64) :: bearings
    type(verdict) :: arrays
    zeniths = product(shape(cosines, i64))
    bearings = product(shape(azimuths, i64))
    call check(arrays, "weights", weights_shape, one_or_all(weights_shape, &
        [integer(i64) :: bearings, zeniths, columns_columns(columns_pointer(c))]))
    call report_shapes(c_columns_differentiate_radiances(columns_pointer(c), &
        int(level, i64) - 1_i32, cosines, counted(arrays, product(shape(cosines, i64))), azimuths, &
        counted(arrays, product(shape(azimuths, i64))), weights, &
        counted(arrays, product(weights_shape))), "kershaw_columns_differentiate_radiances", &
        arrays, stat, errmsg)
  end subroutine

  recursive subroutine columns_differentiate_radiances_111(c, level, cosines, azimuths, weights, &
      stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    integer, intent(in) :: level
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: azimuths(:)
    real(dp), intent(in) :: weights(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_differentiate_radiances_any_rank(c, level, cosines, azimuths, weights, &
        shape(weights, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_differentiate_radiances_112(c, level, cosines, azimuths, weights, &
      stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    integer, intent(in) :: level
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: azimuths(:)
    real(dp), intent(in) :: weights(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_differentiate_radiances_any_rank(c, level, cosines, azimuths, weights, &
        shape(weights, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_differentiate_radiances_113(c, level, cosines, azimuths, weights, &
      stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    integer, intent(in) :: level
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: azimuths(:)
    real(dp), intent(in) :: weights(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_differentiate_radiances_any_rank(c, level, cosines, azimuths, weights, &
        shape(weights, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_differentiate_radiance_profiles_any_rank(c, cosines, azimuths, &
      weights, weights_shape, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: azimuths(:)
    real(dp), intent(in) :: weights(*)
    integer(i64), intent(in) :: weights_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: zeniths
    integer(i64) :: bearings
    type(verdict) :: arrays
    zeniths = product(shape(cosines, i64))
    bearings = product(shape(azimuths, i64))
    call check(arrays, "weights", weights_shape, one_or_all(weights_shape, &
        [integer(i64) :: bearings, zeniths, columns_layers(columns_pointer(c)) + 1, &
        columns_columns(columns_pointer(c))]))
    call report_shapes(c_columns_differentiate_radiance_profiles(columns_pointer(c), cosines, &
        counted(arrays, product(shape(cosines, i64))), azimuths, &
        counted(arrays, product(shape(azimuths, i64))), weights, &
        counted(arrays, product(weights_shape))), &
        "kershaw_columns_differentiate_radiance_profiles", arrays, stat, errmsg)
  end subroutine

  recursive subroutine columns_differentiate_radiance_profiles_111(c, cosines, azimuths, weights, &
      stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: azimuths(:)
    real(dp), intent(in) :: weights(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_differentiate_radiance_profiles_any_rank(c, cosines, azimuths, weights, &
        shape(weights, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_differentiate_radiance_profiles_113(c, cosines, azimuths, weights, &
      stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: azimuths(:)
    real(dp), intent(in) :: weights(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_differentiate_radiance_profiles_any_rank(c, cosines, azimuths, weights, &
        shape(weights, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_differentiate_radiance_profiles_114(c, cosines, azimuths, weights, &
      stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: cosines(:)
    real(dp), intent(in) :: azimuths(:)
    real(dp), intent(in) :: weights(:,:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_differentiate_radiance_profiles_any_rank(c, cosines, azimuths, weights, &
        shape(weights, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_get_gradient_any_rank(c, which, out, out_shape, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    integer, intent(in) :: which
    real(dp), intent(inout) :: out(*)
    integer(i64), intent(in) :: out_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(verdict) :: arrays
    call check(arrays, "out", out_shape, [integer(i64) :: gradient_axes( &
        columns_layers(columns_pointer(c)), columns_phase_terms(columns_pointer(c)), which), &
        columns_columns(columns_pointer(c))])
    call report_shapes(c_columns_get_gradient(columns_pointer(c), narrow(which), out, &
        counted(arrays, product(out_shape))), "kershaw_columns_get_gradient", arrays, stat, errmsg)
  end subroutine

  recursive subroutine columns_get_gradient_1(c, which, out, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    integer, intent(in) :: which
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_get_gradient_any_rank(c, which, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_get_gradient_2(c, which, out, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    integer, intent(in) :: which
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_get_gradient_any_rank(c, which, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine columns_get_gradient_3(c, which, out, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    integer, intent(in) :: which
    real(dp), intent(inout) :: out(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call columns_get_gradient_any_rank(c, which, out, shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_columns_get_phase_terms(c, number, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    integer, intent(out) :: number
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: number_c
    number_c = 0
    call report(c_columns_get_phase_terms(columns_pointer(c), number_c), stat, errmsg)
    number = int(number_c)
  end subroutine

  recursive subroutine kershaw_columns_set_monitor(c, callback, context, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    procedure(kershaw_monitor_callback), optional :: callback
    class(*), intent(inout), target, optional :: context
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: carrier; type(c_funptr) :: adapter
    carrier = new_hook(context, monitor=callback)
    adapter = c_funloc(call_monitor)
    if (.not. present(callback)) adapter = c_null_funptr
    call report(c_columns_set_monitor(columns_pointer(c), adapter, carrier), stat, errmsg)
    call free_when_unused(carrier)
  end subroutine

  recursive subroutine kershaw_columns_set_timed_monitor(c, seconds, callback, context, stat, &
      errmsg)
    type(kershaw_columns), intent(inout) :: c
    real(dp), intent(in) :: seconds
    procedure(kershaw_monitor_callback), optional :: callback
    class(*), intent(inout), target, optional :: context
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    type(c_ptr) :: carrier; type(c_funptr) :: adapter
    carrier = new_hook(context, monitor=callback)
    adapter = c_funloc(call_monitor)
    if (.not. present(callback)) adapter = c_null_funptr
    call report(c_columns_set_timed_monitor(columns_pointer(c), seconds, adapter, carrier), stat, &
        errmsg)
    call free_when_unused(carrier)
  end subroutine

  recursive subroutine kershaw_columns_set_threads(c, threads, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    integer, intent(in) :: threads
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_columns_set_threads(columns_pointer(c), narrow(threads)), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_columns_set_path(c, path, stat, errmsg)
    type(kershaw_columns), intent(inout) :: c
    integer, intent(in) :: path
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_columns_set_path(columns_pointer(c), narrow(path)), stat, errmsg)
  end subroutine

  recursive subroutine columns_saved_size_i64(c, bytes, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    integer(i64), intent(out) :: bytes
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_columns_saved_size(columns_pointer(c), bytes), stat, errmsg)
  end subroutine

  recursive subroutine columns_saved_size_i32(c, bytes, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    integer(i32), intent(out) :: bytes
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: bytes_c
    bytes_c = 0
    call report(c_columns_saved_size(columns_pointer(c), bytes_c), stat, errmsg)
    call store_count("kershaw_columns_saved_size", bytes_c, bytes, stat, errmsg)
  end subroutine

  recursive subroutine kershaw_columns_save(c, buffer, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    integer(i8), intent(inout) :: buffer(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_columns_save(columns_pointer(c), buffer, product(shape(buffer, i64))), stat, &
        errmsg)
  end subroutine

  recursive subroutine kershaw_columns_load(buffer, out, stat, errmsg)
    integer(i8), intent(in) :: buffer(:)
    type(kershaw_columns), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: bytes
    bytes = product(shape(buffer, i64))
    call report(c_columns_load(buffer, bytes, out%handle), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_columns_save_file(c, path, stat, errmsg)
    type(kershaw_columns), intent(in) :: c
    character(*), intent(in) :: path
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_columns_save_file(columns_pointer(c), trim(path) // c_null_char), stat, errmsg)
  end subroutine

  recursive subroutine kershaw_columns_load_file(path, out, stat, errmsg)
    character(*), intent(in) :: path
    type(kershaw_columns), intent(out) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call report(c_columns_load_file(trim(path) // c_null_char, out%handle), stat, errmsg)
  end subroutine

  recursive subroutine integrate_planck_any_rank(low, high, temperatures, temperatures_shape, out, &
      out_shape, stat, errmsg)
    real(dp), intent(in) :: low
    real(dp), intent(in) :: high
    real(dp), intent(in) :: temperatures(*)
    integer(i64), intent(in) :: temperatures_shape(:)
    real(dp), intent(inout) :: out(*)
    integer(i64), intent(in) :: out_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: points(2)
    type(verdict) :: arrays
    points = batch_axes(temperatures_shape, product([integer(i64) :: 1]))
    call check(arrays, "temperatures", temperatures_shape, [integer(i64) :: points])
    call check(arrays, "out", out_shape, [integer(i64) :: points])
    call report_shapes(c_integrate_planck(low, high, temperatures, &
        counted(arrays, product(temperatures_shape)), out, counted(arrays, product(out_shape))), &
        "kershaw_integrate_planck", arrays, stat, errmsg)
  end subroutine

  recursive subroutine integrate_planck_00(low, high, temperatures, out, stat, errmsg)
    real(dp), intent(in) :: low
    real(dp), intent(in) :: high
    real(dp), intent(in) :: temperatures
    real(dp), intent(inout) :: out
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    real(dp) :: out_array(1)
    out_array = out
    call integrate_planck_any_rank(low, high, [temperatures], SCALAR, out_array, SCALAR, stat, &
        errmsg)
    out = out_array(1)
  end subroutine

  recursive subroutine integrate_planck_11(low, high, temperatures, out, stat, errmsg)
    real(dp), intent(in) :: low
    real(dp), intent(in) :: high
    real(dp), intent(in) :: temperatures(:)
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call integrate_planck_any_rank(low, high, temperatures, shape(temperatures, i64), out, &
        shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine integrate_planck_22(low, high, temperatures, out, stat, errmsg)
    real(dp), intent(in) :: low
    real(dp), intent(in) :: high
    real(dp), intent(in) :: temperatures(:,:)
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call integrate_planck_any_rank(low, high, temperatures, shape(temperatures, i64), out, &
        shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine close_moments_any_rank(N, basis, moments, moments_shape, next, next_shape, &
      stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(*)
    integer(i64), intent(in) :: moments_shape(:)
    real(dp), intent(inout) :: next(*)
    integer(i64), intent(in) :: next_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: points(2)
    type(verdict) :: arrays
    points = batch_axes(moments_shape, product([integer(i64) :: width(N)]))
    call check(arrays, "moments", moments_shape, [integer(i64) :: width(N), points])
    call check(arrays, "next", next_shape, [integer(i64) :: points])
    call report_shapes(c_close_moments(narrow(N), narrow(basis), moments, &
        counted(arrays, product(points)), next), "kershaw_close_moments", arrays, stat, errmsg)
  end subroutine

  recursive subroutine close_moments_10(N, basis, moments, next, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:)
    real(dp), intent(inout) :: next
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    real(dp) :: next_array(1)
    next_array = next
    call close_moments_any_rank(N, basis, moments, shape(moments, i64), next_array, SCALAR, stat, &
        errmsg)
    next = next_array(1)
  end subroutine

  recursive subroutine close_moments_11(N, basis, moments, next, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:)
    real(dp), intent(inout) :: next(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call close_moments_any_rank(N, basis, moments, shape(moments, i64), next, shape(next, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine close_moments_21(N, basis, moments, next, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:,:)
    real(dp), intent(inout) :: next(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call close_moments_any_rank(N, basis, moments, shape(moments, i64), next, shape(next, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine close_moments_32(N, basis, moments, next, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:,:,:)
    real(dp), intent(inout) :: next(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call close_moments_any_rank(N, basis, moments, shape(moments, i64), next, shape(next, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine compute_bounds_any_rank(N, basis, moments, moments_shape, lower, &
      lower_shape, upper, upper_shape, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(*)
    integer(i64), intent(in) :: moments_shape(:)
    real(dp), intent(inout) :: lower(*)
    integer(i64), intent(in) :: lower_shape(:)
    real(dp), intent(inout) :: upper(*)
    integer(i64), intent(in) :: upper_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: points(2)
    type(verdict) :: arrays
    points = batch_axes(moments_shape, product([integer(i64) :: width(N)]))
    call check(arrays, "moments", moments_shape, [integer(i64) :: width(N), points])
    call check(arrays, "lower", lower_shape, [integer(i64) :: points])
    call check(arrays, "upper", upper_shape, [integer(i64) :: points])
    call report_shapes(c_compute_bounds(narrow(N), narrow(basis), moments, &
        counted(arrays, product(points)), lower, upper, counted(arrays, product(upper_shape))), &
        "kershaw_compute_bounds", arrays, stat, errmsg)
  end subroutine

  recursive subroutine compute_bounds_100(N, basis, moments, lower, upper, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:)
    real(dp), intent(inout) :: lower
    real(dp), intent(inout) :: upper
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    real(dp) :: lower_array(1)
    real(dp) :: upper_array(1)
    lower_array = lower
    upper_array = upper
    call compute_bounds_any_rank(N, basis, moments, shape(moments, i64), lower_array, SCALAR, &
        upper_array, SCALAR, stat, errmsg)
    lower = lower_array(1)
    upper = upper_array(1)
  end subroutine

  recursive subroutine compute_bounds_111(N, basis, moments, lower, upper, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:)
    real(dp), intent(inout) :: lower(:)
    real(dp), intent(inout) :: upper(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call compute_bounds_any_rank(N, basis, moments, shape(moments, i64), lower, shape(lower, i64), &
        upper, shape(upper, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_bounds_211(N, basis, moments, lower, upper, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:,:)
    real(dp), intent(inout) :: lower(:)
    real(dp), intent(inout) :: upper(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call compute_bounds_any_rank(N, basis, moments, shape(moments, i64), lower, shape(lower, i64), &
        upper, shape(upper, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_bounds_322(N, basis, moments, lower, upper, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:,:,:)
    real(dp), intent(inout) :: lower(:,:)
    real(dp), intent(inout) :: upper(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call compute_bounds_any_rank(N, basis, moments, shape(moments, i64), lower, shape(lower, i64), &
        upper, shape(upper, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_flux_any_rank(N, basis, moments, moments_shape, flux, flux_shape, &
      stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(*)
    integer(i64), intent(in) :: moments_shape(:)
    real(dp), intent(inout) :: flux(*)
    integer(i64), intent(in) :: flux_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: points(2)
    type(verdict) :: arrays
    points = batch_axes(moments_shape, product([integer(i64) :: width(N)]))
    call check(arrays, "moments", moments_shape, [integer(i64) :: width(N), points])
    call check(arrays, "flux", flux_shape, [integer(i64) :: width(N), points])
    call report_shapes(c_compute_flux(narrow(N), narrow(basis), moments, &
        counted(arrays, product(points)), flux, counted(arrays, product(flux_shape))), &
        "kershaw_compute_flux", arrays, stat, errmsg)
  end subroutine

  recursive subroutine compute_flux_11(N, basis, moments, flux, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:)
    real(dp), intent(inout) :: flux(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call compute_flux_any_rank(N, basis, moments, shape(moments, i64), flux, shape(flux, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine compute_flux_22(N, basis, moments, flux, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:,:)
    real(dp), intent(inout) :: flux(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call compute_flux_any_rank(N, basis, moments, shape(moments, i64), flux, shape(flux, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine compute_flux_33(N, basis, moments, flux, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:,:,:)
    real(dp), intent(inout) :: flux(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call compute_flux_any_rank(N, basis, moments, shape(moments, i64), flux, shape(flux, i64), &
        stat, errmsg)
  end subroutine

  recursive subroutine test_realizable_any_rank(N, basis, moments, moments_shape, tolerance, &
      flags, flags_shape, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(*)
    integer(i64), intent(in) :: moments_shape(:)
    real(dp), intent(in) :: tolerance
    logical, intent(inout) :: flags(*)
    integer(i64), intent(in) :: flags_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: points(2)
    type(verdict) :: arrays
    integer(i32), allocatable :: flags_c(:)
    points = batch_axes(moments_shape, product([integer(i64) :: width(N)]))
    call check(arrays, "moments", moments_shape, [integer(i64) :: width(N), points])
    call check(arrays, "flags", flags_shape, [integer(i64) :: points])
    allocate(flags_c(product(flags_shape)))
    flags_c(:) = UNANSWERED
    call report_shapes(c_test_realizable(narrow(N), narrow(basis), moments, &
        counted(arrays, product(points)), tolerance, flags_c, &
        counted(arrays, product(flags_shape))), "kershaw_test_realizable", arrays, stat, errmsg)
    if (any(flags_c /= UNANSWERED)) flags(:product(flags_shape)) = flags_c /= 0
  end subroutine

  recursive subroutine test_realizable_10(N, basis, moments, tolerance, flags, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:)
    real(dp), intent(in) :: tolerance
    logical, intent(inout) :: flags
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    logical :: flags_array(1)
    flags_array = flags
    call test_realizable_any_rank(N, basis, moments, shape(moments, i64), tolerance, flags_array, &
        SCALAR, stat, errmsg)
    flags = flags_array(1)
  end subroutine

  recursive subroutine test_realizable_11(N, basis, moments, tolerance, flags, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:)
    real(dp), intent(in) :: tolerance
    logical, intent(inout) :: flags(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call test_realizable_any_rank(N, basis, moments, shape(moments, i64), tolerance, flags, &
        shape(flags, i64), stat, errmsg)
  end subroutine

  recursive subroutine test_realizable_21(N, basis, moments, tolerance, flags, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:,:)
    real(dp), intent(in) :: tolerance
    logical, intent(inout) :: flags(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call test_realizable_any_rank(N, basis, moments, shape(moments, i64), tolerance, flags, &
        shape(flags, i64), stat, errmsg)
  end subroutine

  recursive subroutine test_realizable_32(N, basis, moments, tolerance, flags, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:,:,:)
    real(dp), intent(in) :: tolerance
    logical, intent(inout) :: flags(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call test_realizable_any_rank(N, basis, moments, shape(moments, i64), tolerance, flags, &
        shape(flags, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_theta_any_rank(N, basis, means, means_shape, values, values_shape, &
      theta, theta_shape, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: means(*)
    integer(i64), intent(in) :: means_shape(:)
    real(dp), intent(in) :: values(*)
    integer(i64), intent(in) :: values_shape(:)
    real(dp), intent(inout) :: theta(*)
    integer(i64), intent(in) :: theta_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: points(2)
    type(verdict) :: arrays
    points = batch_axes(means_shape, product([integer(i64) :: width(N)]))
    call check(arrays, "means", means_shape, [integer(i64) :: width(N), points])
    call check(arrays, "values", values_shape, [integer(i64) :: width(N), points])
    call check(arrays, "theta", theta_shape, [integer(i64) :: points])
    call report_shapes(c_compute_theta(narrow(N), narrow(basis), means, values, &
        counted(arrays, product(points)), theta, counted(arrays, product(theta_shape))), &
        "kershaw_compute_theta", arrays, stat, errmsg)
  end subroutine

  recursive subroutine compute_theta_110(N, basis, means, values, theta, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: means(:)
    real(dp), intent(in) :: values(:)
    real(dp), intent(inout) :: theta
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    real(dp) :: theta_array(1)
    theta_array = theta
    call compute_theta_any_rank(N, basis, means, shape(means, i64), values, shape(values, i64), &
        theta_array, SCALAR, stat, errmsg)
    theta = theta_array(1)
  end subroutine

  recursive subroutine compute_theta_111(N, basis, means, values, theta, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: means(:)
    real(dp), intent(in) :: values(:)
    real(dp), intent(inout) :: theta(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call compute_theta_any_rank(N, basis, means, shape(means, i64), values, shape(values, i64), &
        theta, shape(theta, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_theta_221(N, basis, means, values, theta, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: means(:,:)
    real(dp), intent(in) :: values(:,:)
    real(dp), intent(inout) :: theta(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call compute_theta_any_rank(N, basis, means, shape(means, i64), values, shape(values, i64), &
        theta, shape(theta, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_theta_332(N, basis, means, values, theta, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: means(:,:,:)
    real(dp), intent(in) :: values(:,:,:)
    real(dp), intent(inout) :: theta(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call compute_theta_any_rank(N, basis, means, shape(means, i64), values, shape(values, i64), &
        theta, shape(theta, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_wave_speeds_any_rank(N, basis, moments, moments_shape, speeds, &
      speeds_shape, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(*)
    integer(i64), intent(in) :: moments_shape(:)
    real(dp), intent(inout) :: speeds(*)
    integer(i64), intent(in) :: speeds_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: points(2)
    type(verdict) :: arrays
    points = batch_axes(moments_shape, product([integer(i64) :: width(N)]))
    call check(arrays, "moments", moments_shape, [integer(i64) :: width(N), points])
    call check(arrays, "speeds", speeds_shape, [integer(i64) :: width(N), points])
    call report_shapes(c_compute_wave_speeds(narrow(N), narrow(basis), moments, &
        counted(arrays, product(points)), speeds, counted(arrays, product(speeds_shape))), &
        "kershaw_compute_wave_speeds", arrays, stat, errmsg)
  end subroutine

  recursive subroutine compute_wave_speeds_11(N, basis, moments, speeds, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:)
    real(dp), intent(inout) :: speeds(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call compute_wave_speeds_any_rank(N, basis, moments, shape(moments, i64), speeds, &
        shape(speeds, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_wave_speeds_22(N, basis, moments, speeds, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:,:)
    real(dp), intent(inout) :: speeds(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call compute_wave_speeds_any_rank(N, basis, moments, shape(moments, i64), speeds, &
        shape(speeds, i64), stat, errmsg)
  end subroutine

  recursive subroutine compute_wave_speeds_33(N, basis, moments, speeds, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:,:,:)
    real(dp), intent(inout) :: speeds(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call compute_wave_speeds_any_rank(N, basis, moments, shape(moments, i64), speeds, &
        shape(speeds, i64), stat, errmsg)
  end subroutine

  recursive subroutine convert_moments_any_rank(N, basis, moments, moments_shape, new_basis, out, &
      out_shape, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(*)
    integer(i64), intent(in) :: moments_shape(:)
    integer, intent(in) :: new_basis
    real(dp), intent(inout) :: out(*)
    integer(i64), intent(in) :: out_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: points(2)
    type(verdict) :: arrays
    points = batch_axes(moments_shape, product([integer(i64) :: width(N, basis)]))
    call check(arrays, "moments", moments_shape, [integer(i64) :: width(N, basis), points])
    call check(arrays, "out", out_shape, [integer(i64) :: width(N, new_basis), points])
    call report_shapes(c_convert_moments(narrow(N), narrow(basis), moments, &
        counted(arrays, product(points)), narrow(new_basis), out, &
        counted(arrays, product(out_shape))), "kershaw_convert_moments", arrays, stat, errmsg)
  end subroutine

  recursive subroutine convert_moments_11(N, basis, moments, new_basis, out, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:)
    integer, intent(in) :: new_basis
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call convert_moments_any_rank(N, basis, moments, shape(moments, i64), new_basis, out, &
        shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine convert_moments_22(N, basis, moments, new_basis, out, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:,:)
    integer, intent(in) :: new_basis
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call convert_moments_any_rank(N, basis, moments, shape(moments, i64), new_basis, out, &
        shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine convert_moments_33(N, basis, moments, new_basis, out, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:,:,:)
    integer, intent(in) :: new_basis
    real(dp), intent(inout) :: out(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call convert_moments_any_rank(N, basis, moments, shape(moments, i64), new_basis, out, &
        shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine convert_moments_12(N, basis, moments, new_basis, out, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:)
    integer, intent(in) :: new_basis
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call convert_moments_any_rank(N, basis, moments, shape(moments, i64), new_basis, out, &
        shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine convert_moments_21(N, basis, moments, new_basis, out, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:,:)
    integer, intent(in) :: new_basis
    real(dp), intent(inout) :: out(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call convert_moments_any_rank(N, basis, moments, shape(moments, i64), new_basis, out, &
        shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine convert_moments_23(N, basis, moments, new_basis, out, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:,:)
    integer, intent(in) :: new_basis
    real(dp), intent(inout) :: out(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call convert_moments_any_rank(N, basis, moments, shape(moments, i64), new_basis, out, &
        shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine convert_moments_32(N, basis, moments, new_basis, out, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:,:,:)
    integer, intent(in) :: new_basis
    real(dp), intent(inout) :: out(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call convert_moments_any_rank(N, basis, moments, shape(moments, i64), new_basis, out, &
        shape(out, i64), stat, errmsg)
  end subroutine

  recursive subroutine ordinates_from_moments_any_rank(N, basis, moments, moments_shape, mu, &
      mu_shape, weights, weights_shape, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(*)
    integer(i64), intent(in) :: moments_shape(:)
    real(dp), intent(inout) :: mu(*)
    integer(i64), intent(in) :: mu_shape(:)
    real(dp), intent(inout) :: weights(*)
    integer(i64), intent(in) :: weights_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: points(2)
    integer(i64) :: directions
    type(verdict) :: arrays
    points = batch_axes(moments_shape, product([integer(i64) :: width(N)]))
    directions = mu_shape(1)
    call check(arrays, "moments", moments_shape, [integer(i64) :: width(N), points])
    call check(arrays, "mu", mu_shape, [integer(i64) :: directions, points])
    call check(arrays, "weights", weights_shape, [integer(i64) :: directions, points])
    call report_shapes(c_ordinates_from_moments(narrow(N), narrow(basis), moments, &
        counted(arrays, product(points)), counted(arrays, directions), mu, weights, &
        counted(arrays, product(weights_shape))), "kershaw_ordinates_from_moments", arrays, stat, &
        errmsg)
  end subroutine

  recursive subroutine ordinates_from_moments_111(N, basis, moments, mu, weights, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:)
    real(dp), intent(inout) :: mu(:)
    real(dp), intent(inout) :: weights(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call ordinates_from_moments_any_rank(N, basis, moments, shape(moments, i64), mu, &
        shape(mu, i64), weights, shape(weights, i64), stat, errmsg)
  end subroutine

  recursive subroutine ordinates_from_moments_222(N, basis, moments, mu, weights, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:,:)
    real(dp), intent(inout) :: mu(:,:)
    real(dp), intent(inout) :: weights(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call ordinates_from_moments_any_rank(N, basis, moments, shape(moments, i64), mu, &
        shape(mu, i64), weights, shape(weights, i64), stat, errmsg)
  end subroutine

  recursive subroutine ordinates_from_moments_333(N, basis, moments, mu, weights, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: moments(:,:,:)
    real(dp), intent(inout) :: mu(:,:,:)
    real(dp), intent(inout) :: weights(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call ordinates_from_moments_any_rank(N, basis, moments, shape(moments, i64), mu, &
        shape(mu, i64), weights, shape(weights, i64), stat, errmsg)
  end subroutine

  recursive subroutine moments_from_ordinates_any_rank(N, basis, mu, weights, psi, psi_shape, &
      moments, moments_shape, stat, errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: mu(:)
    real(dp), intent(in) :: weights(:)
    real(dp), intent(in) :: psi(*)
    integer(i64), intent(in) :: psi_shape(:)
    real(dp), intent(inout) :: moments(*)
    integer(i64), intent(in) :: moments_shape(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i64) :: directions
    integer(i64) :: points(2)
    type(verdict) :: arrays
    directions = product(shape(mu, i64))
    points = batch_axes(psi_shape, product([integer(i64) :: directions]))
    call check(arrays, "weights", shape(weights, i64), [integer(i64) :: directions])
    call check(arrays, "psi", psi_shape, [integer(i64) :: directions, points])
    call check(arrays, "moments", moments_shape, [integer(i64) :: width(N, basis), points])
    call report_shapes(c_moments_from_ordinates(narrow(N), narrow(basis), mu, weights, &
        counted(arrays, directions), psi, counted(arrays, product(points)), moments, &
        counted(arrays, product(moments_shape))), "kershaw_moments_from_ordinates", arrays, stat, &
        errmsg)
  end subroutine

  recursive subroutine moments_from_ordinates_1111(N, basis, mu, weights, psi, moments, stat, &
      errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: mu(:)
    real(dp), intent(in) :: weights(:)
    real(dp), intent(in) :: psi(:)
    real(dp), intent(inout) :: moments(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call moments_from_ordinates_any_rank(N, basis, mu, weights, psi, shape(psi, i64), moments, &
        shape(moments, i64), stat, errmsg)
  end subroutine

  recursive subroutine moments_from_ordinates_1122(N, basis, mu, weights, psi, moments, stat, &
      errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: mu(:)
    real(dp), intent(in) :: weights(:)
    real(dp), intent(in) :: psi(:,:)
    real(dp), intent(inout) :: moments(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call moments_from_ordinates_any_rank(N, basis, mu, weights, psi, shape(psi, i64), moments, &
        shape(moments, i64), stat, errmsg)
  end subroutine

  recursive subroutine moments_from_ordinates_1133(N, basis, mu, weights, psi, moments, stat, &
      errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: mu(:)
    real(dp), intent(in) :: weights(:)
    real(dp), intent(in) :: psi(:,:,:)
    real(dp), intent(inout) :: moments(:,:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call moments_from_ordinates_any_rank(N, basis, mu, weights, psi, shape(psi, i64), moments, &
        shape(moments, i64), stat, errmsg)
  end subroutine

  recursive subroutine moments_from_ordinates_1121(N, basis, mu, weights, psi, moments, stat, &
      errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: mu(:)
    real(dp), intent(in) :: weights(:)
    real(dp), intent(in) :: psi(:,:)
    real(dp), intent(inout) :: moments(:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call moments_from_ordinates_any_rank(N, basis, mu, weights, psi, shape(psi, i64), moments, &
        shape(moments, i64), stat, errmsg)
  end subroutine

  recursive subroutine moments_from_ordinates_1132(N, basis, mu, weights, psi, moments, stat, &
      errmsg)
    integer, intent(in) :: N
    integer, intent(in) :: basis
    real(dp), intent(in) :: mu(:)
    real(dp), intent(in) :: weights(:)
    real(dp), intent(in) :: psi(:,:,:)
    real(dp), intent(inout) :: moments(:,:)
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    call moments_from_ordinates_any_rank(N, basis, mu, weights, psi, shape(psi, i64), moments, &
        shape(moments, i64), stat, errmsg)
  end subroutine

  recursive function kershaw_version() result(text)
    character(strlen(c_version())) :: text
    text = from_c(c_version())
  end function

  recursive function kershaw_error_name(code) result(text)
    integer, intent(in) :: code
    character(strlen(c_error_name(narrow(code)))) :: text
    text = from_c(c_error_name(narrow(code)))
  end function

  recursive subroutine kershaw_get_best_path(path, stat, errmsg)
    integer, intent(out) :: path
    integer, intent(out), optional :: stat; character(*), intent(inout), optional :: errmsg
    integer(i32) :: path_c
    path_c = 0
    call report(c_get_best_path(path_c), stat, errmsg)
    path = int(path_c)
  end subroutine

  recursive function kershaw_path_name(path) result(text)
    integer, intent(in) :: path
    character(strlen(c_path_name(narrow(path)))) :: text
    text = from_c(c_path_name(narrow(path)))
  end function

  recursive integer(i64) function columns_columns(handle) result(extent)
    type(c_ptr), intent(in) :: handle
    integer(i32) :: N
    integer(i64) :: columns
    integer(i64) :: layers
    extent = UNKNOWN
    if (c_columns_get_shape(handle, N, columns, layers) == KERSHAW_OK) extent = columns
  end function

  recursive integer(i64) function columns_layers(handle) result(extent)
    type(c_ptr), intent(in) :: handle
    integer(i32) :: N
    integer(i64) :: columns
    integer(i64) :: layers
    extent = UNKNOWN
    if (c_columns_get_shape(handle, N, columns, layers) == KERSHAW_OK) extent = layers
  end function

  recursive integer(i64) function columns_phase_terms(handle) result(extent)
    type(c_ptr), intent(in) :: handle
    integer(i32) :: number
    extent = UNKNOWN
    if (c_columns_get_phase_terms(handle, number) == KERSHAW_OK) extent = number
  end function

  recursive integer(i64) function solver_N(handle) result(extent)
    type(c_ptr), intent(in) :: handle
    integer(i32) :: N
    integer(i32) :: k
    integer(i64) :: cells
    extent = UNKNOWN
    if (c_get_shape(handle, N, k, cells) == KERSHAW_OK) extent = N
  end function

  recursive integer(i64) function solver_k(handle) result(extent)
    type(c_ptr), intent(in) :: handle
    integer(i32) :: N
    integer(i32) :: k
    integer(i64) :: cells
    extent = UNKNOWN
    if (c_get_shape(handle, N, k, cells) == KERSHAW_OK) extent = k
  end function

  recursive integer(i64) function solver_cells(handle) result(extent)
    type(c_ptr), intent(in) :: handle
    integer(i32) :: N
    integer(i32) :: k
    integer(i64) :: cells
    extent = UNKNOWN
    if (c_get_shape(handle, N, k, cells) == KERSHAW_OK) extent = cells
  end function

  recursive integer(i64) function solver_bands(handle) result(extent)
    type(c_ptr), intent(in) :: handle
    integer(i32) :: bands
    extent = UNKNOWN
    if (c_get_bands(handle, bands) == KERSHAW_OK) extent = bands
  end function

  recursive integer(i64) function system_groups(handle) result(extent)
    type(c_ptr), intent(in) :: handle
    integer(i32) :: groups
    integer(i32) :: materials
    integer(i64) :: cells
    extent = UNKNOWN
    if (c_system_get_shape(handle, groups, materials, cells) == KERSHAW_OK) extent = groups
  end function

  recursive integer(i64) function system_materials(handle) result(extent)
    type(c_ptr), intent(in) :: handle
    integer(i32) :: groups
    integer(i32) :: materials
    integer(i64) :: cells
    extent = UNKNOWN
    if (c_system_get_shape(handle, groups, materials, cells) == KERSHAW_OK) extent = materials
  end function

  recursive integer(i64) function system_cells(handle) result(extent)
    type(c_ptr), intent(in) :: handle
    integer(i32) :: groups
    integer(i32) :: materials
    integer(i64) :: cells
    extent = UNKNOWN
    if (c_system_get_shape(handle, groups, materials, cells) == KERSHAW_OK) extent = cells
  end function

  recursive integer(i64) function system_families(handle) result(extent)
    type(c_ptr), intent(in) :: handle
    integer(i32) :: families
    integer(i32) :: k
    extent = UNKNOWN
    if (c_system_get_precursor_shape(handle, families, k) == KERSHAW_OK) extent = families
  end function

  recursive integer(i64) function system_k(handle) result(extent)
    type(c_ptr), intent(in) :: handle
    integer(i32) :: families
    integer(i32) :: k
    extent = UNKNOWN
    if (c_system_get_precursor_shape(handle, families, k) == KERSHAW_OK) extent = k
  end function

end module kershaw
