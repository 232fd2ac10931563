//! `--facts`, on tables as people save them.

use crate::support::{Finished, Folder};

const STOCK: &str = "item,count,price\nécrou,40,0.25\n007,-3,2.5\n";
const ROWS: &str = "stock('007', -3, 2.5),\nstock(écrou, 40, 0.25).";

fn post(name: &str, content: impl AsRef<[u8]>, flags: &[&str]) -> Finished {
    let folder = Folder::with(&[("main.pl", ":- chr_constraint stock/3, pair/2.\npair(X, X) <=> fail.")]);
    folder.save(name.rsplit('=').next().unwrap(), content);
    folder.run("true", &[&["--facts", name], flags].concat())
}

#[test]
fn saved_forms_give_the_clean_result() {
    let texts = [
        STOCK.into(),
        STOCK.replace(',', "\t"),
        STOCK.replace(',', " | "),
        STOCK.replace(',', ";").replace('.', ","),
        STOCK.replace('\n', "\r\n"),
        STOCK.replace('\n', "\r"),
        STOCK.replace('\n', ",\n"),
        STOCK.replace('\n', "\n\n,,\n"),
        STOCK.replace("écrou", "\"écrou\""),
        STOCK.trim_end().into(),
        format!("\u{feff}{STOCK}"),
        format!("sep=,\n{STOCK}"),
    ];
    let latin1: Vec<u8> = STOCK.chars().map(|letter| letter as u8).collect();
    let utf16: Vec<u8> = format!("\u{feff}{STOCK}").encode_utf16().flat_map(u16::to_le_bytes).collect();

    for saved in texts.map(String::into_bytes).into_iter().chain([latin1, utf16]) {
        post("stock.csv", saved, &[]).answers(ROWS);
    }
}

#[test]
fn a_title_is_left_out_with_a_note() {
    for title in ["Stock in May\n", "Stock in May,,\n,,\n"] {
        let posted = post("stock.csv", format!("{title}{STOCK}"), &[]);
        posted.says(0, &["taken for a title", "stock.csv:1:1"]);
        assert_eq!(posted.out.trim_end(), ROWS);
    }
    assert_eq!(post("pair.csv", "Couples,\n,\nann,bob\n", &[]).out, "pair(ann, bob).\n");
}

#[test]
fn a_doubtful_first_row_gets_a_note_and_a_flag_settles_it() {
    let words = "parent,child\nann,bob\n";
    post("pair.csv", words, &[]).says(0, &["taken for data", "--header"]);
    post("pair.csv", words, &["--header"]).answers("pair(ann, bob).");
    post("pair.csv", words, &["--no-header"]).answers("pair(ann, bob),\npair(parent, child).");

    let gappy = post("pair.csv", "name,age\nann,31\nbob,n/a\ncy,40\n", &[]);
    gappy.says(0, &["taken for a header", "`n/a` is read as an atom", "pair.csv:3:1"]);
    assert_eq!(gappy.out, "pair(cy, 40),\npair(bob, 'n/a'),\npair(ann, 31).\n");
}

#[test]
fn what_could_be_misread_is_pointed_out() {
    post("pair.csv", "a,\"1,200\"\n", &[]).says(0, &["`1,200` is read as an atom"]);
    post("pair.csv", "a,1\nb,2\nTotal,3\n", &[]).says(0, &["a sum of the other rows", "pair.csv:3:1"]);
    post("pair.csv", "", &[]).says(0, &["no rows"]);
}

#[test]
fn a_broken_row_is_an_error_with_its_line() {
    post("pair.csv", "a,1\nb,2\n\nc\nd,4\n", &[]).says(2, &["2 columns, and this row has 1", "pair.csv:4:1"]);
    post("pair.csv", "a,1\nb,2,3\nd,4\n", &[]).says(2, &["2 columns, and this row has 3", "pair.csv:2:1"]);
    post("pair.csv", "a,1\nb,\"2\nd,4\n", &[]).says(2, &["never closed", "pair.csv:2:1"]);
}

#[test]
fn rows_are_named_after_the_file_or_as_told() {
    post("Stock.TSV", STOCK.replace(',', "\t"), &[]).answers(ROWS);
    post("stock=may.csv", STOCK, &[]).answers(ROWS);
    post("may.csv", STOCK, &[]).says(2, &["unknown predicate may/3", "--facts NAME=FILE"]);
}

#[test]
fn a_prolog_file_gives_its_terms() {
    post("some.pl", "pair(a, \"b\").\nstock(1, 2, 3).", &[]).answers("stock(1, 2, 3),\npair(a, \"b\").");
    post("some.pl", "pair(a, b) :- true.", &[]).says(2, &["holds no rules", "some.pl:1:1"]);
    post("some.pl", "pair(a, b).\npair(a, a).", &[]).says(1, &["posting pair(a,a) fails", "some.pl:2:1"]);
}

#[test]
fn rules_fire_as_a_long_table_is_posted() {
    let rows: String = (1..=100_000).map(|number| format!("bolt,{number}\n")).collect();
    let rule = "stock(Item, M), stock(Item, N) <=> Sum is M + N, stock(Item, Sum).";
    let folder = Folder::with(&[("main.pl", rule), ("stock.csv", &rows)]);
    folder.run("true", &["--facts", "stock.csv", "--max-memory", "8M"]).answers("stock(bolt, 5000050000).");
}

#[test]
fn a_doubtful_first_row_gets_a_note() {
    post("pair.csv", "ann,n/a\nbob,12\n", &[]).says(0, &["the first row is taken for a header"]);
    post("stock.csv", "id,2020,2021\na,1,2\n", &[]).says(0, &["the first row is taken for data"]);
}

#[test]
fn a_quote_after_a_space_is_not_taken_for_text() {
    post("pair.csv", "a, \"b,c\"\nd, \"e,f\"\n", &[]).says(2, &["a space before it", "pair.csv:1:"]);
}
