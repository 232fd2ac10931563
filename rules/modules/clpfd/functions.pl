% Propagators for the functions that are not linear.
%
%   function(Id, Function, Z)    Z is the value of Function, whose arguments are variables and integers
%
% A revision calls prune(Function, Z). This file has its rules for products, abs, min and max; division.pl and powers.pl
% have the others. The functions on bits only wait for their arguments.
%
% Try: X * Y #= 12, X #> Y, Y #> 1

:- chr_constraint function/3, prune/2.

post_function(X rdiv Y, Z) :- !, forbid(Y, 0), post_function(Y*Z, X).
post_function(Function, Z) :-
    term_variables(Function-Z, Xs),
    ( Function = abs(_) -> What = domain ; What = bounds ),
    propagator(Xs, What, Id),
    function(Id, Function, Z).

%% Functions that have become simpler

evaluate @ function(_, Function, Z) <=> has_known_arguments(Function) |
    function_value(Function, Value),
    assign(Z, Value).

scale_x  @ function(_, X*Y, Z)       <=> integer(X) | post_linear([X*Y, -1*Z], =, 0).
scale_y  @ function(_, X*Y, Z)       <=> integer(Y) | post_linear([Y*X, -1*Z], =, 0).
square   @ function(Id, X*X, Z)      <=> function(Id, X^2, Z), wake(Id).
power_0  @ function(_, _^0, Z)       <=> assign(Z, 1).
power_1  @ function(_, X^1, Z)       <=> equate(X, Z).
base_1   @ function(_, 1^_, Z)       <=> assign(Z, 1).
quo_same @ function(_, X // X, Z)    <=> forbid(X, 0), assign(Z, 1).
div_same @ function(_, X div X, Z)   <=> forbid(X, 0), assign(Z, 1).
mod_same @ function(_, X mod X, Z)   <=> forbid(X, 0), assign(Z, 0).
rem_same @ function(_, X rem X, Z)   <=> forbid(X, 0), assign(Z, 0).
min_same @ function(_, min(X, X), Z) <=> equate(X, Z).
max_same @ function(_, max(X, X), Z) <=> equate(X, Z).

abs_natural @ dom(X, _, Min, _, _) # passive \ function(Id, abs(X), Z) # passive, revise(Id) <=> Min >= 0 |
    equate(X, Z).

%% The others are pruned

function_bounds @ function(Id, Function, Z) # passive \ revise(Id) <=> idle(Id), prune(Function, Z).

has_known_arguments(Function) :- arg(1, Function, X), integer(X), ( arg(2, Function, Y) -> integer(Y) ; true ).

% Fails if an argument is unknown, or the function has no integer value there.
function_value(Function, Value) :-
    has_known_arguments(Function),
    (   Function = X^Y, Y < 0 -> abs(X) =< 1, Value is X^(-Y)
    ;   Function = X rdiv Y   -> Y =\= 0, X mod Y =:= 0, Value is X // Y
    ;   is_division(Function) -> arg(2, Function, Y), Y =\= 0, Value is Function
    ;   Value is Function
    ).

%% Products

keeps_x @ prune(X*Y, X) <=> keep_factor(X, Y).
keeps_y @ prune(X*Y, Y) <=> keep_factor(Y, X).
product @ prune(X*Y, Z) <=>
    bounds(X, MinX, MaxX),
    bounds(Y, MinY, MaxY),
    product_range(MinX, MaxX, MinY, MaxY, Low, High),
    narrow(Z, Low, High),
    ( may_be(Z, 0) -> true ; forbid(X, 0), forbid(Y, 0) ),
    narrow_factor(X, Y, Z),
    narrow_factor(Y, X, Z).

% X * Y = X
keep_factor(X, Y) :- ( \+ may_be(X, 0) -> assign(Y, 1) ; \+ may_be(Y, 1) -> assign(X, 0) ; true ).

% X * 0 = 0 says nothing about X.
narrow_factor(X, Y, Z) :-
    (   may_be(Y, 0), may_be(Z, 0)
    ->  true
    ;   bounds(Y, MinY, MaxY),
        bounds(Z, MinZ, MaxZ),
        signed_parts(MinY, MaxY, Parts),
        maplist(factor_range(MinZ, MaxZ), Parts, Ranges),
        narrow_to_hull(X, Ranges)
    ).

factor_range(MinZ, MaxZ, part(Sign, Least, Most), Low-High) :-
    signed_range(Sign, MinZ, MaxZ, Min, Max),
    ( Min < 0 -> bound_ceiling(Min, Least, Low) ; bound_ceiling(Min, Most, Low) ),
    ( Max > 0 -> bound_floor(Max, Least, High) ; bound_floor(Max, Most, High) ).

%% Magnitudes keep their holes

absolute @ prune(abs(X), Z) <=>
    at_least(Z, 0),
    either_sign(X, Magnitudes),
    restrict_to(Z, Magnitudes),
    either_sign(Z, Values),
    restrict_to(X, Values).

either_sign(X, Intervals) :-
    intervals_of(X, Own),
    mirror_onto(Own, 0, Own, Both),
    intervals_union(Both, Intervals).

%% The lesser and the greater. If one argument cannot be the result, the other is

minimum @ prune(min(X, Y), Z) <=>
    bounds(X, MinX, MaxX),
    bounds(Y, MinY, MaxY),
    Low is min(MinX, MinY),
    High is min(MaxX, MaxY),
    narrow(Z, Low, High),
    bounds(Z, MinZ, MaxZ),
    ( MinY > MaxZ -> narrow(X, MinZ, MaxZ) ; at_least(X, MinZ) ),
    ( MinX > MaxZ -> narrow(Y, MinZ, MaxZ) ; at_least(Y, MinZ) ).

maximum @ prune(max(X, Y), Z) <=>
    bounds(X, MinX, MaxX),
    bounds(Y, MinY, MaxY),
    Low is max(MinX, MinY),
    High is max(MaxX, MaxY),
    narrow(Z, Low, High),
    bounds(Z, MinZ, MaxZ),
    ( MaxY < MinZ -> narrow(X, MinZ, MaxZ) ; at_most(X, MaxZ) ),
    ( MaxX < MinZ -> narrow(Y, MinZ, MaxZ) ; at_most(Y, MaxZ) ).

%% Bits

bits @ prune(Function, _) <=> is_bitwise(Function) | true.

is_bitwise(Function) :- functor(Function, Name, _), memberchk(Name, [/\, \/, xor, \, <<, >>, msb, lsb, popcount]).
