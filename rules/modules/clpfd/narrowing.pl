% Taking values out of a domain. X may also be an integer, which is then only checked.
%
% Narrowing binds nothing and revises nothing. It takes notes, and propagate/0 acts on them.
%
% Try: X in 1..9, clpfd:at_least(X, 4), clpfd:forbid(X, 6)

:- chr_constraint
    at_least/2,     % at_least(X, Low)
    at_most/2,      % at_most(X, High)
    assign/2,       % assign(X, Value)
    forbid/2,       % forbid(X, Value)
    restrict/4,     % restrict(X, Min, Max, Holes)
    narrowed/7,     % narrowed(X, Key, OldMin, OldMax, Min, Max, Holes): X has lost values, and needs a new dom/5
    trim/7.         % the same, but the new bounds may be in holes

%% Each has a rule for an integer, one for nothing new, and one for a finite domain whose holes are bits

least_known @ at_least(X, Low) <=> integer(X) | X >= Low.
least_holds @ dom(X, _, Min, _, _) # passive \ at_least(X, Low) <=> Min >= Low | true.
least_cuts  @ dom(X, Key, Min, Max, Holes) # passive, at_least(X, Low) <=> integer(Min), integer(Max), integer(Holes) |
    Bits is Holes >> (Low - Min),
    trim(X, Key, Min, Max, Low, Max, Bits).
least_other @ at_least(X, Low) <=> everything(_, High), restrict(X, Low, High, 0).

most_known  @ at_most(X, High) <=> integer(X) | X =< High.
most_holds  @ dom(X, _, _, Max, _) # passive \ at_most(X, High) <=> Max =< High | true.
most_cuts   @ dom(X, Key, Min, Max, Holes) # passive, at_most(X, High) <=> integer(Min), integer(Max), integer(Holes) |
    trim(X, Key, Min, Max, Min, High, Holes).
most_other  @ at_most(X, High) <=> everything(Low, _), restrict(X, Low, High, 0).

assign_known @ assign(X, Value) <=> integer(X) | X =:= Value.
assign_holds @ dom(X, _, Min, Max, _) # passive \ assign(X, Value) <=> Min =:= Max | Min =:= Value.
assign_cuts  @ dom(X, Key, Min, Max, Holes) # passive, assign(X, Value) <=>
    contains(Min, Max, Holes, Value),
    narrowed(X, Key, Min, Max, Value, Value, 0).

forbid_known @ forbid(X, Value) <=> integer(X) | X =\= Value.
forbid_holds @ dom(X, _, Min, Max, Holes) # passive \ forbid(X, Value) <=>
    ( Value < Min ; Value > Max ; integer(Holes), integer(Min), (Holes >> (Value - Min)) /\ 1 =:= 1 ) | true.
forbid_cuts  @ dom(X, Key, Min, Max, Holes) # passive, forbid(X, Value) <=>
    integer(Min), integer(Max), integer(Holes), ( Value - Min < 1024 ; Value =:= Max ) |
    (   Value =:= Min -> Low is Min + 1, Bits is Holes >> 1, trim(X, Key, Min, Max, Low, Max, Bits)
    ;   Value =:= Max -> High is Max - 1, trim(X, Key, Min, Max, Min, High, Holes)
    ;   Bits is Holes \/ (1 << (Value - Min)), dom(X, Key, Min, Max, Bits), pierced(Key)
    ).
forbid_other @ forbid(X, Value) <=> intervals_complement([Value-Value], Others), restrict_to(X, Others).

restrict_known @ restrict(X, Low, High, Gaps) <=> integer(X) | contains(Low, High, Gaps, X).
restrict_holds @ dom(X, _, Min, Max, Holes) # passive \ restrict(X, Low, High, Gaps) <=>
    Low =< Min, Max =< High, ( Gaps == 0 ; Gaps == Holes, Low == Min ) | true.
restrict_cuts  @ dom(X, Key, Min, Max, Holes) # passive, restrict(X, Low, High, Gaps) <=>
    integer(Min), integer(Max), integer(Holes), integer(Low), integer(Gaps) |
    From is max(Min, Low),
    To is min(Max, High),
    Bits is (Holes >> (From - Min)) \/ (Gaps >> (From - Low)),
    (   From =:= Min, To =:= Max, ( Bits =:= Holes ; lsb(Bits - Holes) > Max - Min )
    ->  dom(X, Key, Min, Max, Holes)
    ;   trim(X, Key, Min, Max, From, To, Bits)
    ).
restrict_plain @ dom(X, Key, Min, Max, Holes) # passive, restrict(X, Low, High, 0) <=> Holes == 0 |
    From is max(Min, Low),
    To is min(Max, High),
    From =< To,
    narrowed(X, Key, Min, Max, From, To, 0).
restrict_other @ dom(X, Key, Min, Max, Holes) # passive, restrict(X, Low, High, Gaps) <=>
    domain_intervals(Min, Max, Holes, Before),
    domain_intervals(Low, High, Gaps, Allowed),
    intervals_intersection(Before, Allowed, After),
    intervals_domain(After, NewMin, NewMax, NewHoles),
    ( After == Before -> dom(X, Key, Min, Max, Holes) ; narrowed(X, Key, Min, Max, NewMin, NewMax, NewHoles) ).

%% A bound that has landed in a hole moves on

trim_empty @ trim(_, _, _, _, Low, High, _) <=> Low > High | false.
trim_low   @ trim(X, Key, Min, Max, Low, High, Bits) <=> Bits /\ 1 =:= 1 |
    Skipped is lsb(Bits + 1),
    NewLow is Low + Skipped,
    NewBits is Bits >> Skipped,
    trim(X, Key, Min, Max, NewLow, High, NewBits).
trim_high  @ trim(X, Key, Min, Max, Low, High, Bits) <=> Bits >> (High - Low) =\= 0 |
    Range is (2 << (High - Low)) - 1,
    Top is msb(Range - (Bits /\ Range)),
    NewHigh is Low + Top,
    NewBits is Bits /\ ((1 << Top) - 1),
    narrowed(X, Key, Min, Max, Low, NewHigh, NewBits).
trim_done  @ trim(X, Key, Min, Max, Low, High, Bits) <=> narrowed(X, Key, Min, Max, Low, High, Bits).

%% The new domain is stored, and those who watch it are told what has changed

one_left  @ narrowed(X, Key, _, _, Value, Value, _) <=> dom(X, Key, Value, Value, 0), forced(X, Value), fixed(Key).
unbounded @ narrowed(X, Key, _, _, Min, Max, Holes) <=> ( float(Min) ; float(Max) ) |
    dom(X, Key, Min, Max, Holes), crept(Key, Min, Max).
new_hole  @ narrowed(X, Key, Min, Max, Min, Max, Holes) <=> dom(X, Key, Min, Max, Holes), pierced(Key).
new_min   @ narrowed(X, Key, _, Max, Min, Max, Holes)   <=> dom(X, Key, Min, Max, Holes), raised(Key).
new_max   @ narrowed(X, Key, Min, _, Min, Max, Holes)   <=> dom(X, Key, Min, Max, Holes), lowered(Key).
new_both  @ narrowed(X, Key, _, _, Min, Max, Holes)     <=> dom(X, Key, Min, Max, Holes), changed(Key).

%% The same steps in other terms

narrow(X, Low, High) :- at_least(X, Low), at_most(X, High).

restrict_to(X, Intervals) :- intervals_domain(Intervals, Min, Max, Holes), restrict(X, Min, Max, Holes).

equate(X, Y) :- ( integer(X) -> assign(Y, X) ; integer(Y) -> assign(X, Y) ; X = Y ).
