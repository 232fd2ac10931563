% circuit(Successors): going from each place in the list to the place that it holds visits all of them, in one tour.
%
%   tour(Id, Length, Successors)
%   leaves(Id, From, To)           the successor of From is To, which is still unknown
%   path(Id, From, To, Steps)      known successors lead from From to To
%
% Try: length(Xs, 4), circuit(Xs), label(Xs)

:- chr_constraint leaves/3, path/4, tour/3.

step_known @ leaves(Id, From, To) <=> integer(To) | path(Id, From, To, 1).
closed     @ tour(Id, Length, _) # passive, path(Id, A, A, Steps) <=> Steps =:= Length.
join_paths @ path(Id, A, B, Steps1), path(Id, B, C, Steps2) <=> Steps is Steps1 + Steps2, path(Id, A, C, Steps).
stays_open @ tour(Id, Length, Successors) # passive, path(Id, From, To, Steps) ==> Steps < Length - 1 |
    nth1(To, Successors, Next),
    forbid(Next, From).

circuit(Successors) :-
    declare_all(Successors),
    length(Successors, Length),
    (   Length =:= 0
    ->  true
    ;   Successors ins 1..Length,
        all_distinct(Successors),
        new_id(Id),
        tour(Id, Length, Successors),
        foldl(post_departure(Id, Length), Successors, 1, _),
        propagate
    ).

post_departure(Id, Length, To, From, Next) :-
    ( Length > 1 -> forbid(To, From) ; true ),
    leaves(Id, From, To),
    Next is From + 1.
