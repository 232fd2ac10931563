% Propagation: revising propagators until none can narrow a domain.
%
% A propagator is a constraint whose first argument is its number, Id, with rules for revise(Id). It has one state:
%
%   idle(Id)         it waits for a change in a domain that it watches
%   due(Id)          there was one, so it is revised in the next round
%   postponed(Id)    it is costly, so revise_costly(Id) waits until nothing else is due
%
% A revision ends the state. Its rule says idle(Id) before it narrows domains, or afterwards if a second revision could
% find nothing new. A propagator that needs only bindings has no state, since CHR wakes it.
%
% Try: [X,Y,Z] ins 1..3, X #< Y, Y #< Z

:- chr_constraint
    propagate/0, round/0, revise/1, revise_costly/1, idle/1, due/1, postponed/1, wake/1,
    forced/2,       % forced(X, Value): X has one value left
    watch/3,        % watch(Xs, What, Id), where What is min, max, bounds or domain
    watches/3,      % watches(Key, What, Id)
    raised/1, lowered/1, pierced/1, changed/1, fixed/1,
    rename/2, sweep/0, unwatch/1, new_id/1, last_id/1.

%% The loop. Forced values are bound only here, so no rule of the user's runs in the middle of a revision

bind_next  @ propagate, forced(X, Value) # passive <=> bind(X, Value), propagate.
next_round @ due(_) # passive \ propagate          <=> round, propagate.
costly     @ propagate, postponed(Id) # passive    <=> revise_costly(Id), propagate.
reported   @ propagate, reports(_) # passive       <=> true.
fixpoint   @ propagate                             <=> true.

% A search for partners skips those that are added meanwhile, so they wait for the next round.
revise_due @ round \ due(Id) # passive <=> revise(Id).
round_over @ round                     <=> true.

% Another rule has removed the propagator since it became due.
gone        @ revise(_)        <=> true.
gone_costly @ revise_costly(_) <=> true.

%% A change makes due the idle propagators that care about it

on_raised  @ raised(Key),  watches(Key, What, Id) # passive \ idle(Id) # passive <=> What \== max | due(Id).
on_lowered @ lowered(Key), watches(Key, What, Id) # passive \ idle(Id) # passive <=> What \== min | due(Id).
on_pierced @ pierced(Key), watches(Key, What, Id) # passive \ idle(Id) # passive <=> What == domain | due(Id).
on_changed @ changed(Key), watches(Key, _, Id) # passive    \ idle(Id) # passive <=> due(Id).
on_fixed   @ fixed(Key),   watches(Key, _, Id) # passive    \ idle(Id) # passive <=> due(Id).

raised_told  @ raised(_)  <=> true.
lowered_told @ lowered(_) <=> true.
pierced_told @ pierced(_) <=> true.
changed_told @ changed(_) <=> true.

wake_idle @ wake(Id), idle(Id) # passive <=> due(Id).
wake_busy @ wake(_)                      <=> true.

%% Watching

% Numbers a new propagator, which is due at once.
propagator(Xs, What, Id) :- new_id(Id), watch(Xs, What, Id), due(Id).

watch_none  @ watch([], _, _) <=> true.
watch_open  @ dom(X, Key, Min, Max, _) # passive \ watch([X|Xs], What, Id) <=> var(X), Min < Max |
    watches(Key, What, Id), watch(Xs, What, Id).
watch_fixed @ watch([_|Xs], What, Id) <=> watch(Xs, What, Id).

rename_one  @ rename(Old, New) \ watches(Old, What, Id) # passive <=> watches(New, What, Id).
rename_done @ rename(Old, _)                                      <=> unwatch(Old).

next_id  @ new_id(Id), last_id(Last) # passive <=> Id is Last + 1, last_id(Id).
first_id @ new_id(Id)                          <=> Id = 1, last_id(1).

%% fixed(Key) stays until the next variable is declared. A search declares none, so it does not pay for tidying up

sweep_key @ sweep, fixed(Key) # passive <=> unwatch(Key), sweep.
swept     @ sweep                       <=> true.

unwatch_one      @ unwatch(Key) \ watches(Key, _, _) # passive <=> true.
unwatch_moves    @ unwatch(Key) \ moves(Key, _) # passive      <=> true.
unwatch_variable @ unwatch(Key) \ variable(Key, _) # passive   <=> true.
unwatched        @ unwatch(_)                                  <=> true.
