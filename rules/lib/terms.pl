% Inspecting, copying and walking terms.
%
% Try: findall(S, sub_term(S, f(a, g(b))), Subterms)

%% Type tests

acyclic_term(Term) :- \+ cyclic_term(Term).

% The only rational numbers here are the integers.
rational(X) :- integer(X).
rational(X, X, 1) :- integer(X).

nonground(Term, Variable) :- term_variables(Term, [Variable|_]).

is_most_general_term(Term) :-
    (   is_list(Term)  -> Arguments = Term
    ;   compound(Term) -> compound_name_arguments(Term, _, Arguments)
    ;   atom(Term), Arguments = []
    ),
    term_variables(Arguments, Variables),
    Variables == Arguments,
    term_attvars(Variables, []).

%% Functors

compound_name_arity(Term, Name, Arity) :-
    (   compound(Term) -> functor(Term, Name, Arity)
    ;   nonvar(Term)   -> type_error(compound, Term)
    ;   must_be(nonneg, Arity), length(Arguments, Arity), compound_name_arguments(Term, Name, Arguments)
    ).

same_functor(X, Y) :- same_functor(X, Y, _, _).
same_functor(X, Y, Arity) :- same_functor(X, Y, _, Arity).
same_functor(X, Y, Name, Arity) :-
    (   nonvar(X)
    ->  functor(X, Name, Arity), functor(Y, Name, Arity)
    ;   functor(Y, Name, Arity), functor(X, Name, Arity)
    ).

:- meta_predicate strip_module(:, ?, ?).
strip_module(Term, Module, Plain) :- strip_module_(Term, user, Module, Plain).

strip_module_(Term, Outer, Module, Plain) :-
    (   nonvar(Term), Term = Inner:Rest, atom(Inner)
    ->  strip_module_(Rest, Inner, Module, Plain)
    ;   Module = Outer, Plain = Term
    ).

% Like is Plain under whatever module names Model has in front.
'$qualified_like'(Model, Plain, Like) :-
    (   nonvar(Model), Model = Module:Inner
    ->  Like = Module:Rest, '$qualified_like'(Inner, Plain, Rest)
    ;   Like = Plain
    ).

%% Copies and instances

% No copy carries attributes or constraints.
copy_term_nat(Term, Copy) :- copy_term(Term, Copy).


variant(X, Y) :- X =@= Y.

subsumes_chk(General, Specific) :- subsumes_term(General, Specific).

subsumes(General, Specific) :- subsumes_term(General, Specific), General = Specific.

% The most specific term of which both are instances.
term_subsumer(X, Y, General) :-
    must_be(acyclic, X-Y),
    empty_assoc(Seen),
    term_subsumer_(X, Y, Found, Seen, _),
    General = Found.

term_subsumer_(X, Y, General, Seen0, Seen) :-
    (   X == Y
    ->  General = X, Seen = Seen0
    ;   compound(X), compound(Y), same_functor(X, Y)
    ->  X =.. [Name|Xs], Y =.. [Name|Ys],
        foldl(term_subsumer_, Xs, Ys, Arguments, Seen0, Seen),
        General =.. [Name|Arguments]
    ;   get_assoc(X-Y, Seen0, General)
    ->  Seen = Seen0
    ;   put_assoc(X-Y, Seen0, General, Seen)
    ).

%% Variables

term_variables(Term, Variables, Tail) :- term_variables(Term, Found), append(Found, Tail, Variables).

term_attvars(Term, Attributed) :- term_variables(Term, Variables), include(attvar, Variables, Attributed).

get_attrs(X, Attributes) :- '$attributes'(X, Pairs), Pairs \== [], attribute_chain_(Pairs, Attributes).

put_attrs(X, Attributes) :-
    del_attrs(X),
    once(attribute_chain_(Pairs, Attributes)),
    maplist(put_attribute_(X), Pairs).

del_attrs(X) :- '$attributes'(X, Pairs), maplist(del_attribute_(X), Pairs).

attribute_chain_([], []).
attribute_chain_([Name = Value|Pairs], att(Name, Value, Rest)) :- attribute_chain_(Pairs, Rest).

put_attribute_(X, Name = Value) :- put_attr(X, Name, Value).

del_attribute_(X, Name = _) :- del_attr(X, Name).

% In a copy, each occurrence of a variable marks it: first as seen(_), then as seen(again).
term_singletons(Term, Singletons) :-
    must_be(acyclic, Term),
    term_variables(Term, Variables),
    copy_term_nat(Variables-Term, Marks-Copy),
    variable_occurrences_(Copy, Occurrences, []),
    maplist(mark_seen_, Occurrences),
    seen_once_(Marks, Variables, Singletons).

variable_occurrences_(Term, Occurrences, Tail) :-
    (   var(Term)    -> Occurrences = [Term|Tail]
    ;   atomic(Term) -> Occurrences = Tail
    ;   compound_name_arguments(Term, _, Arguments), foldl(variable_occurrences_, Arguments, Occurrences, Tail)
    ).

mark_seen_(Mark) :- ( var(Mark) -> Mark = seen(_) ; Mark = seen(again) ).

seen_once_([], [], []).
seen_once_([seen(Again)|Marks], [X|Xs], Singletons) :-
    ( var(Again) -> Singletons = [X|Rest] ; Singletons = Rest ),
    seen_once_(Marks, Xs, Rest).

numbervars(Term) :- numbervars(Term, 0, _, []).
numbervars(Term, Start, End) :- numbervars(Term, Start, End, []).
numbervars(Term, Start, End, Options) :-
    must_be(integer, Start),
    option(functor_name(Name), Options, '$VAR'),
    option(attvar(OnAttributed), Options, error),
    (   OnAttributed == error, term_attvars(Term, Attributed), member(X, Attributed), get_attrs(X, _)
    ->  type_error(free_of_attvar, Term)
    ;   option(singletons(true), Options), acyclic_term(Term)
    ->  term_singletons(Term, Singletons), exclude(attvar, Singletons, Plain),
        Blank =.. [Name, '_'], maplist(=(Blank), Plain)
    ;   true
    ),
    term_variables(Term, All),
    ( OnAttributed == skip -> exclude(attvar, All, Variables) ; Variables = All ),
    '$numbervars'(Variables, Name, Start, End).

'$numbervars'([], _, End, End).
'$numbervars'([X|Xs], Name, N, End) :-
    ( var(X) -> X =.. [Name, N], Next is N + 1 ; Next = N ),
    '$numbervars'(Xs, Name, Next, End).

varnumbers(Term, Copy) :-
    findall(N-_, ( sub_term(Sub, Term), numbered_variable_(Sub, N) ), Pairs),
    sort(1, @<, Pairs, Distinct),
    ord_list_to_assoc(Distinct, Variables),
    mapsubterms(variable_of_number_(Variables), Term, Copy).

numbered_variable_(Term, N) :- nonvar(Term), Term = '$VAR'(N), integer(N).

variable_of_number_(Variables, Term, Variable) :- numbered_variable_(Term, N), get_assoc(N, Variables, Variable).

%% Subterms

sub_term(Term, Term).
sub_term(Sub, Term) :- compound(Term), arg(_, Term, Argument), sub_term(Sub, Argument).

sub_var(Sub, Term) :- contains_var(Sub, Term).

contains_term(Sub, Term) :- sub_term(Sub, Term), !.

contains_var(Sub, Term) :-
    (   var(Sub)
    ->  term_variables(Term, Variables), member(Found, Variables)
    ;   sub_term(Found, Term)
    ),
    Found == Sub,
    !.

free_of_term(Sub, Term) :- \+ contains_term(Sub, Term).

free_of_var(Sub, Term) :- \+ contains_var(Sub, Term).

occurrences_of_term(Sub, Term, Count) :- aggregate_all(count, sub_term(Sub, Term), Count).

occurrences_of_var(Sub, Term, Count) :- aggregate_all(count, ( sub_term(Found, Term), Found == Sub ), Count).

:- meta_predicate mapargs(2, ?, ?).
mapargs(G, Term0, Term) :-
    same_functor(Term0, Term),
    Term0 =.. [_|Arguments0],
    Term =.. [_|Arguments],
    maplist(G, Arguments0, Arguments).

% Replaces each outermost subterm for which G succeeds.
:- meta_predicate mapsubterms(2, ?, ?).
mapsubterms(G, Term0, Term) :- mapsubterms_(G, Term0, Term).

mapsubterms_(G, Term0, Term) :-
    (   call(G, Term0, Changed) -> Term = Changed
    ;   compound(Term0)         -> mapargs(mapsubterms_(G), Term0, Term)
    ;   Term = Term0
    ).

%% Conjunctions

comma_list(Conjunction, Goals) :-
    (   var(Conjunction), is_list(Goals)
    ->  Goals = [First|Rest], conjunction_(Rest, First, Conjunction)
    ;   conjuncts_(Conjunction, Goals, [])
    ).

conjunction_([], Goal, Goal).
conjunction_([Next|Goals], Goal, (Goal, Rest)) :- conjunction_(Goals, Next, Rest).

conjuncts_(Goal, Goals, Tail) :-
    (   nonvar(Goal), Goal = (A, B)
    ->  conjuncts_(A, Goals, Middle), conjuncts_(B, Middle, Tail)
    ;   Goals = [Goal|Tail]
    ).
