% Propagators for sums of three variables or more, or with other coefficients than 1 and -1.
%
%   plus(Id, X, Y, Z, K)          X + Y = Z + K
%   sum(Id, Terms, Relation, K)   the sum of the Terms is = or =< K
%   sum_differs(Terms, K)         it is not K
%
% They narrow bounds: a term can be only as large as the least values of the others leave room for.
%
% Try: [X,Y,Z] ins 0..9, 3*X + 5*Y + 7*Z #= 11

:- chr_constraint plus/5, sum/4, sum_differs/2, survey/8, tighten/4.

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
        tighten([open(1, X, MinX, MaxX), open(1, Y, MinY, MaxY), open(-1, Z, MinZ, MaxZ)], =, Up, Down)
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

sum_bounds @ sum(Id, Terms, Relation, K) # passive \ revise(Id) <=>
    (   survey(Terms, Open, K, Rest, 0, Low, 0, High)
    ->  Up is Rest - Low,
        Down is High - Rest,
        revise_sum(Id, Open, Relation, Rest, Up, Down)
    ;   idle(Id),
        narrow_unbounded(Terms, Relation, K)
    ).

% The open terms should add up to Rest. They can go Up from their least sum, and Down from their greatest.
:- chr_constraint revise_sum/6.

sum_too_high @ revise_sum(_, _, _, _, Up, _)   <=> Up < 0 | false.
sum_too_low  @ revise_sum(_, _, =, _, _, Down) <=> Down < 0 | false.
sum_is_met   @ sum(Id, _, _, _) # passive, revise_sum(Id, [], _, _, _, _)    <=> true.
sum_is_under @ sum(Id, _, _, _) # passive, revise_sum(Id, _, =<, _, _, Down) <=> Down =< 0 | true.
sum_is_pair  @ sum(Id, _, _, _) # passive, revise_sum(Id, [open(C, X, _, _), open(D, Y, _, _)], =, Rest, _, _) <=>
    ( abs(C) =:= abs(D) ; X == Y ) | post_linear([C*X, D*Y], =, Rest).
sum_narrows  @ revise_sum(Id, Open, Relation, _, Up, Down) <=> idle(Id), tighten(Open, Relation, Up, Down).

% Takes the known terms from K, and adds up the least and the greatest values of the open ones. Fails if one is unbounded.
survey_done  @ survey([], Open, K, Rest, Low0, Low, High0, High) <=> Open = [], Rest = K, Low = Low0, High = High0.
survey_known @ survey([C*X|Terms], Open, K0, Rest, Low0, Low, High0, High) <=> integer(X) |
    K is K0 - C * X,
    survey(Terms, Open, K, Rest, Low0, Low, High0, High).
survey_open  @ dom(X, _, Min, Max, _) # passive \ survey([C*X|Terms], Open, K, Rest, Low0, Low, High0, High) <=>
    integer(Min),
    integer(Max),
    Low1 is Low0 + min(C * Min, C * Max),
    High1 is High0 + max(C * Min, C * Max),
    Open = [open(C, X, Min, Max)|More],
    survey(Terms, More, K, Rest, Low1, Low, High1, High).

tighten_done @ tighten([], _, _, _) <=> true.
tighten_term @ tighten([open(C, X, Min, Max)|Open], Relation, Up, Down) <=>
    Size is abs(C),
    Span is Size * (Max - Min),
    (   Span =< Up -> true
    ;   C > 0      -> High is Min + Up div Size, at_most(X, High)
    ;   Low is Max - Up div Size, at_least(X, Low)
    ),
    (   ( Span =< Down ; Relation == (=<) ) -> true
    ;   C > 0                               -> Least is Max - Down div Size, at_least(X, Least)
    ;   Most is Min + Down div Size, at_most(X, Most)
    ),
    tighten(Open, Relation, Up, Down).

%% With unbounded variables. A term gets an upper bound only if all the others have a least value

narrow_unbounded(Terms, =, K) :-
    narrow_unbounded(Terms, =<, K),
    negated(Terms, Opposite),
    Negated is -K,
    narrow_unbounded(Opposite, =<, Negated).
narrow_unbounded(Terms, =<, K) :-
    maplist(with_least_value, Terms, Pairs),
    partition(has_least_value, Pairs, Bounded, Unbounded),
    pairs_keys(Bounded, Leasts),
    sum_list(Leasts, Low),
    Room is K - Low,
    (   Unbounded == []      -> maplist(cap_term(Room), Bounded)
    ;   Unbounded = [_-Term] -> cap_term(Room, 0-Term)
    ;   true
    ).

with_least_value(C*X, Least-(C*X)) :-
    bounds(X, Min, Max),
    ( C > 0 -> bound_product(C, Min, Least) ; bound_product(C, Max, Least) ).

has_least_value(Least-_) :- integer(Least).

cap_term(Room, Least-(C*X)) :-
    Most is (Least + Room) div abs(C),
    ( C > 0 -> at_most(X, Most) ; Low is -Most, at_least(X, Low) ).

%% A sum that differs waits until two variables are left, when a cheaper propagator may do

differs_fewer @ sum_differs(Terms, K) <=> term_variables(Terms, Xs), \+ Xs = [_, _, _|_], \+ same_length(Xs, Terms) |
    post_linear(Terms, \=, K).
