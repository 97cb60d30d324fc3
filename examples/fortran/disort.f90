! A stand-in for a call of DISORT, with its variables: sunlight and heat in air, a cloud and haze.
! One call solves two columns, by day and by night. docs/columns.md pairs up all the names.
program disort
  use, intrinsic :: iso_fortran_env, only: dp => real64
  use kershaw
  implicit none
  integer, parameter :: NSTR = 16, NLYR = 3, NMOM = 64, NCOL = 2
  real(dp), parameter :: DTAUC(NLYR) = [0.1_dp, 8.0_dp, 0.4_dp]
  real(dp), parameter :: SSALB(NLYR) = [0.5_dp, 0.9_dp, 0.3_dp]
  real(dp), parameter :: GG(NLYR) = [0.0_dp, 0.85_dp, 0.7_dp]
  real(dp), parameter :: TEMPER(0:NLYR) = [220, 255, 270, 288], BTEMP = 295, ALBEDO = 0.2_dp
  real(dp), parameter :: WVNMLO = 2000, WVNMHI = 2800, UMU0 = 0.6_dp, FBEAM(NCOL) = [15, 0]
  real(dp), parameter :: UMU(2) = [0.5_dp, 1.0_dp], PHI(3) = [0, 90, 180], PHI0 = 0
  real(dp), parameter :: degree = acos(-1.0_dp) / 180
  real(dp) :: PMOM(0:NMOM, NLYR), planck(0:NLYR), ground_planck
  real(dp) :: fluxes(3, 0:NLYR, NCOL), UAVG(0:NLYR, NCOL), UU(size(PHI), size(UMU), NCOL)
  type(kershaw_columns) :: c
  integer :: l, level, column

  PMOM(0, :) = 1
  do l = 1, NMOM
    PMOM(l, :) = GG**l
  end do
  call kershaw_integrate_planck(WVNMLO, WVNMHI, TEMPER, planck)
  call kershaw_integrate_planck(WVNMLO, WVNMHI, BTEMP, ground_planck)

  ! An array without the axis of the columns stands for all of them.
  call kershaw_columns_create(NSTR / 2 - 1, NCOL, NLYR, [0.0_dp, 1.0_dp], c)
  call kershaw_columns_set_layers(c, DTAUC, SSALB)
  call kershaw_columns_set_phase_series(c, PMOM)
  call kershaw_columns_set_beam(c, UMU0, FBEAM)
  call kershaw_columns_set_emission(c, planck)
  call kershaw_columns_set_ground(c, ALBEDO, ground_planck)
  call kershaw_columns_solve(c)
  call kershaw_columns_get_fluxes(c, fluxes)
  call kershaw_columns_get_mean_intensities(c, UAVG)
  ! Fortran counts the levels from 1, so this is the top.
  call kershaw_columns_get_radiances(c, 1, -UMU, (PHI - PHI0) * degree, UU)
  call kershaw_columns_destroy(c)

  do column = 1, NCOL
    print "(a, i0, /, 4a11)", "column ", column, "RFLDIR", "RFLDN", "FLUP", "UAVG"
    print "(4f11.6)", (fluxes(:, level, column), UAVG(level, column), level = 0, NLYR)
    print "(a, 6f9.5)", "UU at the top:", UU(:, :, column)
  end do
end program
