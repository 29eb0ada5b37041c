// A chain of else-if arms, collected in a rule of its own.
// Bison gives each ORWHEN, like each OTHERWISE, to the nearest open WHEN.
// Sentence: WHEN NAME WHEN NAME NAME ';' ORWHEN NAME NAME ';' OTHERWISE NAME ';'
// Grouping: [WHEN NAME [[[WHEN NAME [NAME ';']] ORWHEN NAME [NAME ';']] OTHERWISE [NAME ';']]]
%token WHEN ORWHEN OTHERWISE NAME
%precedence OPEN
%precedence ORWHEN
%precedence OTHERWISE
%%
statement: NAME ';' | choice ;
choice: arms %prec OPEN | arms OTHERWISE statement ;
arms: WHEN NAME statement | arms ORWHEN NAME statement ;
