% Checking types and throwing the standard error terms.
%
% Try: catch(must_be(positive_integer, 0), error(E, _), true)

%% Throwing

instantiation_error(_)                  :- throw(error(instantiation_error, _)).
uninstantiation_error(Culprit)          :- throw(error(uninstantiation_error(Culprit), _)).
type_error(Type, Culprit)               :- throw(error(type_error(Type, Culprit), _)).
domain_error(Domain, Culprit)           :- throw(error(domain_error(Domain, Culprit), _)).
existence_error(Kind, Culprit)          :- throw(error(existence_error(Kind, Culprit), _)).
existence_error(Kind, Culprit, Where)   :- throw(error(existence_error(Kind, Culprit, Where), _)).
permission_error(Action, Kind, Culprit) :- throw(error(permission_error(Action, Kind, Culprit), _)).
representation_error(Limit)             :- throw(error(representation_error(Limit), _)).
resource_error(Resource)                :- throw(error(resource_error(Resource), _)).
syntax_error(Reason)                    :- throw(error(syntax_error(Reason), _)).

%% Checking

must_be(Type, X) :-
    (   var(Type)          -> instantiation_error(Type)
    ;   has_type_(Type, X) -> true
    ;   not_of_type_(Type, X)
    ).

is_of_type(Type, X) :- must_be(nonvar, Type), has_type_(Type, X), !.

has_type_(any, _).
has_type_(var, X)                  :- var(X).
has_type_(nonvar, X)               :- nonvar(X).
has_type_(ground, X)               :- ground(X).
has_type_(atom, X)                 :- atom(X).
has_type_(symbol, X)               :- atom(X).
has_type_(atomic, X)               :- atomic(X).
has_type_(constant, X)             :- atomic(X).
has_type_(callable, X)             :- callable(X).
has_type_(compound, X)             :- compound(X).
has_type_(cyclic, X)               :- cyclic_term(X).
has_type_(acyclic, X)              :- \+ cyclic_term(X).
has_type_(boolean, X)              :- ( X == true ; X == false ).
has_type_(pair, X)                 :- nonvar(X), X = _-_.
has_type_(oneof(Choices), X)       :- nonvar(X), \+ \+ memberchk(X, Choices).
has_type_(number, X)               :- number(X).
has_type_(float, X)                :- float(X).
has_type_(integer, X)              :- integer(X).
has_type_(rational, X)             :- integer(X).
has_type_(nonneg, X)               :- integer(X), X >= 0.
has_type_(positive_integer, X)     :- integer(X), X > 0.
has_type_(negative_integer, X)     :- integer(X), X < 0.
has_type_(between(Low, High), X)   :-
    ( integer(Low), \+ float(High) -> integer(X) ; number(X) ),
    X >= Low,
    ( High == infinite -> true ; X =< High ).
has_type_(string, X)               :- string(X).
has_type_(char, X)                 :- atom(X), atom_length(X, 1).
has_type_(code, X)                 :- integer(X), X >= 0, X =< 0x10ffff.
has_type_(chars, X)                :- has_type_(list(char), X).
has_type_(codes, X)                :- has_type_(list(code), X).
has_type_(text, X)                 :- ( atom(X) ; string(X) ; has_type_(chars, X) ; has_type_(codes, X) ).
has_type_(list, X)                 :- is_list(X).
has_type_(proper_list, X)          :- is_list(X).
has_type_(list(Type), X)           :- is_list(X), \+ ( member(Y, X), \+ has_type_(Type, Y) ).
has_type_(list_or_partial_list, X) :- ( is_list(X) ; partial_list_(X) ).

partial_list_(X) :- '$skip_list'(_, X, Tail), var(Tail).

not_of_type_(Type, _)                 :- \+ known_type_(Type), !, existence_error(type, Type).
not_of_type_(var, X)                  :- !, uninstantiation_error(X).
not_of_type_(_, X)                    :- var(X), !, instantiation_error(X).
not_of_type_(ground, X)               :- !, instantiation_error(X).
not_of_type_(chars, X)                :- !, not_of_type_(list(char), X).
not_of_type_(codes, X)                :- !, not_of_type_(list(code), X).
not_of_type_(list_or_partial_list, X) :- !, type_error(list, X).
not_of_type_(list(Type), X)           :- is_list(X), member(Y, X), must_be(Type, Y), fail.
not_of_type_(Type, X)                 :-
    (   memberchk(Type, [list, proper_list, list(_)]), partial_list_(X)
    ->  instantiation_error(X)
    ;   type_error(Type, X)
    ).

known_type_(Type) :-
    memberchk(Type,
              [ var, nonvar, ground, atom, symbol, atomic, constant, callable, compound, cyclic, acyclic,
                boolean, pair, oneof(_), number, float, integer, rational, nonneg, positive_integer,
                negative_integer, between(_, _), string, char, code, chars, codes, text, list,
                proper_list, list(_), list_or_partial_list
              ]).

:- meta_predicate assertion(0).
assertion(Goal) :-
    (   \+ \+ catch(Goal, Error, assertion_failed_(Error, Goal))
    ->  true
    ;   assertion_failed_(fail, Goal)
    ).

assertion_failed_(Reason, Goal) :-
    strip_module(Goal, Module, Plain),
    print_message(error, format("Assertion failed: ~q", [Plain])),
    throw(error(assertion_error(Reason, Module:Plain), _)).
