! Columns: the order of the axes, one column that stands for all, and levels from 1.
program test_columns
  use checks
  implicit none
  integer, parameter :: columns = 2, layers = 3
  real(dp), parameter :: depth(layers) = [0.5_dp, 1.0_dp, 0.25_dp], black(layers, columns) = 0
  real(dp), parameter :: suns(columns) = [0.5_dp, 1.0_dp], above(0:layers) = [0, 2, 6, 7] / 4.0_dp
  type(kershaw_columns) :: c
  real(dp) :: fluxes(3, 0:layers, columns), radiances(4, 1, columns), series(5, layers, columns)
  real(dp) :: profiles(4, 1, 0:layers, columns)
  real(dp) :: weights(3, 0:layers), by_layer(layers, columns), by_column(columns)
  real(dp), parameter :: azimuths(4) = [0, 1, 2, 3]

  call kershaw_columns_create(3, columns, layers, [0.0_dp, 1.0_dp], c)
  series = 0
  series(1, :, :) = 1
  call kershaw_columns_set_phase_series(c, series)
  call kershaw_columns_set_phase_series(c, series(:, :, 1))
  call kershaw_columns_set_layers(c, depth, black)
  call kershaw_columns_set_beam(c, suns, 2.0_dp)
  call kershaw_columns_set_diffuse_light(c, [3.0_dp, 5.0_dp])
  call kershaw_columns_solve(c)
  call kershaw_columns_get_fluxes(c, fluxes)
  call check_near(fluxes(1, :, 1), exp(-2 * above), "fluxes(kind, level, column)")
  call kershaw_columns_get_radiances(c, 2, [0.5_dp], azimuths, radiances)
  call check_near(radiances(4, 1, :), [3, 5] * exp(-1.0_dp), "level 2 lies below the first layer")
  call kershaw_columns_get_radiance_profiles(c, [0.5_dp], azimuths, profiles)
  call check_near([profiles(:, :, 1, :)], [radiances], "profiles(azimuth, cosine, level, column)")

  weights = 0
  weights(1, 1) = 1
  call kershaw_columns_differentiate_fluxes(c, weights)
  call kershaw_columns_get_gradient(c, KERSHAW_GRADIENT_DEPTH, by_layer)
  call check_near(by_layer(:, 2), [-2, 0, 0] * exp(-0.5_dp), "gradient(layer, column)")
  call kershaw_columns_get_gradient(c, KERSHAW_GRADIENT_PHASE, series)
  call kershaw_columns_get_gradient(c, KERSHAW_GRADIENT_EMISSION, by_layer, stat, errmsg)
  call check_refused(KERSHAW_ERROR_LENGTH, "out has shape (3, 2); it must be (4, 2)")
  radiances = 0.25_dp
  call kershaw_columns_differentiate_radiances(c, 2, [0.5_dp], azimuths, radiances)
  call kershaw_columns_get_gradient(c, KERSHAW_GRADIENT_DIFFUSE_LIGHT, by_column)
  call check_near(by_column, [1, 1] * exp(-1.0_dp), "the gradient of level 2")
  profiles = 0
  profiles(1, 1, 1, 1) = 1
  call kershaw_columns_differentiate_radiance_profiles(c, [0.5_dp], azimuths, profiles(:, :, :, 1))
  call kershaw_columns_get_gradient(c, KERSHAW_GRADIENT_DIFFUSE_LIGHT, by_column)
  call check_near(by_column, [1, 1] * exp(-1.0_dp), "one column's weights stand for all")

  call kershaw_columns_set_layers(c, depth, transpose(black), stat, errmsg)
  call check_refused(KERSHAW_ERROR_LENGTH, "albedo has shape (2, 3); it must be (3, 2)")
  call kershaw_columns_set_beam(c, [1.0_dp, -0.5_dp], 1.0_dp, stat, errmsg)
  call check_refused(KERSHAW_ERROR_VALUE, "column 2 (counting from 1)")
  call kershaw_columns_get_radiances(c, 0, [0.5_dp], azimuths, radiances, stat, errmsg)
  call check_refused(KERSHAW_ERROR_RANGE, "no level 0 (counting from 1); the ground is level 4")
  call kershaw_columns_destroy(c)
end program
