// A shield against fission neutrons, in seven groups: 40 cm of water, then 2 cm of water with a
// thermal absorber in it. One neutron enters; what comes out, and where do the others go?
// The water and the spectrum are from the C5G7 benchmark, NEA/NSC/DOC(2003)16, per cm.
#include <cstdio>
#include <kershaw.hpp>
#include <numeric>
#include <vector>

using kershaw::Side, kershaw::Tally;

constexpr int groups = 7, water = 0, poisoned = 1;
const std::vector<double> spectrum{0.58791, 0.41176, 0.00033906, 1.1761e-7, 0, 0, 0};
const std::vector<double> poison{0, 0, 0.005, 0.05, 0.2, 0.4, 0.9};
const std::vector<double> total{0.159206, 0.41297, 0.59031, 0.58435, 0.718, 1.25445, 2.65038};
// Each row is what one group scatters into all.
const std::vector<double> scatter{
    0.0444777, 0.1134,   0.00072347, 3.7499e-6, 5.3184e-8, 0,         0,
    0,         0.282334, 0.12994,    0.0006234, 4.8002e-5, 7.4486e-6, 1.0455e-6,
    0,         0,        0.345256,   0.22457,   0.016999,  0.0026443, 0.00050344,
    0,         0,        0,          0.0910284, 0.41551,   0.063732,  0.012139,
    0,         0,        0,          7.1437e-5, 0.139138,  0.51182,   0.061229,
    0,         0,        0,          0,         0.0022157, 0.699913,  0.53732,
    0,         0,        0,          0,         0,         0.13244,   2.4807};

int main() {
    // One cell a layer is enough. The linear closure is the better one for diffuse light at depth.
    kershaw::Solver model(3, 3, 2, {0.0, 0.05, 0.3, 1.0});
    model.set_closure(kershaw::Closure::Linear);
    model.set_mesh({0.0, 40.0, 42.0});

    kershaw::System shield(model, groups, 2);
    std::vector<double> with_poison = total;
    for (int g = 0; g < groups; g++) with_poison[g] += poison[g];
    shield.set_material(water, total, scatter);
    shield.set_material(poisoned, with_poison, scatter);
    shield.set_cell_materials(std::vector<std::int32_t>{water, poisoned});

    // An isotropic psi carries the current psi / 2.
    for (int g = 0; g < groups; g++)
        shield.get_group(g).set_half_range_isotropic(Side::Left, 2 * spectrum[g]);
    shield.solve_steady_or_throw(1e-5);

    const std::vector<double> absorbed = shield.get_rates(Tally::Absorbed);
    double sum = std::accumulate(absorbed.begin(), absorbed.end(), 0.0);
    std::printf("group   reflected    absorbed  transmitted\n");
    for (int g = 0; g < groups; g++) {
        const kershaw::Solver group = shield.get_group(g);
        const double back = group.get_currents(Side::Left).outgoing;
        const double through = group.get_currents(Side::Right).outgoing;
        std::printf("%5d%12.6f%12.6f%13.5e\n", g, back, absorbed[g], through);
        sum += back + through;
    }
    std::printf("in all: %.6f\n", sum);
}
