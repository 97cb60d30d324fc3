! Systems of groups: indices from 1, the order of the transfers, and borrowed groups.
program test_systems
  use, intrinsic :: iso_c_binding, only: c_associated
  use callbacks, only: growing, ramp
  use checks
  implicit none
  ! Sood, Forster and Parsons' two-group plutonium (LA-13511, problem 45); scatter(to, from).
  real(dp), parameter :: total(2) = [0.2208_dp, 0.336_dp]
  real(dp), parameter :: scatter(2, 2) = reshape([0.0792_dp, 0.0432_dp, 0.0_dp, 0.23616_dp], [2, 2])
  type(kershaw_solver) :: model, group
  type(kershaw_system) :: y

  call kershaw_create_banded(3, 2, 3, [0.0_dp, 0.2_dp, 1.0_dp], model)
  call kershaw_set_mesh(model, [0.0_dp, 0.5_dp, 1.0_dp, 1.795602_dp])
  call kershaw_set_boundary(model, LEFT, KERSHAW_BOUNDARY_REFLECTIVE)
  call kershaw_system_create(model, 2, 2, y)
  call criticality()
  call matrix_and_reactions()
  call numbering()
  call copies()
  call loans()
  call kershaw_destroy(model)

contains

  subroutine criticality()
    real(dp) :: multiplication, fluxes(3, 2), second(3)
    call kershaw_system_set_material(y, 2, total, scatter)
    call kershaw_system_set_fission(y, 2, [0.29016_dp, 0.2503392_dp], [0.575_dp, 0.425_dp])
    call kershaw_system_set_cell_materials(y, [2, 2, 2])
    call kershaw_system_solve_criticality(y, 1e-6_dp, multiplication)
    call check_near([multiplication], [1.0_dp], "a critical slab", 5e-5_dp)
    call kershaw_system_get_fluxes(y, fluxes)
    call kershaw_system_get_group(y, 2, group)
    call kershaw_get_moments(group, DENSITY, BY_CELL, second)
    call check_near(fluxes(:, 2), second, "fluxes(cell, group)")
  end subroutine

  subroutine matrix_and_reactions()
    real(dp), parameter :: nu_sigma_f(2) = [0.29016_dp, 0.2503392_dp], chi(2) = [0.575_dp, 0.425_dp]
    real(dp) :: multiplication, response(2, 2), by_material(2, 2), by_cell(3), production(3)
    ! As nu_sigma_f(to, from).
    call kershaw_system_set_fission_matrix(y, 2, spread(chi, 2, 2) * spread(nu_sigma_f, 1, 2))
    call kershaw_system_solve_criticality(y, 1e-6_dp, multiplication)
    call check_near([multiplication], [1.0_dp], "the same with a fission matrix", 5e-5_dp)
    response = spread(nu_sigma_f, 2, 2)
    call kershaw_system_get_cell_reactions(y, response, by_cell)
    call kershaw_system_get_production(y, production)
    call check_near(by_cell, production, "the cells' reactions")
    call kershaw_system_get_material_reactions(y, response, by_material)
    call check_near(sum(by_material, 1), [0.0_dp, 1.0_dp], "reactions(group, material)")
  end subroutine

  subroutine numbering()
    type(kershaw_solver) :: none
    real(dp) :: turned(3, 2, 2)
    call kershaw_system_set_material(y, 0, total, scatter, stat, errmsg)
    call check_refused(KERSHAW_ERROR_RANGE, "material 0 (counting from 1)")
    call kershaw_system_set_cell_materials(y, [2, 3, 2], stat, errmsg)
    call check(kershaw_last_error_index(KERSHAW_INDEX_CELL) == 2, errmsg)
    call check_refused(KERSHAW_ERROR_RANGE, "material 3")
    call kershaw_system_set_material(y, 1, [1.0_dp, -1.0_dp], scatter, stat, errmsg)
    call check_refused(KERSHAW_ERROR_VALUE, "group 2")
    call kershaw_system_get_group(y, 3, none, stat, errmsg)
    call check_refused(KERSHAW_ERROR_RANGE, "group 3 (counting from 1)")
    turned = 0
    call kershaw_system_set_material(y, 1, total, turned, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "scatter has shape (3, 2, 2); it must be (2, 2, 3)")
  end subroutine

  subroutine copies()
    type(kershaw_system) :: clone, loaded
    type(ramp), target :: source
    integer(int8), allocatable :: buffer(:)
    integer :: bytes
    real(dp) :: emitted
    call kershaw_system_saved_size(y, bytes)
    allocate(buffer(bytes))
    call kershaw_system_save(y, buffer)
    call kershaw_system_load(buffer, loaded)
    source%slope = 2
    call kershaw_set_source_callback(group, DENSITY, growing, source)
    call kershaw_system_clone(y, clone)
    call kershaw_system_copy(y, loaded)
    call kershaw_system_advance(clone, 1.0_dp)
    call kershaw_system_get_tally(clone, KERSHAW_TALLY_SOURCE, emitted)
    call check_near([emitted], [1.795602_dp], "a group's callback in a clone")
    call kershaw_system_destroy(clone)
    call kershaw_system_destroy(loaded)
  end subroutine

  subroutine loans()
    call kershaw_destroy(group, stat, errmsg)
    call check_refused(KERSHAW_ERROR_UNSUPPORTED, "borrowed")
    call kershaw_set_speed(group, 2.0_dp)
    call kershaw_system_destroy(y)
    call check(.not. c_associated(kershaw_system_handle(y)), "a destroyed system has no C handle")
    call kershaw_system_step(y, stat, errmsg)
    call check_refused(KERSHAW_ERROR_NULL, "the system has not been created")
    ! The new system's groups may lie where the old ones did.
    call kershaw_system_create(model, 2, 2, y)
    call kershaw_set_speed(group, 2.0_dp, stat, errmsg)
    call check_refused(KERSHAW_ERROR_NULL, "has been destroyed")
    call kershaw_system_destroy(y)
  end subroutine

end program
