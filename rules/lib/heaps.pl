% Priority queues as pairing heaps. The least priority, in the standard order, comes out first.
%
% A heap is heap(Tree, Size), and a tree is `nil` or t(Key, Priority, Subtrees).
%
% Try: list_to_heap([2-b, 1-a], _Heap), get_from_heap(_Heap, Priority, Key, _)

empty_heap(heap(nil, 0)).

singleton_heap(heap(t(Key, Priority, []), 1), Priority, Key).

heap_size(heap(_, Size), Size).

min_of_heap(heap(t(Key, Priority, _), _), Priority, Key).

add_to_heap(Heap0, Priority, Key, Heap) :-
    singleton_heap(Single, Priority, Key),
    merge_heaps(Heap0, Single, Heap).

get_from_heap(heap(t(Key, Priority, Subtrees), Size0), Priority, Key, heap(Tree, Size)) :-
    Size is Size0 - 1,
    meld_in_pairs_(Subtrees, Tree).

merge_heaps(heap(Left, LeftSize), heap(Right, RightSize), heap(Tree, Size)) :-
    Size is LeftSize + RightSize,
    meld_(Left, Right, Tree).

meld_(nil, Tree, Tree).
meld_(t(K1, P1, Below1), Other, Tree) :-
    (   Other = t(K2, P2, Below2)
    ->  (   P1 @< P2
        ->  Tree = t(K1, P1, [Other|Below1])
        ;   Tree = t(K2, P2, [t(K1, P1, Below1)|Below2])
        )
    ;   Tree = t(K1, P1, Below1)
    ).

meld_in_pairs_([], nil).
meld_in_pairs_([First|Trees], Tree) :-
    (   Trees = [Second|Rest]
    ->  meld_(First, Second, Pair), meld_in_pairs_(Rest, Others), meld_(Pair, Others, Tree)
    ;   Tree = First
    ).

list_to_heap(Pairs, Heap) :- empty_heap(Empty), foldl(add_pair_to_heap_, Pairs, Empty, Heap).

add_pair_to_heap_(Priority-Key, Heap0, Heap) :- add_to_heap(Heap0, Priority, Key, Heap).

heap_to_list(Heap, Pairs) :-
    (   get_from_heap(Heap, Priority, Key, Rest)
    ->  Pairs = [Priority-Key|Others], heap_to_list(Rest, Others)
    ;   Pairs = []
    ).
