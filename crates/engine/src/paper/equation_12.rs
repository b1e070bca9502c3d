//! Equation 12: the equal flow of equation 11, with each model's supply split in two because of maintenance.
//!
//! *x⁺* draws on m_bT, the cars in service throughout the horizon. *x⁻* draws on m_bd′, the others that are in service
//! on day *d*, and is at most m_b,di,τi, those of them that span the request: that bound is a choice's `limit`.
//!
//! Every plan satisfies the equation, so its "no" is final. Its "yes" names no cars, and may overbook.

use super::equation_10::Count;
use super::equation_11::EqualFlow;
use super::pools::{Part, Pooling};
use crate::plan::Stretch;
use crate::verdict::Reason;

/// m_bT and m_bd′.
pub(crate) const POOLS: Pooling =
    Pooling::by(|window, stretch| if window.period == stretch.period { Part::Throughout } else { Part::Rest });

/// The paper bounds each request by the cars that span it. Elsewhere equal requests share that bound, which is stronger.
pub(crate) fn as_printed<'a>(stretch: &'a Stretch<'a>) -> Option<EqualFlow<'a>> {
    let mut flow = EqualFlow::new(stretch, POOLS, EqualFlow::MOST_CHOICES, |demand| demand.count)?;
    for choice in &mut flow.choices {
        choice.limit *= flow.groups[choice.group].demands.len() as u64;
    }
    Some(flow)
}

/// The part of the equation that takes only counting: bookings that last the whole stretch can draw only on m_bT.
pub(crate) fn too_few_throughout(stretch: &Stretch<'_>) -> Option<Reason> {
    let short = Count::throughout(stretch).short_models()?;
    let lasting = stretch.demands.iter().filter(|demand| demand.stop.period() == stretch.period);
    Some(stretch.no_same_car(lasting.filter(|demand| demand.claim.models.is_subset(&short))))
}
