% Dynamic predicates. A call sees the clauses as they were when it began.
%
% Try: assertz(colour(red)), retract(colour(Which))

:- meta_predicate assert(:).
assert(Clause) :- '$assert'(Clause, true).

:- meta_predicate assertz(:).
assertz(Clause) :- '$assert'(Clause, true).

:- meta_predicate asserta(:).
asserta(Clause) :- '$assert'(Clause, false).

:- meta_predicate clause(:, ?).
clause(Qualified, Body) :-
    '$predicate'(Qualified, read, _, Head, Predicate, Generation),
    stored_(Predicate, Generation, Head, Body, _).

:- meta_predicate retract(:).
retract(Clause) :-
    head_and_body_(Clause, Qualified, Body),
    '$predicate'(Qualified, modify, _, Head, Predicate, Generation),
    stored_(Predicate, Generation, Head, Body, Position),
    '$retract'(Predicate, Position).

head_and_body_(Clause, Head, Body) :-
    (   var(Clause) -> Head = Clause
    ;   Clause = Module:Inner -> Head = Module:Plain, head_and_body_(Inner, Plain, Body)
    ;   Clause = (Head :- Body) -> true
    ;   Head = Clause, Body = true
    ).

:- meta_predicate retractall(:).
retractall(Qualified) :-
    '$predicate'(Qualified, modify, _, Head, Predicate, Generation),
    Start is -Generation - 1,
    retract_after_(Start, Predicate, Generation, Head).

% Leaves no choice point that reads on, so each clause is freed at once.
retract_after_(Last, Predicate, Generation, Head) :-
    (   '$next_clause'(Predicate, Head, Generation, Last, Next)
    ->  \+ \+ ( '$clause'(Predicate, Next, Head, _), '$retract'(Predicate, Next) -> true ; true ),
        retract_after_(Next, Predicate, Generation, Head)
    ;   true
    ).

:- meta_predicate dynamic(:).
dynamic(Specs) :- dynamic_(Specs, _).

dynamic_(Specs, Module) :-
    (   var(Specs) -> throw(error(instantiation_error, _))
    ;   Specs == [] -> true
    ;   Specs = Inner:Rest -> dynamic_(Rest, Inner)
    ;   ( Specs = (First, Rest) ; Specs = [First|Rest] ) -> dynamic_(First, Module), dynamic_(Rest, Module)
    ;   Specs = Name/Arity
    ->  functor(Head, Name, Arity),
        ( var(Module) -> Qualified = Head ; Qualified = Module:Head ),
        '$predicate'(Qualified, modify, _, _, _, _)
    ;   throw(error(type_error(predicate_indicator, Specs), _))
    ).

:- meta_predicate current_predicate(:).
current_predicate(Qualified) :-
    (   nonvar(Qualified), Qualified = Module:Indicator -> true
    ;   '$main_module'(Module), Indicator = Qualified
    ),
    defined_in_(Module, Indicator).

defined_in_(Module, Indicator) :-
    (   nonvar(Indicator), Indicator = Other:Inner -> defined_in_(Other, Inner)
    ;   Indicator = Named/Arity, nonvar(Named), Named = Other:Name -> defined_in_(Other, Name/Arity)
    ;   Indicator = Name/_ -> '$indicators'(Module, Name, All), member(Module:Indicator, All)
    ;   throw(error(type_error(predicate_indicator, Indicator), _))
    ).

'$call_by_name'(Goal, Caller) :-
    '$must_exist'(Caller, Goal),
    '$dynamic_call'(Caller, Goal).

'$dynamic_call'(Caller, Goal) :-
    '$cut_level'(Cut),
    '$predicate'(Caller:Goal, read, Module, _, Predicate, Generation),
    stored_(Predicate, Generation, Goal, Body, _),
    ( Body == true -> true ; '$solve'(Body, Module, Cut) ).

% For compiled code: the Number of each static clause that may unify with Head. The last leaves no choice point.
'$candidate'(Module, Head, Number) :-
    '$next_static_clause'(Module, Head, 0, First),
    candidate_from_(First, Module, Head, Number).

candidate_from_(This, Module, Head, Number) :-
    (   '$next_static_clause'(Module, Head, This, Next)
    ->  ( Number = This ; candidate_from_(Next, Module, Head, Number) )
    ;   Number = This
    ).

% Looks one clause ahead, so that the last one leaves no choice point.
stored_(Predicate, Generation, Head, Body, Position) :-
    Start is -Generation - 1,
    '$next_clause'(Predicate, Head, Generation, Start, First),
    stored_from_(First, Predicate, Generation, Head, Body, Position).

stored_from_(This, Predicate, Generation, Head, Body, Position) :-
    (   '$next_clause'(Predicate, Head, Generation, This, Next)
    ->  (   '$reading'(Predicate), Position = This, '$clause'(Predicate, This, Head, Body)
        ;   stored_from_(Next, Predicate, Generation, Head, Body, Position)
        )
    ;   Position = This, '$clause'(Predicate, This, Head, Body)
    ).
