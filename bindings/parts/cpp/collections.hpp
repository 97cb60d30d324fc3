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
