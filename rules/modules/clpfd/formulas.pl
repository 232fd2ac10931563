% Formulas: constraints joined by Boolean connectives. Each part gets a variable for its truth, and gates join these.
%
% The grammar rules list the steps that post a formula, so a bad one raises its error before anything is posted.
%
% Try: X in 1..9, X #< 3 #\/ X #> 7, X #> 4

P #<==> Q :- post_formula(P #<==> Q).
P #==> Q  :- post_formula(P #==> Q).
P #<== Q  :- post_formula(P #<== Q).
P #\/ Q   :- post_formula(P #\/ Q).
P #\ Q    :- post_formula(P #\ Q).
P #/\ Q   :- post_formula(P #/\ Q).
#\ P      :- post_formula(#\ P).

% Truth #<==> X #= Value is how models count, often thousands of times. It needs no steps.
post_formula(P #<==> Q) :-
    ( var(P) -> Truth = P, is_value_test(Q, X, Value) ; var(Q), Truth = Q, is_value_test(P, X, Value) ),
    !,
    boolean(Truth),
    declare(X),
    test(X, Value, Truth),
    propagate.
post_formula(Formula) :-
    must_be_acyclic(clpfd_reifiable_expression, Formula),
    formula(Formula, 1, Steps, []),
    take_steps(Steps),
    remember(Formula, Steps),
    propagate.

is_value_test(Test, X, Value) :- nonvar(Test), Test = (X #= Value), var(X), integer(Value).

take_steps([]).
take_steps([Step|Steps]) :- take_step(Step), take_steps(Steps).

take_step(Z = truth)      :- !, auxiliary(Z), restrict(Z, 0, 1, 0).
take_step(Z = Definition) :- !, define_all([Z = Definition]).
take_step(Goal)           :- call(Goal).

% The Formula has this Truth, which is a variable, 0 or 1.
formula(P, Truth) --> { truth_value(P, X) }, !, [boolean(X), equate(X, Truth)].
formula(#\ P, Truth) --> { integer(Truth) }, !, { Opposite is 1 - Truth }, formula(P, Opposite).
formula(#\ P, Truth) --> !, truth(P, X), [negation(X, Truth)].
formula(P #/\ Q, Truth) --> { Truth == 1 }, !, formula(P, 1), formula(Q, 1).
formula(P #<==> Q, Truth) --> { Truth == 1 }, !,
    ( { truth_value(Q, _) } -> truth(Q, X), formula(P, X) ; truth(P, X), formula(Q, X) ).
formula(P #\/ Q, Truth) --> { allowed_values(P #\/ Q, X, Parts, []) }, !,
    { intervals_union(Parts, Intervals) },
    [declare(X), post_in_iff(X, Intervals, Truth)].
formula(P #/\ Q, Truth)   --> !, truth(P, X), truth(Q, Y), [conjunction(X, Y, Truth)].
formula(P #\/ Q, Truth)   --> !, truth(P, X), truth(Q, Y), [disjunction(X, Y, Truth)].
formula(P #==> Q, Truth)  --> !, truth(P, X), truth(Q, Y), [implication(X, Y, Truth)].
formula(P #<==> Q, Truth) --> !, truth(P, X), truth(Q, Y), [equivalence(X, Y, Truth)].
formula(P #<== Q, Truth)  --> !, formula(Q #==> P, Truth).
formula(P #\ Q, Truth)    --> !, formula(#\ (P #<==> Q), Truth).
formula(X in Domain, Truth) --> !,
    { must_be_fd(X), read_domain(Domain, Intervals) },
    [declare(X), post_in_iff(X, Intervals, Truth)].
formula(tuples_in(Tuples, Rows), Truth) --> !,
    { tuples_formula(Tuples, Rows, Formula) },
    formula(Formula, Truth).
formula(Constraint, Truth) --> { Constraint =.. [Comparison, Left, Right], comparison(Comparison, _, _, _) }, !,
    { linear_form(Comparison, Left, Right, Terms, Relation, K, Definitions, []) },
    ( { Truth == 1 } -> items(Definitions), { Conditions = [] } ; guarded(Definitions, Conditions) ),
    provided(Conditions, Holds, Truth),
    [post_linear_iff(Terms, Relation, K, Holds)].
formula(Other, _) --> { domain_error(clpfd_reifiable_expression, Other) }.

truth(P, X) --> { truth_value(P, X) }, !, [boolean(X)].
truth(P, X) --> [X = truth], formula(P, X).

truth_value(P, X) :- ( ( var(P) ; P == 0 ; P == 1 ) -> X = P ; marked_variable(P, X) ).

boolean(X) :- declare(X), restrict(X, 0, 1, 0).

% X #= 1 #\/ X #= 5 is a domain, as which it removes 2, 3 and 4 at once.
allowed_values(P, _)           --> { var(P) }, !, { fail }.
allowed_values(P #\/ Q, X)     --> allowed_values(P, X), allowed_values(Q, Y), { X == Y }.
allowed_values(X #= N, X)      --> { var(X), integer(N) }, !, [N-N].
allowed_values(N #= X, X)      --> { var(X), integer(N) }, [N-N].
allowed_values(X in Domain, X) --> { var(X), read_domain(Domain, Intervals) }, items(Intervals).

%% A comparison is false where a function in it has no value. So the function gets a harmless argument there, the
%% divisor 1 or the exponent 0, and the comparison gets a condition

guarded([], []) --> [].
guarded([Z = Function|Definitions], [Nonzero|Conditions]) -->
    { is_division(Function), Function =.. [Name, X, Y], \+ ( integer(Y), Y =\= 0 ) }, !,
    { Safe =.. [Name, X, Divisor] },
    [Nonzero = truth, post_linear_iff([1*Y], \=, 0, Nonzero)],
    [Divisor = sum([1*Y, -1*Nonzero], 1), Z = Safe],
    guarded(Definitions, Conditions).
guarded([Z = X^Y|Definitions], [Defined|Conditions]) --> { \+ ( integer(Y), Y >= 0 ) }, !,
    [Natural = truth, post_linear_iff([-1*Y], =<, 0, Natural)],
    [Unit = truth, post_in_iff(X, [-1-1], Unit)],
    [Defined = truth, disjunction(Natural, Unit, Defined)],
    [Exponent = Y*Defined, Z = X^Exponent],
    guarded(Definitions, Conditions).
guarded([Z = X rdiv Y|Definitions], [Exact|Conditions]) --> !,
    guarded([Z = X // Y, Remainder = X rem Y|Definitions], Conditions),
    [Exact = truth, post_linear_iff([1*Remainder], =, 0, Exact)].
guarded([Definition|Definitions], Conditions) --> [Definition], guarded(Definitions, Conditions).

provided([], Truth, Truth) --> [].
provided([Condition|Conditions], Holds, Truth) -->
    [Rest = truth, conjunction(Condition, Rest, Truth)],
    provided(Conditions, Holds, Rest).
