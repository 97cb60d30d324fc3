// ---- The lengths of arrays. A negative extent is one that the library will refuse. ----

namespace detail {

template <class Array>
std::int64_t len(const Array &array) noexcept {
    return static_cast<std::int64_t>(array.size());
}

template <class Array>
auto data_or_null(Array &array) noexcept {
    return array.empty() ? nullptr : array.data();
}

// Where C has one length for several arrays, only this side can compare them.
inline void check_length(const char *call, const char *name, std::int64_t length,
                         std::int64_t expected) {
    if (length == expected || expected < 0) return;
    throw Error(Code::Length, std::string(call) + ": the length of " + name + " is " +
                                  std::to_string(length) + "; it must be " +
                                  std::to_string(expected));
}

// How many `parts` of `size` values each an array of this length has.
inline std::int64_t quotient(const char *call, const char *name, std::int64_t length,
                             const char *parts, std::int64_t size) {
    if (size <= 0) return size < 0 ? -1 : 0;
    if (length >= 0 && length % size == 0) return length / size;
    throw Error(Code::Length, std::string(call) + ": the length of " + name + " is " +
                                  std::to_string(length) + "; it must be a whole number of " +
                                  parts + " of " + std::to_string(size) + " values");
}

inline std::int64_t product(std::initializer_list<std::int64_t> extents) noexcept {
    constexpr std::int64_t most = std::numeric_limits<std::int64_t>::max();
    std::int64_t total = 1;
    for (const std::int64_t extent : extents) {
        if (extent < 0) return -1;
        total = extent > 0 && total > most / extent ? most : total * extent;
    }
    return total;
}

inline std::int32_t saturated(std::int64_t count) noexcept {
    return static_cast<std::int32_t>(std::clamp<std::int64_t>(count, -1, INT32_MAX));
}

// The values in a solver's point. Without a basis, it is a state vector's.
inline std::int64_t point_axes(std::int64_t N, std::int64_t bands) noexcept {
    return bands * (N + 1);
}
inline std::int64_t point_axes(std::int64_t N, std::int64_t bands, Basis basis) noexcept {
    return basis == Basis::Density ? 1 : point_axes(N, basis == Basis::Bands ? bands : 1);
}

// The values in a point of a call without a solver.
inline std::int64_t width(std::int32_t N, Basis basis = Basis::Chebyshev) noexcept {
    return N < 1 || N > max_moment_order ? -1 : point_axes(N, 1, basis);
}

inline std::int64_t layout_axes(std::int64_t cells, std::int64_t k, Layout layout) noexcept {
    return layout == Layout::Uniform ? 1 : cells * (layout == Layout::Nodes ? k + 1 : 1);
}

inline std::int64_t gradient_axes(std::int64_t layers, std::int64_t terms,
                                  Gradient which) noexcept {
    if (which == Gradient::Depth || which == Gradient::Albedo) return layers;
    if (which == Gradient::Phase) return layers * (terms > 0 ? terms : 1);
    return which == Gradient::Emission ? layers + 1 : 1;
}

template <class T>
std::vector<T> room(std::int64_t length) {
    return std::vector<T>(length > 0 ? static_cast<std::size_t>(length) : 0);
}

} // namespace detail
