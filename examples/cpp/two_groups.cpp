// Two energy groups with down-scattering, one solver each. A pulse of fast particles starts at the
// left of a uniform medium between two mirrors. To the fast group down-scattering is absorption;
// what each cell lost that way in a step is the slow group's source over the same step.
#include <cstdio>
#include <kershaw.hpp>
#include <vector>

using kershaw::Basis, kershaw::Boundary, kershaw::Layout, kershaw::Side, kershaw::Tally;

constexpr int cells = 40; // on [0,1]
constexpr double fast_capture = 0.1, down_scattering = 0.4, slow_capture = 0.6;
constexpr double fast_speed = 2.0, slow_speed = 0.5;

static kershaw::Solver make_group(double speed, double sigma_a, double sigma_s) {
    kershaw::Solver group(3, 3, cells);
    group.set_speed(speed);
    group.set_absorption(sigma_a);
    group.set_scattering(sigma_s);
    group.set_boundary(Side::Left, Boundary::Reflective);
    group.set_boundary(Side::Right, Boundary::Reflective);
    return group;
}

int main() {
    const double removal = fast_capture + down_scattering;
    kershaw::Solver fast = make_group(fast_speed, removal, 1.0);
    kershaw::Solver slow = make_group(slow_speed, slow_capture, 4.0);

    std::vector<double> pulse(cells / 4, 4.0);
    pulse.resize(cells);
    fast.set_moments(Basis::Density, Layout::Cells, pulse);

    const double dt = 0.01, dz = 1.0 / cells;
    std::vector<double> source(cells);
    std::printf("  t  fast content  slow content  slow u0, left  slow u0, right\n");
    for (int step = 1; step <= 300; step++) {
        const double t = step * dt;
        fast.reset_tallies();
        fast.advance(t);
        fast.get_absorbed(source);
        for (double &rate : source) rate *= down_scattering / removal / (dz * dt);
        slow.set_source(Basis::Density, Layout::Cells, source);
        slow.advance(t);

        if (step % 50 != 0) continue;
        const auto ends = slow.sample(Basis::Density, {0.0, 1.0});
        std::printf("%3.1f%14.8f%14.8f%15.4f%16.4f\n", t, fast.get_tally(Tally::Content),
                    slow.get_tally(Tally::Content), ends[0], ends[1]);
    }
}
