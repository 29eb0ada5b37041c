//! The `unsafe` code of the run-time crate, against plain safe code. CI also runs this under AddressSanitizer.

use std::fmt::Debug;
use std::rc::Rc;

use raw::{Buffer, Stack, skip_run, skip_run_portably};

extern crate alloc;

// As a module, so that rustc alone can build this file, with a sanitiser or for another processor.
#[allow(dead_code, unused_imports)]
#[path = "../src/raw/mod.rs"]
mod raw;

/// Every length up to four blocks, every start, and each possible byte as the one that ends the run.
fn check_runs<const N: usize>(ranges: [(u8, u8); N]) {
    for inside in [true, false] {
        let belongs = |byte: u8| ranges.iter().any(|&(first, last)| (first..=last).contains(&byte)) == inside;
        let (members, others): (Vec<u8>, Vec<u8>) = (0..=255).partition(|&byte| belongs(byte));
        let mut turn = 0;
        for len in 0..=66 {
            for (start, stop) in (0..=len).flat_map(|start| (start..=len).map(move |stop| (start, stop))) {
                turn += 1;
                // An allocation of just this size lets the sanitiser see a read past the end.
                let byte = |at: usize| {
                    if at == stop { others[turn % others.len()] } else { members[(turn + at) % members.len()] }
                };
                let bytes: Box<[u8]> = (0..len).map(byte).collect();
                let found = [skip_run, skip_run_portably].map(|skip| skip(&bytes, start, inside, ranges));
                assert_eq!(found, [stop; 2], "{bytes:?} from {start}, inside {ranges:?}: {inside}");
            }
        }
    }
}

#[test]
fn runs_end_at_the_first_other_byte_at_every_length_and_alignment() {
    check_runs([(b' ', b' ')]);
    check_runs([(0x00, 0x1F), (b'"', b'"'), (b'\\', b'\\')]);
    check_runs([(b'0', b'9'), (b'A', b'Z'), (b'_', b'_'), (b'a', b'z')]);
    check_runs([(0x7E, 0x81), (0xFF, 0xFF)]);
    check_runs([(0x01, 0xFF)]);
    check_runs([(0x00, 0xFE)]);
}

/// Does the same to a stack and to a `Vec`, for long enough to leave the buffer.
fn check_stack<T: Clone + Debug + PartialEq>(make: impl Fn(usize) -> T) {
    for steps in [0, 3, 40, 700] {
        let mut buffer = Buffer::<64>::EMPTY;
        let (mut stack, mut model) = (Stack::new(&mut buffer), Vec::new());
        let mut random = steps as u64;
        for step in 0..steps {
            random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            let count = ((random >> 40) as usize % 5).min(model.len());
            match random >> 60 {
                0 => assert_eq!(stack.split_off(count), model.split_off(model.len() - count)),
                1 if count > 0 => assert_eq!(Some(stack.pop()), model.pop()),
                2 => {
                    let mut drain = stack.drain(count);
                    model
                        .split_off(model.len() - count)
                        .into_iter()
                        .take(count / 2)
                        .for_each(|value| assert_eq!(drain.take(), value));
                }
                _ => {
                    stack.push(make(step));
                    model.push(make(step));
                }
            }
            assert_eq!((stack.len(), stack.last()), (model.len(), model.last()));
            assert_eq!(stack.since(0), model);
        }
    }
}

#[test]
fn a_stack_behaves_as_a_vec_whatever_its_values_are() {
    #[derive(Clone, Debug, PartialEq)]
    #[repr(align(64))]
    struct Aligned(usize);

    check_stack(|step| step as u8);
    check_stack(|step| step.to_string());
    check_stack(|_| ());
    check_stack(Aligned);
    check_stack(|step| [step; 20]);
}

#[test]
fn a_stack_drops_each_value_once() {
    let counted = Rc::new(());
    check_stack(|_| Rc::clone(&counted));
    assert_eq!(Rc::strong_count(&counted), 1);
}

#[test]
#[should_panic(expected = "took more from a stack")]
fn taking_too_much_panics() {
    let mut buffer = Buffer::<64>::EMPTY;
    let mut stack = Stack::new(&mut buffer);
    stack.push(1);
    stack.drain(2);
}
