% global_cardinality(Xs, Pairs): each of Xs is a key of Pairs, and for each Key-Count, Count of them are Key.
%
% A count lies between the number of variables that are its key and the number that may be. At either end, it decides
% all of them.
%
% Try: global_cardinality([X,Y,Z], [1-2, 3-C]), X = 3

:- chr_constraint counts/3.

global_cardinality(Xs, Pairs) :- global_cardinality(Xs, Pairs, []).

global_cardinality(Xs, Pairs, Options) :-
    declare_all(Xs),
    must_be(list, Pairs),
    maplist(must_be_count, Pairs),
    must_be(list, Options),
    pairs_keys_values(Pairs, Keys, Counts),
    ( is_set(Keys) -> true ; domain_error(gcc_unique_key_pairs, Pairs) ),
    values_intervals(Keys, Intervals),
    intervals_domain(Intervals, Min, Max, Holes),
    declare_within(Xs, Min, Max, Holes),
    declare_all(Counts),
    append(Xs, Counts, Watched),
    propagator(Watched, domain, Id),
    counts(Id, Xs, Pairs),
    length(Xs, Length),
    sum(Counts, #=, Length),
    ( memberchk(cost(Cost, Matrix), Options) -> post_cost(Xs, Keys, Matrix, Cost) ; true ).

must_be_count(Pair) :-
    (   var(Pair)        -> instantiation_error(Pair)
    ;   Pair = Key-Count -> must_be(integer, Key), must_be_fd(Count)
    ;   domain_error(gcc_pair, Pair)
    ).

% The Matrix has a row for each variable, with the cost of each key.
post_cost(Xs, Keys, Matrix, Cost) :-
    must_be(list(list(integer)), Matrix),
    maplist(variable_cost(Keys), Xs, Matrix, Costs),
    sum(Costs, #=, Cost).

variable_cost(Keys, X, Row, Cost) :- transpose([Keys, Row], Prices), tuples_in([[X, Cost]], Prices).

counts_wait  @ counts(Id, _, _) # passive \ revise(Id) <=> postponed(Id).
counts_final @ counts(Id, Xs, Pairs) # passive, revise_costly(Id) <=> ground(Xs) | maplist(narrow_count(Xs), Pairs).
counts_open  @ counts(Id, Xs, Pairs) # passive \ revise_costly(Id) <=> idle(Id), maplist(narrow_count(Xs), Pairs).

narrow_count(Xs, Key-Count) :-
    candidates(Xs, Key, 0, Sure, Candidates),
    length(Candidates, Undecided),
    Possible is Sure + Undecided,
    narrow(Count, Sure, Possible),
    bounds(Count, Min, Max),
    (   Max =:= Sure     -> forbid_each(Candidates, Key)
    ;   Min =:= Possible -> maplist(equate(Key), Candidates)
    ;   true
    ).

candidates([], _, Sure, Sure, []).
candidates([X|Xs], Key, Sure0, Sure, Candidates) :-
    (   X == Key               -> Sure1 is Sure0 + 1, Candidates = More
    ;   var(X), may_be(X, Key) -> Sure1 = Sure0, Candidates = [X|More]
    ;   Sure1 = Sure0, Candidates = More
    ),
    candidates(Xs, Key, Sure1, Sure, More).
