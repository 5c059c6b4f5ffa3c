mod boolean;
mod rational;

use super::Order;

const ORDERS: [Order; 3] = [Order::Lex, Order::GradedLex, Order::GradedReverseLex];

fn name(variable: u32) -> char {
    ['x', 'y', 'z'][variable as usize]
}
