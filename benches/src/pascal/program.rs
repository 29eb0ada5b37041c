//! A seeded generator of Pascal that is laid out as people write it. It keeps to the syntax, and declares nothing
//! that it uses.

use fastrand::Rng;

/// Each `$x` in a form stands for a form of kind `x`. The first form of a kind is the one that ends recursion.
fn forms(kind: char) -> &'static [&'static str] {
    match kind {
        'n' => &[
            "i",
            "j",
            "n",
            "ch",
            "count",
            "index",
            "total",
            "buffer",
            "next",
            "symbol",
            "lineLength",
            "errorCount",
            "table",
            "left",
            "right",
            "format",
            "ending",
            "done",
            "value1",
            "CurrentToken",
            "offset",
            "topOfStack",
        ],
        '#' => &["0", "1", "1", "2", "10", "255", "32767"],
        'k' => &["$#", "$#", "$n", "-$#", "'x'"],
        'q' => &["'a'", "' '", "'unexpected end of file'", "'it''s too long'", "'value: '"],
        'c' => &["{ keep the table in order }", "(* the caller has checked the bounds *)", "{ see the note above }"],
        't' => &[
            "integer",
            "integer",
            "boolean",
            "$n",
            "^$n",
            "$k..$k",
            "($n, $n, $n)",
            "set of $n",
            "file of $n",
            "array [1..$n] of $t",
            "packed array [$n, 0..$#] of char",
            "record\n\t$n, $n: $t;\n\t$n: $t\nend",
            "record\n\t$n: $t;\n\tcase $n: $n of\n\t\t$k: ($n: $t);\n\t\t$k, $k: ()\nend",
        ],
        'v' => &["$n", "$n", "$n", "$n", "$n", "$n[$e]", "$n^.$n", "$v.$n"],
        'f' => &["$v", "$v", "$v", "$v", "$v", "$#", "$#", "$#", "$q", "3.25", "1e-6", "nil", "$n($e)", "($e)"],
        'e' => &["$f", "$f", "$f", "$f", "$f + $f", "$f - $f", "$f * $f + $f", "$f div $f", "-$f / $f", "$f mod $#"],
        'b' => &[
            "$v",
            "$e = $e",
            "$v <> $e",
            "$v < $e",
            "$v >= $e",
            "not $v",
            "($b) and ($b)",
            "($b) or ($b)",
            "$v in [$k..$k, $k]",
        ],
        's' => &[
            "$v := $e",
            "$v := $e",
            "$v := $e",
            "$v := $e",
            "$v := $e $c",
            "$n",
            "$n($e, $e)",
            "writeln($q, $v:$#)",
            "goto 99",
            "begin\n\t$l\nend",
            "if $b then\n\t$s",
            "if $b then begin\n\t$l\nend else\n\t$s",
            "while $b do begin\n\t$l\nend",
            "repeat\n\t$l\nuntil $b",
            "for $n := $e to $e do\n\t$s",
            "for $n := $e downto $# do\n\t$s",
            "with $v do\n\t$s",
            "case $v of\n\t$k: $s;\n\t$k, $k: $s\nend",
        ],
        'l' => &["$s", "$s;\n$s", "$s;\n$s;\n$s"],
        'p' => &["", "($n: $n)", "($n, $n: integer; var $n: $n)", "(var $n: array [$n..$n: $n] of $n; procedure $n)"],
        'r' => &[
            "$c\nprocedure $n$p;\nvar\n\t$n, $n: $t;\n\t$n: $t;\nbegin\n\t$l;\n\t$l\nend;\n\n",
            "function $n$p: $n;\nconst\n\t$n = $k;\ntype\n\t$n = $t;\nbegin\n\t$l;\n\t$l\nend;\n\n",
            "procedure $n$p;\nlabel 99;\nbegin\n\t$l;\n\t99: $s\nend;\n\n",
        ],
        _ => unreachable!("no form names the kind {kind:?}"),
    }
}

/// Below this, nothing nests further.
const DEEPEST: usize = 9;
const INDENT: &str = "  ";

struct Writer {
    text: String,
    random: Rng,
}

impl Writer {
    /// A tab in a form indents the rest of its line, with all the lines that it expands to.
    fn write(&mut self, form: &str, margin: usize, depth: usize) {
        let (mut characters, mut tabs) = (form.chars(), 0);
        while let Some(character) = characters.next() {
            match character {
                '\n' => {
                    tabs = 0;
                    self.text.push('\n');
                    self.text.push_str(&INDENT.repeat(margin));
                }
                '\t' => {
                    tabs += 1;
                    self.text.push_str(INDENT);
                }
                '$' => {
                    let kind = characters.next().expect("a kind follows each `$`");
                    let may_vary = depth < DEEPEST || "n#qc".contains(kind);
                    let choice = if may_vary { self.random.usize(..forms(kind).len()) } else { 0 };
                    self.write(forms(kind)[choice], margin + tabs, depth + 1);
                }
                _ => self.text.push(character),
            }
        }
    }
}

/// A program of at least so many bytes.
pub fn generate(bytes: usize, seed: u64) -> String {
    let mut writer = Writer { text: "program generated(input, output);\n\n".to_owned(), random: Rng::with_seed(seed) };
    while writer.text.len() < bytes {
        writer.write("$r", 0, 0);
    }
    writer.write("begin\n\t$l\nend.\n", 0, 0);
    writer.text
}
