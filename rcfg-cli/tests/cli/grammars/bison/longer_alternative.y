// Precedence against a longer alternative: an operator with an optional third operand.
// Bison shifts USING, which outranks MATCHES, and refuses a chain of MATCHES.
// Sentence: NAME MATCHES NAME '+' NAME USING NAME '+' NAME
// Grouping: [NAME MATCHES [NAME '+' NAME] USING [NAME '+' NAME]]
%token NAME MATCHES USING
%nonassoc MATCHES
%precedence USING
%left '+'
%%
expr: expr MATCHES expr
    | expr MATCHES expr USING expr %prec MATCHES
    | expr '+' expr
    | '(' expr ')'
    | NAME ;
