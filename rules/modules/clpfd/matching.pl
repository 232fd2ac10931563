% The propagator of all_distinct/1, which removes every value that is in no solution of that constraint.
%
% It first matches each variable with a value of its own. A variable can then have another's value only if that one can
% move on, and so on, until one of them takes a free value or the one that the first gave up (Régin's method).
%
% A set of values is an integer with a bit for each. match(Bit, Set, X) says that X has the domain Set, and holds Bit.
%
% Try: [X,Y] ins 1..2, Z in 1..3, all_distinct([X,Y,Z])

:- chr_constraint matching/2.

post_matching(Xs) :- propagator(Xs, domain, Id), matching(Id, Xs).

matching_ends  @ matching(_, Xs) <=> ground(Xs) | true.
matching_waits @ matching(Id, _) # passive \ revise(Id) <=> postponed(Id).
matching_runs  @ matching(Id, Xs) # passive \ revise_costly(Id) <=>
    open_items(Xs, Open, 0, Count),
    (   Count =< 2
    ->  true        % different.pl does as much for two variables, so this propagator never needs to wake again.
    ;   by_size(Open, Count, Small, Large),
        ( Small == [] -> true ; keep_matchable(Small, Large) ),
        idle(Id)
    ).

open_items([], [], Count, Count).
open_items([X|Xs], Open, Count0, Count) :-
    (   var(X)
    ->  Open = [X|More], Count1 is Count0 + 1, open_items(Xs, More, Count1, Count)
    ;   open_items(Xs, Open, Count0, Count)
    ).

% A variable with as many values as there are variables always finds one, so it needs no match.
by_size([], _, [], []).
by_size([X|Xs], Count, Small, Large) :-
    domain(X, Min, Max, Holes),
    domain_size(Min, Max, Holes, Size),
    (   Size < Count
    ->  Small = [small(X, Min, Max, Holes)|More], by_size(Xs, Count, More, Large)
    ;   Large = [X|More], by_size(Xs, Count, Small, More)
    ).

keep_matchable(Small, Large) :-
    coding(Small, Coding),
    match_all(Small, Coding, [], Matches, 0, Held),
    Free is \Held,
    reaching(Matches, Free, Available, Tight),
    keep_available(Matches, Available, Coding),
    Needed is \Available,
    forbid_set_each(Large, Needed, Coding),
    keep_cycles(Tight, Coding).

%% Matching

match_all([], _, Matches, Matches, Held, Held).
match_all([Small|Rest], Coding, Matches0, Matches, Held0, Held) :-
    encode(Coding, Small, X, Set),
    obtain(Set, Held0, Matches0, Matches1, Bit, NewlyHeld),
    Held1 is Held0 \/ NewlyHeld,
    match_all(Rest, Coding, [match(Bit, Set, X)|Matches1], Matches, Held1, Held).

% Bit is one of Wanted that is free, or whose holder has moved on. Fails if no holder can.
obtain(Wanted, Held, Matches0, Matches, Bit, NewlyHeld) :-
    Free is Wanted /\ \Held,
    (   Free =\= 0
    ->  Bit is Free /\ -Free, NewlyHeld = Bit, Matches = Matches0
    ;   holders(Matches0, Wanted, Holders, Others0, 0, Alternatives),
        Holders \== [],
        obtain(Alternatives, Held, Others0, Others, Obtained, NewlyHeld),
        move_one(Holders, Obtained, Bit, Matches, Others)
    ).

% Splits the matches into those that hold one of Values and the others, and unites the domains of the former.
holders([], _, [], [], Union, Union).
holders([Match|Matches], Values, Holders, Others, Union0, Union) :-
    Match = match(Bit, Set, _),
    (   Bit /\ Values =\= 0
    ->  Holders = [Match|More], Union1 is Union0 \/ Set, holders(Matches, Values, More, Others, Union1, Union)
    ;   Others = [Match|More], holders(Matches, Values, Holders, More, Union0, Union)
    ).

move_one([match(Bit, Set, X)|Holders], Obtained, Released, Matches, Others) :-
    (   Set /\ Obtained =\= 0
    ->  Released = Bit, Matches = [match(Obtained, Set, X)|Rest], append(Holders, Others, Rest)
    ;   Matches = [match(Bit, Set, X)|Rest], move_one(Holders, Obtained, Released, Rest, Others)
    ).

%% Who can move

% Adds to Values those whose holders can move to one of them, at any remove. The Stuck ones cannot.
reaching(Matches, Values0, Values, Stuck) :-
    reaching_once(Matches, Values0, Values1, Rest),
    ( Values1 =:= Values0 -> Values = Values0, Stuck = Rest ; reaching(Rest, Values1, Values, Stuck) ).

reaching_once([], Values, Values, []).
reaching_once([Match|Matches], Values0, Values, Stuck) :-
    Match = match(Bit, Set, _),
    (   Set /\ Values0 =\= 0
    ->  Values1 is Values0 \/ Bit, reaching_once(Matches, Values1, Values, Stuck)
    ;   Stuck = [Match|More], reaching_once(Matches, Values0, Values, More)
    ).

% Adds to Values those that their holders can move to, at any remove.
reachable(Matches, Values0, Values) :-
    holders(Matches, Values0, _, Others, Values0, Values1),
    ( Values1 =:= Values0 -> Values = Values0 ; reachable(Others, Values1, Values) ).

%% Pruning

% The variables that hold one of the Available values keep only those.
keep_available([], _, _).
keep_available([match(Bit, Set, X)|Matches], Available, Coding) :-
    ( Bit /\ Available =:= 0 -> true ; Lost is Set /\ \Available, forbid_set(Lost, Coding, X) ),
    keep_available(Matches, Available, Coding).

% Variables that reach no free value can only swap values around a cycle.
keep_cycles([], _).
keep_cycles([Match|Matches], Coding) :-
    Match = match(Bit, Set, _),
    reachable(Matches, Set, Ahead),
    reaching(Matches, Bit, Behind, _),
    Cycle is Ahead /\ Behind,
    holders([Match|Matches], Cycle, Members, Others, 0, _),
    keep_available(Members, Cycle, Coding),
    keep_cycles(Others, Coding).

forbid_set_each([], _, _).
forbid_set_each([X|Xs], Set, Coding) :- forbid_set(Set, Coding, X), forbid_set_each(Xs, Set, Coding).

forbid_set(Set, Coding, X) :-
    (   Set =:= 0
    ->  true
    ;   Position is lsb(Set),
        decode(Coding, Position, Value),
        forbid(X, Value),
        Rest is Set /\ (Set - 1),
        forbid_set(Rest, Coding, X)
    ).

%% Values that are close together are counted from the least. Scattered ones go by their rank

coding(Small, Coding) :-
    Small = [small(_, Min, Max, _)|_],
    (   extent(Small, Min, Base, Max, Top), has_bit(Base, Top)
    ->  Coding = from(Base)
    ;   maplist(small_values, Small, Lists), append(Lists, All), sort(All, Values), Coding = ranks(Values)
    ).

extent([], Base, Base, Top, Top).
extent([small(_, Min, Max, Holes)|Small], Base0, Base, Top0, Top) :-
    integer(Holes),
    Base1 is min(Base0, Min),
    Top1 is max(Top0, Max),
    extent(Small, Base1, Base, Top1, Top).

small_values(small(_, Min, Max, Holes), Values) :-
    domain_intervals(Min, Max, Holes, Intervals),
    intervals_values(Intervals, Values).

encode(from(Base), small(X, Min, Max, Holes), X, Set) :- Set is ((2 << (Max - Min)) - 1 - Holes) << (Min - Base).
encode(ranks(Values), small(X, Min, Max, Holes), X, Set) :-
    aggregate_all(sum(1 << Rank), ( nth0(Rank, Values, Value), contains(Min, Max, Holes, Value) ), Set).

decode(from(Base), Position, Value)    :- Value is Base + Position.
decode(ranks(Values), Position, Value) :- nth0(Position, Values, Value).
