//! Telling a file's kind, and the files of branches and routes.

use crate::*;

fn kind_of(file: &str) -> Result<Kind, String> {
    Sheet::read(file.as_bytes(), None, &options()).map(|sheet| sheet.kind).map_err(|error| error.to_string())
}

#[test]
fn the_kind_is_found_from_the_headers() {
    for (kind, sample) in SAMPLES {
        assert_eq!(kind_of(sample), Ok(kind));
    }
    for kind in Kind::ALL {
        assert_eq!(kind_of(&kind.exported().iter().map(|field| field.name()).collect::<Vec<_>>().join(",")), Ok(kind));
    }
    for (header, kind) in [
        ("Vehicle,Class,Start,End", Kind::Bookings),
        ("Vehicle,Start,End,Customer,Notes", Kind::Bookings),
        ("Vehicle,Start,End,Mechanic", Kind::Maintenance),
        ("Kennzeichen;Datum;Arbeiten", Kind::Maintenance),
        ("ID,Plate,Make,Model,Rental price,Last service date,Location", Kind::Vehicles),
        ("Código,Sucursal,Dirección", Kind::Branches),
        ("From,To,Time,Cost", Kind::Routes),
        (",LIS,FAO\nLIS,,170\nFAO,170,", Kind::Routes),
    ] {
        assert_eq!(kind_of(header), Ok(kind), "{header}");
    }
}

#[test]
fn a_kind_is_not_guessed() {
    assert_says(&kind_of("Vehicle,Start,End").unwrap_err(), &["maintenance or bookings", "`auto`"]);
    assert_says(&kind_of("a,b,c\n3,1,Depot").unwrap_err(), &["do not show what the file lists"]);
    assert_says(&kind_of("ID,Name,Email").unwrap_err(), &["do not show what the file lists", "\"Email\""]);
    assert_says(
        &kind_of("Booking No,Customer,Vehicle,Class,Od,Do").unwrap_err(),
        &["bookings", "no column for `start`"],
    );
}

#[test]
fn a_file_that_looks_like_another_kind_is_pointed_out() {
    assert_says(&warnings(Kind::Vehicles, BOOKINGS), &["looks like bookings"]);
    assert_says(&refusal(Kind::Bookings, VEHICLES), &["looks like vehicles"]);
    assert!(SAMPLES.iter().all(|(kind, sample)| !warnings(*kind, sample).contains("looks like")));
}

#[test]
fn branches_need_only_a_name() {
    assert_eq!(
        rows_of(Kind::Branches, "Our branches\n\nBranch\nStation\n\"Faro, airport\""),
        ["Station", "Faro, airport"]
    );
    assert_eq!(rows_of(Kind::Branches, "Filiale;Kürzel\nMünchen;MUC\n---"), ["MUC / München"]);
}

#[test]
fn routes_are_a_list_or_a_square_table() {
    let list = "Origen;Destino;Duración;Coste\nA;B;2:50;60,00 €\nA;C;1h05;1.200,00\nB;C;45 min;\nC;D;soon;1.200";
    let rows = rows_of(Kind::Routes, list);
    assert_eq!(rows[..3], ["A / B / 170 / 60", "A / C / 65 / 1200", "B / C / 45"]);
    assert_says(&rows[3], &["5 minutes:", "5 cost:", "thousands"]);
    assert_eq!(rows_of(Kind::Routes, "From,To,Time (h),Cost\nA,B,2.5,6.0E+01"), ["A / B / 150 / 60"]);

    let square = "Driving times\nFrom / To,LIS,FAO,OPO,Total\nLIS,0,170,190,360\nFAO,175,-,,175\nOPO,,x,,";
    let sheet = read(Kind::Routes, square).unwrap();
    assert_eq!(crate::rows(Kind::Routes, &sheet)[..3], ["LIS / FAO / 170", "LIS / OPO / 190", "FAO / LIS / 175"]);
    let error = sheet.read_rows(|row| row.minutes()).last().unwrap().value.unwrap_err().remove(0);
    assert_eq!((error.row, error.column.as_deref()), (5, Some("FAO")));
    assert_eq!(rows_of(Kind::Routes, ",B,C,Remarks\nA,1,2,tolls\nB,,3,"), ["A / B / 1", "A / C / 2", "B / C / 3"]);
}
