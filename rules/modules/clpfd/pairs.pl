% Propagators between two variables.
%
%   differ(X, Y, K)        X =\= Y + K
%   apart(X, Y, D)         abs(X - Y) =\= D, where D > 0
%   leq(Id, X, Y, K)       X =< Y + K
%   offset(Id, X, Y, K)    X = Y + K
%   mirror(Id, X, Y, K)    X + Y = K
%
% Try: X in 1..3 \/ 7, Y #= X + 2, Z #< Y, Z #\= X

:- chr_constraint differ/3, apart/3, leq/4, offset/4, mirror/4.

%% A difference can do nothing until one side is known

differ_left  @ differ(X, Y, K) <=> integer(X) | Value is X - K, forbid(Y, Value).
differ_right @ differ(X, Y, K) <=> integer(Y) | Value is Y + K, forbid(X, Value).
differ_same  @ differ(X, X, K) <=> K =\= 0.

apart_left  @ apart(X, Y, D) <=> integer(X) | Below is X - D, Above is X + D, forbid(Y, Below), forbid(Y, Above).
apart_right @ apart(X, Y, D) <=> integer(Y) | Below is Y - D, Above is Y + D, forbid(X, Below), forbid(X, Above).
apart_same  @ apart(X, X, _) <=> true.

%% An inequality passes the minimum of X up, and the maximum of Y down

post_leq(X, Y, K) :- propagator([X], min, Id), watch([Y], max, Id), leq(Id, X, Y, K).

leq_left   @ leq(_, X, Y, K) <=> integer(X) | Low is X - K, at_least(Y, Low).
leq_right  @ leq(_, X, Y, K) <=> integer(Y) | High is Y + K, at_most(X, High).
leq_same   @ leq(_, X, X, K) <=> K >= 0.
leq_bounds @ leq(Id, X, Y, K) # passive, dom(X, _, MinX, _, _) # passive, dom(Y, _, _, MaxY, _) # passive
    \ revise(Id) <=>
    ( integer(MinX) -> Low is MinX - K, at_least(Y, Low) ; true ),
    ( integer(MaxY) -> High is MaxY + K, at_most(X, High) ; true ),
    idle(Id).

%% An equation passes whole domains, holes included

post_offset(X, Y, K) :- propagator([X, Y], domain, Id), offset(Id, X, Y, K).

offset_left    @ offset(_, X, Y, K) <=> integer(X) | Value is X - K, assign(Y, Value).
offset_right   @ offset(_, X, Y, K) <=> integer(Y) | Value is Y + K, assign(X, Value).
offset_same    @ offset(_, X, X, K) <=> K =:= 0.
offset_zero    @ offset(_, X, Y, 0) <=> X = Y.
offset_domains @ offset(Id, X, Y, K) # passive \ revise(Id) <=>
    Back is -K,
    restrict_to_shifted(X, Y, K),
    restrict_to_shifted(Y, X, Back),
    idle(Id).

post_mirror(X, Y, K) :- propagator([X, Y], domain, Id), mirror(Id, X, Y, K).

mirror_left    @ mirror(_, X, Y, K) <=> integer(X) | Value is K - X, assign(Y, Value).
mirror_right   @ mirror(_, X, Y, K) <=> integer(Y) | Value is K - Y, assign(X, Value).
mirror_same    @ mirror(_, X, X, K) <=> post_linear([2*X], =, K).
mirror_domains @ mirror(Id, X, Y, K) # passive \ revise(Id) <=>
    restrict_to_mirrored(X, Y, K),
    restrict_to_mirrored(Y, X, K),
    idle(Id).

% Bits count from the minimum, so they move with it.
restrict_to_shifted(X, Y, K) :-
    domain(Y, Min, Max, Holes),
    bound_sum(Min, K, Low),
    bound_sum(Max, K, High),
    ( integer(Holes) -> Gaps = Holes ; intervals_shifted(Holes, K, Gaps) ),
    restrict(X, Low, High, Gaps).

restrict_to_mirrored(X, Y, K) :-
    intervals_of(Y, Intervals),
    intervals_mirrored(Intervals, K, Mirrored),
    restrict_to(X, Mirrored).
