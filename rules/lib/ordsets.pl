% Sets as lists in the standard order of terms, without duplicates.
%
% Try: ord_union([a, c], [b, c], Union)

is_ordset(Set) :- is_list(Set), sort(Set, Sorted), Sorted == Set.

list_to_ord_set(List, Set) :- sort(List, Set).

ord_empty([]).

ord_seteq(Xs, Ys) :- Xs == Ys.

%% Elements

ord_memberchk(X, Set) :-
    ( var(Set) -> instantiation_error(Set) ; Set = [Y|Ys] ),
    ( X @> Y -> ord_memberchk(X, Ys) ; X == Y ).

ord_add_element(Set0, X, Set) :- ord_union(Set0, [X], Set).

ord_insert(Set0, X, Set) :- ord_union(Set0, [X], Set).

ord_del_element(Set0, X, Set) :- ord_subtract(Set0, [X], Set).

ord_selectchk(X, [Y|Ys], Rest) :-
    ( X @> Y -> Rest = [Y|Others], ord_selectchk(X, Ys, Others) ; X == Y, Rest = Ys ).

%% Comparing sets

ord_subset([], _).
ord_subset([X|Xs], [Y|Ys]) :- ( X @> Y -> ord_subset([X|Xs], Ys) ; X == Y, ord_subset(Xs, Ys) ).

ord_intersect([X|Xs], [Y|Ys]) :-
    (   X @< Y -> ord_intersect(Xs, [Y|Ys])
    ;   X @> Y -> ord_intersect([X|Xs], Ys)
    ;   true
    ).
ord_intersect(Xs, Ys, Common) :- ord_intersection(Xs, Ys, Common).

ord_disjoint(Xs, Ys) :- \+ ord_intersect(Xs, Ys).

%% Combining sets

ord_union(Sets, Union) :- append(Sets, All), sort(All, Union).
ord_union([], Ys, Ys).
ord_union([X|Xs], Ys, Union) :- ord_union_(Ys, X, Xs, Union).
ord_union(Xs, Ys, Union, New) :- ord_union(Xs, Ys, Union), ord_subtract(Ys, Xs, New).

ord_union_([], X, Xs, [X|Xs]).
ord_union_([Y|Ys], X, Xs, Union) :-
    (   X @< Y -> Union = [X|Rest], ord_union_(Xs, Y, Ys, Rest)
    ;   X == Y -> Union = [X|Rest], ord_union(Xs, Ys, Rest)
    ;   Union = [Y|Rest], ord_union_(Ys, X, Xs, Rest)
    ).

ord_intersection([Set|Sets], Common) :- foldl(ord_intersection, Sets, Set, Common).
ord_intersection([], _, []).
ord_intersection([X|Xs], Ys, Common) :- ord_intersection_(Ys, X, Xs, Common).
ord_intersection(Xs, Ys, Common, New) :- ord_intersection(Xs, Ys, Common), ord_subtract(Ys, Xs, New).

ord_intersection_([], _, _, []).
ord_intersection_([Y|Ys], X, Xs, Common) :-
    (   X @< Y -> ord_intersection_(Xs, Y, Ys, Common)
    ;   X == Y -> Common = [X|Rest], ord_intersection(Xs, Ys, Rest)
    ;   ord_intersection_(Ys, X, Xs, Common)
    ).

ord_subtract([], _, []).
ord_subtract([X|Xs], Ys, Kept) :- ord_subtract_(Ys, X, Xs, Kept).

ord_subtract_([], X, Xs, [X|Xs]).
ord_subtract_([Y|Ys], X, Xs, Kept) :-
    (   X @< Y -> Kept = [X|Rest], ord_subtract(Xs, [Y|Ys], Rest)
    ;   X == Y -> ord_subtract(Xs, Ys, Kept)
    ;   ord_subtract_(Ys, X, Xs, Kept)
    ).

ord_symdiff(Xs, Ys, Difference) :-
    ord_subtract(Xs, Ys, Left),
    ord_subtract(Ys, Xs, Right),
    ord_union(Left, Right, Difference).
