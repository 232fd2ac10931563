% Lists: membership, concatenation, selection, positions, sets and totals.
%
% A search tests for the end of the list first, so that the last element leaves no choice point.
%
% Try: append(Front, Back, [1, 2])

%% Membership and concatenation

member(X, [Y|Ys]) :- ( Ys == [] -> X = Y ; X = Y ; member(X, Ys) ).

append(Lists, List) :- must_be(list, Lists), append_(Lists, List).
append([], Ys, Ys).
append([X|Xs], Ys, [X|Zs]) :- append(Xs, Ys, Zs).

append_([], []).
append_([Xs|Lists], All) :- append(Xs, Rest, All), append_(Lists, Rest).

prefix(Part, Whole) :- append(Part, _, Whole).

nextto(X, Y, List) :- append(_, [X, Y|_], List).

last([X|Xs], Last) :- last_(Xs, X, Last).

last_([], Last, Last).
last_([X|Xs], _, Last) :- last_(Xs, X, Last).

%% Selection

select(X, [Y|Ys], Rest) :-
    (   Ys == [] -> X = Y, Rest = []
    ;   X = Y, Rest = Ys
    ;   Rest = [Y|Others], select(X, Ys, Others)
    ).
select(X, [X|Zs], Y, [Y|Zs]).
select(X, [Z|Xs], Y, [Z|Ys]) :- select(X, Xs, Y, Ys).

selectchk(X, List, Rest) :- select(X, List, Others), !, Rest = Others.
selectchk(X, Xs, Y, Ys) :- select(X, Xs, Y, Ys), !.

delete([], _, []).
delete([X|Xs], Pattern, Kept) :-
    ( X \= Pattern -> Kept = [X|Rest] ; Kept = Rest ),
    delete(Xs, Pattern, Rest).

subseq([], [], []).
subseq([X|Xs], Sub, Rest) :-
    (   Rest = [X|Others], subseq(Xs, Sub, Others)
    ;   Sub = [X|Others], subseq(Xs, Others, Rest)
    ).

%% Positions

nth0(Index, List, X) :- nth_(Index, 0, List, X).
nth0(Index, List, X, Rest) :- nth_(Index, 0, nonneg, List, X, Rest).

nth1(Index, List, X) :- nth_(Index, 1, List, X).
nth1(Index, List, X, Rest) :- nth_(Index, 1, positive_integer, List, X, Rest).

nth_(Index, Base, List, X) :-
    (   integer(Index) -> Skip is Index - Base, Skip >= 0, element_at_(Skip, List, X)
    ;   var(Index)     -> index_of_(List, X, Base, Index)
    ;   type_error(integer, Index)
    ).
nth_(Index, Base, Type, List, X, Rest) :-
    (   var(Index)
    ->  select_with_index_(List, X, Rest, Base, Index)
    ;   must_be(Type, Index), Skip is Index - Base, select_at_(Skip, List, X, Rest)
    ).

element_at_(Skip, [Y|Ys], X) :-
    (   Skip =:= 0 -> X = Y
    ;   Skip > 4   -> Ys = [_, _, _, _|Zs], Left is Skip - 5, element_at_(Left, Zs, X)
    ;   Left is Skip - 1, element_at_(Left, Ys, X)
    ).

index_of_([Y|Ys], X, Here, Index) :-
    (   Ys == [] -> X = Y, Index = Here
    ;   X = Y, Index = Here
    ;   Next is Here + 1, index_of_(Ys, X, Next, Index)
    ).

select_at_(Skip, [Y|Ys], X, Rest) :-
    (   Skip =:= 0
    ->  X = Y, Rest = Ys
    ;   Rest = [Y|Others], Left is Skip - 1, select_at_(Left, Ys, X, Others)
    ).

select_with_index_([X|Rest], X, Rest, Index, Index).
select_with_index_([Y|Ys], X, [Y|Rest], Here, Index) :-
    Next is Here + 1,
    select_with_index_(Ys, X, Rest, Next, Index).

%% Length and order

same_length([], []).
same_length([_|Xs], [_|Ys]) :- same_length(Xs, Ys).

proper_length(List, Length) :- is_list(List), length(List, Length).

reverse(Xs, Ys) :-
    ( is_list(Ys) -> same_length(Ys, Xs) ; true ),
    reverse_(Xs, [], Ys).

reverse_([], Ys, Ys).
reverse_([X|Xs], Seen, Ys) :- reverse_(Xs, [X|Seen], Ys).

permutation(Xs, Ys) :-
    must_be(list_or_partial_list, Xs),
    must_be(list_or_partial_list, Ys),
    ( is_list(Ys) -> same_length(Ys, Xs) ; same_length(Xs, Ys) ),
    permutation_(Ys, Xs).

permutation_([], []).
permutation_([Y|Ys], Xs) :- select(Y, Xs, Rest), permutation_(Ys, Rest).

flatten(Nested, Flat) :- flatten_(Nested, Leaves, []), Flat = Leaves.

flatten_(X, Leaves, Tail) :-
    (   var(X)     -> Leaves = [X|Tail]
    ;   X == []    -> Leaves = Tail
    ;   X = [Y|Ys] -> flatten_(Y, Leaves, Middle), flatten_(Ys, Middle, Tail)
    ;   Leaves = [X|Tail]
    ).

clumped([], []).
clumped([X|Xs], [X-Count|Runs]) :- clumped_(Xs, X, 1, Count, Rest), clumped(Rest, Runs).

clumped_(Xs, X, Seen, Count, Rest) :-
    (   Xs = [Y|Ys], Y == X
    ->  More is Seen + 1, clumped_(Ys, X, More, Count, Rest)
    ;   Count = Seen, Rest = Xs
    ).

%% Lists as sets

is_set(List) :- is_list(List), sort(List, Set), same_length(List, Set).

% Sorting on the element keeps its first position; sorting on that restores the order.
list_to_set(List, Set) :-
    must_be(list, List),
    with_positions_(List, 1, Numbered),
    sort(2, @<, Numbered, Firsts),
    keysort(Firsts, InOrder),
    pairs_values(InOrder, Set).

with_positions_([], _, []).
with_positions_([X|Xs], Here, [Here-X|Pairs]) :- Next is Here + 1, with_positions_(Xs, Next, Pairs).

subset([], _).
subset([X|Xs], Set) :- memberchk(X, Set), subset(Xs, Set).

intersection([], _, []).
intersection([X|Xs], Set, Common) :-
    ( memberchk(X, Set) -> Common = [X|Rest] ; Common = Rest ),
    intersection(Xs, Set, Rest).

union([], Set, Set).
union([X|Xs], Set, Union) :-
    ( memberchk(X, Set) -> Union = Rest ; Union = [X|Rest] ),
    union(Xs, Set, Rest).

subtract([], _, []).
subtract([X|Xs], Set, Kept) :-
    ( memberchk(X, Set) -> Kept = Rest ; Kept = [X|Rest] ),
    subtract(Xs, Set, Rest).

%% Numbers and extremes

numlist(Low, High, List) :-
    must_be(integer, Low),
    must_be(integer, High),
    Low =< High,
    numlist_(Low, High, List).

numlist_(Low, High, [Low|Rest]) :-
    ( Low =:= High -> Rest = [] ; Next is Low + 1, numlist_(Next, High, Rest) ).

sum_list(Xs, Sum) :- must_be(nonvar, Xs), sum_list_(Xs, 0, Sum).

sum_list_([], Sum, Sum).
sum_list_([X|Xs], Sum0, Sum) :- Sum1 is Sum0 + X, sum_list_(Xs, Sum1, Sum).

max_list(List, Max) :- must_be(nonvar, List), List = [X|Xs], max_list_(Xs, X, Max).

max_list_([], Max, Max).
max_list_([X|Xs], Max0, Max) :- Max1 is max(Max0, X), max_list_(Xs, Max1, Max).

min_list(List, Min) :- must_be(nonvar, List), List = [X|Xs], min_list_(Xs, X, Min).

min_list_([], Min, Min).
min_list_([X|Xs], Min0, Min) :- Min1 is min(Min0, X), min_list_(Xs, Min1, Min).

max_member(Max, List) :- max_member(@=<, Max, List).
:- meta_predicate max_member(2, ?, ?).
max_member(AtMost, Max, [X|Xs]) :- max_member_(Xs, AtMost, X, Max).

max_member_([], _, Max, Max).
max_member_([X|Xs], AtMost, Max0, Max) :-
    ( call(AtMost, X, Max0) -> Max1 = Max0 ; Max1 = X ),
    max_member_(Xs, AtMost, Max1, Max).

min_member(Min, List) :- min_member(@=<, Min, List).
:- meta_predicate min_member(2, ?, ?).
min_member(AtMost, Min, [X|Xs]) :- min_member_(Xs, AtMost, X, Min).

min_member_([], _, Min, Min).
min_member_([X|Xs], AtMost, Min0, Min) :-
    ( call(AtMost, Min0, X) -> Min1 = Min0 ; Min1 = X ),
    min_member_(Xs, AtMost, Min1, Min).
