use super::*;

#[test]
fn a_file_is_decided_as_a_whole() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "IDAR")]);
    let file = "ref,start,days,models\nany,2031-06-01,3,cdmr; idar\nonly,2031-06-02,3,CDMR";
    assert_eq!(outcome(import(&fleet, "bookings", file)), (2, 0, vec![]));
    assert_eq!(by_reference(&fleet, "any")["vehicles"], json!(["B"]));
}

#[test]
fn what_cannot_be_served_is_refused_by_row_or_taken_earlier_rows_first() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR")]);
    let file =
        "Summer\nstart,days,models\n2031-07-01,1,CDMR\n2031-06-02,2,CDMR\n\n2031-06-03,3,CDMR\n2031-06-05,1,CDMR";
    for query in ["", "?dry_run=true"] {
        let refusal = import(&fleet, &format!("bookings{query}"), file).expect_problem(409, "infeasible");
        assert!([json!([4, 6]), json!([6, 7])].contains(&refusal["reason"]["rows"]), "{refusal}");
        assert_says(&refusal["detail"], &["rows ", "6"]);
    }
    assert_eq!(fleet.list("/bookings").len(), 0);

    let report = import(&fleet, "bookings?skip_invalid=true&dry_run=true", file).expect(200);
    assert_eq!(report["skipped"][0]["code"], "infeasible");
    assert_says(&report["skipped"][0]["detail"], &["3 June", "CDMR"]);
    assert_eq!(outcome(import(&fleet, "bookings?skip_invalid=true", file)), (3, 0, vec![6]));
    assert_eq!(outcome(import(&fleet, "bookings?skip_invalid=true", file)), (0, 3, vec![6]));
}

#[test]
fn skipping_takes_what_booking_row_by_row_would() {
    let app = App::start();
    let cars = [("A", "CDMR"), ("B", "CDMR"), ("C", "IDAR")];
    let [whole, singly] = ["whole", "singly"].map(|id| app.fleet_with(json!({"id": id}), &cars));
    let (mut file, mut refused) = ("start,days,models\n".to_owned(), Vec::new());
    for row in 2..42 {
        let (start, days) = (format!("2031-06-{:02}", 1 + row * 11 % 28), 1 + row * 7 % 5);
        let models = [&["CDMR"][..], &["IDAR", "CDMR"], &["IDAR"]][row as usize % 3];
        file += &format!("{start},{days},{}\n", models.join("|"));
        let answer = singly.post("/bookings", json!({"start_date": start, "days": days, "models": models}));
        refused.extend((answer.status != 201).then_some(row));
    }
    assert!((5..35).contains(&refused.len()));
    assert_eq!(outcome(import(&whole, "bookings?skip_invalid=true", file)), (40 - refused.len() as u64, 0, refused));
}

#[test]
fn a_row_under_way_that_names_no_car_gives_way_to_one_that_does() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "IDAR")]);
    let file = "ref,start,days,models,vehicles\n\
                any,2031-04-30,5,CDMR|IDAR,\nnamed,2031-04-29,5,CDMR,A\nthird,2031-05-02,1,IDAR,";
    assert_eq!(outcome(import(&fleet, "bookings?skip_invalid=true", file)), (2, 0, vec![4]));
    assert_eq!(by_reference(&fleet, "any")["vehicles"], json!(["B"]));
}

#[test]
fn one_file_sent_to_two_servers_at_once_is_stored_once() {
    let first = App::start();
    let second = first.another();
    let fleets = [first.fleet(&[("A", "CDMR"), ("B", "CDMR")]), second.in_fleet("test")];
    for month in 1..=8 {
        let file = format!("start,days,models\n2031-0{month}-10,1,CDMR");
        let created = crate::support::at_once(2, |server| outcome(import(&fleets[server], "bookings", &file)).0);
        assert_eq!(created.iter().sum::<u64>(), 1, "in month {month}");
    }
}

#[test]
fn a_firm_can_move_in_on_any_day() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR")]);
    let file = "ref,start,end,models,vehicles,status\n\
                over,2031-04-01,2031-04-10,CDMR,A,\nuntidy,2031-04-05,2031-04-12,CDMR,A,Confirmed\n\
                out,2031-04-28,2031-05-05,CDMR,B,\nnext,2031-05-03,2031-05-08,CDMR,B,\n\
                off,2031-05-03,2031-05-04,CDMR,,CANCELED";
    assert_eq!(outcome(import(&fleet, "bookings", file)), (5, 0, vec![]));
    let seen = |reference| {
        let booking = by_reference(&fleet, reference);
        json!([booking["status"], booking["vehicles"]])
    };
    assert_eq!([seen("over"), seen("untidy")], [json!(["completed", ["A"]]), json!(["completed", ["A"]])]);
    assert_eq!([seen("out"), seen("next")], [json!(["confirmed", ["B"]]), json!(["confirmed", ["A"]])]);
    assert_eq!(seen("off")[0], "cancelled");

    assert_eq!(outcome(import(&fleet, "bookings", file)), (0, 5, vec![]));
    app.set_time("2031-06-01T00:00Z");
    assert_eq!(outcome(import(&fleet, "bookings", file)), (0, 5, vec![]));
}

#[test]
fn equal_rows_are_one_booking_only_if_they_have_a_reference() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "CDMR"), ("C", "CDMR")]);
    let file = |row: &str, times| format!("ref,start,days,models,vehicles\n{}", row.repeat(times));
    assert_eq!(outcome(import(&fleet, "bookings", file(",2031-06-01,1,CDMR,\n", 2))), (2, 0, vec![]));
    assert_eq!(outcome(import(&fleet, "bookings", file(",2031-06-01,1,CDMR,\n", 3))), (1, 2, vec![]));
    assert_eq!(outcome(import(&fleet, "bookings", file("R1,2031-07-01,1,CDMR,A\n", 2))), (1, 1, vec![]));
    assert_eq!(outcome(import(&fleet, "bookings", file("R1,2031-07-01,1,CDMR,B\n", 1))), (0, 1, vec![]));

    let other_days = import(&fleet, "bookings", file("R1,2031-07-01,2,CDMR,\n", 1)).expect(200);
    assert_eq!(other_days["created"], 1);
    assert_says(&other_days["warnings"], &["row 2", "R1"]);
}

#[test]
fn an_old_file_does_not_revive_what_has_been_cancelled() {
    let app = App::start();
    let (fleet, file) = (app.fleet(&[("A", "CDMR")]), "ref,start,days,models\nR1,2031-06-01,1,CDMR");
    import(&fleet, "bookings", file).expect(200);
    fleet.post_empty(&format!("/bookings/{}/cancel", crate::support::id(&by_reference(&fleet, "R1")))).expect(200);

    let again = import(&fleet, "bookings", file).expect(200);
    assert_eq!((&again["created"], &again["unchanged"]), (&json!(0), &json!(1)));
    assert_says(&again["warnings"], &["row 2", "cancelled"]);
}

#[test]
fn every_fault_is_placed() {
    let app = App::start();
    let fleet = app.fleet(&[("A", "CDMR"), ("B", "IDAR")]);
    import(&fleet, "bookings", "id,start,days,models\nb1,2031-06-01,1,CDMR").expect(200);
    let file = "ID,Pickup,Days,Group,Qty,Car,Status\n\
                b1,2031-06-01,2,CDMR,,,\n,never,1,CDMR|XXAR,,Z,lost\n,2031-06-09,1,CDMR,4000000,,\n\
                ,2031-06-09,5000,CDMR,,,\nb2,2031-06-20,1,CDMR,,,\nb2,2031-06-20,1,IDAR,,,";
    assert_eq!(
        faults(import(&fleet, "bookings", file)),
        json!([[2, "ID"], [3, "Pickup"], [3, "Group"], [3, "Car"], [3, "Status"], [4, "Qty"], [5, "Days"], [7, "ID"]])
    );
    assert_eq!(fleet.list("/bookings").len(), 1);
}
