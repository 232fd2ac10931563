% Control constructs in a goal that is built at run time.
%
% Try: Goal = ( member(X, [1, 2]), X > 1, ! ), call(Goal)

'$control'(Goal, Module) :-
    '$cut_level'(Cut),
    '$solve'(Goal, Module, Cut).

'$solve'(Goal, Module, Cut) :-
    ( var(Goal) -> call(Module:Goal) ; '$connective'(Goal, Module, Cut) ).

'$connective'((First, Second), Module, Cut) :- !,
    '$solve'(First, Module, Cut),
    '$solve'(Second, Module, Cut).
'$connective'(!, _, Cut) :- !,
    '$cut'(Cut).
'$connective'((Either ; Or), Module, Cut) :- !,
    ( var(Either) -> '$either'(call(Either), Or, Module, Cut) ; '$either'(Either, Or, Module, Cut) ).
'$connective'('|'(Either, Or), Module, Cut) :- !,
    '$connective'((Either ; Or), Module, Cut).
'$connective'((If -> Then), Module, Cut) :- !,
    '$either'((If -> Then), fail, Module, Cut).
'$connective'((If *-> Then), Module, Cut) :- !,
    '$either'((If *-> Then), fail, Module, Cut).
'$connective'(Goal, Module, _) :-
    call(Module:Goal).

'$either'((If -> Then), Else, Module, Cut) :- !,
    ( call(Module:If) -> '$solve'(Then, Module, Cut) ; '$solve'(Else, Module, Cut) ).
'$either'((If *-> Then), Else, Module, Cut) :- !,
    ( call(Module:If) *-> '$solve'(Then, Module, Cut) ; '$solve'(Else, Module, Cut) ).
'$either'(Either, Or, Module, Cut) :-
    ( '$solve'(Either, Module, Cut) ; '$solve'(Or, Module, Cut) ).
