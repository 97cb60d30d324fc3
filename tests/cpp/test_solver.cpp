// Each member of Solver against its C call, and Solver as a value.
#include <unistd.h>

#include <array>
#include <deque>
#include <filesystem>
#include <valarray>

#include "support.hpp"

using namespace kershaw;

static_assert(std::is_nothrow_move_constructible_v<Solver>);
static_assert(std::is_nothrow_move_assignable_v<Solver>);
static_assert(!std::is_convertible_v<const Vector &, Output>);
static_assert(!std::is_convertible_v<std::vector<float> &, Input>);
static_assert(!std::is_convertible_v<std::deque<double> &, Input>);
static_assert(!std::is_convertible_v<double *, Input>);
static_assert(!std::is_convertible_v<Vector &, Span<std::byte>>);
static_assert(!std::is_convertible_v<int, Basis> && !std::is_convertible_v<Layout, Basis>);

// A checkpoint holds every setting, so the C++ statement on `s` and the C call on `c` did the same
// if their checkpoints agree, and did something if those differ from the one before.
#define CHECK_TWINS(statement, call)       \
    do {                                   \
        const auto before = s.save();      \
        statement;                         \
        CHECK_OK(call);                    \
        CHECK(s.save() == twin.save());    \
        CHECK(s.save() != before);         \
    } while (0)

static void setters_do_what_the_c_calls_do() {
    Solver s(1, 2, 2), twin(1, 2, 2);
    kershaw_solver *c = twin.handle();
    const double edges[] = {-1, 0.5, 3}, a[] = {0.9, 0.2}, b[] = {0.7, 0.4}, f[] = {1, 0.3};
    const double modes[] = {2, 0.5, 0.1, 0.2, 3, -1, 0.3, 0.1};
    const auto cells = KERSHAW_LAYOUT_CELLS, uniform = KERSHAW_LAYOUT_UNIFORM;
    const auto legendre = KERSHAW_BASIS_LEGENDRE, density = KERSHAW_BASIS_DENSITY;
    const auto left = KERSHAW_SIDE_LEFT, right = KERSHAW_SIDE_RIGHT;
    CHECK_TWINS(s.set_case(Case::SourceBeam), kershaw_set_case(c, KERSHAW_CASE_SOURCE_BEAM));
    CHECK_TWINS(s.set_mesh(edges), kershaw_set_mesh(c, edges, 3));
    CHECK_TWINS(s.set_moments(Basis::Legendre, Layout::Uniform, a),
                kershaw_set_moments(c, legendre, uniform, a, 2));
    CHECK_TWINS(s.set_coefficients(Basis::Legendre, modes),
                kershaw_set_coefficients(c, legendre, modes, 8));
    CHECK_TWINS(s.set_time(2), kershaw_set_time(c, 2));
    CHECK_TWINS(s.set_speed(3), kershaw_set_speed(c, 3));
    CHECK_TWINS(s.set_absorption(Layout::Cells, a), kershaw_set_absorption(c, cells, a, 2));
    CHECK_TWINS(s.set_absorption(0.7), kershaw_set_absorption(c, uniform, b, 1));
    CHECK_TWINS(s.set_scattering(Layout::Cells, b), kershaw_set_scattering(c, cells, b, 2));
    CHECK_TWINS(s.set_scattering(0.9), kershaw_set_scattering(c, uniform, a, 1));
    CHECK_TWINS(s.set_source(Basis::Density, Layout::Cells, a),
                kershaw_set_source(c, density, cells, a, 2));
    CHECK_TWINS(s.set_phase_function(Layout::Uniform, f),
                kershaw_set_phase_function(c, uniform, f, 2));
    CHECK_TWINS(s.set_henyey_greenstein(Layout::Cells, a),
                kershaw_set_henyey_greenstein(c, cells, a, 2));
    CHECK_TWINS(s.set_henyey_greenstein(0.7), kershaw_set_henyey_greenstein(c, uniform, b, 1));
    CHECK_TWINS(s.set_laplace_beltrami(Layout::Cells, a),
                kershaw_set_laplace_beltrami(c, cells, a, 2));
    CHECK_TWINS(s.set_laplace_beltrami(0.7), kershaw_set_laplace_beltrami(c, uniform, b, 1));
    CHECK_TWINS(s.set_boundary(Side::Right, Boundary::Reflective),
                kershaw_set_boundary(c, right, KERSHAW_BOUNDARY_REFLECTIVE));
    CHECK_TWINS(s.set_inflow(Side::Right, Basis::Legendre, b),
                kershaw_set_inflow(c, right, legendre, b, 2));
    CHECK_TWINS(s.set_half_range_isotropic(Side::Right, 2),
                kershaw_set_half_range_isotropic(c, right, 2));
    CHECK_TWINS(s.set_half_range_beam(Side::Left, 0.3, 0.8),
                kershaw_set_half_range_beam(c, left, 0.3, 0.8));
    CHECK_TWINS(s.set_half_range_ordinates(Side::Right, a, b, f),
                kershaw_set_half_range_ordinates(c, right, a, b, f, 2));
    CHECK_TWINS(s.set_albedo(Side::Right, 0.5), kershaw_set_albedo(c, right, 0.5));
    CHECK_TWINS(s.set_tvb(7), kershaw_set_tvb(c, 7));
    CHECK_TWINS(s.set_integrator(Integrator::Imex),
                kershaw_set_integrator(c, KERSHAW_INTEGRATOR_IMEX));
    CHECK_TWINS(s.set_cfl(0.5), kershaw_set_cfl(c, 0.5));
    CHECK_TWINS(s.set_max_step(0.25), kershaw_set_max_step(c, 0.25));
    CHECK_TWINS(s.set_step_limit(12345), kershaw_set_step_limit(c, 12345));
    CHECK_TWINS(s.step(), kershaw_step(c));
    CHECK_TWINS(s.step_by(1e-3), kershaw_step_by(c, 1e-3));
    CHECK_TWINS(s.advance(2.5), kershaw_advance(c, 2.5));
    CHECK_TWINS(s.reset_tallies(), kershaw_reset_tallies(c));
    double distance = -1, expected = -2;
    CHECK_TWINS(distance = s.advance_to_steady_state(1e-3),
                kershaw_advance_to_steady_state(c, 1e-3, 1e9, &expected));
    CHECK(distance == expected);
}

// The vector equals the `size` values that the C call writes to `out`.
#define CHECK_VECTOR(vector, size, call)  \
    do {                                  \
        const std::int64_t len = size;    \
        Vector expected(size);            \
        double *out = expected.data();    \
        CHECK_OK(call);                   \
        CHECK((vector) == expected);      \
    } while (0)

static Solver lopsided() {
    Solver solver(2, 4, 5);
    solver.set_case(Case::SourceBeam);
    solver.set_speed(2);
    solver.advance(0.5);
    return solver;
}

static void getters_give_what_the_c_calls_give() {
    const Solver s = lopsided();
    const kershaw_solver *c = s.handle();
    const double z[] = {0.1, 1.3};
    CHECK_VECTOR(s.get_mesh(), 6, kershaw_get_mesh(c, out, len));
    CHECK_VECTOR(s.get_nodes(), 25, kershaw_get_nodes(c, out, len));
    CHECK_VECTOR(s.get_weights(), 25, kershaw_get_weights(c, out, len));
    CHECK_VECTOR(s.get_moments(Basis::Monomial, Layout::Nodes), 75,
                 kershaw_get_moments(c, KERSHAW_BASIS_MONOMIAL, KERSHAW_LAYOUT_NODES, out, len));
    CHECK_VECTOR(s.get_moments(Basis::Density, Layout::Cells), 5,
                 kershaw_get_moments(c, KERSHAW_BASIS_DENSITY, KERSHAW_LAYOUT_CELLS, out, len));
    CHECK_VECTOR(s.sample(Basis::Legendre, z), 6,
                 kershaw_sample(c, KERSHAW_BASIS_LEGENDRE, z, 2, out, len));
    CHECK_VECTOR(s.get_coefficients(Basis::Chebyshev), 60,
                 kershaw_get_coefficients(c, KERSHAW_BASIS_CHEBYSHEV, out, len));
    CHECK_VECTOR(s.get_theta(), 5, kershaw_get_theta(c, out, len));
    CHECK_VECTOR(s.get_absorbed(), 5, kershaw_get_absorbed(c, out, len));
    const auto [incoming, outgoing] = s.get_currents(Side::Left);
    CHECK_VECTOR(Vector({incoming, outgoing}), 2,
                 kershaw_get_currents(c, KERSHAW_SIDE_LEFT, out, out + len - 1));

    const auto [N, k, cells] = s.get_shape();
    CHECK(N == 2 && k == 4 && cells == 5 && s.get_state_size() == 60);
    CHECK(s.get_time() == 0.5 && s.get_speed() == 2);
    CHECK(s.get_integrator() == Integrator::Ssprk10_4);
    CHECK(s.get_tally(Tally::Absorbed) == tally_of(c, KERSHAW_TALLY_ABSORBED));
    CHECK(s.get_count(Count::Stages) == count_of(c, KERSHAW_COUNT_STAGES));
}

static void the_method_of_lines_gives_what_the_c_calls_give() {
    Solver s = lopsided();
    kershaw_solver *c = s.handle();
    Vector state = s.get_coefficients(Basis::Chebyshev);
    CHECK_VECTOR(s.evaluate_rhs(Terms::Transport, 0.5, state), 60,
                 kershaw_evaluate_rhs(c, KERSHAW_TERMS_TRANSPORT, 0.5, state.data(), out, len));
    double dt = 0;
    CHECK_OK(kershaw_get_euler_step(c, KERSHAW_TERMS_COLLISIONS, 0.5, &dt));
    CHECK(s.get_euler_step(Terms::Collisions, 0.5) == dt);
    CHECK_OK(kershaw_get_stable_step(c, &dt));
    CHECK(s.get_stable_step() == dt);

    state[3] = 50;
    Vector limited = state;
    s.apply_limiters(0.5, limited);
    CHECK(limited != state);
    CHECK_OK(kershaw_apply_limiters(c, 0.5, state.data(), 60));
    CHECK(limited == state);
    CHECK_THROWS(s.evaluate_rhs(Terms::All, 0, state, {limited.data(), 59}), Code::Length,
                 "rhs is 59");
    CHECK_THROWS(s.evaluate_rhs(Terms::All, 0, {1.0}, limited), Code::Length, "state is 1");
}

static void names_paths_and_threads() {
    Solver s = plane_source(), alone = s;
    CHECK(std::string(version()) == kershaw_version());
    CHECK(std::string(error_name(Code::Busy)) == "KERSHAW_ERROR_BUSY");
    CHECK(std::string(path_name(Path::Avx2)) == "avx2");
    s.set_threads(2);
    s.step();
    alone.step();
    CHECK(same_bits(s.handle(), alone.handle()));
    CHECK(s.get_path() == get_best_path());
    s.set_path(Path::Portable);
    CHECK(s.get_path() == Path::Portable);
    CHECK_THROWS(s.set_threads(0), Code::Range, "threads");
}

static void any_contiguous_range_goes_in_and_out() {
    Solver s(1, 1, 2);
    const auto round_trip = [&](auto edges) {
        s.set_mesh(std::as_const(edges));
        const double last = edges[2];
        edges[2] = 0;
        s.get_mesh(edges);
        return edges[2] == last;
    };
    CHECK(round_trip(Vector{0, 1, 2}));
    CHECK(round_trip(std::array<double, 3>{0, 1, 3}));
    CHECK(round_trip(std::valarray<double>{0, 1, 4}));
    double plain[4] = {9, 0, 1, 5};
    CHECK(round_trip(Output(plain + 1, 3)));
    s.set_mesh({0, 1, 6});
    s.get_mesh({plain, 3});
    CHECK(plain[2] == 6 && plain[3] == 5);
    // Two numbers in braces are a list, even if the first could pass for a null pointer.
    s.set_moments(Basis::Density, Layout::Cells, {0, 2});
    CHECK(s.get_tally(Tally::Content) == 10);
    CHECK(s.sample(Basis::Density, {}).empty());
    CHECK_THROWS(s.sample(Basis::Density, Input(plain, -1)), Code::Length, "-1");
}

static void errors_carry_the_code_and_the_message() {
    CHECK_THROWS(Solver(0, 1, 1), Code::Range, "kershaw_create");
    Solver s = plane_source();
    const auto before = s.save();
    CHECK_THROWS(s.set_absorption(-1), Code::Value, "-1");
    CHECK_THROWS(s.set_mesh({0, 1}), Code::Length, "edges");
    CHECK_THROWS(s.get_moments(Basis::Density, Layout::Uniform), Code::Constant, "");
    CHECK_THROWS(s.get_moments(Basis{9}, Layout::Cells), Code::Constant, "9");
    CHECK_THROWS(s.set_half_range_ordinates(Side::Left, {1}, {1, 1}, {1}), Code::Length, "weights");
    CHECK_THROWS(s.set_half_range_ordinates(Side::Left, {1}, {1}, {}), Code::Length, "psi");
    CHECK_THROWS(check(kershaw_advance(s.handle(), -1)), Code::Time, "past");
    CHECK(std::strstr(last_error(), "past") && s.save() == before);

    double expected = 0;
    CHECK(kershaw_advance_to_steady_state(s.clone().handle(), 1e-300, 20, &expected) != 0);
    const auto failure = THROWN(NotConverged, s.advance_to_steady_state(1e-300, 20));
    CHECK(failure.code() == Code::NotConverged && failure.distance() == expected);
}

static void a_solver_is_a_value() {
    Solver s = plane_source(), snapshot = s, other(1, 1, 1);
    const kershaw_solver *handle = s.handle();
    s.advance(0.5);
    CHECK(snapshot.get_time() == 0);
    other = s;
    CHECK(other.save() == s.save());
    s = snapshot;
    CHECK(s.handle() == handle && s.save() == snapshot.save());
    s.copy_from(other);
    s = *&s;
    CHECK(s.get_time() == 0.5);
    CHECK_THROWS(s.copy_from(Solver(1, 1, 1)), Code::Unsupported, "");

    Solver moved = std::move(s);
    CHECK(moved.handle() == handle && !s.handle());
    CHECK_THROWS(s.step(), Code::Null, "");
    CHECK_THROWS(s.get_mesh(), Code::Null, "");
    CHECK_THROWS(s.set_monitor(nullptr), Code::Null, "");
    CHECK_THROWS(moved = s, Code::Null, "");
    s = moved;
    CHECK(s.get_time() == 0.5 && s.handle() != handle);
}

static void checkpoints_go_through_bytes_chars_and_files() {
    const Solver s = lopsided();
    const auto bytes = s.save();
    CHECK(Solver::load(bytes).save() == bytes);
    std::string chars(s.saved_size(), ' ');
    s.save(chars);
    CHECK(Solver::load({static_cast<const void *>(chars.data()), chars.size()}).save() == bytes);
    chars[chars.size() / 2] ^= 1;
    CHECK_THROWS(Solver::load(chars), Code::Checkpoint, "");

    const auto path =
        std::filesystem::temp_directory_path() / ("kershaw-cpp-" + std::to_string(getpid()));
    s.save_file(path);
    CHECK(Solver::load_file(path).save() == bytes);
    CHECK(std::filesystem::remove(path));
    CHECK_THROWS(Solver::load_file(path), Code::File, "kershaw-cpp-");
    CHECK_THROWS(s.save_file(path.string() + '\0' + "x"), Code::File, "NUL");
}

RUN_TESTS(TEST(setters_do_what_the_c_calls_do), TEST(getters_give_what_the_c_calls_give),
          TEST(the_method_of_lines_gives_what_the_c_calls_give), TEST(names_paths_and_threads),
          TEST(any_contiguous_range_goes_in_and_out), TEST(errors_carry_the_code_and_the_message),
          TEST(a_solver_is_a_value), TEST(checkpoints_go_through_bytes_chars_and_files))
