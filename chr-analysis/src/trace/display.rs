//! A trace as text and as JSON.

use super::{Firing, Shown, Step, Trace};
use chr_core::{EventKind, Miss, Outline};
use serde_json::{Map, Value, json};

impl Trace {
    /// Each step, with what was written since the one before.
    fn with_output(&self) -> impl Iterator<Item = (&Step, &str)> {
        self.steps.iter().scan(0, |seen, step| {
            let range = *seen..step.written.max(*seen);
            *seen = range.end;
            Some((step, self.output.get(range).unwrap_or("")))
        })
    }

    /// Each step as lines of text, and then any output that follows the last.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        let rest = self
            .output
            .get(self.steps.iter().map(|step| step.written).max().unwrap_or(0)..)
            .filter(|rest| !rest.is_empty());
        self.with_output().map(|(step, output)| step.text(output)).chain(rest.map(|rest| format!("output {rest:?}\n")))
    }

    /// The program's rules, for the `rules` of the JSON.
    pub fn rules_json(&self) -> Value {
        let rule = |(name, rule)| {
            let (text, line) = Outline(&self.program).written(rule).unwrap_or_default();
            json!({
                "name": name,
                "text": format!("{text}."),
                "line": line,
                "end_line": line + text.matches('\n').count(),
            })
        };
        Outline(&self.program).rules().map(rule).collect()
    }

    /// Each element of the JSON's `steps`.
    pub fn steps_json(&self) -> impl Iterator<Item = Value> {
        self.with_output().map(|(step, output)| step.json(output))
    }
}

impl Step {
    fn text(&self, output: &str) -> String {
        let output = Some(format!("{output:?}")).filter(|_| !output.is_empty());
        let (Some(firing), Some((_, rule))) = (&self.firing, &self.rule) else {
            return format!("{}{}\n", output.map_or(String::new(), |output| format!("output {output}\n")), self.text);
        };
        let list = |constraints: &[Shown]| constraints.iter().map(|(_, text)| &**text).collect::<Vec<_>>().join(", ");
        let bindings: Vec<String> = firing.bindings.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        let store = if self.store.is_empty() { "(empty)".into() } else { list(&self.store) };
        let rows = [
            list(&firing.kept),
            list(&firing.removed),
            list(&firing.added),
            bindings.join(", "),
            output.unwrap_or_default(),
            store,
        ];
        let rows = ["kept", "removed", "added", "bindings", "output", "store"]
            .into_iter()
            .zip(rows)
            .filter(|(_, value)| !value.is_empty());
        rows.fold(format!("{}. {rule}\n", firing.number), |text, (label, value)| {
            text + &format!("   {label:9}{value}\n")
        })
    }

    fn json(&self, output: &str) -> Value {
        let list = |constraints: &[Shown]| {
            constraints.iter().map(|(id, text)| json!({ "id": id, "term": &**text })).collect::<Value>()
        };
        let table = |pairs: &[(String, String)]| {
            Value::Object(pairs.iter().map(|(name, value)| (name.clone(), json!(value))).collect::<Map<_, _>>())
        };
        let (event, reason) = match self.kind {
            EventKind::Miss(Miss::NoMatch) => ("miss".into(), Some("no_match")),
            EventKind::Miss(Miss::NoPartner) => ("miss".into(), Some("no_partner")),
            EventKind::Miss(Miss::GuardFailed) => ("miss".into(), Some("guard_failed")),
            EventKind::Miss(_) => ("miss".into(), Some("already_fired")),
            kind => (format!("{kind:?}").to_lowercase(), None),
        };
        let mut json = json!({
            "event": event,
            "text": self.text,
            "depth": self.depth,
            "store": list(&self.store),
            "output": output,
        });
        if let Some((number, name)) = &self.rule {
            (json["rule"], json["rule_index"]) = (json!(name), json!(number));
        }
        reason.inspect(|reason| json["reason"] = json!(reason));
        match &self.firing {
            Some(Firing { number, kept, removed, added, substitution, bindings }) => {
                (json["number"], json["kept"], json["removed"], json["added"]) =
                    (json!(number), list(kept), list(removed), list(added));
                (json["match"], json["bindings"]) = (table(substitution), table(bindings));
            }
            None => json["constraints"] = list(&self.constraints),
        }
        json
    }
}
