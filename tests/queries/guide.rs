//! Runs the requests of docs/front-end.md, and holds the answers to what it shows.

use fleetfit_wire::Role;
use serde_json::Value;

use crate::support::{App, Client, Response};

const GUIDE: &str = include_str!("../../docs/front-end.md");

/// Whether the answer has all that the guide shows. An ellipsis stands for any text.
fn shows(shown: &Value, answer: &Value) -> bool {
    match (shown, answer) {
        (Value::Object(fields), _) => fields.iter().all(|(name, value)| shows(value, &answer[name])),
        (Value::Array(shown), Value::Array(all)) => {
            shown.len() == all.len() && shown.iter().zip(all).all(|(shown, answer)| shows(shown, answer))
        }
        _ => shown == answer || shown == "…" && answer.is_string(),
    }
}

fn send(client: &Client, head: &str, body: Option<Value>, id: &str) -> Response {
    let mut lines = head.lines();
    let (method, path) = lines.next().and_then(|line| line.split_once(' ')).unwrap();
    let headers = lines.map(|line| line.split_once(": ").unwrap());
    let client = headers.fold(client.clone(), |client, (name, value)| client.with_header(name, value));
    client.send(method, &path.replace("{id}", id), body)
}

#[test]
fn the_guide_gets_the_answers_that_it_shows() {
    let app = App::start();
    let (mut client, mut id, mut last, mut answers) = (Client::clone(&app), String::new(), None::<Response>, 0);
    for block in GUIDE.split("```").skip(1).step_by(2) {
        let Some(message) = block.strip_prefix("http\n") else {
            assert_eq!(block, "sh\nfleetfit keys create --role booking --channel web --fleet lisbon\n");
            client = app.with_key(&app.key(Role::Booking, Some("web"), &["lisbon"]));
            continue;
        };
        let (head, body) = message.split_once("\n\n").unwrap_or((message, ""));
        let body = (!body.is_empty()).then(|| serde_json::from_str(body).unwrap());
        if let Ok(status) = head.parse() {
            let answer = last.take().unwrap().expect(status);
            assert!(shows(&body.unwrap(), &answer), "the guide shows {message}but the answer is {answer}");
            id = answer["id"].as_str().map_or(id, Into::into);
            answers += 1;
        } else if let Some(unshown) = last.replace(send(&client, head, body, &id)) {
            assert!(unshown.status < 300, "{unshown:?}");
        }
    }
    assert_eq!(answers, 6);
}
