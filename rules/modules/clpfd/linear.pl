% Choosing the cheapest propagator for a linear constraint.
%
%   linear(Terms, Relation, K)    the sum of the Terms is =, \= or =< K
%
% The Terms are in normal form: Coefficient*Variable, with each variable once, the coefficients without a common
% divisor, and the positive ones first.
%
% Try: 2*X + 4 #=< 2*Y + Z - Z

:- chr_constraint linear/3.

none        @ linear([], Relation, K) <=> holds(Relation, 0, K).

one_equal   @ linear([C*X], =, K)   <=> Value is K * C, assign(X, Value).
one_unequal @ linear([C*X], \=, K)  <=> Value is K * C, forbid(X, Value).
one_upper   @ linear([1*X], =<, K)  <=> at_most(X, K).
one_lower   @ linear([-1*X], =<, K) <=> Low is -K, at_least(X, Low).

two_same    @ linear([1*X, -1*Y], =, 0)  <=> X = Y.
two_offset  @ linear([1*X, -1*Y], =, K)  <=> post_offset(X, Y, K).
two_mirror  @ linear([C*X, C*Y], =, K)   <=> Total is K * C, post_mirror(X, Y, Total).
two_unequal @ linear([1*X, -1*Y], \=, K) <=> differ(X, Y, K).
two_ordered @ linear([1*X, -1*Y], =<, K) <=> post_leq(X, Y, K).

three_plus  @ linear([1*X, 1*Y, -1*Z], =, K)  <=> post_plus(X, Y, Z, K).
three_minus @ linear([1*Z, -1*X, -1*Y], =, K) <=> Negated is -K, post_plus(X, Y, Z, Negated).

any_unequal @ linear(Terms, \=, K)       <=> sum_differs(Terms, K).
any_other   @ linear(Terms, Relation, K) <=> post_sum(Terms, Relation, K).

holds(=,  A, B) :- A =:= B.
holds(\=, A, B) :- A =\= B.
holds(=<, A, B) :- A =< B.

%% The normal form

post_linear(Terms0, Relation, K0) :- normal_form(Terms0, Relation, K0, Terms, K), linear(Terms, Relation, K).

normal_form(Terms0, Relation, K0, Terms, K) :-
    without_integers(Terms0, Open, K0, K1),
    sort(2, @=<, Open, ByVariable),
    merged(ByVariable, Merged),
    common_divisor(Merged, 0, Divisor),
    (   Relation \== (=<), K1 mod Divisor =\= 0
    ->  Terms = [], K = 1       % The sum cannot be K1, just as an empty sum cannot be 1.
    ;   divided(Merged, Divisor, Terms, Negative, Negative),
        K is K1 div Divisor
    ).

without_integers([], [], K, K).
without_integers([C*X|Terms], Open, K0, K) :-
    (   integer(X)
    ->  K1 is K0 - C * X, without_integers(Terms, Open, K1, K)
    ;   Open = [C*X|Rest], without_integers(Terms, Rest, K0, K)
    ).

merged([], []).
merged([C*X|Terms], Merged) :-
    (   Terms = [D*Y|Rest], X == Y -> Both is C + D, merged([Both*X|Rest], Merged)
    ;   C =:= 0                    -> merged(Terms, Merged)
    ;   Merged = [C*X|More], merged(Terms, More)
    ).

common_divisor([], Divisor0, Divisor) :- Divisor is max(Divisor0, 1).
common_divisor([C*_|Terms], Divisor0, Divisor) :-
    ( abs(C) =:= 1 -> Divisor = 1 ; Divisor1 is gcd(C, Divisor0), common_divisor(Terms, Divisor1, Divisor) ).

% Positive is a list that ends in Tail.
divided([], _, Tail, Tail, []).
divided([C*X|Terms], Divisor, Positive, Tail, Negative) :-
    D is C // Divisor,
    (   D > 0
    ->  Positive = [D*X|More], divided(Terms, Divisor, More, Tail, Negative)
    ;   Negative = [D*X|More], divided(Terms, Divisor, Positive, Tail, More)
    ).

negated(Terms, Negated) :- add_scaled(Terms, -1, Negated, []).

term_variable(_*X, X).
