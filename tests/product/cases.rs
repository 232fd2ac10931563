//! The inputs under `tests/cases`, each with its right answer.

use crate::support::{chr, essence, items, run, text};
use serde_json::Value;

fn cases(lines: &str) -> impl Iterator<Item = Value> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap())
}

fn assert_answers_of_swi_prolog(lines: &str) {
    let summary = |run: &Value| {
        (text(&run["status"]), items(&run["answers"]).iter().map(essence).collect::<Vec<_>>(), text(&run["output"]))
    };
    let wrong = cases(lines).filter_map(|case| {
        let found =
            chr(&["run", "-", "-g", &text(&case["goal"]), "--limit", "20", "--json"], text(&case["program"])).json();
        (summary(&found) != summary(&case)).then(|| format!("{case}\n    found {found}\n"))
    });
    assert_eq!(wrong.collect::<String>(), "");
}

#[test]
fn programs_give_the_answers_of_swi_prolog() {
    assert_answers_of_swi_prolog(include_str!("../cases/programs.jsonl"));
}

#[test]
fn the_host_language_gives_the_answers_of_swi_prolog() {
    assert_answers_of_swi_prolog(include_str!("../cases/host.jsonl"));
}

#[test]
fn a_trace_agrees_with_the_untraced_run() {
    for case in cases(include_str!("../cases/programs.jsonl")) {
        let [ran, traced] = ["run", "trace"]
            .map(|command| chr(&[command, "-", "-g", &text(&case["goal"]), "--json"], text(&case["program"])).json());
        assert_eq!((&ran["status"], &ran["output"]), (&traced["status"], &traced["output"]), "{case}");
        assert_eq!(essence(&ran["answers"][0]), essence(&traced["answer"]), "{case}");
    }
}

/// Each block's title, its plain lines, and its questions.
fn blocks(file: &str) -> impl Iterator<Item = (&str, Vec<&str>, Vec<&str>)> {
    file.split("\n=== ").skip(1).map(|block| {
        let (title, lines) = block.split_once('\n').unwrap();
        let questions = lines.lines().filter_map(|line| line.strip_prefix("? ")).collect();
        (title, lines.lines().filter(|line| !line.starts_with("? ")).collect(), questions)
    })
}

#[test]
fn bundled_programs_meet_their_examples() {
    for (name, prelude, goals) in blocks(include_str!("../cases/bundled.txt")) {
        for goal in goals {
            let goal = prelude
                .iter()
                .map(|line| line.trim_start_matches("with "))
                .chain([goal])
                .collect::<Vec<_>>()
                .join(", ");
            assert_eq!(run(name, &goal).status, "success", "{name}: {goal}");
        }
    }
}

#[test]
fn analyses_give_the_textbook_verdicts() {
    let files = [
        include_str!("../cases/analysis.txt"),
        include_str!("../cases/textbook.txt"),
        include_str!("../cases/methods.txt"),
    ];
    for (title, lines, questions) in files.into_iter().flat_map(blocks) {
        for question in questions {
            let words = question
                .split('\'')
                .enumerate()
                .flat_map(|(at, part)| if at % 2 == 1 { vec![part] } else { part.split_whitespace().collect() });
            let (wanted, arguments): (Vec<&str>, Vec<&str>) =
                words.partition(|word| word.contains('=') && !word.contains('('));
            let finished = chr(&[&arguments[..], &["-", "--json"]].concat(), lines.join("\n"));
            for (field, allowed) in wanted.iter().filter_map(|pair| pair.split_once('=')) {
                let found = match &finished.json()[field] {
                    _ if field == "exit" => finished.code.to_string(),
                    Value::Array(items) => items.len().to_string(),
                    value => value.to_string().replace('"', ""),
                };
                assert!(allowed.split('|').any(|value| value == found), "{title}: {question}: {field} is {found}");
            }
        }
    }
}

#[test]
fn feature_tree_problems_get_their_verdicts() {
    for (theory, file) in [
        ("files", include_str!("../cases/files.txt")),
        ("files", include_str!("../cases/quantified.txt")),
        ("records", include_str!("../cases/records.txt")),
    ] {
        let (verdicts, problems): (Vec<&str>, Vec<&str>) =
            file.lines().skip(1).filter_map(|line| line.split_once(' ')).unzip();
        let solved =
            chr(&["ft", "solve", "--theory", theory, "-", "--lines", "--json", "--model"], problems.join("\n"));
        assert_eq!(cases(&solved.out).map(|result| text(&result["verdict"])).collect::<Vec<_>>(), verdicts);
        assert_eq!(solved.code, if verdicts.contains(&"error") { 2 } else { 0 });
    }
}
