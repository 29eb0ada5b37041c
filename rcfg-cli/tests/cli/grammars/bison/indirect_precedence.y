// Precedence through another rule: the operators are alternatives of `compound`, and their operands are `expr`.
// Bison ranks them as if they stood in `expr`.
// Sentence: NAME '+' NAME '*' NAME '+' NAME
// Grouping: [[NAME '+' [NAME '*' NAME]] '+' NAME]
%token NAME NUMBER
%left '+'
%left '*'
%%
expr: compound | variable ;
compound: expr '+' expr | expr '*' expr | '(' expr ')' | NUMBER ;
variable: NAME ;
