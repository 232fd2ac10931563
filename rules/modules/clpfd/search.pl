% Search: choosing a variable and splitting its domain, until all are bound.
%
%   search(Xs, Strategy, Limit)           Strategy is strategy(Selection, Order, Branching), as in labeling/2
%   optimise(Costs, Xs, Strategy)         the same solutions, by ascending Costs. It sets the Limit of the search
%
% Try: [X,Y] ins 1..3, X #\= Y, labeling([ff, down], [X,Y])

:- chr_constraint search/3, choose/3, best/5, rate/7, branch/3, optimise/3, obey/1.

labelled @ search([], _, _)                <=> true.
skip     @ search([X|Xs], Strategy, Limit) <=> integer(X) | search(Xs, Strategy, Limit).
split    @ search(Xs, Strategy, Limit)     <=>
    Strategy = strategy(Selection, Order, Branching),
    choose(Selection, Xs, X),
    branch(Branching, Order, X),
    obey(Limit),
    search(Xs, Strategy, Limit).

%% Which variable. Of those with the lowest score, the leftmost

leftmost @ choose(leftmost, [First|_], X)   <=> X = First.
scored   @ choose(Selection, Xs, X)         <=> best(Xs, Selection, none, none, X).

best_skip  @ best([Y|Ys], Selection, Best, Lowest, X) <=> integer(Y) | best(Ys, Selection, Best, Lowest, X).
best_next  @ dom(Y, _, Min, Max, Holes) # passive \ best([Y|Ys], Selection, Best, Lowest, X) <=>
    (   Selection == min -> rate(Min, Y, Ys, Selection, Best, Lowest, X)
    ;   Selection == max -> Score is -Max, rate(Score, Y, Ys, Selection, Best, Lowest, X)
    ;   domain_size(Min, Max, Holes, Size), rate(Size, Y, Ys, Selection, Best, Lowest, X)
    ).
best_found @ best([], _, Best, _, X) <=> X = Best.

% rate(Score, Y, ...) compares Y with the best so far. No open domain is smaller than 2.
smallest @ rate(2, Y, _, ff, _, _, X) <=> X = Y.
better   @ rate(Score, Y, Ys, Selection, _, Lowest, X) <=> ( Lowest == none ; Score < Lowest ) |
    best(Ys, Selection, Y, Score, X).
worse    @ rate(_, _, Ys, Selection, Best, Lowest, X)  <=> best(Ys, Selection, Best, Lowest, X).

%% Which values

step_up   @ dom(X, _, Min, _, _) # passive \ branch(step, up, X)   <=> ( X = Min ; forbid(X, Min), propagate ).
step_down @ dom(X, _, _, Max, _) # passive \ branch(step, down, X) <=> ( X = Max ; forbid(X, Max), propagate ).
enumerate @ branch(enum, Order, X) <=> intervals_of(X, Intervals), value_in(Order, Intervals, Value), X = Value.
bisect    @ dom(X, _, Min, Max, _) # passive \ branch(bisect, Order, X) <=>
    Middle is min((Min + Max) // 2, Max - 1),
    Above is Middle + 1,
    (   Order == up
    ->  ( at_most(X, Middle) ; at_least(X, Above) )
    ;   ( at_least(X, Above) ; at_most(X, Middle) )
    ),
    propagate.

value_in(up, Intervals, Value)   :- member(Low-High, Intervals), between(Low, High, Value).
value_in(down, Intervals, Value) :-
    intervals_mirrored(Intervals, 0, Mirrored),
    value_in(up, Mirrored, Negated),
    Value is -Negated.

%% Optimising. First come the solutions at the least cost, and then the best of the rest

no_cost    @ optimise([], Xs, Strategy) <=> search(Xs, Strategy, none).
first_cost @ optimise([Cost|Costs], Xs, Strategy) <=>
    least_cost(Cost, Xs, Strategy, Least),
    (   Cost = Least, optimise(Costs, Xs, Strategy)
    ;   Cost #> Least, optimise([Cost|Costs], Xs, Strategy)
    ).

% Branch and bound: each solution lowers a record, which backtracking does not undo, and the rest must beat it.
least_cost(Cost, Xs, Strategy, Least) :-
    duplicate_term(record(none), Record),
    forall(search(Xs, Strategy, below(Cost, Record)), set_record(Record, Cost)),
    arg(1, Record, Least),
    Least \== none.

set_record(Record, Cost) :-
    (   integer(Cost)
    ->  nb_setarg(1, Record, Cost)
    ;   throw_with_hint(instantiation_error, 'the labelled variables do not decide what is to be optimised')
    ).

no_limit @ obey(none) <=> true.
limit    @ obey(below(Cost, Record)) <=>
    arg(1, Record, Best),
    ( Best == none -> true ; High is Best - 1, at_most(Cost, High), propagate ).
