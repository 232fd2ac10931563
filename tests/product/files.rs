//! Streams, and the leave that a program needs to use a file.

use crate::support::Folder;

fn folder() -> Folder {
    Folder::with(&[
        ("main.pl", "first(File, Term) :- open(File, read, Stream), read(Stream, Term), close(Stream)."),
        ("data/terms.pl", "a(1).\nb(X, Y, X).\n"),
        ("data/lines.txt", "one\r\ntwo\n\nlast"),
        ("private.pl", "private."),
    ])
}

#[test]
fn each_refusal_names_its_flag() {
    let folder = folder();
    for goal in ["see('private.pl')", "exists_file('private.pl')", "directory_files(data, _)", "size_file(data, _)"] {
        folder.run(goal, &[]).says(2, &["permission", "--allow-read"]);
    }
    for goal in ["tell(new)", "append('private.pl')", "delete_file('private.pl')", "make_directory(new)"] {
        folder.run(goal, &["--allow-read=."]).says(2, &["permission", "--allow-write"]);
    }
    folder.run("see('private.pl')", &["--allow-write=."]).says(2, &["--allow-read"]);

    assert!(!folder.path("new").exists());
    folder.run("first('private.pl', T)", &["--allow-read"]).answers("T = private.");
    folder.run("true", &["--allow-read=absent"]).says(2, &["cannot open the folder absent"]);
}

#[test]
fn leave_ends_at_the_folder() {
    let folder = folder();
    folder.run("first('data/../data/terms.pl', T)", &["--allow-read=data"]).answers("T = a(1).");
    for goal in ["see('data/../private.pl')", "exists_file('data/../absent')", "directory_files('data/..', _)"] {
        folder.run(goal, &["--allow-read=data"]).says(2, &["outside the folders given to --allow-read"]);
    }

    folder.run("tell('data/../new')", &["--allow-write=data"]).says(2, &["outside the folders given to --allow-write"]);
    assert!(!folder.path("new").exists());
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_only_inside_the_folder() {
    let folder = folder();
    for (name, target) in [("inside", "terms.pl"), ("outside", "../private.pl"), ("up", ".."), ("loose", "../new")] {
        std::os::unix::fs::symlink(target, folder.path("data").join(name)).unwrap();
    }

    let leave = ["--allow-read=data", "--allow-write=data"];
    folder.run("first('data/inside', T)", &leave).answers("T = a(1).");
    for goal in ["see('data/outside')", "tell('data/outside')", "tell('data/loose')", "delete_file('data/up/main.pl')"]
    {
        folder.run(goal, &leave).says(2, &["outside the folders"]);
    }
    assert!(!folder.path("new").exists());
    assert_eq!(std::fs::read_to_string(folder.path("private.pl")).unwrap(), "private.");
}

#[cfg(unix)]
#[test]
fn a_pipe_is_not_opened() {
    let folder = folder();
    assert!(std::process::Command::new("mkfifo").arg(folder.path("pipe")).status().unwrap().success());
    for goal in ["see(pipe)", "tell(pipe)"] {
        folder.run(goal, &["--allow-read=.", "--allow-write=."]).says(2, &["not a regular file"]);
    }
}

#[test]
fn terms_lines_and_characters_are_read() {
    let folder = folder();
    for (goal, value) in [
        ("see('data/terms.pl'), read(_), read(_), read(X), seen", "end_of_file"),
        ("see('data/terms.pl'), read(_), read_term(_, [singletons([X = _])])", "'Y'"),
        ("open('data/lines.txt', read, _S), read_line_to_string(_S, X), peek_char(_S, t), get_char(_S, t)", "\"one\""),
        ("read_file_to_string('data/lines.txt', X, [])", "\"one\\r\\ntwo\\n\\nlast\""),
        ("phrase_from_file((`one`, remainder(_R)), 'data/lines.txt'), length(_R, X)", "11"),
        ("catch(see('data/absent'), error(X, _), true)", "existence_error(source_sink, 'data/absent')"),
    ] {
        folder.run(goal, &["--allow-read=data"]).answers(&format!("X = {value}."));
    }
}

#[test]
fn what_is_written_reaches_the_file_even_if_it_is_never_closed() {
    let folder = folder();
    let goal = "make_directory_path('data/a/b'), tell('data/a/b/log'), writeln(one), told, write(seen),
        open('data/a/b/log', append, _, [alias(log)]), format(log, '~w', [two]), halt";
    folder.run(goal, &["--allow-write=data"]).answers("seen");
    assert_eq!(std::fs::read_to_string(folder.path("data/a/b/log")).unwrap(), "one\ntwo");
}

#[test]
fn files_are_found_by_pattern_alias_and_type() {
    let folder = folder();
    folder.run("expand_file_name('d*/*.??', L)", &["--allow-read=."]).answers("L = ['data/terms.pl'].");

    let goal = "assertz(file_search_path(samples, data)),
        absolute_file_name(samples(terms), _Path, [file_type(prolog), access(read)]), first(_Path, T)";
    folder.run(goal, &["--allow-read=data"]).answers("T = a(1).");
}

#[test]
fn an_option_that_would_be_misread_is_refused() {
    let folder = folder();
    for options in ["[type(binary)]", "[encoding(utf16le)]"] {
        let goal = format!("open('data/terms.pl', read, _, {options})");
        folder.run(&goal, &["--allow-read=data"]).says(2, &["supported stream option"]);
    }
    folder.run("open_string(\"a.\", S), read_term(S, _, [double_quotes(codes)])", &[]).says(2, &["codes"]);
}
