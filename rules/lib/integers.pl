% Relations on integers, beside the built-in succ/2, plus/3 and between/3.
%
% Try: divmod(-7, 2, Quotient, Remainder)

divmod(Dividend, Divisor, Quotient, Remainder) :-
    must_be(integer, Dividend),
    must_be(integer, Divisor),
    Quotient is Dividend div Divisor,
    Remainder is Dividend mod Divisor.

nth_integer_root_and_remainder(N, X, Root, Remainder) :-
    must_be(positive_integer, N),
    must_be(integer, X),
    (   X =:= 0                -> Root = 0
    ;   X < 0, N mod 2 =:= 0   -> throw(error(evaluation_error(undefined), _))
    ;   Size is abs(X), Above is 1 << (msb(Size) // N + 1),
        newton_root_(N, Size, Above, Found),
        Root is sign(X) * Found
    ),
    Remainder is X - Root ^ N.

% From above, Newton's method falls until it reaches the root.
newton_root_(N, X, Guess, Root) :-
    Next is ((N - 1) * Guess + X // Guess ^ (N - 1)) // N,
    ( Next < Guess -> newton_root_(N, X, Next, Root) ; Root = Guess ).
