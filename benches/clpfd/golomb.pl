% The shortest ruler with N marks on which no two pairs of marks are equally far apart.
:- use_module(library(clpfd)).

ruler(N, Marks, Length) :-
    length(Marks, N),
    Limit #= N * N,
    Marks ins 0..Limit,
    Marks = [0|_],
    last(Marks, Length),
    chain(Marks, #<),
    distances(Marks, Distances),
    Distances ins 1..Limit,
    all_different(Distances),
    Distances = [FirstGap|_],
    last(Distances, LastGap),
    FirstGap #< LastGap.

distances([], []).
distances([Mark|Marks], Distances) :-
    maplist(distance(Mark), Marks, Own),
    append(Own, Rest, Distances),
    distances(Marks, Rest).

distance(From, To, Distance) :- Distance #= To - From.

main(N) :-
    ruler(N, Marks, Length),
    once(labeling([min(Length)], Marks)),
    writeln(Marks).
