//! What `sslmode` and its fellow parameters ask for.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::sign::{CertifiedKey, SingleCertAndKey};
use rustls::version::{TLS12, TLS13};
use rustls::{ClientConfig, SupportedProtocolVersion};

use super::verifier::{Roots, Verifier};
use crate::connection::url::{Parameters, label};
use crate::error::{Error, Result};

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Mode {
    Disable,
    Allow,
    Prefer,
    Require,
    VerifyCa,
    VerifyFull,
}

const MODES: [(&str, Mode); 6] = [
    ("disable", Mode::Disable),
    ("allow", Mode::Allow),
    ("prefer", Mode::Prefer),
    ("require", Mode::Require),
    ("verify-ca", Mode::VerifyCa),
    ("verify-full", Mode::VerifyFull),
];

const VERSIONS: [(&str, u8); 4] = [("TLSv1", 10), ("TLSv1.1", 11), ("TLSv1.2", 12), ("TLSv1.3", 13)];

#[derive(Clone, Copy, PartialEq)]
pub enum Encryption {
    Off,
    On,
}

/// Each `String` is a file's path, or the PEM text itself.
#[derive(Clone)]
pub struct Tls {
    mode: Mode,
    own_roots: Option<String>,
    trusts_system: bool,
    certificate: Option<String>,
    key: Option<String>,
    versions: Vec<&'static SupportedProtocolVersion>,
    sends_name: bool,
}

impl Tls {
    pub fn take(parameters: &mut Parameters) -> Result<Self> {
        let required = parameters.take_choice("requiressl", &[("0", Mode::Prefer), ("1", Mode::Require)])?;
        let mode = parameters.take_choice("sslmode", &MODES)?.or(required).unwrap_or(Mode::Prefer);
        let (mode, own_roots, trusts_system) = trust(mode, parameters.take("sslrootcert"));
        if own_roots.is_some() && users_file("root.crl").is_some() {
            tracing::warn!("fleetfit does not check the revoked certificates in ~/.postgresql/root.crl");
        }

        let oldest = parameters.take_choice("ssl_min_protocol_version", &VERSIONS)?.unwrap_or(12);
        let newest = parameters.take_choice("ssl_max_protocol_version", &VERSIONS)?.unwrap_or(13);
        let allowed = [(12, &TLS12), (13, &TLS13)].into_iter().filter(|(number, _)| (oldest..=newest).contains(number));
        let versions: Vec<_> = allowed.map(|(_, version)| version).collect();
        if versions.is_empty() {
            let name = label("ssl_max_protocol_version");
            return Err(Error::Rejected(format!("{name} must be at least TLSv1.2, and not below the minimum")));
        }

        let (mut certificate, mut key) = (parameters.take("sslcert"), parameters.take("sslkey"));
        if parameters.take_if("sslcertmode", "disable") {
            (certificate, key) = (None, None);
        }
        let sends_name = parameters.take_choice("sslsni", &[("0", false), ("1", true)])?.unwrap_or(true);
        Ok(Self { mode, own_roots, trusts_system, certificate, key, versions, sends_name })
    }

    /// The ways to try, in order.
    pub fn attempts(&self) -> &'static [Encryption] {
        match self.mode {
            Mode::Disable => &[Encryption::Off],
            Mode::Allow => &[Encryption::Off, Encryption::On],
            Mode::Prefer => &[Encryption::On, Encryption::Off],
            Mode::Require | Mode::VerifyCa | Mode::VerifyFull => &[Encryption::On],
        }
    }

    /// Reads the files. Each connection does, so that a renewed certificate needs no restart.
    pub(super) fn client_config(&self) -> Result<ClientConfig> {
        #[expect(deprecated, reason = "ring has no post-quantum key exchange, but needs no second library")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let own = self.own_roots.as_deref().map(|roots| certificates("sslrootcert", roots)).transpose()?;
        let roots =
            (own.is_some() || self.trusts_system).then(|| Roots::new(own.unwrap_or_default(), self.trusts_system));
        let verifier = Verifier {
            roots,
            checks_name: self.mode == Mode::VerifyFull,
            algorithms: provider.signature_verification_algorithms,
        };
        let builder = ClientConfig::builder_with_provider(provider.clone())
            .with_protocol_versions(&self.versions)
            .map_err(|error| Error::Rejected(error.to_string()))?
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(verifier));

        let mut config = match (&self.certificate, &self.key) {
            (None, None) => builder.with_no_client_auth(),
            (Some(certificate), Some(key)) => {
                let key = PrivateKeyDer::from_pem_slice(&read("sslkey", key)?).ok();
                let key = key.and_then(|key| provider.key_provider.load_private_key(key).ok()).ok_or_else(|| {
                    unreadable(
                        "sslkey",
                        "it holds no usable PEM key. If it has a password, `openssl pkey` removes that",
                    )
                })?;
                // Not `with_client_auth_cert`, which refuses an X.509 v1 certificate.
                let identity = CertifiedKey::new(certificates("sslcert", certificate)?, key);
                builder.with_client_cert_resolver(Arc::new(SingleCertAndKey::from(identity)))
            }
            _ => return Err(Error::Rejected("sslcert and sslkey must be given together".into())),
        };
        config.enable_sni = self.sends_name;
        Ok(config)
    }
}

/// The mode in effect, the user's own roots, and whether the system's are trusted.
fn trust(mode: Mode, named: Option<String>) -> (Mode, Option<String>, bool) {
    match named {
        // Anybody can get a certificate from the system's authorities, so only its name proves anything.
        Some(named) if named == "system" && mode != Mode::Disable => (Mode::VerifyFull, None, true),
        Some(_) if mode < Mode::Require => {
            tracing::warn!("{} is not checked: add sslmode=verify-full to the database URL", label("sslrootcert"));
            (mode, None, false)
        }
        // psql connects too.
        Some(named) if mode == Mode::Require && !is_pem(&named) && matches!(fs::exists(&named), Ok(false)) => {
            tracing::warn!("the file in {} does not exist, so the server is not verified", label("sslrootcert"));
            (mode, None, false)
        }
        Some(named) => (mode, Some(named), false),
        None if mode < Mode::Require => (mode, None, false),
        None => (mode, users_file("root.crt"), mode > Mode::Require),
    }
}

/// Where libpq looks when no file is named.
fn users_file(name: &str) -> Option<String> {
    let path = std::env::home_dir()?.join(".postgresql").join(name);
    path.to_str().filter(|path| Path::new(path).is_file()).map(str::to_owned)
}

fn certificates(parameter: &str, source: &str) -> Result<Vec<CertificateDer<'static>>> {
    let found = CertificateDer::pem_slice_iter(&read(parameter, source)?).collect::<Result<Vec<_>, _>>();
    found.ok().filter(|found| !found.is_empty()).ok_or_else(|| unreadable(parameter, "it holds no PEM certificate"))
}

fn read(parameter: &str, source: &str) -> Result<Vec<u8>> {
    if is_pem(source) {
        return Ok(source.into());
    }
    fs::read(source).map_err(|error| unreadable(parameter, &error.to_string()))
}

fn is_pem(source: &str) -> bool {
    source.trim_start().starts_with("-----BEGIN")
}

fn unreadable(parameter: &str, cause: &str) -> Error {
    Error::Rejected(format!("cannot read the file in {}: {cause}", label(parameter)))
}
