% Reading terms, lines and characters from standard input, the stream user_input.
%
% Try: current_input(Stream)

current_input(user_input).

must_be_input_(Stream) :-
    (   var(Stream)                                                  -> instantiation_error(Stream)
    ;   memberchk(Stream, [user_input, current_input, user])         -> true
    ;   memberchk(Stream, [user_output, user_error, current_output]) -> permission_error(input, stream, Stream)
    ;   existence_error(stream, Stream)
    ).

%% Terms

read(Term) :- read_term(Term, []).
read(Stream, Term) :- read_term(Stream, Term, []).

read_term(Term, Options) :-
    flush_output,
    '$read'(Read, Bindings),
    '$read_options'(Options, Read, Bindings),
    Term = Read.
read_term(Stream, Term, Options) :- must_be_input_(Stream), read_term(Term, Options).

'$read_options'(Options, Term, Bindings) :-
    ( '$take_option'(variable_names(_), Options, variable_names(Names), _) -> Names = Bindings ; true ),
    ( '$take_option'(variables(_), Options, variables(Variables), _) -> term_variables(Term, Variables) ; true ),
    (   '$take_option'(singletons(_), Options, singletons(Singletons), _)
    ->  term_singletons(Term, Once), include(names_one_of_(Once), Bindings, Singletons)
    ;   true
    ).

names_one_of_(Variables, _ = Variable) :- contains_var(Variable, Variables).

%% Characters and lines

get_code(Code) :- '$get_code'(Read), Code = Read.
get_code(Stream, Code) :- must_be_input_(Stream), get_code(Code).

get_char(Char) :- get_code(Code), ( Code =:= -1 -> Char = end_of_file ; char_code(Read, Code), Char = Read ).
get_char(Stream, Char) :- must_be_input_(Stream), get_char(Char).

get_single_char(Code) :- flush_output, get_code(Code).

read_line_to_codes(Stream, Line) :-
    flush_output,
    get_code(Stream, First),
    ( First =:= -1 -> Line = end_of_file ; rest_of_line_(First, Codes), Line = Codes ).

rest_of_line_(Code, Codes) :-
    (   ( Code =:= -1 ; Code =:= 10 )
    ->  Codes = []
    ;   get_code(Next),
        ( Code =:= 13, Next =:= 10 -> Codes = [] ; Codes = [Code|Rest], rest_of_line_(Next, Rest) )
    ).

read_line_to_string(Stream, Line) :-
    read_line_to_codes(Stream, Codes),
    ( Codes == end_of_file -> Line = end_of_file ; '$text'(Codes, String), Line = String ).
