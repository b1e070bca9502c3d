use crate::*;

fn named(columns: &[(&str, &str)], file: &str) -> Result<Sheet, Unreadable> {
    Sheet::read(file.as_bytes(), Kind::Vehicles, &Options { columns: pairs(columns), ..options() })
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
    assert_eq!(sheet.ignored_columns, ["VIN", "Colour"]);
    assert_says(&sheet.warnings.concat(), &["\"Unit #\" rather than \"VIN\"", "`column.id`"]);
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
    let file = "Wagon,Modelo,Model,Retired From\n1,A,B,soon";
    let sheet = named(&[("id", "wagon"), ("model", "Modelo"), ("retired_from", "")], file).unwrap();
    assert_eq!(rows(Kind::Vehicles, &sheet), ["1 / A"]);

    let refusal = |columns| named(columns, file).unwrap_err().to_string();
    assert_says(
        &refusal(&[]),
        &["no column for `id`", "\"Wagon\", \"Modelo\", \"Model\", \"Retired From\"", "`column.id=Wagon`"],
    );
    assert_says(&refusal(&[("id", "Placa")]), &["`column.id`", "\"Placa\"", "\"Wagon\""]);
    assert_says(&refusal(&[("colour", "Cor")]), &["no field \"colour\"", "\"retired_from\""]);
}

/// The field of each header, or "-".
fn fields(kind: Kind, header: &str, row: &str) -> String {
    let sheet = read(kind, format!("{header}\n{row}")).unwrap_or_else(|error| panic!("{header}: {error}"));
    let field =
        |index| sheet.columns().iter().find(|column| column.index == index).map_or("-", |column| column.field.name());
    (0..header.split(';').count()).map(field).collect::<Vec<_>>().join(" ")
}

#[test]
fn bookings_are_known_in_seven_languages() {
    let row = "R1;2031-01-01;2031-06-01;10:00;2031-06-03;09:00;A;V1;LIS;FAO;x;Ana";
    for header in [
        "Trip ID;Booking date;Trip start;Time;Trip end;Time;Car class;License plate;Pickup location;Return location;Trip status;Guest",
        "Nº de reserva;Fecha de reserva;Fecha de recogida;Hora de recogida;Fecha de devolución;Hora devolución;Grupo;Matrícula;Oficina de recogida;Oficina de devolución;Estado;Nombre",
        "Cód. Reserva;Data da reserva;Data Retirada;Hora Retirada;Data Devolução;Hora Devolução;Categoria;Placa;Local de retirada;Loja de devolução;Situação;Cliente",
        "N° de réservation;Date du contrat;Date de début de location;Heure de départ;Date de fin;Heure de retour;Catégorie;Immatriculation;Agence de départ;Agence de retour;Statut;Nom",
        "Buchungsnummer;Buchungsdatum;Abholdatum;Abholzeit;Rückgabedatum;Rueckgabezeit;Fahrzeugklasse;Amtl. Kennzeichen;Abholstation;Rückgabeort;Buchungsstatus;Mieter",
        "ID_PRENOTAZIONE;DATA_PRENOTAZIONE;DATA_RITIRO;ORA_RITIRO;DATA_RICONSEGNA;ORA_RICONSEGNA;GRUPPO;TARGA;SEDE_RITIRO;SEDE_RICONSEGNA;STATO;CLIENTE",
        "Reserveringsnummer;Boekingsdatum;Ophaaldatum;Ophaaltijd;Inleverdatum;Inlevertijd;Klasse;Kenteken;Ophaallocatie;Inleverlocatie;Status;Klant",
    ] {
        let expected = "reference - start start_time end end_time models vehicles pickup_branch return_branch status -";
        assert_eq!(fields(Kind::Bookings, header, row), expected, "{header}");
    }
}

#[test]
fn vehicles_and_workshop_jobs_are_known_in_seven_languages() {
    for header in [
        "Fleet code;Tag;Model Year;Year/Make/Model;Date sold;Vehicle status",
        "No. Económico;Placas;Año;Modelo;Fecha de baja;Estado",
        "Nº Frota;Placa;Ano Modelo;Marca/Modelo;Data da venda;Situação",
        "N° de parc;Immatriculation;Année;Modèle;Date de cession;État",
        "Fahrzeug-Nr.;Kennzeichen;Baujahr;Fahrzeugtyp;Verkaufsdatum;Status",
        "Codice veicolo;Targa;Anno;Modello;Data dismissione;Stato",
        "Wagennummer;Kenteken;Bouwjaar;Soort voertuig;Verkoopdatum;Status",
    ] {
        assert_eq!(fields(Kind::Vehicles, header, "1;AB;2020;A;;"), "id plate - model retired_from status", "{header}");
    }
    for header in [
        "Work order #;Unit;Scheduled date (dd/mm/yyyy);Completion date;Service type;Assigned To",
        "Nº OT;Patente;Fecha de ingreso;Fecha de salida;Descripción;Mecánico",
        "Nº OS;Viatura;Data de entrada;Data de saída;Serviço;Custo",
        "N° intervention;Véhicule;Du;Au;Travaux;Coût",
        "Auftragsnummer;Fahrzeug;Werkstatttermin;Fertigstellungsdatum;Bemerkung;Kosten",
        "N. intervento;Targa;Dal;Al;Descrizione;Costo",
        "Werkordernummer;Kenteken;Datum van;Datum tot;Werkzaamheden;Monteur",
    ] {
        let row = "7;V1;2031-06-01;2031-06-02;oil;Ana";
        assert_eq!(fields(Kind::Maintenance, header, row), "id vehicle start end note -", "{header}");
    }
}

#[test]
fn what_a_column_holds_settles_a_header_with_two_meanings() {
    assert_eq!(
        fields(Kind::Bookings, "Date;From;To;Car", "2031-06-01;9:00;12:00;V1"),
        "start start_time end_time vehicles"
    );
    assert_eq!(
        fields(Kind::Bookings, "Date;From;To;Car", "2031-01-01;2031-06-01;2031-06-02;V1"),
        "- start end vehicles"
    );
    assert_eq!(fields(Kind::Maintenance, "Car;Date;Booked to", "V1;2031-06-01;Ana"), "vehicle start -");
    assert_eq!(fields(Kind::Vehicles, "Unit;Class;In service;Purchase", "1;A;yes;25000"), "id model in_service -");
    assert_eq!(fields(Kind::Vehicles, "Unit;Class;In service", "1;A;2031-06-01"), "id model in_service_from");
}

#[test]
fn established_headers_keep_their_columns_unless_the_file_needs_others() {
    let row = "2031-01-01;2031-06-01;2031-06-03;A";
    assert_eq!(fields(Kind::Bookings, "Date;Trip start;End;Class", row), "start - end models");
    assert_eq!(fields(Kind::Bookings, "Date;Trip start;Trip end;Class", row), "- start end models");
}

#[test]
fn a_header_may_take_two_rows() {
    let file = "Pickup,,Return,,Class\nDate,Time,Date,Time,\n2031-06-01,10:00,2031-06-03,9:00,A";
    assert_eq!(rows_of(Kind::Bookings, file), ["2031-06-01 10:00 to 2031-06-03 09:00 / A"]);
}

#[test]
fn a_refusal_suggests_columns_by_what_they_hold() {
    let file = "Who,Odbiór,Zwrot,Class\nAna,2031-06-01,2031-06-03,A";
    assert_says(&refusal(Kind::Bookings, file), &["`column.start=Odbiór` and `column.end=Zwrot`"]);
    let Err(Unreadable::Option { name, outline, .. }) = read(Kind::Bookings, file) else { panic!("it was read") };
    assert_eq!((name.as_str(), outline.headers.join(" ").as_str()), ("column.start", "Who Odbiór Zwrot Class"));
}

#[test]
fn an_update_needs_only_a_key_and_what_changes() {
    let updating = Options { update: true, ..options() };
    let sheet = Sheet::read(b"Booking No,Status,Koniec\nK1,cancelled,x", Kind::Bookings, &updating).unwrap();
    assert_eq!(rows(Kind::Bookings, &sheet), ["K1 / cancelled"]);
    assert_says(&sheet.warnings.concat(), &["No column gives `start`", "\"Koniec\""]);
    assert_says(&refusal(Kind::Bookings, "Booking No,Status\nK1,cancelled"), &["no column for `start`"]);
}
