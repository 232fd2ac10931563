% Running the tests that stand between begin_tests/1 and end_tests/1. Each leaves the store as it found it.
%
% Try: run_tests

run_tests :- run_tests(_).
run_tests(Units) :-
    findall(Module-(Number-Label), chosen_test_(Units, Module, Number, Label), Tests),
    group_pairs_by_key(Tests, Blocks),
    findall(Result, ( member(_-Block, Blocks), block_results_(Block, Some), member(Result, Some) ), Results),
    forall(member(Label-failed(Expected, Found), Results),
           format(user_error, "the test ~q failed: expected ~w, found ~w~n", [Label, Expected, Found])),
    aggregate_all(count, member(_-passed, Results), Passed),
    aggregate_all(count, member(_-failed(_, _), Results), Failed),
    format(user_error, "% ~d passed, ~d failed~n", [Passed, Failed]),
    Failed =:= 0.

chosen_test_(Units, Module, Number, Unit:Name) :-
    clause(user:'$unit_test'(Number, Unit:Name, Module, _, _), true),
    ( is_list(Units) -> memberchk(Unit, Units) ; \+ Units \= Unit ).

block_results_(Tests, Results) :-
    Tests = [First-_|_],
    open_block_(First, Block),
    findall(Label-Result, ( member(Number-Label, Tests), test_result_(Number, Block, Result) ), Results),
    close_block_(Block).

%% A block is set up once. It is then open(Module, Options), or shut(Result) with the result of each of its tests.

open_block_(Number, Block) :-
    clause(user:'$unit_test'(Number, _, Module, Options, _), true),
    catch(block_state_(Options, Module, Block), Ball, ( broken_(Ball, Result), Block = shut(Result) )),
    !.

block_state_(Options, Module, Block) :-
    (   set_aside_(Options, Result) -> Block = shut(Result)
    ;   run_each_(Options, condition, Module)
    ->  (   run_each_(Options, setup, Module) -> Block = open(Module, Options)
        ;   Block = shut(failed("its block's setup to succeed", "failure"))
        )
    ;   unmet_(Result), Block = shut(Result)
    ).

close_block_(shut(_)).
close_block_(open(Module, Options)) :- clean_up_(Options, Module).

%% A result is passed, blocked(Reason) or failed(Expected, Found).

test_result_(_, shut(Result), Result).
test_result_(Number, open(Module, _), Result) :-
    clause(user:'$unit_test'(Number, _, _, _, Written), true),
    ( is_list(Written) -> Options = Written ; Options = [Written] ),
    catch(undone_(Options, Module, 'test body'(Number, Written), Result), Ball, broken_(Ball, Result)).

undone_(Options, Module, Body, Result) :- findall(Found, once(judged_(Options, Module, Body, Found)), [Result]).

broken_(Ball, Result) :- mismatch_("its options to run", raised(Ball), Result).

set_aside_(Options, failed("options that are known", Found)) :-
    member(Option, Options),
    \+ is_test_option_(Option),
    readable_(Option, Found).
set_aside_(Options, blocked(Text)) :-
    ( memberchk(blocked(Reason), Options) ; memberchk(fixme(Reason), Options) ),
    format(string(Text), "~w", [Reason]).

unmet_(blocked("its condition does not hold")).

is_test_option_(Option) :-
    nonvar(Option),
    functor(Option, Name, Arity),
    memberchk(Name/Arity, [true/0, true/1, all/1, set/1, fail/0, false/0, throws/1, exception/1, error/1, error/2,
                           nondet/0, forall/1, setup/1, cleanup/1, condition/1, blocked/1, fixme/1, sto/1,
                           occurs_check/1, (=)/2, (==)/2, (=:=)/2, (=@=)/2]).

judged_(Options, Module, Body, Result) :-
    (   set_aside_(Options, Result)           -> true
    ;   run_each_(Options, condition, Module) -> cases_result_(Options, Module, Body, Result)
    ;   unmet_(Result)
    ).

cases_result_(Options, Module, Body, Result) :-
    ( memberchk(forall(Generator), Options) -> true ; Generator = true ),
    (   call(Module:Generator),
        copy_term(Generator, Case),
        once(case_result_(Options, Module, Body, Outcome)),
        Outcome = failed(Expected, Found)
    ->  (   Case == true -> Result = Outcome
        ;   readable_(Case, Text), '$concat'([Found, ", for ", Text], Where), Result = failed(Expected, Where)
        )
    ;   Result = passed
    ).

case_result_(Options, Module, Body, Result) :-
    (   run_each_(Options, setup, Module)
    ->  expectation_(Options, Expectation),
        catch(checked_(Expectation, Module, Body, Result), Ball, raised_(Expectation, Ball, Result)),
        clean_up_(Options, Module)
    ;   Result = failed("its setup to succeed", "failure")
    ).

clean_up_(Options, Module) :- ignore(run_each_(Options, cleanup, Module)).

run_each_([], _, _).
run_each_([Option|Options], Name, Module) :-
    ( Option =.. [Name, Goal] -> once(Module:Goal) ; true ),
    run_each_(Options, Name, Module).

expectation_(Options, Expectation) :-
    (   memberchk(fail, Options)                   -> Expectation = fail
    ;   memberchk(false, Options)                  -> Expectation = fail
    ;   memberchk(throws(Ball), Options)           -> Expectation = throws(Ball)
    ;   memberchk(exception(Ball), Options)        -> Expectation = throws(Ball)
    ;   memberchk(error(Formal), Options)          -> Expectation = throws(error(Formal, _))
    ;   memberchk(error(Formal, Context), Options) -> Expectation = throws(error(Formal, Context))
    ;   memberchk(all(Test), Options)              -> Expectation = all(Test)
    ;   memberchk(set(Test), Options)              -> Expectation = set(Test)
    ;   convlist(system:condition_in_, Options, Tests), Expectation = true(Tests)
    ).

condition_in_(true(Test), Test).
condition_in_(Test, Test) :- compound(Test), compound_name_arity(Test, Name, 2), memberchk(Name, [=, ==, =:=, =@=]).

checked_(fail, Module, Body, Result) :-
    ( call(Module:Body) -> Result = failed("failure", "success") ; Result = passed ).
checked_(throws(Ball), Module, Body, Result) :-
    ( call(Module:Body) -> Found = "success" ; Found = "failure" ),
    mismatch_(raised(Ball), Found, Result).
checked_(true(Tests), Module, Body, Result) :-
    (   call(Module:Body)
    ->  ( member(Test, Tests), \+ call(Module:Test) -> untrue_(Test, Result) ; Result = passed )
    ;   Result = failed("success", "failure")
    ).
checked_(all(Test), Module, Body, Result) :-
    Test =.. [Comparison, Template, Expected],
    findall(Template, Module:Body, Found),
    compared_(Comparison, Expected, Found, Result).
checked_(set(Test), Module, Body, Result) :-
    Test =.. [Comparison, Template, Listed],
    findall(Template, Module:Body, All),
    sort(Listed, Expected),
    sort(All, Found),
    compared_(Comparison, Expected, Found, Result).

compared_(Comparison, Expected, Found, Result) :-
    ( maplist(Comparison, Found, Expected) -> Result = passed ; mismatch_(value(Expected), value(Found), Result) ).

untrue_(Test, Result) :-
    (   Test =.. [Name, Found, Expected], memberchk(Name, [=, ==, =:=, =@=])
    ->  mismatch_(value(Expected), value(Found), Result)
    ;   readable_(Test, Text), string_concat(Text, " to hold", Wanted), Result = failed(Wanted, "that it does not")
    ).

raised_(Expectation, Ball, Result) :-
    (   Expectation = throws(Expected)
    ->  ( subsumes_term(Expected, Ball) -> Result = passed ; mismatch_(raised(Expected), raised(Ball), Result) )
    ;   mismatch_("no exception", raised(Ball), Result)
    ).

mismatch_(Expected, Found, failed(ExpectedText, FoundText)) :- in_words_(Expected, ExpectedText), in_words_(Found, FoundText).

in_words_(What, Text) :-
    (   What = value(Term)  -> readable_(Term, Text)
    ;   What = raised(Ball) -> readable_(Ball, Shown), string_concat("the exception ", Shown, Text)
    ;   Text = What
    ).

readable_(Term, Text) :-
    copy_term(Term, Copy),
    numbervars(Copy, 0, _, [singletons(true)]),
    format(string(Text), "~W", [Copy, [quoted(true), numbervars(true), spacing(next_argument), max_depth(200)]]).
