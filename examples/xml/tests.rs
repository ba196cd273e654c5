use std::io::{BufReader, Read, repeat};

use crate::validate::validate;

fn fault(xml: &str) -> String {
    validate(xml.as_bytes()).unwrap_err().to_string()
}

/// A catalog of one book with these children, which start on line 3.
fn book(children: &str) -> String {
    format!("<catalog>\n<book id='b'>\n{children}\n</book>\n</catalog>\n")
}

#[test]
fn the_samples_are_what_their_names_say() {
    assert_eq!(validate(include_str!("catalog.xml").as_bytes()), Ok(()));
    assert_eq!(validate(&b"<catalog/>"[..]), Ok(()));
    assert_eq!(
        fault(include_str!("broken.xml")),
        "line 5: found `Year` as child 2 of `Book`; expected `Author` or `Editor`"
    );
}

#[test]
fn a_missing_child_is_at_the_end_tag() {
    assert_eq!(
        fault(&book("<title>T</title>")),
        "line 4: `Book` ends after 1 child; expected `Author` or `Editor`"
    );
    assert_eq!(
        fault(&book("<title/>")),
        "line 3: `Title` has no children; expected `Em`, `Number` or `Text`"
    );
}

#[test]
fn counts_text_attributes_and_names_are_checked() {
    assert_eq!(
        fault(&book(&format!("<title>T</title>{}", "\n<editor>E</editor>".repeat(4)))),
        "line 7: found `Editor` as child 5 of `Book`; expected `Year`, `Note` or no more children"
    );
    assert_eq!(
        fault(&book("<title>T</title><author>A</author><year>\n\n soon\n</year>")),
        "line 5: found `Text` as child 1 of `Year`; expected `Number`"
    );
    assert_eq!(
        fault("<catalog><book/></catalog>"),
        "line 1: found `Book` as child 1 of `Catalog`; \
         expected `Section`, `Book[tag if has(tag, \"id\")]` or no more children"
    );
    assert_eq!(
        fault("\n<shop/>"),
        "line 2: found `UnknownElement` at the root; expected `Catalog`"
    );
}

#[test]
fn every_kind_of_markup_counts_its_lines() {
    let xml = "<?xml version='1.0'\n?>\n<!DOCTYPE catalog [\n]>\r\n<!--\n-->\n<?pi\n?><catalog\n>\n\
               <book\nid='\n'><title>a\n&amp;<![CDATA[\n]]></title\n><author>A</author><note\n/>\n\
               <wrong/>";
    for capacity in [1, 7, 1024] {
        let fault = validate(BufReader::with_capacity(capacity, xml.as_bytes())).unwrap_err();
        assert_eq!(fault.line, xml.lines().count(), "{fault}");
    }
}

#[test]
fn malformed_xml_has_a_line_too() {
    assert_eq!(fault("<!-- -->\n"), "line 2: there is no root element");
    assert_eq!(fault("<catalog>\n"), "line 2: the input ends inside an element");
    assert_eq!(fault("<catalog/>\n<catalog/>\n\n"), "line 2: content after the root element");
    for wrong in ["</book>", "<book id=b>", "<book id='b' id='c'>", "<book"] {
        assert!(fault(&format!("<catalog>\n{wrong}")).starts_with("line 2: "), "{wrong}");
    }
}

#[test]
fn it_stops_reading_at_the_first_fault() {
    let endless = BufReader::new(b"<catalog>\n<year>".chain(repeat(b'1')));
    assert_eq!(validate(endless).unwrap_err().line, 2);
}
