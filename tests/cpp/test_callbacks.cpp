// Lambdas as callbacks: what they see, how long they live, and where their exceptions go.
#include <atomic>
#include <cmath>
#include <list>
#include <optional>

#include "support.hpp"

using namespace kershaw;

static_assert(!std::is_convertible_v<int (*)(double, Input, Output), DataCallback>);
static_assert(!std::is_convertible_v<bool (*)(double, std::int64_t), MonitorCallback>);

// The exchange of a periodic slab that is its own neighbour.
static void wrap_around(Exchange operation, Input send, Output receive) {
    const std::size_t shift = operation == Exchange::Neighbours ? send.size() / 2 : 0;
    std::rotate_copy(send.begin(), send.begin() + shift, send.end(), receive.begin());
}

enum { ABSORPTION, SCATTERING, SOURCE, LEFT, RIGHT, MONITOR, EXCHANGE, SLOTS };

// Sets one callback, which runs `hook` first.
static void attach(Solver &s, int slot, const std::function<void()> &hook) {
    const auto data = [hook](double t, Input z, Output out) {
        hook();
        constant(1 + t * t)(t, z, out);
    };
    if (slot == ABSORPTION) s.set_absorption_callback(data);
    if (slot == SCATTERING) s.set_scattering_callback(data);
    if (slot == SOURCE) s.set_source_callback(Basis::Density, data);
    if (slot == LEFT) s.set_inflow_callback(Side::Left, Basis::Density, data);
    if (slot == RIGHT) s.set_inflow_callback(Side::Right, Basis::Density, data);
    if (slot == MONITOR) s.set_monitor([hook](double, std::int64_t) { hook(); });
    if (slot != EXCHANGE) return;
    s.set_exchange([hook](Exchange operation, Input send, Output receive) {
        hook();
        wrap_around(operation, send, receive);
    });
}

// The pointer expires with the callback, and counts its calls.
static std::weak_ptr<int> attach_counter(Solver &s, int slot) {
    const auto calls = std::make_shared<int>(0);
    attach(s, slot, [calls] { ++*calls; });
    return calls;
}

static void lambdas_give_what_arrays_give() {
    Solver s = plane_source(), arrays = s;
    Vector squares = s.get_nodes();
    for (double &z : squares) z *= z;
    s.set_absorption_callback([](double, auto z, auto out) {
        for (std::size_t i = 0; i < z.size(); i++) out[i] = z[i] * z[i];
    });
    s.set_scattering_callback([value = std::make_unique<double>(3)](auto... arguments) mutable {
        constant(*value)(arguments...);
    });
    s.set_source_callback(Basis::Monomial, constant(0.5));
    s.set_inflow_callback(Side::Right, Basis::Density, constant(2));
    arrays.set_absorption(Layout::Nodes, squares);
    arrays.set_scattering(3);
    arrays.set_source(Basis::Monomial, Layout::Uniform, {0.5, 0.5, 0.5});
    arrays.set_inflow(Side::Right, Basis::Density, {2});
    s.step_by(0.02);
    arrays.step_by(0.02);
    const Vector got = s.get_coefficients(Basis::Legendre);
    const Vector expected = arrays.get_coefficients(Basis::Legendre);
    for (std::size_t i = 0; i < got.size(); i++) CHECK_NEAR(got[i], expected[i], 1e-12);
}

static void an_exchange_with_itself_is_periodic() {
    Solver s(2, 3, 5);
    s.set_case(Case::Manufactured);
    Solver whole = s;
    s.set_boundary(Side::Left, Boundary::Exchange);
    s.set_boundary(Side::Right, Boundary::Exchange);
    s.set_exchange(wrap_around);
    s.advance(1);
    whole.advance(1);
    CHECK(same_bits(s.handle(), whole.handle()));

    // The other parts must hear of a wrong length, or they would wait for ever.
    const auto calls = attach_counter(s, EXCHANGE);
    CHECK_THROWS(s.evaluate_rhs(Terms::All, 1, s.get_coefficients(Basis::Chebyshev), {}),
                 Code::Length, "rhs");
    CHECK(*calls.lock() > 0);
    s.set_exchange(nullptr);
    CHECK(calls.expired());
}

static void a_monitor_cancels_and_is_removed() {
    Solver s = plane_source();
    s.set_monitor(
        [](double, auto steps) { return steps < 3 ? Verdict::Continue : Verdict::Cancel; });
    CHECK_THROWS(s.advance(1), Code::Cancelled, "monitor");
    CHECK(s.get_count(Count::Steps) == 3);
    s.set_monitor(std::function<void(double, std::int64_t)>());
    s.advance(1);
    CHECK(s.get_time() == 1);
}

static void an_exception_keeps_its_type_and_the_solver_goes_on() {
    for (int slot = 0; slot < SLOTS; slot++) {
        Solver s = plane_source();
        bool failing = true;
        attach(s, slot, [&] { return failing ? throw HostError{slot} : void(); });
        CHECK(THROWN(HostError, s.advance(1)).id == slot);
        CHECK(THROWN(HostError, s.advance_to_steady_state(1e-3)).id == slot);
        CHECK(s.get_count(Count::Steps) == (slot == MONITOR ? 2 : 0));
        failing = false;
        CHECK_THROWS(s.advance(-1), Code::Time, "past");
        s.advance(1);
    }
}

static void every_call_that_runs_callbacks_rethrows() {
    Solver s = plane_source();
    Vector state = s.get_coefficients(Basis::Chebyshev);
    s.set_tvb(0);
    attach(s, ABSORPTION, [] { throw HostError{1}; });
    CHECK(THROWN(HostError, s.step()).id == 1);
    CHECK(THROWN(HostError, s.step_by(1e-3)).id == 1);
    CHECK(THROWN(HostError, s.get_stable_step()).id == 1);
    CHECK(THROWN(HostError, s.get_euler_step(Terms::All, 0)).id == 1);
    CHECK(THROWN(HostError, s.evaluate_rhs(Terms::All, 0, state)).id == 1);
    CHECK_REFUSED(kershaw_step(s.handle()), KERSHAW_ERROR_CALLBACK, "absorption");
    attach(s, LEFT, [] { throw HostError{2}; });
    CHECK(THROWN(HostError, s.apply_limiters(0, state)).id == 2);
}

static void callbacks_outlive_moves_clones_rollbacks_and_the_original() {
    for (int slot = 0; slot < SLOTS; slot++) {
        Solver reference = plane_source(), rolled_back = plane_source();
        attach_counter(reference, slot);
        reference.advance(0.5);
        const auto replaced = attach_counter(rolled_back, slot);
        std::vector<Solver> heirs;
        std::weak_ptr<int> calls;
        {
            Solver original = plane_source();
            calls = attach_counter(original, slot);
            heirs.push_back(original.clone());
            rolled_back.copy_from(original);
            heirs.push_back(std::move(rolled_back));
            heirs.emplace_back(1, 1, 1) = original;
        }
        CHECK(replaced.expired());
        for (; !heirs.empty(); heirs.pop_back()) {
            const int before = *calls.lock();
            heirs.back().advance(0.5);
            CHECK(*calls.lock() > before && same_bits(heirs.back().handle(), reference.handle()));
        }
        CHECK(calls.expired());
    }
}

static void a_refused_setter_keeps_the_old_callback() {
    Solver s = plane_source();
    std::vector<std::weak_ptr<int>> counters;
    for (int slot = 0; slot < SLOTS; slot++) counters.push_back(attach_counter(s, slot));
    CHECK_THROWS(s.set_absorption(-1), Code::Value, "");
    CHECK_THROWS(s.set_absorption_callback(nullptr), Code::Null, "");
    CHECK_THROWS(s.set_scattering_callback(static_cast<void (*)(double, Input, Output)>(nullptr)),
                 Code::Null, "");
    CHECK_THROWS(s.set_source_callback(Basis{9}, constant(1)), Code::Constant, "");
    CHECK_THROWS(s.set_inflow_callback(Side{2}, Basis::Density, constant(1)), Code::Constant, "");
    CHECK_THROWS(s.set_albedo(Side::Left, 2), Code::Range, "");
    CHECK_THROWS(s.set_case(Case{0}), Code::Constant, "");
    CHECK_THROWS(s.copy_from(Solver(1, 1, 1)), Code::Unsupported, "");
    s.advance(0.1);
    for (const auto &calls : counters) CHECK(!calls.expired() && *calls.lock() > 0);
}

// A callback that the library still calls must live, and any other must be gone.
static void a_callback_ends_exactly_when_it_is_replaced() {
    const std::function<void(Solver &)> changes[] = {
        [](Solver &s) { s.set_absorption(1); },
        [](Solver &s) { s.set_scattering(1); },
        [](Solver &s) { s.set_source(Basis::Density, Layout::Uniform, {1}); },
        [](Solver &s) { s.set_boundary(Side::Left, Boundary::Reflective); },
        [](Solver &s) { s.set_boundary(Side::Left, Boundary::Periodic); },
        [](Solver &s) { s.set_inflow(Side::Right, Basis::Density, {1}); },
        [](Solver &s) { s.set_half_range_isotropic(Side::Left, 1); },
        [](Solver &s) { s.set_half_range_beam(Side::Right, 1, 1); },
        [](Solver &s) { s.set_half_range_ordinates(Side::Left, {1}, {1}, {1}); },
        [](Solver &s) { s.set_albedo(Side::Right, 1); },
        [](Solver &s) { s.set_case(Case::SourceBeam); },
        [](Solver &s) { s.set_monitor(nullptr); },
    };
    for (const auto &change : changes) {
        Solver s = plane_source();
        std::vector<std::weak_ptr<int>> counters;
        for (int slot = 0; slot < SLOTS; slot++) counters.push_back(attach_counter(s, slot));
        change(s);
        s.advance(0.1);
        int ended = 0;
        for (const auto &calls : counters) {
            CHECK(calls.expired() || *calls.lock() > 0);
            ended += calls.expired();
        }
        CHECK(ended > 0);
    }
}

static void a_callback_may_touch_its_own_solver() {
    std::optional<Solver> s = plane_source();
    attach(*s, MONITOR, [&] { s->set_monitor(nullptr); });
    CHECK_THROWS(s->advance(1), Code::Busy, "in use");
    const auto calls = attach_counter(*s, SOURCE);
    attach(*s, MONITOR, [&] { s.reset(); });
    s->advance(1);
    CHECK(!s && calls.expired());
}

static void a_nested_call_gets_its_own_exception() {
    Solver outer = plane_source(), inner = outer;
    int depth = 0;
    attach(outer, SOURCE, [&] {
        if (++depth > 1) throw HostError{2};
        CHECK(THROWN(HostError, inner.step()).id == 2);
        throw HostError{1};
    });
    inner = outer;
    CHECK(THROWN(HostError, outer.step()).id == 1);
}

static void clones_on_two_threads_get_their_own_exceptions() {
    static thread_local int thread_id;
    Solver original = plane_source();
    attach(original, SOURCE, [] {
        std::this_thread::yield();
        throw HostError{thread_id};
    });
    const auto work = [&](int id) {
        thread_id = id;
        Solver s = original;
        for (int i = 0; i < 300; i++) CHECK(THROWN(HostError, s.step()).id == id);
    };
    std::thread other(work, 1);
    work(2);
    other.join();
}

static void advance_many_takes_any_collection() {
    std::vector<Solver> solvers(3, plane_source());
    std::list<std::reference_wrapper<Solver>> references(solvers.begin(), solvers.end());
    std::unique_ptr<Solver> owners[] = {std::make_unique<Solver>(plane_source())};
    advance_many(solvers, 0.1, 2);
    advance_many(references, 0.2, 2);
    advance_many({&solvers[0], &solvers[2]}, 0.3, 2);
    for (const double t : {0.1, 0.2, 0.3}) advance_many(owners, t, 1);
    CHECK(same_bits(solvers[2].handle(), owners[0]->handle()) && solvers[1].get_time() == 0.2);

    std::vector<Code> codes(3, Code::File);
    CHECK_THROWS(advance_many(solvers, 1, 0, codes), Code::Range, "threads");
    CHECK(codes == std::vector<Code>(3, Code::File));
    CHECK_THROWS(advance_many(solvers, 0.25, 2, codes), Code::Time, "solver 0");
    CHECK(codes == std::vector<Code>({Code::Time, Code::Ok, Code::Time}));
    CHECK_THROWS(advance_many(owners, 1, 1, codes), Code::Length, "codes");
    CHECK_THROWS(advance_many({&solvers[0], nullptr}, 1, 1), Code::Null, "solver 1");
    CHECK_THROWS(advance_many({&solvers[0], &solvers[0]}, 1, 1), Code::Busy, "solver 1");
}

static void advance_many_rethrows_from_its_threads() {
    for (int slot = 0; slot < EXCHANGE; slot++) {
        for (const int threads : {1, 3}) {
            std::atomic<bool> failing{true}, elsewhere{false};
            std::vector<Solver> solvers(4, plane_source());
            attach(solvers[1], slot, [&, caller = std::this_thread::get_id()] {
                elsewhere = std::this_thread::get_id() != caller;
                if (failing) throw HostError{slot};
            });
            solvers[3] = solvers[1];
            solvers[0].set_time(2);
            Code codes[4];
            CHECK(THROWN(HostError, advance_many(solvers, 1, threads, codes)).id == slot);
            const Code stopped = slot == MONITOR ? Code::Cancelled : Code::Callback;
            CHECK(codes[0] == Code::Time && codes[2] == Code::Ok);
            CHECK(codes[1] == stopped && codes[3] == stopped && elsewhere == (threads > 1));

            // No exception is left over for a later call.
            failing = false;
            solvers[3].set_monitor([](double, std::int64_t) { return Verdict::Cancel; });
            CHECK_THROWS(advance_many(solvers, 3, threads), Code::Cancelled, "solver 3");
        }
    }
}

RUN_TESTS(TEST(lambdas_give_what_arrays_give), TEST(an_exchange_with_itself_is_periodic),
          TEST(a_monitor_cancels_and_is_removed),
          TEST(an_exception_keeps_its_type_and_the_solver_goes_on),
          TEST(every_call_that_runs_callbacks_rethrows),
          TEST(callbacks_outlive_moves_clones_rollbacks_and_the_original),
          TEST(a_refused_setter_keeps_the_old_callback),
          TEST(a_callback_ends_exactly_when_it_is_replaced),
          TEST(a_callback_may_touch_its_own_solver), TEST(a_nested_call_gets_its_own_exception),
          TEST(clones_on_two_threads_get_their_own_exceptions),
          TEST(advance_many_takes_any_collection), TEST(advance_many_rethrows_from_its_threads))
