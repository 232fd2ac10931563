% No two variables of a list are equal.
%
%   one_of(X, Xs, Name)    X is one of Xs, and its value, once known, is taken from the others. Name is for answers
%
% all_distinct/1 adds the stronger and costlier propagator of matching.pl.
%
% Try: [X,Y,Z] ins 1..3, all_different([X,Y,Z]), X = 2

:- chr_constraint one_of/3, take/3.

value_known @ one_of(X, Xs, _) <=> integer(X) | take(Xs, X, 0).

% take(Xs, Value, Seen): Seen counts the items that are Value already, and there may be one.
take_known  @ take([X|Xs], Value, Seen) <=> integer(X) |
    ( X =\= Value -> take(Xs, Value, Seen) ; Seen =:= 0, take(Xs, Value, 1) ).
take_absent @ dom(X, _, Min, Max, Holes) # passive \ take([X|Xs], Value, Seen) <=>
    ( Value < Min ; Value > Max ; integer(Holes), integer(Min), (Holes >> (Value - Min)) /\ 1 =:= 1 ) |
    take(Xs, Value, Seen).
take_open   @ take([X|Xs], Value, Seen) <=> forbid(X, Value), take(Xs, Value, Seen).
take_done   @ take([], _, _)            <=> true.

all_different(Xs) :- post_different(Xs, all_different), propagate.

all_distinct(Xs) :- post_different(Xs, all_distinct), post_matching(Xs), propagate.

post_different(Xs, Name) :-
    declare_all(Xs),
    partition(integer, Xs, Values, Open),
    is_set(Values),
    maplist(forbid_each(Open), Values),
    maplist(post_one_of(Open, Name), Open).

post_one_of(Xs, Name, X) :- one_of(X, Xs, Name).

forbid_each([], _).
forbid_each([X|Xs], Value) :- forbid(X, Value), forbid_each(Xs, Value).
