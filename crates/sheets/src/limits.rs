//! What a file may hold. Together these bound the memory that reading it takes.

pub(crate) const MIB: u64 = 1 << 20;

/// As many rows as a spreadsheet has.
pub const ROWS: u32 = 1 << 20;
/// As many columns as a spreadsheet has.
pub const COLUMNS: usize = 1 << 14;
/// The header is looked for in this many rows, not counting empty ones.
pub const HEADER_ROWS: usize = 100;
/// Worksheets in a workbook.
pub const WORKSHEETS: usize = 256;
/// Bytes that a workbook may unpack to.
pub const UNPACKED_BYTES: u64 = 256 * MIB;
/// Bytes of text in a workbook's cells. One stored string can fill any number of them.
pub const TEXT_BYTES: u64 = 64 * MIB;
/// Cells of a workbook that is held whole, or that repeats or merges them. A few bytes can stand for any number.
pub const CELLS: u64 = 8_000_000;
