//! What to say about a header: why it will not do, and what was assumed if it will.

use std::cmp::Reverse;
use std::collections::HashSet;

use super::Header;
use super::ideas::Ideas;
use super::layout::Basis;
use super::title::Title;
use crate::error::{listed, option, quoted};
use crate::{Field, Kind, Unreadable, dates};

impl Header {
    /// Why it cannot be used, if so. With `is_open`, the kind was to be found from it.
    pub fn refusal(&self, is_open: bool) -> Option<Unreadable> {
        let (layout, kind) = (&self.layout, self.layout.kind.name());
        let found = format!("Row {} has {}.", self.row, listed(self.titles.iter().map(|title| title.name.as_str())));
        let has_named = layout.columns.iter().any(|(.., basis)| *basis == Basis::Named);
        let is_unknown = layout.score < 0 && (!has_named || layout.missing().next().is_none());
        if let Some((field, header)) = &layout.absent {
            let name = format!("column.{}", field.name());
            let detail =
                format!("The header {} was not found. {found} Name one of these with `{name}`.", quoted(header));
            return Some(Unreadable::option(name, detail));
        }
        if is_open && (is_unknown || (self.is_usable && self.rival.is_some())) {
            let doubt = match self.rival.filter(|_| !is_unknown) {
                Some(rival) => format!("The file could list {kind} or {}.", rival.name()),
                None => "The headers do not show what the file lists.".into(),
            };
            let kinds = Kind::ALL.map(Kind::name).join(", ");
            return Some(Unreadable::option(
                "kind",
                format!("{doubt} {found} In place of `auto`, give its kind: {kinds}."),
            ));
        }
        let first = layout.missing().next().filter(|_| !self.is_usable)?[0];
        let either =
            |group: &[Field]| group.iter().take(2).map(|field| field.name()).collect::<Vec<_>>().join("` or `");
        let missing = layout.missing().map(either).collect::<Vec<_>>().join("`, nor for `");
        let advice = match self.rival {
            Some(rival) => format!("The file looks like {}. If it is not, name", rival.name()),
            None => "If that is the header, name".into(),
        };
        let options = self.likeliest_options().join(" and ");
        let detail = format!(
            "No header for {kind} was found: there is no column for `{missing}`. {found} {advice} the column with an option, \
             most likely {options}."
        );
        Some(Unreadable::option(format!("column.{}", first.name()), detail))
    }

    /// An option for each field that is missing.
    fn likeliest_options(&self) -> Vec<String> {
        let mut free: Vec<_> = self.unread().collect();
        let likeliest = |group: &[Field]| {
            let best = (0..free.len()).max_by_key(|&at| (self.likelihood(group[0], free[at]), Reverse(at)));
            option(&format!("column.{}", group[0].name()), best.map_or("Header", |at| &free.remove(at).name))
        };
        self.layout.missing().map(likeliest).collect()
    }

    /// By what the column holds, and then by its header.
    fn likelihood(&self, field: Field, title: &Title) -> (bool, u32, bool) {
        let line = self.candidate();
        let is_number = |text: &str| text.replace(',', ".").parse::<f64>().is_ok();
        let has_dates = line.mostly(title, |text| dates::is_date(text) && !is_number(text));
        let repeats = line.sample(title).collect::<HashSet<_>>().len() < line.sample(title).count();
        let is_stand_in = field == Field::Model && title.ideas.meets(Ideas::named("make description name"));
        let (suits, is_typical) = match field {
            Field::Start | Field::End => (has_dates, true),
            Field::Minutes => (line.mostly(title, is_number), true),
            Field::Id => (!has_dates && !repeats, title.ideas == Ideas::default()),
            Field::Model | Field::Models => (!has_dates && !line.mostly(title, is_number), repeats),
            _ => (!has_dates, true),
        };
        (suits, title.likeness(self.layout.kind, field) + u32::from(is_stand_in), is_typical)
    }

    pub fn warnings(&self) -> Vec<String> {
        let (layout, kind) = (&self.layout, self.layout.kind);
        let chosen = layout.columns.iter().filter(|(.., basis)| *basis != Basis::Named);
        let rivals = chosen.filter_map(|(field, title, _)| {
            let could_serve = self.unread().filter(|other| other.rank(kind, *field).is_some());
            let (rivals, field) = (listed(could_serve.map(|other| other.name.as_str())), field.name());
            let header = quoted(&title.name);
            (!rivals.is_empty()).then(|| {
                format!("`{field}` was read from {header} rather than {rivals}. `column.{field}` changes that.")
            })
        });
        let other_kind =
            self.rival.map(|rival| format!("The file looks like {}, but was read as {}.", rival.name(), kind.name()));
        let missing = layout.missing().next().filter(|_| self.unread().next().is_some()).map(|group| {
            let (field, unread) = (group[0].name(), listed(self.unread().map(|title| title.name.as_str())));
            format!(
                "No column gives `{field}`, so it stays as it is, and {unread} went unread. `column.{field}` names one."
            )
        });
        let square = self.square.as_ref().map(|_| {
            "The file was read as a square table: each cell is the minutes from the branch of its row to that of its column.".to_owned()
        });
        let in_utc =
            layout.columns.iter().find(|(_, title, _)| title.ideas.meets(Ideas::named("utc"))).map(|(_, title, _)| {
                format!("{} speaks of UTC, but a time with no offset was read as the fleet's own.", quoted(&title.name))
            });
        other_kind.into_iter().chain(rivals).chain(missing).chain(square).chain(in_utc).collect()
    }
}
