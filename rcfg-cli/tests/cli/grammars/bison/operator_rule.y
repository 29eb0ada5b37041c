// An operator that is a rule, in an alternative with %prec, beside alternatives that have the same tokens.
// Bison ends the left operand, or not, by the level of the token that comes, not by that of %prec.
// Sentence: NAME '<' NAME '+' ANY '(' NAME ')'
// Grouping: [NAME '<' [NAME '+' ANY '(' NAME ')']]
%token NAME ANY CUSTOM
%left '<'
%left CUSTOM
%left '+'
%%
expr: expr '<' expr | expr '+' expr | expr CUSTOM expr
    | expr operator ANY '(' expr ')' %prec CUSTOM
    | NAME ;
operator: '<' | '+' | CUSTOM ;
