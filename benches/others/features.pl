% The feature-set built-ins of chr, for running the feature-tree rule files in SWI-Prolog.

:- module(features, [features_contain/2, features_subset/2, features_union/3,
                     features_intersection/3, features_difference/3, features_of/2]).
:- use_module(library(ordsets)).

features_contain(Fs, F)           :- memberchk(F, Fs).
features_subset(Fs, Gs)           :- ord_subset(Fs, Gs).
features_union(Fs, Gs, Hs)        :- ord_union(Fs, Gs, Hs).
features_intersection(Fs, Gs, Hs) :- ord_intersection(Fs, Gs, Hs).
features_difference(Fs, Gs, Hs)   :- ord_subtract(Fs, Gs, Hs).
features_of(List, Fs)             :- sort(List, Fs).
