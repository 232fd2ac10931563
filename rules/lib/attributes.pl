% Attributed variables: running their hooks, and showing them as goals.
%
% Try: freeze(X, writeln(bound)), copy_term(X, Copy, Goals)

'$attribute_hooks'([], _).
'$attribute_hooks'([Name = Value|Attributes], Other) :-
    (   is_coroutine_(Name)
    ->  '$coroutine_hook'(Name, Value, Other)
    ;   call(Name:attr_unify_hook(Value, Other))
    ),
    '$attribute_hooks'(Attributes, Other).

is_coroutine_(freeze).
is_coroutine_(dif).
is_coroutine_(when).

% Each of the bundled Solvers that are loaded says what remains of its constraints.
'$waiting_goals'(Named, Solvers, Goals) :-
    '$constraints'(_, _, Constraints),
    term_variables(Named-Constraints, Variables),
    variables_goals_(Variables, Waiting),
    foldl(add_residue_, Solvers, Waiting, Goals).

add_residue_(Solver, Earlier, All) :- call(Solver:residual_goals(Own)), append(Earlier, Own, All).

copy_term(Term, Copy, Goals) :-
    term_variables(Term, Variables),
    '$watchers'(Variables, Constraints),
    variables_goals_(Variables, Waiting),
    append(Constraints, Waiting, Own),
    '$solvers'(Solvers),
    foldl(add_residue_on_(Variables), Solvers, Own, All),
    copy_term(Term-All, Copy-Goals).

add_residue_on_(Variables, Solver, Earlier, All) :-
    call(Solver:residual_goals(Variables, Own)),
    append(Earlier, Own, All).

variables_goals_([], []).
variables_goals_([X|Xs], Goals) :-
    '$attributes'(X, Attributes),
    attributes_goals_(Attributes, X, Goals, Rest),
    variables_goals_(Xs, Rest).

attributes_goals_([], _, Goals, Goals).
attributes_goals_([Name = Value|Attributes], X, Goals, Rest) :-
    (   is_coroutine_(Name)
    ->  '$coroutine_goals'(Name, X, Value, Own), append(Own, Later, Goals)
    ;   catch(Name:attribute_goals(X, Goals, Later), error(existence_error(_, _), _), fail)
    ->  true
    ;   Goals = [put_attr(X, Name, Value)|Later]
    ),
    attributes_goals_(Attributes, X, Later, Rest).
