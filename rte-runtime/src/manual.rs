//! The manual. Start with the [tutorial].

macro_rules! pages {
    ($($name:ident)*) => {$(
        #[doc = rte_macros::manual_page!($name)]
        pub mod $name {}
    )*};
}

pages! {
    tutorial language matchers graphs rewriters selectors grammars engines embedded command
    performance limits how_it_works
}
