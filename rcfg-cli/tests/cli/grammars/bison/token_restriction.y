// An alternative of one token that yields to a longer one.
// Bison shifts the first '?' after KEY, with or without blanks between them.
// Sentence: KEY '?' '?'
// Grouping: [[KEY '?'] '?']
%token KEY NUMBER
%precedence BARE
%precedence '?'
%%
term: KEY %prec BARE | KEY '?' | term '?' | '(' term ')' | NUMBER ;
