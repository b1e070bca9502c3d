//! Reads the spreadsheets that fleet managers have, and writes files that read back exactly.
//!
//! This crate is internal to the `fleetfit` binary: its interface may change in any release.
//!
//! [`Sheet::read`] takes bytes and finds the format, the encoding, the delimiter, the header, the kind and the order of
//! day and month. Where the file leaves one of them open, it refuses and names the [option](Options) that settles it. Each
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
//! 1. `source` tells the format, and turns the bytes into lines of cells.
//! 2. `table` chooses the delimiter or the worksheet in which `header` finds the best header.
//! 3. `record` keeps the cells that are read. `filter` and `asides` leave rows out, and `unread` watches the other columns.
//! 4. `date_order` and `status` look at all the dates and all the statuses.
//! 5. `row` gives each cell its type when the caller asks for it, and `reading` forgives what it may.
//!
//! The words of every language are data, in the folder `words`. A new header, status or month goes there.

mod asides;
mod clock;
mod date_order;
mod dates;
mod error;
mod fields;
mod filter;
mod header;
pub mod limits;
mod line;
pub mod lists;
mod literal;
mod options;
mod reading;
mod record;
mod row;
mod sheet;
mod source;
mod status;
mod table;
mod unread;
mod words;
mod write;

pub use dates::Moment;
pub use error::{CellError, Outline, Unreadable, option};
pub use fields::{Field, Kind};
pub use options::{DateOrder, Options};
pub use reading::Reading;
pub use record::Column;
pub use row::{Row, Span, Until};
pub use sheet::Sheet;
pub use status::StatusWord;
pub use unread::Unread;
pub use words::{is_nothing, plain};
pub use write::{Format, Heading, Unwritable, Value, write, write_table};
