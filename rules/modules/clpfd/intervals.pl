% Sets of integers as lists of intervals Low-High, ascending, and with a gap between neighbours.
%
% The first Low and the last High may be infinite.
%
% Try: clpfd:intervals_union([5-9, 1-2, 3-3], Union), clpfd:intervals_complement(Union, Others)

intervals_contain([Low-High|Rest], Value) :- ( Value > High -> intervals_contain(Rest, Value) ; Value >= Low ).

intervals_size(Intervals, Size) :- foldl(add_interval_size, Intervals, 0, Size).

add_interval_size(Low-High, Size0, Size) :- Size is Size0 + High - Low + 1.

intervals_intersection([], _, []).
intervals_intersection([Low1-High1|Rest1], Intervals2, Common) :-
    (   Intervals2 = [Low2-High2|Rest2]
    ->  Low is max(Low1, Low2),
        High is min(High1, High2),
        ( Low =< High -> Common = [Low-High|More] ; Common = More ),
        (   High1 < High2
        ->  intervals_intersection(Rest1, Intervals2, More)
        ;   intervals_intersection([Low1-High1|Rest1], Rest2, More)
        )
    ;   Common = []
    ).

% The union of intervals that come in any order, and may overlap.
intervals_union(Intervals, Union) :-
    keysort(Intervals, Sorted),
    ( Sorted = [Low-High|Rest] -> join_intervals(Rest, Low, High, Union) ; Union = [] ).

join_intervals([], Low, High, [Low-High]).
join_intervals([NextLow-NextHigh|Rest], Low, High, Union) :-
    (   NextLow =< High + 1
    ->  Higher is max(High, NextHigh),
        join_intervals(Rest, Low, Higher, Union)
    ;   Union = [Low-High|More],
        join_intervals(Rest, NextLow, NextHigh, More)
    ).

intervals_complement(Intervals, Complement) :- everything(Min, _), gaps_from(Intervals, Min, Complement).

gaps_from([], From, [From-Max]) :- everything(_, Max).
gaps_from([Low-High|Rest], From, Gaps) :-
    ( float(Low) -> Gaps = More ; Before is Low - 1, Gaps = [From-Before|More] ),
    ( float(High) -> More = [] ; After is High + 1, gaps_from(Rest, After, More) ).

% Each member V becomes V + K.
intervals_shifted([], _, []).
intervals_shifted([Low-High|Rest], K, [NewLow-NewHigh|More]) :-
    bound_sum(Low, K, NewLow),
    bound_sum(High, K, NewHigh),
    intervals_shifted(Rest, K, More).

% Each member V becomes K - V.
intervals_mirrored(Intervals, K, Mirrored) :- mirror_onto(Intervals, K, [], Mirrored).

mirror_onto([], _, Mirrored, Mirrored).
mirror_onto([Low-High|Rest], K, Done, Mirrored) :-
    bound_difference(K, High, NewLow),
    bound_difference(K, Low, NewHigh),
    mirror_onto(Rest, K, [NewLow-NewHigh|Done], Mirrored).

%% To and from lists of integers

values_intervals(Values, Intervals) :-
    sort(Values, Sorted),
    pairs_keys_values(Singles, Sorted, Sorted),
    intervals_union(Singles, Intervals).

intervals_values(Intervals, Values) :- findall(V, ( member(Low-High, Intervals), between(Low, High, V) ), Values).
