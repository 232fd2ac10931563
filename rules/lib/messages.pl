% Messages for the user and for debugging. All go to standard error.
%
% Try: debug(solver), debug(solver, "depth ~d", [3])

print_message(Kind, Message) :-
    must_be(nonvar, Kind),
    (   message_prefix_(Kind, Prefix)
    ->  once(message_text_(Message, Format, Arguments)),
        format(string(Text), Format, Arguments),
        split_string(Text, "\n", "", Lines),
        forall(member(Line, Lines), format(user_error, "~w~w~n", [Prefix, Line]))
    ;   true
    ).

message_prefix_(error, 'ERROR: ').
message_prefix_(warning, 'Warning: ').
message_prefix_(informational, '% ').
message_prefix_(information, '% ').
message_prefix_(debug(_), '% ').
message_prefix_(help, '').

message_text_(Message, "Unknown message: ~p", [Message]) :- var(Message).
message_text_(format(Format, Arguments), Format, Arguments).
message_text_(error(Formal, _), Format, Arguments) :- nonvar(Formal), error_text_(Formal, Format, Arguments).
message_text_(Message, "Unknown message: ~p", [Message]).

error_text_(instantiation_error, "Arguments are not sufficiently instantiated", []).
error_text_(uninstantiation_error(X), "Expected an unbound variable, found ~p", [X]).
error_text_(type_error(Type, X), "Type error: expected ~p, found ~p", [Type, X]).
error_text_(domain_error(Domain, X), "Domain error: expected ~p, found ~p", [Domain, X]).
error_text_(existence_error(Kind, X), "Unknown ~w: ~p", [Kind, X]).
error_text_(permission_error(Action, Kind, X), "No permission to ~w ~w ~p", [Action, Kind, X]).
error_text_(evaluation_error(Reason), "Arithmetic error: ~w", [Reason]).
error_text_(syntax_error(Reason), "Syntax error: ~w", [Reason]).
error_text_(Formal, "~p", [Formal]).

%% Debugging topics

debug.
debug(Topic) :- nodebug(Topic), assertz('$debugging'(Topic)).
debug(Topic, Format, Arguments) :-
    ( debugging(Topic) -> print_message(debug(Topic), format(Format, Arguments)) ; true ).

nodebug.
nodebug(Topic) :- retractall('$debugging'(Topic)).

debugging(Topic) :- clause('$debugging'(Topic), true).
