// A prefix operator whose operand may be missing, before a sign that is both prefix and binary.
// Bison shifts '-', which outranks EMIT, so the sign begins the operand.
// Sentence: EMIT '-' NAME '-' NAME
// Grouping: [EMIT [['-' NAME] '-' NAME]]
%token NAME EMIT
%precedence EMIT
%left '-'
%precedence NEGATIVE
%%
expr: EMIT | EMIT expr | expr '-' expr | '-' expr %prec NEGATIVE | NAME ;
