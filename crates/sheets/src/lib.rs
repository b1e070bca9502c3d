//! Reads the CSV, TSV and xlsx files that fleet managers have, and writes files that read back exactly.
//!
//! This crate is internal to the `fleetfit` binary: its interface may change in any release.
//!
//! [`Sheet::read`] takes bytes and finds the format, the encoding, the delimiter, the header and the order of day and
//! month. Where the file leaves one of them open, it refuses and names the [option](Options) that settles it. Each
//! [`Row`] then gives its cells as text, counts or dates, and collects what is wrong with them, so that a caller can
//! add its own objections and report them all at once. [`write()`] goes the other way.
//!
//! ```
//! use fleetfit_sheets::{Field, Kind, Options, Sheet};
//!
//! let sheet = Sheet::read(b"Our cars\nUnit #;Class\n01035;CDMR\n", Kind::Vehicles, &Options::new(2031))?;
//! let mut row = sheet.rows().next().unwrap();
//! assert_eq!(row.number(), 3);
//! assert_eq!(row.text(Field::Id).as_deref(), Some("01035"));
//! # Ok::<(), fleetfit_sheets::Unreadable>(())
//! ```
//!
//! Nothing here knows of a fleet, a time zone or a clock. A file is read in these steps:
//!
//! 1. `format` tells a workbook from text.
//! 2. `workbook`, or `encoding` and `delimited`, turn the bytes into lines of cells.
//! 3. `header` finds the header, by the names in `fields`. A new name for a column goes there.
//! 4. `date_order` looks at all the dates, to learn whether the day or the month comes first.
//! 5. `row` gives each cell its type when the caller asks for it.

mod date_order;
mod dates;
mod delimited;
mod encoding;
mod error;
mod fields;
mod format;
mod header;
pub mod limits;
mod line;
pub mod lists;
mod literal;
mod package;
mod record;
mod row;
mod sheet;
mod workbook;
mod write;

pub use date_order::DateOrder;
pub use dates::Moment;
pub use error::{CellError, Unreadable};
pub use fields::{Field, Kind};
pub use format::Format;
pub use header::Column;
pub use row::{Row, Span, Until};
pub use sheet::{Options, Sheet};
pub use write::{Unwritable, Value, write};
