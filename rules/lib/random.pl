% Random numbers, choices and orders. set_random(seed(N)) makes a run repeatable.
%
% Try: random_between(1, 6, _Die), random_permutation([a, b, c], _Order)

%% Numbers

random(X) :- X is random_float.
random(Low, High, X) :-
    (   integer(Low), integer(High)
    ->  Span is High - Low, ( Span < 1 -> domain_error(not_less_than_one, Span) ; X is Low + random(Span) )
    ;   must_be(number, Low), must_be(number, High), X is Low + (High - Low) * random_float
    ).

random_between(Low, High, X) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    X is Low + random(High - Low + 1).

maybe :- random(2) =:= 0.
maybe(Probability) :- must_be(between(0.0, 1.0), Probability), random_float < Probability.
maybe(K, N) :- must_be(nonneg, K), must_be(positive_integer, N), random(N) < K.

%% Lists

random_member(X, List) :- random_index_(List, Index), nth0(Index, List, X).

random_select(X, List, Rest) :-
    ( is_list(Rest), \+ is_list(List) -> random_index_([X|Rest], Index) ; random_index_(List, Index) ),
    nth0(Index, List, X, Rest).

random_index_(List, Index) :- must_be(list, List), length(List, Length), Length > 0, Index is random(Length).

random_permutation(Xs, Ys) :- ( is_list(Ys), \+ is_list(Xs) -> shuffled_(Ys, Xs) ; shuffled_(Xs, Ys) ).

shuffled_(List, Shuffled) :-
    must_be(list, List),
    map_list_to_pairs(random_key_, List, Pairs),
    keysort(Pairs, Sorted),
    pairs_values(Sorted, Shuffled).

random_key_(_, Key) :- Key is random_float.

% Count different integers from 1 to Max, by Floyd's sampling.
randset(Count, Max, Set) :-
    must_be(nonneg, Count),
    Count =< Max,
    First is Max - Count + 1,
    findall(Bound, between(First, Max, Bound), Bounds),
    empty_assoc(None),
    foldl(sample_up_to_, Bounds, None, Chosen),
    assoc_to_keys(Chosen, Set).

sample_up_to_(Bound, Chosen0, Chosen) :-
    Drawn is 1 + random(Bound),
    ( get_assoc(Drawn, Chosen0, _) -> New = Bound ; New = Drawn ),
    put_assoc(New, Chosen0, true, Chosen).

randseq(Count, Max, List) :- randset(Count, Max, Set), shuffled_(Set, List).
