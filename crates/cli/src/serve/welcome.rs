//! What `fleetfit serve` prints once it is ready.

use crate::demo;

pub enum AdminKey {
    /// Made at this start, and never to be seen again.
    New(String),
    Shown(String),
    Secret,
}

pub fn text(url: &str, key: &AdminKey, has_demo: bool) -> String {
    let mut text = format!("fleetfit is serving at {url}\n");
    let (bearer, fragment) = match key {
        AdminKey::New(key) | AdminKey::Shown(key) => {
            text += &format!("\n  Admin key:  {key}");
            (key.as_str(), format!("#key={}", percent_encoding::utf8_percent_encode(key, IN_FRAGMENT)))
        }
        AdminKey::Secret => ("$FLEETFIT_ADMIN_KEY", String::new()),
    };
    if matches!(key, AdminKey::New(_)) {
        text += "\n              Keep it: it is not shown again. `fleetfit keys create --role admin` makes another.";
    }
    text += &format!("\n  Console:    {url}/{fragment}\n  API docs:   {url}/docs\n");
    if has_demo {
        text += &format!(
            "\nBook a car:\n\n  curl {url}/v1/fleets/{}/bookings -H \"Authorization: Bearer {bearer}\" \
             -H 'Content-Type: application/json' -d '{}'\n",
            demo::FLEET,
            demo::sample_request(jiff::Timestamp::now())
        );
    }
    text
}

const IN_FRAGMENT: &percent_encoding::AsciiSet = &percent_encoding::NON_ALPHANUMERIC.remove(b'_').remove(b'-');
