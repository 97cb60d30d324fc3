//! The solver against the plane source's exact mass and variance.

use kershaw_literal::PlaneSource;

const CELLS: usize = 100;
const DZ: f64 = 2.4 / CELLS as f64;

/// The integral of u_0 z^`power`, by the midpoint rule.
fn spatial_moment(solver: &PlaneSource, power: i32) -> f64 {
    let densities = solver.mean_densities();
    (0..CELLS).map(|j| DZ * densities[j] * ((j as f64 + 0.5) * DZ - 1.2).powi(power)).sum()
}

#[test]
fn the_pulse_keeps_its_mass_and_spreads_as_in_transport() {
    let t = 0.2_f64;
    for order in [3, 7] {
        let mut solver = PlaneSource::new(order, 4, CELLS);
        let initial = spatial_moment(&solver, 2);
        solver.advance(t);

        let mass = spatial_moment(&solver, 0);
        assert!((mass - (2.0 + 2.4e-8)).abs() < 1e-11, "K{order}: mass {mass}");
        // From N = 2 on, this follows from the equations for u_0, u_1 and u_2 without the closure.
        let exact = 4.0 / 3.0 * (t - 1.0 + (-t).exp());
        let growth = spatial_moment(&solver, 2) - initial;
        assert!((growth / exact - 1.0).abs() < 2e-3, "K{order}: {growth}, not {exact}");
    }
}

#[test]
fn steps_are_as_few_as_the_bound_allows() {
    // The longest step is 6 / (20 / 0.24 + 1) = 0.0711.
    let mut solver = PlaneSource::new(1, 4, 10);
    solver.advance(0.071);
    assert_eq!(solver.stages(), 10);
    solver.advance(0.071);
    assert_eq!(solver.stages(), 10);
    solver.advance(0.071 + 0.072);
    assert_eq!(solver.stages(), 30);
}
