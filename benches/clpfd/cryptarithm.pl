% Sums of words, in which each letter stands for a digit of its own. Prints every solution.
:- use_module(library(clpfd)).

puzzle([donald, gerald], robert).
puzzle([saturn, uranus, neptune, pluto], planets).
puzzle([three, three, two, two, one], eleven).
puzzle([earth, air, fire, water], nature).
puzzle([black, green], orange).
puzzle([fifty, twenty, nine, one], eighty).

solution(Words, Total, Letters) :-
    atomic_list_concat([Total|Words], Text),
    atom_chars(Text, Chars),
    sort(Chars, Alphabet),
    pairs_keys_values(Letters, Alphabet, Digits),
    Digits ins 0..9,
    all_different(Digits),
    foldl(add_word(Letters), Words, 0, Left),
    add_word(Letters, Total, 0, Right),
    Left #= Right,
    label(Digits).

add_word(Letters, Word, Sum, Sum + Value) :-
    atom_chars(Word, Chars),
    maplist(digit_of(Letters), Chars, [First|Rest]),
    First #\= 0,
    foldl(append_digit, Rest, First, Value).

digit_of(Letters, Char, Digit) :- memberchk(Char-Digit, Letters).

append_digit(Digit, Number, 10*Number + Digit).

main :- forall(( puzzle(Words, Total), solution(Words, Total, Letters) ), writeln(Letters)).
