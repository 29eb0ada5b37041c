pub struct Node {
    pub weight: u32,
}

rcfg::rcfg! {
    pub grammar Typing;

    pub Weight: u32 = {
        "(" Leaf ")" => |leaf| leaf., // the cursor
        "-"          => 0,
    };
    Leaf: Node = "x" => Node { weight: 1 };
}
