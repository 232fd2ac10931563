% No two variables of a list are equal.
%
%   different(Id, Xs, Name)    Name is what the user called it
%   one_of(X, Id)              X is one of those Xs. Its value, once known, is taken from the others
%
% all_distinct/1 adds the stronger and costlier propagator of matching.pl.
%
% Try: [X,Y,Z] ins 1..3, all_different([X,Y,Z]), X = 2

:- chr_constraint one_of/2, different/3, take/3.

value_known @ different(Id, Xs, _) # passive \ one_of(X, Id) <=> integer(X) | take(Xs, X, 0).
value_late  @ one_of(X, _)        <=> integer(X) | true.
all_known   @ different(_, Xs, _) <=> ground(Xs) | is_set(Xs).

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
    new_id(Id),
    different(Id, Open, Name),
    maplist(post_one_of(Id), Open).

post_one_of(Id, X) :- one_of(X, Id).

forbid_each([], _).
forbid_each([X|Xs], Value) :- forbid(X, Value), forbid_each(Xs, Value).
