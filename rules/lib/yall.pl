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
    ( nonvar(Head), Head = Shared/Parameters -> true ; Shared = {}, Parameters = Head ),
    must_be(list, Parameters),
    copy_term_nat(lambda(Shared, Parameters, Body), lambda(Shared, Fresh, Goal)),
    (   append(Fresh, Extra, Arguments)
    ->  apply(Goal, Extra)
    ;   length(Parameters, Wanted), length(Arguments, Given), Wanted > Given,
        domain_error(lambda_parameters, Head>>Body)
    ).
