% Propagators for sums of three variables or more, or with other coefficients than 1 and -1.
%
%   plus(Id, X, Y, Z, K)          X + Y = Z + K
%   sum(Id, Terms, Relation, K)   the sum of the Terms is = or =< K
%   sum_differs(Terms, K)         it is not K
%
% They narrow bounds: a term can be only as large as the least values of the others leave room for.
%
% Try: [X,Y,Z] ins 0..9, 3*X + 5*Y + 7*Z #= 11

:- chr_constraint plus/5, sum/4, sum_differs/2, survey/7, surveyed/6, tighten/4, shrink/5.

%% Three variables

post_plus(X, Y, Z, K) :- propagator([X, Y, Z], bounds, Id), plus(Id, X, Y, Z, K).

plus_first  @ plus(_, X, Y, Z, K) <=> integer(X) | Rest is K - X, post_offset(Y, Z, Rest).
plus_second @ plus(_, X, Y, Z, K) <=> integer(Y) | Rest is K - Y, post_offset(X, Z, Rest).
plus_total  @ plus(_, X, Y, Z, K) <=> integer(Z) | Total is Z + K, post_mirror(X, Y, Total).
plus_same   @ plus(_, X, Y, Z, K) <=> ( X == Y ; X == Z ; Y == Z ) | post_linear([1*X, 1*Y, -1*Z], =, K).

plus_bounds @ plus(Id, X, Y, Z, K) # passive,
    dom(X, _, MinX, MaxX, _) # passive, dom(Y, _, MinY, MaxY, _) # passive, dom(Z, _, MinZ, MaxZ, _) # passive
    \ revise(Id) <=>
    idle(Id),
    (   integer(MinX), integer(MaxX), integer(MinY), integer(MaxY), integer(MinZ), integer(MaxZ)
    ->  Up is MaxZ + K - MinX - MinY,
        Down is MaxX + MaxY - MinZ - K,
        Slack is min(Up, Down),
        ( MaxX - MinX > Slack -> shrink(X, MinX, MaxX, Up, Down) ; true ),
        ( MaxY - MinY > Slack -> shrink(Y, MinY, MaxY, Up, Down) ; true ),
        ( MaxZ - MinZ > Slack -> shrink(Z, MinZ, MaxZ, Down, Up) ; true )
    ;   narrow_unbounded([1*X, 1*Y, -1*Z], =, K)
    ).

%% Any number

post_sum(Terms, Relation, K) :-
    new_id(Id),
    maplist(watch_term(Relation, Id), Terms),
    due(Id),
    sum(Id, Terms, Relation, K).

watch_term(=,  Id, _*X) :- watch([X], bounds, Id).
watch_term(=<, Id, C*X) :- ( C > 0 -> watch([X], min, Id) ; watch([X], max, Id) ).

sum_bounds @ sum(Id, Terms, _, K) # passive \ revise(Id) <=> survey(Terms, Id, K, 0, 0, 0, 0).

% Goes through the terms. The least sum is Up below K, and the greatest is Span above the least. Widest is the most that
% one term adds to the Span. Known and Open count the terms of each kind.
survey_known @ survey([C*X|Terms], Id, Up, Span, Widest, Known, Open) <=> integer(X) |
    NewUp is Up - C * X,
    NewKnown is Known + 1,
    survey(Terms, Id, NewUp, Span, Widest, NewKnown, Open).
survey_open  @ dom(X, _, Min, Max, _) # passive \ survey([C*X|Terms], Id, Up, Span, Widest, Known, Open) <=>
    integer(Min), integer(Max) |
    ( C > 0 -> NewUp is Up - C * Min, Width is C * (Max - Min) ; NewUp is Up - C * Max, Width is C * (Min - Max) ),
    NewSpan is Span + Width,
    NewWidest is max(Widest, Width),
    NewOpen is Open + 1,
    survey(Terms, Id, NewUp, NewSpan, NewWidest, Known, NewOpen).
survey_high  @ survey([], _, Up, _, _, _, _) <=> Up < 0 | false.
survey_drops @ sum(Id, Terms, Relation, K) # passive, survey([], Id, Up, Span, Widest, Known, Open) <=>
    Known > 0, ( Known > Open ; Open =:= 2 ) |
    without_integers(Terms, Fewer, K, Rest),
    sum(Id, Fewer, Relation, Rest),
    survey([], Id, Up, Span, Widest, 0, Open).
survey_done  @ sum(Id, Terms, Relation, _) # passive \ survey([], Id, Up, Span, Widest, _, _) <=>
    Down is Span - Up,
    surveyed(Id, Terms, Relation, Up, Down, Widest).
survey_fails @ sum(Id, Terms, Relation, K) # passive \ survey(_, Id, _, _, _, _, _) <=>
    idle(Id),
    narrow_unbounded(Terms, Relation, K).

% The sum may go Up from its least value, and Down from its greatest.
sum_too_low @ surveyed(_, _, =, _, Down, _) <=> Down < 0 | false.
sum_is_met  @ sum(Id, _, _, _) # passive, surveyed(Id, _, Relation, Up, Down, _) <=>
    Down =< 0, ( Up =:= 0 ; Relation == (=<) ) | true.
sum_is_pair @ sum(Id, _, _, K) # passive, surveyed(Id, [C*X, D*Y], =, _, _, _) <=> ( abs(C) =:= abs(D) ; X == Y ) |
    post_linear([C*X, D*Y], =, K).
sum_equal   @ surveyed(Id, Terms, =, Up, Down, Widest) <=>
    idle(Id),
    Slack is min(Up, Down),
    ( Widest > Slack -> tighten(Terms, Slack, Up, Down) ; true ).
sum_at_most @ surveyed(Id, Terms, =<, Up, Down, Widest) <=>
    idle(Id),
    AllTheWay is Up + Down,
    ( Widest > Up -> tighten(Terms, Up, Up, AllTheWay) ; true ).

% Only a term that spans more than the Slack loses values.
tighten_known @ tighten([_*X|Terms], Slack, Up, Down) <=> integer(X) | tighten(Terms, Slack, Up, Down).
tighten_open  @ dom(X, _, Min, Max, _) # passive \ tighten([C*X|Terms], Slack, Up, Down) <=>
    (   abs(C) * (Max - Min) =< Slack
    ->  true
    ;   Rise is Up div abs(C),
        Fall is Down div abs(C),
        ( C > 0 -> shrink(X, Min, Max, Rise, Fall) ; shrink(X, Min, Max, Fall, Rise) )
    ),
    tighten(Terms, Slack, Up, Down).
tighten_done  @ tighten([], _, _, _) <=> true.

% X may Rise that far above its minimum, and Fall that far below its maximum.
shrink @ shrink(X, Min, Max, Rise, Fall) <=>
    Low is Max - Fall,
    High is Min + Rise,
    (   Low =< Min  -> at_most(X, High)
    ;   High >= Max -> at_least(X, Low)
    ;   restrict(X, Low, High, 0)
    ).

%% With unbounded variables. A term gets an upper bound only if all the others have a least value

narrow_unbounded(Terms, =<, K) :- cap_terms(Terms, K).
narrow_unbounded(Terms, =, K)  :-
    cap_terms(Terms, K),
    negated(Terms, Opposite),
    Negated is -K,
    cap_terms(Opposite, Negated).

cap_terms(Terms, K) :-
    least_values(Terms, K, Room, Bounded, Unbounded),
    (   Unbounded == []    -> cap_each(Bounded, Room)
    ;   Unbounded = [Term] -> cap_each([0-Term], Room)
    ;   true
    ).

% Pairs the terms with their least values, where they have one, and takes these from the Room.
least_values([], Room, Room, [], []).
least_values([C*X|Terms], Room0, Room, Bounded, Unbounded) :-
    ( C > 0 -> bounds(X, Bound, _) ; bounds(X, _, Bound) ),
    (   integer(Bound)
    ->  Least is C * Bound, Room1 is Room0 - Least, Bounded = [Least-(C*X)|More],
        least_values(Terms, Room1, Room, More, Unbounded)
    ;   Unbounded = [C*X|More],
        least_values(Terms, Room0, Room, Bounded, More)
    ).

cap_each([], _).
cap_each([Least-(C*X)|Pairs], Room) :-
    Most is (Least + Room) div abs(C),
    ( C > 0 -> at_most(X, Most) ; Low is -Most, at_least(X, Low) ),
    cap_each(Pairs, Room).

%% A sum that differs waits until two variables are left, when a cheaper propagator may do

differs_fewer @ sum_differs(Terms, K) <=> term_variables(Terms, Xs), \+ Xs = [_, _, _|_], \+ same_length(Xs, Terms) |
    post_linear(Terms, \=, K).
