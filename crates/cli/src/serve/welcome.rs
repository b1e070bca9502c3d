//! What `fleetfit serve` prints once it is ready.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use crate::demo;

const IN_FRAGMENT: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'-');
const MAKE_ANOTHER: &str = "`fleetfit keys create --role admin` makes another.";

pub enum AdminKey {
    /// Made at this start, and never to be seen again.
    New(String),
    MadeEarlier,
    /// From the environment, and to be shown.
    Shown(String),
    /// From the environment.
    Secret,
}

pub fn text(url: &str, key: &AdminKey, has_demo: bool) -> String {
    let (about_key, known) = match key {
        AdminKey::New(key) => {
            (format!("{key}\n              Keep it: it is not shown again. {MAKE_ANOTHER}"), Some(key))
        }
        AdminKey::MadeEarlier => (format!("printed at the first start. {MAKE_ANOTHER}"), None),
        AdminKey::Shown(key) => (key.clone(), Some(key)),
        AdminKey::Secret => ("in FLEETFIT_ADMIN_KEY".into(), None),
    };
    let fragment = known.map(|key| format!("#key={}", utf8_percent_encode(key, IN_FRAGMENT))).unwrap_or_default();
    let mut text = format!(
        "fleetfit is serving at {url}\n\n  \
         Admin key:  {about_key}\n  \
         Console:    {url}/{fragment}\n  \
         API docs:   {url}/docs\n"
    );
    if has_demo {
        let authorization = match known {
            Some(key) => format!("'Authorization: Bearer {}'", key.replace('\'', r"'\''")),
            None => r#""Authorization: Bearer $FLEETFIT_ADMIN_KEY""#.into(),
        };
        text += &format!(
            "\nBook a car:\n\n  curl {url}/v1/fleets/{}/bookings -H {authorization} -H 'Content-Type: application/json' \
             -d '{}'\n",
            demo::FLEET,
            demo::sample_request(jiff::Timestamp::now())
        );
    }
    text
}
