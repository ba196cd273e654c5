#![deny(deprecated)]

rte_runtime::rte! {
    #[derive(Debug)]
    alphabet u8 {
        #[non_exhaustive]
        A/0 = b'a',
    }

    #[repr(u8)]
    let one = A;
    #[cfg_attr(all(), inline)]
    assert subset(one, A);

    #[engine(nfa)]
    #[tables(small)]
    matcher Any = _;

    selector Pick {
        #[cfg_attr(all(), cost(1))]
        goal -> () {
            #[derive(Default)]
            A => (),
        }
    }

    #[allow(unused_attributes)]
    #[repr(u8)]
    let allowed = A;
}

rte_runtime::rte! {
    alphabet u8 { #[cfg_attr()] A/0 = b'a', #[cfg_attr(all())] B/0 = b'b' }
}

fn main() {}
