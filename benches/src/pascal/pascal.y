/* The language of grammar.rs, with no actions. */
%code {
int yylex(void);
static void yyerror(const char *message) { (void)message; }
}
%expect 0
%token ID INTEGER REAL STRING BECOMES RANGE COMPARISON
%token T_AND T_ARRAY T_BEGIN T_CASE T_CONST T_DIV T_DO T_DOWNTO T_END T_FILE T_FOR T_FUNCTION T_GOTO T_IF T_IN
%token T_LABEL T_MOD T_NIL T_NOT T_OF T_OR T_PACKED T_PROCEDURE T_PROGRAM T_RECORD T_REPEAT T_SET T_TO T_TYPE
%token T_UNTIL T_VAR T_WHILE T_WITH
%precedence T_THEN
%precedence T_ELSE
%%
program: T_PROGRAM ID ';' block '.' | T_PROGRAM ID '(' ids ')' ';' block '.';
block: label_part const_part type_part var_part routines T_BEGIN statements T_END;
label_part: %empty | T_LABEL labels ';';
labels: INTEGER | labels ',' INTEGER;
const_part: %empty | consts;
consts: T_CONST ID '=' constant ';' | consts ID '=' constant ';';
type_part: %empty | types;
types: T_TYPE ID '=' type ';' | types ID '=' type ';';
var_part: %empty | vars;
vars: T_VAR ids ':' type ';' | vars ids ':' type ';';
ids: ID | ids ',' ID;
constant: ID | INTEGER | REAL | STRING | sign ID | sign INTEGER | sign REAL;
constants: constant | constants ',' constant;
sign: '+' | '-';

type: ordinal | structured | T_PACKED structured | '^' ID;
ordinal: ID | '(' ids ')' | constant RANGE constant;
ordinals: ordinal | ordinals ',' ordinal;
structured: T_ARRAY '[' ordinals ']' T_OF type | T_RECORD fields T_END | T_SET T_OF ordinal | T_FILE T_OF type;
fields: %empty | fixed | fixed ';' | fixed ';' variants | fixed ';' variants ';' | variants | variants ';';
fixed: ids ':' type | fixed ';' ids ':' type;
variants: T_CASE ID T_OF variant | T_CASE ID ':' ID T_OF variant | variants ';' variant;
variant: constants ':' '(' fields ')';

routines: %empty | routines heading ';' block ';' | routines heading ';' ID ';' | routines T_FUNCTION ID ';' block ';';
heading: T_PROCEDURE ID parameters | T_FUNCTION ID parameters ':' ID;
parameters: %empty | '(' sections ')';
sections: section | sections ';' section;
section: ids ':' parameter_type | T_VAR ids ':' parameter_type | heading;
parameter_type: ID | T_PACKED T_ARRAY '[' bounds ']' T_OF ID | T_ARRAY '[' bounds_list ']' T_OF parameter_type;
bounds_list: bounds | bounds_list ';' bounds;
bounds: ID RANGE ID ':' ID;

variable: ID | variable '[' expressions ']' | variable '.' ID | variable '^';
variables: variable | variables ',' variable;
expressions: expression | expressions ',' expression;
expression: simple | simple '=' simple | simple COMPARISON simple | simple T_IN simple;
simple: term | sign term | simple '+' term | simple '-' term | simple T_OR term;
term: factor | term '*' factor | term '/' factor | term T_DIV factor | term T_MOD factor | term T_AND factor;
factor: variable | INTEGER | REAL | STRING | T_NIL | ID '(' expressions ')' | '[' ']' | '[' members ']'
    | '(' expression ')' | T_NOT factor;
members: member | members ',' member;
member: expression | expression RANGE expression;

statements: statement | statements ';' statement;
statement: unlabelled | INTEGER ':' unlabelled;
unlabelled: %empty
    | variable BECOMES expression
    | ID
    | ID '(' arguments ')'
    | T_GOTO INTEGER
    | T_BEGIN statements T_END
    | T_IF expression T_THEN statement
    | T_IF expression T_THEN statement T_ELSE statement
    | T_CASE expression T_OF arms T_END
    | T_CASE expression T_OF arms ';' T_END
    | T_REPEAT statements T_UNTIL expression
    | T_WHILE expression T_DO statement
    | T_FOR ID BECOMES expression T_TO expression T_DO statement
    | T_FOR ID BECOMES expression T_DOWNTO expression T_DO statement
    | T_WITH variables T_DO statement;
arms: constants ':' statement | arms ';' constants ':' statement;
arguments: argument | arguments ',' argument;
argument: expression | expression ':' expression | expression ':' expression ':' expression;
