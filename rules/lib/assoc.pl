% Association lists as AVL trees.
%
% A tree is `t` or t(Key, Value, Balance, Left, Right). Balance is < when Left is the higher
% subtree, > when Right is, and - when they are level.
%
% Try: list_to_assoc([a-1], _Old), put_assoc(b, _Old, 2, _New), assoc_to_list(_New, Pairs)

empty_assoc(t).

is_assoc(Assoc) :-
    assoc_height_(Assoc, _),
    assoc_to_keys(Assoc, Keys),
    is_ordset(Keys).

assoc_height_(Tree, Height) :-
    (   Tree == t
    ->  Height = 0
    ;   nonvar(Tree), Tree = t(_, _, Balance, L, R),
        assoc_height_(L, Left), assoc_height_(R, Right),
        Lean is Right - Left, memberchk(Lean-Wanted, [-1-(<), 0-(-), 1-(>)]), Balance == Wanted,
        Height is max(Left, Right) + 1
    ).

must_be_assoc_(Assoc) :-
    (   var(Assoc)                                -> instantiation_error(Assoc)
    ;   ( Assoc = t(_, _, _, _, _) ; Assoc == t ) -> true
    ;   type_error(btree, Assoc)
    ).

%% Looking up

get_assoc(Key, Assoc, Value) :- must_be_assoc_(Assoc), get_assoc_(Assoc, Key, Value).
get_assoc(Key, Assoc0, Old, Assoc, New) :- get_assoc(Key, Assoc0, Old), put_assoc(Key, Assoc0, New, Assoc).

get_assoc_(t(K, V, _, L, R), Key, Value) :-
    (   Key @< K -> get_assoc_(L, Key, Value)
    ;   Key == K -> Value = V
    ;   get_assoc_(R, Key, Value)
    ).

gen_assoc(Key, Assoc, Value) :-
    ( ground(Key) -> get_assoc(Key, Assoc, Value) ; must_be_assoc_(Assoc), gen_assoc_(Assoc, Key, Value) ).

gen_assoc_(t(K, V, _, L, R), Key, Value) :-
    ( gen_assoc_(L, Key, Value) ; Key = K, Value = V ; gen_assoc_(R, Key, Value) ).

min_assoc(t(K, V, _, L, _), Key, Value) :- ( L == t -> Key = K, Value = V ; min_assoc(L, Key, Value) ).

max_assoc(t(K, V, _, _, R), Key, Value) :- ( R == t -> Key = K, Value = V ; max_assoc(R, Key, Value) ).

%% To and from lists

assoc_to_list(Assoc, Pairs) :- must_be_assoc_(Assoc), assoc_to_list_(Assoc, Pairs, []).

assoc_to_list_(t, Pairs, Pairs).
assoc_to_list_(t(K, V, _, L, R), Pairs, Tail) :-
    assoc_to_list_(L, Pairs, [K-V|Rest]),
    assoc_to_list_(R, Rest, Tail).

assoc_to_keys(Assoc, Keys) :- assoc_to_list(Assoc, Pairs), pairs_keys(Pairs, Keys).

assoc_to_values(Assoc, Values) :- assoc_to_list(Assoc, Pairs), pairs_values(Pairs, Values).

list_to_assoc(Pairs, Assoc) :-
    must_be(list, Pairs),
    keysort(Pairs, Sorted),
    ( balanced_tree_(Sorted, Tree) -> Assoc = Tree ; domain_error(unique_key_pairs, Pairs) ).

ord_list_to_assoc(Pairs, Assoc) :-
    must_be(list, Pairs),
    ( balanced_tree_(Pairs, Tree) -> Assoc = Tree ; domain_error(key_ordered_pairs, Pairs) ).

balanced_tree_(Pairs, Tree) :-
    pairs_keys(Pairs, Keys),
    is_ordset(Keys),
    length(Pairs, Size),
    balanced_tree_(Size, Pairs, [], Tree, _).
balanced_tree_(Size, Pairs, Rest, Tree, Height) :-
    (   Size =:= 0
    ->  Rest = Pairs, Tree = t, Height = 0
    ;   LeftSize is Size // 2,
        RightSize is Size - 1 - LeftSize,
        balanced_tree_(LeftSize, Pairs, [K-V|Others], L, LeftHeight),
        balanced_tree_(RightSize, Others, Rest, R, RightHeight),
        ( LeftHeight > RightHeight -> Tree = t(K, V, <, L, R) ; Tree = t(K, V, -, L, R) ),
        Height is LeftHeight + 1
    ).

:- meta_predicate map_assoc(1, ?).
map_assoc(G, Assoc) :- assoc_to_values(Assoc, Values), maplist(G, Values).
:- meta_predicate map_assoc(2, ?, ?).
map_assoc(G, Assoc0, Assoc) :- must_be_assoc_(Assoc0), map_assoc_(Assoc0, G, Assoc).

map_assoc_(t, _, t).
map_assoc_(t(K, V0, B, L0, R0), G, t(K, V, B, L, R)) :-
    map_assoc_(L0, G, L),
    call(G, V0, V),
    map_assoc_(R0, G, R).

%% Inserting

put_assoc(Key, Assoc0, Value, Assoc) :- must_be_assoc_(Assoc0), put_assoc_(Assoc0, Key, Value, Assoc, _).

% The last argument says what became of the height: `grew`, `shrank` or `same`.
put_assoc_(t, Key, Value, t(Key, Value, -, t, t), grew).
put_assoc_(t(K, V, B, L, R), Key, Value, Tree, Change) :-
    (   Key @< K -> put_assoc_(L, Key, Value, L1, Below), left_changed_(Below, K, V, B, L1, R, Tree, Change)
    ;   Key == K -> Tree = t(K, Value, B, L, R), Change = same
    ;   put_assoc_(R, Key, Value, R1, Below), right_changed_(Below, K, V, B, L, R1, Tree, Change)
    ).

%% Deleting

del_assoc(Key, Assoc0, Value, Assoc) :- must_be_assoc_(Assoc0), del_assoc_(Assoc0, Key, Value, Assoc, _).

del_assoc_(t(K, V, B, L, R), Key, Value, Tree, Change) :-
    (   Key @< K -> del_assoc_(L, Key, Value, L1, Below), left_changed_(Below, K, V, B, L1, R, Tree, Change)
    ;   Key == K -> Value = V, without_root_(B, L, R, Tree, Change)
    ;   del_assoc_(R, Key, Value, R1, Below), right_changed_(Below, K, V, B, L, R1, Tree, Change)
    ).

without_root_(B, L, R, Tree, Change) :-
    (   L == t   -> Tree = R, Change = shrank
    ;   R == t   -> Tree = L, Change = shrank
    ;   B == (>) -> del_min_(R, K, V, R1, Below), right_changed_(Below, K, V, B, L, R1, Tree, Change)
    ;   del_max_(L, K, V, L1, Below), left_changed_(Below, K, V, B, L1, R, Tree, Change)
    ).

del_min_assoc(Assoc0, Key, Value, Assoc) :- del_min_(Assoc0, Key, Value, Assoc, _).

del_min_(t(K, V, B, L, R), Key, Value, Tree, Change) :-
    (   L == t
    ->  Key = K, Value = V, Tree = R, Change = shrank
    ;   del_min_(L, Key, Value, L1, Below), left_changed_(Below, K, V, B, L1, R, Tree, Change)
    ).

del_max_assoc(Assoc0, Key, Value, Assoc) :- del_max_(Assoc0, Key, Value, Assoc, _).

del_max_(t(K, V, B, L, R), Key, Value, Tree, Change) :-
    (   R == t
    ->  Key = K, Value = V, Tree = L, Change = shrank
    ;   del_max_(R, Key, Value, R1, Below), right_changed_(Below, K, V, B, L, R1, Tree, Change)
    ).

%% Rebalancing

left_changed_(same, K, V, B, L, R, t(K, V, B, L, R), same).
left_changed_(grew, K, V, B, L, R, Tree, Change) :-
    lean_left_(B, K, V, L, R, Tree),
    ( B == (-) -> Change = grew ; Change = same ).
left_changed_(shrank, K, V, B, L, R, Tree, Change) :-
    lean_right_(B, K, V, L, R, Tree),
    ( Tree = t(_, _, -, _, _) -> Change = shrank ; Change = same ).

right_changed_(same, K, V, B, L, R, t(K, V, B, L, R), same).
right_changed_(grew, K, V, B, L, R, Tree, Change) :-
    lean_right_(B, K, V, L, R, Tree),
    ( B == (-) -> Change = grew ; Change = same ).
right_changed_(shrank, K, V, B, L, R, Tree, Change) :-
    lean_left_(B, K, V, L, R, Tree),
    ( Tree = t(_, _, -, _, _) -> Change = shrank ; Change = same ).

% The left side has gained one level on the right. If it was already higher, rotate.
lean_left_(>, K, V, L, R, t(K, V, -, L, R)).
lean_left_(-, K, V, L, R, t(K, V, <, L, R)).
lean_left_(<, K, V, t(LK, LV, LB, LL, LR), R, Tree) :-
    (   LB == (<) -> Tree = t(LK, LV, -, LL, t(K, V, -, LR, R))
    ;   LB == (-) -> Tree = t(LK, LV, >, LL, t(K, V, <, LR, R))
    ;   LR = t(MK, MV, MB, ML, MR), split_balance_(MB, B1, B2),
        Tree = t(MK, MV, -, t(LK, LV, B1, LL, ML), t(K, V, B2, MR, R))
    ).

lean_right_(<, K, V, L, R, t(K, V, -, L, R)).
lean_right_(-, K, V, L, R, t(K, V, >, L, R)).
lean_right_(>, K, V, L, t(RK, RV, RB, RL, RR), Tree) :-
    (   RB == (>) -> Tree = t(RK, RV, -, t(K, V, -, L, RL), RR)
    ;   RB == (-) -> Tree = t(RK, RV, <, t(K, V, >, L, RL), RR)
    ;   RL = t(MK, MV, MB, ML, MR), split_balance_(MB, B1, B2),
        Tree = t(MK, MV, -, t(K, V, B1, L, ML), t(RK, RV, B2, MR, RR))
    ).

% The balances of the two new children, from that of the node a double rotation lifts.
split_balance_(<, -, >).
split_balance_(-, -, -).
split_balance_(>, <, -).
