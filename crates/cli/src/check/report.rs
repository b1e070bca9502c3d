//! A verdict as a person would read it: the plan, or the reason and the bookings that make it up.

use fleetfit_wire::{Document, DocumentBooking, Feasibility, Transfer, Verdict, limits};

use crate::output::{printable, table, table_with_branches, trip};

pub fn write(document: &Document, answer: &Feasibility) -> String {
    let verdict = match answer.verdict {
        Verdict::Feasible => "Feasible.",
        Verdict::Infeasible => "Infeasible.",
        Verdict::Undecided => "Undecided.",
    };
    let detail = answer.reason.as_ref().map_or(&answer.detail, |reason| &reason.detail);
    let mut parts = vec![format!("{verdict} {}", printable(detail))];

    if let Some(planned) = answer.bookings.as_ref().filter(|planned| !planned.is_empty()) {
        parts.push(bookings(document, planned.iter().enumerate()));
    }
    if !answer.transfers.is_empty() {
        let row = |it: &Transfer| {
            [it.vehicle.clone(), trip(Some(&it.from), Some(&it.to)), to_the_minute(&it.latest.0), it.cost.to_string()]
        };
        parts.push(table(["CAR", "TRANSFER", "LEAVES BY", "COST"], answer.transfers.iter().map(row)));
    }
    if let Some(reason) = answer.reason.as_ref().filter(|reason| !reason.requests.is_empty()) {
        let cited = reason.requests.iter().filter_map(|&index| Some((index, document.bookings.get(index)?)));
        parts
            .push(format!("These bookings take part:\n{}", bookings(document, cited.take(limits::BOOKINGS_IN_REASON))));
        if let more @ 1.. = reason.requests.len().saturating_sub(limits::BOOKINGS_IN_REASON) {
            parts.push(format!("And {more} more, which --json lists."));
        }
    }
    if answer.verdict == Verdict::Undecided {
        parts.push("A larger --budget-ms may settle it.".into());
    }
    parts.join("\n\n")
}

fn bookings<'a>(document: &Document, numbered: impl Iterator<Item = (usize, &'a DocumentBooking)>) -> String {
    let default_branch = document.branches.first().map(|branch| branch.id.as_str());
    let row = |(index, booking): (usize, &DocumentBooking)| {
        let name = booking.reference.as_ref().or(booking.id.as_ref());
        let cars = booking.vehicles.as_deref().unwrap_or_default();
        [
            name.cloned().unwrap_or_else(|| format!("#{}", index + 1)),
            period(booking),
            booking.quantity.map_or(cars.len().max(1), |quantity| quantity as usize).to_string(),
            booking.models.as_deref().unwrap_or_default().join(" or "),
            cars.join(", "),
            trip(booking.pickup_branch.as_deref().or(default_branch), booking.return_branch.as_deref()),
        ]
    };
    table_with_branches(["BOOKING", "PERIOD", "QUANTITY", "MODELS", "CARS", "BRANCH"], numbered.map(row).collect())
}

fn period(booking: &DocumentBooking) -> String {
    let times = booking.starts_at.as_ref().zip(booking.ends_at.as_ref());
    let times = times.map(|(start, end)| (to_the_minute(&start.0), to_the_minute(&end.0)));
    let whole_days = times.as_ref().is_none_or(|(start, end)| start.ends_with("00:00") && end.ends_with("00:00"));
    match (booking.start_date.zip(booking.days), times) {
        (Some((start, 1)), _) if whole_days => format!("{start}, 1 day"),
        (Some((start, days)), _) if whole_days => format!("{start}, {days} days"),
        (_, Some((start, end))) => format!("{start} to {end}"),
        _ => String::new(),
    }
}

fn to_the_minute(time: &str) -> String {
    time.get(.."2031-06-01T10:00".len()).unwrap_or(time).replace('T', " ")
}
