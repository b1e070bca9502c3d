//! The columns that name branches, and the files of branches and routes.

use super::*;

const CARS: &str = "Unit,Class,Home Branch,Location\nV1,A,lis,\nV2,A,LIS,=FAO\nV3,A,,=FAO";
const BLOCKS: &str = "Unit,Date,Days,Branch\nV1,2031-07-01,1,=FAO\nV2,2031-07-01,1,";
const TRIPS: &str = "Pickup,Days,Class,Pickup Location,Drop-off Location\n\
                     2031-06-01,2,A,LIS,=FAO\n2031-06-01,2,A,=FAO,\n2031-06-01,2,A,,";
const FILES: [(&str, &str, u64); 3] = [("vehicles", CARS, 3), ("maintenance", BLOCKS, 2), ("bookings", TRIPS, 3)];

/// One id looks like a formula, and no route leads to Madeira.
fn country(app: &App, id: &str) -> Client {
    let fleet = app.fleet_with(json!({"id": id}), &[]);
    fleet.add_branches(&["LIS", "=FAO", "FNC"], &[("LIS", "=FAO", 180, 60)]);
    fleet
}

fn filled(app: &App) -> Client {
    let fleet = country(app, "test");
    for (kind, file, rows) in FILES {
        assert_eq!(outcome(import(&fleet, kind, file)), (rows, 0, vec![]));
    }
    fleet
}

/// The branches of each vehicle, block and booking.
fn places(fleet: &Client) -> [Vec<String>; 3] {
    let of = |item: &Value| {
        let named = ["home_branch", "branch", "pickup_branch", "return_branch"].map(|field| item[field].as_str());
        named.into_iter().flatten().collect::<Vec<_>>().join(" ")
    };
    ["/vehicles", "/maintenance", "/bookings"].map(|path| fleet.list(path).iter().map(of).collect())
}

#[test]
fn rows_are_at_their_branches_and_can_be_sent_twice() {
    let app = App::start();
    let fleet = filled(&app);
    let [vehicles, blocks, bookings] = places(&fleet);
    assert_eq!(vehicles, ["LIS LIS", "LIS =FAO", "=FAO =FAO"]);
    assert_eq!(blocks, ["=FAO", "LIS"]);
    assert_eq!(bookings, ["LIS =FAO", "=FAO =FAO", "LIS LIS"]);
    for (kind, file, rows) in FILES {
        assert_eq!(outcome(import(&fleet, kind, file)), (0, rows, vec![]));
    }

    let moved = import(&fleet, "vehicles", "id,model,branch\nV2,A,LIS").expect(200);
    assert_says(&moved["warnings"], &["another branch", "row 2", "V2"]);
    assert_eq!(faults(import(&fleet, "vehicles", "id,model,Base\nV2,A,FNC")), json!([[2, "Base"]]));
    let unplaced = import(&fleet, "vehicles", "id,model\nV3,A\nV4,A").expect(200);
    assert_says(&unplaced["warnings"], &["LIS", "column.home_branch"]);
    assert_eq!(unplaced["unchanged"], 1);
}

#[test]
fn an_unknown_branch_and_a_trip_with_no_route_are_errors_in_their_cells() {
    let app = App::start();
    let fleet = filled(&app);
    let file = "start,days,models,Branch,Return Branch\n2031-08-01,1,A,Paris,\n2031-08-01,1,A,LIS,FNC";
    assert_eq!(faults(import(&fleet, "bookings", file)), json!([[2, "Branch"], [3, "Return Branch"]]));
    assert_says(import(&fleet, "bookings", file).text(), &["Unknown branch", "Paris", "No chain of routes"]);
    assert_eq!(fleet.list("/bookings").len(), 3);
}

#[test]
fn an_export_keeps_where_everything_is() {
    let app = App::start();
    let fleet = filled(&app);
    fleet.post("/transfers", json!({"vehicle": "V3", "to": "LIS"})).expect(201);
    assert_says(fleet.get("/export/vehicles").text(), &["home_branch,branch,plate\r\n", "V3,A,,,'=FAO,LIS,\r\n"]);
    for format in ["csv", "tsv", "xlsx"] {
        let copy = country(&app, format);
        for (kind, _, rows) in FILES {
            let file = fleet.get(&format!("/export/{kind}?format={format}")).bytes;
            assert_eq!(outcome(import(&copy, kind, &file)), (rows, 0, vec![]));
            assert_eq!(outcome(import(&fleet, kind, &file)), (0, rows, vec![]));
        }
        assert_eq!(places(&copy), places(&fleet), "as {format}");
    }
}

#[test]
fn a_fleet_with_no_branches_takes_the_rows_and_warns_of_several_places() {
    let app = App::start();
    let fleet = app.fleet(&[]);
    let warns_of_places = FILES.map(|(kind, file, rows)| {
        let report = import(&fleet, kind, file).expect(200);
        assert_eq!(report["created"], rows);
        report["warnings"].to_string().contains("no branches")
    });
    assert_eq!(warns_of_places, [true, false, true]);
    assert!(places(&fleet).concat().iter().all(String::is_empty));
    assert!(FILES.iter().all(|(kind, ..)| !fleet.get(&format!("/export/{kind}")).text().contains("branch")));
}

#[test]
fn a_firm_with_three_branches_moves_in_from_its_own_spreadsheets() {
    let app = App::start();
    let fleet = app.fleet_with(json!({"id": "firm"}), &[]);
    let files = [
        ("branches", "Código;Filial;Morada\nLIS;Lisboa;Rua 1\nFAO;Faro;Rua 2\nOPO;Porto;Rua 3", 3),
        ("routes", ";Lisboa;Faro;Porto\nLisboa;-;2:50;3:10\nFaro;;-;\nPorto;;;-", 2),
        (
            "vehicles",
            "Nº Frota;Matrícula;Grupo;Estação;Estado\n01;AA-11-AA;B;Lisboa;Ativo\n02;BB-22-BB;B;Porto;Vendido\nTotal;2",
            2,
        ),
        ("maintenance", "Matrícula;Data;Serviço\naa11aa;20 jun 2031;Pneus", 1),
        (
            "bookings",
            "Nº Reserva;Levantamento;Hora;Devolução;Hora;Grupo;Local de levantamento;Local de devolução\nR1;13/06/2031;10h;14/06/2031;9h30;B;Faro;Porto",
            1,
        ),
    ];
    for (kind, file, rows) in files {
        let report = import(&fleet, "auto", file).expect(200);
        assert_eq!((&report["kind"], &report["created"]), (&json!(kind), &json!(rows)), "{report}");
        assert_eq!(update(&fleet, "auto", file), [0, 0, rows]);
        let export = fleet.get(&format!("/export/{kind}?format=xlsx")).bytes;
        assert_eq!(outcome(import(&fleet, "auto", export)), (0, rows, vec![]));
    }
    assert_eq!(fleet.get("/export/routes").text(), "from,to,minutes,cost\r\nLIS,FAO,170,170\r\nLIS,OPO,190,190\r\n");
    assert_eq!(
        listed(&fleet, "/bookings", &["vehicles", "pickup_branch", "return_branch", "ends_at"]),
        json!([[["01"], "FAO", "OPO", "2031-06-14T09:30:00+00:00"]])
    );
}

#[test]
fn branches_and_routes_are_updated_and_decided() {
    let app = App::start();
    let fleet = country(&app, "test");
    assert_says(import(&fleet, "branches", "id,name\nLIS,Lisbon").expect_problem(422, "invalid"), &["`update`"]);
    assert_eq!(update(&fleet, "branches", "id,name\nlis,Lisbon\nOPO,Porto\nFNC,"), [1, 1, 1]);
    assert_eq!(
        faults(import(&fleet, "routes", "from,to,minutes\nLIS,=FAO,170\nLIS,Paris,1\nLIS,OPO,0")),
        json!([[2, "minutes"], [3, "to"], [4, "minutes"]])
    );
    assert_eq!(update(&fleet, "routes", "from,to,minutes\nLisbon,=FAO,170\nOPO,OPO,0"), [0, 1, 0]);
    assert_eq!(
        fleet.get("/routes").expect(200)["routes"],
        json!([{"from": "LIS", "to": "=FAO", "minutes": 170, "cost": 60}])
    );

    import(&fleet, "vehicles", "id,model\nV1,A").expect(200);
    import(&fleet, "bookings", "start,days,models,branch\n2031-05-02,1,A,=FAO").expect(200);
    import(&fleet, "routes?update=true&skip_invalid=true", "from,to,hours\nLIS,=FAO,48")
        .expect_problem(409, "infeasible");
    assert_eq!(update(&fleet, "vehicles", "id,home_branch,branch\nV1,=FAO,=FAO"), [0, 1, 0]);
    assert_eq!(update(&fleet, "routes", "from,to,hours\nLIS,=FAO,48"), [0, 1, 0]);
}
