% Control constructs in a goal that is built at run time.
%
% Try: Goal = ( member(X, [1, 2]), X > 1, ! ), call(Goal)

'$control'(Goal, Module) :-
    '$cut_level'(Cut),
    '$solve'(Goal, Module, Cut).

'$solve'(Goal, Module, Cut) :-
    ( var(Goal) -> call(Module:Goal) ; connective_(Goal, Module, Cut) ).

connective_((First, Second), Module, Cut) :- !,
    '$solve'(First, Module, Cut),
    '$solve'(Second, Module, Cut).
connective_(!, _, Cut) :- !,
    '$cut'(Cut).
connective_((Either ; Or), Module, Cut) :- !,
    ( var(Either) -> either_(call(Either), Or, Module, Cut) ; either_(Either, Or, Module, Cut) ).
connective_('|'(Either, Or), Module, Cut) :- !,
    connective_((Either ; Or), Module, Cut).
connective_((If -> Then), Module, Cut) :- !,
    either_((If -> Then), fail, Module, Cut).
connective_((If *-> Then), Module, Cut) :- !,
    either_((If *-> Then), fail, Module, Cut).
connective_(Goal, Module, _) :-
    call(Module:Goal).

either_((If -> Then), Else, Module, Cut) :- !,
    ( call(Module:If) -> '$solve'(Then, Module, Cut) ; '$solve'(Else, Module, Cut) ).
either_((If *-> Then), Else, Module, Cut) :- !,
    ( call(Module:If) *-> '$solve'(Then, Module, Cut) ; '$solve'(Else, Module, Cut) ).
either_(Either, Or, Module, Cut) :-
    ( '$solve'(Either, Module, Cut) ; '$solve'(Or, Module, Cut) ).
