//! The chain of bookings that bids most for each window: a longest path, found backwards from the window's close.
//!
//! Windows that close at one point share the work, and several such points are taken at once, a lane each. It is all
//! in integers, so a proof may rest on it.

use fleetfit_units::{BranchId, Minute, ModelId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model_set::ModelSet;
use crate::plan::Stretch;
use crate::rule::{ANYWHERE, Point, Stop};

const LANES: usize = 8;
type Lanes = [i32; LANES];

pub(super) struct BestChains {
    models: Vec<Timetable>,
    /// For each entry of one timetable: the most that a car can earn that stands ready at its start.
    earnings: Vec<Lanes>,
}

/// The stops that accept one model, in order of start.
struct Timetable {
    entries: Vec<Entry>,
    /// How many branches they start at.
    width: usize,
    /// For each entry and each of those branches, the first entry there that can follow it.
    onward: Vec<u32>,
    batches: Vec<Batch>,
}

struct Entry {
    stop: u32,
    /// The next entry that starts at the same branch.
    later: u32,
    ends_at: i32,
    /// An index into [`Batch::deadlines`].
    ends_in: u32,
}

/// The windows that close at any of [`LANES`] points.
struct Batch {
    /// For each branch, the last moment at which a stop can end there and leave time to get to each of the points.
    deadlines: Vec<Lanes>,
    /// No other entry fits any of the windows.
    entries: std::ops::Range<usize>,
    /// Each window's index in the stretch, and its lane.
    windows: Vec<(usize, usize)>,
    /// For each window and branch, the first entry there that the car can get to.
    first: Vec<u32>,
}

/// The best that one window can do.
pub(super) struct Best<'a> {
    pub window: usize,
    pub earns: i32,
    timetable: &'a Timetable,
    earnings: &'a [Lanes],
    first: &'a [u32],
    lane: usize,
}

impl BestChains {
    /// `stops` are in order of start, each with the models that it accepts.
    pub fn new(stretch: &Stretch<'_>, stops: &[(Stop, &ModelSet)]) -> Self {
        let model_count = stretch.windows.iter().map(|window| window.model.index() + 1).max().unwrap_or(0);
        let mut by_model = vec![(Vec::new(), Vec::new()); model_count];
        stretch.windows.iter().enumerate().for_each(|(index, window)| by_model[window.model.index()].0.push(index));
        for (&(stop, models), index) in stops.iter().zip(0..) {
            for model in models.iter().take_while(|model| model.index() < model_count) {
                by_model[model.index()].1.push((stop, index));
            }
        }
        let wanted = by_model.into_iter().filter(|(windows, stops)| !windows.is_empty() && !stops.is_empty());
        let models = wanted.map(|(windows, stops)| Timetable::new(stretch, windows, &stops)).collect();
        Self { models, earnings: Vec::new() }
    }

    /// At least [`Self::work`], found without making the tables.
    pub fn estimate_work(stretch: &Stretch<'_>) -> u64 {
        let pools: FxHashSet<_> = stretch.windows.iter().map(|window| (window.model, window.gap.closes)).collect();
        let mut by_model = FxHashMap::<ModelId, usize>::default();
        pools.iter().for_each(|(model, _)| *by_model.entry(*model).or_default() += 1);
        let kinds: FxHashSet<_> = stretch.demands.iter().map(|demand| (demand.stop, &demand.claim.models)).collect();
        let entries = kinds.iter().flat_map(|(_, models)| models.iter()).filter_map(|model| by_model.get(&model));
        let width = if stretch.has_branches { stretch.branches().len() } else { 1 };
        entries.map(|pools| (pools.div_ceil(LANES) * (1 + width)) as u64).sum()
    }

    /// Roughly how many steps one call of [`Self::for_each`] takes.
    pub fn work(&self) -> u64 {
        let of = |it: &Timetable| it.batches.iter().map(|batch| batch.entries.len() * (1 + it.width)).sum::<usize>();
        self.models.iter().map(of).sum::<usize>() as u64
    }

    /// Visits each window of a model that some stop accepts. The bids, by stop, must add up to an `i32`.
    pub fn for_each(&mut self, bids: &[i32], mut visit: impl FnMut(Best<'_>)) {
        for timetable in &self.models {
            self.earnings.resize(self.earnings.len().max(timetable.entries.len() + 1), [0; LANES]);
            for batch in &timetable.batches {
                let earnings = &mut self.earnings[..=batch.entries.end];
                timetable.fill(earnings, batch, bids);
                for (&(window, lane), first) in batch.windows.iter().zip(batch.first.chunks(timetable.width)) {
                    let earns = first.iter().map(|&entry| row(earnings, entry)[lane]).max().unwrap_or(0);
                    visit(Best { window, earns, timetable, earnings, first, lane });
                }
            }
        }
    }
}

impl Timetable {
    fn new(stretch: &Stretch<'_>, mut windows: Vec<usize>, stops: &[(Stop, u32)]) -> Self {
        let (rule, count) = (stretch.rule, stops.len() as u32);
        let branch_of = |point: Point| if stretch.has_branches { point.branch } else { ANYWHERE };
        let mut starts: Vec<_> = stops.iter().zip(0..).map(|(it, entry)| (branch_of(it.0.start), entry)).collect();
        starts.sort_unstable();
        let lines: Vec<&[(BranchId, u32)]> = starts.chunk_by(|a, b| a.0 == b.0).collect();
        let first_after = |end: Point| {
            lines.iter().map(move |line| {
                let ready = rule.first_chance(end, line[0].0).map_or(Minute::NEVER, |(at, _)| at);
                let missed = line.partition_point(|&(_, entry)| stops[entry as usize].0.start.at < ready);
                line.get(missed).map_or(count, |&(_, entry)| entry)
            })
        };

        let mut ends: Vec<_> = stops.iter().map(|(stop, _)| branch_of(stop.end)).collect();
        ends.sort_unstable();
        ends.dedup();
        let entry = |&(Stop { end, .. }, stop): &(Stop, u32)| {
            let ends_in = ends.partition_point(|&branch| branch < branch_of(end)) as u32;
            Entry { stop, later: count, ends_at: end.at.0, ends_in }
        };
        let mut entries: Vec<_> = stops.iter().map(entry).collect();
        lines.iter().flat_map(|line| line.windows(2)).for_each(|pair| entries[pair[0].1 as usize].later = pair[1].1);

        let closes = |window: usize| stretch.windows[window].gap.closes;
        windows.sort_unstable_by_key(|&window| closes(window));
        let pools: Vec<_> = windows.chunk_by(|&a, &b| closes(a) == closes(b)).collect();
        let batch = |pools: &[&[usize]]| {
            let deadline = |branch, lane: usize| Some(rule.last_chance(branch, closes(pools.get(lane)?[0]))?.0.0);
            let deadlines = |&branch| std::array::from_fn(|lane| deadline(branch, lane).unwrap_or(i32::MIN));
            let lanes = pools.iter().enumerate().flat_map(|(lane, pool)| pool.iter().map(move |&it| (it, lane)));
            let windows: Vec<_> = lanes.collect();
            let first: Vec<_> = windows.iter().flat_map(|it| first_after(stretch.windows[it.0].gap.opens)).collect();
            let end = stops.partition_point(|(stop, _)| stop.start.at < closes(pools[pools.len() - 1][0]).at);
            let start = first.iter().fold(end, |start, &entry| start.min(entry as usize));
            Batch { deadlines: ends.iter().map(deadlines).collect(), entries: start..end, windows, first }
        };
        let onward = stops.iter().flat_map(|(stop, _)| first_after(stop.end)).collect();
        Self { entries, width: lines.len(), onward, batches: pools.chunks(LANES).map(batch).collect() }
    }

    fn fill(&self, earnings: &mut [Lanes], batch: &Batch, bids: &[i32]) {
        earnings[batch.entries.end] = [0; LANES];
        for index in batch.entries.clone().rev() {
            let Entry { stop, later, ends_at, ends_in } = self.entries[index];
            let (bid, mut most) = (bids[stop as usize], row(earnings, later));
            // A stop that bids nothing is no loss to leave out.
            if bid > 0 {
                let mut onward = [0; LANES];
                for next in self.onward(index).iter().map(|&next| row(earnings, next)) {
                    onward = std::array::from_fn(|lane| onward[lane].max(next[lane]));
                }
                let deadlines = batch.deadlines[ends_in as usize];
                let taking = |lane: usize| if ends_at <= deadlines[lane] { bid + onward[lane] } else { 0 };
                most = std::array::from_fn(|lane| most[lane].max(taking(lane)));
            }
            earnings[index] = most;
        }
    }

    fn onward(&self, entry: usize) -> &[u32] {
        &self.onward[entry * self.width..][..self.width]
    }
}

impl Best<'_> {
    /// Its stops, in order.
    pub fn chain(&self, bids: &[i32]) -> impl Iterator<Item = u32> {
        let (mut choices, mut left) = (self.first, self.earns);
        std::iter::from_fn(move || {
            let earns_the_rest = |entry: u32| left > 0 && row(self.earnings, entry)[self.lane] == left;
            let mut index = choices.iter().copied().find(|&entry| earns_the_rest(entry))? as usize;
            while earns_the_rest(self.timetable.entries[index].later) {
                index = self.timetable.entries[index].later as usize;
            }
            let stop = self.timetable.entries[index].stop;
            (choices, left) = (self.timetable.onward(index), left - bids[stop as usize]);
            Some(stop)
        })
    }
}

/// The last row is all zeros, and stands for every entry from there on.
fn row(earnings: &[Lanes], entry: u32) -> Lanes {
    earnings[(entry as usize).min(earnings.len() - 1)]
}
