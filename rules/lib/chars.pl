% Classes of characters, and their case.
%
% Try: char_type('7', digit(Weight)), char_type(a, lower(Upper))

char_type(Char, Type) :- character_type_(char, Char, Type).

code_type(Code, Type) :- character_type_(code, Code, Type).

% Either predicate takes characters and codes alike; Kind says which of the two it gives back.
character_type_(Kind, Char, Type) :-
    (   var(Type)
    ->  must_be(nonvar, Char), character_classes_(Types), member(Type, Types), character_type_(Kind, Char, Type)
    ;   case_class_(Type, Name, Other)
    ->  known_code_(Char, Code), known_code_(Other, OtherCode),
        case_pair_(Name, Code, OtherCode),
        wanted_code_(Kind, Code, Char), wanted_code_(Kind, OtherCode, Other)
    ;   nonvar(Char)
    ->  known_code_(Char, Code), ( in_class_(Type, Code) -> true ; must_be_class_(Type), fail )
    ;   must_be_class_(Type), code_in_class_(Type, Code), wanted_code_(Kind, Code, Char)
    ).

must_be_class_(Type) :-
    character_classes_(Types),
    ( memberchk(Type, Types) -> true ; type_error(char_type, Type) ).

known_code_(Char, Code) :-
    (   var(Char)                          -> true
    ;   integer(Char), Char >= -1          -> Code = Char
    ;   Char == end_of_file                -> Code = -1
    ;   atomic(Char), atom_length(Char, 1) -> '$text'(Char, String), '$codes'(String, [Code])
    ;   type_error(character, Char)
    ).

wanted_code_(Kind, Code, Char) :-
    (   nonvar(Char) -> true
    ;   Kind == code -> Char = Code
    ;   Code =:= -1  -> Char = end_of_file
    ;   char_code(Char, Code)
    ).

character_classes_(
    [ alnum, alpha, csym, csymf, prolog_var_start, prolog_atom_start, prolog_identifier_continue, prolog_symbol,
      decimal, decimal(_), ascii, white, cntrl, digit, space, print, graph, lower, upper, punct, end_of_file,
      end_of_line, newline, period, quote, paren, lower(_), upper(_), to_lower(_), to_upper(_), digit(_), xdigit(_)
    ]).

code_in_class_(Class, Code) :-
    (   Class == end_of_file
    ->  Code = -1
    ;   compound(Class), ground(Class)
    ->  once(( member(Code, `0123456789abcdef`), in_class_(Class, Code) ))
    ;   ( ascii_class_(Class) -> between(0, 127, Code) ; any_code_(Code) ),
        once(in_class_(Class, Code))
    ).

ascii_class_(Class) :-
    memberchk(Class, [ decimal, decimal(_), ascii, white, digit, end_of_line, newline, period, quote, paren,
                       digit(_), xdigit(_), prolog_symbol ]).

any_code_(Code) :- ( between(0, 0xd7ff, Code) ; between(0xe000, 0x10ffff, Code) ).

%% Classes

in_class_(end_of_file, -1).
in_class_(alnum, C)                      :- C >= 0, '$char_class'(C, alpha).
in_class_(alpha, C)                      :- in_class_(alnum, C), \+ in_class_(digit, C).
in_class_(csym, C)                       :- ( C =:= 0'_ ; in_class_(alnum, C) ).
in_class_(csymf, C)                      :- ( C =:= 0'_ ; in_class_(alpha, C) ).
in_class_(lower, C)                      :- C >= 0, '$char_class'(C, lower).
in_class_(upper, C)                      :- C >= 0, '$char_class'(C, upper).
in_class_(space, C)                      :- C >= 0, '$char_class'(C, space).
in_class_(white, C)                      :- memberchk(C, ` \t`).
in_class_(ascii, C)                      :- between(0, 127, C).
in_class_(cntrl, C)                      :- ( between(0, 31, C) ; between(127, 159, C) ).
in_class_(print, C)                      :- C >= 0, \+ in_class_(cntrl, C).
in_class_(graph, C)                      :- in_class_(print, C), \+ in_class_(space, C).
in_class_(punct, C)                      :- in_class_(graph, C), \+ in_class_(alnum, C).
in_class_(end_of_line, C)                :- between(10, 13, C).
in_class_(newline, C)                    :- memberchk(C, `\n`).
in_class_(period, C)                     :- memberchk(C, `.?!`).
in_class_(quote, C)                      :- memberchk(C, [34, 39, 96]).
in_class_(paren, C)                      :- memberchk(C, `()[]{}`).
in_class_(prolog_var_start, C)           :- ( C =:= 0'_ ; in_class_(upper, C) ).
in_class_(prolog_atom_start, C)          :- in_class_(alpha, C), \+ in_class_(upper, C).
in_class_(prolog_identifier_continue, C) :- in_class_(csym, C).
in_class_(prolog_symbol, C)              :- memberchk(C, `#$&*+-./:<=>?@\\^~`).
in_class_(digit, C)                      :- C >= 0'0, C =< 0'9.
in_class_(digit(Weight), C)              :- in_class_(digit, C), Weight is C - 0'0.
in_class_(decimal, C)                    :- in_class_(digit, C).
in_class_(decimal(Weight), C)            :- in_class_(digit(Weight), C).
in_class_(xdigit(Weight), C)             :-
    (   between(0'a, 0'f, C) -> Weight is C - 0'a + 10
    ;   between(0'A, 0'F, C) -> Weight is C - 0'A + 10
    ;   in_class_(digit(Weight), C)
    ).

%% Case

case_class_(upper(Other), upper, Other).
case_class_(lower(Other), lower, Other).
case_class_(to_upper(Other), to_upper, Other).
case_class_(to_lower(Other), to_lower, Other).

case_pair_(Name, Code, Other) :-
    ( var(Code), var(Other) -> any_code_(Code) ; true ),
    once(case_related_(Name, Code, Other)).

case_related_(upper, Upper, Lower)    :- case_related_(to_lower, Lower, Upper), Upper =\= Lower.
case_related_(lower, Lower, Upper)    :- case_related_(to_lower, Lower, Upper), Upper =\= Lower.
case_related_(to_upper, Upper, Lower) :- case_related_(to_lower, Lower, Upper).
case_related_(to_lower, Lower, Upper) :- nonvar(Upper), recased_(string_lower, Upper, Lower).
case_related_(to_lower, Lower, Upper) :- nonvar(Lower), recased_(string_upper, Lower, Upper).

% A letter whose other case is several letters stays as it is.
recased_(Change, Code, Changed) :-
    (   Code > 0, '$text'([Code], String), call(Change, String, Other), '$codes'(Other, [Single])
    ->  Changed = Single
    ;   Changed = Code
    ).

%% Short names

is_alnum(C) :- code_type(C, alnum).
is_alpha(C) :- code_type(C, alpha).
is_ascii(C) :- code_type(C, ascii).
is_cntrl(C) :- code_type(C, cntrl).
is_csym(C)  :- code_type(C, csym).
is_csymf(C) :- code_type(C, csymf).
is_digit(C) :- code_type(C, digit).
is_graph(C) :- code_type(C, graph).
is_lower(C) :- code_type(C, lower).
is_punct(C) :- code_type(C, punct).
is_space(C) :- code_type(C, space).
is_upper(C) :- code_type(C, upper).
is_white(C) :- code_type(C, white).
