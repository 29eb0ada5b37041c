//! The small language that the formatter and the language server work on. They read only its tree, so it has no actions.

rcfg::rcfg! {
    /// Functions, variables, branches and loops.
    pub grammar Script;

    layout = [' ' | '\t' | '\r' | '\n' | '\u{FEFF}'] | Comment;
    Comment = <"//" [^ '\r' | '\n']*> | <"/*" until("*/")>;
    "/" -/- ['/' | '*'];

    #[tree]
    #[complete]
    pub File = Statement*;

    Statement = Function | Let | If | While | Return | Assignment | Expr ";";
    Function = "fn" Name Parameters Block;
    Parameters = "(" Name ** "," ")";
    Let = "let" Name "=" Expr ";";
    If = "if" Expr Block ("else" (If | Block))?;
    While = "while" Expr Block;
    Return = "return" Expr? ";";
    Assignment = Variable "=" Expr ";";
    Block = "{" Statement* "}";

    Expr = Binary | Negation | Call | "(" Expr ")" | Variable | Number | String;
    Binary = {
        #[nonassoc(1)] Expr ("==" | "<" | ">") Expr,
        #[left(2)]     Expr ("+" | "-") Expr,
        #[left(3)]     Expr ("*" | "/") Expr,
    };
    Negation = #[right(4)] "-" Expr;
    Call = Variable Arguments;
    Arguments = "(" Expr ** "," ")";

    // Two rules for one token, so that completion tells the use of a name from its declaration.
    #[word] Name = <[XID_Start | '_'] [XID_Continue]*>;
    Variable = Name;
    #[longest] Number = <['0'..='9']+ ("." ['0'..='9']+)?>;
    String = r#""([^"\\\r\n]|\\[^\r\n])*""#;
}

/// A node of a script's tree.
pub type Node<'tree> = rcfg::Node<'tree, 'tree, ScriptKind>;
