% A series of N numbers in which the number at each place, from 0, says how often that place's number occurs.
:- use_module(library(clpfd)).

magic(N, Series) :-
    length(Series, N),
    Last #= N - 1,
    Series ins 0..Last,
    numlist(0, Last, Places),
    maplist(occurs(Series), Places, Series),
    sum(Series, #=, N),
    scalar_product(Places, Series, #=, N).

occurs(Series, Value, Count) :-
    maplist(is_value(Value), Series, Flags),
    sum(Flags, #=, Count).

is_value(Value, X, Flag) :- Flag #<==> (X #= Value).

main(N) :- forall(( magic(N, Series), label(Series) ), writeln(Series)).
