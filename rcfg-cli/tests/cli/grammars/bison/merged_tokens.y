// Two tokens with one spelling, which the lexer tells apart: '*' and SPREAD, whose alias is "*".
// To Bison they are different, and there is no conflict.
// Sentence: NAME "*" NAME '*' NAME
// Grouping: [NAME ["*" [NAME '*' NAME]]]
%token NAME
%token SPREAD "*"
%%
statement: product | NAME argument ;
argument: product | SPREAD product ;
product: NAME | product '*' NAME ;
