% Option lists, whose elements are Name(Value) or Name = Value.
%
% Try: option(depth(Depth), [width(2)], 10)

option(Option, Options) :- select_option(Option, Options, _).
option(Option, Options, Default) :- select_option(Option, Options, _, Default).

select_option(Option, Options, Rest) :- '$take_option'(Option, Options, Found, Rest), Option = Found.
select_option(Option, Options, Rest, Default) :-
    (   '$take_option'(Option, Options, Found, Others)
    ->  Option = Found, Rest = Others
    ;   arg(1, Option, Default), Rest = Options
    ).

% Found is the first option with the name and arity of Option.
'$take_option'(Option, Options, Found, Rest) :-
    must_be(list, Options),
    same_functor(Option, Found),
    (   selectchk(Found, Options, Others)
    ->  Rest = Others
    ;   Found =.. [Name, Value], selectchk(Name = Value, Options, Rest)
    ).

merge_options(New, Old, Merged) :-
    append(New, Old, All),
    maplist(named_option_, All, Pairs),
    sort(1, @<, Pairs, Firsts),
    pairs_values(Firsts, Merged).

named_option_(Given, Name-Option) :-
    ( Given = (Name = Value) -> Option =.. [Name, Value] ; Option = Given, functor(Given, Name, _) ).
