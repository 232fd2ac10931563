% Writing to a named stream: user_output, user_error or current_output.
%
% Try: format(atom(Line), "~w has ~d legs", [ant, 6]), tab(2), writeln(user_output, Line)

current_output(current_output).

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
    ;   Sink =.. [Kind, Text], memberchk(Kind, [atom, string, codes, chars])
    ->  Whole =.. [Kind, Written], with_output_to(Whole, format(Format, Arguments)), Text = Written
    ;   Sink =.. [Kind, List, Tail], memberchk(Kind, [codes, chars])
    ->  Whole =.. [Kind, Written], with_output_to(Whole, format(Format, Arguments)), append(Written, Tail, List)
    ;   type_error(output, Sink)
    ).

%% Redirecting

:- meta_predicate with_output_to(?, 0).
with_output_to(Sink, Goal) :-
    '$begin_capture',
    finally_(Goal, '$end_capture'(string(_))),
    '$end_capture'(Sink).

:- meta_predicate '$on_stream'(?, 0).
'$on_stream'(Stream, Goal) :-
    '$switch_stream'(Stream, Old),
    finally_(Goal, '$switch_stream'(Old, _)),
    '$switch_stream'(Old, _).

% Runs Goal once, and Cleanup only if it fails or throws.
finally_(Goal, Cleanup) :-
    (   catch(Goal, Ball, ( Cleanup, throw(Ball) ))
    ->  true
    ;   Cleanup, fail
    ).
