% Matrices as lists of rows.
%
% Try: transpose([[1,2,3], [4,5,6]], Columns)

% Fails unless the rows are equally long.
transpose(Rows, Columns) :-
    must_be(list(list), Rows),
    (   Rows = [First|_]
    ->  maplist(same_length(First), Rows),
        foldl(take_column, First, Columns, Rows, _)
    ;   Columns = []
    ).

take_column(_, Column, Rows, Rests) :- maplist(first_and_rest, Rows, Column, Rests).

first_and_rest([First|Rest], First, Rest).
