// What `#[prefix]`, `#[records]`, `#[complete]`, `#[tree]`, `#[on_skip]`, `#[cfg]` and `rcfg::at` refuse.

rcfg::rcfg! {
    grammar Misplaced;

    layout = [' '] | "#" Note;

    pub Start = Inner | #[prefix] "b";
    #[tree] Inner = "a";
    #[complete(all)] pub Other = "c";
    #[on_skip(|_, _| ())] Note = "n";
    #[on_skip] pub Bare = "d";
}

rcfg::rcfg! {
    grammar Lists;

    #[records] pub Acted: usize = Row* => |rows| rows.len();
    #[records] pub Headed: Vec<&str> = "head" Row*;
    #[records] pub Used: Vec<&str> = Row*;
    pub User = "(" Used ")";
    #[records] pub Inlined: Vec<&str> = Short*;
    #[records] pub Untyped = Row*;
    Row = "r";
    #[inline] Short = "s";
}

rcfg::rcfg! {
    #[rcfg(method = nslr)]
    grammar Noncanonical;
    #[prefix] pub A = "a";
}

rcfg::rcfg! {
    #[rcfg(fuse = false)]
    grammar Characters;
    #[tree] #[complete] pub A = "a";
}

rcfg::rcfg! {
    #[rcfg(conflicts = yacc)]
    grammar Yacc;
    #[records] pub Rows: Vec<&str> = Row*;
    Row = "r";
}

rcfg::rcfg! {
    grammar Clash;
    #[tree] pub List = "a";
    pub ListTree = "b";
}

rcfg::rcfg! {
    grammar Changing(types: &mut Vec<String>);
    #[prefix] pub Start = Type;
    #[when(|text| types.iter().any(|it| it == text))] Type = <['a'..='z']+>;
}

rcfg::rcfg! {
    grammar Watched(types: &std::cell::Cell<bool>);
    layout = Pragma;
    #[on_skip(|_, _| types.set(true))] Pragma = "#";
    pub Start = "(" Type;
    #[when(|_| types.get())] Type = <['a'..='z']+>;
}

rcfg::rcfg! {
    grammar Conditions;

    pub Start = Gone;
    #[cfg(any())] Gone = "a";
    pub Emptied = { #[cfg(any())] "b" };
    #[cfg(unix, windows)] pub Two = "c";
    #[cfg(maybe(unix))] pub Unknown = "d";
    #[cfg] pub Bare = "e";
}

rcfg::rcfg! {
    grammar Closures;

    layout = Comment;
    #[on_skip(|text| drop(text))] Comment = "#";
    pub Start: () = "a" @span =>? |span| Err(rcfg::at(span, 5));
}

fn main() {
    // A broken grammar still has its functions and kinds.
    let _: MisplacedKind = MisplacedKind::Token;
    let _ = Characters::parse_a_tree("a").root().kind() == CharactersKind::A;
    let _ = Lists::parse_acted_record(&mut rcfg::Stream::new());
}
