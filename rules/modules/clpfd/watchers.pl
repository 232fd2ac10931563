% Propagators of the user's own.
%
%   fd_watch(Xs, Goal)    calls Goal now, and again whenever one of Xs has lost values
%
% Try: X in 1..9, fd_watch([X], forall(fd_dom(X, D), writeln(D))), X #> 4

:- chr_constraint watcher/3.

:- meta_predicate fd_watch(?, 0).
fd_watch(Xs, Goal) :-
    declare_all(Xs),
    must_be(callable, Goal),
    propagator(Xs, domain, Id),
    watcher(Id, Xs, Goal),
    propagate.

% Waiting lets the goal see settled domains, and bindings in place of domains of one value.
watcher_waits @ watcher(Id, _, _) # passive \ revise(Id) <=> postponed(Id).
watcher_ends  @ watcher(Id, Xs, Goal) # passive, revise_costly(Id) <=> ground(Xs) | call(Goal).
watcher_runs  @ watcher(Id, _, Goal) # passive \ revise_costly(Id) <=> idle(Id), call(Goal).
