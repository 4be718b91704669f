//! The crate mpchash. bench/README.md describes the protocol.

use std::ffi::c_long;
use std::{env, fs, io};

use mpchash::HashRing;

extern "C" {
    /// The processor time so far, in microseconds.
    fn clock() -> c_long;
}

fn read_lines(variable: &str) -> Vec<&'static str> {
    let path = env::var(variable).expect("the job is incomplete");
    let text = fs::read_to_string(path).expect("cannot read the nodes or the keys");
    text.leak().lines().collect()
}

fn main() {
    let ring = HashRing::new();
    for name in read_lines("BENCH_NODES") {
        ring.add(name);
    }
    let keys = read_lines("BENCH_KEYS");
    let mut owners = vec![""; keys.len()];

    println!("ready");
    for request in io::stdin().lines().map_while(Result::ok) {
        let words: Vec<&str> = request.split(' ').collect();
        let [first, count, passes] = [1, 2, 3].map(|i| words[i].parse().expect("not a number"));
        let start = unsafe { clock() };
        for _ in 0..passes {
            for (key, owner) in keys[first..first + count].iter().zip(&mut owners) {
                *owner = *ring.node(key).expect("the ring is empty").node();
            }
        }
        let elapsed = unsafe { clock() } - start;
        match words[0] {
            "owners" => println!("{}", owners[..count].join(" ")),
            _ => println!("{}", elapsed * 1000),
        }
    }
}
