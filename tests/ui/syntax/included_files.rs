rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    include "typo.rte";
    include "circular.rte";
    include "deep0.rte";
    include "unclosed.rte";
    include "latin1.rte";
    include "utf16.rte";
    include "huge.rte";
    include "mismatched.rte";
    include "curly.rte";
}

fn main() {}
