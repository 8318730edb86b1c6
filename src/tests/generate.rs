//! Seeded random programs that use the whole language.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const REGISTERS: [&str; 7] = ["a", "b", "c", "d", "e", "f", "g"];

pub struct Generator {
    pub random: Xoshiro256PlusPlus,
    registers: usize,
    /// Procedures p0, p1, ... that may be called from the one being written.
    callable: usize,
    may_restart: bool,
    /// Without outputs, hangs and endless loops, code can be put into a decider without harm.
    is_tame: bool,
    open_loops: u32,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        Self {
            registers: random.random_range(2..=4),
            random,
            callable: 0,
            may_restart: false,
            is_tame: false,
            open_loops: 0,
        }
    }

    /// The programs have a class of swaps with five or more registers.
    pub fn with_many_registers(seed: u64) -> Self {
        let mut generator = Self::new(seed);
        generator.registers = generator.random.random_range(5..=REGISTERS.len());
        generator
    }

    /// Any program at all. With `inputs`, every register is one.
    pub fn arbitrary(&mut self, has_inputs: bool) -> String {
        self.may_restart = !has_inputs;
        let (procedures, body) = (self.procedures(), (0..3).map(|_| self.block(2)).join(" "));
        let body = format!("{body} if {} {{ output true; }} {}", self.condition(1), self.block(2));
        let chain =
            REGISTERS[..self.registers].iter().rev().take(5).tuple_windows().filter(|_| self.registers >= 5);
        let body =
            chain.map(|(one, other)| format!("if detect {one} {{ swap {one}, {other}; }} ")).join("") + &body;
        let keyword = if has_inputs { "inputs" } else { "registers" };
        format!(
            "{keyword} {};\n{procedures}proc main() {{ output false; {body} }}",
            REGISTERS[..self.registers].join(", ")
        )
    }

    /// Decides `total >= k` or its negation, unless its random parts restart for ever.
    pub fn decider(&mut self) -> String {
        (self.is_tame, self.may_restart) = (true, self.random.random());
        self.registers = self.registers.min(3);
        let (procedures, before, between) = (self.procedures(), self.block(1), self.block(1));
        let (k, below): (u8, bool) = (self.random.random_range(1..=2), self.random.random());
        let ending =
            [String::new(), "while true { a -> b; }".into(), format!("while true {{ {} }}", self.block(1))];
        let registers = REGISTERS[..self.registers].join(", ");
        format!(
            "registers {registers};\n{procedures}\
             proc main() {{ output {below}; {before} while !count() {{ {between} gather(); }} output {}; {} }}
             proc count() {{ for i in 0..{k} {{ if detect a {{ a -> b; }} else {{ return false; }} }} return true; }}
             proc gather() {{ for r in [{registers}] {{ if r != a {{ while detect r {{ r -> a; }} }} }} }}",
            !below,
            ending[self.random.random_range(0..3)],
        )
    }

    /// A program that calls a procedure with several lists of registers, so that the copies differ only in those.
    pub fn with_copies(&mut self) -> String {
        let helpers =
            "proc helper() { if detect a { a -> c; } else if detect c { c -> a; } return detect d; }\n";
        let steps = [
            "if detect r { r -> s; } else { return false; }",
            "if helper() { swap a, b; swap b, a; }",
            "if !helper() { return detect r || detect s; }",
            "if detect s || detect r { helper(); }",
            "if detect s { s -> r; }",
            "if helper() { swap a, b; swap c, d; }",
            "if detect s { swap a, b; } else if detect r { swap c, d; }",
            "if (helper() && detect s) || detect r { swap c, d; }",
        ];
        let body = (0..4).map(|_| steps[self.random.random_range(0..steps.len())]).join(" ");
        let pools = [["a, b", "b, a", "c, d", "d, c"], ["a, b", "a, c", "a, d", "a, b"]];
        let pool = pools[self.random.random_range(0..pools.len())];
        let mut call = || {
            let arguments = pool[self.random.random_range(0..pool.len())];
            let output: bool = self.random.random();
            format!("if copy({arguments}) {{ output {output}; }}")
        };
        let calls = (0..4).map(|_| call()).join(" ");
        let twice = format!("proc twice() {{ {} {} }}", call(), call());
        format!(
            "registers a, b, c, d;\n{helpers}proc copy(r, s) {{ helper(); {body} return helper(); }}\n{twice}\n\
             proc main() {{ output false; copy(a, b); twice(); {calls} twice(); }}"
        )
    }

    fn procedures(&mut self) -> String {
        let texts = (0..self.random.random_range(0..=3)).map(|number| {
            let text = format!("proc p{number}() {{ {} return {}; }}\n", self.block(1), self.condition(1));
            self.callable += 1;
            text
        });
        texts.collect()
    }

    fn register(&mut self) -> &'static str {
        REGISTERS[self.random.random_range(0..self.registers)]
    }

    fn call(&mut self) -> String {
        format!("p{}()", self.random.random_range(0..self.callable))
    }

    fn block(&mut self, depth: u32) -> String {
        (0..self.random.random_range(0..=3)).map(|_| self.statement(depth)).join(" ")
    }

    fn loop_body(&mut self, depth: u32) -> String {
        self.open_loops += 1;
        let parts = [self.block(depth), self.jump(), self.block(0)];
        self.open_loops -= 1;
        parts.join(" ")
    }

    fn jump(&mut self) -> String {
        let keyword = if self.random.random() { "break" } else { "continue" };
        format!("if {} {{ {keyword}; }}", self.condition(0))
    }

    fn statement(&mut self, depth: u32) -> String {
        let (one, other) = (self.register(), self.register());
        match self.random.random_range(0..17) {
            0 | 1 => format!("swap {one}, {other};"),
            2 => "swap a, b;".to_owned(),
            3..=5 if self.callable > 0 => format!("{};", self.call()),
            6 if self.may_restart && one != "a" => format!("if detect {one} {{ restart; }}"),
            7 if !self.is_tame => format!("{one} -> {other};"),
            8 if !self.is_tame => format!("output {};", self.random.random::<bool>()),
            9 if depth > 0 => format!(
                "if {} {{ {} }} else {{ {} }}",
                self.condition(1),
                self.block(depth - 1),
                self.block(depth - 1)
            ),
            10 if depth > 0 && !self.is_tame => {
                format!("while {} {{ {} }}", self.condition(1), self.loop_body(depth - 1))
            }
            11 if !self.is_tame => format!("if {} {{ return {}; }}", self.condition(0), self.condition(0)),
            14 if depth > 0 => format!("for i in 0..2 {{ {} }}", self.loop_body(depth - 1)),
            15 | 16 if self.open_loops > 0 => self.jump(),
            12 => format!("while detect {one} {{ {one} -> {other}; }}"),
            _ => format!("if detect {one} {{ {one} -> {other}; }}"),
        }
    }

    fn condition(&mut self, depth: u32) -> String {
        match self.random.random_range(0..9) {
            0 => self.random.random::<bool>().to_string(),
            1..=3 if self.callable > 0 => self.call(),
            4 => format!("!{}", self.condition(depth)),
            5 if depth > 0 => format!("({} && {})", self.condition(depth - 1), self.condition(depth - 1)),
            6 if depth > 0 => format!("({} || {})", self.condition(depth - 1), self.condition(depth - 1)),
            _ => format!("detect {}", self.register()),
        }
    }
}
