use super::acceleration::*;
use crate::error::Result;

/// A row of places that each pass on `spread` of their source to either neighbour, and then
/// feed back the shares `scattered` and `born` of what they have. It has no preconditioner.
#[derive(Default)]
struct Row {
    spread: f64,
    scattered: f64,
    born: Vec<f64>,
    source: f64,
    passes: usize,
    last: Vec<f64>,
}

impl Passes for Row {
    fn pass(&mut self, lagged: &[f64], feedback: &mut Feedback) -> Result<()> {
        (self.passes, self.last) = (self.passes + 1, lagged.to_vec());
        for (i, own) in lagged.iter().enumerate() {
            let beside = [i.wrapping_sub(1), i + 1].map(|j| lagged.get(j).unwrap_or(&0.0));
            let flux = (1.0 - 2.0 * self.spread) * own + self.spread * (beside[0] + beside[1]);
            feedback.scattered[i] = self.scattered * flux + if i == 0 { self.source } else { 0.0 };
            feedback.born[i] = self.born[i] * flux;
            feedback.sizes[i] = own.abs() + feedback.scattered[i].abs();
        }
        Ok(())
    }

    fn prepare(&mut self, _: f64) -> Result<()> {
        Ok(())
    }

    fn amplify(&mut self, _: &mut [f64]) -> Result<()> {
        Ok(())
    }
}

fn solve(row: &mut Row, lagged: Vec<f64>) -> Result<(f64, Vec<f64>)> {
    let ones = vec![1.0; lagged.len()];
    let measure = Measure { particles: ones.clone(), norm: ones };
    let target =
        Target { seeks_k: row.source == 0.0, tolerance: 1e-12, assured: 1e-12, floor: 1e-30 };
    let solved = converge_lagged(row, &measure, target, &mut Amplification::default(), lagged)?;
    Ok((solved.k, row.last.clone()))
}

/// Plain passes would take thousands. Each scale of the guess rounds in another way.
#[test]
fn the_mode_of_a_uniform_row_is_a_sine() {
    for scale in 1..20 {
        let mut row =
            Row { spread: 0.01, scattered: 0.5, born: vec![0.6; 9], source: 0.0, ..Row::default() };
        let (k, mode) = solve(&mut row, vec![f64::from(scale); 9]).unwrap();
        let angle = std::f64::consts::PI / 10.0;
        let kept = 1.0 - 0.02 * (1.0 - angle.cos());
        assert!((k - 0.6 * kept / (1.0 - 0.5 * kept)).abs() < 1e-12);
        assert!((mode[0] / mode[4] - angle.sin()).abs() < 1e-9);
        assert!(row.passes < 50, "{}", row.passes);
    }
}

#[test]
fn the_larger_of_two_close_modes_is_found_from_the_smaller() {
    let born = vec![1.0, 0.0, 0.0, 1.0001];
    let mut row = Row { spread: 0.0, scattered: 0.0, born, source: 0.0, ..Row::default() };
    let (k, _) = solve(&mut row, vec![1.0, 0.0, 0.0, 0.01]).unwrap();
    assert!((k - 1.0001).abs() < 1e-12, "{k}");
}

/// Away from the ends x falls by the root r of 0.9 (0.98 + 0.01 (r + 1 / r)) = 1.
#[test]
fn a_faint_tail_converges_relative_to_itself() {
    let mut row =
        Row { spread: 0.01, scattered: 0.9, born: vec![0.0; 20], source: 1.0, ..Row::default() };
    let (_, x) = solve(&mut row, vec![0.0; 20]).unwrap();
    let half_sum: f64 = 0.5 * (1.0 / 0.9 - 0.98) / 0.01;
    let root = half_sum - (half_sum * half_sum - 1.0).sqrt();
    assert!(x[13] < 1e-13 && (x[13] / x[12] / root - 1.0).abs() < 1e-9);
}

#[test]
fn a_chain_that_dies_out_has_no_k() {
    let mut row =
        Row { spread: 0.0, scattered: 0.0, born: vec![0.0], source: 0.0, ..Row::default() };
    assert!(solve(&mut row, vec![1.0]).is_err());
}

/// The residual of this guess is 1e-6 of it, and it is wrong by half.
#[test]
fn a_small_residual_near_criticality_is_not_taken_for_a_small_error() {
    let mut row = Row { born: vec![1.0 - 1e-6], source: 1.0, ..Row::default() };
    let measure = Measure { particles: vec![1.0], norm: vec![1.0] };
    let target = Target { seeks_k: false, tolerance: 1e-3, assured: 1e-3, floor: 1e-30 };
    let mut amplification = Amplification::default();
    converge_lagged(&mut row, &measure, target, &mut amplification, vec![5e5]).unwrap();
    assert!((row.last[0] / 1e6 - 1.0).abs() < 1e-3, "{:?}", row.last);
    assert!((amplification.factor() / 1e6 - 1.0).abs() < 1e-3);
}
