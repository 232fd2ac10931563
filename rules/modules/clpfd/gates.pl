% The Boolean connectives, on variables that are 0 or 1. The last argument is the result.
%
% Try: A #\/ B, A #==> C, B = 0

:- chr_constraint negation/2, conjunction/3, disjunction/3, implication/3, equivalence/3.

not_0    @ negation(0, Z) <=> assign(Z, 1).
not_1    @ negation(1, Z) <=> assign(Z, 0).
not_is_0 @ negation(X, 0) <=> assign(X, 1).
not_is_1 @ negation(X, 1) <=> assign(X, 0).
not_same @ negation(X, X) <=> false.

and_0_y  @ conjunction(0, _, Z) <=> assign(Z, 0).
and_x_0  @ conjunction(_, 0, Z) <=> assign(Z, 0).
and_1_y  @ conjunction(1, Y, Z) <=> equate(Y, Z).
and_x_1  @ conjunction(X, 1, Z) <=> equate(X, Z).
and_is_1 @ conjunction(X, Y, 1) <=> assign(X, 1), assign(Y, 1).
and_same @ conjunction(X, X, Z) <=> equate(X, Z).

or_1_y   @ disjunction(1, _, Z) <=> assign(Z, 1).
or_x_1   @ disjunction(_, 1, Z) <=> assign(Z, 1).
or_0_y   @ disjunction(0, Y, Z) <=> equate(Y, Z).
or_x_0   @ disjunction(X, 0, Z) <=> equate(X, Z).
or_is_0  @ disjunction(X, Y, 0) <=> assign(X, 0), assign(Y, 0).
or_same  @ disjunction(X, X, Z) <=> equate(X, Z).

if_0_y   @ implication(0, _, Z) <=> assign(Z, 1).
if_x_1   @ implication(_, 1, Z) <=> assign(Z, 1).
if_1_y   @ implication(1, Y, Z) <=> equate(Y, Z).
if_x_0   @ implication(X, 0, Z) <=> negation(X, Z).
if_is_0  @ implication(X, Y, 0) <=> assign(X, 1), assign(Y, 0).
if_same  @ implication(X, X, Z) <=> assign(Z, 1).

iff_1_y  @ equivalence(1, Y, Z) <=> equate(Y, Z).
iff_x_1  @ equivalence(X, 1, Z) <=> equate(X, Z).
iff_is_1 @ equivalence(X, Y, 1) <=> equate(X, Y).
iff_0_y  @ equivalence(0, Y, Z) <=> negation(Y, Z).
iff_x_0  @ equivalence(X, 0, Z) <=> negation(X, Z).
iff_is_0 @ equivalence(X, Y, 0) <=> negation(X, Y).
iff_same @ equivalence(X, X, Z) <=> assign(Z, 1).
