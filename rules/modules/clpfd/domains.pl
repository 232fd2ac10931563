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

% How far above Min the bits reach.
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

%% Narrowing

% Without the values below Low, which is above Min.
cut_below(Low, Min, Max, Holes, NewMin, NewHoles) :-
    Low =< Max,
    (   Holes == 0
    ->  NewMin = Low, NewHoles = 0
    ;   integer(Holes)
    ->  Shifted is Holes >> (Low - Min),
        Skipped is lsb(Shifted + 1),
        NewMin is Low + Skipped,
        NewHoles is Shifted >> Skipped
    ;   intervals_intersection(Holes, [Low-Max], Intervals),
        intervals_domain(Intervals, NewMin, _, NewHoles)
    ).

% Without the values above High.
cut_above(High, Min, Holes, NewMax, NewHoles) :-
    Min =< High,
    (   ( Holes == 0 ; integer(Holes), Holes >> (High - Min) =:= 0 )
    ->  NewMax = High, NewHoles = Holes
    ;   integer(Holes)
    ->  Top is msb(\Holes /\ ((2 << (High - Min)) - 1)),
        NewMax is Min + Top,
        NewHoles is Holes /\ ((1 << Top) - 1)
    ;   intervals_intersection(Holes, [Min-High], Intervals),
        intervals_domain(Intervals, _, NewMax, NewHoles)
    ).

% Without Value, which is strictly between Min and Max.
pierce(Value, Min, Max, Holes, NewHoles) :-
    (   integer(Holes), has_bit(Min, Value)
    ->  NewHoles is Holes \/ (1 << (Value - Min))
    ;   domain_intervals(Min, Max, Holes, Intervals),
        intervals_complement([Value-Value], Others),
        intervals_intersection(Intervals, Others, NewHoles)
    ).

intersection(Min1, Max1, Holes1, Min2, Max2, Holes2, Min, Max, Holes) :-
    (   integer(Holes1), integer(Holes2)
    ->  Low is max(Min1, Min2),
        High is min(Max1, Max2),
        ( Holes1 == 0 -> Bits1 = 0 ; Bits1 is Holes1 >> (Low - Min1) ),
        ( Holes2 == 0 -> Bits2 = 0 ; Bits2 is Holes2 >> (Low - Min2) ),
        Bits is Bits1 \/ Bits2,
        ( Bits /\ 1 =:= 0 -> Min = Low, Trimmed = Bits ; cut_below(Low, Low, High, Bits, Min, Trimmed) ),
        ( float(High) -> Max = High, Holes = Trimmed ; cut_above(High, Min, Trimmed, Max, Holes) )
    ;   domain_intervals(Min1, Max1, Holes1, Intervals1),
        domain_intervals(Min2, Max2, Holes2, Intervals2),
        intervals_intersection(Intervals1, Intervals2, Intervals),
        intervals_domain(Intervals, Min, Max, Holes)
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
