// Bands of directions, direct solves and systems of groups.
#include <cmath>

#include "support.hpp"

using namespace kershaw;

static void a_point_on_bands_is_wider() {
    Solver s(2, 1, 5, {0, 0.25, 1});
    CHECK(s.get_bands() == 4 && s.get_cuts() == Vector({0, 0.25, 1}));
    s.set_closure(Closure::Linear);
    CHECK(s.get_closure() == Closure::Linear);
    s.set_moments(Basis::Density, Layout::Uniform, {2});
    const Vector u = s.get_moments(Basis::Bands, Layout::Nodes);
    CHECK(u.size() == 5 * 2 * 4 * 3 && s.sample(Basis::Legendre, {0.5}).size() == 3);
    CHECK_NEAR(u[0], 0.75, 1e-14);
    CHECK_NEAR(u[3], 0.25, 1e-14);
    CHECK(s.evaluate_rhs(Terms::All, 0, s.get_coefficients(Basis::Bands)).size() == 5 * 4 * 3);
}

static void a_sphere_weighs_by_its_volume() {
    Solver s(3, 3, 2, {0, 1});
    s.set_geometry(Geometry::Sphere);
    CHECK(s.get_geometry() == Geometry::Sphere);
    s.set_source(Basis::Density, Layout::Uniform, {3});
    s.solve_steady_or_throw(1e-6);
    CHECK_NEAR(s.get_currents(Side::Right).outgoing, 1, 1e-13);
    CHECK_THROWS(s.step(), Code::Unsupported, "sphere");
}

static void counts_follow_from_the_arrays() {
    Solver s(1, 1, 2, {0, 1});
    s.set_ordinates(Layout::Cells, {-0.5, 0.5}, {1, 1}, {1, 2, 3, 4});
    CHECK_NEAR(s.get_ordinates(Layout::Cells, {-0.5, 0.5}, {1, 1}).at(2), 3, 1e-13);
    CHECK_THROWS(s.get_ordinates(Layout::Cells, {-0.5, 0.5}, {1}), Code::Length, "weights is 1");
    s.set_phase_series(Layout::Cells, {1, 0.5, 0.25, 1, 0, 0});
    CHECK_THROWS(s.set_phase_series(Layout::Cells, {1, 0.5, 1}), Code::Length, "terms of 2");
    s.set_half_range_callback(Side::Left, {0.5, 1}, {1, 2}, constant(2));
    s.step();
    CHECK_NEAR(s.get_face_currents().at(0), 5, 1e-13);
}

static void steady_solves_give_their_estimates() {
    Solver s(3, 3, 2, {0, 1});
    s.set_absorption(6);
    s.set_half_range_beam(Side::Left, 1, 1);
    CHECK(s.get_thick_cells() == std::vector<std::int32_t>({1, 0}));
    std::vector<Solver> solvers(2, s);
    s.solve_steady_or_throw(1e-6);
    CHECK_NEAR(s.get_absorption_rates().at(0), 1 - std::exp(-3), 1e-5);
    CHECK(s.solve_steady(1e-6) <= 1e-6);

    Vector errors(2, 1);
    solve_steady_many(solvers, 1e-3, 2);
    solve_steady_many(solvers, 1e-6, 2, errors);
    CHECK(errors[0] <= 1e-6 && errors[1] <= 1e-6);
    CHECK_THROWS(solve_steady_many({&s}, 1e-6, 2, errors), Code::Length, "errors is 2");
    Code codes[2];
    solvers[1].set_monitor([](double, std::int64_t) { throw HostError{7}; });
    CHECK(THROWN(HostError, solve_steady_many(solvers, 1e-6, 2, {}, codes)).id == 7);
    CHECK(codes[0] == Code::Ok && codes[1] == Code::Cancelled);
    solve_layers_many({&s}, 1);
    CHECK_NEAR(s.get_currents(Side::Right).outgoing, std::exp(-6), 1e-14);

    const auto [edges, layers] = grade_mesh({0, 1, 3}, {0.1, 50}, 20);
    CHECK(edges.at(20) == 3 && layers.at(0) == 0 && layers.at(19) == 1);
}

// Sood, Forster and Parsons' two-group plutonium (LA-13511, problem 45), as a half slab.
static System critical_slab() {
    Solver model(3, 2, 1, {0, 0.2, 1});
    model.set_mesh({0, 1.795602});
    model.set_boundary(Side::Left, Boundary::Reflective);
    System system(model, 2, 1);
    system.set_material(0, {0.2208, 0.336}, {0.0792, 0.0432, 0, 0.23616});
    system.set_fission(0, {0.29016, 0.2503392}, {0.575, 0.425});
    return system;
}

static void a_system_is_a_value() {
    System system = critical_slab(), snapshot = system;
    Solver fast = system.get_group(0);
    CHECK_NEAR(system.solve_criticality(1e-6), 1, 5e-5);
    CHECK_NEAR(system.get_production().at(0), 1, 1e-12);
    CHECK(system.get_fluxes().at(0) == fast.get_moments(Basis::Density, Layout::Cells).at(0));
    const System loaded = System::load(system.save());
    CHECK(loaded.get_rates(Tally::Fission) == system.get_rates(Tally::Fission));
    system = snapshot;
    CHECK(fast.get_tally(Tally::Content) == 0 && system.get_shape().groups == 2);
    CHECK_THROWS(system.set_cell_materials({1}), Code::Range, "material 1");
}

static void a_fission_matrix_is_from_and_to() {
    System system = critical_slab();
    const double fast = 0.29016, slow = 0.2503392;
    system.set_fission_matrix(0, {fast * 0.575, fast * 0.425, slow * 0.575, slow * 0.425});
    CHECK_NEAR(system.solve_criticality(1e-6), 1, 5e-5);
    CHECK_NEAR(system.get_cell_reactions({fast, slow}).at(0), 1, 1e-12);
    CHECK_NEAR(system.get_material_reactions({0, 1}).at(1), 1.795602 * system.get_fluxes().at(1),
               1e-12);
}

static void a_borrowed_group_keeps_its_system_alive() {
    Solver group = critical_slab().get_group(1);
    group.set_speed(3);
    CHECK(group.get_speed() == 3);
    CHECK_THROWS(group.set_mesh({0, 1}), Code::Unsupported, "borrowed");
    Solver own = group;
    own.set_mesh({0, 1});
    CHECK_THROWS(group = own, Code::Unsupported, "borrowed");
}

static void a_system_rethrows_from_the_callbacks_of_its_groups_and_its_model() {
    Solver model(1, 1, 2, {0, 1});
    model.set_inflow_callback(Side::Left, Basis::Density, [](auto...) { throw HostError{1}; });
    System system(model, 1, 1);
    system.set_material(0, {1}, {});
    CHECK(THROWN(HostError, system.clone().step()).id == 1);
    auto token = std::make_shared<int>(2);
    const std::weak_ptr<int> alive = token;
    system.get_group(0).set_inflow_callback(
        Side::Left, Basis::Density, [id = std::move(token)](auto...) { throw HostError{*id}; });
    CHECK(THROWN(HostError, system.advance(1)).id == 2);
    system = critical_slab();
    CHECK(alive.expired());
}

static void columns_take_one_for_all_and_rethrow_from_their_monitor() {
    Columns c(3, 2, 1, {0, 1});
    c.set_layers({1, 2}, {0});
    c.set_phase_series(2, {1, 0.5});
    c.set_diffuse_light({3});
    CHECK_THROWS(c.set_phase_series(2, {1, 0.5, 1}), Code::Length, "legendre is 3");
    c.solve();
    const Columns copy = c;
    CHECK(copy.get_fluxes().size() == 2 * 2 * 3 && copy.get_heating() == c.get_heating());
    CHECK_NEAR(copy.get_radiances(1, {0.5}, {0, 1}).at(3), 3 * std::exp(-4), 1e-15);
    c.differentiate_radiances(1, {0.5}, {0}, {1});
    CHECK_NEAR(c.get_gradient(Gradient::Depth).at(1), -6 * std::exp(-4), 1e-14);
    CHECK(c.get_gradient(Gradient::Phase).size() == 4);
    CHECK(c.get_gradient(Gradient::Emission).size() == 4);
    CHECK(c.get_gradient(Gradient::BeamFlux).size() == 2);
    c.set_monitor([](double, std::int64_t) { throw HostError{3}; });
    CHECK(THROWN(HostError, c.differentiate_fluxes({0, 0, 1, 0, 0, 0})).id == 3);
    CHECK(THROWN(HostError, c.get_radiances(0, {1}, {0})).id == 3);
    CHECK(integrate_planck(0, 1e5, {0, 300}).size() == 2);
}

RUN_TESTS(TEST(columns_take_one_for_all_and_rethrow_from_their_monitor),
          TEST(a_system_is_a_value), TEST(a_fission_matrix_is_from_and_to),
          TEST(a_borrowed_group_keeps_its_system_alive),
          TEST(a_system_rethrows_from_the_callbacks_of_its_groups_and_its_model),
          TEST(a_point_on_bands_is_wider), TEST(counts_follow_from_the_arrays),
          TEST(a_sphere_weighs_by_its_volume), TEST(steady_solves_give_their_estimates))
