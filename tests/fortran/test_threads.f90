! One solver a thread, in an OpenMP loop and on the library's own threads.
program test_threads
  use omp_lib, only: omp_get_thread_num
  use callbacks
  implicit none
  integer, parameter :: columns = 8
  real(dp), parameter :: t_end = 0.2_dp
  type(kershaw_solver) :: template
  type(ramp), target :: shared_source, sources(columns)
  integer :: i

  sources%slope = [(i, i = 1, columns)]
  template = new_ring()
  call kershaw_set_source_callback(template, DENSITY, growing, shared_source)
  call openmp_loop()
  call advance_many()
  call kershaw_destroy(template)

contains

  subroutine openmp_loop()
    real(dp) :: contents(columns)
    logical :: own_messages(columns)
    integer :: threads(columns), column
    !$omp parallel do num_threads(4) schedule(static, 1)
    do column = 1, columns
      threads(column) = omp_get_thread_num()
      call run_column(column, contents(column), own_messages(column))
    end do
    call check(maxval(threads) == 3, "four threads ran")
    call check(all(own_messages), "each thread gets its own messages")
    call check_near(contents, sources%slope * edges(cells) * t_end**2 / 2, "each column's content")
  end subroutine

  ! The many clones contend for the template's callback.
  recursive subroutine run_column(column, content, own_messages)
    integer, intent(in) :: column
    real(dp), intent(out) :: content
    logical, intent(out) :: own_messages
    type(kershaw_solver) :: s
    character(200) :: message, expected
    integer :: round, code
    write (expected, "(a, i0, a)") " is -", 10**column, ".0;"
    own_messages = .true.
    do round = 1, 300
      call kershaw_destroy(s)
      call kershaw_clone(template, s)
      call kershaw_set_absorption(s, UNIFORM, -10.0_dp**column, code, message)
      if (index(message, trim(expected)) == 0) own_messages = .false.
      if (kershaw_last_error() /= message) own_messages = .false.
    end do
    call kershaw_set_source_callback(s, DENSITY, growing, sources(column))
    call kershaw_advance(s, t_end)
    content = tally_of(s, KERSHAW_TALLY_CONTENT)
    call kershaw_destroy(s)
  end subroutine

  subroutine advance_many()
    type(kershaw_solver) :: solvers(columns)
    integer :: codes(columns)
    do i = 1, columns
      call kershaw_clone(template, solvers(i))
      call kershaw_set_source_callback(solvers(i), DENSITY, growing, sources(i))
    end do
    codes = 99
    call kershaw_advance_many(solvers, t_end, 2, codes(:3), stat, errmsg)
    call check_refused(KERSHAW_ERROR_LENGTH, "codes has shape (3); it must be (8)")
    call check(all(codes == 99), "a refusal leaves the codes alone")

    sources(3)%answer = 1
    call kershaw_advance_many(solvers, t_end, 2, codes, stat, errmsg)
    call check_refused(KERSHAW_ERROR_CALLBACK, "solver 3 (counting from 1)")
    call check(all(codes == KERSHAW_ERROR_CALLBACK * sources%answer), "each solver's own code")
    sources(3)%answer = 0
    call kershaw_advance_many(solvers(1::2), t_end, 2)
    do i = 1, columns
      call check_near([tally_of(solvers(i), KERSHAW_TALLY_CONTENT)], &
          [i * edges(cells) * t_end**2 / 2], "a column advanced among many")
      call kershaw_destroy(solvers(i))
    end do
  end subroutine

end program
