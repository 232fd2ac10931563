% State that survives backtracking: flags, generated names and records.
%
% Try: flag(visits, Old, Old + 1), gensym(node, Name)

%% Flags

flag(Key, Old, New) :-
    flag_variable_(Key, Variable),
    ( '$global_exists'(Variable) -> nb_getval(Variable, Value) ; Value = 0 ),
    Old = Value,
    ( atom(New) -> Next = New ; Next is New ),
    nb_setval(Variable, Next).

get_flag(Key, Value) :- flag(Key, Current, Current), Value = Current.

set_flag(Key, Value) :- flag(Key, _, Value).

flag_variable_(Key, Variable) :-
    functor(Key, Name, Arity),
    '$concat'(['$flag ', Name, /, Arity], String),
    '$atom'(String, Variable).

nb_current(Key, Value) :- must_be(atom, Key), '$global_exists'(Key), nb_getval(Key, Value).

%% Generated names

gensym(Base, Name) :-
    atom_concat('$gensym ', Base, Key),
    flag(Key, Last, Last + 1),
    ( Last =:= 0 -> assertz('$gensym_base'(Base)) ; true ),
    Number is Last + 1,
    atom_concat(Base, Number, Name).

reset_gensym :- forall(clause('$gensym_base'(Base), true), reset_gensym(Base)).
reset_gensym(Base) :- atom_concat('$gensym ', Base, Key), set_flag(Key, 0), retractall('$gensym_base'(Base)).

%% Records

recorda(Key, Term) :- recorda(Key, Term, _).
recorda(Key, Term, Reference) :- new_record_(Key, Term, Reference, Fact), asserta(Fact).

recordz(Key, Term) :- recordz(Key, Term, _).
recordz(Key, Term, Reference) :- new_record_(Key, Term, Reference, Fact), assertz(Fact).

new_record_(Key, Term, Reference, '$record'(General, Term, Id)) :-
    must_be(var, Reference),
    same_functor(Key, General),
    flag('$records', Id, Id + 1),
    Reference = '$record'(General, Id).

recorded(Key, Term) :- recorded(Key, Term, _).
recorded(Key, Term, '$record'(General, Id)) :-
    ( var(Key) -> Key = General ; same_functor(Key, General) ),
    clause('$record'(General, Term, Id), true).

erase(Reference) :-
    must_be(nonvar, Reference),
    (   Reference = '$record'(Key, Id), retract('$record'(Key, _, Id))
    ->  true
    ;   existence_error(db_reference, Reference)
    ).

%% Predicates

% Removes the clauses. The predicate stays dynamic.
:- meta_predicate abolish(:).
abolish(Qualified) :-
    strip_module(Qualified, _, Indicator),
    must_be(nonvar, Indicator),
    ( Indicator = Name/Arity -> true ; type_error(predicate_indicator, Indicator) ),
    general_head_(Qualified, Name, Arity, Head),
    retractall(Head).
:- meta_predicate abolish(:, ?).
abolish(Qualified, Arity) :-
    strip_module(Qualified, _, Name),
    general_head_(Qualified, Name, Arity, Head),
    retractall(Head).

general_head_(Model, Name, Arity, Head) :- functor(Plain, Name, Arity), '$qualified_like'(Model, Plain, Head).

:- meta_predicate current_predicate(?, :).
current_predicate(Name, Qualified) :-
    strip_module(Qualified, _, Head),
    ( nonvar(Head) -> functor(Head, Name, Arity) ; true ),
    current_predicate(Name/Arity),
    functor(Head, Name, Arity).

% Asking for access to a predicate, and seeing what is refused, tells its kind.
:- meta_predicate predicate_property(:, ?).
predicate_property(Qualified, Property) :-
    strip_module(Qualified, _, Head),
    ( var(Head) -> current_predicate(_, Head) ; true ),
    accessible_(Qualified, read, Readable),
    (   accessible_(Qualified, modify, yes) -> Kinds = [(dynamic)]
    ;   current_predicate(_, Head)          -> Kinds = [static]
    ;   Kinds = [static, built_in]
    ),
    (   nonvar(Property), Property \= number_of_clauses(_)
    ->  memberchk(Property, [defined, visible|Kinds])
    ;   member(Property, [defined, visible|Kinds])
    ;   Readable == yes,
        functor(Head, Name, Arity),
        general_head_(Qualified, Name, Arity, General),
        findall(clause, clause(General, _), Clauses),
        length(Clauses, Count),
        Property = number_of_clauses(Count)
    ).

% Fails if there is no such predicate.
accessible_(Head, Access, Answer) :-
    catch(( access_(Head, Access), Found = yes ), error(permission_error(_, _, _), _), Found = no),
    Answer = Found.

access_(Head, Access) :- '$predicate'(Head, Access, _, _, _, _).
