! A sphere of radius 1 that emits 3 in each unit of volume loses 1 through each unit of area.
program test_spheres
  use checks
  implicit none
  type(kershaw_solver) :: s
  real(dp) :: incoming, outgoing
  integer :: geometry

  call kershaw_create_banded(N, k, cells, [0.0_dp, 1.0_dp], s)
  call kershaw_set_geometry(s, KERSHAW_GEOMETRY_SPHERE)
  call kershaw_get_geometry(s, geometry)
  call check(geometry == KERSHAW_GEOMETRY_SPHERE, "the geometry")
  call kershaw_set_source(s, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_UNIFORM, 3.0_dp)
  call kershaw_solve_steady(s, 1e-3_dp)
  call kershaw_get_currents(s, KERSHAW_SIDE_RIGHT, incoming, outgoing)
  call check_near([incoming, outgoing], [0.0_dp, 1.0_dp], "the currents at the surface")
  call kershaw_destroy(s)
end program
