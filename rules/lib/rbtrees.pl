% The interface of red-black trees, on the AVL trees of assoc.pl.
%
% Try: list_to_rbtree([b-2, a-1], _Tree), rb_min(_Tree, Key, Value)

rb_new(t).

rb_empty(t).

is_rbtree(Tree) :- is_assoc(Tree).

%% Looking up

rb_lookup(Key, Value, Tree) :- get_assoc(Key, Tree, Value).

rb_in(Key, Value, Tree) :- gen_assoc(Key, Tree, Value).

rb_min(Tree, Key, Value) :- min_assoc(Tree, Key, Value).

rb_max(Tree, Key, Value) :- max_assoc(Tree, Key, Value).

%% Changing

rb_insert(Tree0, Key, Value, Tree) :- put_assoc(Key, Tree0, Value, Tree).

rb_insert_new(Tree0, Key, Value, Tree) :- \+ get_assoc(Key, Tree0, _), put_assoc(Key, Tree0, Value, Tree).

rb_update(Tree0, Key, New, Tree) :- get_assoc(Key, Tree0, _, Tree, New).
rb_update(Tree0, Key, Old, New, Tree) :- get_assoc(Key, Tree0, Old, Tree, New).

:- meta_predicate rb_apply(?, ?, 2, ?).
rb_apply(Tree0, Key, G, Tree) :- get_assoc(Key, Tree0, Old, Tree, New), call(G, Old, New).

rb_delete(Tree0, Key, Tree) :- del_assoc(Key, Tree0, _, Tree).
rb_delete(Tree0, Key, Value, Tree) :- del_assoc(Key, Tree0, Value, Tree).

rb_del_min(Tree0, Key, Value, Tree) :- del_min_assoc(Tree0, Key, Value, Tree).

rb_del_max(Tree0, Key, Value, Tree) :- del_max_assoc(Tree0, Key, Value, Tree).

%% Whole trees

list_to_rbtree(Pairs, Tree) :- sort(1, @<, Pairs, Sorted), ord_list_to_assoc(Sorted, Tree).

ord_list_to_rbtree(Pairs, Tree) :- ord_list_to_assoc(Pairs, Tree).

rb_visit(Tree, Pairs) :- assoc_to_list(Tree, Pairs).

rb_keys(Tree, Keys) :- assoc_to_keys(Tree, Keys).

rb_size(Tree, Size) :- assoc_to_list(Tree, Pairs), length(Pairs, Size).

:- meta_predicate rb_map(?, 1).
rb_map(Tree, G) :- map_assoc(G, Tree).
:- meta_predicate rb_map(?, 2, ?).
rb_map(Tree0, G, Tree) :- map_assoc(G, Tree0, Tree).

:- meta_predicate rb_fold(3, ?, ?, ?).
rb_fold(G, Tree, V0, V) :- assoc_to_list(Tree, Pairs), foldl(G, Pairs, V0, V).
