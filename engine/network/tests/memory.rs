//! Memory stays flat under edits and under enumeration. It has a program of its own, to count every allocation.

#![allow(unsafe_code, reason = "an allocator is an unsafe trait")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use tenon_network::{Argument, Network, Options, constraint};

struct Counting;

static IN_USE: AtomicUsize = AtomicUsize::new(0);

// SAFETY: each call goes unchanged to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        IN_USE.fetch_add(layout.size(), Ordering::Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        IN_USE.fetch_sub(layout.size(), Ordering::Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Memory rises and falls between collections, so the peaks of two long stretches are compared.
fn assert_flat(what: &str, samples: &[usize]) {
    let (early, late) = samples.split_at(samples.len() / 2);
    let [early, late] = [early, late].map(|half| half.iter().copied().max().unwrap());
    assert!(late < early + early / 10, "{what}: memory grew from {early} to {late} bytes");
}

#[test]
fn memory_stays_flat() {
    const ROUNDS: i64 = 40_000;
    let mut samples = Vec::with_capacity(ROUNDS as usize / 100);
    let mut net = Network::new();
    let (x, y) = (net.int("x", 0..=1 << 40).unwrap(), net.int("y", 0..=9).unwrap());
    for round in 0..ROUNDS {
        let z = net.int(&format!("z{round}"), 0..=20).unwrap();
        net.post(x.ge(round) | x.eq(round / 2) | (z * y).gt(30)).unwrap();
        net.post(constraint("all_different", [Argument::ints([x, y, z])]).unwrap()).unwrap();
        assert_eq!(net.solve().unwrap().count(), 1);
        net.remove(z).unwrap();
        samples.extend((round % 100 == 0).then(|| IN_USE.load(Ordering::Relaxed)));
    }
    assert_flat("adding and removing", &samples);

    samples.clear();
    let (mut net, mut count) = (Network::new(), 0);
    let (x, y) = (net.int("x", 0..=1 << 40).unwrap(), net.int("y", 0..=9).unwrap());
    net.post(x.ge(y)).unwrap();
    let sample = |_: &_| {
        count += 1;
        samples.extend((count % 100 == 0).then(|| IN_USE.load(Ordering::Relaxed)));
        ControlFlow::Continue(())
    };
    net.for_each_solution(&Options::new().solutions(ROUNDS as u64), sample).unwrap();
    assert_flat("enumerating", &samples);
}
