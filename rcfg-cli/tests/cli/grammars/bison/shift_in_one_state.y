// A shift preferred in one state only. Right after GROUP, Bison takes TOTAL '(' as the start of the second `key`.
// Anywhere else TOTAL is a `word` before '(' too, so PICK TOTAL '(' NAME ')' is a call.
// Sentence: GROUP TOTAL '(' TOTAL '(' NAME ')' ')'
// Grouping: [GROUP [TOTAL '(' [TOTAL '(' NAME ')'] ')']]
%token NAME TOTAL GROUP PICK
%precedence TOTAL
%precedence '('
%%
query: PICK value | GROUP key ;
key: value | TOTAL '(' value ')' ;
value: word | word '(' value ')' ;
word: NAME | TOTAL ;
