//! The examples in a page of Markdown.

use serde_json::Value;

/// An `sh` block, and the `http` block after it, if there is one.
pub struct Example {
    pub commands: &'static str,
    pub answer: Option<&'static str>,
}

pub fn examples(page: &'static str) -> Vec<Example> {
    let mut examples = Vec::new();
    for block in page.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            ("sh", commands) => examples.push(Example { commands, answer: None }),
            ("http", answer) => examples.last_mut().unwrap().answer = Some(answer),
            _ => {}
        }
    }
    examples
}

impl Example {
    /// Where the page shows no answer, every request must have succeeded.
    pub fn check(&self, output: &str, year: &str) {
        let (commands, output) = (self.commands, output.replace('\r', ""));
        let Some(shown) = self.answer.map(|answer| answer.replace("$YEAR", year)) else {
            let mut statuses = output.split("HTTP/1.1 ").skip(1);
            return assert!(statuses.all(|status| status.starts_with('2')), "{commands}printed\n{output}");
        };
        let body = |message: &str| serde_json::from_str(message.split_once("\n\n")?.1).ok();
        let agrees = shown.lines().next() == output.lines().next()
            && body(&shown).zip(body(&output)).is_some_and(|(shown, answer)| shows(&shown, &answer));
        assert!(agrees, "{commands}should print\n{shown}but printed\n{output}");
    }
}

/// Whether the answer has all that the page shows. An ellipsis stands for any text.
fn shows(shown: &Value, answer: &Value) -> bool {
    match (shown, answer) {
        (Value::Object(fields), _) => fields.iter().all(|(name, value)| shows(value, &answer[name])),
        (Value::Array(shown), Value::Array(all)) => {
            shown.len() == all.len() && shown.iter().zip(all).all(|(shown, answer)| shows(shown, answer))
        }
        _ => shown == answer || shown == "…" && answer.is_string(),
    }
}
