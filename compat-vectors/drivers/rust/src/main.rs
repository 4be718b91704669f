//! Drives mpchash, with `String` nodes and keys.

use mpchash::HashRing;
use std::io::{stdin, stdout, BufWriter, Result, Write};

fn decode(hex: &str) -> String {
    let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).expect("hex digits");
    String::from_utf8((0..hex.len()).step_by(2).map(byte).collect()).expect("a key in UTF-8")
}

fn main() -> Result<()> {
    let mut answers = BufWriter::new(stdout().lock());
    let mut ring = HashRing::<String>::new();
    for request in stdin().lines() {
        match request?.split('\t').collect::<Vec<_>>()[..] {
            ["ring", _] => ring = HashRing::new(),
            ["node" | "add", name, ..] => ring.add(name.to_owned()),
            ["build"] => {}
            ["remove", name] => ring.remove(&name.to_owned()),
            ["get", key] => {
                let token = ring.node(&decode(key)).expect("an owner");
                writeln!(answers, "{}", token.node())?;
            }
            ["position", key] => writeln!(answers, "{:016x}", ring.position(&decode(key)))?,
            ["tokens", key] => {
                let tokens = ring.replicas(&decode(key), 8);
                let names: Vec<_> = tokens.iter().map(|token| token.node().as_str()).collect();
                writeln!(answers, "{}", names.join("\t"))?;
            }
            ref other => panic!("unknown request {other:?}"),
        }
    }
    answers.flush()
}
