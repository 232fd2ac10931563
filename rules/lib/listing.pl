% Printing clauses as source text.
%
% Try: portray_clause((sign(X, S) :- ( X < 0 -> S = minus ; S = plus )))

:- meta_predicate listing(:).
listing(Qualified) :-
    strip_module(Qualified, _, Spec),
    (   var(Spec)
    ->  instantiation_error(Spec)
    ;   is_list(Spec)
    ->  forall(( member(One, Spec), '$qualified_like'(Qualified, One, Each) ), listing(Each))
    ;   ( Spec = Name/Arity -> true ; Spec = Name ),
        setof(Name/Arity, current_predicate(Name/Arity), Found)
    ->  maplist(list_predicate_(Qualified), Found)
    ;   existence_error(procedure, Spec)
    ).

list_predicate_(Model, Name/Arity) :-
    functor(Head, Name, Arity),
    '$qualified_like'(Model, Head, Qualified),
    ( predicate_property(Qualified, (dynamic)) -> format(":- dynamic ~q.~n~n", [Name/Arity]) ; true ),
    forall(clause(Qualified, Body), portray_clause((Head :- Body))),
    nl.

portray_clause(Term) :-
    copy_term_nat(Term, Clause),
    numbervars(Clause, 0, _, [singletons(true)]),
    (   Clause = (Head :- true)  -> portray_term_(Head, 1199)
    ;   Clause = (Head :- Body)  -> portray_rule_(Head, :-, Body)
    ;   Clause = (Head --> Body) -> portray_rule_(Head, -->, Body)
    ;   Clause = (:- Body)       -> write(':- '), portray_body_(Body, 3)
    ;   portray_term_(Clause, 1199)
    ),
    write('.\n').
portray_clause(Stream, Term) :- '$on_stream'(Stream, portray_clause(Term)).

portray_rule_(Head, Neck, Body) :-
    portray_term_(Head, 1199),
    format(" ~w", [Neck]),
    new_line_at_(4),
    portray_body_(Body, 4).

% Prints a body from the cursor, which is at Column.
portray_body_(Body, Column) :-
    (   Body = (A, B)
    ->  portray_body_(A, Column), write(','), new_line_at_(Column), portray_body_(B, Column)
    ;   branches_(Body, _, _, _)
    ->  write('(   '), portray_branches_(Body, Column), new_line_at_(Column), write(')')
    ;   Body = (\+ Goal), Goal = (_, _)
    ->  Bracket is Column + 3, Inside is Column + 5,
        write('\\+ ( '), portray_body_(Goal, Inside), new_line_at_(Bracket), write(')')
    ;   Body = (\+ Goal)
    ->  Inside is Column + 3, write('\\+ '), portray_body_(Goal, Inside)
    ;   portray_term_(Body, 999)
    ).

portray_branches_(Body, Column) :-
    Inside is Column + 4,
    (   branches_(Body, Left, Mark, Right)
    ->  ( Body = (_ ; _), Left \= (_ ; _) -> portray_branches_(Left, Column) ; portray_body_(Left, Inside) ),
        new_line_at_(Column),
        write(Mark),
        ( Body = (_ ; _) -> portray_branches_(Right, Column) ; portray_body_(Right, Inside) )
    ;   portray_body_(Body, Inside)
    ).

branches_((A ; B), A, ';   ', B).
branches_((A -> B), A, '->  ', B).
branches_((A *-> B), A, '*-> ', B).

portray_term_(Term, Priority) :-
    write_term(Term, [quoted(true), numbervars(true), spacing(next_argument), priority(Priority)]).

new_line_at_(Column) :- nl, tab(Column).
