% Writing to a named stream, such as user_error or an open file, and to a text.
%
% Try: format(atom(Line), "~w has ~d legs", [ant, 6]), tab(2), writeln(user_output, Line)

write(Stream, Term)               :- '$on_stream'(Stream, write(Term)).
writeln(Stream, Term)             :- '$on_stream'(Stream, writeln(Term)).
print(Stream, Term)               :- '$on_stream'(Stream, print(Term)).
writeq(Stream, Term)              :- '$on_stream'(Stream, writeq(Term)).
write_canonical(Stream, Term)     :- '$on_stream'(Stream, write_canonical(Term)).
write_term(Stream, Term, Options) :- '$on_stream'(Stream, write_term(Term, Options)).
nl(Stream)                        :- '$on_stream'(Stream, nl).
put_char(Stream, Char)            :- '$on_stream'(Stream, put_char(Char)).
flush_output(Stream)              :- '$on_stream'(Stream, flush_output).

put_code(Code) :- char_code(Char, Code), put_char(Char).
put_code(Stream, Code) :- '$on_stream'(Stream, put_code(Code)).

tab(Width) :-
    Count is Width,
    (   \+ integer(Count) -> type_error(integer_expression, Width)
    ;   Count > 0         -> format("~*c", [Count, 32])
    ;   true
    ).
tab(Stream, Width) :- '$on_stream'(Stream, tab(Width)).

format(Sink, Format, Arguments) :-
    (   \+ compound(Sink)
    ->  '$on_stream'(Sink, format(Format, Arguments))
    ;   ( Sink = atom(_) ; Sink = string(_) ), \+ '$calls_goals'(Format)
    ->  '$formatted'(Sink, Format, Arguments)
    ;   Sink =.. [Kind, Text], memberchk(Kind, [atom, string, codes, chars])
    ->  Whole =.. [Kind, Written], formatted_(Whole, Format, Arguments), Text = Written
    ;   Sink =.. [Kind, List, Tail], memberchk(Kind, [codes, chars])
    ->  Whole =.. [Kind, Written], formatted_(Whole, Format, Arguments), append(Written, Tail, List)
    ;   type_error(output, Sink)
    ).

formatted_(Sink, Format, Arguments) :- with_output_to(Sink, format(Format, Arguments)).

% Colours and fonts are left out.
ansi_format(_, Format, Arguments) :- format(Format, Arguments).

%% The directive ~@, which stands for what a goal writes

'$format_calling'(Module, Format, Arguments) :-
    (   '$calls_goals'(Format)
    ->  '$chars'(Format, Template),
        ( is_list(Arguments) -> List = Arguments ; List = [Arguments] ),
        run_goals_(Template, List, Module, Plain, Texts),
        '$format'(Plain, Texts)
    ;   '$format'(Format, Arguments)
    ).

run_goals_([], Arguments, _, [], Arguments).
run_goals_([Char|Chars], Arguments, Module, [Char|Plain], Texts) :-
    (   Char == (~) -> directive_(Chars, Arguments, Module, Plain, Texts)
    ;   run_goals_(Chars, Arguments, Module, Plain, Texts)
    ).

directive_([], Arguments, _, [], Arguments).
directive_([Char|Chars], Arguments, Module, [Shown|Plain], Texts) :-
    (   Char == (@), Arguments = [Goal|Rest]
    ->  with_output_to(string(Text), ignore(Module:Goal)),
        Shown = w, Texts = [Text|Later], run_goals_(Chars, Rest, Module, Plain, Later)
    ;   Char == '`', Chars = [Fill|Others]
    ->  Shown = Char, Plain = [Fill|More], directive_(Others, Arguments, Module, More, Texts)
    ;   Shown = Char,
        arguments_taken_(Char, Taken),
        ( append(Taken, Rest, Arguments) -> append(Taken, Later, Texts) ; Rest = Arguments, Later = Texts ),
        (   sub_atom('0123456789*:', _, _, _, Char)
        ->  directive_(Chars, Rest, Module, Plain, Later)
        ;   run_goals_(Chars, Rest, Module, Plain, Later)
        )
    ).

arguments_taken_(Char, Taken) :-
    (   Char == 'W'                                   -> Taken = [_, _]
    ;   sub_atom('*wpqkaiscdDIrRfeg', _, _, _, Char) -> Taken = [_]
    ;   Taken = []
    ).

%% Redirecting

:- meta_predicate with_output_to(?, 0).
with_output_to(Sink, Goal) :-
    '$begin_capture',
    finally_(Goal, drop_capture_),
    '$end_capture'(Sink).

drop_capture_ :- '$end_capture'(string(_)).

:- meta_predicate '$on_stream'(?, 0).
'$on_stream'(Stream, Goal) :-
    current_output(Old),
    set_output(Stream),
    finally_(Goal, back_to_(Old)),
    back_to_(Old).

back_to_(Stream) :- '$restore_output'(Stream).

% Runs Goal once, and Cleanup only if it fails or throws.
finally_(Goal, Cleanup) :-
    (   catch(Goal, Ball, ( system:Cleanup, throw(Ball) ))
    ->  true
    ;   call(system:Cleanup), fail
    ).
