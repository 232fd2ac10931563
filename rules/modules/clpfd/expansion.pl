% Comparisons of known integers are plain arithmetic. As a program is loaded, X #= Y + 1 becomes
%
%   ( integer(Y), ( var(X) ; integer(X) ) -> X is Y + 1 ; clpfd:post_comparison(#=, X, Y + 1) )
%
% Try: clpfd:goal_expansion(X #< Y // Z, Goal)

goal_expansion(Goal, Expanded) :-
    compound(Goal),
    compound_name_arguments(Goal, Comparison, [Left, Right]),
    arithmetic_test(Comparison, Test),
    evaluable(Left, LeftConditions, []),
    evaluable(Right, RightConditions, []),
    General = clpfd:post_comparison(Comparison, Left, Right),
    (   Comparison == (#=), var(Left), var(Right)
    ->  assignment(Right, Left, [], General, Backwards),
        assignment(Left, Right, [], Backwards, Expanded)
    ;   Comparison == (#=), var(Left)
    ->  assignment(Left, Right, RightConditions, General, Expanded)
    ;   Comparison == (#=), var(Right)
    ->  assignment(Right, Left, LeftConditions, General, Expanded)
    ;   append(LeftConditions, RightConditions, Conditions),
        Plain =.. [Test, Left, Right],
        if_known(Left-Right, Conditions, Plain, General, Expanded)
    ).

arithmetic_test(#=,  =:=).
arithmetic_test(#\=, =\=).
arithmetic_test(#<,  <).
arithmetic_test(#>,  >).
arithmetic_test(#=<, =<).
arithmetic_test(#>=, >=).

assignment(X, Expression, Conditions, Otherwise, Goal) :-
    if_known(Expression, [( var(X) ; integer(X) )|Conditions], X is Expression, Otherwise, Goal).

if_known(Term, Conditions, Then, Otherwise, Goal) :-
    term_variables(Term, Xs),
    maplist(integer_test, Xs, Tests),
    append(Tests, Conditions, All),
    ( All == [] -> Goal = Then ; comma_list(Condition, All), Goal = ( Condition -> Then ; Otherwise ) ).

integer_test(X, integer(X)).

% Lists the conditions on which is/2 gives an expression of integers the value that #=/2 does.
evaluable(X)         --> { var(X) ; integer(X) }, !.
evaluable(-A)        --> !, evaluable(A).
evaluable(abs(A))    --> !, evaluable(A).
evaluable(Operation) -->
    { compound(Operation), compound_name_arguments(Operation, Name, [A, B]) },
    evaluable(A),
    evaluable(B),
    (   { memberchk(Name, [+, -, *, min, max, /\, \/, xor, <<, >>]) } -> []
    ;   { is_division(Operation) } -> ( { integer(B) } -> { B =\= 0 } ; [B =\= 0] )
    ;   { Name == (^) }            -> ( { integer(B) } -> { B >= 0 } ; [B >= 0] )
    ).
