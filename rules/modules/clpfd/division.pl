% Quotients and remainders. `//` rounds towards zero and `rem` goes with it; `div` rounds down and `mod` goes with it.
%
% The positive and the negative divisors are taken apart, since X / Y is -X / -Y.
%
% Try: X in 0..99, X mod 7 #= 3, X // 10 #= 5

is_division(_ // _).
is_division(_ div _).
is_division(_ mod _).
is_division(_ rem _).

%% Quotients

truncated @ prune(X // Y, Z)  <=> narrow_quotient(truncate, X, Y, Z).
floored   @ prune(X div Y, Z) <=> narrow_quotient(floor, X, Y, Z).

narrow_quotient(Rounding, X, Y, Z) :-
    forbid(Y, 0),
    bounds(X, MinX, MaxX),
    bounds(Y, MinY, MaxY),
    signed_parts(MinY, MaxY, Parts),
    maplist(quotient_range(Rounding, MinX, MaxX), Parts, Quotients),
    narrow_to_hull(Z, Quotients),
    bounds(Z, MinZ, MaxZ),
    maplist(dividend_range(Rounding, MinZ, MaxZ), Parts, Dividends),
    narrow_to_hull(X, Dividends),
    narrow_divisor(Rounding, X, Y, MinZ, MaxZ).

quotient_range(Rounding, MinX, MaxX, part(Sign, Least, Most), Low-High) :-
    signed_range(Sign, MinX, MaxX, Min, Max),
    ( Min < 0 -> rounded(Rounding, Min, Least, Low) ; rounded(Rounding, Min, Most, Low) ),
    ( Max > 0 -> rounded(Rounding, Max, Least, High) ; rounded(Rounding, Max, Most, High) ).

rounded(Rounding, A, B, Quotient) :-
    ( Rounding == truncate, A < 0 -> bound_ceiling(A, B, Quotient) ; bound_floor(A, B, Quotient) ).

dividend_range(Rounding, MinZ, MaxZ, part(Sign, Least, Most), Low-High) :-
    (   Rounding == truncate, MinZ =< 0
    ->  Below is MinZ - 1, bound_product(Below, Most, Under), Min is Under + 1
    ;   product_range(MinZ, MinZ, Least, Most, Min, _)
    ),
    (   Rounding == truncate, MaxZ < 0
    ->  bound_product(MaxZ, Least, Max)
    ;   Above is MaxZ + 1, product_range(Above, Above, Least, Most, _, Over), Max is Over - 1
    ),
    signed_range(Sign, Min, Max, Low, High).

% If X / Y is at least Ratio in magnitude, Y cannot be large. And the signs of X and the quotient give that of Y.
narrow_divisor(Rounding, X, Y, MinZ, MaxZ) :-
    ( Rounding == truncate -> Ratio is max(MinZ, -MaxZ) ; Ratio is max(MinZ, -MaxZ - 1) ),
    (   Ratio > 0
    ->  magnitude(X, Most), bound_floor(Most, Ratio, High), Low is -High, narrow(Y, Low, High)
    ;   true
    ),
    bounds(X, MinX, MaxX),
    (   ( MinX >= 0, MinZ > 0 ; MaxX =< 0, MaxZ < 0 ) -> at_least(Y, 1)
    ;   ( MinX >= 0, MaxZ < 0 ; MaxX =< 0, MinZ > 0 ) -> at_most(Y, -1)
    ;   true
    ).

%% X mod Y has the sign of Y, and is smaller

modulo @ prune(X mod Y, Z) <=>
    forbid(Y, 0),
    bounds(X, MinX, MaxX),
    bounds(Y, MinY, MaxY),
    ( MinY > 0 -> Low = 0 ; MaxX =< 0 -> Low is min(0, max(MinY + 1, MinX)) ; Low is MinY + 1 ),
    ( MaxY < 0 -> High = 0 ; MinX >= 0 -> High is max(0, min(MaxY - 1, MaxX)) ; High is MaxY - 1 ),
    narrow(Z, Low, High),
    bounds(Z, MinZ, MaxZ),
    ( MinZ > 0 -> Above is MinZ + 1, at_least(Y, Above) ; true ),
    ( MaxZ < 0 -> Below is MaxZ - 1, at_most(Y, Below) ; true ),
    ( integer(Y) -> align(X, Y, Z) ; true ),
    ( MinX >= 0, MinY > 0 -> limit_modulus(X, Y, Z) ; true ).

%% X rem Y has the sign of X, and is smaller than Y

remainder @ prune(X rem Y, Z) <=>
    forbid(Y, 0),
    bounds(X, MinX, MaxX),
    magnitude(Y, Most),
    Low is min(0, max(MinX, 1 - Most)),
    High is max(0, min(MaxX, Most - 1)),
    narrow(Z, Low, High),
    bounds(Z, MinZ, MaxZ),
    ( MinZ > 0 -> at_least(X, MinZ) ; MaxZ < 0 -> at_most(X, MaxZ) ; true ),
    (   integer(Y), MinX >= 0 -> align(X, Most, Z)
    ;   integer(Y), MaxX =< 0 -> Modulus is -Most, align(X, Modulus, Z)
    ;   true
    ).

% For X mod Modulus = Z, moves each bound of X inwards until its residue is in the range of Z.
align(X, Modulus, Z) :-
    bounds(X, MinX, MaxX),
    (   integer(MinX), integer(MaxX), MinX div Modulus =:= MaxX div Modulus
    ->  Least is MinX mod Modulus, Most is MaxX mod Modulus, narrow(Z, Least, Most)
    ;   true
    ),
    bounds(Z, MinZ, MaxZ),
    (   integer(MinX), ( MinX mod Modulus < MinZ ; MinX mod Modulus > MaxZ )
    ->  Low is MinX + (MinZ - MinX) mod abs(Modulus), at_least(X, Low)
    ;   true
    ),
    (   integer(MaxX), ( MaxX mod Modulus < MinZ ; MaxX mod Modulus > MaxZ )
    ->  High is MaxX - (MaxX - MaxZ) mod abs(Modulus), at_most(X, High)
    ;   true
    ).

% Where nothing is negative: a modulus above X leaves it as it is.
limit_modulus(X, Y, Z) :-
    bounds(X, MinX, MaxX),
    bounds(Y, MinY, _),
    bounds(Z, MinZ, MaxZ),
    (   MaxX < MinY -> narrow(Z, MinX, MaxX), narrow(X, MinZ, MaxZ)
    ;   MaxZ < MinX -> bound_difference(MaxX, MinZ, High), at_most(Y, High)
    ;   at_least(X, MinZ)
    ).
