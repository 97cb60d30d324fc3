//! Compensated summation.

/// A sum that keeps its rounding error, since a steady flow adds the same term again and again.
#[derive(Clone, Copy, Default)]
pub struct Sum {
    pub total: f64,
    pub lost: f64,
}

impl Sum {
    #[inline]
    pub fn add(&mut self, term: f64) {
        let total = self.total + term;
        let taken = total - self.total;
        self.lost += (self.total - (total - taken)) + (term - taken);
        self.total = total;
    }

    pub fn of(terms: impl Iterator<Item = f64>) -> f64 {
        let mut sum = Sum::default();
        terms.for_each(|term| sum.add(term));
        sum.value()
    }

    pub fn value(self) -> f64 {
        // After an overflow, what was lost is NaN.
        if self.total.is_finite() { self.total + self.lost } else { self.total }
    }
}
