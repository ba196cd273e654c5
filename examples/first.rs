//! Finds patterns in an expression that is written in postfix.

use rte_runtime::{Error, rte};

#[derive(Debug)]
enum Op {
    Const(i32),
    Reg(u8),
    Add,
    Mul,
}

rte! {
    alphabet Op { Const/0, Reg/0, Add/2, Mul/2 }

    let constant = Const | Add(constant, constant) | Mul(constant, constant);

    matcher Peephole {
        Fold = constant & !Const;
        AddZero = Add(Reg[1..], Const[0]);
        MulAdd = Add(Mul(_, _), _);
    }
}

fn report(tokens: &[Op]) -> Result<Vec<String>, Error> {
    let mut lines = Vec::new();
    for found in Peephole::find_iter(tokens) {
        let found = found?;
        lines.push(format!("{:?} at {:?}", found.rule(), &tokens[found.range()]));
    }
    Ok(lines)
}

/// 2 * 3 + (r1 + 0)
const TOKENS: [Op; 7] =
    [Op::Const(2), Op::Const(3), Op::Mul, Op::Reg(1), Op::Const(0), Op::Add, Op::Add];

fn main() -> Result<(), Error> {
    println!("{}", report(&TOKENS)?.join("\n"));
    Ok(())
}

#[test]
fn each_rule_fires_once() {
    let expected = [
        "Fold at [Const(2), Const(3), Mul]",
        "AddZero at [Reg(1), Const(0), Add]",
        "MulAdd at [Const(2), Const(3), Mul, Reg(1), Const(0), Add, Add]",
    ];
    assert_eq!(report(&TOKENS).unwrap(), expected);
}
