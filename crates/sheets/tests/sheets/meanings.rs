//! What changes the meaning of a row is read, or named in a warning.

use crate::*;

fn trips(header: &str, cells: &[&str]) -> String {
    cells.iter().fold(format!("Start;Days;Class;{header}"), |file, cell| format!("{file}\n2031-06-01;1;A;{cell}"))
}

fn statuses(kind: Kind, file: impl AsRef<[u8]>, options: &Options) -> String {
    let sheet = Sheet::read(file.as_ref(), kind, options).unwrap();
    let status = |reading: Reading<_>| reading.value.unwrap_or("error");
    sheet.read_rows(|row| Some(row.status().unwrap_or("none"))).map(status).collect::<Vec<_>>().join(" ")
}

#[test]
fn statuses_and_flags_are_read_in_any_language() {
    let words = ["Guest cancellation", "ANULADA", "storniert", "In-progress", "Terminée", "Not_Canceled", "-"];
    assert_eq!(
        statuses(Kind::Bookings, trips("Trip status", &words), &options()),
        "cancelled cancelled cancelled active completed confirmed none"
    );
    let marks = ["sí", "WAAR", "✓", "2031-05-01", "cancelled", "non", "0", ""];
    assert_eq!(
        statuses(Kind::Bookings, trips("is_canceled", &marks), &options()),
        "cancelled ".repeat(5) + "none none none"
    );
    let cars = "Unit,Class,Status,Active\n1,A,Vendu,\n2,A,On rent,\n3,A,Available,no\n4,A,Werkstatt,";
    assert_eq!(statuses(Kind::Vehicles, cars, &options()), "retired in_service retired in_service");
    assert_says(&warnings(Kind::Vehicles, cars), &["\"Werkstatt\" is in 1 row", "can be booked"]);
}

#[test]
fn an_unknown_word_is_an_error_unless_its_column_is_tentative() {
    let (words, update) = (["Open", "booked", "open"], Options { update: true, ..options() });
    assert_eq!(statuses(Kind::Bookings, trips("Status", &words), &options()), "error confirmed error");
    assert_eq!(statuses(Kind::Bookings, trips("Estado", &words), &options()), "none confirmed none");
    assert_eq!(statuses(Kind::Bookings, trips("Estado", &words), &update), "error confirmed error");
    assert_says(
        &warnings(Kind::Bookings, trips("Estado", &words)),
        &["\"Open\"", "2 rows", "\"Estado\"", "`status.confirmed=Open`"],
    );

    let own = Options { statuses: pairs(&[("held", "OPEN"), ("cancelled", "booked")]), ..options() };
    assert_eq!(statuses(Kind::Bookings, trips("Estado", &words), &own), "held cancelled held");
    let refusal = |file: String, given| {
        Sheet::read(file.as_bytes(), Kind::Bookings, &Options { statuses: pairs(given), ..options() })
            .unwrap_err()
            .to_string()
    };
    assert_says(&refusal(trips("Phase", &words), &[("held", "open")]), &["`column.status=Phase`"]);
    assert_says(&refusal(trips("Status", &words), &[("sold", "open")]), &["no status \"sold\""]);
    assert_says(&refusal(trips("Status", &words), &[("held", "x"), ("active", "X")]), &["both held and active"]);
}

#[test]
fn an_unread_column_that_may_matter_is_named() {
    for (header, cells, option) in [
        ("Phase", ["ok", "Cancelled by the airline"], "`column.status=Phase`"),
        ("", ["", "annulée"], "`column.status=Column D`"),
        ("Payment status", ["paid", "due"], "`column.status=Payment status`"),
        ("Cancellation fee", ["0", "25"], "`column.cancelled=Cancellation fee`"),
        ("Godzina", ["10:00", "9:30"], "`column.start_time=Godzina`"),
    ] {
        assert_says(&warnings(Kind::Bookings, trips(header, &cells)), &["was not read", option]);
    }
    assert_says(&warnings(Kind::Vehicles, "Unit,Class,Remark\n1,A,\n2,A,sold in May"), &["\"Remark\"", "row 3"]);
    assert_says(&warnings(Kind::Maintenance, "Unit,Date,Duration\n1,2031-06-01,3"), &["`column.days=Duration`"]);
    assert_eq!(warnings(Kind::Bookings, trips("Customer;Price;Km", &["Ana;10.30;1030"])), "");

    let named = Options { columns: pairs(&[("status", "Column D")]), ..options() };
    assert_eq!(statuses(Kind::Bookings, trips("", &["", "annulée"]), &named), "none cancelled");
}

#[test]
fn rows_are_chosen_by_any_value_of_each_column() {
    let file = b"Unit,Class,Depot,Use\n1,A,North,hire\n2,A,South,HIRE\n3,A,East,hire\n4,A,North,staff";
    let chosen = |filters| Sheet::read(file, Kind::Vehicles, &Options { filters: pairs(filters), ..options() });
    let sheet = chosen(&[("depot", "north"), ("Depot", "South"), ("Use", "Hire")]).unwrap();
    assert_eq!(rows(Kind::Vehicles, &sheet), ["1 / A / North", "2 / A / South"]);
    assert_says(&chosen(&[("Use", "sale")]).unwrap().warnings.concat(), &["No row has", "\"Use\""]);
    assert_says(&chosen(&[("Town", "x")]).unwrap_err().to_string(), &["\"Town\" was not found"]);
}

#[test]
fn totals_and_notes_are_left_out_and_named() {
    for aside in [
        "Total,2",
        "TOTAL:,2 cars",
        ",Summe: 2",
        "North total,2",
        "\n2 vehicles",
        "* leased",
        "Source: workshop,May",
        ",2",
    ] {
        let sheet = read(Kind::Vehicles, format!("Unit,Class\n101,A\n102,A\n{aside}")).unwrap();
        assert_eq!(rows(Kind::Vehicles, &sheet), ["101 / A", "102 / A"], "{aside}");
        assert_says(&sheet.warnings.concat(), &["left out", "row "]);
    }
    assert_eq!(
        rows_of(Kind::Vehicles, "Unit,Class\n101,A\nSubtotal,1\nTotal,A\n\n102,500"),
        ["101 / A", "Total / A", "102 / 500"]
    );
    assert_eq!(rows_of(Kind::Bookings, "Ref,Start,Days,Class\nTotal,2031-06-01,1,1").len(), 1);
    let export = "id,model,in_service_from,retired_from\n101,A,,\nTotal,2,,\nNote: x,A,,";
    assert_eq!(rows_of(Kind::Vehicles, export), ["101 / A", "Total / 2", "Note: x / A"]);
}

#[test]
fn ids_that_look_rounded_are_pointed_out() {
    for id in ["48151600000000", "4E+13"] {
        assert_says(&warnings(Kind::Vehicles, format!("Unit,Class\n{id},A")), &[id, "rounded"]);
    }
    assert_eq!(warnings(Kind::Vehicles, "Unit,Class\n48151623420000,A\n1000000,A\n4E13,A"), "");
}
