//! What is known of one model's rentals. What fits also fits with time cut from either end, so each fact about one
//! period bears on many dates.

use std::sync::Arc;

use fleetfit_units::{Minute, Period};

/// For each date, the periods of its rentals, the shortest first.
#[derive(Debug)]
pub(super) struct Rentals {
    pub by_date: Vec<Vec<Period>>,
    /// Of all of them, in order.
    ends: Vec<Minute>,
}

impl Rentals {
    pub fn new(by_date: Vec<Vec<Period>>) -> Self {
        let ends = in_order(by_date.iter().flatten().map(|rental| rental.end));
        Self { by_date, ends }
    }

    /// Time, cut wherever a rental starts or ends.
    pub fn slots(&self) -> Vec<Period> {
        let starts = self.by_date.iter().filter_map(|rentals| Some(rentals.first()?.start));
        in_order(starts.chain(self.ends.iter().copied())).windows(2).map(|pair| Period::new(pair[0], pair[1])).collect()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Staircase {
    rentals: Arc<Rentals>,
    /// By date.
    steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug)]
struct Step {
    start: Minute,
    /// A rental that ends by then is shown to fit.
    fits_until: Minute,
    /// One that ends then or later is proved not to.
    fails_from: Minute,
}

impl Staircase {
    pub fn new(rentals: Arc<Rentals>) -> Self {
        let step = |rentals: &Vec<Period>| {
            let start = rentals.first().map_or(Minute::NEVER, |rental| rental.start);
            Step { start, fits_until: Minute::DAWN, fails_from: Minute::NEVER }
        };
        Self { steps: rentals.by_date.iter().map(step).collect(), rentals }
    }

    pub fn note_fit(&mut self, period: Period) {
        for step in self.steps.iter_mut().filter(|step| step.start >= period.start) {
            step.fits_until = step.fits_until.max(period.end);
        }
    }

    pub fn note_failure(&mut self, period: Period) {
        for step in self.steps.iter_mut().filter(|step| step.start <= period.start) {
            step.fails_from = step.fails_from.min(period.end);
        }
    }

    pub fn longest(&self, date: usize) -> usize {
        self.rentals.by_date[date].partition_point(|rental| rental.end <= self.steps[date].fits_until)
    }

    pub fn at_most(&self, date: usize) -> usize {
        self.rentals.by_date[date].partition_point(|rental| rental.end < self.steps[date].fails_from)
    }

    /// The shortest rental from a date that is neither shown to fit nor proved not to.
    pub fn first_open(&self, date: usize) -> Option<Period> {
        let rental = self.rentals.by_date[date].get(self.longest(date))?;
        (rental.end < self.steps[date].fails_from).then_some(*rental)
    }

    pub fn is_settled(&self) -> bool {
        (0..self.dates()).all(|date| self.first_open(date).is_none())
    }

    pub fn dates(&self) -> usize {
        self.steps.len()
    }

    /// How many ends past what is known a first try from a date reaches. Much past the longest rental, few cars stay
    /// out of the workshop.
    pub fn first_stride(&self, date: usize) -> usize {
        let rentals = self.rentals.by_date[date].len();
        if self.longest(date) * 2 > rentals { rentals.div_ceil(2) } else { rentals }
    }

    /// Take the shortest rental from a date that is not shown to fit. This is the last later date from which one that
    /// ends with it is still open, and that one's period.
    pub fn last_date_across(&self, date: usize) -> Option<(usize, Period)> {
        let end = self.rentals.by_date[date].get(self.longest(date))?.end;
        let open = |later| Some((later, self.first_open(later).filter(|rental| rental.end == end)?));
        (date + 1..self.dates()).take_while(|&later| self.steps[later].start < end).filter_map(open).last()
    }

    /// Whether knowing that a period fails would lower some date's ceiling.
    pub fn hangs_on(&self, period: Period) -> bool {
        self.steps.iter().zip(&self.rentals.by_date).any(|(step, rentals)| {
            let is_open = step.fits_until < period.end && period.end < step.fails_from;
            is_open && rentals.last().is_some_and(|longest| longest.encloses(period))
        })
    }

    /// The ends worth trying from a date, in order. They go on past its longest rental, to settle later dates too.
    pub fn open_ends(&self, date: usize) -> &[Minute] {
        let Some(first) = self.first_open(date) else { return &[] };
        let before = |moment| self.rentals.ends.partition_point(|&end| end < moment);
        &self.rentals.ends[before(first.end)..before(self.steps[date].fails_from)]
    }
}

fn in_order(moments: impl Iterator<Item = Minute>) -> Vec<Minute> {
    let mut moments = Vec::from_iter(moments);
    moments.sort_unstable();
    moments.dedup();
    moments
}
