// A preferred shift that takes sentences away. At the start of a statement Bison shifts the '(' after OPEN,
// and so refuses OPEN '(' ')'. After '[' there is no conflict.
// Sentence: OPEN '(' NAME ')' ';' '[' OPEN '(' ')' ']'
// Grouping: [[OPEN '(' NAME ')'] ';' ['[' OPEN '(' ')' ']']]
%token NAME OPEN
%precedence OPEN
%precedence '('
%%
script: statement | script ';' statement ;
statement: word | word '(' ')' | OPEN '(' NAME ')' | '[' word '(' ')' ']' ;
word: NAME | OPEN ;
