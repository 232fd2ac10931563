% element(Index, Xs, Value): Value is the item of Xs at Index, counted from 1.
%
% An index stays while its item may equal Value, and a value stays while the item at some index may take it.
%
% Try: element(I, [10, 20, 30], V), V #> 15

:- chr_constraint item_at/4.

element(Index, Xs, Value) :-
    declare_all(Xs),
    declare_all([Index, Value]),
    length(Xs, Length),
    narrow(Index, 1, Length),
    propagator([Index, Value|Xs], domain, Id),
    item_at(Id, Index, Xs, Value),
    propagate.

index_known @ item_at(_, Index, Xs, Value) <=> integer(Index) | Index > 0, nth1(Index, Xs, X), equate(X, Value).
index_open  @ item_at(Id, Index, Xs, Value) # passive \ revise(Id) <=>
    idle(Id),
    domain(Index, First, Last, Skipped),
    domain(Value, Min, Max, Holes),
    domain_intervals(Min, Max, Holes, Intervals),
    supports(Xs, 1, Index, domain(First, Last, Skipped), values(Min, Max, Holes, Intervals), Parts),
    intervals_union(Parts, Supported),
    restrict_to(Value, Supported).

% Parts are the intervals of the values that the items still offer. An index that offers none is removed.
supports([], _, _, _, _, []).
supports([X|Xs], Position, Index, Indexes, Values, Parts) :-
    Indexes = domain(First, Last, Skipped),
    (   \+ contains(First, Last, Skipped, Position) -> Parts = More
    ;   offer(X, Values, Parts, More)               -> true
    ;   forbid(Index, Position), Parts = More
    ),
    Next is Position + 1,
    supports(Xs, Next, Index, Indexes, Values, More).

offer(X, values(Min, Max, Holes, Intervals), Parts, More) :-
    (   integer(X)
    ->  contains(Min, Max, Holes, X),
        Parts = [X-X|More]
    ;   intervals_of(X, Own),
        intervals_intersection(Own, Intervals, Common),
        Common \== [],
        append(Common, More, Parts)
    ).
