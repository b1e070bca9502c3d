//! The engine's proof as a reason that a clerk can read aloud.

use fleetfit_engine::{Count, Reason, ReasonKind};
use fleetfit_units::{BranchId, Minute, Period};
use fleetfit_wire::{self as wire, limits};

use super::Draft;
use super::causes::Cause;
use super::solution::place_of_added;
use crate::Caller;
use crate::zone::Zone;

/// A sentence names this many models or cars, and counts the rest.
const NAMES_IN_SENTENCE: usize = 5;

/// With `out_of_reach`, the proof is of one car that cannot get to that branch for its maintenance or its transfer.
pub(super) fn explain(draft: &Draft, proof: &Reason, out_of_reach: Option<BranchId>, reader: &Caller) -> wire::Reason {
    let (catalog, zone) = (&draft.catalog, &draft.catalog.zone);
    let (mut stored, mut requests, mut cited) = (Vec::new(), Vec::new(), proof.period);
    for &id in &proof.bookings {
        let (place, booking) = (place_of_added(id), draft.known_as(id));
        let is_seen = booking.is_some_and(|booking| reader.sees_channel(booking.channel.as_deref()));
        // One that takes part only by its turnaround must be within the period too, or the reason would not hold there.
        if let Some(back) =
            booking.map(|booking| draft.time_kept(booking).end).filter(|&back| back <= proof.period.start)
        {
            // When another channel's car comes back is that channel's business.
            cited.start = cited.start.min(if is_seen { back - 1 } else { proof.period.start - catalog.turnaround() });
        }
        match place {
            Some(place) => requests.push(place),
            None => stored.extend(booking.filter(|_| is_seen)),
        }
    }
    stored.sort_unstable_by_key(|booking| booking.number);
    requests.sort_unstable();

    let models = catalog.show_models(&proof.models);
    let counting = if cited.start < proof.period.start { ", counting the turnaround," } else { "" };
    let (mut needed_and_available, mut vehicles, mut branches) = (None, None, None);
    let (kind, detail) = match &proof.kind {
        &ReasonKind::Shortage { needed, available } => {
            needed_and_available = Some((needed, available));
            cited.end = zone.whole_days(zone.date_of(proof.period.start), 1).end.max(proof.period.start + 1);
            let (cars, are) = if needed == 1 { ("car", "is") } else { ("cars", "are") };
            let in_service = match available {
                0 => "none is".into(),
                1 => "1 is".into(),
                many => format!("{many} are"),
            };
            let (when, models) = (moment(zone, proof.period.start), list(&models, "or"));
            let count =
                format!("{when}, {needed} {cars} of {models} {are} needed{counting} and {in_service} in service.");
            let kept = |(cause, count): (Cause, u64)| {
                format!("{count} {} {}", if count == 1 { "car is" } else { "cars are" }, cause.words())
            };
            match &draft.why_short(proof).into_iter().map(kept).collect::<Vec<_>>()[..] {
                [] => ("shortage", count),
                kept => ("shortage", format!("{count} At that time {}.", list(kept, "and"))),
            }
        }
        ReasonKind::NoSameCar => {
            let (when, models) = (dates(zone, proof.period), list(&models, "or"));
            let why =
                either(draft.why_no_same_car(proof)).map(|causes| format!(": some are {causes}")).unwrap_or_default();
            let enough = format!("{when}, there are enough cars of {models} at any one time");
            ("no_same_car", format!("{enough}, but none stays free throughout{why}."))
        }
        ReasonKind::OutOfReach { branches: wanted_at, count } => {
            branches = Some(wanted_at.iter().map(|&branch| catalog.branches.id(branch)).collect());
            let names: Vec<_> = wanted_at.iter().map(|&branch| catalog.branches.name(branch)).collect();
            let (places, models) = (list(&names, "and"), list(&models, "or"));
            let detail = match *count {
                Some(Count { at, needed, available }) => {
                    needed_and_available = Some((needed, available));
                    let (cars, are) = if needed == 1 { ("car", "is") } else { ("cars", "are") };
                    let there = if available == 0 { "none".into() } else { format!("only {available}") };
                    let when = zone.local(at).strftime("On %-d %B at %H:%M");
                    format!("{when}, {needed} {cars} of {models} {are} needed in {places} and {there} can be there.")
                }
                None => {
                    let when = dates(zone, proof.period);
                    format!("{when}, there are not enough cars of {models} that can get to {places} in time.")
                }
            };
            ("out_of_reach", detail)
        }
        ReasonKind::VehicleUnavailable { cars } if let Some(branch) = out_of_reach => {
            branches = Some(vec![catalog.branches.id(branch)]);
            let ids = list(vehicles.insert(catalog.show_cars(cars)), "and");
            let (place, when) = (catalog.branches.name(branch), zone.local(proof.period.start));
            ("out_of_reach", format!("{ids} cannot be in {place} {}.", when.strftime("on %-d %B at %H:%M")))
        }
        ReasonKind::VehicleUnavailable { cars } => {
            let ids = vehicles.insert(catalog.show_cars(cars));
            let (when, it_is) = (dates(zone, proof.period), if ids.len() == 1 { "it is" } else { "they are" });
            let (ids, why) = (list(ids, "and"), either(draft.why_unavailable(proof, cars)).unwrap_or_default());
            ("vehicle_unavailable", format!("{when}, {ids} cannot be had: {it_is} {why}."))
        }
    };
    wire::Reason {
        kind: kind.into(),
        detail,
        period: zone.show(cited),
        models,
        needed: needed_and_available.map(|(needed, _)| needed),
        available: needed_and_available.map(|(_, available)| available),
        vehicles,
        branches,
        bookings: stored.iter().take(limits::BOOKINGS_IN_REASON).map(|booking| booking.id.to_string()).collect(),
        bookings_total: stored.len(),
        requests,
        rows: Vec::new(),
    }
}

fn either(causes: impl IntoIterator<Item = Cause>) -> Option<String> {
    let words: Vec<_> = causes.into_iter().map(|cause| cause.words().to_owned()).collect();
    (!words.is_empty()).then(|| list(&words, "or"))
}

fn moment(zone: &Zone, minute: Minute) -> String {
    let local = zone.local(minute);
    let form = if zone.start_of(local.date()) == minute { "On %-d %B" } else { "At %H:%M on %-d %B" };
    local.strftime(form).to_string()
}

fn dates(zone: &Zone, period: Period) -> String {
    let (first, last) = (zone.date_of(period.start), zone.date_of(period.end - 1));
    if first >= last {
        return first.strftime("On %-d %B").to_string();
    }
    let from = if first.first_of_month() == last.first_of_month() { "From %-d" } else { "From %-d %B" };
    format!("{} to {}", first.strftime(from), last.strftime("%-d %B"))
}

fn list(names: &[String], conjunction: &str) -> String {
    match names {
        [] => "any model".into(),
        [only] => only.clone(),
        [most @ .., last] if names.len() <= NAMES_IN_SENTENCE + 1 => {
            format!("{} {conjunction} {last}", most.join(", "))
        }
        _ => format!(
            "{} {conjunction} {} others",
            names[..NAMES_IN_SENTENCE].join(", "),
            names.len() - NAMES_IN_SENTENCE
        ),
    }
}
