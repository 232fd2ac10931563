% label/1, indomain/1 and labeling/2: checking the variables, and reading the options for search.pl.
%
% Try: [X,Y] ins 1..3, labeling([down, min(X + Y)], [X,Y])

indomain(X) :- label([X]).

label(Xs) :- labeling([], Xs).

labeling(Options, Xs) :-
    must_be(list, Options),
    must_be(list, Xs),
    maplist(must_be_finite, Xs),
    maplist(option_kind, Options, Kinds),
    pairs_keys_values(Classified, Kinds, Options),
    setting(selection, Classified, leftmost, Selection),
    setting(order, Classified, up, Order),
    setting(branching, Classified, step, Branching),
    include(compound, Options, Objectives),
    maplist(cost, Objectives, Costs),
    propagate,
    (   Selection == ffc
    ->  most_constrained_first(Xs, Sorted), optimise(Costs, Sorted, strategy(ff, Order, Branching))
    ;   optimise(Costs, Xs, strategy(Selection, Order, Branching))
    ).

must_be_finite(X) :-
    current_domain(X, Min, Max, _),
    (   integer(Min), integer(Max)
    ->  true
    ;   throw_with_hint(instantiation_error, 'labelling needs finite domains')
    ).

option_kind(Option, Kind) :-
    (   var(Option)           -> instantiation_error(Option)
    ;   kind_of(Option, Kind) -> true
    ;   domain_error(labeling_option, Option)
    ).

kind_of(leftmost, selection).
kind_of(ff,       selection).
kind_of(ffc,      selection).
kind_of(min,      selection).
kind_of(max,      selection).
kind_of(up,       order).
kind_of(down,     order).
kind_of(step,     branching).
kind_of(enum,     branching).
kind_of(bisect,   branching).
kind_of(min(_),   objective).
kind_of(max(_),   objective).

setting(Kind, Classified, Default, Value) :-
    findall(Option, member(Kind-Option, Classified), Given),
    pairs_values(Classified, Options),
    (   Given = []             -> Value = Default
    ;   Given = [Value]        -> true
    ;   Given = [Same, Same|_] -> domain_error(nonrepeating_labeling_options, Options)
    ;   domain_error(consistent_labeling_options, Options)
    ).

% An expression to make as small as possible.
cost(min(Expression), Cost) :- Cost #= Expression.
cost(max(Expression), Cost) :- Cost #= -Expression.

% ff takes the leftmost of the smallest domains, so after this sorting it does what ffc asks.
most_constrained_first(Xs, Sorted) :-
    pending_constraints(Goals),
    maplist(term_variables, Goals, Lists),
    append([Xs|Lists], Mentions),
    msort(Mentions, Grouped),
    clumped(Grouped, Counts),
    ord_list_to_assoc(Counts, CountOf),
    map_list_to_pairs(count_in(CountOf), Xs, Pairs),
    sort(1, @>=, Pairs, ByCount),
    pairs_values(ByCount, Sorted).

count_in(CountOf, X, Count) :- get_assoc(X, CountOf, Count).
