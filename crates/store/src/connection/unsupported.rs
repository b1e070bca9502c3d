//! The parameters that fleetfit does not follow. One that demands a guard is refused, and any other gets a warning.

use super::url::{Parameters, label};
use crate::error::{Error, Result};

const VERIFY_INSTEAD: &str = "Use sslmode=verify-full, which also makes sure of the server";
const TRUST_LESS: &str = "Give sslrootcert a file with only the certificates that are still good";

/// A parameter, the values under which it demands nothing, what fleetfit cannot do, and the way out.
const GUARDS: [(&str, &[&str], &str, &str); 7] = [
    ("channel_binding", &["disable", "prefer"], "bind a password to the TLS channel", VERIFY_INSTEAD),
    ("gssencmode", &["disable", "prefer"], "encrypt with GSSAPI", VERIFY_INSTEAD),
    ("require_auth", &[], "limit the ways in which the server may ask for a password", VERIFY_INSTEAD),
    ("requirepeer", &[], "check who runs the server", "Keep the socket in a folder that only the server can write"),
    ("sslcertmode", &["allow"], "insist that the server asks for a certificate", VERIFY_INSTEAD),
    ("sslcrl", &[], "check lists of revoked certificates", TRUST_LESS),
    ("sslcrldir", &[], "check lists of revoked certificates", TRUST_LESS),
];

/// Values that ask for what fleetfit does anyway.
const MET: [(&str, &[&str]); 3] = [
    ("target_session_attrs", &["any", "read-write", "primary"]),
    ("sslnegotiation", &["postgres"]),
    ("client_encoding", &["UTF8", "utf8", "auto"]),
];

/// Judges the parameters that are left when all others have been taken.
pub fn judge(mut left: Parameters) -> Result<()> {
    for (name, harmless, lack, way_out) in GUARDS {
        if left.take(name).is_some_and(|value| !harmless.contains(&value.as_str())) {
            let name = label(name);
            return Err(Error::Rejected(format!(
                "{name} is set, and fleetfit cannot {lack}. {way_out}, and remove it"
            )));
        }
    }
    for name in left.names() {
        let value = left.take(&name).unwrap_or_default();
        if !MET.iter().any(|(met, values)| *met == name && values.contains(&value.as_str())) {
            let instead = match name.as_str() {
                "passfile" => "; set PGPASSFILE instead",
                "service" => "; write the service's settings into the URL, above all its sslmode",
                "target_session_attrs" => "; it always takes the server that allows writes",
                _ => "",
            };
            tracing::warn!("fleetfit does not follow the database parameter {}{instead}", label(&name));
        }
    }
    Ok(())
}
