% Atoms, strings and numbers as text: conversion, concatenation and search.
%
% The work is done on strings, by the engine's '$' primitives; this file adds the modes and the errors.
%
% Try: atomic_list_concat(Parts, ', ', 'salt, water')

%% Arguments as strings

% An atom, number or string. Type names what was expected, for the error.
atomic_text_(X, Type, String) :-
    (   string(X) -> String = X
    ;   atomic(X) -> '$concat'([X], String)
    ;   var(X)    -> instantiation_error(X)
    ;   type_error(Type, X)
    ).

% A list of codes or characters, or a string.
list_text_(X, String) :-
    ( ( is_list(X) ; string(X) ) -> '$text'(X, String) ; must_be(list, X) ).

% Any of these.
any_text_(X, Type, String) :-
    ( ( X == [] ; nonvar(X), X = [_|_] ) -> '$text'(X, String) ; atomic_text_(X, Type, String) ).

% X is the atom or string spelt String. If X is bound, only its spelling counts.
text_as_(Kind, String, X) :-
    (   nonvar(X)    -> atomic_text_(X, atomic, Spelling), Spelling == String
    ;   Kind == atom -> '$atom'(String, X)
    ;   X = String
    ).

% Likewise for a list of codes or characters.
list_as_(Kind, String, List) :-
    (   nonvar(List), is_of_type(text, List) -> '$text'(List, Spelling), Spelling == String
    ;   Kind == codes                       -> '$codes'(String, List)
    ;   '$chars'(String, List)
    ).

%% Conversion

atom_codes(Atom, Codes) :- atom_list_(Atom, codes, Codes).

atom_chars(Atom, Chars) :- atom_list_(Atom, chars, Chars).

atom_list_(Atom, Kind, List) :-
    (   var(Atom)
    ->  list_text_(List, String), '$atom'(String, Atom)
    ;   atomic_text_(Atom, atom, String), list_as_(Kind, String, List)
    ).

string_codes(String, Codes) :- string_list_(String, codes, Codes).

string_chars(String, Chars) :- string_list_(String, chars, Chars).

string_list_(Text, Kind, List) :-
    ( var(Text) -> list_text_(List, Text) ; any_text_(Text, text, String), list_as_(Kind, String, List) ).

number_codes(Number, Codes) :- number_list_(Number, codes, Codes).

number_chars(Number, Chars) :- number_list_(Number, chars, Chars).

number_list_(Number, Kind, List) :-
    (   nonvar(Number), \+ ground(List)
    ->  must_be(number, Number), '$text'(Number, String), list_as_(Kind, String, List)
    ;   list_text_(List, String),
        ( padded_number_(String, Read) -> Number = Read ; syntax_error(illegal_number) )
    ).

number_string(Number, Text) :-
    (   var(Text)
    ->  must_be(number, Number), '$text'(Number, Text)
    ;   list_text_(Text, String), '$number'(String, Read), Number = Read
    ).

% A number may follow white space.
padded_number_(String, Number) :-
    (   '$number'(String, Number)
    ->  true
    ;   '$codes'(String, Padded), skip_spaces_(Padded, Codes), '$text'(Codes, Bare), '$number'(Bare, Number)
    ).

skip_spaces_(Codes, Rest) :-
    ( Codes = [C|Cs], '$char_class'(C, space) -> skip_spaces_(Cs, Rest) ; Rest = Codes ).

atom_number(Atom, Number) :-
    (   var(Atom)                     -> must_be(number, Number), '$text'(Number, String), '$atom'(String, Atom)
    ;   ( atom(Atom) ; string(Atom) ) -> '$number'(Atom, Read), Number = Read
    ;   type_error(atom, Atom)
    ).

name(Atomic, Codes) :-
    (   var(Atomic)
    ->  list_text_(Codes, String),
        ( '$number'(String, Number) -> Atomic = Number ; '$atom'(String, Atomic) )
    ;   atomic_text_(Atomic, atomic, String), list_as_(codes, String, Codes)
    ).

atom_string(Atom, Text) :-
    (   var(Atom)
    ->  any_text_(Text, string, String), '$atom'(String, Atom)
    ;   any_text_(Atom, atom, String), text_as_(string, String, Text)
    ).

string_to_atom(Text, Atom) :-
    ( var(Text) -> any_text_(Atom, atom, Text) ; any_text_(Text, string, String), text_as_(atom, String, Atom) ).

text_to_string(Text, String) :-
    ( number(Text) -> type_error(text, Text) ; any_text_(Text, text, Spelling), String = Spelling ).

upcase_atom(Text, Upper) :-
    atomic_text_(Text, atomic, String), string_upper(String, Changed), text_as_(atom, Changed, Upper).

downcase_atom(Text, Lower) :-
    atomic_text_(Text, atomic, String), string_lower(String, Changed), text_as_(atom, Changed, Lower).

%% Terms as text

term_to_atom(Term, Atom) :-
    ( var(Atom) -> term_string(Term, String), '$atom'(String, Atom) ; term_string(Term, Atom) ).

term_string(Term, String) :- term_string(Term, String, []).
term_string(Term, String, Options) :-
    (   var(String)
    ->  ( memberchk(quoted(_), Options) -> All = Options ; All = [quoted(true)|Options] ),
        with_output_to(string(String), write_term(Term, All))
    ;   read_term_from_atom(String, Term, Options)
    ).

atom_to_term(Atom, Term, Bindings) :- read_term_from_atom(Atom, Term, [variable_names(Bindings)]).

read_term_from_atom(Text, Term, Options) :-
    any_text_(Text, text, String),
    '$parse'(String, Read, Bindings),
    '$read_options'(Options, Read, Bindings),
    Term = Read.

%% Concatenation

atom_concat(Left, Right, Whole) :- concat_(atom, Left, Right, Whole).

string_concat(Left, Right, Whole) :- concat_(string, Left, Right, Whole).

concat_(Kind, Left, Right, Whole) :-
    (   atomic(Left), atomic(Right) -> '$concat'([Left, Right], String), text_as_(Kind, String, Whole)
    ;   compound(Left)              -> type_error(atomic, Left)
    ;   compound(Right)             -> type_error(atomic, Right)
    ;   atomic_text_(Whole, atomic, String),
        string_length(String, Length),
        (   nonvar(Left)  -> atom_length(Left, Front)
        ;   nonvar(Right) -> atom_length(Right, Back), Front is Length - Back
        ;   true
        ),
        slice_(Length, 0, Front, Back),
        '$substring'(String, 0, Front, Prefix), text_as_(Kind, Prefix, Left),
        '$substring'(String, Front, Back, Suffix), text_as_(Kind, Suffix, Right)
    ).

% The result is of the kind of the first argument that is a string or a list, else an atom.
text_concat(Left, Right, Whole) :-
    Texts = [Left, Right, Whole],
    ( member(Text, Texts), text_kind_(Text, Kind) -> true ; Kind = atom ),
    maplist(known_text_, Texts, Strings),
    Strings = [Prefix, Suffix, String],
    string_concat(Prefix, Suffix, String),
    maplist(wanted_text_(Kind), Strings, Texts).

text_kind_(Text, Kind) :-
    (   string(Text)                                   -> Kind = string
    ;   is_list(Text), ( Text = [First|_], atom(First) -> Kind = chars ; Kind = codes )
    ).

known_text_(Text, String) :- ( var(Text) -> true ; any_text_(Text, text, String) ).

wanted_text_(Kind, String, Text) :-
    (   nonvar(Text)                      -> true
    ;   ( Kind == codes ; Kind == chars ) -> list_as_(Kind, String, Text)
    ;   text_as_(Kind, String, Text)
    ).

atomic_list_concat(Parts, Atom) :- atomics_to_string(Parts, String), '$atom'(String, Atom).
atomic_list_concat(Parts, Separator, Atom) :-
    plain_text_(Separator, Glue),
    (   ( ground(Parts) ; var(Atom) )
    ->  atomics_to_string(Parts, Glue, String), '$atom'(String, Atom)
    ;   ( Glue == '' ; Glue == "" )
    ->  domain_error(non_empty_atom, Separator)
    ;   plain_text_(Atom, Whole), '$split_atoms'(Whole, Glue, Parts)
    ).

% An atom needs no copy as a string.
plain_text_(X, Text) :- ( atom(X), X \== [] -> Text = X ; atomic_text_(X, text, Text) ).

atomics_to_string(Parts, String) :- must_be(list, Parts), all_atomic_(Parts), '$concat'(Parts, String).
atomics_to_string(Parts, Separator, String) :-
    must_be(list, Parts),
    ( Parts = [First|Rest] -> Joined = [First|Others], preceded_by_(Rest, Separator, Others) ; Joined = [] ),
    atomics_to_string(Joined, String).

all_atomic_([]).
all_atomic_([X|Xs]) :- ( atomic(X) -> all_atomic_(Xs) ; must_be(nonvar, X), type_error(text, X) ).

preceded_by_([], _, []).
preceded_by_([X|Xs], Separator, [Separator, X|Rest]) :- preceded_by_(Xs, Separator, Rest).

%% Splitting

string_lines(String, Lines) :-
    (   var(String)
    ->  append(Lines, [""], Ended), atomics_to_string(Ended, "\n", String)
    ;   split_string(String, "\n", "", Parts),
        ( append(Full, [""], Parts) -> Lines = Full ; Lines = Parts )
    ).

normalize_space(Output, Text) :-
    any_text_(Text, text, String),
    split_string(String, " \t\n\r\v\f", "", Parts),
    delete(Parts, "", Words),
    atomics_to_string(Words, " ", Normal),
    format(Output, "~w", [Normal]).

%% Parts of a text

sub_atom(Atom, Before, Length, After, Sub) :- sub_text_(atom, Atom, Before, Length, After, Sub).

sub_string(String, Before, Length, After, Sub) :- sub_text_(string, String, Before, Length, After, Sub).

sub_text_(Kind, Text, Before, Length, After, Sub) :-
    ( atom(Text) -> String = Text ; atomic_text_(Text, Kind, String) ),
    string_length(String, Total),
    maybe_size_(Before), maybe_size_(Length), maybe_size_(After),
    (   var(Sub), var(Before), var(After), nonvar(Length)
    ->  '$codes'(String, Codes), Last is Total - Length, Last >= 0,
        suffix_at_(Codes, 0, Last, Before, Suffix),
        After is Last - Before,
        length(Window, Length), append(Window, _, Suffix), '$text'(Window, Part),
        text_as_(Kind, Part, Sub)
    ;   var(Sub)
    ->  slice_(Total, Before, Length, After),
        '$substring'(String, Before, Length, Part),
        text_as_(Kind, Part, Sub)
    ;   atomic_text_(Sub, Kind, Wanted),
        string_length(Wanted, Length),
        (   var(Before), var(After), Length > 0
        ->  '$positions'(String, Wanted, Starts), member(Before, Starts), After is Total - Before - Length
        ;   slice_(Total, Before, Length, After), '$substring'(String, Before, Length, Part), Part == Wanted
        )
    ).

% Walking the codes is linear, where a '$substring' at each position would not be.
suffix_at_(Codes, Here, Last, Position, Suffix) :-
    (   Here =:= Last -> Position = Here, Suffix = Codes
    ;   Position = Here, Suffix = Codes
    ;   Codes = [_|Rest], Next is Here + 1, suffix_at_(Rest, Next, Last, Position, Suffix)
    ).

maybe_size_(N) :-
    (   var(N)        -> true
    ;   \+ integer(N) -> type_error(integer, N)
    ;   N < 0         -> domain_error(not_less_than_zero, N)
    ;   true
    ).

% Before + Length + After = Total, by rising Before and then rising Length.
slice_(Total, Before, Length, After) :-
    (   nonvar(Before)                -> true
    ;   nonvar(Length), nonvar(After) -> Before is Total - Length - After
    ;   nonvar(Length)                -> Last is Total - Length, between(0, Last, Before)
    ;   nonvar(After)                 -> Last is Total - After, between(0, Last, Before)
    ;   between(0, Total, Before)
    ),
    Left is Total - Before,
    (   nonvar(Length) -> true
    ;   nonvar(After)  -> Length is Left - After
    ;   between(0, Left, Length)
    ),
    After is Left - Length,
    Before >= 0, Length >= 0, After >= 0.

sub_atom_icasechk(Text, Start, Sub) :-
    downcase_atom(Text, Haystack),
    downcase_atom(Sub, Needle),
    sub_atom(Haystack, Start, _, _, Needle),
    !.

string_code(Index, Text, Code) :-
    any_text_(Text, text, String),
    maybe_size_(Index),
    string_length(String, Length),
    between(1, Length, Index),
    Before is Index - 1,
    '$substring'(String, Before, 1, Char),
    '$codes'(Char, [Code]).

get_string_code(Index, Text, Code) :-
    must_be(integer, Index),
    (   string_code(Index, Text, Found)
    ->  Code = Found
    ;   string_length(Text, Length), domain_error(range(1, Length), Index)
    ).
