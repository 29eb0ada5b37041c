/* Typedef names, and what hides them. Without any one line that ends in `// needed`, the file has a syntax error. */

typedef int T, U;

int by_a_parameter(int T) { return T * 2; }
T after_a_prototype(int T, int V);
T (*returns_a_function(int U))(int T) { T * x = 0; return U, x, (T (*)(T)) 0; }
void takes_a_function(int (T), T t, T (*U));
int in_the_old_style(a, b) T a; T *b; { return a + *b; }

void by_an_inner_block(void) {
    {
        int T = 1; // needed
        T++;
    }
    T x, U = sizeof(U + 1), y = U;
    for (int T = 0; T < 1; T++)
        if (x) T--;
    T z;
    {
        typedef char x; // needed
        x const *p;
        { x x = 1; x += 1; }
    }
}

void by_an_enumerator(void) {
    if (sizeof(enum { T = sizeof(T), V = T + 1 })) (void) (T + V);
    T x;
    while (x) (void) sizeof(enum { U });
    U y;
    struct { enum { U } e; } s; // needed
    x = U + 1;
}

struct members { T T; unsigned U : 1; const T : 1; U : 1; };

void labels_and_the_rest(void) {
T:  goto T;
    const T U;
    _Atomic(T) a; _Atomic T b; _Alignas(8) unsigned long const long c<:2:> = <% [1] = (T) {1} %>;
    _Static_assert(_Generic(a+++b, T: _Alignof(T), default: 0x1p-2f > L'\x41'), "a" u8"b");
}
