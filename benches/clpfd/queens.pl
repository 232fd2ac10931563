% Counts the ways to place N queens so that none attacks another.
:- use_module(library(clpfd)).

queens(N, Rows) :-
    length(Rows, N),
    Rows ins 1..N,
    peaceful(Rows).

peaceful([]).
peaceful([Row|Rows]) :- spares(Rows, Row, 1), peaceful(Rows).

spares([], _, _).
spares([Other|Others], Row, Distance) :-
    Row #\= Other,
    abs(Row - Other) #\= Distance,
    Next #= Distance + 1,
    spares(Others, Row, Next).

main(N) :-
    queens(N, Rows),
    aggregate_all(count, labeling([ff], Rows), Count),
    writeln(Count).
