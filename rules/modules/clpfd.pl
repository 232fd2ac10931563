% Constraints over the integers, with the names and operators of SWI-Prolog's library(clpfd).
%
% Each variable has a domain, the values that it may still take. A constraint becomes propagators, which remove
% values that are in no solution. When none can remove more, a search tries what is left.
%
% Read variables.pl first, then narrowing.pl, propagation.pl, pairs.pl and search.pl. Most other files each add one
% family of constraints.
%
% Try: [X,Y] ins 1..9, X #< Y, X + Y #= 15, label([X,Y])

:- module(clpfd, [
    op(760, yfx, #<==>), op(750, xfy, #==>), op(750, yfx, #<==),
    op(740, yfx, #\/), op(730, yfx, #\), op(720, yfx, #/\), op(710, fy, #\),
    op(700, xfx, #=), op(700, xfx, #\=), op(700, xfx, #<), op(700, xfx, #>), op(700, xfx, #=<), op(700, xfx, #>=),
    op(700, xfx, in), op(700, xfx, ins), op(700, xfx, in_set), op(450, xfx, ..),

    (in)/2, (ins)/2,
    (#=)/2, (#\=)/2, (#<)/2, (#>)/2, (#=<)/2, (#>=)/2, sum/3, scalar_product/4,
    (#<==>)/2, (#==>)/2, (#<==)/2, (#\/)/2, (#\)/2, (#/\)/2, (#\)/1,
    all_different/1, all_distinct/1, element/3, tuples_in/2, global_cardinality/2, global_cardinality/3,
    chain/2, lex_chain/1, zcompare/3, circuit/1, serialized/2, disjoint2/1, cumulative/1, cumulative/2, transpose/2,
    label/1, labeling/2, indomain/1,
    fd_var/1, fd_dom/2, fd_inf/2, fd_sup/2, fd_size/2, fd_watch/2
]).

%% Reading what the user wrote

:- include(clpfd/arguments).
:- include(clpfd/membership).
:- include(clpfd/comparisons).
:- include(clpfd/expressions).
:- include(clpfd/formulas).
:- include(clpfd/expansion).
:- include(clpfd/matrices).

%% Propagators

:- include(clpfd/linear).
:- include(clpfd/pairs).
:- include(clpfd/sums).
:- include(clpfd/reified).
:- include(clpfd/gates).
:- include(clpfd/functions).
:- include(clpfd/division).
:- include(clpfd/powers).
:- include(clpfd/different).
:- include(clpfd/matching).
:- include(clpfd/element).
:- include(clpfd/tuples).
:- include(clpfd/cardinality).
:- include(clpfd/ordering).
:- include(clpfd/circuit).
:- include(clpfd/scheduling).
:- include(clpfd/watchers).

%% Search and answers

:- include(clpfd/options).
:- include(clpfd/search).
:- include(clpfd/answers).

%% The core. It comes last because rules are tried, and constraints are woken, in the order of the text

:- include(clpfd/propagation).
:- include(clpfd/creeping).
:- include(clpfd/narrowing).
:- include(clpfd/variables).
:- include(clpfd/domains).
:- include(clpfd/intervals).
:- include(clpfd/bounds).
