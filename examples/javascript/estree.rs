//! The nodes of ESTree, under its names, with children in the order of the text.

use rcfg::Span;

use crate::ast::*;
use crate::outline::{Children, Entry, Listed, none, of};

impl Listed for Name<'_> {
    fn entry(&self) -> Entry<'_> {
        none().under("Identifier", self.0)
    }
}

impl Listed for Key<'_> {
    fn entry(&self) -> Entry<'_> {
        match self {
            Key::Name(name) => name.entry(),
            Key::Private(name) => none().under("PrivateIdentifier", name.0),
            Key::Literal(value) | Key::Computed(value) => value.entry(),
        }
    }
}

impl Listed for Block<'_> {
    fn entry(&self) -> Entry<'_> {
        of(&self.kind).under("BlockStatement", self.span)
    }
}

impl<T: Listed> Listed for Head<'_, T> {
    fn entry(&self) -> Entry<'_> {
        match self {
            Head::Declared(declared) => variables(&declared.kind, declared.span),
            Head::Plain(plain) => plain.entry(),
        }
    }
}

fn variables<'t>(Variables(keyword, all): &'t Variables<'t>, span: Span) -> Entry<'t> {
    let all = all.iter().map(|it| of([&it.kind.0]).and(&it.kind.1).under("VariableDeclarator", it.span));
    none().with(all).under(format!("VariableDeclaration.{keyword}"), span)
}

/// `role` is `Declaration` or `Expression`.
fn function<'t>(
    role: &str,
    kind: FunctionKind,
    name: Option<&'t Name<'t>>,
    code: &'t Code<'t>,
    span: Span,
) -> Entry<'t> {
    let flags = match kind {
        FunctionKind::Generator => ".generator",
        FunctionKind::Async => ".async",
        FunctionKind::AsyncGenerator => ".async.generator",
        FunctionKind::Plain | FunctionKind::Getter | FunctionKind::Setter => "",
    };
    of(name).and(&code.0).and([&code.1]).under(format!("Function{role}{flags}"), span)
}

/// What a method adds to the name of its node, and its children.
fn method<'t>(Method(kind, key, code): &'t Method<'t>) -> (&'static str, Children<'t>) {
    let accessor = match kind {
        FunctionKind::Getter => ".get",
        FunctionKind::Setter => ".set",
        _ => "",
    };
    (accessor, of([key]).with([function("Expression", *kind, None, &code.kind, code.span)]))
}

fn class<'t>(Class(name, parent, body): &'t Class<'t>) -> Children<'t> {
    let owned = |owner: &Owner| if let Owner::Class = owner { ".static" } else { "" };
    let elements = body.kind.iter().map(|Node { span, kind }| match kind {
        Element::Method(owner, it) => {
            let (accessor, children) = method(it);
            children.under(format!("MethodDefinition{accessor}{}", owned(owner)), *span)
        }
        Element::Field(owner, key, value) => {
            of([key]).and(value).under(format!("PropertyDefinition{}", owned(owner)), *span)
        }
        Element::StaticBlock(body) => of(body).under("StaticBlock", *span),
    });
    of(name).and(parent).with([none().with(elements).under("ClassBody", body.span)])
}

impl Listed for Stmt<'_> {
    fn entry(&self) -> Entry<'_> {
        let (name, children) = match &*self.kind {
            StmtKind::Block(body) => ("BlockStatement", of(body)),
            StmtKind::Variables(all) => return variables(all, self.span),
            StmtKind::Function(it) => return function("Declaration", it.0, it.1.as_ref(), &it.2.kind, self.span),
            StmtKind::Class(it) => ("ClassDeclaration", class(it)),
            StmtKind::Expression(value) => ("ExpressionStatement", of([value])),
            StmtKind::If(test, yes, no) => ("IfStatement", of([test]).and([yes]).and(no)),
            StmtKind::DoWhile(body, test) => ("DoWhileStatement", of([body]).and([test])),
            StmtKind::While(test, body) => ("WhileStatement", of([test]).and([body])),
            StmtKind::For(start, test, step, body) => ("ForStatement", of(start).and(test).and(step).and([body])),
            StmtKind::ForIn(head, object, body) => ("ForInStatement", of([head]).and([object]).and([body])),
            StmtKind::ForOf(timing, head, values, body) => (
                if *timing == Timing::Async { "ForOfStatement.await" } else { "ForOfStatement" },
                of([head]).and([values]).and([body]),
            ),
            StmtKind::Switch(value, cases) => (
                "SwitchStatement",
                of([value]).with(cases.iter().map(|it| of(&it.kind.0).and(&it.kind.1).under("SwitchCase", it.span))),
            ),
            StmtKind::Continue(label) => ("ContinueStatement", of(label)),
            StmtKind::Break(label) => ("BreakStatement", of(label)),
            StmtKind::Return(value) => ("ReturnStatement", of(value)),
            StmtKind::With(object, body) => ("WithStatement", of([object]).and([body])),
            StmtKind::Labelled(label, body) => ("LabeledStatement", of([label]).and([body])),
            StmtKind::Throw(value) => ("ThrowStatement", of([value])),
            StmtKind::Try(body, catch, finally) => {
                let catch = catch.iter().map(|it| of(&it.kind.0).and([&it.kind.1]).under("CatchClause", it.span));
                ("TryStatement", of([body]).with(catch).and(finally))
            }
            StmtKind::Debugger => ("DebuggerStatement", none()),
            StmtKind::Empty => ("EmptyStatement", none()),
            StmtKind::Import(names, module) => ("ImportDeclaration", of(names).and([module])),
            StmtKind::ExportAll(name, module) => ("ExportAllDeclaration", of(name).and([module])),
            StmtKind::ExportNames(names, module) => ("ExportNamedDeclaration", of(names).and(module)),
            StmtKind::Export(declaration) => ("ExportNamedDeclaration", of([declaration])),
            StmtKind::ExportDefault(declaration) => ("ExportDefaultDeclaration", of([declaration])),
            StmtKind::ExportValue(value) => ("ExportDefaultDeclaration", of([value])),
        };
        children.under(name, self.span)
    }
}

impl Listed for Node<Import<'_>> {
    fn entry(&self) -> Entry<'_> {
        match &self.kind {
            Import::Default(name) => of([name]).under("ImportDefaultSpecifier", self.span),
            Import::Namespace(name) => of([name]).under("ImportNamespaceSpecifier", self.span),
            Import::Named(Some(key), name) => of([key]).and([name]).under("ImportSpecifier", self.span),
            Import::Named(None, name) => of([name, name]).under("ImportSpecifier", self.span),
        }
    }
}

impl Listed for Node<Export<'_>> {
    fn entry(&self) -> Entry<'_> {
        let Export(name, alias) = &self.kind;
        of([name, alias.as_ref().unwrap_or(name)]).under("ExportSpecifier", self.span)
    }
}

impl Listed for Pattern<'_> {
    fn entry(&self) -> Entry<'_> {
        let (name, children) = match &self.kind {
            PatternKind::Name(_) => ("Identifier", none()),
            PatternKind::Place(place) => return expression(place, self.span),
            PatternKind::Array(all) => ("ArrayPattern", of(all.iter().flatten())),
            PatternKind::Object(all) => ("ObjectPattern", of(all)),
            PatternKind::Property(Some(key), value) => ("Property", of([key]).and([&**value])),
            PatternKind::Property(None, value) => {
                let key = if let PatternKind::Defaulted(name, _) = &value.kind { name } else { value };
                ("Property", of([&**key, &**value]))
            }
            PatternKind::Defaulted(pattern, value) => ("AssignmentPattern", of([&**pattern]).and([value])),
            PatternKind::Rest(pattern) => ("RestElement", of([&**pattern])),
        };
        children.under(name, self.span)
    }
}

impl Listed for Node<Property<'_>> {
    fn entry(&self) -> Entry<'_> {
        let (accessor, children) = match &self.kind {
            Property::Shorthand(name) => ("", of([name, name])),
            Property::Value(key, value) => ("", of([key]).and([value])),
            Property::Method(it) => method(it),
            Property::Spread(values) => return of([values]).under("SpreadElement", self.span),
        };
        children.under(format!("Property{accessor}"), self.span)
    }
}

impl Listed for Expr<'_> {
    fn entry(&self) -> Entry<'_> {
        expression(&self.kind, self.span)
    }
}

fn expression<'t>(kind: &'t ExprKind<'t>, span: Span) -> Entry<'t> {
    let (name, children): (&str, _) = match kind {
        ExprKind::This => ("ThisExpression", none()),
        ExprKind::Super => ("Super", none()),
        ExprKind::Name(_) => ("Identifier", none()),
        ExprKind::Literal(_) => ("Literal", none()),
        ExprKind::Array(all) => ("ArrayExpression", of(all.iter().flatten())),
        ExprKind::Object(all) => ("ObjectExpression", of(all)),
        ExprKind::Function(it) => return function("Expression", it.0, it.1.as_ref(), &it.2.kind, span),
        ExprKind::Class(it) => ("ClassExpression", class(it)),
        ExprKind::Arrow(timing, parameters, body) => (
            if *timing == Timing::Async { "ArrowFunctionExpression.async" } else { "ArrowFunctionExpression" },
            match body {
                ArrowBody::Block(block) => of(parameters).and([block]),
                ArrowBody::Value(value) => of(parameters).and([value]),
            },
        ),
        ExprKind::Template(Template(first, rest)) => {
            let text = |text: &Node<&str>| [none().under("TemplateElement", text.span)];
            let first = none().with(text(first));
            ("TemplateLiteral", rest.iter().fold(first, |all, (value, after)| all.and([value]).with(text(after))))
        }
        ExprKind::Meta(first, last) => ("MetaProperty", of([first, last])),
        ExprKind::Import(module) => ("ImportExpression", of([module])),
        ExprKind::New(class, arguments) => ("NewExpression", of([class]).and(arguments.iter().flatten())),
        ExprKind::Suffixed(object, suffix) | ExprKind::Optional(object, suffix) => {
            let (name, children) = match suffix {
                Suffix::Member(key) => ("MemberExpression", of([object]).and([key])),
                Suffix::Call(arguments) => ("CallExpression", of([object]).and(arguments)),
                Suffix::Tag(template) => ("TaggedTemplateExpression", of([object, template])),
            };
            (&format!("{name}{}", if let ExprKind::Optional(..) = kind { ".optional" } else { "" }), children)
        }
        ExprKind::Chain(chain) => ("ChainExpression", of([chain])),
        ExprKind::Spread(values) => ("SpreadElement", of([values])),
        ExprKind::Prefix(operator, place) | ExprKind::Postfix(place, operator) => {
            (&format!("UpdateExpression.{operator}"), of([place]))
        }
        ExprKind::Unary(operator, operand) => (&format!("UnaryExpression.{operator}"), of([operand])),
        ExprKind::Await(value) => ("AwaitExpression", of([value])),
        ExprKind::Yield(value) => ("YieldExpression", of(value)),
        ExprKind::YieldAll(values) => ("YieldExpression.delegate", of([values])),
        ExprKind::Binary(left, operator @ ("&&" | "||" | "??"), right) => {
            (&format!("LogicalExpression.{operator}"), of([left, right]))
        }
        ExprKind::Binary(left, operator, right) => (&format!("BinaryExpression.{operator}"), of([left, right])),
        ExprKind::PrivateIn(name, object) => {
            ("BinaryExpression.in", none().with([none().under("PrivateIdentifier", name.0)]).and([object]))
        }
        ExprKind::Conditional(test, yes, no) => ("ConditionalExpression", of([test, yes, no])),
        ExprKind::Assign(target, operator, value) => {
            (&format!("AssignmentExpression.{operator}"), of([target]).and([value]))
        }
        ExprKind::Sequence(all) => ("SequenceExpression", of(all)),
    };
    children.under(name, span)
}
