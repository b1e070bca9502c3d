//! Gives each row of a merged cell the content that a person sees beside it.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::Lines;
use super::table::{Allowance, Merge};
use crate::line::Cell;

pub(super) fn filled(lines: Lines, mut merges: Vec<Merge>) -> Lines {
    merges.sort_unstable_by_key(|merge| Reverse(merge.first_row));
    // By column: the last row of the merge that is under way, and its content.
    let (mut open, mut allowance) = (BTreeMap::<usize, (u32, Cell)>::new(), Allowance::default());
    Box::new(lines.map(move |line| {
        let mut line = line?;
        open.retain(|_, (last_row, _)| *last_row >= line.number);
        if !open.is_empty() {
            line.cells.retain(|(column, _)| !open.contains_key(column));
            for (&column, (_, cell)) in &open {
                allowance.spend_on_cell(cell)?;
                line.cells.push((column, cell.clone()));
            }
            line.cells.sort_by_key(|(column, _)| *column);
        }
        while let Some(merge) = merges.pop_if(|merge| merge.first_row <= line.number) {
            if let Some(cell) = line.cell(merge.column).filter(|_| merge.first_row == line.number) {
                open.insert(merge.column, (merge.last_row, Cell { is_merged: true, ..cell.clone() }));
            }
        }
        Ok(line)
    }))
}
