% The part of the library that the engine itself calls, or that searches on top of its primitives.

%% Control constructs in a goal that is built at run time

'$control'(Goal, Module) :-
    '$cut_level'(Cut),
    solve_(Goal, Module, Cut).

solve_(Goal, Module, Cut) :-
    ( var(Goal) -> call(Module:Goal) ; connective_(Goal, Module, Cut) ).

connective_((First, Second), Module, Cut) :- !,
    solve_(First, Module, Cut),
    solve_(Second, Module, Cut).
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
    ( call(Module:If) -> solve_(Then, Module, Cut) ; solve_(Else, Module, Cut) ).
either_((If *-> Then), Else, Module, Cut) :- !,
    ( call(Module:If) *-> solve_(Then, Module, Cut) ; solve_(Else, Module, Cut) ).
either_(Either, Or, Module, Cut) :-
    ( solve_(Either, Module, Cut) ; solve_(Or, Module, Cut) ).

%% Searching

repeat.
repeat :- repeat.

between(Low, High, X) :-
    must_be_integer_(Low),
    ( ( High == inf ; High == infinite ) -> true ; must_be_integer_(High) ),
    (   nonvar(X)
    ->  must_be_integer_(X), Low =< X, X =< High
    ;   Low =< High, count_up_(Low, High, X)
    ).

count_up_(Low, High, X) :-
    (   Low =:= High
    ->  X = Low
    ;   X = Low
    ;   Next is Low + 1, count_up_(Next, High, X)
    ).

must_be_integer_(X) :-
    (   integer(X) -> true
    ;   var(X) -> throw(error(instantiation_error, _))
    ;   throw(error(type_error(integer, X), _))
    ).

arg(N, Term, Arg) :-
    (   var(N), compound(Term)
    ->  functor(Term, _, Arity), count_up_(1, Arity, N), '$arg'(N, Term, Arg)
    ;   '$arg'(N, Term, Arg)
    ).

length(List, Length) :-
    '$skip_list'(Known, List, Tail),
    (   nonvar(Length), \+ integer(Length) -> must_be_integer_(Length)
    ;   nonvar(Length), Length < 0 -> throw(error(domain_error(not_less_than_zero, Length), _))
    ;   Tail == [] -> Length = Known
    ;   nonvar(Tail) -> throw(error(type_error(list, List), _))
    ;   nonvar(Length) -> Missing is Length - Known, Missing >= 0, '$fresh_list'(Missing, Tail)
    ;   Tail \== Length, lengthen_(Tail, Known, Length)
    ).

lengthen_([], Length, Length).
lengthen_([_|Tail], Known, Length) :-
    Next is Known + 1,
    lengthen_(Tail, Next, Length).

memberchk(X, List) :-
    '$skip_unlike'(X, List, Rest),
    (   Rest == [] -> fail
    ;   Rest = [X|_] -> true
    ;   Rest = [_|Later] -> memberchk(X, Later)
    ;   throw(error(type_error(list, Rest), _))
    ).

%% The store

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

%% Attributed variables

'$attribute_hooks'([], _).
'$attribute_hooks'([Name = Value|Attributes], Other) :-
    (   is_coroutine_(Name)
    ->  coroutine_hook_(Name, Value, Other)
    ;   call(Name:attr_unify_hook(Value, Other))
    ),
    '$attribute_hooks'(Attributes, Other).

is_coroutine_(freeze).
is_coroutine_(dif).
is_coroutine_(when).

'$waiting_goals'(Named, Goals) :-
    '$constraints'(_, Constraints),
    term_variables(Named-Constraints, Variables),
    variables_goals_(Variables, Goals).

copy_term(Term, Copy, Goals) :-
    term_variables(Term, Variables),
    '$watchers'(Variables, Constraints),
    variables_goals_(Variables, Waiting),
    append(Constraints, Waiting, All),
    copy_term(Term-All, Copy-Goals).

variables_goals_([], []).
variables_goals_([X|Xs], Goals) :-
    '$attributes'(X, Attributes),
    attributes_goals_(Attributes, X, Goals, Rest),
    variables_goals_(Xs, Rest).

attributes_goals_([], _, Goals, Goals).
attributes_goals_([Name = Value|Attributes], X, Goals, Rest) :-
    (   is_coroutine_(Name)
    ->  coroutine_goals_(Name, X, Value, Own), append(Own, Later, Goals)
    ;   catch(Name:attribute_goals(X, Goals, Later), error(existence_error(_, _), _), fail)
    ->  true
    ;   Goals = [put_attr(X, Name, Value)|Later]
    ),
    attributes_goals_(Attributes, X, Later, Rest).

%% Dynamic predicates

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
    forall(stored_(Predicate, Generation, Head, _, Position), '$retract'(Predicate, Position)).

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

current_predicate(Indicator) :-
    (   nonvar(Indicator), Indicator = _:Inner -> current_predicate(Inner)
    ;   Indicator = Name/_ -> '$indicators'(Name, All), member(Indicator, All)
    ;   throw(error(type_error(predicate_indicator, Indicator), _))
    ).

'$dynamic_call'(Caller, Goal) :-
    '$cut_level'(Cut),
    '$predicate'(Caller:Goal, read, Module, _, Predicate, Generation),
    stored_(Predicate, Generation, Goal, Body, _),
    ( Body == true -> true ; solve_(Body, Module, Cut) ).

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

%% Redirecting the output

:- meta_predicate with_output_to(?, 0).
with_output_to(Sink, Goal) :-
    '$begin_capture',
    finally_(Goal, '$end_capture'(string(_))),
    '$end_capture'(Sink).

:- meta_predicate '$on_stream'(?, 0).
'$on_stream'(Stream, Goal) :-
    '$switch_stream'(Stream, Old),
    finally_(Goal, '$switch_stream'(Old, _)),
    '$switch_stream'(Old, _).

% Runs Goal once, and Cleanup only if it fails or throws.
finally_(Goal, Cleanup) :-
    (   catch(Goal, Ball, ( Cleanup, throw(Ball) ))
    ->  true
    ;   Cleanup, fail
    ).
