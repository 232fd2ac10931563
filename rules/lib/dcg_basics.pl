% Nonterminals for reading white space, numbers and words from a list of codes.
%
% The last two arguments of each are the input and what remains of it.
%
% Try: phrase((integer(X), blanks, integer(Y)), `12  -3`)

eos([], []).

remainder(Rest, Rest, []).

eol(S0, S) :- ( S0 = [10|S] -> true ; S0 = [13, 10|S] -> true ; eos(S0, S) ).

code_of_type_(Type, Code, [Code|S], S) :- nonvar(Code), code_type(Code, Type).

% As many as there are.
codes_of_type_(Type, Codes, S0, S) :-
    (   code_of_type_(Type, Code, S0, S1)
    ->  Codes = [Code|Rest], codes_of_type_(Type, Rest, S1, S)
    ;   Codes = [], S = S0
    ).

%% White space

blank(S0, S) :- code_of_type_(space, _, S0, S).

blanks(S0, S) :- codes_of_type_(space, _, S0, S).

white(S0, S) :- code_of_type_(white, _, S0, S).

whites(S0, S) :- codes_of_type_(white, _, S0, S).

blanks_to_nl(S0, S) :- ( eol(S0, S) -> true ; blank(S0, S1), blanks_to_nl(S1, S) ).

%% Words

nonblank(Code, S0, S) :- code_of_type_(graph, Code, S0, S).

nonblanks(Codes, S0, S) :- codes_of_type_(graph, Codes, S0, S).

string(Codes, S0, S) :- append(Codes, S, S0).

string_without(Stops, Codes, S0, S) :-
    (   string(Stops)                             -> '$codes'(Stops, List), string_without(List, Codes, S0, S)
    ;   S0 = [Code|S1], \+ memberchk(Code, Stops) -> Codes = [Code|Rest], string_without(Stops, Rest, S1, S)
    ;   Codes = [], S = S0
    ).

%% Numbers

digit(Code, S0, S) :- code_of_type_(digit, Code, S0, S).

digits(Codes, S0, S) :- codes_of_type_(digit, Codes, S0, S).

integer(N, S0, S) :-
    (   integer(N)
    ->  format(codes(S0, S), "~d", [N])
    ;   signed_digits_(Codes, S0, S), number_codes(N, Codes)
    ).

number(N, S0, S) :-
    (   number(N)
    ->  format(codes(S0, S), "~w", [N])
    ;   signed_digits_(Whole, S0, S1),
        ( S1 = [0'.|S2], digits([D|Ds], S2, S3) -> Fraction = [0'., D|Ds] ; Fraction = [], S3 = S1 ),
        (   S3 = [E|S4], memberchk(E, `eE`), signed_digits_(Power, S4, S5)
        ->  Exponent = [0'e|Power]
        ;   Exponent = [], S5 = S3
        ),
        S = S5,
        append([Whole, Fraction, Exponent], Codes),
        number_codes(N, Codes)
    ).

float(X, S0, S) :- ( float(X) -> number(X, S0, S) ; number(N, S0, S), X is float(N) ).

signed_digits_(Codes, S0, S) :-
    ( S0 = [Sign|S1], memberchk(Sign, `+-`) -> Codes = [Sign, D|Ds] ; S1 = S0, Codes = [D|Ds] ),
    digits([D|Ds], S1, S).
