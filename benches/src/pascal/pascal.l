/* The tokens of ISO 7185 Pascal. No line is counted and no text is kept. */
%option caseless 8bit noyywrap noinput nounput batch never-interactive nodefault
%{
#include "pascal.tab.h"
%}
number [0-9]+("."[0-9]+)?(e[+-]?[0-9]+)?
%%
[ \t\n\r\f]+ ;
("{"|"(*")([^}*]|"*"+[^})*])*("*"*"}"|"*"+")") ;
and        return T_AND;
array      return T_ARRAY;
begin      return T_BEGIN;
case       return T_CASE;
const      return T_CONST;
div        return T_DIV;
do         return T_DO;
downto     return T_DOWNTO;
else       return T_ELSE;
end        return T_END;
file       return T_FILE;
for        return T_FOR;
function   return T_FUNCTION;
goto       return T_GOTO;
if         return T_IF;
in         return T_IN;
label      return T_LABEL;
mod        return T_MOD;
nil        return T_NIL;
not        return T_NOT;
of         return T_OF;
or         return T_OR;
packed     return T_PACKED;
procedure  return T_PROCEDURE;
program    return T_PROGRAM;
record     return T_RECORD;
repeat     return T_REPEAT;
set        return T_SET;
then       return T_THEN;
to         return T_TO;
type       return T_TYPE;
until      return T_UNTIL;
var        return T_VAR;
while      return T_WHILE;
with       return T_WITH;
[a-z][a-z0-9]*     return ID;
[0-9]+             return INTEGER;
{number}           return REAL;
{number}[a-z]      return YYUNDEF;
'(''|[^'\n\r])+'   return STRING;
":="  return BECOMES;
".."  return RANGE;
"<>"|"<="|">="|"<"|">" return COMPARISON;
"(."  return '[';
".)"  return ']';
"@"   return '^';
[-+*/=.,:;^()[\]] return yytext[0];
.     return YYUNDEF;
%%
/* Scans in place. The text is followed by two zero bytes. */
int recognise(char *text, size_t length) {
    YY_BUFFER_STATE buffer = yy_scan_buffer(text, length + 2);
    int status = yyparse();
    yy_delete_buffer(buffer);
    return status == 0;
}
