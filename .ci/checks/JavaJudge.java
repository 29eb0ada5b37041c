import com.sun.source.tree.*;
import com.sun.source.util.*;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.*;
import java.util.function.ToLongFunction;
import javax.lang.model.element.Modifier;
import javax.tools.*;

/**
 * Parses with javac each file that a line of standard input names, and prints a line for it: its counts, as
 * examples/java/counts.rs defines them; or {@code LINE: CODE} for its first error; or {@code breaks SECTION} if it
 * breaks the specification's grammar in a way that javac's parser leaves to later phases.
 */
public class JavaJudge {
    public static void main(String[] arguments) throws IOException {
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        StandardJavaFileManager files = compiler.getStandardFileManager(null, null, StandardCharsets.UTF_8);
        for (String path : new BufferedReader(new InputStreamReader(System.in)).lines().toList()) {
            var said = new DiagnosticCollector<JavaFileObject>();
            var options = List.of("-proc:none");
            var task = (JavacTask) compiler.getTask(null, files, said, options, null, files.getJavaFileObjects(path));
            CompilationUnitTree unit = task.parse().iterator().next();
            var errors = said.getDiagnostics().stream().filter(one -> one.getKind() == Diagnostic.Kind.ERROR);
            var verdict = errors.findFirst().map(one -> one.getLineNumber() + ": " + one.getCode());
            System.out.println(verdict.or(() -> Breaches.first(unit)).orElseGet(() -> counts(task, unit)));
        }
    }

    static String counts(JavacTask task, CompilationUnitTree unit) {
        SourcePositions positions = Trees.instance(task).getSourcePositions();
        var counter = new Counter(tree -> positions.getStartPosition(unit, tree));
        unit.getTypeDecls().stream().filter(ClassTree.class::isInstance).forEach(type -> counter.scan(type, null));
        return "types=%d methods=%d variables=%d statements=%d lambdas=%d casts=%d".formatted(
            counter.types, counter.methods, counter.variables, counter.statements, counter.lambdas, counter.casts);
    }

    static class Breaches extends TreePathScanner<Void, Void> {
        static final String ACCESS = "public protected private ";
        final List<String> found = new ArrayList<>();

        static Optional<String> first(CompilationUnitTree unit) {
            var breaches = new Breaches();
            breaches.scan(unit, null);
            return breaches.found.stream().findFirst().map(section -> "breaks " + section);
        }

        void require(boolean holds, String section) {
            if (!holds) found.add(section);
        }

        @Override
        public Void scan(Tree tree, Void nothing) {
            if (tree instanceof AssignmentTree assignment) requireVariable(assignment.getVariable());
            else if (tree instanceof CompoundAssignmentTree assignment) requireVariable(assignment.getVariable());
            else if (tree instanceof LabeledStatementTree labeled) {
                require(!labeled.getLabel().contentEquals("this"), "14.7, a label is an identifier");
            }
            return super.scan(tree, nothing);
        }

        void requireVariable(Tree place) {
            boolean isNamed = place instanceof IdentifierTree || place instanceof MemberSelectTree;
            boolean isVariable = isNamed && !endsIn(place, "this|super|class") || place instanceof ArrayAccessTree;
            require(isVariable, "15.26, only a variable is assigned to");
        }

        static boolean endsIn(Tree tree, String words) {
            return tree instanceof IdentifierTree name && name.getName().toString().matches(words)
                || tree instanceof MemberSelectTree member && member.getIdentifier().toString().matches(words);
        }

        @Override
        public Void visitCompilationUnit(CompilationUnitTree unit, Void nothing) {
            // javac ends its list of imports at a stray `;`, and files the later ones with the types.
            boolean hasLateImport = unit.getTypeDecls().stream().anyMatch(ImportTree.class::isInstance);
            require(!hasLateImport, "7.3, no `;` stands before an import");
            return super.visitCompilationUnit(unit, nothing);
        }

        @Override
        public Void visitMethodInvocation(MethodInvocationTree call, Void nothing) {
            if (endsIn(call.getMethodSelect(), "this|super")) {
                TreePath statement = getCurrentPath().getParentPath(), block = statement.getParentPath();
                boolean isFirst = block.getLeaf() instanceof BlockTree body
                    && body.getStatements().get(0) == statement.getLeaf()
                    && statement.getLeaf() instanceof ExpressionStatementTree
                    && block.getParentPath().getLeaf() instanceof MethodTree method
                    && method.getReturnType() == null;
                require(isFirst, "8.8.7, only a constructor begins by calling another");
            }
            return super.visitMethodInvocation(call, nothing);
        }

        @Override
        public Void visitClass(ClassTree type, Void nothing) {
            String own = isInterface(type) ? "" : " final";
            requireAmong(type.getModifiers(), ACCESS + "abstract static sealed non-sealed strictfp" + own);
            for (Tree member : type.getMembers()) {
                if (member instanceof VariableTree field) {
                    String allowed = isInterface(type) ? "public " : ACCESS + "transient volatile ";
                    requireAmong(field.getModifiers(), allowed + "static final");
                } else if (member instanceof MethodTree method) {
                    requireAmong(method.getModifiers(), switch (type.getKind()) {
                        case ANNOTATION_TYPE -> "public abstract";
                        case INTERFACE -> "public private abstract default static strictfp";
                        default -> method.getReturnType() == null
                            ? ACCESS
                            : ACCESS + "abstract static final synchronized native strictfp";
                    });
                }
            }
            return super.visitClass(type, nothing);
        }

        static boolean isInterface(ClassTree type) {
            return type.getKind() == Tree.Kind.INTERFACE || type.getKind() == Tree.Kind.ANNOTATION_TYPE;
        }

        void requireAmong(ModifiersTree modifiers, String allowed) {
            var written = modifiers.getFlags().stream().map(Modifier::toString).toList();
            require(List.of(allowed.split(" ")).containsAll(written), "8 and 9, the modifiers of a declaration");
        }
    }

    static class Counter extends TreeScanner<Void, Void> {
        int types, methods, variables, statements, lambdas, casts;
        final ToLongFunction<Tree> start;

        Counter(ToLongFunction<Tree> start) {
            this.start = start;
        }

        @Override
        public Void scan(Tree tree, Void nothing) {
            if (tree instanceof AnnotationTree) return null;
            else if (tree instanceof ClassTree) types++;
            else if (tree instanceof VariableTree) variables++;
            // A case is no statement, but the `b;` of `case a -> b;` is one, in a switch expression too.
            else if (tree instanceof CaseTree rule) statements += rule.getBody() instanceof ExpressionTree ? 1 : 0;
            else if (tree instanceof StatementTree) statements++;
            else if (tree instanceof LambdaExpressionTree) lambdas++;
            else if (tree instanceof TypeCastTree) casts++;
            return super.scan(tree, nothing);
        }

        @Override
        public Void visitClass(ClassTree type, Void nothing) {
            for (Tree member : type.getMembers()) {
                if (member instanceof MethodTree method) {
                    methods++;
                    // javac gives a compact constructor the record's components, which are written before it.
                    for (Tree parameter : method.getParameters()) {
                        if (start.applyAsLong(parameter) > start.applyAsLong(method)) variables++;
                    }
                    scan(method.getBody(), null);
                } else {
                    scan(member, null);
                }
            }
            return null;
        }
    }
}
