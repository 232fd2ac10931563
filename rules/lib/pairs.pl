% Lists of Key-Value pairs.
%
% Try: group_pairs_by_key([a-1, a-2, b-3], Groups)

% Recurs on whichever list is known, to leave no choice point.
pairs_keys_values(Pairs, Keys, Values) :-
    (   nonvar(Pairs) -> unzip_(Pairs, Keys, Values)
    ;   nonvar(Keys)  -> zip_(Keys, Values, Pairs)
    ;   same_length(Values, Keys), zip_(Keys, Values, Pairs)
    ).

unzip_([], [], []).
unzip_([K-V|Pairs], [K|Ks], [V|Vs]) :- unzip_(Pairs, Ks, Vs).

zip_([], [], []).
zip_([K|Ks], [V|Vs], [K-V|Pairs]) :- zip_(Ks, Vs, Pairs).

pairs_keys([], []).
pairs_keys([K-_|Pairs], [K|Ks]) :- pairs_keys(Pairs, Ks).

pairs_values([], []).
pairs_values([_-V|Pairs], [V|Vs]) :- pairs_values(Pairs, Vs).

group_pairs_by_key([], []).
group_pairs_by_key([K-V|Pairs], [K-[V|Vs]|Groups]) :-
    '$values_of_key'(Pairs, K, Vs, Rest),
    group_pairs_by_key(Rest, Groups).

'$values_of_key'(Pairs, Key, Values, Rest) :-
    (   Pairs = [K-V|Others], K == Key
    ->  Values = [V|Vs], '$values_of_key'(Others, Key, Vs, Rest)
    ;   Values = [], Rest = Pairs
    ).

transpose_pairs(Pairs, Transposed) :-
    unzip_(Pairs, Keys, Values),
    zip_(Values, Keys, Flipped),
    keysort(Flipped, Transposed).

:- meta_predicate map_list_to_pairs(2, ?, ?).
map_list_to_pairs(G, Values, Pairs) :- maplist(G, Values, Keys), zip_(Keys, Values, Pairs).
