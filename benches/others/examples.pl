% Goals for the example solvers that come with SWI-Prolog. Load this file after the one solver that a goal needs.

%% bool: N + 1 pigeons do not fit in N holes.

pigeons(N) :-
    Pigeons is N + 1, length(Rows, Pigeons), maplist(row(N), Rows),
    ( maplist(somewhere, Rows), pairs(Rows, apart), maplist(maplist(bit), Rows) -> writeln(fit) ; writeln(no_fit) ).

row(N, Row) :- length(Row, N).
somewhere(Row) :- foldl(either, Row, 0, 1).
either(X, Y, Z) :- bool:or(X, Y, Z).
apart(Row, Other) :- maplist(not_both, Row, Other).
not_both(X, Y) :- bool:and(X, Y, 0).
bit(0).
bit(1).

pairs([], _).
pairs([X|Xs], Relation) :- maplist(call(Relation, X), Xs), pairs(Xs, Relation).

%% chrdif: count the lists of N different numbers.

permutations(N) :-
    length(Xs, N), pairs(Xs, different),
    aggregate_all(count, maplist(between(1, N), Xs), Count), writeln(Count).

different(X, Y) :- chrdif:chrdif(X, Y).

%% chrfreeze: each of N goals waits for the one before it.

relay(N) :- length(Xs, N), foldl(successor, Xs, First, Last), First = 0, writeln(Last).

successor(Y, X, Y) :- chrfreeze:chrfreeze(X, Y is X + 1).

%% family: find every pair of siblings, N times over.

siblings(N) :-
    aggregate_all(count, (between(1, N, _), family:start, family:sibling(_, _)), Count), writeln(Count).

%% fib, fibonacci: the Nth number, modulo a prime.

fib_of(N)       :- fib:fib(N, F), residue(F).
fibonacci_of(N) :- fibonacci:fibonacci(N, F), residue(F).

residue(F) :- R is F mod 1000000007, writeln(R).

%% gcd: the sum of N greatest common divisors.

gcds(N) :- aggregate_all(sum(D), (between(1, N, I), divisor(I, D)), Sum), writeln(Sum).

divisor(I, D) :- J is I * 48271 mod 1000003, gcd:gcd(I), gcd:gcd(J), find_chr_constraint(gcd(D)).

%% leq: a ring of N inequalities leaves one variable.

ring(N) :-
    length(Xs, N), foldl(at_most, Xs, First, First),
    term_variables(Xs, Left), length(Left, Count), writeln(Count).

at_most(Y, X, Y) :- leq:leq(X, Y).

%% listdom: N + 1 ascending numbers from 0..2N; prints what is left for the last.

ascending(N) :-
    Top is 2 * N, numlist(0, Top, Domain), length(Xs, N),
    call('::', First, Domain), foldl(above(Domain), Xs, First, Last),
    find_chr_constraint('::'(X, Left)), X == Last, writeln(Left).

above(Domain, Y, X, Y) :- call('::', Y, Domain), call(lt, X, Y).

%% primes: count those up to N.

sieve(N) :- primes:candidate(N), aggregate_all(count, find_chr_constraint(prime(_)), Count), writeln(Count).
