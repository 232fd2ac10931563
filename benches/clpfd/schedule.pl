% A job shop: each job visits the machines in its own order, and a machine does one task at a time.
% The search orders each pair of tasks on a machine, and looks for the earliest end.
:- use_module(library(clpfd)).

% Each task is Machine-Duration.
job([1-4, 2-7, 3-3, 4-6, 5-5]).
job([2-6, 1-3, 5-8, 3-4, 4-2]).
job([3-5, 4-4, 1-7, 5-3, 2-6]).
job([4-7, 3-6, 2-2, 1-5, 5-4]).
job([5-3, 1-6, 4-5, 2-4, 3-8]).
job([2-5, 5-6, 3-7, 4-3, 1-4]).
job([1-5, 4-6, 2-3, 5-7, 3-2]).

schedule(Orders, Starts, End) :-
    findall(Job, job(Job), Jobs),
    End in 0..150,
    maplist(job_tasks(End), Jobs, PerJob),
    append(PerJob, Tasks),
    maplist(arg(2), Tasks, Starts),
    Starts ins 0..150,
    phrase(machine_orders(Tasks), Orders).

job_tasks(End, Job, Tasks) :- foldl(next_task, Job, Tasks, 0, Finish), Finish #=< End.

next_task(Machine-Duration, task(Machine, Start, Duration), Ready, Start + Duration) :- Start #>= Ready.

machine_orders([]) --> [].
machine_orders([Task|Tasks]) --> orders_with(Tasks, Task), machine_orders(Tasks).

orders_with([], _) --> [].
orders_with([Other|Others], Task) --> order(Task, Other), orders_with(Others, Task).

order(task(Machine, Start1, Duration1), task(Machine, Start2, Duration2)) --> !,
    [First],
    { First #<==> (Start1 + Duration1 #=< Start2), Second #<==> (Start2 + Duration2 #=< Start1), First #\/ Second }.
order(_, _) --> [].

main :-
    schedule(Orders, Starts, End),
    append(Orders, [End|Starts], Variables),
    once(labeling([min(End)], Variables)),
    writeln(End-Starts).
