% Reading terms, lines and characters, from the current input or from a stream.
%
% Try: open_string("a(1). b", Stream), read(Stream, Term), peek_char(Stream, Next)

%% Terms

read(Term) :- read_term(current_input, Term, []).
read(Stream, Term) :- read_term(Stream, Term, []).

read_term(Term, Options) :- read_term(current_input, Term, Options).
read_term(Stream, Term, Options) :-
    '$read'(Stream, Read, Bindings),
    '$read_options'(Options, Read, Bindings),
    Term = Read.

read_clause(Stream, Term, Options) :- read_term(Stream, Term, Options).

'$read_options'(Options, Term, Bindings) :-
    ( '$take_option'(variable_names(_), Options, variable_names(Names), _) -> Names = Bindings ; true ),
    ( '$take_option'(variables(_), Options, variables(Variables), _) -> term_variables(Term, Variables) ; true ),
    (   '$take_option'(singletons(_), Options, singletons(Singletons), _)
    ->  term_singletons(Term, Once), include(names_one_of_(Once), Bindings, Singletons)
    ;   true
    ).

names_one_of_(Variables, _ = Variable) :- contains_var(Variable, Variables).

%% Characters

get_code(Code) :- get_code(current_input, Code).
get_code(Stream, Code) :- '$next_code'(Stream, true, Code).

peek_code(Code) :- peek_code(current_input, Code).
peek_code(Stream, Code) :- '$next_code'(Stream, false, Code).

get_char(Char) :- get_char(current_input, Char).
get_char(Stream, Char) :- get_code(Stream, Code), char_read_(Code, Char).

peek_char(Char) :- peek_char(current_input, Char).
peek_char(Stream, Char) :- peek_code(Stream, Code), char_read_(Code, Char).

char_read_(Code, Char) :- ( Code =:= -1 -> Char = end_of_file ; char_code(Read, Code), Char = Read ).

get_single_char(Code) :- get_code(user_input, Code).

get0(Code) :- get_code(Code).
get0(Stream, Code) :- get_code(Stream, Code).

get(Code) :- get(current_input, Code).
get(Stream, Code) :- get_code(Stream, Next), ( between(0, 32, Next) -> get(Stream, Code) ; Code = Next ).

skip(Char) :- skip(current_input, Char).
skip(Stream, Char) :-
    ( integer(Char) -> Code = Char ; char_code(Char, Code) ),
    get_code(Stream, Next),
    ( ( Next =:= Code ; Next =:= -1 ) -> true ; skip(Stream, Code) ).

at_end_of_stream :- peek_code(-1).
at_end_of_stream(Stream) :- peek_code(Stream, -1).

%% Lines, and all that is left

read_line_to_string(Stream, Line) :-
    '$read_line'(Stream, Whole),
    ( Whole == "" -> Line = end_of_file ; without_end_(Whole, Line) ).

without_end_(Whole, Line) :-
    ( ( string_concat(Text, "\r\n", Whole) ; string_concat(Text, "\n", Whole) ) -> Line = Text ; Line = Whole ).

read_line_to_codes(Stream, Line) :-
    read_line_to_string(Stream, String),
    ( String == end_of_file -> Line = end_of_file ; '$codes'(String, Line) ).
read_line_to_codes(Stream, Codes, Tail) :-
    '$read_line'(Stream, Line),
    '$codes'(Line, Read),
    ( last(Read, 10) -> append(Read, Tail, Codes) ; Codes = Read, Tail = [] ).

read_string(Stream, Length, String) :-
    (   var(Length)
    ->  lines_left_(Stream, Lines), '$concat'(Lines, String), string_length(String, Length)
    ;   codes_up_to_(Length, Stream, Codes), '$text'(Codes, String)
    ).
read_string(Stream, Separators, Padding, Separator, String) :-
    '$codes'(Separators, Ends),
    codes_before_(Ends, Stream, Codes, Separator),
    '$text'(Codes, Padded),
    split_string(Padded, "", Padding, [String]).

lines_left_(Stream, Lines) :-
    '$read_line'(Stream, Line),
    ( Line == "" -> Lines = [] ; Lines = [Line|Rest], lines_left_(Stream, Rest) ).

codes_up_to_(Count, Stream, Codes) :-
    (   Count > 0, get_code(Stream, Code), Code >= 0
    ->  Codes = [Code|Rest], Left is Count - 1, codes_up_to_(Left, Stream, Rest)
    ;   Codes = []
    ).

codes_before_(Ends, Stream, Codes, End) :-
    get_code(Stream, Code),
    (   ( Code =:= -1 ; memberchk(Code, Ends) )
    ->  Codes = [], End = Code
    ;   Codes = [Code|Rest], codes_before_(Ends, Stream, Rest, End)
    ).

read_stream_to_codes(Stream, Codes) :- read_string(Stream, _, String), '$codes'(String, Codes).

copy_stream_data(Source, Sink) :-
    '$read_line'(Source, Line),
    ( Line == "" -> true ; write(Sink, Line), copy_stream_data(Source, Sink) ).

%% Reading shows no prompt, so setting one changes nothing.

prompt('|: ', _).

prompt1(_).
