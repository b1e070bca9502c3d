//! Routes as a square table: a branch at the head of each row and each column, and the minutes where they meet.

use std::collections::HashSet;

use super::layout::{Basis, Layout};
use super::title::Title;
use crate::line::{Cell, Line};
use crate::{Field, Kind, words};

#[derive(Debug)]
pub(crate) struct Square {
    /// The column that names each row's branch.
    names: usize,
    header: Line,
}

impl Square {
    /// The first line whose cells are, by and large, the first cells of the lines below it.
    pub(super) fn among(head: &[Line]) -> Option<(usize, Self)> {
        head.iter().enumerate().find_map(|(at, header)| {
            let names = head.get(at + 1)?.cells.first()?.0;
            let across = header.cells.iter().filter(|(column, cell)| *column > names && !is_aside(cell));
            let across: HashSet<_> = across.map(|(_, cell)| words::plain(&cell.text)).collect();
            let down: HashSet<_> =
                head[at + 1..].iter().filter_map(|line| line.text(names)).map(words::plain).collect();
            let is_square = across.len() >= 2
                && 2 * across.intersection(&down).count() >= down.len().max(across.len().min(down.len() + 1));
            is_square.then(|| (at, Self { names, header: header.clone() }))
        })
    }

    pub(super) fn layout(&self) -> Layout {
        let columns = [(Field::From, "(first column)"), (Field::To, "(header)"), (Field::Minutes, "(cells)")];
        let columns =
            columns.into_iter().zip(0..).map(|((field, name), index)| (field, Title::new(index, name), Basis::Named));
        Layout { kind: Kind::Routes, columns: columns.collect(), is_established: false, absent: None, score: 0 }
    }

    /// A line's routes, each as the cells that a list would have for it.
    pub fn routes<'a>(&'a self, line: &'a Line) -> impl Iterator<Item = [Cell; 3]> {
        let from = line.cell(self.names).cloned().unwrap_or_default();
        let filled = line.cells.iter().filter(|(column, cell)| *column > self.names && !words::is_nothing(&cell.text));
        let routes = filled.map(move |(column, minutes)| {
            [from.clone(), self.header.cell(*column).cloned().unwrap_or_default(), minutes.clone()]
        });
        routes.filter(|[from, to, _]| {
            !is_aside(from) && !is_aside(to) && words::folded(&from.text) != words::folded(&to.text)
        })
    }
}

/// Whether it heads totals or remarks, and not a branch.
fn is_aside(head: &Cell) -> bool {
    words::is("total", &head.text) || words::meanings("header", &words::plain(&head.text)).contains(&"note")
}
