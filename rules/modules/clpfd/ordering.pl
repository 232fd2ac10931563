% Order: chain/2 along a list, lex_chain/1 between lists, and zcompare/3, which names the order of two integers.
%
% Try: zcompare(Order, X, Y), X in 1..3, Y in 5..7

:- chr_constraint order_of/4, lex_leq/3.

chain(Xs, Comparison) :-
    must_be_fd_list(Xs),
    must_be_one_of([#=, #<, #>, #=<, #>=], chain_relation, Comparison),
    link_neighbours(Xs, post_comparison(Comparison)).

link_neighbours([], _).
link_neighbours([First|Rest], Link) :- foldl(link_next(Link), Rest, First, _).

link_next(Link, Next, Previous, Next) :- call(Link, Previous, Next).

%% zcompare/3

zcompare(Order, X, Y) :-
    (   integer(X), integer(Y)
    ->  compare(Found, X, Y), Order = Found
    ;   declare_all([X, Y]), propagator([X, Y], bounds, Id), order_of(Id, Order, X, Y), propagate
    ).

order_given @ order_of(_, Order, X, Y) <=> nonvar(Order) |
    order_comparison(Order, Comparison),
    post_comparison(Comparison, X, Y).
order_same  @ order_of(_, Order, X, X) <=> Order = (=).
order_open  @ order_of(Id, Order, X, Y) # passive \ revise(Id) <=>
    bounds(X, MinX, MaxX),
    bounds(Y, MinY, MaxY),
    (   MaxX < MinY -> Order = (<)
    ;   MinX > MaxY -> Order = (>)
    ;   idle(Id)
    ).

order_comparison(<, #<).
order_comparison(=, #=).
order_comparison(>, #>).

%% lex_chain/1

lex_chain(Lists) :-
    must_be(list(list), Lists),
    maplist(declare_all, Lists),
    link_neighbours(Lists, post_lex_leq),
    propagate.

post_lex_leq(Xs, Ys) :- same_length(Xs, Ys), append(Xs, Ys, Both), propagator(Both, bounds, Id), lex_leq(Id, Xs, Ys).

lex_empty @ lex_leq(_, [], [])          <=> true.
lex_equal @ lex_leq(Id, [X|Xs], [X|Ys]) <=> lex_leq(Id, Xs, Ys), wake(Id).
lex_first @ lex_leq(Id, [X|Xs], [Y|Ys]) # passive, revise(Id) <=>
    bounds(X, MinX, MaxX),
    bounds(Y, MinY, MaxY),
    (   MaxX < MinY
    ->  true
    ;   idle(Id),
        ( must_be_greater(Xs, Ys) -> Gap = 1 ; Gap = 0 ),
        Low is MinX + Gap,
        High is MaxY - Gap,
        at_least(Y, Low),
        at_most(X, High),
        lex_leq(Id, [X|Xs], [Y|Ys])
    ).

must_be_greater([X|Xs], [Y|Ys]) :-
    bounds(X, MinX, _),
    bounds(Y, _, MaxY),
    ( MinX > MaxY -> true ; MinX =:= MaxY, must_be_greater(Xs, Ys) ).
