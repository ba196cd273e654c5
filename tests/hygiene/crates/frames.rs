// Prints the stack that each call takes with 10, 260 and 320 rules. The test appends the rules.

#[derive(PartialEq)]
enum Op {
    Const(u32),
    Neg,
    Add,
}

const PAINT: u8 = 0xA5;
const AREA: usize = 512 << 10;

#[inline(never)]
fn paint() -> *const u8 {
    let area = [PAINT; AREA];
    std::hint::black_box(area.as_ptr())
}

/// How much of the painted stack below this frame `call` writes to.
fn stack_of(call: fn()) -> usize {
    let lowest = paint();
    call();
    // The pages of a thread's stack stay mapped, and the reads are volatile.
    AREA - (0..AREA).take_while(|at| unsafe { lowest.add(*at).read_volatile() } == PAINT).count()
}

fn main() {
    for at in 0..rules_10::CALLS.len() {
        let [few, wide, many] = [rules_10::CALLS, rules_260::CALLS, rules_320::CALLS].map(|calls| stack_of(calls[at].1));
        println!("{} {few} {wide} {many}", rules_10::CALLS[at].0);
    }
}
