% Higher-order list predicates: map, filter and fold.
%
% Try: foldl(plus, [1, 2, 3], 0, Sum)

%% Map

:- meta_predicate maplist(1, ?).
maplist(G, As) :- maplist_(As, G).
:- meta_predicate maplist(2, ?, ?).
maplist(G, As, Bs) :- maplist_(As, Bs, G).
:- meta_predicate maplist(3, ?, ?, ?).
maplist(G, As, Bs, Cs) :- maplist_(As, Bs, Cs, G).
:- meta_predicate maplist(4, ?, ?, ?, ?).
maplist(G, As, Bs, Cs, Ds) :- maplist_(As, Bs, Cs, Ds, G).
:- meta_predicate maplist(5, ?, ?, ?, ?, ?).
maplist(G, As, Bs, Cs, Ds, Es) :- maplist_(As, Bs, Cs, Ds, Es, G).
:- meta_predicate maplist(6, ?, ?, ?, ?, ?, ?).
maplist(G, As, Bs, Cs, Ds, Es, Fs) :- maplist_(As, Bs, Cs, Ds, Es, Fs, G).

maplist_([], _).
maplist_([A|As], G) :- call(G, A), maplist_(As, G).
maplist_([], [], _).
maplist_([A|As], [B|Bs], G) :- call(G, A, B), maplist_(As, Bs, G).
maplist_([], [], [], _).
maplist_([A|As], [B|Bs], [C|Cs], G) :- call(G, A, B, C), maplist_(As, Bs, Cs, G).
maplist_([], [], [], [], _).
maplist_([A|As], [B|Bs], [C|Cs], [D|Ds], G) :- call(G, A, B, C, D), maplist_(As, Bs, Cs, Ds, G).
maplist_([], [], [], [], [], _).
maplist_([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], G) :-
    call(G, A, B, C, D, E),
    maplist_(As, Bs, Cs, Ds, Es, G).
maplist_([], [], [], [], [], [], _).
maplist_([A|As], [B|Bs], [C|Cs], [D|Ds], [E|Es], [F|Fs], G) :-
    call(G, A, B, C, D, E, F),
    maplist_(As, Bs, Cs, Ds, Es, Fs, G).

:- meta_predicate convlist(2, ?, ?).
convlist(G, Xs, Ys) :- convlist_(Xs, G, Ys).

convlist_([], _, []).
convlist_([X|Xs], G, Ys) :-
    ( call(G, X, Y) -> Ys = [Y|Rest] ; Ys = Rest ),
    convlist_(Xs, G, Rest).

%% Filter

:- meta_predicate include(1, ?, ?).
include(G, Xs, Included) :- partition_(Xs, G, Included, _).

:- meta_predicate exclude(1, ?, ?).
exclude(G, Xs, Excluded) :- partition_(Xs, G, _, Excluded).

:- meta_predicate partition(1, ?, ?, ?).
partition(G, Xs, Included, Excluded) :- partition_(Xs, G, Included, Excluded).
:- meta_predicate partition(2, ?, ?, ?, ?).
partition(G, Xs, Less, Equal, Greater) :- partition_(Xs, G, Less, Equal, Greater).

partition_([], _, [], []).
partition_([X|Xs], G, In, Out) :-
    (   call(G, X)
    ->  In = [X|Rest], partition_(Xs, G, Rest, Out)
    ;   Out = [X|Rest], partition_(Xs, G, In, Rest)
    ).
partition_([], _, [], [], []).
partition_([X|Xs], G, Less, Equal, Greater) :-
    call(G, X, Order),
    (   Order == (<) -> Less = [X|Rest], partition_(Xs, G, Rest, Equal, Greater)
    ;   Order == (=) -> Equal = [X|Rest], partition_(Xs, G, Less, Rest, Greater)
    ;   Order == (>) -> Greater = [X|Rest], partition_(Xs, G, Less, Equal, Rest)
    ;   must_be(oneof([<, =, >]), Order)
    ).

%% Fold

:- meta_predicate foldl(3, ?, ?, ?).
foldl(G, As, V0, V) :- foldl_(As, G, V0, V).
:- meta_predicate foldl(4, ?, ?, ?, ?).
foldl(G, As, Bs, V0, V) :- foldl_(As, Bs, G, V0, V).
:- meta_predicate foldl(5, ?, ?, ?, ?, ?).
foldl(G, As, Bs, Cs, V0, V) :- foldl_(As, Bs, Cs, G, V0, V).
:- meta_predicate foldl(6, ?, ?, ?, ?, ?, ?).
foldl(G, As, Bs, Cs, Ds, V0, V) :- foldl_(As, Bs, Cs, Ds, G, V0, V).

foldl_([], _, V, V).
foldl_([A|As], G, V0, V) :- call(G, A, V0, V1), foldl_(As, G, V1, V).
foldl_([], [], _, V, V).
foldl_([A|As], [B|Bs], G, V0, V) :- call(G, A, B, V0, V1), foldl_(As, Bs, G, V1, V).
foldl_([], [], [], _, V, V).
foldl_([A|As], [B|Bs], [C|Cs], G, V0, V) :- call(G, A, B, C, V0, V1), foldl_(As, Bs, Cs, G, V1, V).
foldl_([], [], [], [], _, V, V).
foldl_([A|As], [B|Bs], [C|Cs], [D|Ds], G, V0, V) :-
    call(G, A, B, C, D, V0, V1),
    foldl_(As, Bs, Cs, Ds, G, V1, V).

:- meta_predicate scanl(3, ?, ?, ?).
scanl(G, As, V0, [V0|Vs]) :- scanl_(As, G, V0, Vs).
:- meta_predicate scanl(4, ?, ?, ?, ?).
scanl(G, As, Bs, V0, [V0|Vs]) :- scanl_(As, Bs, G, V0, Vs).
:- meta_predicate scanl(5, ?, ?, ?, ?, ?).
scanl(G, As, Bs, Cs, V0, [V0|Vs]) :- scanl_(As, Bs, Cs, G, V0, Vs).

scanl_([], _, _, []).
scanl_([A|As], G, V0, [V|Vs]) :- call(G, A, V0, V), scanl_(As, G, V, Vs).
scanl_([], [], _, _, []).
scanl_([A|As], [B|Bs], G, V0, [V|Vs]) :- call(G, A, B, V0, V), scanl_(As, Bs, G, V, Vs).
scanl_([], [], [], _, _, []).
scanl_([A|As], [B|Bs], [C|Cs], G, V0, [V|Vs]) :- call(G, A, B, C, V0, V), scanl_(As, Bs, Cs, G, V, Vs).
