% Files and their names. A program can reach only those that its user has allowed.
%
% Try: file_name_extension(Base, Extension, 'notes.txt'), directory_file_path(home, Base, Path)

%% Opening and closing

open(File, Mode, Stream) :- '$open'(File, Mode, Stream).
open(File, Mode, Stream, Options) :-
    must_be(list, Options),
    forall(member(Option, Options), must_be_supported_(Option)),
    '$open'(File, Mode, Stream),
    forall(member(alias(Alias), Options), '$alias'(Stream, Alias)).

% A stream holds text, and is written as UTF-8.
must_be_supported_(Option) :-
    (   ( Option = type(binary) ; Option = encoding(Name), \+ memberchk(Name, [utf8, text, ascii, default]) )
    ->  domain_error(supported_stream_option, Option)
    ;   true
    ).

close(Stream, _) :- close(Stream).

set_stream(Stream, Option) :-
    must_be_supported_(Option),
    ( Option = alias(Alias) -> '$alias'(Stream, Alias) ; true ).

read_file_to_string(File, String, _) :- reading_(File, Stream, read_string(Stream, _, String)).

read_file_to_codes(File, Codes, _) :- reading_(File, Stream, read_stream_to_codes(Stream, Codes)).

read_file_to_terms(File, Terms, _) :- reading_(File, Stream, system:terms_left_(Stream, Terms)).

:- meta_predicate phrase_from_file(//, ?).
phrase_from_file(Body, File) :- read_file_to_codes(File, Codes, []), phrase(Body, Codes).

reading_(File, Stream, Goal) :- open(File, read, Stream), call_cleanup(Goal, close(Stream)).

terms_left_(Stream, Terms) :-
    read(Stream, Term),
    ( Term == end_of_file -> Terms = [] ; Terms = [Term|Rest], terms_left_(Stream, Rest) ).

%% Edinburgh style. A file that is open is known by its name.

see(Source) :- stream_for_(Source, read, Stream), set_input(Stream).

tell(Sink) :- stream_for_(Sink, write, Stream), set_output(Stream).

append(Sink) :- stream_for_(Sink, append, Stream), set_output(Stream).

stream_for_(Name, Mode, Stream) :-
    (   ( Name == user ; is_stream(Name) ) -> Stream = Name
    ;   '$atom'(Name, Alias), is_stream(Alias) -> Stream = Alias
    ;   '$atom'(Name, Alias), open(Name, Mode, Stream, [alias(Alias)])
    ).

seeing(Source) :- current_input(Stream), ( Stream == user_input -> Source = user ; Source = Stream ).

telling(Sink) :- current_output(Stream), ( Stream == user_output -> Sink = user ; Sink = Stream ).

seen :- close(current_input).

told :- close(current_output).

%% Asking about files

exists_file(Path) :- '$entry'(Path, Entry), integer(Entry).

exists_directory(Path) :- '$entry'(Path, folder).

size_file(Path, Size) :- ( '$entry'(Path, Entry), integer(Entry) -> Size = Entry ; existence_error(file, Path) ).

access_file(Path, Mode) :-
    (   Mode == none                     -> true
    ;   memberchk(Mode, [read, exist])   -> '$entry'(Path, _)
    ;   memberchk(Mode, [write, append]) -> file_directory_name(Path, Folder), exists_directory(Folder)
    ;   domain_error(io_mode, Mode)
    ).

make_directory_path(Path) :-
    (   exists_directory(Path)
    ->  true
    ;   file_directory_name(Path, Parent), make_directory_path(Parent), make_directory(Path)
    ).

% The paths that fit a pattern with `*` and `?`, in order. A name with neither stands for itself.
expand_file_name(Pattern, Paths) :-
    '$atom'(Pattern, Atom),
    ( has_wildcard_(Atom) -> findall(Path, fitting_path_(Atom, Path), Found), sort(Found, Paths) ; Paths = [Atom] ).

has_wildcard_(Pattern) :- member(Wildcard, [*, ?]), sub_atom(Pattern, _, _, _, Wildcard), !.

fitting_path_(Pattern, Path) :-
    file_directory_name(Pattern, Folders),
    file_base_name(Pattern, Names),
    ( has_wildcard_(Folders) -> fitting_path_(Folders, Folder) ; Folder = Folders ),
    exists_directory(Folder),
    directory_files(Folder, All),
    member(Name, All),
    ( sub_atom(Name, 0, _, _, '.') -> sub_atom(Names, 0, _, _, '.') ; true ),
    wildcard_match(Names, Name),
    directory_file_path(Folder, Name, Path).

working_directory(Old, New) :-
    '$working_folder'(Folder),
    directory_file_path(Folder, '', Old),
    ( memberchk(New, [Old, Folder, '.', '']) -> true ; permission_error(change, working_directory, New) ).

%% Names

file_base_name(Path, Base) :- steps_(Path, Steps), ( last(Steps, Last) -> Base = Last ; Base = '' ).

file_directory_name(Path, Folder) :-
    steps_(Path, Steps),
    ( append(Front, [_], Steps) -> true ; Front = [] ),
    ( is_absolute_file_name(Path) -> rooted_(Front, Folder) ; Front == [] -> Folder = '.' ; atomic_list_concat(Front, /, Folder) ).

file_name_extension(Base, Extension, Name) :-
    (   nonvar(Name)
    ->  (   aggregate_all(max(Before), sub_atom(Name, Before, 1, _, '.'), Dot),
            Start is Dot + 1, sub_atom(Name, Start, _, 0, Found), \+ sub_atom(Found, _, _, _, /)
        ->  sub_atom(Name, 0, Dot, _, Base), ( var(Extension) -> Extension = Found ; bare_(Extension, Found) )
        ;   '$atom'(Name, Base), Extension = ''
        )
    ;   bare_(Extension, Bare),
        (   ( Bare == '' ; file_name_extension(_, Bare, Base) ) -> '$atom'(Base, Name)
        ;   atomic_list_concat([Base, '.', Bare], Name)
        )
    ).

bare_(Extension, Bare) :- ( atom_concat('.', Rest, Extension) -> Bare = Rest ; '$atom'(Extension, Bare) ).

directory_file_path(Folder, File, Path) :-
    (   var(Folder)                          -> file_directory_name(Path, Folder), file_base_name(Path, File)
    ;   var(File)                            -> directory_file_path(Folder, '', Start), atom_concat(Start, File, Path)
    ;   is_absolute_file_name(File)          -> Path = File
    ;   Folder == '.', File \== ''           -> Path = File
    ;   sub_atom(Folder, _, _, 0, /)         -> atom_concat(Folder, File, Path)
    ;   atomic_list_concat([Folder, /, File], Path)
    ).

is_absolute_file_name(Path) :- atomic(Path), sub_atom(Path, 0, _, _, /).

absolute_file_name(Path, Absolute) :-
    '$working_folder'(Here),
    resolved_(Here, Path, Absolute).
absolute_file_name(Path, Absolute, Options) :-
    absolute_file_name('.', Here),
    option(relative_to(Start), Options, Here),
    option(extensions(Extensions), Options, ['']),
    option(access(Mode), Options, none),
    (   member(Extension, Extensions),
        file_name_extension(Path, Extension, Named),
        absolute_file_name(Start, Folder),
        resolved_(Folder, Named, Found),
        access_file(Found, Mode)
    ->  Absolute = Found
    ;   \+ option(file_errors(fail), Options), existence_error(source_sink, Path)
    ).

resolved_(Folder, Path, Absolute) :-
    directory_file_path(Folder, Path, Joined),
    steps_(Joined, Steps),
    foldl(take_step_, Steps, [], Reversed),
    reverse(Reversed, Normal),
    rooted_(Normal, Absolute).

take_step_(Step, Before, After) :-
    (   Step == '.'  -> After = Before
    ;   Step == '..' -> ( Before = [_|After] -> true ; After = [] )
    ;   After = [Step|Before]
    ).

steps_(Path, Steps) :- '$atom'(Path, Atom), atomic_list_concat(All, /, Atom), exclude(==(''), All, Steps).

rooted_(Steps, Path) :- atomic_list_concat(Steps, /, Joined), atom_concat(/, Joined, Path).

wildcard_match(Pattern, Name) :-
    '$chars'(Pattern, Wanted),
    '$chars'(Name, Chars),
    ( member(Char, ['[', '{']), memberchk(Char, Wanted) -> domain_error(supported_pattern, Pattern) ; true ),
    once(fits_(Wanted, Chars)).

fits_([], []).
fits_([Next|Wanted], Chars) :-
    (   Next == (*) -> append(_, Rest, Chars)
    ;   Next == (?) -> Chars = [_|Rest]
    ;   Chars = [Next|Rest]
    ),
    fits_(Wanted, Rest).

prolog_to_os_filename(Path, Path).
