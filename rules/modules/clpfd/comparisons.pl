% The six comparisons, sum/3 and scalar_product/4. Each becomes one linear constraint, and the definitions of the
% auxiliary variables in it.
%
% Try: X #= 2*Y + 1, Y in 1..4, X #> 5

Left #=  Right :- post_comparison(#=,  Left, Right).
Left #\= Right :- post_comparison(#\=, Left, Right).
Left #<  Right :- post_comparison(#<,  Left, Right).
Left #>  Right :- post_comparison(#>,  Left, Right).
Left #=< Right :- post_comparison(#=<, Left, Right).
Left #>= Right :- post_comparison(#>=, Left, Right).

sum(Xs, Comparison, Right) :-
    must_be(list, Xs),
    same_length(Xs, Ones),
    maplist(=(1), Ones),
    scalar_product(Ones, Xs, Comparison, Right).

scalar_product(Coefficients, Xs, Comparison, Right) :-
    must_be(list(integer), Coefficients),
    must_be_fd_list(Xs),
    must_be_one_of([#=, #\=, #<, #>, #=<, #>=], scalar_product_relation, Comparison),
    maplist(term, Coefficients, Xs, Terms),
    written_sum(Terms, 0, Left),
    post_comparison(Comparison, Left, Right).

term(C, X, C*X).

% Left compares to Right exactly if Sign * (Left - Right) has the Relation to Margin.
comparison(#=,   1, =,   0).
comparison(#\=,  1, \=,  0).
comparison(#=<,  1, =<,  0).
comparison(#<,   1, =<, -1).
comparison(#>=, -1, =<,  0).
comparison(#>,  -1, =<, -1).

linear_form(Comparison, Left, Right, Terms, Relation, K) -->
    { must_be_acyclic(clpfd_expression, Left), must_be_acyclic(clpfd_expression, Right) },
    { comparison(Comparison, Sign, Relation, Margin) },
    scaled(Left - Right, Sign, Terms, [], 0, Constant),
    { K is Margin - Constant }.

% A variable that gets its value at once needs no domain.
post_comparison(#=, X, Right) :- var(X), known_value(Right, Value), !, X = Value.
post_comparison(#=, Left, X)  :- var(X), known_value(Left, Value), !, X = Value.
post_comparison(Comparison, Left, Right) :-
    linear_form(Comparison, Left, Right, Terms, Relation, K, Definitions, []),
    (   Definitions == []
    ->  post_linear(Terms, Relation, K)
    ;   shortcut(Relation, Definitions, Terms, K, Shortcut)
    ->  call(Shortcut)
    ;   define_all(Definitions),
        post_linear(Terms, Relation, K),
        Goal =.. [Comparison, Left, Right],
        remember(Goal, Definitions)
    ),
    propagate.

known_value(Expression, Value) :-
    (   integer(Expression)
    ->  Value = Expression
    ;   ground(Expression), acyclic_term(Expression), flattened(Expression, [], Value, [], [])
    ).

%% Common forms that need no auxiliary variable

% A function of variables equals a variable or an integer.
shortcut(=, [Z = Function], Terms, K, post_function(Function, Result)) :-
    select(C*Found, Terms, Others),
    Found == Z,
    abs(C) =:= 1,
    (   Others == []
    ->  Result is K * C
    ;   Others = [D*Result], D =:= -C, K =:= 0
    ).

% abs(X - Y) #\= Distance
shortcut(\=, [Difference = sum([1*X, -1*Y], 0), Z = abs(Argument)], [C*Found], K, apart(X, Y, Distance)) :-
    Argument == Difference,
    Found == Z,
    abs(C) =:= 1,
    Distance is K * C,
    Distance > 0.
