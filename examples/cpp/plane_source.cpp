// A pulse spreads through a scatterer: the paper's plane source with K3, order 4 and 100 cells.
#include <cstdio>
#include <kershaw.hpp>

int main() {
    kershaw::Solver solver(3, 4, 100);
    solver.set_case(kershaw::Case::PlaneSource);
    solver.advance(1.0);
    auto u0 = solver.get_moments(kershaw::Basis::Density, kershaw::Layout::Cells);
    double mass = solver.get_tally(kershaw::Tally::Content);
    std::printf("plane source at t = 1: central density %.4f, mass %.6f\n", u0[50], mass);
    std::printf("vector path: %s\n", kershaw::path_name(solver.get_path()));
}
