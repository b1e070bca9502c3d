//! The console: the web page from which a manager runs a fleet.
//!
//! This crate is internal to the `fleetfit` binary: its interface may change in any release.
//!
//! The console is the folder `web/`: ES modules with JSDoc types, which call only the public API and need no build step.
//! The Rust here compiles that folder into the binary, and `fleetfit-api` serves it.
//!
//! ```
//! let page = fleetfit_console::file("/").unwrap();
//! assert_eq!(page.media_type, "text/html");
//! assert!(fleetfit_console::file("/js/main.js").is_some());
//! assert!(fleetfit_console::file("/../Cargo.toml").is_none());
//! ```
//!
//! | In `web/js/` | What is there |
//! | --- | --- |
//! | `main.js`, `shell.js` | Start here: they show the view that the address names. |
//! | `views/`, `plan/`, `ask/`, `reports/` | The views. The chart, "Can we take it?" and Reports have a folder each. |
//! | `dialogs/` | What opens on a booking, a car or a block of maintenance. |
//! | `ui/`, `dom.js` | Buttons, forms, lists and printing, and `h`, which builds every element. |
//! | `focus.js` | Keeps the keyboard's place when a part of the page is redrawn. |
//! | `fleet.js`, `branches.js`, `api.js` | Calls to the API, and following the fleet's events. |
//!
//! `docs/console.md` has the commands that check and test it.

use std::borrow::Cow;

use rust_embed::Embed;

#[derive(Embed)]
#[folder = "web/"]
struct Web;

pub struct File {
    pub bytes: Cow<'static, [u8]>,
    pub media_type: String,
    /// Changes whenever the bytes do.
    pub hash: String,
}

/// The file at this path of a URL.
pub fn file(path: &str) -> Option<File> {
    let file = Web::get(if path == "/" { "index.html" } else { path.strip_prefix('/')? })?;
    Some(File {
        media_type: file.metadata.mimetype().into(),
        hash: hex::encode(&file.metadata.sha256_hash()[..12]),
        bytes: file.data,
    })
}
