//! Input for the lints, which is never compiled. A comment gives the advice for its line.

fn flagged() {
    point.x == (point.x); // both sides are the same
    a - a; // both sides are the same
    self.total = price + self.total; // use `+=` or `-=`
    left = left - 1; // use `+=` or `-=`
    0 != names.len(); // use `is_empty`
    0 < names.len(); // use `is_empty`
    !!ready; // drop the `!`
    !(a == b); // drop the `!`
    !found.is_some(); // drop the `!`
    byte >= 48 && byte < 58; // use a range's `contains`
    byte < 58 && byte >= 48; // use a range's `contains`
    (bits + width - 1) / width; // use `div_ceil`
    ((width - 1) + bits) / width; // use `div_ceil`
    size & (size - 1) == 0; // use `is_power_of_two`, and mind 0
    0x0 != (size - 1) & size; // use `is_power_of_two`, and mind 0
    (hash >> 27) | (hash << 5); // use `rotate_left`
    names.iter().filter(is_short).next(); // use `find`
    names.iter().rev().map(shorten).count(); // use `len`
}

fn similar_but_fine() {
    next() == next();
    point.x == point.y;
    left = 1 - left;
    names.len() == 1;
    names.len() < 0;
    !(a < b);
    byte >= 48 && other < 58;
    (bits + width - 1) / height;
    (bits + width - 2) / width;
    size & (other - 1) == 0;
    (hash >> 26) | (hash << 5);
    (hash >> 200) | (hash << 120);
    (seed >> 27) | (hash << 5);
    names.filter().next();
    names.iter().filter(is_short).map(shorten).count();
}
