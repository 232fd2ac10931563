% Running grammar bodies, and translating grammar rules built at run time.
%
% Try: phrase(([a], ([b] ; [c])), Sentence)

:- meta_predicate phrase(//, ?).
phrase(Body, List) :- phrase(Body, List, []).
:- meta_predicate phrase(//, ?, ?).
phrase(Body, List, Rest) :-
    starts_as_list_(List),
    starts_as_list_(Rest),
    call_dcg(Body, List, Rest).

starts_as_list_(X) :- ( ( var(X) ; X == [] ; X = [_|_] ) -> true ; type_error(list, X) ).

:- meta_predicate call_dcg(//, ?, ?).
call_dcg(Body, State0, State) :-
    strip_module(Body, _, Plain),
    must_be(nonvar, Plain),
    grammar_goal_(Body, S0, S, Goal),
    S0 = State0,
    S = State,
    call(Goal).

expand_term(Term, Expanded) :-
    (   nonvar(Term), current_predicate(term_expansion/2), user:term_expansion(Term, Hooked)
    ->  ( is_list(Hooked) -> maplist(system:translated_, Hooked, Expanded) ; translated_(Hooked, Expanded) )
    ;   translated_(Term, Expanded)
    ).

translated_(Term, Clause) :- ( nonvar(Term), Term = (_ --> _) -> dcg_translate_rule(Term, Clause) ; Clause = Term ).

dcg_translate_rule((Left --> Body), (Head :- Goal)) :-
    (   nonvar(Left), Left = (Name, Pushback)
    ->  Goal = (Parse, Restore), grammar_goal_(Body, S0, S1, Parse), grammar_goal_(Pushback, S, S1, Restore)
    ;   Name = Left, grammar_goal_(Body, S0, S, Goal)
    ),
    '$extended'(Name, [S0, S], Head).

grammar_goal_(Body, S0, S, phrase(Body, S0, S)) :- var(Body), !.
grammar_goal_(Module:A, S0, S, Module:G)   :- !, grammar_goal_(A, S0, S, G).
grammar_goal_((A, B), S0, S, (G, H))       :- !, grammar_goal_(A, S0, S1, G), grammar_goal_(B, S1, S, H).
grammar_goal_((A -> B), S0, S, (G -> H))   :- !, grammar_goal_(A, S0, S1, G), grammar_goal_(B, S1, S, H).
grammar_goal_((A *-> B), S0, S, (G *-> H)) :- !, grammar_goal_(A, S0, S1, G), grammar_goal_(B, S1, S, H).
grammar_goal_((A ; B), S0, S, (G ; H))     :- !, grammar_goal_(A, S0, S, G), grammar_goal_(B, S0, S, H).
grammar_goal_('|'(A, B), S0, S, Goal)      :- !, grammar_goal_((A ; B), S0, S, Goal).
grammar_goal_(\+ A, S0, S, (\+ G, S = S0)) :- !, grammar_goal_(A, S0, _, G).
grammar_goal_({G}, S0, S, (G, S = S0))     :- !.
grammar_goal_({}, S0, S, S = S0)           :- !.
grammar_goal_(!, S0, S, (!, S = S0))       :- !.
grammar_goal_([], S0, S, S0 = S)           :- !.
grammar_goal_([X|Xs], S0, S, S0 = List)    :- !, must_be(list, [X|Xs]), append([X|Xs], S, List).
grammar_goal_(Text, S0, S, S0 = List)      :- string(Text), !, '$codes'(Text, Codes), append(Codes, S, List).
grammar_goal_(Name, S0, S, Goal)           :- '$extended'(Name, [S0, S], Goal).
