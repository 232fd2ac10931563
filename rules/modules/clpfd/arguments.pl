% Checking the arguments of the exported predicates, with SWI-Prolog's errors.
%
% Try: catch(all_different([1, two]), error(Error, _), true)

must_be_fd(X) :- ( ( var(X) ; integer(X) ) -> true ; type_error(integer, X) ).

must_be_fd_list(Xs) :- must_be(list, Xs), maplist(must_be_fd, Xs).

% Checks a list of variables and integers, and gives each variable a domain.
declare_all(Xs) :- must_be_fd_list(Xs), maplist(declare, Xs).

must_be_one_of(Choices, Domain, Term) :-
    (   var(Term)                -> instantiation_error(Term)
    ;   memberchk(Term, Choices) -> true
    ;   domain_error(Domain, Term)
    ).

throw_with_hint(Error, Hint) :- throw(error(Error, context(_, Hint))).

must_be_acyclic(Domain, Term) :- ( cyclic_term(Term) -> domain_error(Domain, Term) ; true ).
