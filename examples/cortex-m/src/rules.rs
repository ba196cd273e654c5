//! A language of filter rules for a sensor, in postfix: `t9<h3>&` is `t < 9 && h > 3`.

use rte_cortex_m::host;

/// Prints one instruction of an accumulator machine.
fn emit(instruction: &[u8]) {
    host::write(" ");
    host::write(instruction);
}

rte_runtime::rte! {
    alphabet u8 {
        Sensor/0 = name @ (b't' | b'h'),
        Digit/0 = digit @ b'0'..=b'9',
        Binary/2 = op @ (b'+' | b'-' | b'*' | b'/' | b'<' | b'>' | b'&' | b'|'),
        Not/1 = b'!',
    }

    let number = Sensor | Digit | Binary[b'+' | b'-' | b'*' | b'/'](number, number);
    let truth = Binary[b'<' | b'>'](number, number) | Binary[b'&' | b'|'](truth, truth) | Not(truth);
    assert disjoint(number, truth);

    /// The type of a node, or why it is forbidden. A node that no rule fits is ill typed.
    pub matcher Vet {
        MayDivideByZero = Binary[b'/'](_, !Digit[b'1'..=b'9']);
        Number = number;
        Truth = truth;
    }

    /// Folds the constants that stay digits, and drops what changes nothing. No result is longer than
    /// the rule that it came from, and the macro proves that none needs vetting for its type again.
    #[preserves(truth)]
    pub rewriter Simplify {
        Binary[b'+'](Digit[a], Digit[b]) if a + b <= b'0' + b'9' => Digit[a + b - b'0'],
        Binary[b'+' | b'-'](?x, Digit[b'0']) | Binary[b'*' | b'/'](?x, Digit[b'1']) => ?x,
        Binary[b'&' | b'|'](?x, ?x) | Not(Not(?x)) => ?x,
        Binary[b'&'](Not(?x), Not(?y)) => Not(Binary[b'|'](?x, ?y)),
    }

    /// A reading compared with a constant, which the sensor's own comparator can watch.
    pub matcher Threshold =
        Binary[b'<' | b'>'](sensor @ Sensor, limit @ Digit)
        | Binary[b'<' | b'>'](limit @ Digit, sensor @ Sensor);

    /// The shortest code. `=x` loads `x`, `+x` adds it, `^` pushes, and `$` is the popped value.
    #[exhaustive]
    pub selector Compile {
        value -> () {
            #[cost(1)] leaf @ operand => emit(&[b'=', leaf]),
            #[cost(1)] Binary[op](value, right @ operand) => emit(&[*op, right]),
            #[cost(1)] Binary[op @ (b'+' | b'*')](left @ operand, value) => emit(&[*op, left]),
            #[cost(1)] Binary[op](pushed, value) => emit(&[b'$', *op]),
            #[cost(1)] Not(value) => emit(b"!"),
        }
        pushed -> () {
            #[cost(1)] value => emit(b"^"),
        }
        operand -> u8 {
            Sensor[name] => *name,
            Digit[digit] => *digit,
        }
    }
}
