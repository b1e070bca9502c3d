//! Checks the server's certificate.
//!
//! rustls does the checking. It holds certificates to the rules of the public web, which those made by the recipes in
//! PostgreSQL's manual break in three ways. So where the roots are the user's own, these pass too, as they do in psql:
//!
//! - a certificate that is itself one of the roots, as a self-signed one is;
//! - an X.509 v1 certificate that one of the roots has signed;
//! - a host that is named only in the common name.

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{self, WebPkiSupportedAlgorithms};
use rustls::pki_types::{
    CertificateDer, ServerName, SignatureVerificationAlgorithm, SubjectPublicKeyInfoDer, UnixTime,
};
use rustls::server::ParsedCertificate;
use rustls::{CertificateError, DigitallySignedStruct, Error, RootCertStore, SignatureScheme};
use x509_cert::der::{Decode, Encode};
use x509_cert::ext::pkix::SubjectAltName;
use x509_cert::ext::pkix::name::GeneralName;
use x509_cert::{Certificate, Version};

#[derive(Debug)]
pub struct Roots {
    own: Vec<CertificateDer<'static>>,
    all: RootCertStore,
}

impl Roots {
    pub fn new(own: Vec<CertificateDer<'static>>, with_system: bool) -> Self {
        let system = if with_system { rustls_native_certs::load_native_certs().certs } else { Vec::new() };
        let mut all = RootCertStore::empty();
        all.add_parsable_certificates(own.iter().cloned().chain(system));
        Self { own, all }
    }

    /// Only rustls holds an authority to the names that it may vouch for, so one that is so limited is left to rustls.
    fn allow_exceptions(&self, intermediates: &[CertificateDer<'_>]) -> bool {
        let is_limited = |der| webpki::anchor_from_trusted_cert(der).is_ok_and(|root| root.name_constraints.is_some());
        !self.own.is_empty() && !self.own.iter().chain(intermediates).any(is_limited)
    }
}

#[derive(Debug)]
pub struct Verifier {
    /// With none, any server will do.
    pub roots: Option<Roots>,
    pub checks_name: bool,
    pub algorithms: WebPkiSupportedAlgorithms,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        der: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        host: &ServerName<'_>,
        _ocsp_response: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        let Some(roots) = &self.roots else { return Ok(ServerCertVerified::assertion()) };
        let private = Certificate::from_der(der).ok().filter(|_| roots.allow_exceptions(intermediates));
        let is_trusted = |certificate: &&Certificate| {
            roots.own.iter().any(|root| root == der || (is_v1(certificate) && self.has_signed(root, certificate)))
        };
        match private.as_ref().filter(is_trusted) {
            Some(certificate) => check_dates(certificate, now)?,
            None => {
                let parsed = ParsedCertificate::try_from(der)?;
                verify_server_cert_signed_by_trust_anchor(
                    &parsed,
                    &roots.all,
                    intermediates,
                    now,
                    self.algorithms.all,
                )?;
            }
        }
        if self.checks_name && !private.as_ref().is_some_and(|certificate| has_common_name(certificate, host)) {
            let parsed = ParsedCertificate::try_from(der).map_err(|_| CertificateError::NotValidForName)?;
            verify_server_name(&parsed, host)?;
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        der: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        let Some(key) = key_of_v1(der) else {
            return crypto::verify_tls12_signature(message, der, signed, &self.algorithms);
        };
        let mut schemes = self.algorithms.mapping.iter().filter(|(scheme, _)| *scheme == signed.scheme);
        let is_valid = schemes.any(|(_, algorithms)| is_signature(algorithms, &key, message, signed.signature()));
        is_valid.then(HandshakeSignatureValid::assertion).ok_or(CertificateError::BadSignature.into())
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        der: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        match key_of_v1(der) {
            Some(key) => crypto::verify_tls13_signature_with_raw_key(message, &key, signed, &self.algorithms),
            None => crypto::verify_tls13_signature(message, der, signed, &self.algorithms),
        }
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}

impl Verifier {
    fn has_signed(&self, root: &CertificateDer<'_>, certificate: &Certificate) -> bool {
        let key = Certificate::from_der(root).ok().as_ref().and_then(key_of);
        match (key, certificate.tbs_certificate().to_der(), certificate.signature().as_bytes()) {
            (Some(key), Ok(message), Some(signature)) => is_signature(self.algorithms.all, &key, &message, signature),
            _ => false,
        }
    }
}

fn is_signature(
    algorithms: &[&dyn SignatureVerificationAlgorithm],
    key: &SubjectPublicKeyInfoDer<'_>,
    message: &[u8],
    signature: &[u8],
) -> bool {
    webpki::RawPublicKeyEntity::try_from(key).is_ok_and(|key| {
        algorithms.iter().any(|&algorithm| key.verify_signature(algorithm, message, signature).is_ok())
    })
}

fn is_v1(certificate: &Certificate) -> bool {
    certificate.tbs_certificate().version() == Version::V1
}

fn key_of(certificate: &Certificate) -> Option<SubjectPublicKeyInfoDer<'static>> {
    certificate.tbs_certificate().subject_public_key_info().to_der().ok().map(Into::into)
}

fn key_of_v1(der: &CertificateDer<'_>) -> Option<SubjectPublicKeyInfoDer<'static>> {
    key_of(&Certificate::from_der(der).ok().filter(is_v1)?)
}

fn check_dates(certificate: &Certificate, now: UnixTime) -> Result<(), CertificateError> {
    let validity = certificate.tbs_certificate().validity();
    match now.as_secs() {
        now if now < validity.not_before.to_unix_duration().as_secs() => Err(CertificateError::NotValidYet),
        now if now > validity.not_after.to_unix_duration().as_secs() => Err(CertificateError::Expired),
        _ => Ok(()),
    }
}

/// The common name counts only if the certificate has no alternative name of the host's kind.
fn has_common_name(certificate: &Certificate, host: &ServerName<'_>) -> bool {
    let contents = certificate.tbs_certificate();
    let is_address = matches!(host, ServerName::IpAddress(_));
    let is_of_its_kind = |name: &GeneralName| match name {
        GeneralName::IpAddress(_) => is_address,
        GeneralName::DnsName(_) => !is_address,
        _ => false,
    };
    let Ok(alternatives) = contents.get_extension::<SubjectAltName>() else { return false };
    if alternatives.is_some_and(|(_, names)| names.0.iter().any(is_of_its_kind)) {
        return false;
    }
    let Ok(Some(name)) = contents.subject().common_name() else { return false };
    let (name, host) = (name.value(), host.to_str());
    match (name.strip_prefix("*."), host.split_once('.')) {
        (Some(domain), Some((_, hosts_domain))) if !is_address => domain.eq_ignore_ascii_case(hosts_domain),
        _ => name.eq_ignore_ascii_case(&host),
    }
}
