//! Rows that are added to a program after a solve. HiGHS copies its whole matrix each time, so they go in together.

use highs::{Col, Model};
use highs_sys::{Highs_addRows, HighsInt, STATUS_ERROR};

pub(super) struct NewRows {
    first: usize,
    limits: Vec<f64>,
    /// By row, where its terms begin.
    starts: Vec<HighsInt>,
    columns: Vec<HighsInt>,
    factors: Vec<f64>,
}

impl NewRows {
    pub fn for_model(model: &Model) -> Self {
        let (limits, starts, columns, factors) = Default::default();
        Self { first: model.num_rows(), limits, starts, columns, factors }
    }

    /// The terms add up to at most the limit. Returns the number that the row will have.
    pub fn push(&mut self, terms: impl Iterator<Item = (Col, f64)>, limit: f64) -> usize {
        self.starts.push(self.columns.len() as HighsInt);
        for (column, factor) in terms {
            self.columns.push(column.index() as HighsInt);
            self.factors.push(factor);
        }
        self.limits.push(limit);
        self.first + self.limits.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.limits.is_empty()
    }

    /// `None` if the solver refuses them, which leaves the program of no use.
    #[expect(unsafe_code, reason = "the highs crate adds rows only one at a time")]
    pub fn add_to(self, mut model: Model) -> Option<Model> {
        let (rows, terms) = (HighsInt::try_from(self.limits.len()).ok()?, HighsInt::try_from(self.columns.len()).ok()?);
        let unlimited = vec![f64::NEG_INFINITY; self.limits.len()];
        // SAFETY: the bounds and `starts` have `rows` entries, and `columns` and `factors` have `terms`. HiGHS only
        // reads them, and checks that the columns exist.
        let status = unsafe {
            Highs_addRows(
                model.as_mut_ptr(),
                rows,
                unlimited.as_ptr(),
                self.limits.as_ptr(),
                terms,
                self.starts.as_ptr(),
                self.columns.as_ptr(),
                self.factors.as_ptr(),
            )
        };
        (status != STATUS_ERROR).then_some(model)
    }
}
