//! A stored booking as its row would have it. What the service or the clock has done since the row was written is no edit.

use fleetfit_sheets::Field;
use fleetfit_store::{Booking, minute_of};
use fleetfit_units::Minute;
use fleetfit_wire::Status::{self, Active, Cancelled, Completed, Confirmed, Displaced, Expired, Held};
use fleetfit_wire::Step;
use jiff::Timestamp;

use super::row::{BookingRow, is_void};
use crate::Result;
use crate::files::names::lost_its_zeros;
use crate::files::table::File;
use crate::fleet::Fleet;

/// All that a file has no column for is kept.
pub fn laid_over(row: &BookingRow, before: &Booking, fleet: &Fleet, file: &File<BookingRow>) -> Result<Booking> {
    let (catalog, mut after) = (&fleet.catalog, before.clone());
    after.period = row.when.over(before.period, &catalog.zone)?;
    // An early pickup moves the start, and a return the end.
    let booked = before.trail().steps.iter().find(|taken| taken.step == Step::Pickup);
    if booked.is_some_and(|booked| booked.period.start == after.period.start) {
        after.period.start = before.period.start;
    }
    after.status = status(row.status, before, &after, fleet.now());
    if after.status == Completed && before.returned_at.is_some() {
        after.period.end = after.period.end.min(before.period.end);
    }

    let (new, old) = (row.reference.as_deref().unwrap_or_default(), before.reference.as_deref().unwrap_or_default());
    if file.has(Field::Reference) && new != old && !lost_its_zeros(new, old) {
        after.reference = row.reference.as_deref().map(Into::into);
    }
    after.pinned = if file.has(Field::Pinned) { row.pinned } else { before.pinned };
    after.quantity =
        if file.has(Field::Quantity) { row.quantity() } else { before.quantity.max(row.cars.len() as u32) };
    let suit = row.cars.iter().all(|&car| before.models.contains(&catalog.vehicle(car).model));
    if let Some(Ok(models)) = row.models(catalog).filter(|_| file.has(Field::Models) || !suit) {
        after.models = models;
    }
    let has_started = after.status.holds_cars() && (after.status == Active || after.period.start <= fleet.now());
    let cars_count = after.pinned
        || has_started
        || (row.models.is_none() && !suit)
        || (after.status == Completed && before.status == Confirmed);
    if cars_count && !is_void(after.status) && !row.cars.iter().all(|car| before.cars.contains(car)) {
        after.cars.clone_from(&row.cars);
    }

    // A blank is the default, but an export has one for a branch that was deleted.
    let is_given =
        |field, given: Option<_>, stored| file.has(field) && (given.is_some() || !catalog.branches.is_deleted(stored));
    if is_given(Field::PickupBranch, row.pickup_branch, before.pickup_branch) {
        after.pickup_branch = row.branches(catalog)[0];
    }
    let stays_a_round_trip = !file.has(Field::ReturnBranch) && before.pickup_branch == before.return_branch;
    if stays_a_round_trip || is_given(Field::ReturnBranch, row.return_branch, before.return_branch) {
        after.return_branch = row.return_branch.unwrap_or(after.pickup_branch);
    }

    if file.has(Field::Channel) {
        after.channel = row.channel.as_deref().map(Into::into);
    }
    // A spreadsheet may have dropped the seconds.
    let differs = |new: Option<Timestamp>, old: Option<Timestamp>| new.map(minute_of) != old.map(minute_of);
    if after.status == Held && file.has(Field::ExpiresAt) && differs(row.expires_at, before.expires_at) {
        after.expires_at = row.expires_at;
    }
    if after.status == Active && row.picked_up_at.is_some() && differs(row.picked_up_at, before.picked_up_at) {
        after.picked_up_at = row.picked_up_at;
    }
    Ok(after)
}

fn status(given: Option<Status>, before: &Booking, after: &Booking, now: Minute) -> Status {
    let is_over = after.period.end <= now;
    match (given, before.status) {
        (None | Some(Confirmed), Completed)
            if has_no_handover(before) && (is_over || after.period == before.period) =>
        {
            Completed
        }
        (None, Completed) if has_no_handover(before) => Confirmed,
        (None | Some(Confirmed), Confirmed) if is_over => Completed,
        (Some(Held | Displaced | Cancelled), Expired) | (Some(Expired), Cancelled) | (Some(Held), Displaced) => {
            before.status
        }
        (Some(Confirmed), Displaced) if before.expires_at.is_none() => Displaced,
        (given, stored) => given.unwrap_or(stored),
    }
}

/// Nobody recorded its pickup or its return.
pub fn has_no_handover(booking: &Booking) -> bool {
    booking.picked_up_at.is_none() && booking.returned_at.is_none()
}

/// The fields that differ, those that matter most first.
pub fn differences(before: &Booking, after: &Booking) -> Vec<Field> {
    let fields = [
        (Field::Start, after.period.start != before.period.start),
        (Field::End, after.period.end != before.period.end),
        (Field::Models, after.models != before.models),
        (Field::Quantity, after.quantity != before.quantity),
        (Field::PickupBranch, after.pickup_branch != before.pickup_branch),
        (Field::ReturnBranch, after.return_branch != before.return_branch),
        (Field::Reference, after.reference != before.reference),
        (Field::Pinned, after.pinned != before.pinned),
        (Field::Vehicles, after.cars != before.cars),
        (Field::Status, after.status != before.status),
        (Field::Channel, after.channel != before.channel),
        (Field::ExpiresAt, after.expires_at != before.expires_at),
        (Field::PickedUpAt, after.picked_up_at != before.picked_up_at),
    ];
    fields.into_iter().filter_map(|(field, differs)| differs.then_some(field)).collect()
}
