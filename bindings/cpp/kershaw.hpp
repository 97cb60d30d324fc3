// kershaw for C++17. Each call has its C name without "kershaw_"; kershaw.h documents it.
//
// Errors     A failed call throws Error. The solver stays usable.
// Arrays     An array with its length is one Span. A call that fills an array also has a form that
//            returns a vector.
// Callbacks  may throw: the library returns as after any failed callback, and the call rethrows.
//
// `make bindings` writes this file from kershaw.h, bindings/calls.txt and bindings/parts/cpp.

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
inline constexpr std::int32_t max_unknowns = KERSHAW_MAX_UNKNOWNS;
inline constexpr std::int32_t max_groups = KERSHAW_MAX_GROUPS;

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
    Bands = KERSHAW_BASIS_BANDS,
};

enum class Closure : std::int32_t {
    Kershaw = KERSHAW_CLOSURE_KERSHAW,
    Linear = KERSHAW_CLOSURE_LINEAR,
};

enum class Geometry : std::int32_t {
    Slab = KERSHAW_GEOMETRY_SLAB,
    Sphere = KERSHAW_GEOMETRY_SPHERE,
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
    BackwardEuler = KERSHAW_INTEGRATOR_BACKWARD_EULER,
    Sdirk2 = KERSHAW_INTEGRATOR_SDIRK_2,
    Ssprk9_3 = KERSHAW_INTEGRATOR_SSPRK_9_3,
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
    Moved = KERSHAW_TALLY_MOVED,
    TransferredIn = KERSHAW_TALLY_TRANSFERRED_IN,
    TransferredOut = KERSHAW_TALLY_TRANSFERRED_OUT,
    Fission = KERSHAW_TALLY_FISSION,
    Precursors = KERSHAW_TALLY_PRECURSORS,
    PrecursorsPlaced = KERSHAW_TALLY_PRECURSORS_PLACED,
    PrecursorsMade = KERSHAW_TALLY_PRECURSORS_MADE,
    PrecursorsDecayed = KERSHAW_TALLY_PRECURSORS_DECAYED,
};

enum class Count : std::int32_t {
    Steps = KERSHAW_COUNT_STEPS,
    Stages = KERSHAW_COUNT_STAGES,
    Limited = KERSHAW_COUNT_LIMITED,
    SlopeLimited = KERSHAW_COUNT_SLOPE_LIMITED,
    Repairs = KERSHAW_COUNT_REPAIRS,
    AdjustedInputs = KERSHAW_COUNT_ADJUSTED_INPUTS,
    LinearSolves = KERSHAW_COUNT_LINEAR_SOLVES,
    SolvedCells = KERSHAW_COUNT_SOLVED_CELLS,
    LastResorts = KERSHAW_COUNT_LAST_RESORTS,
    Rejections = KERSHAW_COUNT_REJECTIONS,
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

enum class Index : std::int32_t {
    Cell = KERSHAW_INDEX_CELL,
    Node = KERSHAW_INDEX_NODE,
    Point = KERSHAW_INDEX_POINT,
    Entry = KERSHAW_INDEX_ENTRY,
    Solver = KERSHAW_INDEX_SOLVER,
    Material = KERSHAW_INDEX_MATERIAL,
    Group = KERSHAW_INDEX_GROUP,
    Column = KERSHAW_INDEX_COLUMN,
    Layer = KERSHAW_INDEX_LAYER,
    Level = KERSHAW_INDEX_LEVEL,
    Family = KERSHAW_INDEX_FAMILY,
};

enum class Gradient : std::int32_t {
    Depth = KERSHAW_GRADIENT_DEPTH,
    Albedo = KERSHAW_GRADIENT_ALBEDO,
    Phase = KERSHAW_GRADIENT_PHASE,
    Emission = KERSHAW_GRADIENT_EMISSION,
    GroundAlbedo = KERSHAW_GRADIENT_GROUND_ALBEDO,
    GroundPlanck = KERSHAW_GRADIENT_GROUND_PLANCK,
    BeamFlux = KERSHAW_GRADIENT_BEAM_FLUX,
    DiffuseLight = KERSHAW_GRADIENT_DIFFUSE_LIGHT,
};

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

// ---- Owning handles, and carrying exceptions past the library ----

namespace detail {

class Watch;

// A callable at a fixed address. The library hands copies of a solver the same context, so an
// exception cannot be kept here: it goes to the Watch of the call that it interrupted.
struct Context {
    virtual ~Context() = default;
    inline void hand_over(const std::exception_ptr &exception);

    std::mutex mutex;
    std::vector<Watch *> watches;
};

// A handle, with the callables that it may run. The library keeps those alive.
class State {
public:
    State() = default;
    State(const State &) = delete;
    State &operator=(const State &) = delete;

    std::vector<std::shared_ptr<Context>> contexts() {
        if (lender) return lender->contexts();
        const std::lock_guard<std::mutex> lock(mutex_);
        std::vector<std::shared_ptr<Context>> living;
        for (const auto &context : contexts_) {
            if (auto held = context.lock()) living.push_back(std::move(held));
        }
        return living;
    }

    void may_run(const std::shared_ptr<Context> &context) {
        if (lender) return lender->may_run(context);
        const std::lock_guard<std::mutex> lock(mutex_);
        const auto is_spare = [&](const auto &old) {
            return old.expired() || !(old.owner_before(context) || context.owner_before(old));
        };
        contexts_.erase(std::remove_if(contexts_.begin(), contexts_.end(), is_spare),
                        contexts_.end());
        contexts_.push_back(context);
    }

    std::unique_ptr<void, void (*)(void *)> handle{nullptr, nullptr};
    // What a borrowed handle belongs to, and so keeps alive.
    std::shared_ptr<State> lender;

private:
    std::mutex mutex_;
    std::vector<std::weak_ptr<Context>> contexts_;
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

    // Also keeps the handle alive, in case a callback destroys its owner.
    void add(const std::shared_ptr<State> &state) {
        if (!state) return;
        states_.push_back(state);
        for (const auto &context : state->contexts()) {
            const std::lock_guard<std::mutex> lock(context->mutex);
            if (!context->watches.empty() && context->watches.back() == this) continue;
            contexts_.push_back(context);
            context->watches.push_back(this);
        }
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

// The innermost call on this thread takes it. Without one, this is a thread of a call on many.
inline void Context::hand_over(const std::exception_ptr &exception) {
    const std::lock_guard<std::mutex> lock(mutex);
    for (auto watch = watches.rbegin(); watch != watches.rend(); ++watch) {
        if ((*watch)->thread_ == std::this_thread::get_id()) return (*watch)->receive(exception);
    }
    for (Watch *watch : watches) {
        if (watch->uses_pool_) watch->receive(exception);
    }
}

struct Access;

// A namespace of its own, or lookup by argument would find all of `detail` for a host's calls.
namespace base {

// What the classes of handles share.
template <class Handle, void (*destroy)(Handle *)>
class Owner {
public:
    /// For C calls. This object still owns it.
    [[nodiscard]] Handle *handle() noexcept {
        return state_ ? static_cast<Handle *>(state_->handle.get()) : nullptr;
    }
    [[nodiscard]] const Handle *handle() const noexcept {
        return state_ ? static_cast<const Handle *>(state_->handle.get()) : nullptr;
    }

protected:
    template <class Other, void (*)(Other *)>
    friend class Owner;
    friend Access;

    bool is_borrowed() const noexcept { return state_ && state_->lender; }

    // Takes the handle that `make` stores. With a `lender` it is only borrowed.
    template <class Make>
    void adopt(Make make, const std::shared_ptr<State> &lender = nullptr) {
        state_ = std::make_shared<State>();
        Handle *made = nullptr;
        check(make(&made));
        void (*const end)(void *) = [](void *own) { destroy(static_cast<Handle *>(own)); };
        state_->handle = {made, lender ? +[](void *) {} : end};
        state_->lender = lender;
    }

    template <class Source>
    void inherit(const Source &source) {
        for (const auto &context : source.state_->contexts()) state_->may_run(context);
    }

    // Every call that may run callbacks goes through here.
    template <class Call>
    void watched(Call call) const {
        Watch watch;
        watch.add(state_);
        const std::int32_t code = call();
        if (code != KERSHAW_OK) watch.rethrow();
        check(code);
    }

    std::shared_ptr<State> state_;
};

} // namespace base

// Lets one class make a handle of another, and lets free functions watch handles.
struct Access {
    template <class Made, class Make>
    static Made adopted(Make make, const std::shared_ptr<State> &lender = nullptr) {
        Made made;
        made.adopt(make, lender);
        return made;
    }

    template <class Object>
    static const std::shared_ptr<State> &state(const Object &object) noexcept {
        return object.state_;
    }
};

} // namespace detail

// ---- Callbacks ----

namespace detail {

template <class Function>
bool is_empty(const Function &function) noexcept {
    if constexpr (std::is_pointer_v<Function>) return function == nullptr;
    return false;
}

template <class Signature>
bool is_empty(const std::function<Signature> &function) noexcept {
    return !function;
}

struct Adapters;

} // namespace detail

/// What a monitor returns.
enum class Verdict { Continue, Cancel };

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
    friend detail::Adapters;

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
        Target &target = **static_cast<std::shared_ptr<Target> *>(context);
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

namespace detail {

// The function pointers that the library gets, one for each type of callback.
struct Adapters {
    static std::int32_t data(void *context, double t, const double *z, std::int64_t count,
                             double *values, std::int64_t length) noexcept {
        return DataCallback::run(context, t, {z, count}, {values, length});
    }

    static std::int32_t exchange(void *context, std::int32_t operation, const double *send,
                                 double *receive, std::int64_t length) noexcept {
        return ExchangeCallback::run(context, static_cast<Exchange>(operation), {send, length},
                                     {receive, length});
    }

    static std::int32_t monitor(void *context, double t, std::int64_t steps) noexcept {
        return MonitorCallback::run(context, t, steps);
    }

    // The context is a share in the callable, which ends when the library has let go of it.
    template <class Signature, class Adapter, class Set>
    static void attach(std::shared_ptr<State> state, const Callback<Signature> &callback,
                       Adapter *adapter, Set set) {
        using Share = decltype(callback.target_);
        if (!callback.target_ || !state) return check(set(nullptr, nullptr));
        state->may_run(callback.target_);
        auto *const context = new Share(callback.target_);
        const std::int32_t code = set(adapter, context);
        kershaw_release_when_unused(context, [](void *own) { delete static_cast<Share *>(own); });
        check(code);
    }
};

} // namespace detail

// ---- What calls with several outputs return ----

struct Shape {
    std::int32_t N;
    std::int32_t k;
    std::int64_t cells;
};

struct Currents {
    double incoming;
    double outgoing;
};

struct GradedMesh {
    std::vector<double> edges;
    std::vector<std::int32_t> cell_layers;
};

struct SystemShape {
    std::int32_t groups;
    std::int32_t materials;
    std::int64_t cells;
};

struct PrecursorShape {
    std::int32_t families;
    std::int32_t k;
};

struct MaterialGradient {
    std::vector<double> total;
    std::vector<double> scatter;
};

struct FissionGradient {
    std::vector<double> nu_sigma_f;
    std::vector<double> chi;
};

struct PointKinetics {
    std::vector<double> beta;
    std::vector<double> decay;
    double generation_time;
};

struct ColumnsShape {
    std::int32_t N;
    std::int64_t columns;
    std::int64_t layers;
};

struct Bounds {
    std::vector<double> lower;
    std::vector<double> upper;
};

struct Ordinates {
    std::vector<double> mu;
    std::vector<double> weights;
};

// ---- The solver ----

/// Owns a kershaw_solver and its callbacks. After a move it is empty: it may be assigned to,
/// and its calls throw Code::Null.
class Solver : public detail::base::Owner<kershaw_solver, kershaw_destroy> {
public:
    Solver(const Solver &from) : Solver(from.clone()) {}
    Solver(Solver &&) noexcept = default;
    Solver &operator=(Solver &&) noexcept = default;
    ~Solver() = default;

    /// copy_from where the shapes agree, else a clone.
    Solver &operator=(const Solver &from) {
        if (!state_) return *this = from.clone();
        try {
            copy_from(from);
        } catch (const Error &error) {
            if (error.code() != Code::Unsupported || is_borrowed()) throw;
            *this = from.clone();
        }
        return *this;
    }

    Solver(std::int32_t N, std::int32_t k, std::int64_t cells) {
        adopt([&](kershaw_solver **out) { return kershaw_create(N, k, cells, out); });
    }

    Solver(std::int32_t N, std::int32_t k, std::int64_t cells, Input cuts) {
        const std::int64_t len = detail::len(cuts);
        adopt([&](kershaw_solver **out) {
            return kershaw_create_banded(N, k, cells, cuts.data(), len, out);
        });
    }

    [[nodiscard]] Solver clone() const {
        auto made = detail::Access::adopted<Solver>([&](kershaw_solver **out) {
            return kershaw_clone(handle(), out);
        });
        made.inherit(*this);
        return made;
    }

    void copy_from(const Solver &from) {
        watched([&] { return kershaw_copy(handle(), from.handle()); });
        inherit(from);
    }

    [[nodiscard]] Shape get_shape() const {
        std::int32_t N = 0;
        std::int32_t k = 0;
        std::int64_t cells = 0;
        check(kershaw_get_shape(handle(), &N, &k, &cells));
        return {N, k, cells};
    }

    [[nodiscard]] std::int32_t get_bands() const {
        std::int32_t bands = 0;
        check(kershaw_get_bands(handle(), &bands));
        return bands;
    }

    void get_cuts(Output cuts) const {
        check(kershaw_get_cuts(handle(), cuts.data(), detail::len(cuts)));
    }
    [[nodiscard]] std::vector<double> get_cuts() const {
        auto cuts = detail::room<double>(get_bands() / 2 + 1);
        get_cuts(cuts);
        return cuts;
    }

    void set_closure(Closure kind) {
        watched([&] { return kershaw_set_closure(handle(), detail::raw(kind)); });
    }

    [[nodiscard]] Closure get_closure() const {
        std::int32_t kind = 0;
        check(kershaw_get_closure(handle(), &kind));
        return static_cast<Closure>(kind);
    }

    void set_case(Case which) {
        watched([&] { return kershaw_set_case(handle(), detail::raw(which)); });
    }

    [[nodiscard]] bool is_busy() const {
        std::int32_t busy = 0;
        check(kershaw_is_busy(handle(), &busy));
        return busy != 0;
    }

    void set_mesh(Input edges) {
        watched([&] { return kershaw_set_mesh(handle(), edges.data(), detail::len(edges)); });
    }

    void get_mesh(Output edges) const {
        check(kershaw_get_mesh(handle(), edges.data(), detail::len(edges)));
    }
    [[nodiscard]] std::vector<double> get_mesh() const {
        auto edges = detail::room<double>(get_shape().cells + 1);
        get_mesh(edges);
        return edges;
    }

    void set_geometry(Geometry kind) {
        watched([&] { return kershaw_set_geometry(handle(), detail::raw(kind)); });
    }

    [[nodiscard]] Geometry get_geometry() const {
        std::int32_t kind = 0;
        check(kershaw_get_geometry(handle(), &kind));
        return static_cast<Geometry>(kind);
    }

    void get_nodes(Output z) const {
        check(kershaw_get_nodes(handle(), z.data(), detail::len(z)));
    }
    [[nodiscard]] std::vector<double> get_nodes() const {
        auto z = detail::room<double>(detail::product({get_shape().cells, get_shape().k + 1}));
        get_nodes(z);
        return z;
    }

    void get_weights(Output weights) const {
        check(kershaw_get_weights(handle(), weights.data(), detail::len(weights)));
    }
    [[nodiscard]] std::vector<double> get_weights() const {
        auto weights = detail::room<double>(detail::product({get_shape().cells,
            get_shape().k + 1}));
        get_weights(weights);
        return weights;
    }

    void set_moments(Basis basis, Layout layout, Input values) {
        watched([&] {
            return kershaw_set_moments(handle(), detail::raw(basis), detail::raw(layout),
                values.data(), detail::len(values));
        });
    }

    void get_moments(Basis basis, Layout layout, Output out) const {
        check(kershaw_get_moments(handle(), detail::raw(basis), detail::raw(layout), out.data(),
            detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_moments(Basis basis, Layout layout) const {
        auto out = detail::room<double>(detail::product({detail::layout_axes(get_shape().cells,
            get_shape().k, layout), detail::point_axes(get_shape().N, get_bands(), basis)}));
        get_moments(basis, layout, out);
        return out;
    }

    void sample(Basis basis, Input z, Output out) const {
        const std::int64_t points = detail::len(z);
        check(kershaw_sample(handle(), detail::raw(basis), z.data(), points, out.data(),
            detail::len(out)));
    }
    [[nodiscard]] std::vector<double> sample(Basis basis, Input z) const {
        const std::int64_t points = detail::len(z);
        auto out = detail::room<double>(detail::product({points,
            detail::point_axes(get_shape().N, get_bands(), basis)}));
        sample(basis, z, out);
        return out;
    }

    void set_coefficients(Basis basis, Input values) {
        watched([&] {
            return kershaw_set_coefficients(handle(), detail::raw(basis), values.data(),
                detail::len(values));
        });
    }

    void get_coefficients(Basis basis, Output out) const {
        check(kershaw_get_coefficients(handle(), detail::raw(basis), out.data(), detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_coefficients(Basis basis) const {
        auto out = detail::room<double>(detail::product({get_shape().cells, get_shape().k,
            detail::point_axes(get_shape().N, get_bands(), basis)}));
        get_coefficients(basis, out);
        return out;
    }

    void set_ordinates(Layout layout, Input mu, Input weights, Input psi) {
        const std::int64_t directions = detail::len(mu);
        detail::check_length(__func__, "weights", detail::len(weights), directions);
        watched([&] {
            return kershaw_set_ordinates(handle(), detail::raw(layout), mu.data(), weights.data(),
                directions, psi.data(), detail::len(psi));
        });
    }

    void get_ordinates(Layout layout, Input mu, Input weights, Output psi) const {
        const std::int64_t directions = detail::len(mu);
        detail::check_length(__func__, "weights", detail::len(weights), directions);
        check(kershaw_get_ordinates(handle(), detail::raw(layout), mu.data(), weights.data(),
            directions, psi.data(), detail::len(psi)));
    }
    [[nodiscard]] std::vector<double> get_ordinates(Layout layout, Input mu, Input weights) const {
        const std::int64_t directions = detail::len(mu);
        auto psi = detail::room<double>(detail::product({detail::layout_axes(get_shape().cells,
            get_shape().k, layout), directions}));
        get_ordinates(layout, mu, weights, psi);
        return psi;
    }

    void set_time(double t) {
        watched([&] { return kershaw_set_time(handle(), t); });
    }

    [[nodiscard]] double get_time() const {
        double t = 0;
        check(kershaw_get_time(handle(), &t));
        return t;
    }

    void get_theta(Output out) const {
        check(kershaw_get_theta(handle(), out.data(), detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_theta() const {
        auto out = detail::room<double>(get_shape().cells);
        get_theta(out);
        return out;
    }

    void set_speed(double speed) {
        watched([&] { return kershaw_set_speed(handle(), speed); });
    }

    [[nodiscard]] double get_speed() const {
        double speed = 0;
        check(kershaw_get_speed(handle(), &speed));
        return speed;
    }

    void set_absorption(Layout layout, Input values) {
        watched([&] {
            return kershaw_set_absorption(handle(), detail::raw(layout), values.data(),
                detail::len(values));
        });
    }
    void set_absorption(double value) {
        set_absorption(Layout::Uniform, {value});
    }

    void set_scattering(Layout layout, Input values) {
        watched([&] {
            return kershaw_set_scattering(handle(), detail::raw(layout), values.data(),
                detail::len(values));
        });
    }
    void set_scattering(double value) {
        set_scattering(Layout::Uniform, {value});
    }

    void set_source(Basis basis, Layout layout, Input values) {
        watched([&] {
            return kershaw_set_source(handle(), detail::raw(basis), detail::raw(layout),
                values.data(), detail::len(values));
        });
    }

    void set_absorption_callback(const DataCallback &callback) {
        detail::Adapters::attach(state_, callback, detail::Adapters::data,
            [&](kershaw_data_callback adapter, void *context) {
            return kershaw_set_absorption_callback(handle(), adapter, context);
        });
    }

    void set_scattering_callback(const DataCallback &callback) {
        detail::Adapters::attach(state_, callback, detail::Adapters::data,
            [&](kershaw_data_callback adapter, void *context) {
            return kershaw_set_scattering_callback(handle(), adapter, context);
        });
    }

    void set_source_callback(Basis basis, const DataCallback &callback) {
        detail::Adapters::attach(state_, callback, detail::Adapters::data,
            [&](kershaw_data_callback adapter, void *context) {
            return kershaw_set_source_callback(handle(), detail::raw(basis), adapter, context);
        });
    }

    void set_phase_function(Layout layout, Input legendre) {
        watched([&] {
            return kershaw_set_phase_function(handle(), detail::raw(layout), legendre.data(),
                detail::len(legendre));
        });
    }

    void set_phase_series(Layout layout, Input legendre) {
        const std::int64_t terms = detail::quotient(__func__, "legendre", detail::len(legendre),
            "terms", detail::layout_axes(get_shape().cells, get_shape().k, layout));
        watched([&] {
            return kershaw_set_phase_series(handle(), detail::raw(layout), detail::saturated(terms),
                legendre.data(), detail::len(legendre));
        });
    }

    void set_henyey_greenstein(Layout layout, Input g) {
        watched([&] {
            return kershaw_set_henyey_greenstein(handle(), detail::raw(layout), g.data(),
                detail::len(g));
        });
    }
    void set_henyey_greenstein(double value) {
        set_henyey_greenstein(Layout::Uniform, {value});
    }

    void set_laplace_beltrami(Layout layout, Input values) {
        watched([&] {
            return kershaw_set_laplace_beltrami(handle(), detail::raw(layout), values.data(),
                detail::len(values));
        });
    }
    void set_laplace_beltrami(double value) {
        set_laplace_beltrami(Layout::Uniform, {value});
    }

    void set_boundary(Side side, Boundary kind) {
        watched([&] {
            return kershaw_set_boundary(handle(), detail::raw(side), detail::raw(kind));
        });
    }

    void set_inflow(Side side, Basis basis, Input values) {
        watched([&] {
            return kershaw_set_inflow(handle(), detail::raw(side), detail::raw(basis),
                values.data(), detail::len(values));
        });
    }

    void set_inflow_callback(Side side, Basis basis, const DataCallback &callback) {
        detail::Adapters::attach(state_, callback, detail::Adapters::data,
            [&](kershaw_data_callback adapter, void *context) {
            return kershaw_set_inflow_callback(handle(), detail::raw(side), detail::raw(basis),
                adapter, context);
        });
    }

    void set_half_range_isotropic(Side side, double psi) {
        watched([&] { return kershaw_set_half_range_isotropic(handle(), detail::raw(side), psi); });
    }

    void set_half_range_beam(Side side, double cosine, double density) {
        watched([&] {
            return kershaw_set_half_range_beam(handle(), detail::raw(side), cosine, density);
        });
    }

    void set_half_range_ordinates(Side side, Input cosines, Input weights, Input psi) {
        const std::int64_t len = detail::len(cosines);
        detail::check_length(__func__, "weights", detail::len(weights), len);
        detail::check_length(__func__, "psi", detail::len(psi), len);
        watched([&] {
            return kershaw_set_half_range_ordinates(handle(), detail::raw(side), cosines.data(),
                weights.data(), psi.data(), len);
        });
    }

    void set_half_range_callback(Side side, Input cosines, Input weights,
        const DataCallback &callback) {
        const std::int64_t len = detail::len(cosines);
        detail::check_length(__func__, "weights", detail::len(weights), len);
        detail::Adapters::attach(state_, callback, detail::Adapters::data,
            [&](kershaw_data_callback adapter, void *context) {
            return kershaw_set_half_range_callback(handle(), detail::raw(side), cosines.data(),
                weights.data(), len, adapter, context);
        });
    }

    void set_albedo(Side side, double albedo) {
        watched([&] { return kershaw_set_albedo(handle(), detail::raw(side), albedo); });
    }

    [[nodiscard]] Currents get_currents(Side side) const {
        double incoming = 0;
        double outgoing = 0;
        check(kershaw_get_currents(handle(), detail::raw(side), &incoming, &outgoing));
        return {incoming, outgoing};
    }

    void get_face_currents(Output out) const {
        check(kershaw_get_face_currents(handle(), out.data(), detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_face_currents() const {
        auto out = detail::room<double>(detail::product({get_shape().cells + 1, 2}));
        get_face_currents(out);
        return out;
    }

    void set_exchange(const ExchangeCallback &callback) {
        detail::Adapters::attach(state_, callback, detail::Adapters::exchange,
            [&](kershaw_exchange_callback adapter, void *context) {
            return kershaw_set_exchange(handle(), adapter, context);
        });
    }

    void advance(double t) {
        watched([&] { return kershaw_advance(handle(), t); });
    }

    void step() {
        watched([&] { return kershaw_step(handle()); });
    }

    void step_by(double dt) {
        watched([&] { return kershaw_step_by(handle(), dt); });
    }

    [[nodiscard]] double get_stable_step() {
        double dt = 0;
        watched([&] { return kershaw_get_stable_step(handle(), &dt); });
        return dt;
    }

    double advance_to_steady_state(double tolerance,
        double t_max = std::numeric_limits<double>::infinity()) {
        double distance = std::numeric_limits<double>::infinity();
        watched([&] {
            return detail::unless_unconverged(kershaw_advance_to_steady_state(handle(), tolerance,
                t_max, &distance), distance);
        });
        return distance;
    }

    double solve_steady(double tolerance) {
        double error = std::numeric_limits<double>::infinity();
        watched([&] {
            return detail::unless_unconverged(kershaw_solve_steady(handle(), tolerance, &error),
                error);
        });
        return error;
    }
    /// A miss of the tolerance throws NotConverged; solve_steady only returns it.
    void solve_steady_or_throw(double tolerance) {
        watched([&] {
            return detail::unless_unconverged(kershaw_solve_steady(handle(), tolerance, nullptr));
        });
    }

    void solve_layers() {
        watched([&] { return kershaw_solve_layers(handle()); });
    }

    void get_absorption_rates(Output out) const {
        check(kershaw_get_absorption_rates(handle(), out.data(), detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_absorption_rates() const {
        auto out = detail::room<double>(get_shape().cells);
        get_absorption_rates(out);
        return out;
    }

    void get_thick_cells(Span<std::int32_t> flags) const {
        check(kershaw_get_thick_cells(handle(), flags.data(), detail::len(flags)));
    }
    [[nodiscard]] std::vector<std::int32_t> get_thick_cells() const {
        auto flags = detail::room<std::int32_t>(get_shape().cells);
        get_thick_cells(flags);
        return flags;
    }

    void set_integrator(Integrator kind) {
        watched([&] { return kershaw_set_integrator(handle(), detail::raw(kind)); });
    }

    [[nodiscard]] Integrator get_integrator() const {
        std::int32_t kind = 0;
        check(kershaw_get_integrator(handle(), &kind));
        return static_cast<Integrator>(kind);
    }

    void set_tvb(double M) {
        watched([&] { return kershaw_set_tvb(handle(), M); });
    }

    void set_cfl(double factor) {
        watched([&] { return kershaw_set_cfl(handle(), factor); });
    }

    void set_max_step(double dt) {
        watched([&] { return kershaw_set_max_step(handle(), dt); });
    }

    void set_step_tolerance(double tolerance) {
        watched([&] { return kershaw_set_step_tolerance(handle(), tolerance); });
    }

    void set_step_limit(std::int64_t steps) {
        watched([&] { return kershaw_set_step_limit(handle(), steps); });
    }

    void set_monitor(const MonitorCallback &callback) {
        detail::Adapters::attach(state_, callback, detail::Adapters::monitor,
            [&](kershaw_monitor_callback adapter, void *context) {
            return kershaw_set_monitor(handle(), adapter, context);
        });
    }

    void set_timed_monitor(double seconds, const MonitorCallback &callback) {
        detail::Adapters::attach(state_, callback, detail::Adapters::monitor,
            [&](kershaw_monitor_callback adapter, void *context) {
            return kershaw_set_timed_monitor(handle(), seconds, adapter, context);
        });
    }

    void set_threads(std::int32_t threads) {
        watched([&] { return kershaw_set_threads(handle(), threads); });
    }

    void set_path(Path path) {
        watched([&] { return kershaw_set_path(handle(), detail::raw(path)); });
    }

    [[nodiscard]] Path get_path() const {
        std::int32_t path = 0;
        check(kershaw_get_path(handle(), &path));
        return static_cast<Path>(path);
    }

    [[nodiscard]] double get_tally(Tally which) const {
        double value = 0;
        check(kershaw_get_tally(handle(), detail::raw(which), &value));
        return value;
    }

    void get_absorbed(Output out) const {
        check(kershaw_get_absorbed(handle(), out.data(), detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_absorbed() const {
        auto out = detail::room<double>(get_shape().cells);
        get_absorbed(out);
        return out;
    }

    [[nodiscard]] std::int64_t get_count(Count which) const {
        std::int64_t value = 0;
        check(kershaw_get_count(handle(), detail::raw(which), &value));
        return value;
    }

    void reset_tallies() {
        watched([&] { return kershaw_reset_tallies(handle()); });
    }

    [[nodiscard]] std::int64_t saved_size() const {
        std::int64_t bytes = 0;
        check(kershaw_saved_size(handle(), &bytes));
        return bytes;
    }

    void save(Span<std::byte> buffer) const {
        check(kershaw_save(handle(), buffer.data(), detail::len(buffer)));
    }
    [[nodiscard]] std::vector<std::byte> save() const {
        auto buffer = detail::room<std::byte>(saved_size());
        save(buffer);
        return buffer;
    }

    [[nodiscard]] static Solver load(Span<const std::byte> buffer) {
        const std::int64_t bytes = detail::len(buffer);
        auto made = detail::Access::adopted<Solver>([&](kershaw_solver **out) {
            return kershaw_load(buffer.data(), bytes, out);
        });
        return made;
    }

    void save_file(const std::string &path) const {
        check(kershaw_save_file(handle(), detail::c_path(path)));
    }

    [[nodiscard]] static Solver load_file(const std::string &path) {
        auto made = detail::Access::adopted<Solver>([&](kershaw_solver **out) {
            return kershaw_load_file(detail::c_path(path), out);
        });
        return made;
    }

    [[nodiscard]] std::int64_t get_state_size() const {
        std::int64_t len = 0;
        check(kershaw_get_state_size(handle(), &len));
        return len;
    }

    void evaluate_rhs(Terms terms, double t, Input state, Output rhs) {
        // The call is collective, so even with a wrong length it is made, and fails on all parts.
        const std::int64_t len = detail::len(state);
        const bool rhs_is_wrong = detail::len(rhs) != len && len == get_state_size();
        watched([&] {
            const auto code = kershaw_evaluate_rhs(handle(), detail::raw(terms), t, state.data(),
                                                   rhs.data(), rhs_is_wrong ? -1 : len);
            if (rhs_is_wrong) detail::check_length("evaluate_rhs", "rhs", detail::len(rhs), len);
            return code;
        });
    }
    [[nodiscard]] std::vector<double> evaluate_rhs(Terms terms, double t, Input state) {
        auto rhs = detail::room<double>(detail::product({get_shape().cells, get_shape().k,
            detail::point_axes(get_shape().N, get_bands())}));
        evaluate_rhs(terms, t, state, rhs);
        return rhs;
    }

    void apply_limiters(double t, Output state) {
        watched([&] {
            return kershaw_apply_limiters(handle(), t, state.data(), detail::len(state));
        });
    }

    [[nodiscard]] double get_euler_step(Terms terms, double t) {
        double dt = 0;
        watched([&] { return kershaw_get_euler_step(handle(), detail::raw(terms), t, &dt); });
        return dt;
    }

private:
    friend detail::Access;
    Solver() = default;
};

// ---- The columns ----

/// Owns a kershaw_columns and its callbacks. After a move it is empty: it may be assigned to,
/// and its calls throw Code::Null.
class Columns : public detail::base::Owner<kershaw_columns, kershaw_columns_destroy> {
public:
    Columns(const Columns &from) : Columns(from.clone()) {}
    Columns(Columns &&) noexcept = default;
    Columns &operator=(Columns &&) noexcept = default;
    ~Columns() = default;

    /// copy_from where the shapes agree, else a clone.
    Columns &operator=(const Columns &from) {
        if (!state_) return *this = from.clone();
        try {
            copy_from(from);
        } catch (const Error &error) {
            if (error.code() != Code::Unsupported || is_borrowed()) throw;
            *this = from.clone();
        }
        return *this;
    }

    Columns(std::int32_t N, std::int64_t columns, std::int64_t layers, Input cuts) {
        const std::int64_t len = detail::len(cuts);
        adopt([&](kershaw_columns **out) {
            return kershaw_columns_create(N, columns, layers, cuts.data(), len, out);
        });
    }

    [[nodiscard]] Columns clone() const {
        auto made = detail::Access::adopted<Columns>([&](kershaw_columns **out) {
            return kershaw_columns_clone(handle(), out);
        });
        made.inherit(*this);
        return made;
    }

    void copy_from(const Columns &from) {
        watched([&] { return kershaw_columns_copy(handle(), from.handle()); });
        inherit(from);
    }

    [[nodiscard]] bool is_busy() const {
        std::int32_t busy = 0;
        check(kershaw_columns_is_busy(handle(), &busy));
        return busy != 0;
    }

    [[nodiscard]] ColumnsShape get_shape() const {
        std::int32_t N = 0;
        std::int64_t columns = 0;
        std::int64_t layers = 0;
        check(kershaw_columns_get_shape(handle(), &N, &columns, &layers));
        return {N, columns, layers};
    }

    void set_layers(Input depth, Input albedo) {
        watched([&] {
            return kershaw_columns_set_layers(handle(), depth.data(), detail::len(depth),
                albedo.data(), detail::len(albedo));
        });
    }

    void set_phase_series(std::int32_t terms, Input legendre) {
        watched([&] {
            return kershaw_columns_set_phase_series(handle(), detail::saturated(terms),
                legendre.data(), detail::len(legendre));
        });
    }

    void set_henyey_greenstein(Input g) {
        watched([&] {
            return kershaw_columns_set_henyey_greenstein(handle(), g.data(), detail::len(g));
        });
    }

    void set_beam(Input cosine, Input flux) {
        watched([&] {
            return kershaw_columns_set_beam(handle(), cosine.data(), detail::len(cosine),
                flux.data(), detail::len(flux));
        });
    }

    void set_diffuse_light(Input radiance) {
        watched([&] {
            return kershaw_columns_set_diffuse_light(handle(), radiance.data(),
                detail::len(radiance));
        });
    }

    void set_emission(Input planck) {
        watched([&] {
            return kershaw_columns_set_emission(handle(), planck.data(), detail::len(planck));
        });
    }

    void set_ground(Input albedo, Input planck) {
        watched([&] {
            return kershaw_columns_set_ground(handle(), albedo.data(), detail::len(albedo),
                planck.data(), detail::len(planck));
        });
    }

    void set_heights(Input heights, double radius) {
        watched([&] {
            return kershaw_columns_set_heights(handle(), heights.data(), detail::len(heights),
                radius);
        });
    }

    void solve() {
        watched([&] { return kershaw_columns_solve(handle()); });
    }

    void get_fluxes(Output out) const {
        check(kershaw_columns_get_fluxes(handle(), out.data(), detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_fluxes() const {
        auto out = detail::room<double>(detail::product({get_shape().columns,
            get_shape().layers + 1, 3}));
        get_fluxes(out);
        return out;
    }

    void get_mean_intensities(Output out) const {
        check(kershaw_columns_get_mean_intensities(handle(), out.data(), detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_mean_intensities() const {
        auto out = detail::room<double>(detail::product({get_shape().columns,
            get_shape().layers + 1}));
        get_mean_intensities(out);
        return out;
    }

    void get_heating(Output out) const {
        check(kershaw_columns_get_heating(handle(), out.data(), detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_heating() const {
        auto out = detail::room<double>(detail::product({get_shape().columns, get_shape().layers}));
        get_heating(out);
        return out;
    }

    void get_radiances(std::int64_t level, Input cosines, Input azimuths, Output out) const {
        watched([&] {
            return kershaw_columns_get_radiances(handle(), level, cosines.data(),
                detail::len(cosines), azimuths.data(), detail::len(azimuths), out.data(),
                detail::len(out));
        });
    }
    std::vector<double> get_radiances(std::int64_t level, Input cosines, Input azimuths) const {
        const std::int64_t zeniths = detail::len(cosines);
        const std::int64_t bearings = detail::len(azimuths);
        auto out = detail::room<double>(detail::product({get_shape().columns, zeniths, bearings}));
        get_radiances(level, cosines, azimuths, out);
        return out;
    }

    void get_radiance_profiles(Input cosines, Input azimuths, Output out) const {
        watched([&] {
            return kershaw_columns_get_radiance_profiles(handle(), cosines.data(),
                detail::len(cosines), azimuths.data(), detail::len(azimuths), out.data(),
                detail::len(out));
        });
    }
    std::vector<double> get_radiance_profiles(Input cosines, Input azimuths) const {
        const std::int64_t zeniths = detail::len(cosines);
        const std::int64_t bearings = detail::len(azimuths);
        auto out = detail::room<double>(detail::product({get_shape().columns,
            get_shape().layers + 1, zeniths, bearings}));
        get_radiance_profiles(cosines, azimuths, out);
        return out;
    }

    void differentiate_fluxes(Input weights) {
        watched([&] {
            return kershaw_columns_differentiate_fluxes(handle(), weights.data(),
                detail::len(weights));
        });
    }

    void differentiate_radiances(std::int64_t level, Input cosines, Input azimuths, Input weights) {
        watched([&] {
            return kershaw_columns_differentiate_radiances(handle(), level, cosines.data(),
                detail::len(cosines), azimuths.data(), detail::len(azimuths), weights.data(),
                detail::len(weights));
        });
    }

    void differentiate_radiance_profiles(Input cosines, Input azimuths, Input weights) {
        watched([&] {
            return kershaw_columns_differentiate_radiance_profiles(handle(), cosines.data(),
                detail::len(cosines), azimuths.data(), detail::len(azimuths), weights.data(),
                detail::len(weights));
        });
    }

    void get_gradient(Gradient which, Output out) const {
        check(kershaw_columns_get_gradient(handle(), detail::raw(which), out.data(),
            detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_gradient(Gradient which) const {
        auto out = detail::room<double>(detail::product({get_shape().columns,
            detail::gradient_axes(get_shape().layers, get_phase_terms(), which)}));
        get_gradient(which, out);
        return out;
    }

    [[nodiscard]] std::int32_t get_phase_terms() const {
        std::int32_t number = 0;
        check(kershaw_columns_get_phase_terms(handle(), &number));
        return number;
    }

    void set_monitor(const MonitorCallback &callback) {
        detail::Adapters::attach(state_, callback, detail::Adapters::monitor,
            [&](kershaw_monitor_callback adapter, void *context) {
            return kershaw_columns_set_monitor(handle(), adapter, context);
        });
    }

    void set_timed_monitor(double seconds, const MonitorCallback &callback) {
        detail::Adapters::attach(state_, callback, detail::Adapters::monitor,
            [&](kershaw_monitor_callback adapter, void *context) {
            return kershaw_columns_set_timed_monitor(handle(), seconds, adapter, context);
        });
    }

    void set_threads(std::int32_t threads) {
        watched([&] { return kershaw_columns_set_threads(handle(), threads); });
    }

    void set_path(Path path) {
        watched([&] { return kershaw_columns_set_path(handle(), detail::raw(path)); });
    }

    [[nodiscard]] std::int64_t saved_size() const {
        std::int64_t bytes = 0;
        check(kershaw_columns_saved_size(handle(), &bytes));
        return bytes;
    }

    void save(Span<std::byte> buffer) const {
        check(kershaw_columns_save(handle(), buffer.data(), detail::len(buffer)));
    }
    [[nodiscard]] std::vector<std::byte> save() const {
        auto buffer = detail::room<std::byte>(saved_size());
        save(buffer);
        return buffer;
    }

    [[nodiscard]] static Columns load(Span<const std::byte> buffer) {
        const std::int64_t bytes = detail::len(buffer);
        auto made = detail::Access::adopted<Columns>([&](kershaw_columns **out) {
            return kershaw_columns_load(buffer.data(), bytes, out);
        });
        return made;
    }

    void save_file(const std::string &path) const {
        check(kershaw_columns_save_file(handle(), detail::c_path(path)));
    }

    [[nodiscard]] static Columns load_file(const std::string &path) {
        auto made = detail::Access::adopted<Columns>([&](kershaw_columns **out) {
            return kershaw_columns_load_file(detail::c_path(path), out);
        });
        return made;
    }

private:
    friend detail::Access;
    Columns() = default;
};

// ---- The system ----

/// Owns a kershaw_system and its callbacks. After a move it is empty: it may be assigned to,
/// and its calls throw Code::Null.
class System : public detail::base::Owner<kershaw_system, kershaw_system_destroy> {
public:
    System(const System &from) : System(from.clone()) {}
    System(System &&) noexcept = default;
    System &operator=(System &&) noexcept = default;
    ~System() = default;

    /// copy_from where the shapes agree, else a clone.
    System &operator=(const System &from) {
        if (!state_) return *this = from.clone();
        try {
            copy_from(from);
        } catch (const Error &error) {
            if (error.code() != Code::Unsupported || is_borrowed()) throw;
            *this = from.clone();
        }
        return *this;
    }

    System(const Solver &model, std::int32_t groups, std::int32_t materials) {
        adopt([&](kershaw_system **out) {
            return kershaw_system_create(model.handle(), groups, materials, out);
        });
        inherit(model);
    }

    [[nodiscard]] System clone() const {
        auto made = detail::Access::adopted<System>([&](kershaw_system **out) {
            return kershaw_system_clone(handle(), out);
        });
        made.inherit(*this);
        return made;
    }

    void copy_from(const System &from) {
        watched([&] { return kershaw_system_copy(handle(), from.handle()); });
        inherit(from);
    }

    [[nodiscard]] SystemShape get_shape() const {
        std::int32_t groups = 0;
        std::int32_t materials = 0;
        std::int64_t cells = 0;
        check(kershaw_system_get_shape(handle(), &groups, &materials, &cells));
        return {groups, materials, cells};
    }

    [[nodiscard]] Solver get_group(std::int32_t group) {
        auto made = detail::Access::adopted<Solver>([&](kershaw_solver **out) {
            return kershaw_system_get_group(handle(), group, out);
        }, state_);
        return made;
    }

    [[nodiscard]] bool is_busy() const {
        std::int32_t busy = 0;
        check(kershaw_system_is_busy(handle(), &busy));
        return busy != 0;
    }

    void set_material(std::int32_t material, Input total, Input scatter) {
        watched([&] {
            return kershaw_system_set_material(handle(), material, total.data(), detail::len(total),
                scatter.data(), detail::len(scatter));
        });
    }

    void set_fission(std::int32_t material, Input nu_sigma_f, Input chi) {
        watched([&] {
            return kershaw_system_set_fission(handle(), material, nu_sigma_f.data(),
                detail::len(nu_sigma_f), chi.data(), detail::len(chi));
        });
    }

    void set_fission_matrix(std::int32_t material, Input nu_sigma_f) {
        watched([&] {
            return kershaw_system_set_fission_matrix(handle(), material, nu_sigma_f.data(),
                detail::len(nu_sigma_f));
        });
    }

    void set_cell_materials(Span<const std::int32_t> materials) {
        watched([&] {
            return kershaw_system_set_cell_materials(handle(), materials.data(),
                detail::len(materials));
        });
    }

    void set_mesh(Input edges) {
        watched([&] {
            return kershaw_system_set_mesh(handle(), edges.data(), detail::len(edges));
        });
    }

    double solve_steady(double tolerance) {
        double error = std::numeric_limits<double>::infinity();
        watched([&] {
            return detail::unless_unconverged(kershaw_system_solve_steady(handle(), tolerance,
                &error), error);
        });
        return error;
    }
    /// A miss of the tolerance throws NotConverged; solve_steady only returns it.
    void solve_steady_or_throw(double tolerance) {
        watched([&] {
            return detail::unless_unconverged(kershaw_system_solve_steady(handle(), tolerance,
                nullptr));
        });
    }

    double solve_criticality(double tolerance) {
        double k = 0;
        watched([&] { return kershaw_system_solve_criticality(handle(), tolerance, &k); });
        return k;
    }

    void advance(double t) {
        watched([&] { return kershaw_system_advance(handle(), t); });
    }

    void step() {
        watched([&] { return kershaw_system_step(handle()); });
    }

    void step_by(double dt) {
        watched([&] { return kershaw_system_step_by(handle(), dt); });
    }

    [[nodiscard]] double get_stable_step() {
        double dt = 0;
        watched([&] { return kershaw_system_get_stable_step(handle(), &dt); });
        return dt;
    }

    void set_time(double t) {
        watched([&] { return kershaw_system_set_time(handle(), t); });
    }

    [[nodiscard]] double get_time() const {
        double t = 0;
        check(kershaw_system_get_time(handle(), &t));
        return t;
    }

    void set_delayed(std::int32_t material, Input decay, Input beta, Input chi) {
        watched([&] {
            return kershaw_system_set_delayed(handle(), material, decay.data(), detail::len(decay),
                beta.data(), detail::len(beta), chi.data(), detail::len(chi));
        });
    }

    double start_critical(double tolerance) {
        double k = 0;
        watched([&] { return kershaw_system_start_critical(handle(), tolerance, &k); });
        return k;
    }

    [[nodiscard]] double get_fission_divisor() const {
        double k = 0;
        check(kershaw_system_get_fission_divisor(handle(), &k));
        return k;
    }

    void set_fission_divisor(double k) {
        watched([&] { return kershaw_system_set_fission_divisor(handle(), k); });
    }

    [[nodiscard]] PrecursorShape get_precursor_shape() const {
        std::int32_t families = 0;
        std::int32_t k = 0;
        check(kershaw_system_get_precursor_shape(handle(), &families, &k));
        return {families, k};
    }

    void get_precursors(Layout layout, Output out) const {
        check(kershaw_system_get_precursors(handle(), detail::raw(layout), out.data(),
            detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_precursors(Layout layout) const {
        auto out = detail::room<double>(detail::product({detail::layout_axes(get_shape().cells,
            get_precursor_shape().k, layout), get_precursor_shape().families}));
        get_precursors(layout, out);
        return out;
    }

    void set_precursors(Layout layout, Input values) {
        watched([&] {
            return kershaw_system_set_precursors(handle(), detail::raw(layout), values.data(),
                detail::len(values));
        });
    }

    void ramp_material(std::int32_t material, double t, Input total, Input scatter) {
        watched([&] {
            return kershaw_system_ramp_material(handle(), material, t, total.data(),
                detail::len(total), scatter.data(), detail::len(scatter));
        });
    }

    void ramp_fission(std::int32_t material, double t, Input nu_sigma_f, Input chi) {
        watched([&] {
            return kershaw_system_ramp_fission(handle(), material, t, nu_sigma_f.data(),
                detail::len(nu_sigma_f), chi.data(), detail::len(chi));
        });
    }

    void ramp_fission_matrix(std::int32_t material, double t, Input nu_sigma_f) {
        watched([&] {
            return kershaw_system_ramp_fission_matrix(handle(), material, t, nu_sigma_f.data(),
                detail::len(nu_sigma_f));
        });
    }

    double differentiate_criticality(double tolerance) {
        double k = 0;
        watched([&] { return kershaw_system_differentiate_criticality(handle(), tolerance, &k); });
        return k;
    }

    double differentiate_response(Input response, double tolerance) {
        double value = 0;
        watched([&] {
            return kershaw_system_differentiate_response(handle(), response.data(),
                detail::len(response), tolerance, &value);
        });
        return value;
    }

    [[nodiscard]] double get_adjoint_value() const {
        double value = 0;
        check(kershaw_system_get_adjoint_value(handle(), &value));
        return value;
    }

    void get_adjoint_fluxes(Output out) const {
        check(kershaw_system_get_adjoint_fluxes(handle(), out.data(), detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_adjoint_fluxes() const {
        auto out = detail::room<double>(detail::product({get_shape().groups, get_shape().cells}));
        get_adjoint_fluxes(out);
        return out;
    }

    void get_material_gradient(std::int32_t material, std::int32_t orders, Output total,
        Output scatter) const {
        check(kershaw_system_get_material_gradient(handle(), material, detail::saturated(orders),
            total.data(), detail::len(total), scatter.data(), detail::len(scatter)));
    }
    [[nodiscard]] MaterialGradient get_material_gradient(std::int32_t material,
        std::int32_t orders) const {
        auto total = detail::room<double>(get_shape().groups);
        auto scatter = detail::room<double>(detail::product({orders, get_shape().groups,
            get_shape().groups}));
        get_material_gradient(material, orders, total, scatter);
        return {std::move(total), std::move(scatter)};
    }

    void get_fission_gradient(std::int32_t material, Output nu_sigma_f, Output chi) const {
        check(kershaw_system_get_fission_gradient(handle(), material, nu_sigma_f.data(),
            detail::len(nu_sigma_f), chi.data(), detail::len(chi)));
    }
    [[nodiscard]] FissionGradient get_fission_gradient(std::int32_t material) const {
        auto nu_sigma_f = detail::room<double>(get_shape().groups);
        auto chi = detail::room<double>(get_shape().groups);
        get_fission_gradient(material, nu_sigma_f, chi);
        return {std::move(nu_sigma_f), std::move(chi)};
    }

    void get_fission_matrix_gradient(std::int32_t material, Output out) const {
        check(kershaw_system_get_fission_matrix_gradient(handle(), material, out.data(),
            detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_fission_matrix_gradient(std::int32_t material) const {
        auto out = detail::room<double>(detail::product({get_shape().groups, get_shape().groups}));
        get_fission_matrix_gradient(material, out);
        return out;
    }

    void get_density_gradient(Output out) const {
        check(kershaw_system_get_density_gradient(handle(), out.data(), detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_density_gradient() const {
        auto out = detail::room<double>(get_shape().materials);
        get_density_gradient(out);
        return out;
    }

    [[nodiscard]] double get_point_kinetics(Output beta, Output decay) const {
        double generation_time = 0;
        check(kershaw_system_get_point_kinetics(handle(), beta.data(), detail::len(beta),
            decay.data(), detail::len(decay), &generation_time));
        return generation_time;
    }
    [[nodiscard]] PointKinetics get_point_kinetics() const {
        double generation_time = 0;
        auto beta = detail::room<double>(get_precursor_shape().families);
        auto decay = detail::room<double>(get_precursor_shape().families);
        check(kershaw_system_get_point_kinetics(handle(), beta.data(), detail::len(beta),
            decay.data(), detail::len(decay), &generation_time));
        return {std::move(beta), std::move(decay), generation_time};
    }

    void set_closure(Closure kind) {
        watched([&] { return kershaw_system_set_closure(handle(), detail::raw(kind)); });
    }

    void set_integrator(Integrator kind) {
        watched([&] { return kershaw_system_set_integrator(handle(), detail::raw(kind)); });
    }

    [[nodiscard]] Integrator get_integrator() const {
        std::int32_t kind = 0;
        check(kershaw_system_get_integrator(handle(), &kind));
        return static_cast<Integrator>(kind);
    }

    void set_cfl(double factor) {
        watched([&] { return kershaw_system_set_cfl(handle(), factor); });
    }

    void set_max_step(double dt) {
        watched([&] { return kershaw_system_set_max_step(handle(), dt); });
    }

    void set_step_tolerance(double tolerance) {
        watched([&] { return kershaw_system_set_step_tolerance(handle(), tolerance); });
    }

    void set_step_limit(std::int64_t steps) {
        watched([&] { return kershaw_system_set_step_limit(handle(), steps); });
    }

    void set_monitor(const MonitorCallback &callback) {
        detail::Adapters::attach(state_, callback, detail::Adapters::monitor,
            [&](kershaw_monitor_callback adapter, void *context) {
            return kershaw_system_set_monitor(handle(), adapter, context);
        });
    }

    void set_timed_monitor(double seconds, const MonitorCallback &callback) {
        detail::Adapters::attach(state_, callback, detail::Adapters::monitor,
            [&](kershaw_monitor_callback adapter, void *context) {
            return kershaw_system_set_timed_monitor(handle(), seconds, adapter, context);
        });
    }

    void set_threads(std::int32_t threads) {
        watched([&] { return kershaw_system_set_threads(handle(), threads); });
    }

    void set_path(Path path) {
        watched([&] { return kershaw_system_set_path(handle(), detail::raw(path)); });
    }

    void get_fluxes(Output out) const {
        check(kershaw_system_get_fluxes(handle(), out.data(), detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_fluxes() const {
        auto out = detail::room<double>(detail::product({get_shape().groups, get_shape().cells}));
        get_fluxes(out);
        return out;
    }

    void get_production(Output out) const {
        check(kershaw_system_get_production(handle(), out.data(), detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_production() const {
        auto out = detail::room<double>(get_shape().cells);
        get_production(out);
        return out;
    }

    void get_cell_reactions(Input response, Output out) const {
        check(kershaw_system_get_cell_reactions(handle(), response.data(), detail::len(response),
            out.data(), detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_cell_reactions(Input response) const {
        auto out = detail::room<double>(get_shape().cells);
        get_cell_reactions(response, out);
        return out;
    }

    void get_material_reactions(Input response, Output out) const {
        check(kershaw_system_get_material_reactions(handle(), response.data(),
            detail::len(response), out.data(), detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_material_reactions(Input response) const {
        auto out = detail::room<double>(detail::product({get_shape().materials,
            get_shape().groups}));
        get_material_reactions(response, out);
        return out;
    }

    void get_rates(Tally which, Output out) const {
        check(kershaw_system_get_rates(handle(), detail::raw(which), out.data(), detail::len(out)));
    }
    [[nodiscard]] std::vector<double> get_rates(Tally which) const {
        auto out = detail::room<double>(get_shape().groups);
        get_rates(which, out);
        return out;
    }

    [[nodiscard]] double get_tally(Tally which) const {
        double value = 0;
        check(kershaw_system_get_tally(handle(), detail::raw(which), &value));
        return value;
    }

    [[nodiscard]] std::int64_t get_passes() const {
        std::int64_t passes = 0;
        check(kershaw_system_get_passes(handle(), &passes));
        return passes;
    }

    void reset_tallies() {
        watched([&] { return kershaw_system_reset_tallies(handle()); });
    }

    [[nodiscard]] std::int64_t saved_size() const {
        std::int64_t bytes = 0;
        check(kershaw_system_saved_size(handle(), &bytes));
        return bytes;
    }

    void save(Span<std::byte> buffer) const {
        check(kershaw_system_save(handle(), buffer.data(), detail::len(buffer)));
    }
    [[nodiscard]] std::vector<std::byte> save() const {
        auto buffer = detail::room<std::byte>(saved_size());
        save(buffer);
        return buffer;
    }

    [[nodiscard]] static System load(Span<const std::byte> buffer) {
        const std::int64_t bytes = detail::len(buffer);
        auto made = detail::Access::adopted<System>([&](kershaw_system **out) {
            return kershaw_system_load(buffer.data(), bytes, out);
        });
        return made;
    }

    void save_file(const std::string &path) const {
        check(kershaw_system_save_file(handle(), detail::c_path(path)));
    }

    [[nodiscard]] static System load_file(const std::string &path) {
        auto made = detail::Access::adopted<System>([&](kershaw_system **out) {
            return kershaw_system_load_file(detail::c_path(path), out);
        });
        return made;
    }

private:
    friend detail::Access;
    System() = default;
};

// ---- Collections of solvers ----

namespace detail {

// From any range of solvers, or of references or pointers to them, smart ones too.
template <class Range>
std::vector<Solver *> pointers_to(Range &solvers) {
    std::vector<Solver *> pointers;
    for (auto &&solver : solvers) {
        if constexpr (std::is_convertible_v<decltype(solver), Solver &>) {
            pointers.push_back(&static_cast<Solver &>(solver));
        } else {
            pointers.push_back(solver ? &*solver : nullptr);
        }
    }
    return pointers;
}

// Makes a call on many solvers. `codes` is empty or gets each solver's own outcome, also when this
// throws. If callbacks threw, the first of their exceptions is rethrown; else the first failure.
template <class Call>
void run_many(Span<Solver *const> solvers, Span<Code> codes, Call call) {
    Watch watch(true);
    std::vector<kershaw_solver *> handles;
    handles.reserve(solvers.size());
    for (Solver *solver : solvers) {
        if (solver) watch.add(Access::state(*solver));
        handles.push_back(solver ? solver->handle() : nullptr);
    }

    constexpr std::int32_t not_run = -1;
    std::vector<std::int32_t> outcomes(handles.size(), not_run);
    const std::int32_t code = call(handles.data(), outcomes.data());
    bool stopped_by_callback = false;
    for (std::size_t i = 0; i < outcomes.size() && outcomes[i] != not_run; i++) {
        const Code outcome = static_cast<Code>(outcomes[i]);
        if (!codes.empty()) codes[i] = outcome;
        stopped_by_callback |= outcome == Code::Callback || outcome == Code::Cancelled;
    }
    if (stopped_by_callback) watch.rethrow();
    check(unless_unconverged(code));
}

} // namespace detail

// ---- Calls on no handle, or on many ----

inline void advance_many(Span<Solver *const> solvers, double t, std::int32_t threads,
    Span<Code> codes = {}) {
    const std::int64_t len = detail::len(solvers);
    if (!codes.empty()) detail::check_length(__func__, "codes", detail::len(codes), len);
    detail::run_many(solvers, codes, [&](auto *handles, auto *outcomes) {
        return kershaw_advance_many(handles, len, t, threads, outcomes);
    });
}
template <class Range, class = decltype(std::begin(std::declval<Range &>()))>
void advance_many(Range &&solvers, double t, std::int32_t threads, Span<Code> codes = {}) {
    const auto pointers = detail::pointers_to(solvers);
    advance_many(Span<Solver *const>(pointers), t, threads, codes);
}

inline void solve_steady_many(Span<Solver *const> solvers, double tolerance, std::int32_t threads,
    Output errors = {}, Span<Code> codes = {}) {
    const std::int64_t len = detail::len(solvers);
    if (!errors.empty()) detail::check_length(__func__, "errors", detail::len(errors), len);
    if (!codes.empty()) detail::check_length(__func__, "codes", detail::len(codes), len);
    detail::run_many(solvers, codes, [&](auto *handles, auto *outcomes) {
        return kershaw_solve_steady_many(handles, len, tolerance, threads,
            detail::data_or_null(errors), outcomes);
    });
}
template <class Range, class = decltype(std::begin(std::declval<Range &>()))>
void solve_steady_many(Range &&solvers, double tolerance, std::int32_t threads, Output errors = {},
    Span<Code> codes = {}) {
    const auto pointers = detail::pointers_to(solvers);
    solve_steady_many(Span<Solver *const>(pointers), tolerance, threads, errors, codes);
}

inline void solve_layers_many(Span<Solver *const> solvers, std::int32_t threads,
    Span<Code> codes = {}) {
    const std::int64_t len = detail::len(solvers);
    if (!codes.empty()) detail::check_length(__func__, "codes", detail::len(codes), len);
    detail::run_many(solvers, codes, [&](auto *handles, auto *outcomes) {
        return kershaw_solve_layers_many(handles, len, threads, outcomes);
    });
}
template <class Range, class = decltype(std::begin(std::declval<Range &>()))>
void solve_layers_many(Range &&solvers, std::int32_t threads, Span<Code> codes = {}) {
    const auto pointers = detail::pointers_to(solvers);
    solve_layers_many(Span<Solver *const>(pointers), threads, codes);
}

inline void grade_mesh(Input faces, Input sigma, std::int64_t cells, Output edges,
    Span<std::int32_t> cell_layers) {
    const std::int64_t layers = detail::len(sigma);
    check(kershaw_grade_mesh(layers, faces.data(), detail::len(faces), sigma.data(),
        detail::len(sigma), cells, edges.data(), detail::len(edges), cell_layers.data(),
        detail::len(cell_layers)));
}
[[nodiscard]] inline GradedMesh grade_mesh(Input faces, Input sigma, std::int64_t cells) {
    auto edges = detail::room<double>(cells + 1);
    auto cell_layers = detail::room<std::int32_t>(cells);
    grade_mesh(faces, sigma, cells, edges, cell_layers);
    return {std::move(edges), std::move(cell_layers)};
}

inline void integrate_planck(double low, double high, Input temperatures, Output out) {
    check(kershaw_integrate_planck(low, high, temperatures.data(), detail::len(temperatures),
        out.data(), detail::len(out)));
}
[[nodiscard]] inline std::vector<double> integrate_planck(double low, double high,
    Input temperatures) {
    const std::int64_t points = detail::len(temperatures);
    auto out = detail::room<double>(points);
    integrate_planck(low, high, temperatures, out);
    return out;
}

inline void close_moments(std::int32_t N, Basis basis, Input moments, Output next) {
    const std::int64_t points = detail::quotient(__func__, "moments", detail::len(moments),
        "points", detail::width(N));
    detail::check_length(__func__, "next", detail::len(next), points);
    check(kershaw_close_moments(N, detail::raw(basis), moments.data(), points, next.data()));
}
[[nodiscard]] inline std::vector<double> close_moments(std::int32_t N, Basis basis, Input moments) {
    const std::int64_t points = detail::quotient(__func__, "moments", detail::len(moments),
        "points", detail::width(N));
    auto next = detail::room<double>(points);
    close_moments(N, basis, moments, next);
    return next;
}

inline void compute_bounds(std::int32_t N, Basis basis, Input moments, Output lower, Output upper) {
    const std::int64_t points = detail::quotient(__func__, "moments", detail::len(moments),
        "points", detail::width(N));
    detail::check_length(__func__, "lower", detail::len(lower), points);
    detail::check_length(__func__, "upper", detail::len(upper), points);
    check(kershaw_compute_bounds(N, detail::raw(basis), moments.data(), points, lower.data(),
        upper.data(), detail::len(upper)));
}
[[nodiscard]] inline Bounds compute_bounds(std::int32_t N, Basis basis, Input moments) {
    const std::int64_t points = detail::quotient(__func__, "moments", detail::len(moments),
        "points", detail::width(N));
    auto lower = detail::room<double>(points);
    auto upper = detail::room<double>(points);
    compute_bounds(N, basis, moments, lower, upper);
    return {std::move(lower), std::move(upper)};
}

inline void compute_flux(std::int32_t N, Basis basis, Input moments, Output flux) {
    const std::int64_t points = detail::quotient(__func__, "moments", detail::len(moments),
        "points", detail::width(N));
    check(kershaw_compute_flux(N, detail::raw(basis), moments.data(), points, flux.data(),
        detail::len(flux)));
}
[[nodiscard]] inline std::vector<double> compute_flux(std::int32_t N, Basis basis, Input moments) {
    const std::int64_t points = detail::quotient(__func__, "moments", detail::len(moments),
        "points", detail::width(N));
    auto flux = detail::room<double>(detail::product({points, detail::width(N)}));
    compute_flux(N, basis, moments, flux);
    return flux;
}

inline void test_realizable(std::int32_t N, Basis basis, Input moments, double tolerance,
    Span<std::int32_t> flags) {
    const std::int64_t points = detail::quotient(__func__, "moments", detail::len(moments),
        "points", detail::width(N));
    check(kershaw_test_realizable(N, detail::raw(basis), moments.data(), points, tolerance,
        flags.data(), detail::len(flags)));
}
[[nodiscard]] inline std::vector<std::int32_t> test_realizable(std::int32_t N, Basis basis,
    Input moments, double tolerance) {
    const std::int64_t points = detail::quotient(__func__, "moments", detail::len(moments),
        "points", detail::width(N));
    auto flags = detail::room<std::int32_t>(points);
    test_realizable(N, basis, moments, tolerance, flags);
    return flags;
}

inline void compute_theta(std::int32_t N, Basis basis, Input means, Input values, Output theta) {
    const std::int64_t points = detail::quotient(__func__, "means", detail::len(means), "points",
        detail::width(N));
    detail::check_length(__func__, "values", detail::len(values),
        detail::product({points, detail::width(N)}));
    check(kershaw_compute_theta(N, detail::raw(basis), means.data(), values.data(), points,
        theta.data(), detail::len(theta)));
}
[[nodiscard]] inline std::vector<double> compute_theta(std::int32_t N, Basis basis, Input means,
    Input values) {
    const std::int64_t points = detail::quotient(__func__, "means", detail::len(means), "points",
        detail::width(N));
    auto theta = detail::room<double>(points);
    compute_theta(N, basis, means, values, theta);
    return theta;
}

inline void compute_wave_speeds(std::int32_t N, Basis basis, Input moments, Output speeds) {
    const std::int64_t points = detail::quotient(__func__, "moments", detail::len(moments),
        "points", detail::width(N));
    check(kershaw_compute_wave_speeds(N, detail::raw(basis), moments.data(), points, speeds.data(),
        detail::len(speeds)));
}
[[nodiscard]] inline std::vector<double> compute_wave_speeds(std::int32_t N, Basis basis,
    Input moments) {
    const std::int64_t points = detail::quotient(__func__, "moments", detail::len(moments),
        "points", detail::width(N));
    auto speeds = detail::room<double>(detail::product({points, detail::width(N)}));
    compute_wave_speeds(N, basis, moments, speeds);
    return speeds;
}

inline void convert_moments(std::int32_t N, Basis basis, Input moments, Basis new_basis,
    Output out) {
    const std::int64_t points = detail::quotient(__func__, "moments", detail::len(moments),
        "points", detail::width(N, basis));
    check(kershaw_convert_moments(N, detail::raw(basis), moments.data(), points,
        detail::raw(new_basis), out.data(), detail::len(out)));
}
[[nodiscard]] inline std::vector<double> convert_moments(std::int32_t N, Basis basis, Input moments,
    Basis new_basis) {
    const std::int64_t points = detail::quotient(__func__, "moments", detail::len(moments),
        "points", detail::width(N, basis));
    auto out = detail::room<double>(detail::product({points, detail::width(N, new_basis)}));
    convert_moments(N, basis, moments, new_basis, out);
    return out;
}

inline void ordinates_from_moments(std::int32_t N, Basis basis, Input moments,
    std::int64_t directions, Output mu, Output weights) {
    const std::int64_t points = detail::quotient(__func__, "moments", detail::len(moments),
        "points", detail::width(N));
    detail::check_length(__func__, "mu", detail::len(mu), detail::product({points, directions}));
    detail::check_length(__func__, "weights", detail::len(weights),
        detail::product({points, directions}));
    check(kershaw_ordinates_from_moments(N, detail::raw(basis), moments.data(), points, directions,
        mu.data(), weights.data(), detail::len(weights)));
}
[[nodiscard]] inline Ordinates ordinates_from_moments(std::int32_t N, Basis basis, Input moments,
    std::int64_t directions) {
    const std::int64_t points = detail::quotient(__func__, "moments", detail::len(moments),
        "points", detail::width(N));
    // With no points first, so that a wild count is refused and not allocated.
    ordinates_from_moments(N, basis, {}, directions, {}, {});
    auto mu = detail::room<double>(detail::product({points, directions}));
    auto weights = detail::room<double>(detail::product({points, directions}));
    ordinates_from_moments(N, basis, moments, directions, mu, weights);
    return {std::move(mu), std::move(weights)};
}

inline void moments_from_ordinates(std::int32_t N, Basis basis, Input mu, Input weights, Input psi,
    Output moments) {
    const std::int64_t directions = detail::len(mu);
    const std::int64_t points = detail::quotient(__func__, "psi", detail::len(psi), "points",
        directions);
    detail::check_length(__func__, "weights", detail::len(weights), directions);
    check(kershaw_moments_from_ordinates(N, detail::raw(basis), mu.data(), weights.data(),
        directions, psi.data(), points, moments.data(), detail::len(moments)));
}
[[nodiscard]] inline std::vector<double> moments_from_ordinates(std::int32_t N, Basis basis,
    Input mu, Input weights, Input psi) {
    const std::int64_t directions = detail::len(mu);
    const std::int64_t points = detail::quotient(__func__, "psi", detail::len(psi), "points",
        directions);
    auto moments = detail::room<double>(detail::product({points, detail::width(N, basis)}));
    moments_from_ordinates(N, basis, mu, weights, psi, moments);
    return moments;
}

[[nodiscard]] inline const char *version() noexcept {
    return kershaw_version();
}

[[nodiscard]] inline const char *last_error() noexcept {
    return kershaw_last_error();
}

[[nodiscard]] inline std::int64_t last_error_index(Index which) noexcept {
    return kershaw_last_error_index(detail::raw(which));
}

[[nodiscard]] inline const char *error_name(Code code) noexcept {
    return kershaw_error_name(detail::raw(code));
}

[[nodiscard]] inline Path get_best_path() {
    std::int32_t path = 0;
    check(kershaw_get_best_path(&path));
    return static_cast<Path>(path);
}

[[nodiscard]] inline const char *path_name(Path path) noexcept {
    return kershaw_path_name(detail::raw(path));
}

} // namespace kershaw

#endif
