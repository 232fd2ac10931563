% Looking at the constraint store.
%
% Try: findall(Constraint, find_chr_constraint(Constraint), Store)

find_chr_constraint(Constraint) :-
    '$constraints'(Constraint, Constraints),
    member(Constraint, Constraints).

current_chr_constraint(Qualified) :-
    ( nonvar(Qualified), Qualified = _:Constraint -> true ; Constraint = Qualified ),
    find_chr_constraint(Constraint).

chr_show_store(_) :-
    forall(find_chr_constraint(Constraint), ( print(Constraint), nl )).

% The tracer never stops to ask, so there is nothing to leash.
chr_leash(_).
