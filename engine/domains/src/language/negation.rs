//! Works around `regex-syntax` negating a class wrongly when one range ends at U+D7FF and the next starts at U+E000.
//!
//! It takes the surrogates between them for a gap, and so puts both characters into the negation. Its difference of
//! classes is right, so a negated class that has such an end is rewritten as a difference from all characters.

use regex_syntax::ast::{
    Ast, ClassBracketed, ClassSet, ClassSetBinaryOp, ClassSetBinaryOpKind, ClassSetItem, ClassSetRange, Literal,
    LiteralKind,
};

/// Rewrites the classes of the pattern. The parser's limit on nesting bounds the recursion.
pub(super) fn mend(ast: &mut Ast) {
    match ast {
        Ast::ClassBracketed(class) => _ = mend_class(class),
        Ast::Repetition(repetition) => mend(&mut repetition.ast),
        Ast::Group(group) => mend(&mut group.ast),
        Ast::Alternation(alternation) => alternation.asts.iter_mut().for_each(mend),
        Ast::Concat(concat) => concat.asts.iter_mut().for_each(mend),
        _ => {}
    }
}

/// Like the two functions below, returns whether a character next to the surrogates is written inside.
fn mend_class(class: &mut ClassBracketed) -> bool {
    let at_risk = mend_set(&mut class.kind);
    if at_risk && class.negated {
        let span = class.span;
        let literal = |c| Literal { span, kind: LiteralKind::Verbatim, c };
        let all = ClassSetItem::Range(ClassSetRange { span, start: literal('\0'), end: literal(char::MAX) });
        let listed = std::mem::replace(&mut class.kind, ClassSet::Item(ClassSetItem::Empty(span)));
        let (lhs, rhs) = (Box::new(ClassSet::Item(all)), Box::new(listed));
        class.kind = ClassSet::BinaryOp(ClassSetBinaryOp { span, kind: ClassSetBinaryOpKind::Difference, lhs, rhs });
        class.negated = false;
    }
    at_risk
}

fn mend_set(set: &mut ClassSet) -> bool {
    match set {
        ClassSet::Item(item) => mend_item(item),
        ClassSet::BinaryOp(operation) => mend_set(&mut operation.lhs) | mend_set(&mut operation.rhs),
    }
}

fn mend_item(item: &mut ClassSetItem) -> bool {
    let borders = |literal: &Literal| matches!(literal.c, '\u{D7FF}' | '\u{E000}');
    match item {
        ClassSetItem::Literal(literal) => borders(literal),
        ClassSetItem::Range(range) => borders(&range.start) || borders(&range.end),
        ClassSetItem::Bracketed(class) => mend_class(class),
        ClassSetItem::Union(union) => union.items.iter_mut().map(mend_item).filter(|&found| found).count() > 0,
        _ => false,
    }
}
