% Built-ins that may have many solutions, on top of primitives that have one.
%
% Try: between(1, 3, N), length(List, N)

repeat.
repeat :- repeat.

between(Low, High, X) :-
    must_be_integer_(Low),
    ( ( High == inf ; High == infinite ) -> true ; must_be_integer_(High) ),
    (   nonvar(X)
    ->  must_be_integer_(X), Low =< X, X =< High
    ;   Low =< High, count_up_(Low, High, X)
    ).

count_up_(Low, High, X) :-
    (   Low =:= High
    ->  X = Low
    ;   X = Low
    ;   Next is Low + 1, count_up_(Next, High, X)
    ).

must_be_integer_(X) :-
    (   integer(X) -> true
    ;   var(X) -> throw(error(instantiation_error, _))
    ;   throw(error(type_error(integer, X), _))
    ).

arg(N, Term, Arg) :-
    (   var(N), compound(Term)
    ->  functor(Term, _, Arity), count_up_(1, Arity, N), '$arg'(N, Term, Arg)
    ;   '$arg'(N, Term, Arg)
    ).

length(List, Length) :-
    '$skip_list'(Known, List, Tail),
    (   nonvar(Length), \+ integer(Length) -> must_be_integer_(Length)
    ;   nonvar(Length), Length < 0 -> throw(error(domain_error(not_less_than_zero, Length), _))
    ;   Tail == [] -> Length = Known
    ;   nonvar(Tail) -> throw(error(type_error(list, List), _))
    ;   nonvar(Length) -> Missing is Length - Known, Missing >= 0, '$fresh_list'(Missing, Tail)
    ;   Tail \== Length, lengthen_(Tail, Known, Length)
    ).

lengthen_([], Length, Length).
lengthen_([_|Tail], Known, Length) :-
    Next is Known + 1,
    lengthen_(Tail, Next, Length).

memberchk(X, List) :-
    '$skip_unlike'(X, List, Rest),
    (   Rest == [] -> fail
    ;   Rest = [X|_] -> true
    ;   Rest = [_|Later] -> memberchk(X, Later)
    ;   throw(error(type_error(list, Rest), _))
    ).
