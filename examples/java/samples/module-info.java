import a.B;

@B open module open.module {
    requires transitive;
    requires static transitive requires.to;
    exports to to to, with;
    opens a.b;
    uses a.B;
    provides a.B with c.D, E;
}
