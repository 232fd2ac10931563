% Arithmetic on bounds. A bound is an integer, or an infinite float where a domain has no end.
%
% Comparisons, min, max and negation work on both kinds as they are. Other functions would turn the integer into a
% float, which may overflow, so they go through the predicates here.
%
% Try: clpfd:everything(Min, Max), clpfd:product_range(0, 3, 2, Max, Low, High)

everything(-1.0Inf, 1.0Inf).

% A and B are not infinite in opposite directions.
bound_sum(A, B, Sum) :- ( float(A) -> Sum = A ; float(B) -> Sum = B ; Sum is A + B ).

bound_difference(A, B, Difference) :- Negated is -B, bound_sum(A, Negated, Difference).

bound_product(A, B, Product) :-
    (   integer(A), integer(B) -> Product is A * B
    ;   ( A =:= 0 ; B =:= 0 )  -> Product = 0
    ;   Product is sign(A) * sign(B) * inf
    ).

% A / B rounded down and up, for B > 0. An infinite B stands for one that is large enough.
bound_floor(A, B, Floor) :-
    (   float(A)   -> Floor = A
    ;   integer(B) -> Floor is A div B
    ;   Floor is min(sign(A), 0)
    ).

bound_ceiling(A, B, Ceiling) :- Negated is -A, bound_floor(Negated, B, Floor), Ceiling is -Floor.

%% Ranges

product_range(Min1, Max1, Min2, Max2, Low, High) :-
    bound_product(Min1, Min2, A),
    bound_product(Min1, Max2, B),
    bound_product(Max1, Min2, C),
    bound_product(Max1, Max2, D),
    Low is min(min(A, B), min(C, D)),
    High is max(max(A, B), max(C, D)).

% Parts has part(Sign, Least, Most) for the positive and for the negative values of Min..Max, if there are any. Least
% and Most are their magnitudes.
signed_parts(Min, Max, Parts) :-
    ( Max > 0 -> Least is max(Min, 1), Parts = [part(1, Least, Max)|Rest] ; Parts = Rest ),
    ( Min < 0 -> Nearest is max(-Max, 1), Farthest is -Min, Rest = [part(-1, Nearest, Farthest)] ; Rest = [] ).

signed_range(1, Min, Max, Min, Max).
signed_range(-1, Min, Max, Low, High) :- Low is -Max, High is -Min.

% Narrows X to the smallest range around the given ones, of which the empty ones do not count.
narrow_to_hull(X, Ranges) :-
    include(is_inhabited, Ranges, [First|Others]),
    foldl(hull, Others, First, Low-High),
    narrow(X, Low, High).

is_inhabited(Low-High) :- Low =< High.

hull(Low1-High1, Low2-High2, Low-High) :- Low is min(Low1, Low2), High is max(High1, High2).

magnitude(X, Most) :- bounds(X, Min, Max), Most is max(-Min, Max).
