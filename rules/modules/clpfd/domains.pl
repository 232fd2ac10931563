% Domains: sets of integers, given as Min, Max and Holes.
%
% Min and Max are members, or else the infinite floats of bounds.pl. Holes has one of two forms:
%
%   an integer    its bit N is set if Min + N is missing. So it is 0 for an interval of any size
%   a list        all the intervals of the domain, if a hole is too far from Min for a bit
%
% A domain is never empty: a predicate that would make an empty one fails.
%
% Try: clpfd:intervals_domain([1-2, 5-9], Min, Max, Holes)

% How far above Min the bits reach. forbid_cuts, in narrowing.pl, has the same number.
has_bit(Min, Value) :- integer(Min), Value - Min < 1024.

contains(Min, Max, Holes, Value) :-
    Min =< Value,
    Value =< Max,
    (   Holes == 0     -> true
    ;   integer(Holes) -> (Holes >> (Value - Min)) /\ 1 =:= 0
    ;   intervals_contain(Holes, Value)
    ).

domain_size(Min, Max, Holes, Size) :-
    (   ( float(Min) ; float(Max) ) -> Size is inf
    ;   Holes == 0                  -> Size is Max - Min + 1
    ;   integer(Holes)              -> Size is Max - Min + 1 - popcount(Holes)
    ;   intervals_size(Holes, Size)
    ).

%% To and from lists of intervals

domain_intervals(Min, Max, Holes, Intervals) :-
    (   Holes == 0
    ->  Intervals = [Min-Max]
    ;   integer(Holes)
    ->  Present is lsb(Holes),
        Missing is lsb((Holes >> Present) + 1),
        High is Min + Present - 1,
        NextMin is Min + Present + Missing,
        NextHoles is Holes >> (Present + Missing),
        Intervals = [Min-High|Rest],
        domain_intervals(NextMin, Max, NextHoles, Rest)
    ;   Intervals = Holes
    ).

intervals_domain([Min-High|Rest], Min, Max, Holes) :-
    last([Min-High|Rest], LastLow-Max),
    (   Rest == []            -> Holes = 0
    ;   has_bit(Min, LastLow) -> hole_bits(Rest, High, Min, 0, Holes)
    ;   Holes = [Min-High|Rest]
    ).

hole_bits([], _, _, Holes, Holes).
hole_bits([Low-High|Rest], Previous, Min, Holes0, Holes) :-
    Holes1 is Holes0 \/ ((1 << (Low - Min)) - (2 << (Previous - Min))),
    hole_bits(Rest, High, Min, Holes1, Holes).
