rte_runtime::rte! {
    #[notation(prefix_bar)]
    alphabet (u8, u8) {
        Digit/0 = (0, 0..=9), Sign/0 = (1, 0 | 1), Any/0 = (2, _), Rest/0 = (3, ..),
        Nested/0 = whole @ (4, part), Byte/0 = (5, byte), List/.. = (6, 0), bar = (7, _),
    }

    rewriter Unbuildable {
        List() => List(Digit, Sign, Any, Rest, Nested[0, 0]),
        Digit => Byte,
        Sign => Byte[1, 2],
        Any => Byte[byte: 1],
    }
}

fn main() {}
