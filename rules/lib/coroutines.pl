% Goals that wait for bindings: freeze/2, dif/2 and when/2.
%
% Each keeps a list of waiting goals, newest first, in the attribute of its own name. attributes.pl calls
% '$coroutine_hook'/3 when such a variable is bound, and '$coroutine_goals'/4 to show what still waits.
% A goal that waits on several variables carries a variable Done, which the first to wake it binds.
%
% Try: dif(X, a), freeze(X, writeln(got(X))), member(X, [a, b])

:- meta_predicate freeze(?, 0).
freeze(X, Goal) :- ( var(X) -> wait_on_([X], freeze, Goal) ; call(Goal) ).

frozen(Term, Goal) :-
    term_attvars(Term, Variables),
    copy_term(Variables, Copies, Goals),
    Copies = Variables,
    ( Goals == [] -> Goal = true ; comma_list(Goal, Goals) ).

% The terms become identical exactly when every equation of their unifier holds.
dif(X, Y) :-
    (   unifiable(X, Y, Unifier)
    ->  Unifier \== [],
        equation_sides_(Unifier, Lefts, Rights),
        (   var(X)                   -> Left = X, Right = Y
        ;   Unifier = [Left = Right] -> true
        ;   Left =.. [f|Lefts], Right =.. [f|Rights]
        ),
        unifier_variables_(Unifier, Variables),
        wait_on_(Variables, dif, dif(_Done, Left, Right))
    ;   true
    ).

% unifiable/3 gives the last equation first.
equation_sides_(Unifier, Lefts, Rights) :- foldl(push_sides_, Unifier, []-[], Lefts-Rights).

push_sides_(Left = Right, Lefts-Rights, [Left|Lefts]-[Right|Rights]).

unifier_variables_([], []).
unifier_variables_([X = Value|Unifier], [X|Variables]) :-
    ( var(Value) -> Variables = [Value|Rest] ; Variables = Rest ),
    unifier_variables_(Unifier, Rest).

:- meta_predicate when(?, 0).
when(Condition, Goal) :-
    still_wanted_(Condition, Wanted),
    (   Wanted == true
    ->  call(Goal)
    ;   triggers_(Wanted, Triggers),
        term_variables(Triggers, Variables),
        wait_on_(Variables, when, when(_Done, Wanted, Goal))
    ).

% The part of a condition that does not hold yet, or `true`.
still_wanted_(Condition, _)    :- var(Condition), !, instantiation_error(Condition).
still_wanted_(nonvar(X), Left) :- !, ( nonvar(X) -> Left = true ; Left = nonvar(X) ).
still_wanted_(ground(X), Left) :- !, ( ground(X) -> Left = true ; Left = ground(X) ).
still_wanted_(?=(X, Y), Left)  :- !, ( ?=(X, Y) -> Left = true ; Left = ?=(X, Y) ).
still_wanted_((A, B), Left)    :- !,
    still_wanted_(A, LeftA),
    still_wanted_(B, LeftB),
    ( LeftA == true -> Left = LeftB ; LeftB == true -> Left = LeftA ; Left = (LeftA, LeftB) ).
still_wanted_((A ; B), Left)   :- !,
    (   still_wanted_(A, LeftA), LeftA \== true, still_wanted_(B, LeftB), LeftB \== true
    ->  Left = (LeftA ; LeftB)
    ;   Left = true
    ).
still_wanted_(Condition, _)    :- domain_error(when_condition, Condition).

% The condition cannot come true before one of these variables is bound.
triggers_(nonvar(X), X).
triggers_(ground(Term), X)     :- nonground(Term, X).
triggers_(?=(X, Y), Variables) :- unifiable(X, Y, Unifier), term_variables(Unifier, Variables).
triggers_((A, _), Triggers)    :- triggers_(A, Triggers).
triggers_((A ; B), Left-Right) :- triggers_(A, Left), triggers_(B, Right).

%% Waiting and waking

wait_on_([], _, _).
wait_on_([X|Xs], Name, Entry) :-
    ( get_attr(X, Name, Entries) -> true ; Entries = [] ),
    put_attr(X, Name, [Entry|Entries]),
    wait_on_(Xs, Name, Entry).

'$coroutine_hook'(freeze, Goals, Other) :-
    (   nonvar(Other)                  -> reverse(Goals, InOrder), maplist(call, InOrder)
    ;   get_attr(Other, freeze, Older) -> append(Goals, Older, All), put_attr(Other, freeze, All)
    ;   put_attr(Other, freeze, Goals)
    ).
'$coroutine_hook'(dif, Entries, _)  :- reverse(Entries, InOrder), wake_(InOrder).
'$coroutine_hook'(when, Entries, _) :- reverse(Entries, InOrder), wake_(InOrder).

wake_([]).
wake_([Entry|Entries]) :- retry_(Entry), wake_(Entries).

retry_(dif(Done, X, Y))             :- ( var(Done) -> Done = true, dif(X, Y) ; true ).
retry_(when(Done, Condition, Goal)) :- ( var(Done) -> Done = true, when(Condition, Goal) ; true ).

%% Showing what still waits

'$coroutine_goals'(Name, X, Entries, Goals) :-
    reverse(Entries, InOrder),
    convlist(residual_goal_(Name, X), InOrder, Goals).

% A goal that waits on several variables is shown with the first of them.
residual_goal_(freeze, X, Goal, freeze(X, Shown)) :-
    shown_goal_(Goal, Shown).
residual_goal_(dif, X, dif(Done, Left, Right), dif(Left, Right)) :-
    var(Done), nonground(Left, First), First == X,
    unifiable(Left, Right, _).
residual_goal_(when, X, when(Done, Condition, Goal), when(Condition, Shown)) :-
    var(Done), triggers_(Condition, Triggers), nonground(Triggers, First), First == X,
    shown_goal_(Goal, Shown).

shown_goal_(Goal, Shown) :-
    strip_module(Goal, Module, Plain),
    ( Module == user -> Shown = Plain ; Shown = Module:Plain ).
