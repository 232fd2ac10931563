% Looking at the constraint store.
%
% Try: findall(Constraint, find_chr_constraint(Constraint), Store)

find_chr_constraint(Constraint) :-
    '$constraints'(_, Constraint, Constraints),
    member(Constraint, Constraints).

:- meta_predicate current_chr_constraint(:).
current_chr_constraint(Qualified) :-
    (   nonvar(Qualified), Qualified = _:Inner, nonvar(Inner), Inner = _:_
    ->  current_chr_constraint(Inner)
    ;   nonvar(Qualified), Qualified = Module:Constraint
    ->  stored_in_(Module, Constraint)
    ;   '$modules'([Main|_]), stored_in_(Main, Qualified)
    ).

stored_in_(Module, Constraint) :-
    ( var(Module) -> '$modules'(Modules), member(Module, Modules) ; true ),
    '$constraints'(Module, Constraint, Constraints),
    member(Constraint, Constraints).

chr_show_store(Module) :-
    forall(stored_in_(Module, Constraint), ( print(Constraint), nl )).

% The tracer never stops to ask, so there is nothing to leash.
chr_leash(_).
