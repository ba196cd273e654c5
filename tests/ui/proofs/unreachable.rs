#![deny(deprecated)]

rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    matcher Alone { Any = S(_); One = S(Z); }

    matcher Together {
        Zero = S(Z);
        Other = S(!Z);
        Hidden = S(_);
        #[allow(unreachable_patterns)]
        Allowed = S(S(_));
    }

    matcher AfterGuard { Twin = P(x @ _, y @ _) if x == y; Pair = P(_, _); }
}

fn main() {}
