% Lambda expressions: Parameters>>Body, {Shared}/Parameters>>Body and {Shared}/Body.
%
% Each call works on a copy of the expression, in which only the Shared variables are the caller's.
%
% Try: maplist([X, Y]>>(Y is X * X), [1, 2, 3], Squares)

:- meta_predicate '>>'(?, 0).
'>>'(Ps, Body) :- lambda_(Ps, Body, []).
:- meta_predicate '>>'(?, :, ?).
'>>'(Ps, Body, A) :- lambda_(Ps, Body, [A]).
:- meta_predicate '>>'(?, :, ?, ?).
'>>'(Ps, Body, A, B) :- lambda_(Ps, Body, [A, B]).
:- meta_predicate '>>'(?, :, ?, ?, ?).
'>>'(Ps, Body, A, B, C) :- lambda_(Ps, Body, [A, B, C]).
:- meta_predicate '>>'(?, :, ?, ?, ?, ?).
'>>'(Ps, Body, A, B, C, D) :- lambda_(Ps, Body, [A, B, C, D]).
:- meta_predicate '>>'(?, :, ?, ?, ?, ?, ?).
'>>'(Ps, Body, A, B, C, D, E) :- lambda_(Ps, Body, [A, B, C, D, E]).
:- meta_predicate '>>'(?, :, ?, ?, ?, ?, ?, ?).
'>>'(Ps, Body, A, B, C, D, E, F) :- lambda_(Ps, Body, [A, B, C, D, E, F]).
:- meta_predicate '>>'(?, :, ?, ?, ?, ?, ?, ?, ?).
'>>'(Ps, Body, A, B, C, D, E, F, G) :- lambda_(Ps, Body, [A, B, C, D, E, F, G]).

:- meta_predicate '/'(?, 0).
'/'(Shared, Body) :- lambda_(Shared/[], Body, []).
:- meta_predicate '/'(?, 1, ?).
'/'(Shared, Body, A) :- lambda_(Shared/[], Body, [A]).
:- meta_predicate '/'(?, 2, ?, ?).
'/'(Shared, Body, A, B) :- lambda_(Shared/[], Body, [A, B]).
:- meta_predicate '/'(?, 3, ?, ?, ?).
'/'(Shared, Body, A, B, C) :- lambda_(Shared/[], Body, [A, B, C]).
:- meta_predicate '/'(?, 4, ?, ?, ?, ?).
'/'(Shared, Body, A, B, C, D) :- lambda_(Shared/[], Body, [A, B, C, D]).

lambda_(Head, Body, Arguments) :-
    (   nonvar(Head), Head = Shared/Parameters
    ->  copy_term_nat(Shared/Parameters-Body, Shared/Fresh-Goal)
    ;   copy_term_nat(Head-Body, Fresh-Goal)
    ),
    ( is_list(Fresh) -> true ; must_be(list, Fresh) ),
    bind_parameters_(Fresh, Arguments, Goal, Head>>Body).

bind_parameters_([], Extra, Goal, _) :- ( Extra == [] -> call(Goal) ; apply(Goal, Extra) ).
bind_parameters_([Parameter|Parameters], Arguments, Goal, Lambda) :-
    (   Arguments = [Argument|Rest]
    ->  Parameter = Argument, bind_parameters_(Parameters, Rest, Goal, Lambda)
    ;   domain_error(lambda_parameters, Lambda)
    ).
