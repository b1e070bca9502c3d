//! Which URLs and addresses may be called. Whoever may make a webhook must not gain a way into the server's own network.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::str::FromStr;

use ipnet::{IpNet, Ipv4Net, Ipv6Net};
use url::{Host, Url};

const URL_BYTES: usize = 2_000;

/// From IANA's registry of special-purpose addresses, with multicast.
const SPECIAL_V4: [Ipv4Net; 15] = [
    v4([0, 0, 0, 0], 8),
    v4([10, 0, 0, 0], 8),
    v4([100, 64, 0, 0], 10),
    v4([127, 0, 0, 0], 8),
    // Public by the registry, but on Azure it is the machine's own host.
    v4([168, 63, 129, 16], 32),
    v4([169, 254, 0, 0], 16),
    v4([172, 16, 0, 0], 12),
    v4([192, 0, 0, 0], 24),
    v4([192, 0, 2, 0], 24),
    v4([192, 88, 99, 0], 24),
    v4([192, 168, 0, 0], 16),
    v4([198, 18, 0, 0], 15),
    v4([198, 51, 100, 0], 24),
    v4([203, 0, 113, 0], 24),
    v4([224, 0, 0, 0], 3),
];
const GLOBAL_V6: Ipv6Net = v6([0x2000, 0], 3);
/// Within the global range: Teredo and other protocols, 6to4, and two for documentation.
const SPECIAL_V6: [Ipv6Net; 4] =
    [v6([0x2001, 0], 23), v6([0x2002, 0], 16), v6([0x2001, 0xdb8], 32), v6([0x3fff, 0], 20)];
/// Each of these stands for the IPv4 address in its last 32 bits.
const NAT64: Ipv6Net = v6([0x64, 0xff9b], 96);

const fn v4([a, b, c, d]: [u8; 4], bits: u8) -> Ipv4Net {
    Ipv4Net::new_assert(Ipv4Addr::new(a, b, c, d), bits)
}

const fn v6([a, b]: [u16; 2], bits: u8) -> Ipv6Net {
    Ipv6Net::new_assert(Ipv6Addr::new(a, b, 0, 0, 0, 0, 0, 0), bits)
}

/// A range of addresses, such as `10.1.0.0/16`, or one address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Network(IpNet);

impl FromStr for Network {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let network = text.trim().parse().or_else(|_| text.trim().parse::<IpAddr>().map(IpNet::from));
        network.map(Self).map_err(|_| "must be a range of addresses, such as 10.1.0.0/16, or one address")
    }
}

/// What may be called: every public address, and those in these networks.
#[derive(Clone, Debug, Default)]
pub struct Reach(pub Vec<Network>);

impl Reach {
    pub(crate) fn allows(&self, address: IpAddr) -> bool {
        let address = address.to_canonical();
        is_public(address) || self.0.iter().any(|network| network.0.contains(&address))
    }

    /// The URL in its normal form, or what is wrong with it. A name is judged later, each time that it is looked up.
    pub fn read_url(&self, text: &str) -> Result<String, String> {
        const FORM: &str = "must be an http or https URL, such as https://rent.example.com/webhooks";
        // The parser would drop tabs and line breaks without a word.
        if text.trim().contains(|it: char| it.is_whitespace() || it.is_control()) {
            return Err(format!("{FORM}, with no spaces or control characters"));
        }
        let mut url = Url::parse(text.trim()).map_err(|error| format!("{FORM} ({error})"))?;
        url.set_fragment(None);
        let addresses: Vec<IpAddr> = match url.host().filter(|_| matches!(url.scheme(), "http" | "https")) {
            None => return Err(FORM.into()),
            Some(Host::Ipv4(address)) => vec![address.into()],
            Some(Host::Ipv6(address)) => vec![address.into()],
            Some(Host::Domain(name)) if name.trim_end_matches('.').rsplit('.').next() == Some("localhost") => {
                vec![Ipv4Addr::LOCALHOST.into(), Ipv6Addr::LOCALHOST.into()]
            }
            Some(Host::Domain(_)) => Vec::new(),
        };
        if !url.username().is_empty() || url.password().is_some() {
            Err("must have no user name or password: the signature shows who sent a message".into())
        } else if url.as_str().len() > URL_BYTES {
            Err(format!("must be at most {URL_BYTES} characters long"))
        } else if url.port() == Some(0) {
            Err("must not have the port 0".into())
        } else if !addresses.is_empty() && !addresses.into_iter().any(|address| self.allows(address)) {
            Err("must be a public address, or one that the service's --webhook-allow names".into())
        } else {
            Ok(url.into())
        }
    }
}

fn is_public(address: IpAddr) -> bool {
    match address {
        IpAddr::V4(address) => !SPECIAL_V4.iter().any(|range| range.contains(&address)),
        IpAddr::V6(address) if NAT64.contains(&address) => is_public(Ipv4Addr::from(address.to_bits() as u32).into()),
        IpAddr::V6(address) => GLOBAL_V6.contains(&address) && !SPECIAL_V6.iter().any(|range| range.contains(&address)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn allows(reach: &Reach, address: &str) -> bool {
        reach.allows(address.parse().unwrap())
    }

    #[test]
    fn only_public_addresses_are_allowed() {
        let special = "0.0.0.0 10.0.0.1 100.64.0.0 100.127.255.255 127.0.0.1 127.255.255.254 169.254.1.1 172.16.0.0 \
            172.31.255.255 192.0.0.1 192.168.1.1 198.19.0.1 203.0.113.9 224.0.0.1 255.255.255.255 :: ::1 fe80::1 fd00::1 \
            fec0::1 ff02::1 ::ffff:127.0.0.1 ::ffff:10.0.0.1 ::10.0.0.1 64:ff9b::10.0.0.1 64:ff9b:1::1 2002:a00:1:: \
            2001::1 2001:db8::1";
        let public = "9.255.255.255 11.0.0.0 100.63.255.255 100.128.0.0 172.15.255.255 172.32.0.0 223.255.255.255 \
            ::ffff:11.0.0.1 64:ff9b::11.0.0.1 2001:200::1 2a00::1";
        for (addresses, expected) in [(special, false), (public, true)] {
            for address in addresses.split_whitespace() {
                assert_eq!(allows(&Reach::default(), address), expected, "{address}");
            }
        }
    }

    #[test]
    fn a_network_adds_its_addresses_and_no_others() {
        let reach = Reach(["10.1.0.0/16", " ::1"].map(|text| text.parse().unwrap()).into());
        assert!(["10.1.255.255", "::ffff:10.1.0.1", "::1", "11.0.0.1"].iter().all(|it| allows(&reach, it)));
        assert!(!["10.2.0.0", "127.0.0.1"].iter().any(|it| allows(&reach, it)));
        assert!(["", "10.1.0.0/33", "intranet"].iter().all(|text| text.parse::<Network>().is_err()));
    }

    #[test]
    fn a_url_is_judged_however_its_address_is_written() {
        for host in ["127.0.0.1", "127.1", "2130706433", "0x7f.0.0.1", "0177.0.0.1", "[::ffff:7f00:1]", "A.LocalHost."]
        {
            let url = format!("http://{host}/");
            assert!(Reach::default().read_url(&url).unwrap_err().contains("public address"), "{host}");
            assert!(Reach(vec!["127.0.0.1/32".parse().unwrap()]).read_url(&url).is_ok(), "{host}");
        }
    }

    #[test]
    fn a_url_is_made_normal_or_its_fault_is_named() {
        let read = |text: &str| Reach::default().read_url(text);
        assert_eq!(read(" HTTPS://Bücher.example:443/a?b=1#c ").unwrap(), "https://xn--bcher-kva.example/a?b=1");
        for (text, fault) in [
            ("rent.example.com/hook", "http or https"),
            ("ftp://rent.example.com/", "http or https"),
            ("https://rent.example.com/a\r\nb", "control characters"),
            ("https://me:secret@rent.example.com/", "password"),
            ("https://rent.example.com:0/", "port 0"),
            (&format!("https://rent.example.com/{}", "a".repeat(URL_BYTES)), "at most"),
        ] {
            assert!(read(text).unwrap_err().contains(fault), "{text}");
        }
    }
}
