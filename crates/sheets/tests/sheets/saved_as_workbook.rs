use rust_xlsxwriter::{ExcelDateTime, Format as Style, Workbook, Worksheet};

use crate::*;

/// Types each cell as a spreadsheet does when it opens the sample.
fn fill(sheet: &mut Worksheet, sample: &str, (top, left): (u32, u16)) {
    let style = |code: &str| Style::new().set_num_format(code);
    for (row, texts) in (top..).zip(cells(sample)) {
        for (column, text) in (left..).zip(texts) {
            if let Ok(number) = text.parse::<f64>() {
                sheet.write_number_with_format(row, column, number, &style(&"0".repeat(text.len())))
            } else if let Some(Ok(date)) = text.starts_with("20").then(|| ExcelDateTime::parse_from_str(&text)) {
                let built_in = Style::new().set_num_format_index(if text.contains(':') { 22 } else { 14 });
                sheet.write_datetime_with_format(row, column, date, &built_in)
            } else if let Ok(flag) = text.parse() {
                sheet.write_boolean(row, column, flag)
            } else {
                sheet.write_string(row, column, text)
            }
            .unwrap();
        }
    }
}

fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for (name, sample) in sheets {
        fill(workbook.add_worksheet().set_name(*name).unwrap(), sample, (0, 0));
    }
    workbook.save_to_buffer().unwrap()
}

#[test]
fn typed_cells_give_the_same_rows_as_text() {
    for (kind, sample) in SAMPLES {
        let mut decorated = Workbook::new();
        decorated.add_worksheet().write_string(0, 0, "Read me").unwrap();
        let sheet = decorated.add_worksheet();
        sheet.merge_range(0, 0, 0, 5, "Lisbon branch", &Style::new()).unwrap();
        fill(sheet, sample, (3, 2));

        assert_eq!(rows_of(kind, workbook(&[("Sheet1", sample)])), rows_of(kind, sample));
        assert_eq!(rows_of(kind, decorated.save_to_buffer().unwrap()), rows_of(kind, sample));
    }
}

#[test]
fn of_several_usable_sheets_one_must_be_named() {
    let (north, south) = ("id,model\nN1,A", "id,model\nS1,A");
    assert_eq!(rows_of(Kind::Vehicles, workbook(&[("Bookings", BOOKINGS), ("Fleet", north)])), ["N1 / A"]);

    let branches = workbook(&[("North", north), ("South", south)]);
    assert_says(&refusal(Kind::Vehicles, &branches), &["\"North\", \"South\"", "`sheet`"]);
    let named =
        |sheet: &str| Sheet::read(&branches, Kind::Vehicles, &Options { sheet: Some(sheet.into()), ..options() });
    assert_eq!(rows(Kind::Vehicles, &named("south").unwrap()), ["S1 / A"]);
    assert_says(&named("East").unwrap_err().to_string(), &["no sheet \"East\"", "\"North\""]);
}

#[test]
fn midnight_is_a_time_only_where_the_cell_shows_it() {
    let file = workbook(&[("S", "start,end,models\n2031-06-01,2031-06-03,A\n2031-06-01,2031-06-03 00:00,A")]);
    assert_eq!(rows_of(Kind::Bookings, file), ["2031-06-01 to 2031-06-03 / A", "2031-06-01 to 2031-06-03 00:00 / A"]);
}

#[test]
fn what_a_spreadsheet_has_spoiled_is_pointed_out() {
    let rows = rows_of(Kind::Vehicles, workbook(&[("S", "id,model\n2031-03-09,A\n12345678901234567,A")]));
    assert_says(&rows[0], &["2 id:", "made a date"]);
    assert_says(&rows[1], &["3 id:", "rounded"]);

    let half_converted = workbook(&[("S", "start,days,models\n2031-12-06,1,A\n13/06/2031,1,A")]);
    assert_says(&read(Kind::Bookings, half_converted).unwrap().warnings.concat(), &["swapped day and month"]);
}

#[test]
fn a_cell_in_the_far_corner_costs_no_more_than_another() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    fill(sheet, "id,model\nA,B", (0, 0));
    sheet.write_string(1_048_575, 16_383, "stray").unwrap();
    let sheet = read(Kind::Vehicles, workbook.save_to_buffer().unwrap()).unwrap();
    assert_eq!(sheet.rows().map(|row| row.number()).collect::<Vec<_>>(), [2]);
    assert_says(&sheet.warnings.concat(), &["row 1048576", "stray"]);
}

#[test]
fn one_long_string_cannot_fill_the_memory() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    fill(sheet, "id,model", (0, 0));
    let long = "x".repeat(32_000);
    for row in 1..2_200 {
        sheet.write_string(row, 1, &long).unwrap();
    }
    assert_says(&refusal(Kind::Vehicles, workbook.save_to_buffer().unwrap()), &["64 MiB of text"]);
}

#[test]
fn a_merged_cell_counts_in_each_of_its_rows_and_makes_none() {
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    fill(sheet, "Class,Unit,Remark\n,1,\n,2,\n,,two\n,,lines", (0, 0));
    sheet.merge_range(1, 0, 4, 0, "A", &Style::new()).unwrap().merge_range(3, 1, 4, 1, "3", &Style::new()).unwrap();
    assert_eq!(rows_of(Kind::Vehicles, workbook.save_to_buffer().unwrap()), ["1 / A", "2 / A", "3 / A"]);
}

#[test]
fn a_text_that_was_opened_into_one_column_is_read() {
    assert_eq!(rows_of(Kind::Vehicles, workbook(&[("S", "Unit;Class\n007;A")])), ["007 / A"]);
}

#[test]
fn of_several_kinds_of_sheet_the_one_asked_for_is_read() {
    let firm = workbook(&[("One", BOOKINGS), ("Two", MAINTENANCE), ("Three", VEHICLES)]);
    for (kind, sample) in SAMPLES {
        assert_eq!(rows_of(kind, &firm), rows_of(kind, sample));
    }
    let Err(Unreadable::Option { name, outline, .. }) = Sheet::read(&firm, None, &options()) else {
        panic!("it was read")
    };
    assert_eq!((name.as_str(), outline.sheets.join(" ").as_str()), ("sheet", "One Two Three"));
}
