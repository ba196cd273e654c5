rte_runtime::rte! {
    alphabet u8 { Z/0 = b'z', S/1 = b's', P/2 = b'p' }

    let t0 = Z;
    let t1 = P(t0, t0); let t2 = P(t1, t1); let t3 = P(t2, t2); let t4 = P(t3, t3);
    let t5 = P(t4, t4); let t6 = P(t5, t5); let t7 = P(t6, t6); let t8 = P(t7, t7);
    let t9 = P(t8, t8); let t10 = P(t9, t9); let t11 = P(t10, t10); let t12 = P(t11, t11);
    let t13 = P(t12, t12); let t14 = P(t13, t13); let t15 = P(t14, t14); let t16 = P(t15, t15);
    let t17 = P(t16, t16); let t18 = P(t17, t17); let t19 = P(t18, t18); let t20 = P(t19, t19);
    let t21 = P(t20, t20); let t22 = P(t21, t21); let t23 = P(t22, t22); let t24 = P(t23, t23);
    let t25 = P(t24, t24); let t26 = P(t25, t25); let t27 = P(t26, t26); let t28 = P(t27, t27);
    let t29 = P(t28, t28); let t30 = P(t29, t29); let t31 = P(t30, t30); let t32 = P(t31, t31);
    let t33 = P(t32, t32); let t34 = P(t33, t33); let t35 = P(t34, t34); let t36 = P(t35, t35);
    let t37 = P(t36, t36); let t38 = P(t37, t37); let t39 = P(t38, t38); let t40 = P(t39, t39);
    assert empty(t40);
}

fn main() {}
