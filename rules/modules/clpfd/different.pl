% No two variables of a list are equal.
%
%   different(Xs, Name)    removes each value that is taken from the others. Name is what the user called it
%
% all_distinct/1 adds the stronger and costlier propagator of matching.pl.
%
% Try: [X,Y,Z] ins 1..3, all_different([X,Y,Z]), X = 2

:- chr_constraint different/2.

none_left @ different([], _)    <=> true.
last_one  @ different([_], _)   <=> true.
taken     @ different(Xs, Name) <=> select_integer(Xs, Value, Others) | forbid_each(Others, Value), different(Others, Name).

all_different(Xs) :- post_different(Xs, all_different), propagate.

all_distinct(Xs) :- post_different(Xs, all_distinct), post_matching(Xs), propagate.

% Sorting deals with the integers that are there from the start, which may be many.
post_different(Xs, Name) :-
    declare_all(Xs),
    partition(integer, Xs, Values, Open),
    sort(Values, Taken),
    same_length(Values, Taken),
    maplist(forbid_each(Open), Taken),
    different(Open, Name).

select_integer([X|Xs], Value, Others) :-
    ( integer(X) -> Value = X, Others = Xs ; Others = [X|Rest], select_integer(Xs, Value, Rest) ).

forbid_each([], _).
forbid_each([X|Xs], Value) :- forbid(X, Value), forbid_each(Xs, Value).
