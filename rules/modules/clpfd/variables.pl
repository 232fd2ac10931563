% Variables and their domains.
%
%   dom(X, Key, Min, Max, Holes)    X is between Min and Max, and in none of the Holes that domains.pl describes
%   variable(Key, X)                X is the user's. Answers go through these, so the store keeps no list of each dom/5
%
% Propagators watch the Key, a number that stays the same when X is bound. A dom/5 is passive in nearly every rule: it
% is there to be looked up, and narrowing.pl tells the watchers when it changes.
%
% Try: X in 1..5, Y in 4..9, X = Y

:- chr_constraint
    declare/1,      % declare(X): X has a domain, if only inf..sup
    auxiliary/1,    % auxiliary(X): the same, for a new variable that answers do not show. Its key is negative
    bounds/3,       % bounds(X, Min, Max), where X may be an integer
    domain/4,       % domain(X, Min, Max, Holes), likewise
    bind/2,         % bind(X, Value): the solver binds X
    variable/2,
    dom/5.          % last, so that a binding wakes it after every propagator

%% A binding is checked, and starts a propagation

bound   @ dom(X, Key, Min, Max, Holes) <=> nonvar(X) |
    ( integer(X) -> contains(Min, Max, Holes, X) ; type_error(integer, X) ),
    fixed(Key),
    propagate.
unified @ dom(X, Key1, Min1, Max1, Holes1) # passive, dom(X, Key2, Min2, Max2, Holes2) <=>
    surviving_key(Key1, Key2, Key, Dropped),
    rename(Dropped, Key),
    dom(X, Key, Min1, Max1, Holes1),
    restrict(X, Min2, Max2, Holes2),
    changed(Key),
    propagate.

% A user's variable outlives an auxiliary one. Else the older does, which tends to have more watchers to rename.
surviving_key(Key1, Key2, Key, Dropped) :-
    ( min(Key1, Key2) > 0 -> Key is min(Key1, Key2) ; Key is max(Key1, Key2) ),
    Dropped is Key1 + Key2 - Key.

%% The solver's own bindings need neither, so it takes the domain away first

own_binding @ dom(X, _, _, _, _) # passive, bind(X, Value) <=> var(X) | X = Value.
too_late    @ bind(X, Value)                               <=> must_be(integer, X), X =:= Value.

%% Reading a domain

bounds_known @ bounds(X, Low, High) <=> integer(X) | Low = X, High = X.
bounds_open  @ dom(X, _, Min, Max, _) # passive \ bounds(X, Low, High) <=> Low = Min, High = Max.

domain_known @ domain(X, Low, High, Gaps) <=> integer(X) | Low = X, High = X, Gaps = 0.
domain_open  @ dom(X, _, Min, Max, Holes) # passive \ domain(X, Low, High, Gaps) <=>
    Low = Min, High = Max, Gaps = Holes.

may_be(X, Value) :- domain(X, Min, Max, Holes), contains(Min, Max, Holes, Value).

intervals_of(X, Intervals) :- domain(X, Min, Max, Holes), domain_intervals(Min, Max, Holes, Intervals).

%% New variables

declare_known @ declare(X) <=> nonvar(X) | must_be(integer, X).
declare_again @ dom(X, _, _, _, _) # passive \ declare(X) <=> true.
declare_new   @ declare(X)   <=> sweep, new_id(Key), everything(Min, Max), variable(Key, X), dom(X, Key, Min, Max, 0).
auxiliary_new @ auxiliary(X) <=> new_id(Id), Key is -Id, everything(Min, Max), dom(X, Key, Min, Max, 0).
