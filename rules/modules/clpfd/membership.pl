% Domains as users write them: in/2 and ins/2 read the notation, and fd_dom/2 and its relatives give it back.
%
% Try: X in 1..3 \/ 7..sup, X #\= 2, fd_dom(X, Domain)

X in Domain :- must_be_fd(X), [X] ins Domain.

Xs ins Domain :-
    must_be_fd_list(Xs),
    read_domain(Domain, Intervals),
    (   intervals_domain(Intervals, Min, Max, Holes)
    ->  declare_within(Xs, Min, Max, Holes),
        propagate
    ;   Xs == []
    ).

declare_within([], _, _, _).
declare_within([X|Xs], Min, Max, Holes) :-
    declare(X),
    restrict(X, Min, Max, Holes),
    declare_within(Xs, Min, Max, Holes).

%% Reading

read_domain(Domain, Intervals) :-
    must_be_acyclic(clpfd_domain, Domain),
    ( domain_union(Domain, Intervals) -> true ; domain_error(clpfd_domain, Domain) ).

domain_union(Domain, Intervals) :- domain_parts(Domain, Parts, []), intervals_union(Parts, Intervals).

domain_parts(Domain)    --> { var(Domain) }, !, { instantiation_error(Domain) }.
domain_parts(N)         --> { integer(N) }, !, [N-N].
domain_parts(From..To)  --> { read_bound(From, inf, Low), read_bound(To, sup, High) },
    ( { Low =< High } -> [Low-High] ; [] ).
domain_parts(A \/ B)    --> domain_parts(A), domain_parts(B).
domain_parts(\ A)       --> { domain_union(A, Inside), intervals_complement(Inside, Outside) }, items(Outside).
domain_parts({Members}) --> domain_members(Members).

domain_members(Members) --> { var(Members) }, !, { instantiation_error(Members) }.
domain_members((A, B))  --> !, domain_members(A), domain_members(B).
domain_members(N)       --> { integer(N) }, [N-N].

items(Items, List, Rest) :- append(Items, Rest, List).

read_bound(Term, _, _)    :- var(Term), !, instantiation_error(Term).
read_bound(N, _, N)       :- integer(N), !.
read_bound(inf, inf, Min) :- everything(Min, _).
read_bound(sup, sup, Max) :- everything(_, Max).

%% Writing

written_domain([Low-High], From..To) :- !, written_bound(Low, From), written_bound(High, To).
written_domain([First|Rest], Domain) :-
    written_interval(First, Start),
    foldl(add_written_interval, Rest, Start, Domain).

add_written_interval(Interval, Domain, Domain \/ Written) :- written_interval(Interval, Written).

written_interval(Low-High, Written) :- ( Low == High -> Written = Low ; written_domain([Low-High], Written) ).

written_bound(Bound, Written) :- ( integer(Bound) -> Written = Bound ; Bound < 0 -> Written = inf ; Written = sup ).

%% Asking

:- chr_constraint fd_var/1.

has_domain @ dom(X, _, _, _, _) # passive \ fd_var(X) <=> var(X) | true.
no_domain  @ fd_var(_) <=> false.

fd_inf(X, Inf) :- current_domain(X, Min, _, _), written_bound(Min, Inf).

fd_sup(X, Sup) :- current_domain(X, _, Max, _), written_bound(Max, Sup).

fd_size(X, Size) :- current_domain(X, Min, Max, Holes), domain_size(Min, Max, Holes, Count), written_bound(Count, Size).

fd_dom(X, Domain) :-
    current_domain(X, Min, Max, Holes),
    domain_intervals(Min, Max, Holes, Intervals),
    written_domain(Intervals, Written),
    Domain = Written.

current_domain(X, Min, Max, Holes) :-
    must_be_fd(X),
    ( ( integer(X) ; fd_var(X) ) -> domain(X, Min, Max, Holes) ; everything(Min, Max), Holes = 0 ).
