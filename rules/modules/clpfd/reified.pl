% Reified constraints: the variable Truth is 1 if the constraint holds, and 0 if it does not.
%
%   is_iff(Id, X, Value, Truth)               X = Value
%   in_iff(Id, X, Intervals, Truth)           X is in the Intervals
%   leq_iff(Id, X, Y, K, Truth)               X =< Y + K
%   sum_iff(Id, Terms, Relation, K, Truth)    the sum of the Terms is =, \= or =< K
%
% A known Truth posts the constraint or its opposite. Domains that decide the constraint give Truth its value.
%
% Try: X in 1..5, B #<==> (X #> 2), X #\= 1, X #\= 2

:- chr_constraint
    linear_iff/4, is_iff/4, in_iff/4, leq_iff/5, sum_iff/5, decide/3,
    test/3,         % test(X, Value, Truth) posts an is_iff/4
    tested/2,       % tested(Id, X): those on X have this Id
    refute/4.       % refute(Id, Min, Max, Holes): those for values outside this domain are false

%% Choosing the propagator

post_linear_iff(Terms0, Relation, K0, Truth) :-
    normal_form(Terms0, Relation, K0, Terms, K),
    linear_iff(Terms, Relation, K, Truth).

known_true  @ linear_iff(Terms, Relation, K, 1) <=> linear(Terms, Relation, K).
known_false @ linear_iff(Terms, Relation, K, 0) <=> post_opposite(Relation, Terms, K).
iff_none    @ linear_iff([], Relation, K, Truth) <=> ( holds(Relation, 0, K) -> assign(Truth, 1) ; assign(Truth, 0) ).
iff_equal   @ linear_iff([C*X], =, K, Truth) <=> Value is K * C, test(X, Value, Truth).
iff_unequal @ linear_iff([C*X], \=, K, Truth) <=>
    Value is K * C, intervals_complement([Value-Value], Others), post_in_iff(X, Others, Truth).
iff_upper   @ linear_iff([1*X], =<, K, Truth)       <=> post_leq_iff(X, 0, K, Truth).
iff_lower   @ linear_iff([-1*Y], =<, K, Truth)      <=> post_leq_iff(0, Y, K, Truth).
iff_ordered @ linear_iff([1*X, -1*Y], =<, K, Truth) <=> post_leq_iff(X, Y, K, Truth).
iff_other   @ linear_iff(Terms, Relation, K, Truth) <=>
    maplist(term_variable, Terms, Xs), propagator(Xs, bounds, Id), sum_iff(Id, Terms, Relation, K, Truth).

post_opposite(=,  Terms, K) :- post_linear(Terms, \=, K).
post_opposite(\=, Terms, K) :- post_linear(Terms, =, K).
post_opposite(=<, Terms, K) :- negated(Terms, Opposite), Below is -K - 1, post_linear(Opposite, =<, Below).

%% One variable and a value. It is often tested for each of its values, so these tests share one propagator

next_test  @ tested(Id, X) # passive \ test(X, Value, Truth) <=>
    ( may_be(X, Value) -> is_iff(Id, X, Value, Truth) ; assign(Truth, 0) ).
first_test @ test(X, Value, Truth) <=> propagator([X], domain, Id), tested(Id, X), is_iff(Id, X, Value, Truth).

tests_over @ tested(_, X) <=> integer(X) | true.
tests_open @ tested(Id, X) # passive, dom(X, _, Min, Max, Holes) # passive \ revise(Id) <=>
    idle(Id),
    refute(Id, Min, Max, Holes).

is_true  @ is_iff(_, X, Value, 1)     <=> assign(X, Value).
is_false @ is_iff(_, X, Value, 0)     <=> forbid(X, Value).
is_known @ is_iff(_, X, Value, Truth) <=> integer(X) | ( X =:= Value -> assign(Truth, 1) ; assign(Truth, 0) ).
is_gone  @ refute(Id, Min, Max, Holes) \ is_iff(Id, _, Value, Truth) # passive <=>
    ( Value < Min ; Value > Max ; Holes \== 0, \+ contains(Min, Max, Holes, Value) ) | assign(Truth, 0).
refuted  @ refute(_, _, _, _)         <=> true.

%% One variable and a domain

post_in_iff(X, Intervals, Truth) :- propagator([X], domain, Id), in_iff(Id, X, Intervals, Truth).

in_true  @ in_iff(_, X, Intervals, 1) <=> restrict_to(X, Intervals).
in_false @ in_iff(_, X, Intervals, 0) <=> intervals_complement(Intervals, Others), restrict_to(X, Others).
in_open  @ in_iff(Id, X, Intervals, Truth) # passive \ revise(Id) <=>
    intervals_of(X, Domain),
    intervals_intersection(Domain, Intervals, Common),
    (   Common == []     -> assign(Truth, 0)
    ;   Common == Domain -> assign(Truth, 1)
    ;   idle(Id)
    ).

%% Order. X or Y may be an integer

post_leq_iff(X, Y, K, Truth) :- propagator([X, Y], bounds, Id), leq_iff(Id, X, Y, K, Truth).

leq_true  @ leq_iff(_, X, Y, K, 1) <=> post_leq(X, Y, K).
leq_false @ leq_iff(_, X, Y, K, 0) <=> Below is -K - 1, post_leq(Y, X, Below).
leq_equal @ leq_iff(_, X, X, K, Truth) <=> linear_iff([], =<, K, Truth).
leq_open  @ leq_iff(Id, X, Y, K, Truth) # passive \ revise(Id) <=>
    bounds(X, MinX, MaxX),
    bounds(Y, MinY, MaxY),
    (   integer(MinY), MaxX =< MinY + K -> decide(Id, Truth, 1)
    ;   integer(MaxY), MinX > MaxY + K  -> decide(Id, Truth, 0)
    ;   idle(Id)
    ).

%% Sums

sum_known @ sum_iff(_, Terms, Relation, K, Truth) <=> ( Truth == 0 ; Truth == 1 ) |
    post_linear_iff(Terms, Relation, K, Truth).
sum_short @ sum_iff(_, Terms, Relation, K, Truth) <=> term_variables(Terms, Xs), \+ Xs = [_, _|_] |
    post_linear_iff(Terms, Relation, K, Truth).
sum_open  @ sum_iff(Id, Terms, Relation, K, Truth) # passive \ revise(Id) <=>
    foldl(add_term_range, Terms, 0-0, Low-High),
    (   verdict(Relation, Low, High, K, Value)
    ->  decide(Id, Truth, Value)
    ;   idle(Id)
    ).

add_term_range(C*X, Low0-High0, Low-High) :-
    bounds(X, Min, Max),
    product_range(C, C, Min, Max, Least, Most),
    bound_sum(Low0, Least, Low),
    bound_sum(High0, Most, High).

% What follows if a sum is between Low and High.
verdict(=,  Low, High, K, Value) :- ( ( K < Low ; K > High ) -> Value = 0 ; Low =:= High -> Value = 1 ).
verdict(\=, Low, High, K, Value) :- verdict(=, Low, High, K, Equal), Value is 1 - Equal.
verdict(=<, Low, High, K, Value) :- ( High =< K -> Value = 1 ; Low > K -> Value = 0 ).

%% A constraint that the domains decide goes at once, or the binding of Truth would post it

leq_decided @ leq_iff(Id, _, _, _, _) # passive, decide(Id, Truth, Value) <=> assign(Truth, Value).
sum_decided @ sum_iff(Id, _, _, _, _) # passive, decide(Id, Truth, Value) <=> assign(Truth, Value).
