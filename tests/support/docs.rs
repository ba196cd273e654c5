//! The README and the manual, included so that `cargo test --doc` runs their examples.

macro_rules! pages {
    ($($name:ident = $path:literal,)*) => {$(
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    )*};
}

pages! {
    readme = "README.md",
    tutorial = "docs/tutorial.md",
    language = "docs/language.md",
    matchers = "docs/matchers.md",
    selectors = "docs/selectors.md",
    rewriters = "docs/rewriters.md",
    grammars = "docs/grammars.md",
    graphs = "docs/graphs.md",
    engines = "docs/engines.md",
    embedded = "docs/embedded.md",
}
