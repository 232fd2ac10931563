% Random formulas that are the same in every Prolog. A nonterminal here threads the seed.
%
% The including file defines atomic_formula(Variables, Formula)//, holds/1 and satisfiable/0.

% Prints a letter for each of N problems: s if it is satisfiable, and u if not.
random_problems(N) :- forall(between(1, N, I), random_problem(I)), nl.

random_problem(I) :-
    Seed is I * 1000003 mod 2147483647,
    length(Xs, 8), length(Parts, 10),
    foldl(part(Xs), Parts, Seed, _),
    ( holds(and(Parts)), satisfiable -> write(s) ; write(u) ).

part(Xs, P) --> one_of([plain, plain, negated, either], Shape), shaped(Shape, Xs, P).

shaped(plain, Xs, P)           --> atomic_formula(Xs, P).
shaped(negated, Xs, not(P))    --> atomic_formula(Xs, P).
shaped(either, Xs, or([P, Q])) --> atomic_formula(Xs, P), atomic_formula(Xs, Q).

one_of(Items, Item, Seed, Next) :-
    Next is Seed * 48271 mod 2147483647,
    length(Items, Count), Index is (Next >> 8) mod Count,
    nth0(Index, Items, Item).
