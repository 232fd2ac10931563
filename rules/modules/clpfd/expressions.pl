% Flattening an expression into a sum: a list of terms Coefficient*Variable, and a constant.
%
% What is not linear gets an auxiliary variable. The grammar rules here list the definitions of these, inner ones first:
%
%   Z = sum(Terms, K)    Z is the sum of the Terms and K
%   Z = Function         such as X*Y or abs(X), where each argument is a variable or an integer
%
% Try: phrase(clpfd:flattened(2*(X + 1) - X*Y, Terms, K), Definitions)

flattened(Expression, Terms, K) --> scaled(Expression, 1, Terms, [], 0, K).

% Adds Factor * Expression to a sum.
scaled(X, Factor, [Factor*X|Terms], Terms, K, K) --> { var(X) }, !, { declare(X) }.
scaled(N, Factor, Terms, Terms, K0, K) --> { integer(N) }, !, { K is K0 + Factor * N }.
scaled(A + B, Factor, Terms0, Terms, K0, K) --> !,
    scaled(A, Factor, Terms0, Terms1, K0, K1),
    scaled(B, Factor, Terms1, Terms, K1, K).
scaled(A - B, Factor, Terms0, Terms, K0, K) --> !,
    scaled(A, Factor, Terms0, Terms1, K0, K1),
    scaled(-B, Factor, Terms1, Terms, K1, K).
scaled(-A, Factor, Terms0, Terms, K0, K) --> !,
    { Negated is -Factor },
    scaled(A, Negated, Terms0, Terms, K0, K).
scaled(A * B, Factor, Terms0, Terms, K0, K) --> !,
    flattened(A, TermsA, KA),
    flattened(B, TermsB, KB),
    (   { TermsA == [] } -> { Scale is Factor * KA, add_scaled(TermsB, Scale, Terms0, Terms), K is K0 + Scale * KB }
    ;   { TermsB == [] } -> { Scale is Factor * KB, add_scaled(TermsA, Scale, Terms0, Terms), K is K0 + Scale * KA }
    ;   named(TermsA, KA, X), named(TermsB, KB, Y), [Z = X*Y], { Terms0 = [Factor*Z|Terms], K = K0 }
    ).
scaled(Marked, Factor, Terms0, Terms, K0, K) --> { marked_variable(Marked, X) }, !,
    scaled(X, Factor, Terms0, Terms, K0, K).
scaled(Expression, Factor, Terms0, Terms, K0, K) --> { is_function(Expression) }, !,
    { Expression =.. [Name|Arguments] },
    operands(Arguments, Operands),
    { Function =.. [Name|Operands] },
    (   { function_value(Function, Value) } -> scaled(Value, Factor, Terms0, Terms, K0, K)
    ;   [Z = Function], { Terms0 = [Factor*Z|Terms], K = K0 }
    ).
scaled(A / B, _, _, _, _, _) --> !, { throw_with_hint(domain_error(clpfd_expression, A / B), 'divide with // or div') }.
scaled(Other, _, _, _, _, _) --> { domain_error(clpfd_expression, Other) }.

add_scaled([], _, Terms, Terms).
add_scaled([C*X|Rest], Scale, [Scaled*X|Terms0], Terms) :- Scaled is C * Scale, add_scaled(Rest, Scale, Terms0, Terms).

operands([], []) --> [].
operands([Expression|Expressions], [X|Xs]) -->
    flattened(Expression, Terms, K),
    named(Terms, K, X),
    operands(Expressions, Xs).

% A variable or an integer that equals a sum.
named([], K, K)    --> !.
named([1*X], 0, X) --> !.
named(Terms, K, Z) --> [Z = sum(Terms, K)].

marked_variable(?(X), X) :- must_be_fd(X).
marked_variable(#(X), X) :- must_be_fd(X).

is_function(Expression) :-
    compound(Expression),
    compound_name_arity(Expression, Name, Arity),
    (   Arity =:= 1 -> memberchk(Name, [abs, \, msb, lsb, popcount])
    ;   Arity =:= 2 -> memberchk(Name, [//, div, mod, rem, ^, min, max, rdiv, /\, \/, xor, <<, >>])
    ).

%% Posting the definitions

define_all([]).
define_all([Z = Definition|Definitions]) :- auxiliary(Z), define(Definition, Z), define_all(Definitions).

define(sum(Terms, K), Z) :- !, Negated is -K, post_linear([-1*Z|Terms], =, Negated).
define(Function, Z)      :- post_function(Function, Z).
