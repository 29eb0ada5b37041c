// Aliases with quotes inside, so that Bison's messages read: unexpected '=>'. The quotes are no part of the token.
// The text of the sentence below is a::b => c, d => e.
// Sentence: NAME "'::'" NAME "'=>'" NAME ',' NAME "'=>'" NAME
// Grouping: [[[NAME "'::'" NAME] "'=>'" NAME] ',' [NAME "'=>'" NAME]]
%token NAME
%token ARROW "'=>'"
%token SCOPE "'::'"
%%
pairs: pair | pairs ',' pair ;
pair: path ARROW path ;
path: NAME | path SCOPE NAME ;
