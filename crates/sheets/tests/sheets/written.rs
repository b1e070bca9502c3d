use fleetfit_sheets::{Format, Moment, Value, write};
use jiff::civil::{date, time};
use jiff::tz::Offset;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::*;

const FORMATS: [Format; 3] = [Format::Csv, Format::Tsv, Format::Xlsx];
const AWKWARD: &str =
    "([=+@'\"|;,<&é \t\r\n\u{1}\u{FEFF}-]|_x0041_|#N/A|007|1\\.5E\\+12|TRUE|model|Total|Note: |N/A|\\PC){1,6}";

fn vehicles(format: Format, names: &[(String, String)]) -> Vec<u8> {
    let rows = names
        .iter()
        .map(|(id, model)| [Value::Text(id.clone()), Value::Text(model.clone()), Value::Blank, Value::Blank]);
    write(Kind::Vehicles, format, Kind::Vehicles.exported(), rows).unwrap()
}

#[test]
fn formulas_are_written_as_text() {
    let file = vehicles(Format::Csv, &[("=1+1".into(), "@Škoda".into()), ("-5".into(), "+A".into())]);
    assert_eq!(
        str::from_utf8(&file),
        Ok("\u{FEFF}id,model,in_service_from,retired_from\r\n'=1+1,'@Škoda,,\r\n'-5,'+A,,\r\n")
    );
}

#[test]
fn dates_counts_and_flags_read_back() {
    let day = Moment::from(date(2031, 10, 26));
    let moments = [
        day,
        date(1900, 2, 28).into(),
        Moment { time: Some(time(0, 0, 0, 0)), ..day },
        Moment { time: Some(time(23, 59, 0, 0)), ..day },
        Moment { time: Some(time(1, 30, 0, 0)), offset: Offset::from_seconds(-12_600).ok(), ..day },
    ];
    for format in FORMATS {
        let fields = [Field::Start, Field::Days, Field::Models, Field::Pinned];
        let values = moments.map(|at| [Value::Moment(at), Value::Count(3), Value::Text("A".into()), Value::Flag(true)]);
        let file = write(Kind::Bookings, format, &fields, values.into_iter()).unwrap();
        assert_eq!(rows_of(Kind::Bookings, file), moments.map(|at| format!("{at} for 3 / A / true")));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(7), ..ProptestConfig::default() })]

    #[test]
    fn any_text_reads_back(names in prop::collection::vec((AWKWARD, AWKWARD), 0..40)) {
        for format in FORMATS {
            let sheet = read(Kind::Vehicles, vehicles(format, &names)).unwrap();
            let texts = sheet.rows().map(|mut row| row.text(Field::Id).zip(row.text(Field::Model)));
            prop_assert_eq!(texts.collect::<Option<Vec<_>>>(), Some(names.clone()));
        }
    }
}
