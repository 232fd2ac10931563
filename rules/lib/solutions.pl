% Collecting, aggregating and limiting the solutions of a goal.
%
% Try: setof(X-Ys, bagof(Y, member(X-Y, [b-1, a-2, b-3]), Ys), Groups)

%% Collecting

:- meta_predicate findall(?, 0, ?, ?).
findall(Template, Goal, List, Tail) :- findall(Template, Goal, Found), append(Found, Tail, List).

:- meta_predicate '^'(?, 0).
'^'(_, Goal) :- call(Goal).

:- meta_predicate bagof(?, ^, ?).
bagof(Template, Quantified, Bag) :-
    free_variables_(Quantified, Template, Goal, Free),
    (   Free == []
    ->  findall(Template, Goal, Found), Found \== [], Bag = Found
    ;   findall(Free-Template, Goal, Pairs),
        align_witnesses_(Pairs, _),
        keysort(Pairs, Sorted),
        group_pairs_by_key(Sorted, Groups),
        member(Free-Bag, Groups)
    ).

:- meta_predicate setof(?, ^, ?).
setof(Template, Goal, Set) :- bagof(Template, Goal, Bag), sort(Bag, Set).

% Free holds the variables of Goal that neither Template nor a `^` binds.
free_variables_(Quantified, Template, Goal, Free) :-
    unquantified_(Quantified, Goal, Hidden),
    term_variables(Template-Hidden, Bound),
    term_variables(Bound-Goal, All),
    append(Bound, Free, All).

unquantified_(Quantified, Goal, Hidden) :-
    (   var(Quantified)           -> instantiation_error(Quantified)
    ;   Quantified = X^Inner      -> Hidden = [X|Rest], unquantified_(Inner, Goal, Rest)
    ;   Quantified = Module:Inner -> Goal = Module:Plain, unquantified_(Inner, Plain, Hidden)
    ;   Goal = Quantified, Hidden = []
    ).

% Witnesses that are variants become identical once they draw on one list of variables.
align_witnesses_([], _).
align_witnesses_([Witness-_|Pairs], Shared) :-
    ( ground(Witness) -> true ; term_variables(Witness, Shared, _) ),
    align_witnesses_(Pairs, Shared).

:- meta_predicate foreach(0, 0).
foreach(Generator, Goal) :-
    term_variables(Generator, Varying),
    free_variables_(Goal, Varying, _, Shared),
    findall(Varying, Generator, Solutions),
    foreach_(Solutions, Varying, Shared, Goal).

foreach_([], _, _, _).
foreach_([Solution|Solutions], Varying, Shared, Goal) :-
    copy_term_nat(Varying-Shared-Goal, Solution-Shared-Instance),
    call(Instance),
    foreach_(Solutions, Varying, Shared, Goal).

%% Aggregating

:- meta_predicate aggregate_all(?, ^, ?).
aggregate_all(Spec, Quantified, Result) :-
    aggregate_template_(Spec, Template),
    unquantified_(Quantified, Goal, _),
    (   ( Spec == count ; Spec = sum(_) )
    ->  running_sum_(Template, Goal, total(0, _), Result)
    ;   findall(Template, Goal, Items), aggregate_(Spec, Items, Result)
    ).

% Keeps no list of the solutions. The variable in Total makes it a term of this call's own.
running_sum_(Term, Goal, Total, _) :-
    call(Goal), arg(1, Total, Before), After is Before + Term, nb_setarg(1, Total, After), fail.
running_sum_(_, _, total(Sum, _), Sum).
:- meta_predicate aggregate_all(?, ?, ^, ?).
aggregate_all(Spec, Discriminator, Quantified, Result) :-
    aggregate_template_(Spec, Template),
    unquantified_(Quantified, Goal, _),
    findall(Discriminator-Template, Goal, Pairs),
    sort(Pairs, Distinct),
    pairs_values(Distinct, Items),
    aggregate_(Spec, Items, Result).

:- meta_predicate aggregate(?, ^, ?).
aggregate(Spec, Goal, Result) :-
    aggregate_template_(Spec, Template),
    bagof(Template, Goal, Items),
    aggregate_(Spec, Items, Result).
:- meta_predicate aggregate(?, ?, ^, ?).
aggregate(Spec, Discriminator, Goal, Result) :-
    aggregate_template_(Spec, Template),
    setof(Discriminator-Template, Goal, Pairs),
    pairs_values(Pairs, Items),
    aggregate_(Spec, Items, Result).

% What to keep of each solution. Any other compound, as r(count, sum(X)), aggregates each argument.
aggregate_template_(Spec, Template) :-
    (   var(Spec)                   -> instantiation_error(Spec)
    ;   aggregate_item_(Spec, Item) -> Template = Item
    ;   compound(Spec)              -> Spec =.. [_|Specs], maplist(aggregate_template_, Specs, Template)
    ;   domain_error(aggregate_template, Spec)
    ).

aggregate_item_(count, 1).
aggregate_item_(sum(X), X).
aggregate_item_(bag(X), X).
aggregate_item_(set(X), X).
aggregate_item_(max(X), X).
aggregate_item_(min(X), X).
aggregate_item_(max(X, Witness), max(X, Witness)).
aggregate_item_(min(X, Witness), min(X, Witness)).

aggregate_(count, Items, Count)   :- !, length(Items, Length), Count = Length.
aggregate_(sum(_), Items, Sum)    :- !, sum_list(Items, Sum).
aggregate_(bag(_), Items, Bag)    :- !, Bag = Items.
aggregate_(set(_), Items, Set)    :- !, sort(Items, Set).
aggregate_(max(_), Items, Max)    :- !, Items = [First|_], Start is First, max_list([Start|Items], Max).
aggregate_(min(_), Items, Min)    :- !, Items = [First|_], Start is First, min_list([Start|Items], Min).
aggregate_(max(_, _), Items, Max) :- !, max_member(score_at_most_, Max, Items).
aggregate_(min(_, _), Items, Min) :- !, min_member(score_at_most_, Min, Items).
aggregate_(Spec, Rows, Result) :-
    Spec =.. [Name|Specs],
    aggregate_columns_(Specs, Rows, Results),
    Result =.. [Name|Results].

score_at_most_(Left, Right) :-
    arg(1, Right, Y), must_be(number, Y),
    arg(1, Left, X), must_be(number, X),
    X =< Y.

aggregate_columns_([], _, []).
aggregate_columns_([Spec|Specs], Rows, [Result|Results]) :-
    first_column_(Rows, Column, Rests),
    aggregate_(Spec, Column, Result),
    aggregate_columns_(Specs, Rests, Results).

first_column_([], [], []).
first_column_([[X|Rest]|Rows], [X|Column], [Rest|Rests]) :- first_column_(Rows, Column, Rests).

%% Sequences of solutions

:- meta_predicate limit(?, 0).
limit(Count, Goal) :-
    (   Count == infinite
    ->  call(Goal)
    ;   Count > 0, new_counter_(Counter), call(Goal), count_(Counter, N),
        ( N >= Count -> !, release_counter_(Counter) ; true )
    ).

:- meta_predicate offset(?, 0).
offset(Count, Goal) :-
    ( Count < 0 -> domain_error(not_less_than_zero, Count) ; true ),
    call_nth(Goal, N),
    N > Count.

:- meta_predicate call_nth(0, ?).
call_nth(Goal, Nth) :-
    (   var(Nth)
    ->  new_counter_(Counter), call(Goal), count_(Counter, Nth)
    ;   must_be(integer, Nth), Nth < 1
    ->  domain_error(not_less_than_one, Nth)
    ;   new_counter_(Counter), call(Goal), count_(Counter, Nth)
    ->  release_counter_(Counter)
    ).

:- meta_predicate distinct(0).
distinct(Goal) :- distinct(Goal, Goal).
:- meta_predicate distinct(?, 0).
distinct(Witness, Goal) :-
    new_counter_(counter(Id, _)),
    retractall('$seen'(_, Id, _)),
    term_variables(Witness, Varying),
    call(Goal),
    copy_term_nat(Varying, Key),
    term_variables(Key, Variables),
    '$numbervars'(Variables, '$distinct', 0, _),
    term_hash(Key, Hash),
    \+ clause('$seen'(Hash, Id, Key), true),
    assertz('$seen'(Hash, Id, Key)).

:- meta_predicate order_by(?, 0).
order_by(Orders, Goal) :-
    must_be(list, Orders),
    term_variables(Goal, Variables),
    maplist(order_key_, Orders, Directions, Keys),
    Row =.. [row, Variables|Keys],
    findall(Row, Goal, Rows),
    sort_on_keys_(Directions, 2, Rows, Sorted),
    member(Row, Sorted).

order_key_(Order, Direction, Key) :-
    (   var(Order)        -> instantiation_error(Order)
    ;   Order = asc(Key)  -> Direction = (@=<)
    ;   Order = desc(Key) -> Direction = (@>=)
    ;   domain_error(order_specifier, Order)
    ).

% The sort is stable, so the least significant key goes first.
sort_on_keys_([], _, Rows, Rows).
sort_on_keys_([Direction|Directions], Position, Rows, Sorted) :-
    Next is Position + 1,
    sort_on_keys_(Directions, Next, Rows, Partly),
    sort(Position, Direction, Partly, Sorted).

:- meta_predicate group_by(?, ?, 0, ?).
group_by(By, Template, Goal, Bag) :-
    free_variables_(Goal, By-Template, _, Others),
    Quantified = Others^Goal,
    bagof(Template, Quantified, Bag).

:- meta_predicate findnsols(?, ?, 0, ?).
findnsols(Count, Template, Goal, List) :- findnsols(Count, Template, Goal, List, []).
:- meta_predicate findnsols(?, ?, 0, ?, ?).
findnsols(Count, Template, Goal, List, Tail) :-
    must_be(nonneg, Count),
    copy_term(Template-Goal, Item-Search),
    new_counter_(Counter),
    Counter = counter(Id, Key),
    retractall('$found'(Id, _)),
    (   Count > 0, call(Search), assertz('$found'(Id, Item)), count_(Counter, N), N mod Count =:= 0
    ;   nb_getval(Key, Total), ( Total =:= 0 -> true ; Total mod Count > 0 )
    ),
    findall(Found, retract('$found'(Id, Found)), List, Tail).

%% Counters that survive backtracking
%
% Each is a global variable. The number in use is itself undone by backtracking, so they are reused.

new_counter_(counter(Id, Key)) :-
    ( '$global_exists'('$counters') -> true ; nb_setval('$counters', 0) ),
    b_getval('$counters', Id),
    InUse is Id + 1,
    b_setval('$counters', InUse),
    atomic_list_concat(['$counter', Id], Key),
    nb_setval(Key, 0).

count_(counter(_, Key), N) :- nb_getval(Key, Before), After is Before + 1, nb_setval(Key, After), N = After.

release_counter_(counter(Id, _)) :- b_setval('$counters', Id).
