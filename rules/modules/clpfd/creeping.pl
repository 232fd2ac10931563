% Ending propagation on unbounded domains, where X #> Y, Y #> X, X #> 0 would raise the bounds for ever.
%
%   crept(Key, Min, Max)    a domain has lost values, and is still unbounded
%   moves(Key, Count)       it has done so Count times, of which at most four are counted
%   reports(Count)          so many later moves, of any such domains, have been reported in this propagation
%
% A move that is not reported wakes no propagator. No wrong answer comes of that, since every constraint is checked when
% its variables are bound.
%
% Try: X #> Y, Y #> X, X #> 0

:- chr_constraint crept/3, moves/2, report/1, reports/1.

huge_move  @ moves(Key, _) # passive \ crept(Key, Min, Max) <=> ( is_huge(Min) ; is_huge(Max) ) | true.
early_move @ moves(Key, Count) # passive, crept(Key, _, _)  <=> Count < 4 |
    Next is Count + 1, moves(Key, Next), changed(Key).
late_move  @ moves(Key, _) # passive \ crept(Key, _, _)     <=> report(Key).
first_move @ crept(Key, _, _)                               <=> moves(Key, 1), changed(Key).

no_report    @ reports(Count) # passive \ report(_)  <=> Count >= 16 | true.
next_report  @ reports(Count) # passive, report(Key) <=> Next is Count + 1, reports(Next), changed(Key).
first_report @ report(Key)                           <=> reports(1), changed(Key).

% Each squaring doubles the length of a bound, so even twenty of them would be too many.
is_huge(Bound) :- integer(Bound), abs(Bound) >> 1000 > 0.
