% tuples_in(Tuples, Rows): each tuple is one of the rows of a table.
%
% A row stays while the domains hold all its values, and a value stays while some row has it.
%
% Try: tuples_in([[X,Y]], [[1,2], [1,5], [4,0]]), Y #> 1

:- chr_constraint row_of/3.

tuples_in(Tuples, Rows) :-
    must_be_table(Tuples, Rows),
    sort(Rows, Distinct),
    maplist(post_tuple(Distinct), Tuples),
    propagate.

must_be_table(Tuples, Rows) :-
    must_be(list(list), Tuples),
    maplist(must_be_fd_list, Tuples),
    must_be(list(list(integer)), Rows).

post_tuple(Rows, Tuple) :-
    maplist(declare, Tuple),
    include(same_length(Tuple), Rows, Fitting),
    propagator(Tuple, domain, Id),
    row_of(Id, Tuple, Fitting).

filter_rows @ row_of(Id, Tuple, Rows) # passive, revise(Id) <=>
    copy_term_nat(Tuple, Pattern),
    maplist(column_domain, Tuple, Domains),
    possible_rows(Rows, Pattern, Domains, Possible),
    Possible \== [],
    restrict_columns(Tuple, Possible),
    ( Possible = [_] -> true ; row_of(Id, Tuple, Possible), idle(Id) ).

column_domain(X, domain(Min, Max, Holes)) :- domain(X, Min, Max, Holes).

% The Pattern has the integers of the tuple, and the same variable wherever the tuple has.
possible_rows([], _, _, []).
possible_rows([Row|Rows], Pattern, Domains, Possible) :-
    ( \+ Row \= Pattern, fits(Row, Domains) -> Possible = [Row|More] ; Possible = More ),
    possible_rows(Rows, Pattern, Domains, More).

fits([], []).
fits([Value|Values], [domain(Min, Max, Holes)|Domains]) :- contains(Min, Max, Holes, Value), fits(Values, Domains).

restrict_columns([], _).
restrict_columns([X|Xs], Rows) :-
    take_column(_, Column, Rows, Rests),
    ( integer(X) -> true ; values_intervals(Column, Intervals), restrict_to(X, Intervals) ),
    restrict_columns(Xs, Rests).

%% Under a connective, the table is spelt out

tuples_formula(Tuples, Rows, Formula) :-
    must_be_table(Tuples, Rows),
    foldl(and_tuple(Rows), Tuples, 1, Formula).

and_tuple(Rows, Tuple, Formula, Formula #/\ AnyRow) :-
    include(same_length(Tuple), Rows, Fitting),
    foldl(or_row(Tuple), Fitting, 0, AnyRow).

or_row(Tuple, Row, Formula, Formula #\/ Equal) :- foldl(and_equal, Tuple, Row, 1, Equal).

and_equal(X, Value, Formula, Formula #/\ X #= Value).
