use fleetfit_sheets::DateOrder;

use crate::*;

fn starts(texts: &[&str]) -> String {
    texts.iter().fold("start\tdays\tmodels\n".into(), |file, text| format!("{file}{text}\t1\tA\n"))
}

#[test]
fn usual_spellings_are_read() {
    for (text, meaning) in [
        ("04-Aug-31", "2031-08-04"),
        ("01-JAN-96", "1996-01-01"),
        ("4 Sept 2031", "2031-09-04"),
        ("August 4th, 2031", "2031-08-04"),
        ("2031/8/4", "2031-08-04"),
        ("20310804", "2031-08-04"),
        ("48064", "2031-08-04"),
        ("48064,4375", "2031-08-04 10:30"),
        ("04/04/2031", "2031-04-04"),
        ("2031-08-04T10:30", "2031-08-04 10:30"),
        ("2031-08-04T10:30:00.000Z", "2031-08-04 10:30+00:00"),
        ("2031-08-04 10:30:00 -0330", "2031-08-04 10:30-03:30"),
        ("8/14/2031 12:05 AM", "2031-08-14 00:05"),
        ("8/14/2031 12:05 p.m.", "2031-08-14 12:05"),
        ("2031-08-04 24:00", "2031-08-05 00:00"),
        ("13 de junio de 2031 a las 10:30", "2031-06-13 10:30"),
        ("sexta-feira, 13 de junho de 2031", "2031-06-13"),
        ("mar. 1er juil. 2031 à 10h30", "2031-07-01 10:30"),
        ("13 mar 2031", "2031-03-13"),
        ("Do., 13. März 2031 10.30 Uhr", "2031-03-13 10:30"),
        ("13-giu-31", "2031-06-13"),
        ("13 mrt. 2031 9u", "2031-03-13 09:00"),
        ("13 AOÛT 2031", "2031-08-13"),
        ("2031-08-04 1030", "2031-08-04 10:30"),
        ("Aug 4, 2031 10 PM", "2031-08-04 22:00"),
    ] {
        assert_eq!(rows_of(Kind::Bookings, starts(&[text])), [format!("{meaning} for 1 / A")], "{text}");
    }
}

#[test]
fn a_short_year_gets_the_century_that_suits_its_field() {
    let sheet = read(Kind::Vehicles, "id,model,in service from,retired from\n1,A,01-Jan-46,31-Dec-99").unwrap();
    assert_eq!(rows(Kind::Vehicles, &sheet), ["1 / A / 1946-01-01 / 2099-12-31"]);
    assert_says(&sheet.warnings.concat(), &["before 2000", "\"01-Jan-46\" in row 2"]);
}

#[test]
fn what_is_no_date_is_not_made_one() {
    for text in [
        "2031",
        "2031-02-30",
        "13/13/2031",
        "June 2031",
        "Tue 4 Aug 2031",
        "2031-08-04 25:00",
        "2031-08-04 13:00 pm",
        "2031-08-04 10:30 CET",
        "9999-12-31 24:00",
        "10:30",
        "NaN",
        "13 jui 2031",
        "13 June 10 AM",
    ] {
        assert_says(&rows_of(Kind::Bookings, starts(&[text]))[0], &["row 2 start:", "is not a date"]);
    }
}

#[test]
fn one_date_settles_the_order_for_all() {
    let sheet = read(Kind::Bookings, starts(&["01/06/2031", "06/13/2031"])).unwrap();
    assert_eq!(rows(Kind::Bookings, &sheet)[0], "2031-01-06 for 1 / A");
    assert_says(&sheet.warnings.concat(), &["month first", "row 3"]);
}

#[test]
fn an_open_order_is_refused_until_it_is_given() {
    for texts in [["01/06/2031", "02/06/2031"], ["13/06/2031", "06/14/2031"], ["27-06-13", "27-06-14"]] {
        assert_says(&refusal(Kind::Bookings, starts(&texts)), &["row 2", texts[0], "`date_order`"]);
    }
    let given = Options { date_order: Some(DateOrder::DayFirst), ..options() };
    let sheet = Sheet::read(starts(&["01/06/2031", "06/14/2031"]).as_bytes(), Kind::Bookings, &given).unwrap();
    let rows = rows(Kind::Bookings, &sheet);
    assert_eq!(rows[0], "2031-06-01 for 1 / A");
    assert_says(&rows[1], &["row 3 start:", "`date_order`"]);
}

#[test]
fn times_may_have_columns_of_their_own() {
    let file = "Pickup Date,Pickup Time,Return Date,Return Time,Class\n2031-06-01,9:30,2031-06-03,5:00 PM,A";
    let sheet = read(Kind::Bookings, file).unwrap();
    assert_eq!(rows(Kind::Bookings, &sheet), ["2031-06-01 09:30 to 2031-06-03 17:00 / A"]);
    assert_eq!(sheet.warnings, [""; 0]);
}

#[test]
fn end_and_days_must_agree() {
    let file = "start,end,days,models\n2031-06-01,2031-06-03,3,A\n2031-06-01,2031-06-04,3,A";
    let rows = rows_of(Kind::Bookings, file);
    assert_eq!(rows[0], "2031-06-01 to 2031-06-03 / A");
    assert_says(&rows[1], &["row 3 days:", "takes 4 days", "`column.end=`"]);
}

#[test]
fn assumptions_are_stated() {
    let warnings =
        |end| read(Kind::Bookings, format!("start,end,models\n2031-06-01,{end},A")).unwrap().warnings.concat();
    assert_says(&warnings("2031-06-03"), &["last day taken"]);
    assert_says(&warnings("2031-06-03 00:00"), &["does not take that day"]);
    assert_says(&warnings("2031-06-03 10:15:42"), &["Seconds were dropped"]);
}

#[test]
fn times_are_read_with_or_without_a_colon() {
    let start =
        |time| rows_of(Kind::Bookings, format!("start;start_time;days;models\n2031-06-13;{time};1;A")).remove(0);
    for time in ["1030", "10.30", "10,30", "10h30", "10 H 30", "10:30 hs", "10.30am", "0.4375", "1899-12-30 10:30:00"] {
        assert_eq!(start(time), "2031-06-13 10:30 for 1 / A", "{time}");
    }
    for time in ["900", "9", "9h", "9 AM", "9 a. m.", "09 Uhr"] {
        assert_eq!(start(time), "2031-06-13 09:00 for 1 / A", "{time}");
    }
    for time in ["10.5", "1075", "25", "0.25", "13 pm", "noonish"] {
        assert_says(&start(time), &["is not a time of day"]);
    }
}

#[test]
fn marks_for_no_date_are_blanks() {
    for mark in [
        "-",
        "N/A",
        "n.v.t.",
        "NULL",
        "/  /",
        "0000-00-00",
        "9999-12-31",
        "31/12/9999 23:59",
        "1899-12-30",
        "1900-01-01",
    ] {
        assert_eq!(rows_of(Kind::Vehicles, format!("id;model;retired_from\n1;A;{mark}")), ["1 / A"], "{mark}");
    }
    assert_says(&rows_of(Kind::Vehicles, "id,model,retired_from\n1,A,#N/A")[0], &["is not a date"]);
}

#[test]
fn one_date_may_have_two_times_or_none() {
    let file =
        "Date,Start Time,End Time,Class\n2031-06-13,09:00,12:00,A\n2031-06-13,22:00,02:00,A\n2031-06-13,,12:00,A";
    let rows = rows_of(Kind::Bookings, file);
    assert_eq!(rows[..2], ["2031-06-13 09:00 to 2031-06-13 12:00 / A", "2031-06-13 22:00 to 2031-06-14 02:00 / A"]);
    assert_says(&rows[2], &["4 end_time:", "a time for the start"]);
    assert_eq!(rows_of(Kind::Maintenance, "Vehicle,Date\nV1,2031-06-13"), ["V1 / 2031-06-13"]);
}

#[test]
fn dates_that_are_left_open_only_in_a_tentative_column_cost_no_refusal() {
    let sheet = read(Kind::Vehicles, "Unit,Class,Purchase Date\n1,A,01/06/2021").unwrap();
    assert_eq!(rows(Kind::Vehicles, &sheet), ["1 / A"]);
    let reading = sheet.read_rows(|row| Some(row.date(Field::InServiceFrom))).next().unwrap();
    assert_says(&reading.passed_over[0].detail, &["01/06/2021", "`date_order`"]);
}
