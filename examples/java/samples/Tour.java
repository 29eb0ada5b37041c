// Every construct of Java 17, and the places where a parser must read far ahead. It parses, but does not compile.
@Deprecated package a.record.b;

import java.util.*;
import static java.lang.Math.max;
import static java.lang.Math.*;

public sealed abstract class Tour<@A T extends Comparable<? super T> & Cloneable> extends Base<T>.Inner
        implements I, a.b.@A J permits Open, a.Shut {
    static final long N = 0x7fff_ffffL + 0b1_0 + 0_7, M[] = {1, 2,}, E[][] = {{,}, {}};
    private transient volatile double d = 1. + .5e-3 + 1e9f + 0x1.8p1 + 09.5 + 1.f;
    char c = '\u0041', \u0064\u0064 = '\'', half = '\uD800', octal = '\377';
    String s = "\\u \"\s\uD83D\uDE00", block = """
        a "quoted" ""word"" \
        \""" """;
    Map<String, List<List<int @A []>>> deep = new HashMap<>() {{ put(null, null); }};;

    static { }
    { }

    <U> Tour(Outer Outer.this, final U @A ... rest) throws E1, E2 { outer.<U>super(rest); }
    Tour() { this(0); }

    protected synchronized native <U> @A U old(Tour<T> this, int a[])[];

    void statements(int record, int var, int yield) {
        ;
        a.b.c.d x; a.b.c.d = x; a.b[] y = null; a.b[i] = y; a<b, c<d>> e = f < g, h = i >> j >>> k;
        final var z = (int) +1 + (a) - b + (a<b>) c + (a < b ? c : d) + (a & b) + (a & b) ~c;
        record = non-sealed; yield = 1; yield++; i = a+++b - -c; i >>>= 1; i = a / /* */ b;
        record Pair<L, R>(@A L left, R... right) implements I { Pair { } static int count; }
        enum Local { }
        interface Near { }
        abstract class Far { }
        outer: for (int i = 0, j; ; i++, --j) for (final var v : vs) if (a) if (b) continue outer; else break;
        for (i = 0, j(); i < n;) while (a) do assert a : b; while (c);
        if (a) l: while (b) for (;;) if (c) return; else throw e; else synchronized (this) { }
        try (var in = open(); this.out; a.b;) { } catch (final A | b.B e) { } finally { }
        switch (a) { case 1, 2: case 3: f(); int k; break; default: }
        switch (a) { case A -> f(); case (int) B -> { } default -> throw e; }
        switch (a) { }
    }

    Object expressions() {
        f(x -> y -> x, () -> { }, (a, b) -> a, (int a, final B b, T... c) -> a, (var a) -> a, a ? b -> c : d -> e);
        f((R & S) () -> a + b, (F) x -> x instanceof T ? a : b, (a) (b) (c), (T[]) null, (@A int) c);
        f(a < b, c > d, a<b, c>::d, int[]::new, T::<U>new, super::f, T.super::f, record::f, a.var::f, g()::h);
        f(o instanceof final T<U> t && t != null, o instanceof int[] == true, o instanceof T<?> || !p);
        f(int[].class, void.class, a.B[][].class, a.B.this.c, a.B.super.c, super.<T>f(), this.yield());
        f(new int[1][2][], new T @A [] {a}[0], a.new <T> B<>(), new a.@A B<C>() { void f() { } }.f()[0]--);
        return -switch (a) { case 1 -> x -> x; case c ? d : e -> f; default -> { yield ++x; } }
            + switch (a) { default: yield (T) x; };
    }
}

non-sealed strictfp interface Open extends I, J { int N = 1; default void f() { } private static void g() { } }
enum Kind implements I { @A ONE, TWO(2) { void f() { } }, ; Kind() { } }
@A(a = {1, @B,}, b = (int) 2) @B({}) @C(x ? y : z) @D() @interface Note { int[] values() default {(int) 1}; int N = 0; }
;
