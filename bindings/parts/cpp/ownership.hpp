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
