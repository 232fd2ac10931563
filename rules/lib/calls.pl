% Calling a goal with extra arguments, or with something to do afterwards.
%
% Try: setup_call_cleanup(writeln(open), member(X, [1, 2]), writeln(close))

:- meta_predicate apply(:, ?).
apply(Closure, Arguments) :-
    (   Arguments == []
    ->  call(Closure)
    ;   must_be(list, Arguments), '$extended'(Closure, Arguments, Goal), call(Goal)
    ).

'$extended'(Closure, Extra, Goal) :-
    must_be(callable, Closure),
    (   Closure = Module:Inner
    ->  Goal = Module:Plain, '$extended'(Inner, Extra, Plain)
    ;   Closure =.. Front, append(Front, Extra, Parts), Goal =.. Parts
    ).

:- meta_predicate catch_with_backtrace(0, ?, 0).
catch_with_backtrace(Goal, Ball, Recovery) :- catch(Goal, Ball, Recovery).

%% Cleaning up. Goal gives its first solution only.

:- meta_predicate call_cleanup(0, 0).
call_cleanup(Goal, Cleanup) :- setup_call_catcher_cleanup(true, Goal, _, Cleanup).

:- meta_predicate setup_call_cleanup(0, 0, 0).
setup_call_cleanup(Setup, Goal, Cleanup) :- setup_call_catcher_cleanup(Setup, Goal, _, Cleanup).

:- meta_predicate setup_call_catcher_cleanup(0, 0, ?, 0).
setup_call_catcher_cleanup(Setup, Goal, Catcher, Cleanup) :-
    once(Setup),
    strip_module(Cleanup, _, Plain),
    must_be(callable, Plain),
    (   catch(Goal, Ball, cleanup_and_throw_(Ball, Catcher, Cleanup))
    ->  ignore(( Catcher = exit, Cleanup ))
    ;   ignore(( Catcher = fail, Cleanup )), fail
    ).

% The goal's exception outranks one from the cleanup.
cleanup_and_throw_(Ball, Catcher, Cleanup) :-
    ignore(( Catcher = exception(Ball), catch(Cleanup, _, true) )),
    throw(Ball).

%% A time limit that can be caught

:- meta_predicate call_with_time_limit(?, 0).
call_with_time_limit(Time, Goal) :-
    Seconds is Time,
    ( Seconds > 0 -> true ; throw(time_limit_exceeded) ),
    '$add_deadline'(Seconds, Depth),
    (   catch(timed_(Goal, Depth), Ball, true)
    ->  '$drop_deadlines'(Depth), ( var(Ball) -> true ; throw(Ball) )
    ;   '$drop_deadlines'(Depth), fail
    ).

timed_(Goal, Depth) :- once(Goal), '$drop_deadlines'(Depth).
