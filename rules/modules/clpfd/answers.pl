% What remains of the constraints, as goals that a user could have written. An answer shows residual_goals/1, and
% copy_term/3 gives residual_goals/2.
%
% Auxiliary variables are never shown. While a goal still has one, the goal itself stands for its propagators:
%
%   written(Goal, Auxiliaries)
%
% Try: X in 1..9, X*X + Y #> 20, Y #< X

:- chr_constraint written/2, showing/0, shown/1, gather/1, is_auxiliary/1.

residual_goals(Goals) :-
    showing,
    gather(All),
    list_to_set(All, Distinct),
    exclude(mentions_auxiliary, Distinct, Visible),
    partition(is_domain_goal, Visible, Domains, Constraints),
    term_variables(Constraints, Constrained),
    sort(Constrained, Mentioned),
    sort(1, @<, Domains, ByVariable),
    exclude(says_nothing(Mentioned), ByVariable, Telling),
    append(Telling, Constraints, Goals).

% Only the goals on Xs, and on the variables that goals connect them with.
residual_goals(Xs, Goals) :-
    (   Xs == []
    ->  Goals = []
    ;   residual_goals(All),
        connected_flags(Xs, All, Flags),
        pairs_keys_values(Flagged, Flags, All),
        convlist(flagged_goal, Flagged, Goals)
    ).

% In a copy, unifying the variables of each goal leaves one variable for each group that is connected.
connected_flags(Xs, Goals, Flags) :-
    maplist(term_variables, Goals, Lists),
    copy_term_nat(Xs-Lists, Wanted-Copies),
    maplist(all_same, Copies, Flags),
    all_same(Wanted, wanted).

all_same(Xs, X) :- maplist(=(X), Xs).

flagged_goal(Flag-Goal, Goal) :- Flag == wanted.

pending_constraints(Goals) :- residual_goals(All), exclude(is_domain_goal, All, Goals).

is_domain_goal(_ in _).

says_nothing(Mentioned, X in inf..sup) :- ord_memberchk(X, Mentioned).

%% Goals with auxiliary variables

remember(Goal, Steps) :- defined_variables(Steps, Auxiliaries), written(Goal, Auxiliaries).

defined_variables([], []).
defined_variables([Step|Steps], Zs) :- ( Step = (Z = _) -> Zs = [Z|More] ; Zs = More ), defined_variables(Steps, More).

no_auxiliary @ written(_, Auxiliaries) <=> ground(Auxiliaries) | true.

mentions_auxiliary(Term) :- term_variables(Term, Xs), member(X, Xs), is_auxiliary(X), !.

negative_key @ dom(X, Key, _, _, _) # passive \ is_auxiliary(X) <=> Key < 0 | true.
other_key    @ is_auxiliary(_) <=> false.

%% A goal for each constraint

show_domain  @ showing, variable(_, X) # passive    ==> ( var(X) -> fd_dom(X, Domain), shown(X in Domain) ; true ).
show_written @ showing, written(Goal, Xs) # passive ==> ( mentions_auxiliary(Xs) -> shown(Goal) ; true ).

show_differ   @ showing, differ(X, Y, K) # passive            ==> show_linear([1*X, -1*Y], \=, K).
show_apart    @ showing, apart(X, Y, D) # passive             ==> shown(abs(X - Y) #\= D).
show_leq      @ showing, leq(_, X, Y, K) # passive            ==> show_linear([1*X, -1*Y], =<, K).
show_offset   @ showing, offset(_, X, Y, K) # passive         ==> show_linear([1*X, -1*Y], =, K).
show_mirror   @ showing, mirror(_, X, Y, K) # passive         ==> show_linear([1*X, 1*Y], =, K).
show_plus     @ showing, plus(_, X, Y, Z, K) # passive        ==> show_linear([1*X, 1*Y, -1*Z], =, K).
show_sum      @ showing, sum(_, Terms, Relation, K) # passive ==> show_linear(Terms, Relation, K).
show_differs  @ showing, sum_differs(Terms, K) # passive      ==> show_linear(Terms, \=, K).
show_function @ showing, function(_, Function, Z) # passive   ==> shown(Function #= Z).

show_is_iff  @ showing, is_iff(_, X, Value, Truth) # passive            ==> shown(X #= Value #<==> Truth).
show_in_iff  @ showing, in_iff(_, X, Intervals, Truth) # passive        ==> show_membership(X, Intervals, Truth).
show_leq_iff @ showing, leq_iff(_, X, Y, K, Truth) # passive            ==> show_reified([1*X, -1*Y], =<, K, Truth).
show_sum_iff @ showing, sum_iff(_, Terms, Relation, K, Truth) # passive ==> show_reified(Terms, Relation, K, Truth).

show_not @ showing, negation(X, Z) # passive       ==> shown(#\ X #<==> Z).
show_and @ showing, conjunction(X, Y, Z) # passive ==> show_gate(X #/\ Y, Z).
show_or  @ showing, disjunction(X, Y, Z) # passive ==> show_gate(X #\/ Y, Z).
show_if  @ showing, implication(X, Y, Z) # passive ==> show_gate(X #==> Y, Z).
show_iff @ showing, equivalence(X, Y, Z) # passive ==> show_gate(X #<==> Y, Z).

show_different @ showing, one_of(X, Xs, Name) # passive          ==> show_different(X, Xs, Name).
show_element   @ showing, item_at(_, Index, Xs, Value) # passive ==> shown(element(Index, Xs, Value)).
show_tuple     @ showing, row_of(_, Tuple, Rows) # passive       ==> shown(tuples_in([Tuple], Rows)).
show_counts    @ showing, counts(_, Xs, Pairs) # passive         ==> shown(global_cardinality(Xs, Pairs)).
show_order     @ showing, order_of(_, Order, X, Y) # passive     ==> shown(zcompare(Order, X, Y)).
show_lex       @ showing, lex_leq(_, Xs, Ys) # passive           ==> shown(lex_chain([Xs, Ys])).
show_tour      @ showing, tour(_, _, Successors) # passive       ==> shown(circuit(Successors)).
show_watcher   @ showing, watcher(_, Xs, Goal) # passive         ==> strip_module(Goal, _, G), shown(fd_watch(Xs, G)).

all_shown   @ showing                              <=> true.
gather_one  @ gather(Goals), shown(Goal) # passive <=> Goals = [Goal|Rest], gather(Rest).
gather_done @ gather(Goals)                        <=> Goals = [].

show_membership(X, Intervals, Truth) :-
    (   intervals_complement(Intervals, [Value-Value])
    ->  shown(X #\= Value #<==> Truth)
    ;   written_domain(Intervals, Domain), shown(X in Domain #<==> Truth)
    ).

show_reified(Terms, Relation, K, Truth) :- written_linear(Terms, Relation, K, Goal), shown(Goal #<==> Truth).

% The first variable of the list speaks for all.
show_different(X, Xs, Name) :-
    (   once(( member(First, Xs), var(First) )),
        First == X,
        include(var, Xs, Open),
        Open = [_, _|_]
    ->  Goal =.. [Name, Open], shown(Goal)
    ;   true
    ).

show_gate(Formula, Truth) :-
    (   Truth == 1 -> shown(Formula)
    ;   Truth == 0 -> shown(#\ Formula)
    ;   shown(Formula #<==> Truth)
    ).

% A constraint that the bounds already guarantee is left out.
show_linear(Terms, Relation, K) :-
    foldl(add_term_range, Terms, 0-0, Low-High),
    ( verdict(Relation, Low, High, K, 1) -> true ; written_linear(Terms, Relation, K, Goal), shown(Goal) ).

%% Linear constraints are written without negative coefficients

written_linear(Terms0, Relation, K0, Goal) :-
    normal_form(Terms0, Relation, K0, Terms, K),
    partition(is_positive_term, Terms, Positive, Negative),
    negated(Negative, Moved),
    written_sum(Positive, 0, Left),
    written_sum(Moved, 0, Right),
    (   Relation == (=<), Positive == []         -> Least is -K, Goal = (Right #>= Least)
    ;   Positive == [], Moved \== []             -> Total is -K, written_linear(Moved, Relation, Total, Goal)
    ;   Relation == (=<), Moved \== [], K =:= -1 -> Goal = (Left #< Right)
    ;   written_sum(Moved, K, Sum), once(comparison(Name, 1, Relation, 0)), Goal =.. [Name, Left, Sum]
    ).

is_positive_term(C*_) :- C > 0.

written_sum([], K, K).
written_sum([First|Terms], K, Sum) :-
    written_term(First, Start),
    foldl(add_written_term, Terms, Start, Variables),
    (   K > 0 -> Sum = Variables + K
    ;   K < 0 -> Size is -K, Sum = Variables - Size
    ;   Sum = Variables
    ).

add_written_term(Term, Sum, Sum + Written) :- written_term(Term, Written).

written_term(C*X, Written) :- ( C =:= 1 -> Written = X ; Written = C*X ).
