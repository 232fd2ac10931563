//! A feature-tree solution, for people, as JSON and as a picture.

use chr::ft::{Explanation, Model, Solution, Theory};
use chr_analysis::{Look, Picture};
use serde_json::{Map, Value, json};

pub fn theory_named(name: &str) -> Theory {
    if name == Theory::Records.name() { Theory::Records } else { Theory::Files }
}

pub fn solution_text(solution: &Solution, explanation: Option<&Explanation>) -> String {
    let mut text = format!("{}\n", solution.verdict);
    text.extend(solution.remainder.iter().map(|remainder| format!("remainder: {remainder}\n")));
    text.extend(solution.model.iter().map(Model::to_string));
    if let Some(Explanation { core, rule, .. }) = explanation {
        text += &rule.as_ref().map_or("these clash:\n".into(), |rule| format!("these clash, by the rule {rule}:\n"));
        for conjunct in core {
            let place =
                conjunct.place.as_ref().map_or(String::new(), |place| format!("{}:{}", place.line, place.column));
            text += &format!("  {place:7} {}\n", conjunct.text);
        }
    }
    text
}

pub fn solution_json(theory: Theory, solution: &Solution, explanation: Option<&Explanation>) -> Value {
    let mut json = json!({ "verdict": solution.verdict.to_string() });
    if let Some(remainder) = &solution.remainder {
        json["remainder"] = remainder.to_string().into();
    }
    if let Some(model) = &solution.model {
        json["model"] = model_json(theory, model);
    }
    if let Some(Explanation { core, rule, .. }) = explanation {
        let conjuncts = core.iter().map(|conjunct| {
            let (line, column) = conjunct.place.as_ref().map(|place| (place.line, place.column)).unzip();
            json!({ "text": conjunct.text, "line": line, "column": column })
        });
        (json["core"], json["rule"]) = (conjuncts.collect(), json!(rule));
    }
    json
}

fn model_json(theory: Theory, model: &Model) -> Value {
    let nodes = model.nodes.iter().map(|node| match theory {
        Theory::Files if node.label != "dir" => json!({ "kind": node.label }),
        Theory::Files => json!({ "kind": node.label, "features": node.features }),
        _ => json!({ "sort": node.label, "features": node.features }),
    });
    let roots: Map<_, _> = model.roots.iter().map(|(variable, node)| (variable.clone(), json!(node))).collect();
    json!({ "nodes": nodes.collect::<Value>(), "roots": roots })
}

pub fn model_picture(model: &Model) -> Picture {
    let nodes = model.nodes.iter().zip(model.variables()).map(|(node, variables)| match variables[..] {
        [] => (node.label.clone(), Look::Plain),
        _ => (format!("{}: {}", variables.join(", "), node.label), Look::Start),
    });
    let edges = model
        .nodes
        .iter()
        .enumerate()
        .flat_map(|(from, node)| node.features.iter().map(move |(feature, &to)| (from, to, feature.clone())));
    Picture { nodes: nodes.collect(), edges: edges.collect() }
}
