// A prefix operator that is an alternative of `atom`, while the binary ones are in `expr`.
// Bison lets its operand run over '*' and ends it before '+'.
// Sentence: NEGATE NAME '*' NAME '+' NAME
// Grouping: [[NEGATE [NAME '*' NAME]] '+' NAME]
%token NAME NEGATE
%left '+'
%precedence NEGATE
%left '*'
%%
expr: expr '+' expr | expr '*' expr | atom ;
atom: NAME | '(' expr ')' | NEGATE expr ;
