! The K1 system for SharpClaw. Clawpack fixes the names and arguments of rp1 and tfluct1; their
! empty associate blocks mark the arguments that this system has no use for.

module k1_closure
   implicit none
contains
   ! WENO can overshoot the realizable set near the vacuum, so the mean cosine is kept in [-1,1].
   pure function second_moment(u0, u1) result(u2)
      double precision, intent(in) :: u0, u1
      double precision :: u2

      u2 = (u0 + 2*u1*(u1/max(u0, abs(u1), tiny(u0))))*(1d0/3)
   end function second_moment
end module k1_closure

! Lax-Friedrichs with viscosity 1, as fluctuations at the left face of each cell.
subroutine rp1(maxmx, meqn, mwaves, maux, mbc, mx, ql, qr, auxl, auxr, wave, s, amdq, apdq)
   use k1_closure, only: second_moment
   implicit none
   integer, intent(in) :: maxmx, meqn, mwaves, maux, mbc, mx
   double precision, intent(in), dimension(2, 1 - mbc:maxmx + mbc) :: ql, qr
   double precision, intent(in), dimension(maux, 1 - mbc:maxmx + mbc) :: auxl, auxr
   double precision, intent(out) :: wave(2, 1, 1 - mbc:maxmx + mbc), s(1, 1 - mbc:maxmx + mbc)
   double precision, intent(out), dimension(2, 1 - mbc:maxmx + mbc) :: amdq, apdq
   double precision :: jump(2), flux_jump(2)
   integer :: i

   associate (unused => [meqn, mwaves, size(auxl), size(auxr), size(wave)])
   end associate

   ! Componentwise WENO never reads the waves, and takes only the CFL number from the speeds.
   do i = 1, mx + 1
      jump = ql(:, i) - qr(:, i - 1)
      flux_jump(1) = jump(2)
      flux_jump(2) = second_moment(ql(1, i), ql(2, i)) - second_moment(qr(1, i - 1), qr(2, i - 1))
      amdq(:, i) = (flux_jump - jump)/2
      apdq(:, i) = (flux_jump + jump)/2
      s(1, i) = 1
   end do
end subroutine rp1

! The flux difference across each cell. Without it SharpClaw solves a second Riemann problem there.
subroutine tfluct1(maxmx, meqn, mwaves, maux, mbc, mx, ql, qr, auxl, auxr, adq)
   use k1_closure, only: second_moment
   implicit none
   integer, intent(in) :: maxmx, meqn, mwaves, maux, mbc, mx
   double precision, intent(in), dimension(2, 1 - mbc:maxmx + mbc) :: ql, qr
   double precision, intent(in), dimension(maux, 1 - mbc:maxmx + mbc) :: auxl, auxr
   double precision, intent(out) :: adq(2, 1 - mbc:maxmx + mbc)
   integer :: i

   associate (unused => [meqn, mwaves, size(auxl), size(auxr)])
   end associate

   do i = 1, mx
      adq(1, i) = qr(2, i) - ql(2, i)
      adq(2, i) = second_moment(qr(1, i), qr(2, i)) - second_moment(ql(1, i), ql(2, i))
   end do
end subroutine tfluct1

! What isotropic scattering adds to q over an optical path.
subroutine scatter(mx, q, optical_path, dq)
   implicit none
   integer, intent(in) :: mx
   double precision, intent(in) :: q(2, mx), optical_path
   double precision, intent(out) :: dq(2, mx)

   dq(1, :) = 0
   dq(2, :) = -optical_path*q(2, :)
end subroutine scatter
