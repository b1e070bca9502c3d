use super::*;

#[test]
fn the_answer_shows_how_the_file_was_read() {
    let app = App::start();
    let report = import(&app.fleet(&[]), "vehicles?dry_run=true", VEHICLES).expect(200);
    assert_eq!(
        report["columns"],
        json!({"id": "Fleet No", "model": "Class", "plate": "Reg Plate", "in_service_from": "In Service Date", "retired_from": "Retired From"})
    );
    assert_eq!(report["ignored_columns"], json!([]));
    assert_eq!(
        report["rows"][0],
        json!({"id": "01035", "model": "CDMR", "plate": "AA-41-QT", "in_service_from": "2024-03-18"})
    );
}

#[test]
fn options_settle_what_the_file_leaves_open() {
    let app = App::start();
    let (fleet, file) = (app.fleet(&[]), "Prefixo;Modelo;Em serviço\n007;Gol;01/06/2031");
    let columns = "column.id=prefixo&column.model=modelo&column.in_service_from=Em+servi%C3%A7o";
    let problem = import(&fleet, &format!("vehicles?{columns}"), file).expect_problem(422, "invalid");
    assert_eq!(problem["errors"][0]["pointer"], "/date_order");
    assert_says(&problem["detail"], &["01/06/2031", "date_order"]);

    import(&fleet, &format!("vehicles?{columns}&date_order=mdy"), file).expect(200);
    assert_eq!(fleet.get("/vehicles/007").expect(200)["in_service_from"], "2031-01-06");
}

#[test]
fn a_repeated_id_is_unchanged_or_an_error_and_errors_come_all_at_once() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    let file = "Unit,Class,In service from,Retired from\n\
                a,cdmr,,\nA,IDAR,,\nB,IDAR,,\nb ,idar,,\nB,IDAR,2031-01-01,\n,,soon,\nC,IDAR,2031-02-01,2031-01-01\n";
    assert_eq!(
        faults(import(&fleet, "vehicles", file)),
        json!([
            [3, "Class"],
            [6, "In service from"],
            [7, "Unit"],
            [7, "Class"],
            [7, "In service from"],
            [8, "Retired from"]
        ])
    );
    assert_eq!(fleet.list("/vehicles").len(), 1);

    assert_eq!(outcome(import(&fleet, "vehicles?skip_invalid=true", file)), (1, 2, vec![3, 6, 7, 8]));
    assert_eq!(fleet.get("/vehicles/B").expect(200)["model"], "IDAR");
}

#[test]
fn a_column_that_the_file_lacks_is_not_compared() {
    let app = App::start();
    let fleet = app.fleet(&[]);
    import(&fleet, "vehicles", VEHICLES).expect(200);
    assert_eq!(outcome(import(&fleet, "vehicles", "id,model\n01035,CDMR")), (0, 1, vec![]));
}
