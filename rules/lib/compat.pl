% Older names, from Edinburgh, Quintus, SICStus and hProlog, that textbook programs still use.
%
% Try: sumlist([1, 2, 3], Sum), on_exception(Ball, raise_exception(oops), true)

%% Control

:- meta_predicate on_exception(?, 0, 0).
on_exception(Ball, Goal, Recovery) :- catch(Goal, Ball, Recovery).

raise_exception(Ball) :- throw(Ball).

:- meta_predicate if(0, 0, 0).
if(Condition, Then, Else) :- ( call(Condition) *-> call(Then) ; call(Else) ).

prolog_flag(Flag, Value) :- current_prolog_flag(Flag, Value).

%% Terms

simple(X) :- \+ compound(X).

genarg(Position, Term, Argument) :- arg(Position, Term, Argument).

free_variables(Term, Variables) :- term_variables(Term, Variables).

hash_term(Term, Hash) :- term_hash(Term, Hash).

%% Functions as relations

abs(X, Y)      :- Y is abs(X).
sign(X, Y)     :- Y is sign(X).
floor(X, Y)    :- Y is floor(X).
ceiling(X, Y)  :- Y is ceiling(X).
round(X, Y)    :- Y is round(X).
truncate(X, Y) :- Y is truncate(X).
sqrt(X, Y)     :- Y is sqrt(X).
pow(X, Y, Z)   :- Z is X ** Y.
log(X, Y)      :- Y is log(X).
sin(X, Y)      :- Y is sin(X).
cos(X, Y)      :- Y is cos(X).
tan(X, Y)      :- Y is tan(X).

%% Lists

sumlist(Xs, Sum) :- sum_list(Xs, Sum).

nth(Index, List, X) :- nth1(Index, List, X).
nth(Index, List, X, Rest) :- nth1(Index, List, X, Rest).

nonmember(X, List) :- \+ memberchk(X, List).

remove_duplicates(List, Set) :- list_to_set(List, Set).

remove_dups(List, Set) :- sort(List, Set).

ord_member(X, Set) :- ord_memberchk(X, Set).

:- meta_predicate checklist(1, ?).
checklist(G, List) :- maplist(G, List).

:- meta_predicate sublist(1, ?, ?).
sublist(G, List, Included) :- include(G, List, Included).

%% Lists whose elements compare by identity, from hProlog

memberchk_eq(X, List) :- member(Y, List), X == Y, !.

intersect_eq(Xs, Ys, Common) :- include(identical_in_(Ys), Xs, Common).

list_difference_eq(Xs, Ys, Kept) :- exclude(identical_in_(Ys), Xs, Kept).

identical_in_(List, X) :- memberchk_eq(X, List).

substitute_eq(Old, Xs, New, Ys) :- maplist(substituted_(Old, New), Xs, Ys).

substituted_(Old, New, X, Y) :- ( X == Old -> Y = New ; Y = X ).

%% Text

concat(Left, Right, Whole) :- atom_concat(Left, Right, Whole).

atomic_concat(Left, Right, Whole) :- atomic_list_concat([Left, Right], Whole).

concat_atom(Parts, Atom) :- atomic_list_concat(Parts, Atom).
concat_atom(Parts, Separator, Atom) :- atomic_list_concat(Parts, Separator, Atom).

atom_prefix(Atom, Prefix) :- sub_atom(Atom, 0, _, _, Prefix).

string_to_list(String, Codes) :- string_codes(String, Codes).

sformat(String, Format) :- format(string(String), Format, []).
sformat(String, Format, Arguments) :- format(string(String), Format, Arguments).

format_to_chars(Format, Arguments, Codes) :- format(codes(Codes), Format, Arguments).

write_to_chars(Term, Codes) :- format(codes(Codes), "~w", [Term]).

atom_to_chars(Term, Codes) :- write_to_chars(Term, Codes).

number_to_chars(Number, Codes) :- write_to_chars(Number, Codes).

:- meta_predicate with_output_to_chars(0, ?).
with_output_to_chars(Goal, Codes) :- with_output_to(codes(Codes), Goal).

swritef(String, Format) :- swritef(String, Format, []).
swritef(String, Format, Arguments) :- with_output_to(string(String), writef(Format, Arguments)).

read_from_chars(Codes, Term) :- read_term_from_atom(Codes, Term, []).

%% Input and output

put(Char) :- ( atom(Char) -> put_char(Char) ; Code is Char, put_code(Code) ).

ttyflush :- flush_output(user_output).

display(Term) :- write_term(Term, [quoted(true), ignore_ops(true)]).

displayq(Term) :- display(Term).

write_ln(Term) :- writeln(Term).

writef(Format) :- writef(Format, []).
writef(Format, Arguments) :- string_chars(Format, Chars), writef_(Chars, Arguments).

writef_([], _).
writef_([Char|Chars], Arguments) :-
    (   Chars = [Letter|Rest], writef_escape_(Char, Letter, Arguments, Others)
    ->  writef_(Rest, Others)
    ;   put_char(Char), writef_(Chars, Arguments)
    ).

writef_escape_('%', w, [X|Xs], Xs) :- write(X).
writef_escape_('%', d, [X|Xs], Xs) :- write(X).
writef_escape_('%', p, [X|Xs], Xs) :- print(X).
writef_escape_('%', s, [X|Xs], Xs) :- format("~s", [X]).
writef_escape_('\\', Letter, Xs, Xs) :-
    memberchk(Letter-Char, [n-'\n', l-'\n', r-'\r', t-'\t', '\\'-'\\', '%'-'%']),
    put_char(Char).
