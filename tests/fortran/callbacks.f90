! The callbacks that the tests set, and their contexts.
module callbacks
  use checks
  implicit none

  type :: ramp
    real(dp) :: slope = 1
    integer :: answer = 0
  end type

  type :: watch
    type(kershaw_solver) :: solver
    integer(int64) :: steps = 0, last_step = huge(1_int64)
    real(dp) :: t = 0
    integer :: destroying = KERSHAW_OK
  end type

contains

  ! slope t, or t without a context.
  recursive integer function growing(context, t, z, values) result(answer)
    class(*), intent(inout) :: context
    real(dp), intent(in) :: t, z(:)
    real(dp), intent(out) :: values(0:, :)
    values = max(t, 0.0_dp)
    answer = 0
    select type (context)
    type is (ramp)
      values = context%slope * values
      answer = context%answer
    end select
  end function

  ! The moments mixture(z + t).
  recursive integer function directed(context, t, z, values) result(answer)
    class(*), intent(inout) :: context
    real(dp), intent(in) :: t, z(:)
    real(dp), intent(out) :: values(0:, :)
    integer :: i
    do i = 1, size(z)
      values(:, i) = mixture(z(i) + t)
    end do
    answer = 0
  end function

  ! Takes notes, tries to destroy its own solver, and cancels at the last step.
  recursive integer function watching(context, t, steps) result(answer)
    class(*), intent(inout) :: context
    real(dp), intent(in) :: t
    integer(int64), intent(in) :: steps
    answer = 0
    select type (context)
    type is (watch)
      context%t = t
      context%steps = steps
      call kershaw_destroy(context%solver, context%destroying)
      if (steps >= context%last_step) answer = 1
    end select
  end function

  ! One part that is its own neighbour on both sides. The context counts the calls.
  recursive integer function wrapping(context, operation, send, receive) result(answer)
    class(*), intent(inout) :: context
    integer, intent(in) :: operation
    real(dp), intent(in) :: send(:)
    real(dp), intent(inout) :: receive(:)
    receive = send
    if (operation == KERSHAW_EXCHANGE_NEIGHBOURS) receive = cshift(send, size(send) / 2)
    select type (context)
    type is (integer)
      context = context + 1
    end select
    answer = 0
  end function

end module
