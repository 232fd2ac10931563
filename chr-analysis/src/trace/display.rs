//! A trace as text and as JSON.

use super::{Shown, Step, Steps};
use chr_core::{EventKind, Miss, Outline, Program};
use serde::{Serialize, Serializer};

/// A rule as it was written.
#[derive(Clone, Debug, Serialize)]
pub struct RuleText {
    name: String,
    text: String,
    line: usize,
    end_line: usize,
}

impl RuleText {
    /// Each rule of a program.
    pub fn all(program: &Program) -> Vec<RuleText> {
        let written = |(name, rule)| {
            let (text, line) = Outline(program).written(rule).unwrap_or_default();
            RuleText { name, text: format!("{text}."), line, end_line: line + text.matches('\n').count() }
        };
        Outline(program).rules().map(written).collect()
    }
}

impl Steps {
    /// Each step, with what was written since the one before.
    fn with_output(&self) -> impl Iterator<Item = (&Step, &str)> {
        self.all.iter().scan(0, |seen, step| {
            let range = *seen..step.written.max(*seen);
            *seen = range.end;
            Some((step, self.output.get(range).unwrap_or("")))
        })
    }

    /// Each step as lines of text, and then any output that follows the last.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        let shown = self.all.iter().map(|step| step.written).max().unwrap_or(0);
        let rest = self.output.get(shown..).filter(|rest| !rest.is_empty());
        self.with_output().map(|(step, output)| step.text(output)).chain(rest.map(|rest| format!("output {rest:?}\n")))
    }

    /// Drops the output after about this many bytes.
    pub fn keep_output(&mut self, bytes: usize) {
        self.output.truncate(self.output.floor_char_boundary(bytes));
    }
}

impl Serialize for Steps {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.with_output().map(|(step, output)| step.record(output)))
    }
}

#[derive(Serialize)]
struct StepRecord<'s> {
    event: String,
    text: &'s str,
    depth: usize,
    store: Listed<'s>,
    output: &'s str,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<&'s str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rule_index: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'static str>,
    #[serde(flatten)]
    details: Details<'s>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Details<'s> {
    Firing {
        number: u64,
        kept: Listed<'s>,
        removed: Listed<'s>,
        added: Listed<'s>,
        r#match: Table<'s>,
        bindings: Table<'s>,
    },
    Other {
        constraints: Listed<'s>,
    },
}

struct Listed<'s>(&'s [Shown]);

impl Serialize for Listed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Entry<'s> {
            id: u64,
            term: &'s str,
        }
        serializer.collect_seq(self.0.iter().map(|(id, term)| Entry { id: *id, term }))
    }
}

struct Table<'s>(&'s [(String, String)]);

impl Serialize for Table<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(name, value)| (name, value)))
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

    fn record<'s>(&'s self, output: &'s str) -> StepRecord<'s> {
        let (event, reason) = match self.kind {
            EventKind::Miss(Miss::NoMatch) => ("miss".into(), Some("no_match")),
            EventKind::Miss(Miss::NoPartner) => ("miss".into(), Some("no_partner")),
            EventKind::Miss(Miss::GuardFailed) => ("miss".into(), Some("guard_failed")),
            EventKind::Miss(_) => ("miss".into(), Some("already_fired")),
            kind => (format!("{kind:?}").to_lowercase(), None),
        };
        let details = match &self.firing {
            Some(firing) => Details::Firing {
                number: firing.number,
                kept: Listed(&firing.kept),
                removed: Listed(&firing.removed),
                added: Listed(&firing.added),
                r#match: Table(&firing.substitution),
                bindings: Table(&firing.bindings),
            },
            None => Details::Other { constraints: Listed(&self.constraints) },
        };
        let (rule_index, rule) = self.rule.as_ref().map(|(number, name)| (*number, name.as_str())).unzip();
        StepRecord {
            event,
            text: &self.text,
            depth: self.depth,
            store: Listed(&self.store),
            output,
            rule,
            rule_index,
            reason,
            details,
        }
    }
}
