//! S-expressions.

use crate::support::budget::Halt;

pub enum Expression {
    Word(Box<str>),
    List(Vec<Expression>),
}

pub fn unknown(what: &str) -> Halt {
    Halt::GaveUp(format!("cannot read `{what}`"))
}

pub fn read_all(text: &str) -> Result<Vec<Expression>, Halt> {
    let (mut open_lists, mut innermost) = (Vec::new(), Vec::new());
    let code = text.lines().map(|line| line.split(';').next().unwrap_or_default());
    for piece in code.flat_map(|line| line.split_inclusive(['(', ')', ' '])) {
        let word = piece.trim_end_matches(['(', ')', ' ']);
        innermost.extend((!word.is_empty()).then(|| Expression::Word(word.into())));
        if piece.ends_with('(') {
            open_lists.push(std::mem::take(&mut innermost));
        } else if piece.ends_with(')') {
            let closed = std::mem::replace(&mut innermost, open_lists.pop().ok_or_else(|| unknown(")"))?);
            innermost.push(Expression::List(closed));
        }
    }
    if open_lists.is_empty() { Ok(innermost) } else { Err(unknown("(")) }
}

impl Expression {
    pub fn word(&self) -> Result<&str, Halt> {
        if let Expression::Word(word) = self { Ok(word) } else { Err(unknown("(")) }
    }

    /// The operator and its operands. A word alone has none.
    pub fn application(&self) -> Result<(&str, &[Expression]), Halt> {
        match self {
            Expression::Word(word) => Ok((word, &[])),
            Expression::List(items) => {
                let (operator, operands) = items.split_first().ok_or_else(|| unknown("()"))?;
                Ok((operator.word()?, operands))
            }
        }
    }
}
