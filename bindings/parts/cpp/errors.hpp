// ---- Errors ----

class Error : public std::runtime_error {
public:
    Error(Code code, const std::string &message) : std::runtime_error(message), code_(code) {}
    [[nodiscard]] Code code() const noexcept { return code_; }

private:
    Code code_;
};

/// The Error of Code::NotConverged, with the last estimate of the distance to the answer.
class NotConverged : public Error {
public:
    NotConverged(const std::string &message, double distance)
        : Error(Code::NotConverged, message), distance_(distance) {}
    [[nodiscard]] double distance() const noexcept { return distance_; }

private:
    double distance_;
};

/// Throws unless `code`, just returned by a C call on this thread, is KERSHAW_OK.
inline void check(std::int32_t code) {
    if (code != KERSHAW_OK) throw Error(static_cast<Code>(code), kershaw_last_error());
}

namespace detail {

inline std::int32_t unless_unconverged(
    std::int32_t code, const double &distance = std::numeric_limits<double>::infinity()) {
    if (code == KERSHAW_ERROR_NOT_CONVERGED) throw NotConverged(kershaw_last_error(), distance);
    return code;
}

template <class Enum>
constexpr std::int32_t raw(Enum constant) noexcept {
    return static_cast<std::int32_t>(constant);
}

inline const char *c_path(const std::string &path) {
    if (path.find('\0') != std::string::npos) throw Error(Code::File, "the path holds a NUL");
    return path.c_str();
}

} // namespace detail
