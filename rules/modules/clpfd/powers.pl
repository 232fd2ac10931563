% Powers, Z = X ^ Y. With a negative exponent, only the bases -1, 0 and 1 have a value.
%
% Try: X ^ 2 #= 144, 2 ^ Y #= 1024

negative_exponent @ prune(X^Y, Z) <=> integer(Y), Y < 0 |
    narrow(X, -1, 1),
    Positive is 2 - Y mod 2,
    prune(X^Positive, Z).

%% An odd power rises with its base, and an even one with the magnitude of its base

odd_exponent @ prune(X^Y, Z) <=> integer(Y), Y mod 2 =:= 1 |
    bounds(X, MinX, MaxX),
    power_range(MinX, Y, Low, _),
    power_range(MaxX, Y, _, High),
    narrow(Z, Low, High),
    bounds(Z, MinZ, MaxZ),
    root_range(MinZ, Y, _, Least),
    root_range(MaxZ, Y, Most, _),
    narrow(X, Least, Most).

even_exponent @ prune(X^Y, Z) <=> integer(Y), Y > 0 |
    bounds(X, MinX, MaxX),
    Nearest is max(0, max(MinX, -MaxX)),
    magnitude(X, Farthest),
    power_range(Nearest, Y, Low, _),
    power_range(Farthest, Y, _, High),
    narrow(Z, Low, High),
    bounds(Z, MinZ, MaxZ),
    root_range(MinZ, Y, _, Least),
    root_range(MaxZ, Y, Most, _),
    Least =< Most,
    mirror_onto([Least-Most], 0, [Least-Most], Both),
    intervals_union(Both, Roots),
    restrict_to(X, Roots).

%% An unknown exponent

any_exponent @ prune(X^Y, Z) <=>
    bounds(X, MinX, MaxX),
    Nearest is max(MinX, -MaxX),
    ( Nearest >= 2 -> narrow_exponent(Nearest, X, Y, Z) ; true ),
    bounds(Y, MinY, MaxY),
    magnitude(X, Farthest),
    Base is max(Farthest, 1),
    Exponent is max(MaxY, 0),
    power_range(Base, Exponent, _, High),
    (   MinX >= 1  -> Smallest is max(MinY, 0), power_range(MinX, Smallest, Low, _)
    ;   MinX =:= 0 -> Low = 0
    ;   Deepest is -MinX, power_range(Deepest, Exponent, _, Depth), Low is -Depth
    ),
    narrow(Z, Low, High),
    (   MinY >= 1
    ->  magnitude(Z, MostZ), root_range(MostZ, MinY, Most, _), Least is -Most, narrow(X, Least, Most)
    ;   true
    ).

% The base is at least Nearest in magnitude, and that is 2 or more.
narrow_exponent(Nearest, X, Y, Z) :-
    forbid(Z, 0),
    magnitude(Z, MostZ),
    logarithm(Nearest, MostZ, High),
    bounds(Z, MinZ, MaxZ),
    LeastZ is max(MinZ, -MaxZ),
    magnitude(X, Farthest),
    ( integer(Farthest), LeastZ > 1 -> Under is LeastZ - 1, logarithm(Farthest, Under, Log), Low is Log + 1 ; Low = 0 ),
    narrow(Y, Low, High).

%% Powers, roots and logarithms of bounds

% Base ^ Exponent is between Low and High. They differ only if it is infinite, or too long to be worth computing.
power_range(Base, Exponent, Low, High) :-
    (   Exponent =:= 0 -> Low = 1, High = 1
    ;   Base < 0       -> Positive is -Base, power_range(Positive, Exponent, Least, Most), Low is -Most, High is -Least
    ;   Base =< 1      -> Low = Base, High = Base
    ;   integer(Base), integer(Exponent), msb(Base) * Exponent < 100_000 -> Low is Base ^ Exponent, High = Low
    ;   Low = 1, High is inf
    ).

% The root of Degree, rounded down and up.
root_range(N, Degree, Floor, Ceiling) :-
    (   ( float(N) ; abs(N) =< 1 ) -> Floor = N, Ceiling = N
    ;   N < 0            -> Positive is -N, root_range(Positive, Degree, Down, Up), Floor is -Up, Ceiling is -Down
    ;   Degree > msb(N)  -> Floor = 1, Ceiling = 2
    ;   nth_integer_root_and_remainder(Degree, N, Floor, Remainder), Ceiling is Floor + sign(Remainder)
    ).

% The greatest Log for which Base ^ Log =< N, where N is positive.
logarithm(Base, N, Log) :-
    (   float(N) -> Log = N
    ;   N < Base -> Log = 0
    ;   Square is Base * Base,
        logarithm(Square, N, Half),
        ( Base ^ (2 * Half + 1) =< N -> Log is 2 * Half + 1 ; Log is 2 * Half )
    ).
