//! Reads a database URL into libpq's parameters. Neither sqlx nor the `url` crate takes one with several hosts.
//!
//! No message repeats a value from the URL: in a mistyped one, any part may be the password.

use std::collections::BTreeMap;

use percent_encoding::percent_decode_str;

use crate::error::{Error, Result};

/// Each parameter that libpq also reads from the environment, but for `PGOPTIONS`, which sqlx reads.
const VARIABLES: [(&str, &str); 26] = [
    ("application_name", "PGAPPNAME"),
    ("channel_binding", "PGCHANNELBINDING"),
    ("connect_timeout", "PGCONNECT_TIMEOUT"),
    ("dbname", "PGDATABASE"),
    ("gssencmode", "PGGSSENCMODE"),
    ("host", "PGHOST"),
    ("hostaddr", "PGHOSTADDR"),
    ("min_protocol_version", "PGMINPROTOCOLVERSION"),
    ("password", "PGPASSWORD"),
    ("port", "PGPORT"),
    ("require_auth", "PGREQUIREAUTH"),
    ("requirepeer", "PGREQUIREPEER"),
    ("requiressl", "PGREQUIRESSL"),
    ("service", "PGSERVICE"),
    ("ssl_max_protocol_version", "PGSSLMAXPROTOCOLVERSION"),
    ("ssl_min_protocol_version", "PGSSLMINPROTOCOLVERSION"),
    ("sslcert", "PGSSLCERT"),
    ("sslcertmode", "PGSSLCERTMODE"),
    ("sslcrl", "PGSSLCRL"),
    ("sslcrldir", "PGSSLCRLDIR"),
    ("sslkey", "PGSSLKEY"),
    ("sslmode", "PGSSLMODE"),
    ("sslrootcert", "PGSSLROOTCERT"),
    ("sslsni", "PGSSLSNI"),
    ("target_session_attrs", "PGTARGETSESSIONATTRS"),
    ("user", "PGUSER"),
];

/// Whoever follows a parameter takes it out, so those that are left are the ones that nobody follows.
#[derive(Default)]
pub struct Parameters(BTreeMap<String, String>);

impl Parameters {
    /// `variable` looks in the environment, which fills in what the URL leaves out, unless that says `environment=ignore`.
    pub fn read(url: &str, variable: impl Fn(&str) -> Option<String>) -> Result<Self> {
        let url = url.trim().replace(['\t', '\r', '\n'], "");
        let rest = url.strip_prefix("postgres://").or_else(|| url.strip_prefix("postgresql://"));
        let (login, rest) = split_login(rest.ok_or_else(|| malformed("it must start with postgres://"))?);
        let (rest, _fragment) = cut(rest, '#');
        let (rest, query) = cut(rest, '?');
        let (servers, database) = cut(rest, '/');
        let (user, password) = cut(login, ':');
        let (hosts, ports): (Vec<_>, Vec<_>) = servers.split(',').map(split_port).unzip();
        let ports = if ports.concat().is_empty() { String::new() } else { ports.join(",") };

        let mut parameters = Self::default();
        let (hosts, database) = (hosts.join(","), database.trim_start_matches('/'));
        let parts = [("user", user), ("password", password), ("host", &hosts), ("port", &ports), ("dbname", database)];
        for (name, text) in parts.into_iter().filter(|(_, text)| !text.is_empty()) {
            let value = percent_decode_str(text).decode_utf8();
            parameters.set(name, &value.map_err(|_| malformed(&format!("its {name} is not UTF-8")))?);
        }
        for (name, value) in form_urlencoded::parse(query.as_bytes()) {
            parameters.set(&name, &value);
        }
        if !parameters.take_if("environment", "ignore") {
            for (name, value) in VARIABLES.into_iter().filter_map(|(name, key)| Some((name, variable(key)?))) {
                parameters.0.entry(name.into()).or_insert(value);
            }
        }
        if parameters.0.values().any(|value| value.contains('\0')) {
            return Err(malformed("it holds %00"));
        }
        Ok(parameters)
    }

    /// As in libpq, an empty value counts as none.
    pub fn take(&mut self, name: &str) -> Option<String> {
        self.0.remove(name).filter(|value| !value.is_empty())
    }

    /// Takes a parameter that has one of a few values, and gives what that value stands for.
    pub fn take_choice<T: Copy>(&mut self, name: &str, choices: &[(&str, T)]) -> Result<Option<T>> {
        let Some(value) = self.take(name) else { return Ok(None) };
        let chosen = choices.iter().find(|(choice, _)| choice.eq_ignore_ascii_case(&value));
        chosen.map(|&(_, meaning)| Some(meaning)).ok_or_else(|| {
            let choices: Vec<_> = choices.iter().map(|&(choice, _)| choice).collect();
            Error::Rejected(format!("{} must be one of {}", label(name), choices.join(", ")))
        })
    }

    /// Takes a parameter only if it has this value.
    pub fn take_if(&mut self, name: &str, value: &str) -> bool {
        self.0.get(name).is_some_and(|found| found == value) && self.0.remove(name).is_some()
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.get(name).is_some_and(|value| !value.is_empty())
    }

    pub fn names(&self) -> Vec<String> {
        self.0.keys().filter(|name| self.has(name)).cloned().collect()
    }

    fn set(&mut self, name: &str, value: &str) {
        // The other spellings are sqlx's and JDBC's.
        let (name, value) = match (name, value) {
            ("ssl", "true") => ("sslmode", "require"),
            ("ssl-mode", _) => ("sslmode", value),
            ("ssl-root-cert" | "ssl-ca", _) => ("sslrootcert", value),
            ("ssl-cert", _) => ("sslcert", value),
            ("ssl-key", _) => ("sslkey", value),
            other => other,
        };
        let earlier = self.take(name).filter(|_| name == "options");
        self.0.insert(name.into(), earlier.map_or_else(|| value.into(), |earlier| format!("{earlier} {value}")));
    }
}

/// A parameter's name for a message, with the variable that may have set it.
pub fn label(name: &str) -> String {
    let variable = VARIABLES.iter().find(|(parameter, _)| *parameter == name);
    variable.map_or_else(|| name.into(), |(_, variable)| format!("{name} (or {variable})"))
}

pub fn malformed(fault: &str) -> Error {
    Error::Rejected(format!(
        "the database URL cannot be read: {fault}. Its form is postgres://USER:PASSWORD@HOST:PORT/NAME?PARAMETER=VALUE, \
         with any of / ? # & % in a password percent-encoded, as %2F is for /"
    ))
}

/// A password may hold `@`, `?` and `#`, and so may a parameter's value.
fn split_login(rest: &str) -> (&str, &str) {
    let first_value = rest.find('?').and_then(|query| Some(query + rest[query..].find('=')?));
    let limit = rest.find('/').into_iter().chain(first_value).min().unwrap_or(rest.len());
    rest[..limit].rfind('@').map_or(("", rest), |at| (&rest[..at], &rest[at + 1..]))
}

fn split_port(server: &str) -> (&str, &str) {
    match server.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        Some((ipv6, rest)) => (ipv6, rest.strip_prefix(':').unwrap_or(rest)),
        None => cut(server, ':'),
    }
}

fn cut(text: &str, at: char) -> (&str, &str) {
    text.split_once(at).unwrap_or((text, ""))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(url: &str, environment: &[(&str, &str)]) -> String {
        let variable = |wanted: &str| environment.iter().find(|(name, _)| *name == wanted).map(|found| found.1.into());
        let parameters = Parameters::read(url, variable).unwrap();
        parameters.0.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join("|")
    }

    #[test]
    fn urls_are_read_as_psql_or_sqlx_reads_them() {
        for (url, expected) in [
            ("postgres://", ""),
            ("postgresql://u:p%2F@h:1/d%20b\n", "dbname=d b|host=h|password=p/|port=1|user=u"),
            ("postgres://a:1,[::1],c:3/d", "dbname=d|host=a,::1,c|port=1,,3"),
            ("postgres://u@x:p@#?w@h", "host=h|password=p@#?w|user=u@x"),
            ("postgres://u@h?user=a@b#note", "host=h|user=a@b"),
            ("postgres://%2Frun%2Fpg/d", "dbname=d|host=/run/pg"),
            ("postgres://h/d?host=a,b&dbname=e", "dbname=e|host=a,b"),
            ("postgres://?options=-c+a%3D1&options=-cb=2", "options=-c a=1 -cb=2"),
            ("postgres://?ssl=true&ssl-ca=f", "sslmode=require|sslrootcert=f"),
        ] {
            assert_eq!(read(url, &[]), expected, "{url}");
        }
    }

    #[test]
    fn the_environment_fills_in_what_the_url_leaves_out() {
        let environment = [("PGHOST", "other"), ("PGPORT", "7"), ("PGSSLMODE", "require")];
        assert_eq!(read("postgres://h?sslmode=", &environment), "host=h|port=7|sslmode=");
        assert_eq!(read("postgres://h?environment=ignore", &environment), "host=h");
    }
}
