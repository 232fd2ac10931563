% The running system: operators, flags, time and memory.
%
% Try: current_op(Priority, Type, mod), current_prolog_flag(bounded, Bounded)

current_op(Priority, Type, Name) :-
    ( var(Priority) -> true ; must_be(integer, Priority) ),
    ( var(Name) -> true ; must_be(atom, Name) ),
    ( \+ memberchk(Type, [xfx, xfy, yfx, fy, fx, xf, yf]) -> domain_error(operator_specifier, Type) ; true ),
    '$operators'(All),
    findall(op(Priority, Type, Name), member(op(Priority, Type, Name), All), Matching),
    member(op(Priority, Type, Name), Matching).

%% Flags

current_prolog_flag(Flag, Value) :-
    (   nonvar(Flag)
    ->  must_be(atom, Flag), once(prolog_flag_(Flag, Current)), Value = Current
    ;   setof(Name, Any^prolog_flag_(Name, Any), Names), member(Flag, Names), current_prolog_flag(Flag, Value)
    ).

prolog_flag_(Flag, Value) :- clause('$prolog_flag'(Flag, Value), true).
prolog_flag_(Flag, Value) :- fixed_flag_(Flag, Value).
prolog_flag_(Flag, Value) :- read_only_flag_(Flag, Value).
prolog_flag_(debug, false).
prolog_flag_(optimise, false).

% A flag that would change what programs mean keeps its value, with a warning. Others are only remembered.
set_prolog_flag(Flag, Value) :-
    must_be(atom, Flag),
    must_be(nonvar, Value),
    (   read_only_flag_(Flag, _)
    ->  permission_error(modify, flag, Flag)
    ;   fixed_flag_(Flag, Fixed), Value \== Fixed
    ->  print_message(warning, format("the flag ~q cannot be set to ~q here; it stays ~q", [Flag, Value, Fixed]))
    ;   retractall('$prolog_flag'(Flag, _)), assertz('$prolog_flag'(Flag, Value))
    ).

create_prolog_flag(Flag, Value, Options) :-
    ( option(keep(true), Options), current_prolog_flag(Flag, _) -> true ; set_prolog_flag(Flag, Value) ).

read_only_flag_(bounded, false).
read_only_flag_(max_integer, 9223372036854775807).
read_only_flag_(min_integer, -9223372036854775808).
read_only_flag_(integer_rounding_function, toward_zero).
read_only_flag_(dialect, swi).

fixed_flag_(double_quotes, string).
fixed_flag_(back_quotes, codes).
fixed_flag_(occurs_check, false).
fixed_flag_(unknown, error).
fixed_flag_(iso, false).
fixed_flag_(prefer_rationals, false).
fixed_flag_(float_overflow, error).
fixed_flag_(float_zero_div, error).
fixed_flag_(float_undefined, error).

%% Requests that change no answer: memory is managed by the engine, and lints by `chr check`

garbage_collect.

garbage_collect_atoms.

trim_stacks.

set_prolog_stack(_, _).

style_check(_).

notrace.

%% There is one thread, so no lock has to be waited for.

thread_self(main).

mutex_create(Mutex) :- ( var(Mutex) -> gensym('$mutex', Mutex) ; true ).

:- meta_predicate with_mutex(?, 0).
with_mutex(_, Goal) :- once(Goal).

%% Modules

current_module(Module) :- '$modules'(Loaded), sort([user, system|Loaded], Modules), member(Module, Modules).

%% Time and memory

statistics :-
    statistics(cputime, Seconds),
    statistics(inferences, Steps),
    '$memory_used'(Bytes),
    format(user_error, "% ~3f seconds of CPU time, ~D steps, ~D bytes in use~n", [Seconds, Steps, Bytes]).
statistics(Key, Value) :-
    must_be(atom, Key),
    ( statistic_(Key, Found) -> Value = Found ; domain_error(statistics_key, Key) ).

statistic_(cputime, Seconds)         :- Seconds is cputime.
statistic_(process_cputime, Seconds) :- Seconds is cputime.
statistic_(inferences, Steps)        :- '$steps'(Steps).
statistic_(epoch, Start)             :- start_time_(Start).
statistic_(runtime, Times)           :- with_lap_('$runtime', cputime * 1000, Times).
statistic_(real_time, Times)         :- get_time(Now), with_lap_('$real_time', Now, Times).
statistic_(walltime, Times)          :-
    start_time_(Start), get_time(Now), with_lap_('$walltime', (Now - Start) * 1000, Times).
statistic_(Key, Bytes)               :- memberchk(Key, [stack, globalused]), '$memory_used'(Bytes).
statistic_(Key, [Bytes, 0])          :- memberchk(Key, [memory, core, global_stack]), '$memory_used'(Bytes).

% A reading, and the difference from the one before.
with_lap_(Key, Reading, [Total, Lap]) :- Total is truncate(Reading), flag(Key, Last, Total), Lap is Total - Last.

% Estimated when first asked for, from the time spent computing until then.
start_time_(Start) :-
    ( nb_current('$start', Start) -> true ; get_time(Now), Start is Now - cputime, nb_setval('$start', Start) ).

:- meta_predicate time(0).
time(Goal) :-
    clock_(Start),
    (   catch(Goal, Ball, ( report_time_(Start), throw(Ball) ))
    *-> report_time_(Start)
    ;   report_time_(Start), fail
    ).

clock_(clock(Steps, Cpu, Wall)) :- '$steps'(Steps), Cpu is cputime, get_time(Wall).

report_time_(clock(Steps0, Cpu0, Wall0)) :-
    clock_(clock(Steps1, Cpu1, Wall1)),
    Steps is Steps1 - Steps0,
    Cpu is Cpu1 - Cpu0,
    Wall is Wall1 - Wall0,
    format(user_error, "% ~D steps, ~3f CPU in ~3f seconds~n", [Steps, Cpu, Wall]).
