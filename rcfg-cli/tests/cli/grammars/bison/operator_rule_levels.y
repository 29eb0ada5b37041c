// An operator that is a rule with %prec, whose tokens have levels of their own.
// Bison uses the token's level on the operator's left, and that of %prec on its right.
// Sentence: NAME '+' NAME '@' NAME
// Grouping: [NAME '+' [NAME '@' NAME]]
%token NAME
%precedence '<'
%precedence OTHER
%left '+'
%precedence '@'
%%
expr: expr operator expr %prec OTHER | expr '+' expr | NAME ;
operator: '<' | '@' ;
