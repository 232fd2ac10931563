% Tasks and rectangles that must keep out of each other's way. These need no rules: each is a set of formulas.
%
% Try: [A,B] ins 0..3, serialized([A,B], [3,2])

% No two tasks overlap.
serialized(Starts, Durations) :-
    declare_all(Starts),
    must_be(list(integer), Durations),
    Durations ins 0..sup,
    pairs_keys_values(Tasks, Starts, Durations),
    each_pair(Tasks, one_after_the_other).

one_after_the_other(Start1-Duration1, Start2-Duration2) :-
    Start1 + Duration1 #=< Start2 #\/ Start2 + Duration2 #=< Start1.

% No two rectangles overlap. Each is a term of any name with the arguments X, Width, Y and Height.
disjoint2(Rectangles) :-
    must_be(list, Rectangles),
    maplist(rectangle_sides, Rectangles, Sides),
    each_pair(Sides, side_by_side).

rectangle_sides(Rectangle, Sides) :-
    Rectangle =.. [_|Sides],
    ( Sides = [_, _, _, _] -> declare_all(Sides) ; domain_error(rectangle, Rectangle) ).

side_by_side([X1, W1, Y1, H1], [X2, W2, Y2, H2]) :-
    Beside = ( X1 + W1 #=< X2 #\/ X2 + W2 #=< X1 ),
    Above = ( Y1 + H1 #=< Y2 #\/ Y2 + H2 #=< Y1 ),
    (   maplist(is_surely_positive, [W1, H1, W2, H2])
    ->  Beside #\/ Above
    ;   % Without an area, it is where a rectangle starts that counts.
        X1 #=< X2 #/\ X2 #< X1 + W1 #\/ X2 #=< X1 #/\ X1 #< X2 + W2 #==> Above,
        Y1 #=< Y2 #/\ Y2 #< Y1 + H1 #\/ Y2 #=< Y1 #/\ Y1 #< Y2 + H2 #==> Beside
    ).

is_surely_positive(X) :- bounds(X, Min, _), Min > 0.

each_pair([], _).
each_pair([Item|Items], Relation) :- maplist(call(Relation, Item), Items), each_pair(Items, Relation).

%% Tasks that share a resource. Its use peaks when some task starts, so only those moments are checked

cumulative(Tasks) :- cumulative(Tasks, [limit(1)]).

cumulative(Tasks, Options) :-
    must_be(list, Tasks),
    must_be(list, Options),
    (   Options = []             -> Limit = 1
    ;   Options = [limit(Limit)] -> must_be(integer, Limit)
    ;   domain_error(cumulative_options_empty_or_limit, Options)
    ),
    maplist(post_task, Tasks),
    foldl(limit_use(Tasks, Limit), Tasks, Running, []),
    maplist(term_variable, Running, Auxiliaries),
    written(cumulative(Tasks, Options), Auxiliaries).

post_task(Task) :-
    must_be(nonvar, Task),
    ( Task = task(Start, Duration, End, Use, _) -> true ; domain_error(task, Task) ),
    declare_all([Start, Duration, End, Use]),
    Duration #> 0,
    Use #>= 0,
    End #= Start + Duration.

limit_use(Tasks, Limit, task(Moment, _, _, _, _)) -->
    { maplist(use_at(Moment), Tasks, Uses), foldl(add_use, Uses, 0, Total), Total #=< Limit },
    items(Uses).

use_at(Moment, task(Start, _, End, Use, _), Use*Runs) :-
    auxiliary(Runs),
    Runs #<==> Start #=< Moment #/\ Moment #< End.

add_use(Use, Total, Total + Use).
