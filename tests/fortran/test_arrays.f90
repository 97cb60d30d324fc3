! The mesh and the solution at every rank, against a field that is linear in z.
program test_arrays
  use checks
  implicit none
  type(kershaw_solver) :: s
  real(dp) :: z(nodes, cells), field(0:N, nodes, cells)

  s = new_solver()
  z = lobatto_nodes()
  field = reshape(mixtures([z]), shape(field))
  call mesh()
  call setting_moments()
  call getting_moments()
  call sampling()
  call coefficients()
  call sections()
  call transposes()
  call kershaw_destroy(s)

contains

  subroutine mesh()
    real(dp) :: got(0:cells), table(nodes, cells), flat(nodes * cells), weights(nodes, cells)
    integer :: shape_of(3)
    call kershaw_get_shape(s, shape_of(1), shape_of(2), shape_of(3))
    call check(all(shape_of == [N, k, cells]), "the shape")
    call kershaw_get_shape(s, cells=shape_of(1))
    call check(shape_of(1) == cells, "the cells alone")
    call kershaw_get_mesh(s, got)
    call check_near(got, edges, "edges")
    call kershaw_get_nodes(s, table)
    call kershaw_get_nodes(s, flat)
    call check_near([table, flat], [z, z], "nodes")
    weights = spread([1, 5, 5, 1] / 12.0_dp, 2, cells) * spread(widths, 1, nodes)
    call kershaw_get_weights(s, table)
    call kershaw_get_weights(s, flat)
    call check_near([table, flat], [weights, weights], "weights")
  end subroutine

  ! Checks the cell means, and empties the slab for the next call.
  subroutine expect(means, what)
    real(dp), intent(in) :: means(:, :)
    character(*), intent(in) :: what
    real(dp) :: got(0:N, cells)
    call kershaw_get_moments(s, MONOMIAL, BY_CELL, got)
    call check_near([got], [means], what)
    call kershaw_set_moments(s, DENSITY, UNIFORM, 0.0_dp)
  end subroutine

  subroutine setting_moments()
    real(dp) :: isotropic(0:N, cells)
    isotropic = mixtures(0 * centres)
    call kershaw_set_moments(s, DENSITY, UNIFORM, 3.0_dp)
    call expect(3 * isotropic, "a scalar")
    call kershaw_set_moments(s, MONOMIAL, UNIFORM, mixture(2.0_dp))
    call expect(spread(mixture(2.0_dp), 2, cells), "a(0:N)")
    call kershaw_set_moments(s, DENSITY, BY_CELL, centres)
    call expect(isotropic * spread(centres, 1, N + 1), "a(cell)")
    call kershaw_set_moments(s, DENSITY, BY_NODE, z)
    call expect(isotropic * spread(centres, 1, N + 1), "a(node, cell)")
    call kershaw_set_moments(s, MONOMIAL, BY_CELL, mixtures(centres))
    call expect(mixtures(centres), "a(0:N, cell)")
    call kershaw_set_moments(s, MONOMIAL, BY_NODE, field)
    call expect(mixtures(centres), "a(0:N, node, cell)")
    call kershaw_set_moments(s, MONOMIAL, BY_NODE, mixtures([z]))
    call expect(mixtures(centres), "a(0:N, point)")
    call kershaw_set_moments(s, MONOMIAL, BY_NODE, [field])
    call expect(mixtures(centres), "flat")
  end subroutine

  subroutine getting_moments()
    real(dp) :: all_moments(0:N, nodes, cells), nodal(nodes, cells), means(cells)
    call kershaw_set_moments(s, MONOMIAL, BY_NODE, field)
    call kershaw_get_moments(s, MONOMIAL, BY_NODE, all_moments)
    call kershaw_get_moments(s, DENSITY, BY_NODE, nodal)
    call kershaw_get_moments(s, DENSITY, BY_CELL, means)
    call check_near([all_moments, nodal, means], [field, 1 + z, 1 + centres], "moments")
    call check_near([all_moments(1, 4, 2)], [0.5_dp * edges(2)], "moment 1 at the end of cell 2")
  end subroutine

  subroutine sampling()
    real(dp), parameter :: at(2) = [1.2_dp, 0.25_dp]
    real(dp) :: one, point(0:N), several(2), points(0:N, 2)
    call kershaw_sample(s, DENSITY, at(1), one)
    call kershaw_sample(s, MONOMIAL, at(2), point)
    call kershaw_sample(s, DENSITY, at, several)
    call kershaw_sample(s, MONOMIAL, at, points)
    call check_near([one, point, several, points], &
        [1 + at(1), mixture(at(2)), 1 + at, mixtures(at)], "samples")
  end subroutine

  subroutine coefficients()
    real(dp) :: modes(0:N, 0:k - 1, cells), got(0:N, 0:k - 1, cells), density_modes(k, cells)
    real(dp) :: flat(size(got))
    modes = 0
    modes(:, 0, :) = mixtures(centres)
    modes(:, 1, :) = mixtures(widths / 2) - mixtures(0 * widths)
    call kershaw_get_coefficients(s, MONOMIAL, got)
    call kershaw_get_coefficients(s, MONOMIAL, flat)
    call kershaw_get_coefficients(s, DENSITY, density_modes)
    call check_near([got, flat, density_modes], [modes, modes, modes(0, :, :)], "coefficients")
    call kershaw_set_coefficients(s, MONOMIAL, 2 * modes)
    call expect(2 * mixtures(centres), "c(0:N, mode, cell)")
    call kershaw_set_coefficients(s, MONOMIAL, [modes])
    call expect(mixtures(centres), "flat coefficients")
    call kershaw_set_coefficients(s, DENSITY, density_modes)
    call expect(mixtures(0 * centres) * spread(1 + centres, 1, N + 1), "c(mode, cell)")
  end subroutine

  subroutine sections()
    real(dp) :: host(-1:N + 1, 2 * nodes, cells), expected(-1:N + 1, 2 * nodes, cells)
    expected = -7
    expected(0:N, ::2, cells:1:-1) = field
    call kershaw_set_moments(s, MONOMIAL, BY_NODE, expected(0:N, ::2, cells:1:-1))
    host = -7
    call kershaw_get_moments(s, MONOMIAL, BY_NODE, host(0:N, ::2, cells:1:-1))
    call check_near([host], [expected], "a strided, reversed section and its surroundings")
    call kershaw_get_moments(s, DENSITY, BY_CELL, host(0:N, ::2, :), stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "it must be (5)")
    call check_near([host], [expected], "a section after a refusal")
    call expect(mixtures(centres), "a section as input")
  end subroutine

  subroutine transposes()
    real(dp) :: swapped(0:N, cells, nodes), turned(cells, nodes), modes(0:N, cells, k)
    swapped = 1
    turned = 1
    modes = 1
    call kershaw_set_moments(s, MONOMIAL, BY_CELL, transpose(mixtures(centres)), stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, &
        "kershaw_set_moments: values has shape (5, 7); it must be (7, 5)")
    call check(kershaw_last_error() == "kershaw_set_moments: an array has the wrong shape", &
        kershaw_last_error())
    call kershaw_set_source(s, MONOMIAL, BY_NODE, transpose(mixtures([z])), stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "(20, 7); it must be (7, 4, 5)")
    call kershaw_set_moments(s, MONOMIAL, BY_NODE, reshape(field, [28, 5]), stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "(28, 5)")
    call kershaw_get_moments(s, MONOMIAL, BY_NODE, swapped, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "out has shape (7, 5, 4); it must be (7, 4, 5)")
    call kershaw_get_nodes(s, turned, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "kershaw_get_nodes: z has shape (5, 4)")
    call kershaw_set_absorption(s, BY_NODE, turned, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "it must be (4, 5)")
    call kershaw_set_scattering(s, BY_CELL, 1.0_dp, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "has shape (1); it must be (5)")
    call kershaw_set_phase_function(s, BY_NODE, swapped, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "legendre has shape")
    call kershaw_sample(s, MONOMIAL, centres, swapped(:, :, 1), stat, errmsg)
    call check(stat == KERSHAW_OK, "samples as (0:N, point)")
    call kershaw_sample(s, DENSITY, [z], turned, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "it must be (20)")
    call kershaw_set_coefficients(s, MONOMIAL, modes, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "it must be (7, 3, 5)")
    call kershaw_get_coefficients(s, MONOMIAL, modes, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "it must be (7, 3, 5)")
    call kershaw_apply_limiters(s, 0.0_dp, modes, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "state has shape (7, 5, 3)")
    call kershaw_evaluate_rhs(s, KERSHAW_TERMS_ALL, 0.0_dp, field(:, :k, :), modes, stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "rhs has shape (7, 5, 3)")
    call expect(0 * mixtures(centres), "the solution after the refusals")
  end subroutine

end program
