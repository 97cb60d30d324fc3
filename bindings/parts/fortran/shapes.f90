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
