rte_runtime::rte! {
    alphabet [u8; 5] { Row/0 = [a, b, c, d, e] }

    grammar Diagonal =
        | Row[0, 0, 0, 0, 0] | Row[1, 1, 1, 1, 1] | Row[2, 2, 2, 2, 2]
        | Row[3, 3, 3, 3, 3] | Row[4, 4, 4, 4, 4] | Row[5, 5, 5, 5, 5]
        | Row[6, 6, 6, 6, 6] | Row[7, 7, 7, 7, 7] | Row[8, 8, 8, 8, 8];
}

fn main() {}
