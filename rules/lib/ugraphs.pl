% Directed graphs as ordered lists of Vertex-Neighbours pairs.
%
% Try: vertices_edges_to_ugraph([], [a-b, b-c], _Graph), top_sort(_Graph, Order)

%% Building and taking apart

vertices_edges_to_ugraph(Vertices, Edges, Graph) :-
    sort(Edges, Sorted),
    pairs_keys_values(Sorted, Sources, Targets),
    ord_union([Vertices, Sources, Targets], All),
    adjacency_(All, Sorted, Graph).

adjacency_([], _, []).
adjacency_([Vertex|Vertices], Edges, [Vertex-Targets|Graph]) :-
    '$values_of_key'(Edges, Vertex, Targets, Rest),
    adjacency_(Vertices, Rest, Graph).

vertices(Graph, Vertices) :- pairs_keys(Graph, Vertices).

edges(Graph, Edges) :- foldl(edges_from_, Graph, Edges, []).

edges_from_(Vertex-Targets, Edges, Tail) :- foldl(edge_to_(Vertex), Targets, Edges, Tail).

edge_to_(Source, Target, [Source-Target|Edges], Edges).

neighbours(Vertex, Graph, Targets) :- member(V-Found, Graph), V == Vertex, !, Targets = Found.

neighbors(Vertex, Graph, Targets) :- neighbours(Vertex, Graph, Targets).

%% Changing

add_vertices(Graph0, Vertices, Graph) :-
    vertices_edges_to_ugraph(Vertices, [], New),
    ugraph_union(Graph0, New, Graph).

add_edges(Graph0, Edges, Graph) :-
    vertices_edges_to_ugraph([], Edges, New),
    ugraph_union(Graph0, New, Graph).

del_vertices(Graph0, Vertices, Graph) :- sort(Vertices, Gone), convlist(row_without_(Gone), Graph0, Graph).

row_without_(Gone, Vertex-Targets0, Vertex-Targets) :-
    \+ ord_memberchk(Vertex, Gone),
    ord_subtract(Targets0, Gone, Targets).

del_edges(Graph0, Edges, Graph) :-
    vertices(Graph0, Vertices),
    edges(Graph0, Old),
    sort(Edges, Gone),
    ord_subtract(Old, Gone, Kept),
    adjacency_(Vertices, Kept, Graph).

ugraph_union(Left, Right, Graph) :-
    append(Left, Right, Rows),
    vertices(Rows, Vertices),
    edges(Rows, Edges),
    vertices_edges_to_ugraph(Vertices, Edges, Graph).

transpose_ugraph(Graph, Transposed) :-
    vertices(Graph, Vertices),
    edges(Graph, Edges),
    transpose_pairs(Edges, Reversed),
    vertices_edges_to_ugraph(Vertices, Reversed, Transposed).

%% Paths

reachable(Vertex, Graph, Vertices) :- ord_list_to_assoc(Graph, Rows), reached_from_([Vertex], Rows, Vertices).

transitive_closure(Graph, Closure) :-
    ord_list_to_assoc(Graph, Rows),
    maplist(closed_row_(Rows), Graph, Closure).

closed_row_(Rows, Vertex-Targets, Vertex-Reached) :- reached_from_(Targets, Rows, Reached).

reached_from_(Starts, Rows, Reached) :-
    empty_assoc(None),
    foldl(visit_(Rows), Starts, None, Seen),
    assoc_to_keys(Seen, Reached).

visit_(Rows, Vertex, Seen0, Seen) :-
    (   get_assoc(Vertex, Seen0, _)
    ->  Seen = Seen0
    ;   get_assoc(Vertex, Rows, Targets),
        put_assoc(Vertex, Seen0, true, Seen1),
        foldl(visit_(Rows), Targets, Seen1, Seen)
    ).

% Takes vertices that no remaining edge enters. Fails on a cycle.
top_sort(Graph, Sorted) :-
    transpose_ugraph(Graph, Incoming),
    convlist(source_vertex_, Incoming, Ready),
    ord_list_to_assoc(Incoming, Sources),
    map_assoc(length, Sources, Degrees),
    ord_list_to_assoc(Graph, Rows),
    top_sort_(Ready, Rows, Degrees, Order),
    same_length(Graph, Order),
    Sorted = Order.

source_vertex_(Vertex-[], Vertex).

top_sort_([], _, _, []).
top_sort_([Vertex|Ready0], Rows, Degrees0, [Vertex|Order]) :-
    get_assoc(Vertex, Rows, Targets),
    foldl(drop_edge_to_, Targets, Ready0-Degrees0, Ready-Degrees),
    top_sort_(Ready, Rows, Degrees, Order).

drop_edge_to_(Vertex, Ready0-Degrees0, Ready-Degrees) :-
    get_assoc(Vertex, Degrees0, Before, Degrees, After),
    After is Before - 1,
    ( After =:= 0 -> Ready = [Vertex|Ready0] ; Ready = Ready0 ).
