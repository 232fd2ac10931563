//! A CSV or TSV file as people save it: finding its separator, its width and where its data starts.

use super::cells;
use chr::{Diagnostic, Error, Source, Term};
use chr_parser::Span;
use std::collections::BTreeMap;

const SEPARATORS: [u8; 4] = [b'\t', b';', b',', b'|'];
/// What people write for a missing value, and seldom call a column.
const GAPS: [&str; 6] = ["n/a", "na", "nan", "null", "none", "unknown"];
/// How many rows the separator and the header are judged by.
const SAMPLE: usize = 200;

pub struct Table<'s> {
    source: &'s Source,
    separator: u8,
    width: usize,
    /// How many of the rows that are not empty come before the data.
    skipped: usize,
    /// Whether each column's numbers have a comma for their point.
    decimal_commas: Vec<bool>,
    notes: Vec<Diagnostic>,
}

struct Row {
    cells: csv::StringRecord,
    span: Span,
}

impl Row {
    /// The number of cells up to the last that is not empty.
    fn filled(&self) -> usize {
        self.cells.len() - self.cells.iter().rev().take_while(|cell| cell.trim().is_empty()).count()
    }

    fn cell(&self, column: usize) -> &str {
        self.cells.get(column).unwrap_or_default().trim()
    }
}

/// How many of a column's filled cells are numbers.
struct Numbers {
    count: usize,
    cells: usize,
}

impl Numbers {
    fn are_all(&self) -> bool {
        self.count > 0 && self.count == self.cells
    }

    fn are_most(&self) -> bool {
        2 * self.count > self.cells
    }
}

/// The rows that are not empty.
fn rows(source: &Source, separator: u8) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    let text = source.text();
    // The text is decoded and rows may differ in length, so there is no error left to meet.
    let records = builder.from_reader(text.as_bytes()).into_records().map_while(Result::ok);

    let rows = records.map(move |cells| {
        let after_last = cells.position().map_or(0, |position| position.byte() as usize);
        let start = text.len() - text[after_last..].trim_start_matches('\n').len();
        let length = text[start..].find('\n').unwrap_or(text.len() - start);
        Row { cells, span: Span { source: 0, start: start as u32, end: (start + length) as u32 } }
    });
    rows.filter(|row| row.filled() > 0)
}

/// The commonest number of cells, and how many of the first rows have it.
fn shape(source: &Source, separator: u8) -> (usize, usize) {
    let mut counts = BTreeMap::<usize, usize>::new();
    rows(source, separator).take(SAMPLE).for_each(|row| *counts.entry(row.cells.len()).or_default() += 1);
    let is_table = counts.iter().any(|(&width, &count)| width > 1 && 2 * count + 2 >= counts.values().sum());
    counts.into_iter().filter(|&(width, _)| width > 1 || !is_table).max_by_key(|&(_, count)| count).unwrap_or((1, 0))
}

impl<'s> Table<'s> {
    pub fn new(source: &'s Source, has_header: Option<bool>) -> Result<Table<'s>, Error> {
        let announced = source.text().strip_prefix("sep=").and_then(|rest| rest.bytes().next()).filter(u8::is_ascii);
        let fit =
            |&separator: &u8| Some(shape(source, separator)).filter(|&(width, _)| width > 1).map(|(_, rows)| rows);
        let separator = announced.or(SEPARATORS.into_iter().rev().max_by_key(fit)).unwrap_or(b',');
        let mut table = Table {
            source,
            separator,
            width: 0,
            skipped: announced.iter().count(),
            decimal_commas: Vec::new(),
            notes: Vec::new(),
        };
        table.check_quotes()?;
        table.check_padded_quotes()?;

        // A column that is empty all the way down comes of a separator at the end of each line.
        let widest = rows(source, separator).map(|row| row.filled()).max().unwrap_or(0);
        table.width = shape(source, separator).0.min(widest);
        table.decimal_commas = (0..table.width).map(|column| table.has_decimal_comma(column)).collect();

        let sample: Vec<Row> = rows(source, separator).skip(table.skipped).take(SAMPLE).collect();
        let titles = table.count_titles(&sample, has_header);
        if let Some((first, others)) = sample[titles..].split_first() {
            let has_header = has_header.unwrap_or_else(|| table.judge_header(first, others));
            table.skipped += titles + usize::from(has_header);
        }
        table.note_odd_cells();
        table.note_last_row();
        Ok(table)
    }

    pub fn notes(&self) -> &[Diagnostic] {
        &self.notes
    }

    pub fn rows(&self) -> impl Iterator<Item = Result<(Vec<Term>, Span), Error>> {
        self.data().map(|row| {
            if row.cells.len() < self.width || row.filled() > self.width {
                let count = if row.filled() > self.width { row.filled() } else { row.cells.len() };
                let message = format!("the table has {} columns, and this row has {count}", self.width);
                return Err(Diagnostic::error(message).at(self.source.place(row.span)).into());
            }
            let values = row
                .cells
                .iter()
                .zip(&self.decimal_commas)
                .map(|(cell, &has_comma)| cells::value(cell.trim(), has_comma));
            Ok((values.collect(), row.span))
        })
    }

    fn data(&self) -> impl Iterator<Item = Row> + use<'s> {
        rows(self.source, self.separator).skip(self.skipped)
    }

    fn is_number(&self, row: &Row, column: usize) -> bool {
        cells::number(row.cell(column), self.decimal_commas[column]).is_some()
    }

    /// A quote that is never closed would silently make one cell of all that follows.
    fn check_quotes(&self) -> Result<(), Error> {
        let Some(last) = rows(self.source, self.separator).last() else { return Ok(()) };
        let rest = &self.source.text()[last.span.start as usize..];
        if rest.matches('"').count() % 2 == 1 && last.cells.iter().any(|cell| cell.contains('\n')) {
            return Err(Diagnostic::error("a quote in this row is never closed")
                .at(self.source.place(last.span))
                .into());
        }
        Ok(())
    }

    /// A quote counts only at the very start of a cell. After a space it would silently become a part of the text.
    fn check_padded_quotes(&self) -> Result<(), Error> {
        let is_padded = |cell: &str| cell.starts_with(' ') && cell.trim_start().starts_with('"');
        let written = [format!("{} ", char::from(self.separator)), "\n ".into()];
        let line = |row: &Row| &self.source.text()[row.span.start.saturating_sub(1) as usize..row.span.end as usize];
        let is_misread =
            |row: &Row| row.cells.iter().any(is_padded) && written.iter().any(|gap| line(row).contains(gap));

        match self.source.text().contains(" \"").then(|| rows(self.source, self.separator).find(is_misread)).flatten() {
            Some(row) => {
                let error = Diagnostic::error("a quoted cell has a space before it").at(self.source.place(row.span));
                Err(error.with_help("put the opening quote right after the separator").into())
            }
            None => Ok(()),
        }
    }

    /// `2,5` shows that a comma is a point. `1,234` alone does not.
    fn has_decimal_comma(&self, column: usize) -> bool {
        let is_telling = |cell: &str| {
            let parts = cell.split_once(',').filter(|_| cells::number(cell, true).is_some());
            parts.is_some_and(|(whole, decimals)| {
                decimals.len() != 3 || whole.len() > 4 || whole.ends_with('0') && whole.len() == 1
            })
        };
        self.source.text().contains(',') && self.data().take(50 * SAMPLE).any(|row| is_telling(row.cell(column)))
    }

    /// A title has only its first cell filled. One with as many cells as the table could be data, unless a header or an
    /// empty row follows.
    fn count_titles(&mut self, sample: &[Row], has_header: Option<bool>) -> usize {
        let is_lone = |row: &&Row| row.filled() == 1 && self.width > 1 && !self.is_number(row, 0);
        let lone = sample.iter().take_while(is_lone).count().min(sample.len().saturating_sub(1));
        let short = sample[..lone].iter().take_while(|row| row.cells.len() < self.width).count();
        let header_follows = || has_header.unwrap_or_else(|| self.is_above_numbers(&sample[lone], &sample[lone + 1..]));
        let gap_follows = || {
            let between = &self.source.text()[sample[lone - 1].span.end as usize..sample[lone].span.start as usize];
            between.matches('\n').count() > 1 && sample[lone..].iter().all(|row| row.filled() > 1)
        };

        let titles = if lone > short && (header_follows() || gap_follows()) { lone } else { short };
        if titles > 0 {
            self.note(&sample[0], "this is taken for a title, and left out".into(), None);
        }
        titles
    }

    fn is_above_numbers(&self, first: &Row, others: &[Row]) -> bool {
        (0..self.width).any(|column| self.is_text(first, column) && self.count_numbers(others, column).are_all())
    }

    fn is_text(&self, row: &Row, column: usize) -> bool {
        row.cell(column).contains(char::is_alphabetic) && !self.is_number(row, column)
    }

    fn count_numbers(&self, rows: &[Row], column: usize) -> Numbers {
        let filled = || rows.iter().filter(|row| !row.cell(column).is_empty());
        let is_numeric = |row: &&Row| self.is_number(row, column) || cells::resembles_number(row.cell(column));
        Numbers { count: filled().filter(is_numeric).count(), cells: filled().count() }
    }

    /// Whether a row ends like `2020, 2021`, which may be the names of columns.
    fn names_years(&self, row: &Row) -> bool {
        let year = |column| row.cell(column).parse::<u32>().ok().filter(|year| (1800..2200).contains(year));
        self.width > 2 && year(self.width - 2).zip(year(self.width - 1)).is_some_and(|(one, next)| one + 1 == next)
    }

    fn judge_header(&mut self, first: &Row, others: &[Row]) -> bool {
        let has_number = (0..self.width).any(|column| self.is_number(first, column));
        let marks_gap = |column| GAPS.contains(&&*first.cell(column).to_lowercase());
        let is_above_numbers = self.is_above_numbers(first, others);
        if is_above_numbers && !(0..self.width).any(marks_gap) {
            return true;
        } else if has_number && !is_above_numbers && !self.names_years(first) {
            return false;
        }

        let is_header =
            (0..self.width).any(|column| self.is_text(first, column) && self.count_numbers(others, column).are_most());
        let (message, help) = match is_header {
            true => (
                "the first row is taken for a header",
                "`--no-header` keeps it, and `--header` says that this is right",
            ),
            false => (
                "the first row is taken for data",
                "`--header` leaves it out, and `--no-header` says that this is right",
            ),
        };
        self.note(first, message.into(), Some(help));
        is_header
    }

    /// Points to the first cell of each column that becomes an atom where a reader would expect a number.
    fn note_odd_cells(&mut self) {
        let sample: Vec<Row> = self.data().take(SAMPLE).collect();
        let has_numbers = |column| 2 * sample.iter().filter(|row| self.is_number(row, column)).count() > sample.len();
        let mut unnoted: Vec<(usize, bool)> = (0..self.width).map(|column| (column, has_numbers(column))).collect();

        let width = self.width;
        for row in self.data().filter(|row| row.cells.len() >= width) {
            unnoted.retain(|&(column, has_numbers)| {
                let cell = row.cell(column);
                let is_date = || cell.matches(['-', '.']).count() > 1;
                let is_odd =
                    (has_numbers || cells::resembles_number(cell) && !is_date()) && !self.is_number(&row, column);
                if is_odd {
                    let shown = if cell.is_empty() { "an empty cell".into() } else { format!("`{cell}`") };
                    self.note(
                        &row,
                        format!("{shown} is read as an atom, not as a number"),
                        Some("write a number as in 1234.5"),
                    );
                }
                !is_odd
            });
        }
    }

    fn note_last_row(&mut self) {
        match self.data().last() {
            None => self.notes.push(Diagnostic::warning(format!("{} has no rows of data", self.source.name()))),
            Some(last) if ["total", "totals", "sum"].contains(&last.cell(0).to_lowercase().trim_end_matches(':')) => {
                self.note(&last, "this looks like a sum of the other rows, and is posted like them".into(), None);
            }
            Some(_) => {}
        }
    }

    fn note(&mut self, row: &Row, message: String, help: Option<&str>) {
        let mut note = Diagnostic::warning(message).at(self.source.place(row.span));
        note.help = help.map(String::from);
        self.notes.push(note);
    }
}
