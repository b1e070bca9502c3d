use crate::*;

fn named(columns: &[(&str, &str)], file: &str) -> Result<Sheet, Unreadable> {
    let columns = columns.iter().map(|&(field, header)| (field.into(), header.into())).collect();
    Sheet::read(file.as_bytes(), Kind::Vehicles, &Options { columns, ..options() })
}

#[test]
fn usual_headers_are_known() {
    for id in ["Fleet No.", "FLEET NUMBER", "Unit #", "EquipID", "VIN", "Reg Plate", "License#", "vehicle_id"] {
        for model in ["Model", "Class", "group", "SIPP", "Make & Model"] {
            assert_eq!(rows_of(Kind::Vehicles, format!("Colour,{model},{id}\nred,A,1")), ["1 / A"], "{id}, {model}");
        }
    }
}

#[test]
fn a_fleet_number_comes_before_a_vin_and_a_plate_wherever_it_stands() {
    let sheet = read(Kind::Vehicles, "Reg Plate,VIN,Unit #,Class,Colour\np,v,u,A,red").unwrap();
    assert_eq!(sheet.header(Field::Id), Some("Unit #"));
    assert_eq!(sheet.ignored_columns, ["Reg Plate", "VIN", "Colour"]);
    assert_says(&sheet.warnings.concat(), &["\"Unit #\" rather than \"Reg Plate\", \"VIN\"", "`column.id`"]);
}

#[test]
fn group_names_above_the_header_are_not_taken_for_it() {
    assert_eq!(rows_of(Kind::Vehicles, "Vehicle,,Class\nVIN,Fleet No,SIPP\nv,1,A"), ["1 / A"]);
    assert_eq!(rows_of(Kind::Vehicles, "Vehicle,Class,Location\nFleet No,SIPP,Town\n1,A,Faro"), ["1 / A"]);
}

#[test]
fn columns_of_branches_are_told_from_those_of_dates() {
    let file = "Drop-off Location,Pick-up Location,Pickup,Drop-off,Class\nFAO,LIS,2031-06-01,2031-06-03,A";
    assert_eq!(rows_of(Kind::Bookings, file), ["2031-06-01 to 2031-06-03 / A / LIS / FAO"]);
    assert_eq!(rows_of(Kind::Vehicles, "Location,Home Branch,Unit,Class\nFAO,LIS,1,A"), ["1 / A / LIS / FAO"]);
}

#[test]
fn columns_can_be_named_or_left_unread() {
    let file = "Prefixo,Modelo,Model,Retired From\n1,A,B,never";
    let sheet = named(&[("id", "prefixo"), ("model", "Modelo"), ("retired_from", "")], file).unwrap();
    assert_eq!(rows(Kind::Vehicles, &sheet), ["1 / A"]);

    let refusal = |columns| named(columns, file).unwrap_err().to_string();
    assert_says(&refusal(&[]), &["no column for `id`", "\"Prefixo\"", "`column.id=Header`"]);
    assert_says(&refusal(&[("id", "Placa")]), &["`column.id`", "\"Placa\"", "\"Prefixo\""]);
    assert_says(&refusal(&[("colour", "Cor")]), &["no field \"colour\"", "\"retired_from\""]);
}
