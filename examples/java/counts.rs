//! Counts what a tree holds, outside annotations. A list of the nodes still to visit takes the place of recursion,
//! since a chain such as `a + b + ...` may be of any length.

use std::fmt;

use super::ast::*;

#[derive(Debug, Default, PartialEq)]
pub struct Counts {
    /// Anonymous classes too.
    pub types: usize,
    /// Constructors too.
    pub methods: usize,
    /// Fields, enum constants, record components, parameters and locals of all kinds.
    pub variables: usize,
    /// Every block is one, and no declaration is.
    pub statements: usize,
    pub lambdas: usize,
    pub casts: usize,
}

enum Node<'t> {
    Member(&'t Member<'t>),
    Statement(&'t Statement<'t>),
    Initializer(&'t Initializer<'t>),
    Expr(&'t Expr<'t>),
}

#[derive(Default)]
struct Counter<'t> {
    counts: Counts,
    pending: Vec<Node<'t>>,
}

impl Counts {
    pub fn of(unit: &CompilationUnit<'_>) -> Self {
        let mut counter = Counter::default();
        if let CompilationUnit::Ordinary { types, .. } = unit {
            counter.pending.extend(types.iter().map(Node::Member));
        }
        while let Some(node) = counter.pending.pop() {
            match node {
                Node::Member(member) => counter.member(member),
                Node::Statement(statement) => counter.statement(statement),
                Node::Initializer(Initializer::Array(items)) => counter.initializers(items),
                Node::Initializer(Initializer::Expr(expr)) | Node::Expr(expr) => counter.expr(expr),
            }
        }
        counter.counts
    }
}

impl fmt::Display for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { types, methods, variables, statements, lambdas, casts } = self;
        write!(f, "types={types} methods={methods} variables={variables} ")?;
        write!(f, "statements={statements} lambdas={lambdas} casts={casts}")
    }
}

impl<'t> Counter<'t> {
    fn exprs(&mut self, exprs: impl IntoIterator<Item = &'t Expr<'t>>) {
        self.pending.extend(exprs.into_iter().map(Node::Expr));
    }

    fn statements(&mut self, statements: impl IntoIterator<Item = &'t Statement<'t>>) {
        self.pending.extend(statements.into_iter().map(Node::Statement));
    }

    fn initializers(&mut self, initializers: impl IntoIterator<Item = &'t Initializer<'t>>) {
        self.pending.extend(initializers.into_iter().map(Node::Initializer));
    }

    fn block(&mut self, block: &'t Block<'t>) {
        self.counts.statements += 1;
        self.statements(block);
    }

    fn class_body(&mut self, members: &'t [Member<'t>]) {
        self.counts.types += 1;
        self.pending.extend(members.iter().map(Node::Member));
    }

    fn declaration(&mut self, declaration: &'t TypeDeclaration<'t>) {
        self.class_body(&declaration.members);
        match &declaration.kind {
            TypeKind::Record(components) => self.counts.variables += components.len(),
            TypeKind::Enum(constants) => {
                self.counts.variables += constants.len();
                self.exprs(constants.iter().flat_map(|constant| &constant.arguments));
                constants.iter().flat_map(|constant| &constant.body).for_each(|body| self.class_body(body));
            }
            TypeKind::Class { .. } | TypeKind::Interface | TypeKind::AnnotationInterface => {}
        }
    }

    fn variables(&mut self, variables: &'t Variables<'t>) {
        self.counts.variables += variables.declarators.len();
        self.initializers(variables.declarators.iter().flat_map(|declarator| &declarator.value));
    }

    fn method(&mut self, formals: Option<&Formals<'_>>, body: Option<&'t Block<'t>>) {
        self.counts.methods += 1;
        self.counts.variables += formals.map_or(0, |formals| formals.parameters.len());
        body.into_iter().for_each(|body| self.block(body));
    }

    fn member(&mut self, member: &'t Member<'t>) {
        match member {
            Member::Type(declaration) => self.declaration(declaration),
            Member::Field(variables) => self.variables(variables),
            Member::Method(method) => self.method(Some(&method.header.formals), method.body.as_ref()),
            Member::Constructor(constructor) => {
                self.method(constructor.formals.as_ref(), Some(&constructor.body.statements));
                if let Some(invocation) = &constructor.body.invocation {
                    self.counts.statements += 1;
                    self.exprs(invocation.outer.iter().chain(&invocation.arguments));
                }
            }
            Member::Element(_) => self.method(None, None),
            Member::Initializer(block) | Member::StaticInitializer(block) => self.block(block),
            Member::Empty => {}
        }
    }

    fn statement(&mut self, statement: &'t Statement<'t>) {
        match statement {
            Statement::Type(declaration) => return self.declaration(declaration),
            Statement::Variables(variables) => return self.variables(variables),
            Statement::Empty | Statement::Break(_) | Statement::Continue(_) => {}
            Statement::Block(block) => self.statements(block),
            Statement::Labeled(_, body) => self.statements([&**body]),
            Statement::Expr(expr) | Statement::Yield(expr) | Statement::Throw(expr) => self.exprs([expr]),
            Statement::Return(value) => self.exprs(value),
            Statement::Assert(test, detail) => self.exprs([test].into_iter().chain(detail.as_deref())),
            Statement::If(test, yes, no) => self.guarded(test, [&**yes].into_iter().chain(no.as_deref())),
            Statement::While(test, body) => self.guarded(test, [&**body]),
            Statement::Do(body, test) => self.guarded(test, [&**body]),
            Statement::For(head, body) => match &**head {
                Loop::Basic { init, condition, update } => {
                    self.exprs(condition);
                    self.statements(init.iter().chain(update).chain([&**body]));
                }
                Loop::Enhanced(_, values) => {
                    self.counts.variables += 1;
                    self.guarded(values, [&**body]);
                }
            },
            Statement::Switch(switch) => self.switch(switch),
            Statement::Synchronized(lock, block) => {
                self.exprs([lock]);
                self.block(block);
            }
            Statement::Try(whole) => self.try_statement(whole),
        }
        self.counts.statements += 1;
    }

    fn guarded(&mut self, test: &'t Expr<'t>, statements: impl IntoIterator<Item = &'t Statement<'t>>) {
        self.exprs([test]);
        self.statements(statements);
    }

    fn try_statement(&mut self, Try { resources, body, catches, finally }: &'t Try<'t>) {
        for resource in resources {
            let (Resource::Declared(_, value) | Resource::Existing(value)) = resource;
            self.counts.variables += usize::from(matches!(resource, Resource::Declared(..)));
            self.exprs([value]);
        }
        self.counts.variables += catches.len();
        catches.iter().map(|catch| &catch.body).chain([body]).chain(finally).for_each(|block| self.block(block));
    }

    fn switch(&mut self, switch: &'t Switch<'t>) {
        let labels: Vec<&Label<'_>> = match &switch.cases {
            Cases::Rules(rules) => {
                self.guarded(&switch.selector, rules.iter().map(|(_, body)| body));
                rules.iter().map(|(label, _)| label).collect()
            }
            Cases::Groups(groups, last) => {
                self.guarded(&switch.selector, groups.iter().flat_map(|(_, block)| block));
                groups.iter().flat_map(|(labels, _)| labels).chain(last).collect()
            }
        };
        for label in labels {
            if let Label::Case(constants) = label {
                self.exprs(constants);
            }
        }
    }

    fn expr(&mut self, expr: &'t Expr<'t>) {
        match expr {
            Expr::Literal(_) | Expr::Name(_) | Expr::Class(_) | Expr::This(_) | Expr::Super(_) | Expr::Type(_) => {}
            Expr::Parenthesized(inside) => self.exprs([&**inside]),
            Expr::New(outer, creation) => {
                self.exprs(creation.arguments.iter().chain(outer.as_deref()));
                creation.body.iter().for_each(|body| self.class_body(body));
            }
            Expr::NewArray(creation) => {
                self.exprs(creation.lengths.iter().map(|(_, length)| length));
                self.initializers(creation.values.iter().flatten());
            }
            Expr::Field(only, _) | Expr::Reference(only, ..) | Expr::Unary(_, only) | Expr::InstanceOf(only, _) => {
                self.exprs([&**only])
            }
            Expr::Index(array, index) => self.exprs([&**array, &**index]),
            Expr::Call(target, call) => self.exprs(call.arguments.iter().chain(target.as_deref())),
            Expr::Cast(_, operand) => {
                self.counts.casts += 1;
                self.exprs([&**operand]);
            }
            Expr::Binary(left, _, right) => self.exprs([&**left, &**right]),
            Expr::Matches(value, _) => {
                self.counts.variables += 1;
                self.exprs([&**value]);
            }
            Expr::Conditional(test, yes, no) => self.exprs([&**test, &**yes, &**no]),
            Expr::Assign(place, _, value) => self.exprs([&**place, &**value]),
            Expr::Lambda(parameters, body) => {
                self.counts.lambdas += 1;
                self.counts.variables += parameters.len();
                match body {
                    LambdaBody::Expr(value) => self.exprs([&**value]),
                    LambdaBody::Block(block) => self.block(block),
                }
            }
            Expr::Switch(switch) => self.switch(switch),
        }
    }
}
