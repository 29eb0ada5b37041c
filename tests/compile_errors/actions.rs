use rcfg::rcfg;

rcfg! {
    grammar Arity;
    pub Sum: i64 = {
        Sum "+" Digit "!"? Digit* => |sum, digit| sum + digit,
        "-" Digit                 => |minus, digit| -digit,
        "zero"                    => |_| 0,
    };
    Digit: i64 = ['0'..='9'] => |digit| i64::from(digit as u8 - b'0');
}

rcfg! {
    grammar Types;
    pub Argument: usize = Name "=" Name => |key: &str, value: u32| key.len();
    pub Returned: usize = Name => |name| name;
    pub Function: usize = Name => sum;
    pub Passed: usize = Name;
    Name = <['a'..='z']+>;
}

fn sum(a: usize, b: usize) -> usize {
    a + b
}

fn main() {}
