//! A first program: one matcher, one selector and one grammar.

enum Shape {
    Square(u32),
    Beside,
    Turned,
}

rte_runtime::rte! {
    include "src/shapes.rte";

    matcher Redundant {
        FullTurn = Turned(Turned(_));
        TurnedSquare = Turned(Square);
    }

    selector Area {
        area -> u32 {
            Square[side] => side * side,
            Beside(left @ area, right @ area) => left + right,
            Turned(shape @ area) => shape,
        }
    }
}

rte_runtime::rte! {
    alphabet char { Open = '<', Close = '>' }

    grammar Depth {
        nested -> u32 { (Open, inner @ nested*, Close) => inner.max().unwrap_or(0) + 1 }
    }
}

fn main() {
    let shape = [Shape::Square(2), Shape::Turned, Shape::Square(3), Shape::Beside];
    assert_eq!(Redundant::count(&shape), Ok(1));
    assert_eq!(Area::select(&shape), Ok(13));
    assert_eq!(Depth::parse(&['<', '<', '>', '<', '>', '>']), Ok(2));
}
