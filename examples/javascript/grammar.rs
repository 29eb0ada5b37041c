//! ECMAScript 2022 with the syntax of its Annex B, under the names that the rules have in ECMA-262.
//!
//! A parameter such as `[+Yield]` is a template's argument: its keyword where it is on, and `Off` where it is not. The
//! specification's cover grammars are replaced by what they cover.
//!
//! Only scripts have the comments of HTML, so scripts and modules are two grammars. Most rules are in `shared.rcfg`.

use rcfg::Span;

use super::ast::*;

rcfg::rcfg! {
    // Blocks and brackets are dropped recursively.
    #[rcfg(max_depth = 500)]
    pub grammar Scripts;

    include "examples/javascript/shared.rcfg";

    pub Script: Vec<Stmt<'_>> = HtmlCloseComment? StatementList(Off, Off, Off) => |_, statements| statements;

    LineComment = <("//" | "<!--") RestOfLine>;
    LineBreak = <LineEnd ((WhiteSpace | OneLineComment)* HtmlCloseComment)?>;
    HtmlCloseComment = <"-->" RestOfLine>;
    LessThan = <"<" !("<" | "!--")>;
}

rcfg::rcfg! {
    #[rcfg(max_depth = 500)]
    pub grammar Modules;

    include "examples/javascript/shared.rcfg";

    pub Module: Vec<Stmt<'_>> = (St((ImportDeclaration | ExportDeclaration)) | StatementListItem(Off, "await", Off))*;

    ImportDeclaration: StmtKind<'_> = "import" (ImportClause "from")? StringLiteral Semicolon
        => |names, module| StmtKind::Import(names.unwrap_or_default(), module);
    ImportClause: Vec<Node<Import<'_>>> = {
        At(ImportedDefaultBinding) ("," OtherImports)? => |default, others| joined(vec![default], others.into_iter().flatten()),
        OtherImports,
    };
    OtherImports: Vec<Node<Import<'_>>> = {
        @span "*" "as" ImportedBinding => |span, name| vec![Node::new(span, Import::Namespace(name))],
        "{" Commas(At(ImportSpecifier)) "}",
    };
    ImportedDefaultBinding: Import<'_> = ImportedBinding => Import::Default;
    ImportSpecifier: Import<'_> = (ModuleExportName "as")? ImportedBinding => Import::Named;
    ImportedBinding: Name<'_> = Identifier(Off, "await");
    ModuleExportName: Key<'_> = { Named(IdentifierName) => Key::Name, StringLiteral => Key::Literal };

    ExportDeclaration: StmtKind<'_> = {
        "export" "*" ("as" ModuleExportName)? "from" StringLiteral Semicolon   => StmtKind::ExportAll,
        "export" NamedExports "from" StringLiteral Semicolon                   => |names, module| StmtKind::ExportNames(names, Some(module)),
        "export" NamedExports !"from" Semicolon                                => |names| StmtKind::ExportNames(names, None),
        "export" St((VariableStatement(Off, "await") | Declaration(Off, "await"))) => StmtKind::Export,
        "export" "default" St(Definition(ImportedBinding?, Off, "await")) => StmtKind::ExportDefault,
        "export" "default" !("function" | AsyncFunction | "class") AssignmentExpression("in", Off, "await") Semicolon
            => StmtKind::ExportValue,
    };
    NamedExports: Vec<Node<Export<'_>>> = "{" Commas(At(ExportSpecifier)) "}";
    ExportSpecifier: Export<'_> = ModuleExportName ("as" ModuleExportName)? => Export;

    LessThan = <"<" !"<">;
    LineComment = <"//" RestOfLine>;
    LineBreak = LineEnd;
}

fn joined<T>(mut first: Vec<T>, rest: impl IntoIterator<Item = T>) -> Vec<T> {
    first.extend(rest);
    first
}

fn function<'a>(kind: FunctionKind, name: Option<Name<'a>>, code: Node<Code<'a>>) -> Box<Function<'a>> {
    Box::new(Function(kind, name, code))
}

fn binary<'a>(span: Span, left: Expr<'a>, operator: &'a str, right: Expr<'a>) -> Expr<'a> {
    Node::new(span, ExprKind::Binary(left, operator, right))
}

fn suffixed<'a>(span: Span, object: Expr<'a>, suffix: Suffix<'a>) -> Expr<'a> {
    Node::new(span, ExprKind::Suffixed(object, suffix))
}

fn meta(Span { start, end }: Span, first: &'static str, last: &'static str) -> ExprKind<'static> {
    ExprKind::Meta(
        Name(Span { start, end: start + first.len() }, first),
        Name(Span { start: end - last.len(), end }, last),
    )
}
