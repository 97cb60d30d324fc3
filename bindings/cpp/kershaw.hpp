// kershaw for C++17. Each call has its C name without "kershaw_"; kershaw.h documents it.
//
// Errors     A failed call throws Error. The solver stays usable.
// Arrays     An array with its length is one Span. A call that fills an array also has a form that
//            returns a vector.
// Callbacks  may throw: the library returns as after any failed callback, and the call rethrows.

#ifndef KERSHAW_HPP
#define KERSHAW_HPP

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <limits>
#include <memory>
#include <mutex>
#include <stdexcept>
#include <string>
#include <thread>
#include <type_traits>
#include <utility>
#include <vector>

#include "kershaw.h"

namespace kershaw {

// ---- Constants ----

inline constexpr std::int32_t max_moment_order = KERSHAW_MAX_MOMENT_ORDER;
inline constexpr std::int32_t max_space_order = KERSHAW_MAX_SPACE_ORDER;
inline constexpr std::int64_t max_cells = KERSHAW_MAX_CELLS;

enum class Code : std::int32_t {
    Ok = KERSHAW_OK,
    Null = KERSHAW_ERROR_NULL,
    Range = KERSHAW_ERROR_RANGE,
    Length = KERSHAW_ERROR_LENGTH,
    Constant = KERSHAW_ERROR_CONSTANT,
    Value = KERSHAW_ERROR_VALUE,
    Unrealizable = KERSHAW_ERROR_UNREALIZABLE,
    Time = KERSHAW_ERROR_TIME,
    Limit = KERSHAW_ERROR_LIMIT,
    Memory = KERSHAW_ERROR_MEMORY,
    Unsupported = KERSHAW_ERROR_UNSUPPORTED,
    Callback = KERSHAW_ERROR_CALLBACK,
    Cancelled = KERSHAW_ERROR_CANCELLED,
    Busy = KERSHAW_ERROR_BUSY,
    Breakdown = KERSHAW_ERROR_BREAKDOWN,
    Checkpoint = KERSHAW_ERROR_CHECKPOINT,
    File = KERSHAW_ERROR_FILE,
    NotConverged = KERSHAW_ERROR_NOT_CONVERGED,
    Exchange = KERSHAW_ERROR_EXCHANGE,
    Internal = KERSHAW_ERROR_INTERNAL,
};

enum class Basis : std::int32_t {
    Density = KERSHAW_BASIS_DENSITY,
    Monomial = KERSHAW_BASIS_MONOMIAL,
    Legendre = KERSHAW_BASIS_LEGENDRE,
    Chebyshev = KERSHAW_BASIS_CHEBYSHEV,
};

enum class Layout : std::int32_t {
    Uniform = KERSHAW_LAYOUT_UNIFORM,
    Cells = KERSHAW_LAYOUT_CELLS,
    Nodes = KERSHAW_LAYOUT_NODES,
};

enum class Case : std::int32_t {
    PlaneSource = KERSHAW_CASE_PLANE_SOURCE,
    SourceBeam = KERSHAW_CASE_SOURCE_BEAM,
    Manufactured = KERSHAW_CASE_MANUFACTURED,
    LimiterTest = KERSHAW_CASE_LIMITER_TEST,
};

enum class Side : std::int32_t {
    Left = KERSHAW_SIDE_LEFT,
    Right = KERSHAW_SIDE_RIGHT,
};

enum class Boundary : std::int32_t {
    Vacuum = KERSHAW_BOUNDARY_VACUUM,
    Reflective = KERSHAW_BOUNDARY_REFLECTIVE,
    Periodic = KERSHAW_BOUNDARY_PERIODIC,
    HalfRange = KERSHAW_BOUNDARY_HALF_RANGE,
    Exchange = KERSHAW_BOUNDARY_EXCHANGE,
};

enum class Integrator : std::int32_t {
    Default = KERSHAW_INTEGRATOR_DEFAULT,
    Imex = KERSHAW_INTEGRATOR_IMEX,
    Euler = KERSHAW_INTEGRATOR_EULER,
    Ssprk2_2 = KERSHAW_INTEGRATOR_SSPRK_2_2,
    Ssprk4_3 = KERSHAW_INTEGRATOR_SSPRK_4_3,
    Ssprk10_4 = KERSHAW_INTEGRATOR_SSPRK_10_4,
    Tsrk8_5 = KERSHAW_INTEGRATOR_TSRK_8_5,
    Tsrk12_6 = KERSHAW_INTEGRATOR_TSRK_12_6,
    Tsrk12_7 = KERSHAW_INTEGRATOR_TSRK_12_7,
};

enum class Path : std::int32_t {
    Portable = KERSHAW_PATH_PORTABLE,
    Avx2 = KERSHAW_PATH_AVX2,
    Avx512 = KERSHAW_PATH_AVX512,
};

enum class Tally : std::int32_t {
    Content = KERSHAW_TALLY_CONTENT,
    Placed = KERSHAW_TALLY_PLACED,
    Source = KERSHAW_TALLY_SOURCE,
    Absorbed = KERSHAW_TALLY_ABSORBED,
    InflowLeft = KERSHAW_TALLY_INFLOW_LEFT,
    InflowRight = KERSHAW_TALLY_INFLOW_RIGHT,
    Repaired = KERSHAW_TALLY_REPAIRED,
};

enum class Count : std::int32_t {
    Steps = KERSHAW_COUNT_STEPS,
    Stages = KERSHAW_COUNT_STAGES,
    Limited = KERSHAW_COUNT_LIMITED,
    SlopeLimited = KERSHAW_COUNT_SLOPE_LIMITED,
    Repairs = KERSHAW_COUNT_REPAIRS,
    AdjustedInputs = KERSHAW_COUNT_ADJUSTED_INPUTS,
};

enum class Terms : std::int32_t {
    All = KERSHAW_TERMS_ALL,
    Transport = KERSHAW_TERMS_TRANSPORT,
    Collisions = KERSHAW_TERMS_COLLISIONS,
};

enum class Exchange : std::int32_t {
    Neighbours = KERSHAW_EXCHANGE_NEIGHBOURS,
    Minimum = KERSHAW_EXCHANGE_MINIMUM,
};

/// What a monitor returns.
enum class Verdict { Continue, Cancel };

// ---- Errors ----

class Error : public std::runtime_error {
public:
    Error(Code code, const std::string &message) : std::runtime_error(message), code_(code) {}
    [[nodiscard]] Code code() const noexcept { return code_; }

private:
    Code code_;
};

/// The Error of Code::NotConverged, with the last estimate of the distance to the steady state.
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

// ---- Arrays ----

namespace detail {

template <class Range>
auto first_of(Range &range, int) -> decltype(std::data(range)) {
    return std::data(range);
}

// std::valarray has no data(), but its iterators are pointers.
template <class Range>
auto first_of(Range &range, long) -> decltype(begin(range)) {
    return begin(range);
}

template <class T>
inline constexpr bool is_raw = std::is_same_v<T, char> || std::is_same_v<T, signed char> ||
                               std::is_same_v<T, unsigned char> || std::is_void_v<T>;

template <class Pointer, class T>
inline constexpr bool points_to = false;

template <class Element, class T>
inline constexpr bool points_to<Element *, T> =
    (std::is_const_v<T> || !std::is_const_v<Element>) &&
    (std::is_same_v<const Element, const T> ||
     (std::is_same_v<const T, const std::byte> && is_raw<std::remove_const_t<Element>>));

} // namespace detail

/// A view of a contiguous range, of `{pointer, length}` or, as input, of a braced list. It owns
/// nothing. A Span of std::byte also views chars.
template <class T>
class Span {
    using Untyped = std::conditional_t<std::is_const_v<T>, const void, void>;

public:
    using element_type = T;
    using value_type = std::remove_const_t<T>;
    using iterator = T *;

    Span() noexcept = default;

    template <class Element, class Length,
              std::enable_if_t<detail::points_to<Element *, T> && std::is_integral_v<Length>,
                               int> = 0>
    Span(Element *data, Length length) noexcept
        : data_(static_cast<T *>(static_cast<Untyped *>(data))),
          size_(static_cast<std::size_t>(length)) {}

    template <class Range, class = decltype(std::size(std::declval<Range &>())),
              class Pointer = decltype(detail::first_of(std::declval<Range &>(), 0)),
              std::enable_if_t<detail::points_to<Pointer, T>, int> = 0>
    Span(Range &&range) : Span(detail::first_of(range, 0), std::size(range)) {}

    template <class Viewed = T, std::enable_if_t<std::is_const_v<Viewed>, int> = 0>
    Span(std::initializer_list<value_type> list) noexcept : Span(list.begin(), list.size()) {}

    [[nodiscard]] T *data() const noexcept { return data_; }
    [[nodiscard]] std::size_t size() const noexcept { return size_; }
    [[nodiscard]] bool empty() const noexcept { return size_ == 0; }
    [[nodiscard]] T *begin() const noexcept { return data_; }
    [[nodiscard]] T *end() const noexcept { return data_ + size_; }
    T &operator[](std::size_t index) const noexcept { return data_[index]; }

private:
    T *data_ = nullptr;
    std::size_t size_ = 0;
};

using Input = Span<const double>;
using Output = Span<double>;

struct Shape {
    std::int32_t N, k;
    std::int64_t cells;
};

struct Currents {
    double incoming, outgoing;
};

struct Bounds {
    std::vector<double> lower, upper;
};

struct Ordinates {
    std::vector<double> mu, weights;
};

namespace detail {

template <class Enum>
constexpr std::int32_t raw(Enum constant) noexcept {
    return static_cast<std::int32_t>(constant);
}

template <class T>
std::int64_t len(Span<T> span) noexcept {
    return static_cast<std::int64_t>(span.size());
}

// Where C has one length for several arrays, only this side can compare them.
inline void check_length(const char *call, const char *name, std::int64_t length,
                         std::int64_t expected) {
    if (length == expected) return;
    throw Error(Code::Length, std::string(call) + ": the length of " + name + " is " +
                                  std::to_string(length) + "; it must be " +
                                  std::to_string(expected));
}

inline std::int64_t count_points(const char *call, const char *name, Input values,
                                 std::int64_t width) {
    if (width == 0) return 0;
    if (len(values) >= 0 && len(values) % width == 0) return len(values) / width;
    throw Error(Code::Length, std::string(call) + ": the length of " + name + " is " +
                                  std::to_string(len(values)) + "; it must be a whole number of " +
                                  "points of " + std::to_string(width) + " values");
}

// 0 for an order that the library will refuse in its own words.
inline std::int64_t width(std::int32_t N, Basis basis) noexcept {
    if (N < 1 || N > max_moment_order) return 0;
    return basis == Basis::Density ? 1 : N + 1;
}

inline std::int64_t count_points(const char *call, std::int32_t N, Basis basis, Input moments) {
    return count_points(call, "moments", moments, width(N, basis));
}

template <class T = double, class Fill>
std::vector<T> filled(std::int64_t length, Fill fill) {
    std::vector<T> values(length > 0 ? static_cast<std::size_t>(length) : 0);
    fill(Span<T>(values));
    return values;
}

inline const char *c_path(const std::string &path) {
    if (path.find('\0') != std::string::npos) throw Error(Code::File, "the path holds a NUL");
    return path.c_str();
}

// ---- Callbacks ----

class Watch;

// A callable at a fixed address. The library hands copies of a solver the same context, so an
// exception cannot be kept here: it goes to the Watch of the call that it interrupted.
struct Context {
    virtual ~Context() = default;
    inline void hand_over(const std::exception_ptr &exception);

    std::mutex mutex;
    std::vector<Watch *> watches;
};

enum Slot : std::size_t { Left, Right, Absorption, Scattering, Source, Monitor, Link, Slots };

struct State {
    State() = default;
    State(const State &) = delete;
    State &operator=(const State &) = delete;
    ~State() { kershaw_destroy(handle); }

    kershaw_solver *handle = nullptr;
    std::array<std::shared_ptr<Context>, Slots> contexts;
};

// Lasts for one call that may run callbacks, and receives the first exception that they throw.
class Watch {
public:
    explicit Watch(bool uses_pool = false) : uses_pool_(uses_pool) {}
    Watch(const Watch &) = delete;
    Watch &operator=(const Watch &) = delete;

    ~Watch() {
        for (const auto &context : contexts_) {
            const std::lock_guard<std::mutex> lock(context->mutex);
            auto &watches = context->watches;
            watches.erase(std::remove(watches.begin(), watches.end(), this), watches.end());
        }
    }

    // Also keeps the solver alive, in case a callback destroys its owner.
    kershaw_solver *add(const std::shared_ptr<State> &state) {
        if (!state) return nullptr;
        states_.push_back(state);
        for (const auto &context : state->contexts) {
            if (!context) continue;
            const std::lock_guard<std::mutex> lock(context->mutex);
            if (!context->watches.empty() && context->watches.back() == this) continue;
            contexts_.push_back(context);
            context->watches.push_back(this);
        }
        return state->handle;
    }

    void rethrow() {
        const std::lock_guard<std::mutex> lock(mutex_);
        if (exception_) std::rethrow_exception(exception_);
    }

private:
    friend Context;

    void receive(const std::exception_ptr &exception) {
        const std::lock_guard<std::mutex> lock(mutex_);
        if (!exception_) exception_ = exception;
    }

    const bool uses_pool_;
    const std::thread::id thread_ = std::this_thread::get_id();
    std::vector<std::shared_ptr<State>> states_;
    std::vector<std::shared_ptr<Context>> contexts_;
    std::mutex mutex_;
    std::exception_ptr exception_;
};

// The innermost call on this thread takes it. Without one, this is a thread of advance_many.
inline void Context::hand_over(const std::exception_ptr &exception) {
    const std::lock_guard<std::mutex> lock(mutex);
    for (auto watch = watches.rbegin(); watch != watches.rend(); ++watch) {
        if ((*watch)->thread_ == std::this_thread::get_id()) return (*watch)->receive(exception);
    }
    for (Watch *watch : watches) {
        if (watch->uses_pool_) watch->receive(exception);
    }
}

template <class Function>
bool is_empty(const Function &function) noexcept {
    if constexpr (std::is_pointer_v<Function>) return function == nullptr;
    return false;
}

template <class Signature>
bool is_empty(const std::function<Signature> &function) noexcept {
    return !function;
}

} // namespace detail

class Solver;

template <class Signature>
class Callback;

/// Owns any callable, move-only ones too, that returns Result or nothing; or is empty, from
/// nullptr. Its copies, and so the copies of a solver, share that one callable.
template <class Result, class... Arguments>
class Callback<Result(Arguments...)> {
public:
    Callback(std::nullptr_t = nullptr) noexcept {}

    // Any other result is refused, so that a C-style "return 1" is never silently lost.
    template <class Function, class Returned = std::invoke_result_t<Function &, Arguments &...>,
              std::enable_if_t<std::is_void_v<Returned> || std::is_same_v<Returned, Result>,
                               int> = 0>
    Callback(Function function) {
        if (detail::is_empty(function)) return;
        target_ = std::make_shared<Holder<Function>>(std::move(function));
    }

private:
    friend Solver;

    struct Target : detail::Context {
        virtual bool goes_on(Arguments... arguments) = 0;
    };

    template <class Function>
    struct Holder final : Target {
        explicit Holder(Function &&given) : function(std::move(given)) {}

        bool goes_on(Arguments... arguments) override {
            if constexpr (std::is_void_v<decltype(function(arguments...))>) {
                function(arguments...);
                return true;
            } else {
                return function(arguments...) == Verdict::Continue;
            }
        }

        Function function;
    };

    static std::int32_t run(void *context, Arguments... arguments) noexcept {
        Target &target = *static_cast<Target *>(context);
        try {
            return target.goes_on(arguments...) ? 0 : 1;
        } catch (...) {
            target.hand_over(std::current_exception());
            return 1;
        }
    }

    std::shared_ptr<Target> target_;
};

using DataCallback = Callback<void(double t, Input z, Output values)>;
using MonitorCallback = Callback<Verdict(double t, std::int64_t steps)>;
using ExchangeCallback = Callback<void(Exchange operation, Input send, Output receive)>;

// ---- The library ----

[[nodiscard]] inline const char *version() noexcept { return kershaw_version(); }

[[nodiscard]] inline const char *last_error() noexcept { return kershaw_last_error(); }

[[nodiscard]] inline const char *error_name(Code code) noexcept {
    return kershaw_error_name(detail::raw(code));
}

[[nodiscard]] inline const char *path_name(Path path) noexcept {
    return kershaw_path_name(detail::raw(path));
}

[[nodiscard]] inline Path get_best_path() {
    std::int32_t path = 0;
    check(kershaw_get_best_path(&path));
    return static_cast<Path>(path);
}

// ---- The solver ----

/// Owns a kershaw_solver and its callbacks. After a move it is empty: it may be assigned to, and
/// its calls throw Code::Null.
class Solver {
public:
    Solver(std::int32_t N, std::int32_t k, std::int64_t cells) : Solver() {
        check(kershaw_create(N, k, cells, &state_->handle));
    }

    Solver(const Solver &from) : Solver(from.clone()) {}
    Solver(Solver &&) noexcept = default;
    Solver &operator=(Solver &&) noexcept = default;
    ~Solver() = default;

    /// copy_from where the shapes agree, else a clone.
    Solver &operator=(const Solver &from) {
        if (state_ && has_shape(from.get_shape())) {
            copy_from(from);
        } else {
            *this = from.clone();
        }
        return *this;
    }

    [[nodiscard]] Solver clone() const {
        Solver copy;
        check(kershaw_clone(handle(), &copy.state_->handle));
        copy.state_->contexts = state_->contexts;
        return copy;
    }

    void copy_from(const Solver &from) {
        check(kershaw_copy(handle(), from.handle()));
        state_->contexts = from.state_->contexts;
    }

    /// For C calls. The Solver still owns it, and the callbacks that were set through the Solver.
    [[nodiscard]] kershaw_solver *handle() noexcept { return state_ ? state_->handle : nullptr; }
    [[nodiscard]] const kershaw_solver *handle() const noexcept {
        return state_ ? state_->handle : nullptr;
    }

    [[nodiscard]] Shape get_shape() const {
        Shape shape{};
        check(kershaw_get_shape(handle(), &shape.N, &shape.k, &shape.cells));
        return shape;
    }

    void set_case(Case which) {
        check(kershaw_set_case(handle(), raw(which)));
        drop(Slot::Left, Slot::Right, Slot::Absorption, Slot::Scattering, Slot::Source);
    }

    // The mesh

    void set_mesh(Input edges) { check(kershaw_set_mesh(handle(), edges.data(), len(edges))); }

    void get_mesh(Output edges) const {
        check(kershaw_get_mesh(handle(), edges.data(), len(edges)));
    }
    [[nodiscard]] std::vector<double> get_mesh() const {
        return detail::filled(points(Layout::Cells) + 1, [&](Output out) { get_mesh(out); });
    }

    void get_nodes(Output z) const { check(kershaw_get_nodes(handle(), z.data(), len(z))); }
    [[nodiscard]] std::vector<double> get_nodes() const {
        return detail::filled(points(Layout::Nodes), [&](Output out) { get_nodes(out); });
    }

    void get_weights(Output weights) const {
        check(kershaw_get_weights(handle(), weights.data(), len(weights)));
    }
    [[nodiscard]] std::vector<double> get_weights() const {
        return detail::filled(points(Layout::Nodes), [&](Output out) { get_weights(out); });
    }

    // The solution

    void set_moments(Basis basis, Layout layout, Input values) {
        check(kershaw_set_moments(handle(), raw(basis), raw(layout), values.data(), len(values)));
    }

    void get_moments(Basis basis, Layout layout, Output out) const {
        check(kershaw_get_moments(handle(), raw(basis), raw(layout), out.data(), len(out)));
    }
    [[nodiscard]] std::vector<double> get_moments(Basis basis, Layout layout) const {
        return detail::filled(points(layout) * width(basis),
                              [&](Output out) { get_moments(basis, layout, out); });
    }

    void sample(Basis basis, Input z, Output out) const {
        check(kershaw_sample(handle(), raw(basis), z.data(), len(z), out.data(), len(out)));
    }
    [[nodiscard]] std::vector<double> sample(Basis basis, Input z) const {
        return detail::filled(len(z) * width(basis), [&](Output out) { sample(basis, z, out); });
    }

    void set_coefficients(Basis basis, Input values) {
        check(kershaw_set_coefficients(handle(), raw(basis), values.data(), len(values)));
    }

    void get_coefficients(Basis basis, Output out) const {
        check(kershaw_get_coefficients(handle(), raw(basis), out.data(), len(out)));
    }
    [[nodiscard]] std::vector<double> get_coefficients(Basis basis) const {
        return detail::filled(points(Layout::Cells) * get_shape().k * width(basis),
                              [&](Output out) { get_coefficients(basis, out); });
    }

    void set_time(double t) { check(kershaw_set_time(handle(), t)); }
    [[nodiscard]] double get_time() const { return read<double>(kershaw_get_time); }

    void get_theta(Output out) const { check(kershaw_get_theta(handle(), out.data(), len(out))); }
    [[nodiscard]] std::vector<double> get_theta() const {
        return detail::filled(points(Layout::Cells), [&](Output out) { get_theta(out); });
    }

    // The medium. A single number stands for Layout::Uniform.

    void set_speed(double speed) { check(kershaw_set_speed(handle(), speed)); }
    [[nodiscard]] double get_speed() const { return read<double>(kershaw_get_speed); }

    void set_absorption(Layout layout, Input values) {
        check(kershaw_set_absorption(handle(), raw(layout), values.data(), len(values)));
        drop(Slot::Absorption);
    }
    void set_absorption(double value) { set_absorption(Layout::Uniform, {value}); }

    void set_scattering(Layout layout, Input values) {
        check(kershaw_set_scattering(handle(), raw(layout), values.data(), len(values)));
        drop(Slot::Scattering);
    }
    void set_scattering(double value) { set_scattering(Layout::Uniform, {value}); }

    void set_source(Basis basis, Layout layout, Input values) {
        check(kershaw_set_source(handle(), raw(basis), raw(layout), values.data(), len(values)));
        drop(Slot::Source);
    }

    void set_absorption_callback(const DataCallback &callback) {
        attach(Slot::Absorption, callback, fill_data, kershaw_set_absorption_callback);
    }

    void set_scattering_callback(const DataCallback &callback) {
        attach(Slot::Scattering, callback, fill_data, kershaw_set_scattering_callback);
    }

    void set_source_callback(Basis basis, const DataCallback &callback) {
        attach(Slot::Source, callback, fill_data, kershaw_set_source_callback, raw(basis));
    }

    void set_phase_function(Layout layout, Input legendre) {
        check(kershaw_set_phase_function(handle(), raw(layout), legendre.data(), len(legendre)));
    }

    void set_henyey_greenstein(Layout layout, Input g) {
        check(kershaw_set_henyey_greenstein(handle(), raw(layout), g.data(), len(g)));
    }
    void set_henyey_greenstein(double g) { set_henyey_greenstein(Layout::Uniform, {g}); }

    void set_laplace_beltrami(Layout layout, Input values) {
        check(kershaw_set_laplace_beltrami(handle(), raw(layout), values.data(), len(values)));
    }
    void set_laplace_beltrami(double value) { set_laplace_beltrami(Layout::Uniform, {value}); }

    // The boundaries

    void set_boundary(Side side, Boundary kind) {
        check(kershaw_set_boundary(handle(), raw(side), raw(kind)));
        drop(inflow(side));
        if (kind == Boundary::Periodic) drop(Slot::Left, Slot::Right);
    }

    void set_inflow(Side side, Basis basis, Input values) {
        check(kershaw_set_inflow(handle(), raw(side), raw(basis), values.data(), len(values)));
        drop(inflow(side));
    }

    void set_inflow_callback(Side side, Basis basis, const DataCallback &callback) {
        attach(inflow(side), callback, fill_data, kershaw_set_inflow_callback, raw(side),
               raw(basis));
    }

    void set_half_range_isotropic(Side side, double psi) {
        check(kershaw_set_half_range_isotropic(handle(), raw(side), psi));
        drop(inflow(side));
    }

    void set_half_range_beam(Side side, double cosine, double density) {
        check(kershaw_set_half_range_beam(handle(), raw(side), cosine, density));
        drop(inflow(side));
    }

    void set_half_range_ordinates(Side side, Input cosines, Input weights, Input psi) {
        detail::check_length(__func__, "weights", len(weights), len(cosines));
        detail::check_length(__func__, "psi", len(psi), len(cosines));
        check(kershaw_set_half_range_ordinates(handle(), raw(side), cosines.data(), weights.data(),
                                               psi.data(), len(cosines)));
        drop(inflow(side));
    }

    void set_albedo(Side side, double albedo) {
        check(kershaw_set_albedo(handle(), raw(side), albedo));
        drop(inflow(side));
    }

    [[nodiscard]] Currents get_currents(Side side) const {
        Currents currents{};
        check(kershaw_get_currents(handle(), raw(side), &currents.incoming, &currents.outgoing));
        return currents;
    }

    void set_exchange(const ExchangeCallback &callback) {
        attach(Slot::Link, callback, exchange, kershaw_set_exchange);
    }

    // Settings

    void set_tvb(double M) { check(kershaw_set_tvb(handle(), M)); }

    void set_integrator(Integrator kind) { check(kershaw_set_integrator(handle(), raw(kind))); }
    [[nodiscard]] Integrator get_integrator() const {
        return static_cast<Integrator>(read<std::int32_t>(kershaw_get_integrator));
    }

    void set_cfl(double factor) { check(kershaw_set_cfl(handle(), factor)); }
    void set_max_step(double dt) { check(kershaw_set_max_step(handle(), dt)); }
    void set_step_limit(std::int64_t steps) { check(kershaw_set_step_limit(handle(), steps)); }

    void set_monitor(const MonitorCallback &callback) {
        attach(Slot::Monitor, callback, MonitorCallback::run, kershaw_set_monitor);
    }

    void set_threads(std::int32_t threads) { check(kershaw_set_threads(handle(), threads)); }

    void set_path(Path path) { check(kershaw_set_path(handle(), raw(path))); }
    [[nodiscard]] Path get_path() const {
        return static_cast<Path>(read<std::int32_t>(kershaw_get_path));
    }

    // Stepping

    [[nodiscard]] double get_stable_step() {
        double dt = 0;
        watched(kershaw_get_stable_step, &dt);
        return dt;
    }

    void step() { watched(kershaw_step); }
    void step_by(double dt) { watched(kershaw_step_by, dt); }
    void advance(double t) { watched(kershaw_advance, t); }

    /// Returns the estimated distance, or throws NotConverged.
    double advance_to_steady_state(double tolerance,
                                   double t_max = std::numeric_limits<double>::infinity()) {
        double distance = std::numeric_limits<double>::infinity();
        watched([&](kershaw_solver *s) {
            const auto code = kershaw_advance_to_steady_state(s, tolerance, t_max, &distance);
            if (code == KERSHAW_ERROR_NOT_CONVERGED) throw NotConverged(last_error(), distance);
            return code;
        });
        return distance;
    }

    // Tallies

    [[nodiscard]] double get_tally(Tally which) const {
        return read<double>(kershaw_get_tally, raw(which));
    }

    void get_absorbed(Output out) const {
        check(kershaw_get_absorbed(handle(), out.data(), len(out)));
    }
    [[nodiscard]] std::vector<double> get_absorbed() const {
        return detail::filled(points(Layout::Cells), [&](Output out) { get_absorbed(out); });
    }

    [[nodiscard]] std::int64_t get_count(Count which) const {
        return read<std::int64_t>(kershaw_get_count, raw(which));
    }

    void reset_tallies() { check(kershaw_reset_tallies(handle())); }

    // Checkpoints

    [[nodiscard]] std::int64_t saved_size() const { return read<std::int64_t>(kershaw_saved_size); }

    void save(Span<std::byte> buffer) const {
        check(kershaw_save(handle(), buffer.data(), len(buffer)));
    }
    [[nodiscard]] std::vector<std::byte> save() const {
        return detail::filled<std::byte>(saved_size(), [&](Span<std::byte> out) { save(out); });
    }

    [[nodiscard]] static Solver load(Span<const std::byte> buffer) {
        Solver loaded;
        check(kershaw_load(buffer.data(), len(buffer), &loaded.state_->handle));
        return loaded;
    }

    void save_file(const std::string &path) const {
        check(kershaw_save_file(handle(), detail::c_path(path)));
    }

    [[nodiscard]] static Solver load_file(const std::string &path) {
        Solver loaded;
        check(kershaw_load_file(detail::c_path(path), &loaded.state_->handle));
        return loaded;
    }

    // The method of lines

    [[nodiscard]] std::int64_t get_state_size() const {
        return read<std::int64_t>(kershaw_get_state_size);
    }

    void evaluate_rhs(Terms terms, double t, Input state, Output rhs) {
        // The call is collective, so even with a wrong length it is made, and fails on all parts.
        const bool rhs_is_wrong = len(rhs) != len(state) && len(state) == get_state_size();
        watched([&](kershaw_solver *s) {
            const auto code = kershaw_evaluate_rhs(s, raw(terms), t, state.data(), rhs.data(),
                                                   rhs_is_wrong ? -1 : len(state));
            if (rhs_is_wrong) detail::check_length("evaluate_rhs", "rhs", len(rhs), len(state));
            return code;
        });
    }
    [[nodiscard]] std::vector<double> evaluate_rhs(Terms terms, double t, Input state) {
        return detail::filled(get_state_size(),
                              [&](Output out) { evaluate_rhs(terms, t, state, out); });
    }

    void apply_limiters(double t, Output state) {
        watched(kershaw_apply_limiters, t, state.data(), len(state));
    }

    [[nodiscard]] double get_euler_step(Terms terms, double t) {
        double dt = 0;
        watched(kershaw_get_euler_step, raw(terms), t, &dt);
        return dt;
    }

private:
    using Slot = detail::Slot;
    friend void advance_many(Span<Solver *const>, double, std::int32_t, Span<Code>);

    Solver() : state_(std::make_shared<detail::State>()) {}

    template <class Enum>
    static std::int32_t raw(Enum constant) noexcept {
        return detail::raw(constant);
    }

    template <class T>
    static std::int64_t len(Span<T> span) noexcept {
        return detail::len(span);
    }

    static Slot inflow(Side side) noexcept { return side == Side::Left ? Slot::Left : Slot::Right; }

    static std::int32_t fill_data(void *context, double t, const double *z, std::int64_t count,
                                  double *values, std::int64_t length) noexcept {
        return DataCallback::run(context, t, {z, count}, {values, length});
    }

    static std::int32_t exchange(void *context, std::int32_t operation, const double *send,
                                 double *receive, std::int64_t length) noexcept {
        return ExchangeCallback::run(context, static_cast<Exchange>(operation), {send, length},
                                     {receive, length});
    }

    bool has_shape(Shape other) const {
        const Shape own = get_shape();
        return own.N == other.N && own.k == other.k && own.cells == other.cells;
    }

    std::int64_t points(Layout layout) const {
        const Shape shape = get_shape();
        return shape.cells * (layout == Layout::Nodes ? shape.k + 1 : 1);
    }

    std::int64_t width(Basis basis) const { return detail::width(get_shape().N, basis); }

    template <class Value, class Call, class... Arguments>
    Value read(Call call, Arguments... arguments) const {
        Value value{};
        check(call(handle(), arguments..., &value));
        return value;
    }

    // Every call that may run callbacks goes through here.
    template <class Call, class... Arguments>
    void watched(Call call, Arguments... arguments) {
        detail::Watch watch;
        const std::int32_t code = call(watch.add(state_), arguments...);
        if (code != KERSHAW_OK) watch.rethrow();
        check(code);
    }

    // The old callable goes only once the library has let go of it.
    template <class Signature, class Trampoline, class Call, class... Arguments>
    void attach(Slot slot, const Callback<Signature> &callback, Trampoline *trampoline, Call call,
                Arguments... arguments) {
        const auto &target = callback.target_;
        check(call(handle(), arguments..., target ? trampoline : nullptr, target.get()));
        state_->contexts[slot] = target;
    }

    template <class... Slots>
    void drop(Slots... slots) noexcept {
        (state_->contexts[slots].reset(), ...);
    }

    std::shared_ptr<detail::State> state_;
};

/// `codes` is empty or gets each solver's own outcome, also when this throws. If callbacks threw,
/// the first of their exceptions is rethrown; else the first failure is an Error.
inline void advance_many(Span<Solver *const> solvers, double t, std::int32_t threads,
                         Span<Code> codes = {}) {
    const std::int64_t count = detail::len(solvers);
    if (!codes.empty()) detail::check_length(__func__, "codes", detail::len(codes), count);
    detail::Watch watch(true);
    std::vector<kershaw_solver *> handles;
    handles.reserve(solvers.size());
    for (Solver *solver : solvers) handles.push_back(solver ? watch.add(solver->state_) : nullptr);

    constexpr std::int32_t not_run = -1;
    std::vector<std::int32_t> outcomes(handles.size(), not_run);
    const auto code = kershaw_advance_many(handles.data(), count, t, threads, outcomes.data());
    bool stopped_by_callback = false;
    for (std::size_t i = 0; i < outcomes.size() && outcomes[i] != not_run; i++) {
        const Code outcome = static_cast<Code>(outcomes[i]);
        if (!codes.empty()) codes[i] = outcome;
        stopped_by_callback |= outcome == Code::Callback || outcome == Code::Cancelled;
    }
    if (stopped_by_callback) watch.rethrow();
    check(code);
}

/// For any range of solvers, or of references or pointers to them, smart ones too.
template <class Range, class = decltype(std::begin(std::declval<Range &>()))>
void advance_many(Range &&solvers, double t, std::int32_t threads, Span<Code> codes = {}) {
    std::vector<Solver *> pointers;
    for (auto &&solver : solvers) {
        if constexpr (std::is_convertible_v<decltype(solver), Solver &>) {
            pointers.push_back(&static_cast<Solver &>(solver));
        } else {
            pointers.push_back(solver ? &*solver : nullptr);
        }
    }
    advance_many(Span<Solver *const>(pointers), t, threads, codes);
}

// ---- Single points, without a solver. Their number follows from the input's length. ----

inline void close_moments(std::int32_t N, Basis basis, Input moments, Output next) {
    const auto points = detail::count_points(__func__, N, basis, moments);
    if (detail::width(N, basis)) detail::check_length(__func__, "next", detail::len(next), points);
    check(kershaw_close_moments(N, detail::raw(basis), moments.data(), points, next.data()));
}
[[nodiscard]] inline std::vector<double> close_moments(std::int32_t N, Basis basis, Input moments) {
    return detail::filled(detail::count_points(__func__, N, basis, moments),
                          [&](Output out) { close_moments(N, basis, moments, out); });
}

inline void compute_bounds(std::int32_t N, Basis basis, Input moments, Output lower, Output upper) {
    detail::check_length(__func__, "upper", detail::len(upper), detail::len(lower));
    check(kershaw_compute_bounds(N, detail::raw(basis), moments.data(),
                                 detail::count_points(__func__, N, basis, moments), lower.data(),
                                 upper.data(), detail::len(lower)));
}
[[nodiscard]] inline Bounds compute_bounds(std::int32_t N, Basis basis, Input moments) {
    const auto size = static_cast<std::size_t>(detail::count_points(__func__, N, basis, moments));
    Bounds bounds{std::vector<double>(size), std::vector<double>(size)};
    compute_bounds(N, basis, moments, bounds.lower, bounds.upper);
    return bounds;
}

inline void compute_flux(std::int32_t N, Basis basis, Input moments, Output flux) {
    check(kershaw_compute_flux(N, detail::raw(basis), moments.data(),
                               detail::count_points(__func__, N, basis, moments), flux.data(),
                               detail::len(flux)));
}
[[nodiscard]] inline std::vector<double> compute_flux(std::int32_t N, Basis basis, Input moments) {
    return detail::filled(detail::len(moments),
                          [&](Output out) { compute_flux(N, basis, moments, out); });
}

inline void test_realizable(std::int32_t N, Basis basis, Input moments, double tolerance,
                            Span<std::int32_t> flags) {
    check(kershaw_test_realizable(N, detail::raw(basis), moments.data(),
                                  detail::count_points(__func__, N, basis, moments), tolerance,
                                  flags.data(), detail::len(flags)));
}
[[nodiscard]] inline std::vector<std::int32_t> test_realizable(std::int32_t N, Basis basis,
                                                               Input moments, double tolerance) {
    return detail::filled<std::int32_t>(
        detail::count_points(__func__, N, basis, moments),
        [&](Span<std::int32_t> out) { test_realizable(N, basis, moments, tolerance, out); });
}

inline void compute_theta(std::int32_t N, Basis basis, Input means, Input values, Output theta) {
    detail::check_length(__func__, "values", detail::len(values), detail::len(means));
    check(kershaw_compute_theta(N, detail::raw(basis), means.data(), values.data(),
                                detail::count_points(__func__, N, basis, means), theta.data(),
                                detail::len(theta)));
}
[[nodiscard]] inline std::vector<double> compute_theta(std::int32_t N, Basis basis, Input means,
                                                       Input values) {
    return detail::filled(detail::count_points(__func__, N, basis, means),
                          [&](Output out) { compute_theta(N, basis, means, values, out); });
}

inline void compute_wave_speeds(std::int32_t N, Basis basis, Input moments, Output speeds) {
    check(kershaw_compute_wave_speeds(N, detail::raw(basis), moments.data(),
                                      detail::count_points(__func__, N, basis, moments),
                                      speeds.data(), detail::len(speeds)));
}
[[nodiscard]] inline std::vector<double> compute_wave_speeds(std::int32_t N, Basis basis,
                                                             Input moments) {
    return detail::filled(detail::len(moments),
                          [&](Output out) { compute_wave_speeds(N, basis, moments, out); });
}

inline void convert_moments(std::int32_t N, Basis basis, Input moments, Basis new_basis,
                            Output out) {
    check(kershaw_convert_moments(N, detail::raw(basis), moments.data(),
                                  detail::count_points(__func__, N, basis, moments),
                                  detail::raw(new_basis), out.data(), detail::len(out)));
}
[[nodiscard]] inline std::vector<double> convert_moments(std::int32_t N, Basis basis, Input moments,
                                                         Basis new_basis) {
    return detail::filled(
        detail::count_points(__func__, N, basis, moments) * detail::width(N, new_basis),
        [&](Output out) { convert_moments(N, basis, moments, new_basis, out); });
}

inline void moments_from_ordinates(std::int32_t N, Basis basis, Input mu, Input weights, Input psi,
                                   Output moments) {
    const std::int64_t directions = detail::len(mu);
    detail::check_length(__func__, "weights", detail::len(weights), directions);
    check(kershaw_moments_from_ordinates(
        N, detail::raw(basis), mu.data(), weights.data(), directions, psi.data(),
        detail::count_points(__func__, "psi", psi, directions), moments.data(),
        detail::len(moments)));
}
[[nodiscard]] inline std::vector<double> moments_from_ordinates(std::int32_t N, Basis basis,
                                                                Input mu, Input weights,
                                                                Input psi) {
    return detail::filled(
        detail::count_points(__func__, "psi", psi, detail::len(mu)) * detail::width(N, basis),
        [&](Output out) { moments_from_ordinates(N, basis, mu, weights, psi, out); });
}

inline void ordinates_from_moments(std::int32_t N, Basis basis, Input moments,
                                   std::int64_t directions, Output mu, Output weights) {
    detail::check_length(__func__, "weights", detail::len(weights), detail::len(mu));
    check(kershaw_ordinates_from_moments(N, detail::raw(basis), moments.data(),
                                         detail::count_points(__func__, N, basis, moments),
                                         directions, mu.data(), weights.data(), detail::len(mu)));
}
[[nodiscard]] inline Ordinates ordinates_from_moments(std::int32_t N, Basis basis, Input moments,
                                                      std::int64_t directions) {
    // With no points first, so that a wild number of directions is refused and not allocated.
    ordinates_from_moments(N, basis, {}, directions, {}, {});
    const auto size =
        static_cast<std::size_t>(detail::count_points(__func__, N, basis, moments) * directions);
    Ordinates beams{std::vector<double>(size), std::vector<double>(size)};
    ordinates_from_moments(N, basis, moments, directions, beams.mu, beams.weights);
    return beams;
}

} // namespace kershaw

#endif
