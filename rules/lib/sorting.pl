% Sorting by a predicate, and merging sorted lists. msort/2, sort/2,4 and keysort/2 are built in.
%
% Try: predsort([Order, X, Y]>>compare(Order, Y, X), [1, 3, 2, 3], Falling)

% A merge sort. Of two elements that compare as =, the first stays.
:- meta_predicate predsort(3, ?, ?).
predsort(Compare, List, Sorted) :-
    length(List, Length),
    predsort_(Length, Compare, List, _, Result),
    !,
    Sorted = Result.

predsort_(Length, Compare, List, Rest, Sorted) :-
    (   Length =:= 0 -> Rest = List, Sorted = []
    ;   Length =:= 1 -> List = [X|Rest], Sorted = [X]
    ;   Front is Length // 2,
        Back is Length - Front,
        predsort_(Front, Compare, List, Middle, Xs),
        predsort_(Back, Compare, Middle, Rest, Ys),
        merge_by_(Xs, Ys, Compare, Sorted)
    ).

merge_by_([], Ys, _, Ys).
merge_by_([X|Xs], Others, Compare, Merged) :-
    (   Others = [Y|Ys]
    ->  call(Compare, Order, X, Y), merge_step_(Order, X, Xs, Y, Ys, Compare, Merged)
    ;   Merged = [X|Xs]
    ).

merge_step_(<, X, Xs, Y, Ys, Compare, [X|Merged]) :- merge_by_(Xs, [Y|Ys], Compare, Merged).
merge_step_(=, X, Xs, _, Ys, Compare, [X|Merged]) :- merge_by_(Xs, Ys, Compare, Merged).
merge_step_(>, X, Xs, Y, Ys, Compare, [Y|Merged]) :- merge_by_([X|Xs], Ys, Compare, Merged).

% Keeps duplicates.
merge([], Ys, Ys).
merge([X|Xs], Others, Merged) :-
    (   Others = [Y|Ys]
    ->  (   X @=< Y
        ->  Merged = [X|Rest], merge(Xs, Others, Rest)
        ;   Merged = [Y|Rest], merge([X|Xs], Ys, Rest)
        )
    ;   Merged = [X|Xs]
    ).

merge_set(Xs, Ys, Union) :- ord_union(Xs, Ys, Union).
