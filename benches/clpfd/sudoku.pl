% Sudokus with 23 clues, generated to need much search. Each is searched to the end.
:- use_module(library(clpfd)).

puzzle(".6...7.417..2.....19....57..3.....62.........8.1....9............934.....5398....").
puzzle("......3.......756..21...4.7...2.1....5..9...6..24......7.5....36..1..9...8...4...").
puzzle("..1.......9...4.8.3.6....7.2.....5..9.......8..4.1.6...4...2...1.38.7.5....9...4.").

% Different is all_different or all_distinct.
sudoku(Different, Text, Cells) :-
    string_chars(Text, Chars),
    maplist(cell, Chars, Cells),
    Cells ins 1..9,
    rows(Cells, Rows),
    transpose(Rows, Columns),
    boxes(Rows, Boxes),
    append([Rows, Columns, Boxes], Groups),
    maplist(Different, Groups).

cell(Char, Cell) :- ( atom_number(Char, Clue) -> Cell = Clue ; true ).

rows([], []).
rows([A,B,C,D,E,F,G,H,I|Cells], [[A,B,C,D,E,F,G,H,I]|Rows]) :- rows(Cells, Rows).

boxes([], []).
boxes([[], [], []|Rows], Boxes) :- boxes(Rows, Boxes).
boxes([[A,B,C|Top], [D,E,F|Middle], [G,H,I|Bottom]|Rows], [[A,B,C,D,E,F,G,H,I]|Boxes]) :-
    boxes([Top, Middle, Bottom|Rows], Boxes).

% The same puzzle is another search when it is labelled from another corner, by columns, or from another band of rows.
arrangement(Cells, Arranged) :-
    rows(Cells, [A,B,C,D,E,F,G,H,I]),
    permutation([[A,B,C], [D,E,F], [G,H,I]], Bands),
    append(Bands, Rows),
    ( Lines = Rows ; transpose(Rows, Lines) ),
    ( Flipped = Lines ; reverse(Lines, Flipped) ),
    append(Flipped, Forwards),
    ( Arranged = Forwards ; reverse(Forwards, Arranged) ).

% Solves each puzzle in its first Count arrangements, of 48.
main(Different, Count) :-
    forall(
        ( puzzle(Text), sudoku(Different, Text, Cells), limit(Count, arrangement(Cells, Arranged)), label(Arranged) ),
        writeln(Cells)
    ).
