//! Determinants of an integer system, with a different prime in each lane.

use std::array::from_fn;
use std::collections::HashMap;

use itertools::Itertools;
use num_bigint::BigInt;

use super::elimination::record_determinants;
use super::lanes::{Block, LANES, Moduli, canonical};
use super::lift::Lifter;
use super::program::{ONE, Program, Recorder, Step};
use super::system::System;
use super::{singular, tolerated_failures};
use crate::algebra::modular::Prime;
use crate::error::{Error, Result};
use crate::platform::parallel::*;
use crate::progress::Progress;

pub(super) fn determinants(system: &System<BigInt>) -> Result<Vec<BigInt>> {
    let (mut recorder, mut inputs, mut loaded) = (Recorder::new(), Vec::new(), HashMap::new());
    let load = |recorder: &mut Recorder, entry| {
        *loaded.entry(entry).or_insert_with(|| {
            inputs.push(entry);
            recorder.record(Step::Input)
        })
    };
    let outputs = record_determinants(system, &mut recorder, load, ONE).ok_or_else(|| {
        Error::limit(format!("the {} equations are too densely linked to solve exactly", system.rows.len()))
            .hint("merge states that behave alike, or use `simulate`")
    })?;
    let program = recorder.finish(&outputs);

    let needed = system.primes_needed();
    let progress = Progress::new("solving", needed);
    let (mut images, mut tried) = (Vec::new(), 0);
    while images.len() < needed {
        if tried - images.len() > tolerated_failures(needed) {
            return Err(singular());
        }
        let primes = (tried..tried + needed - images.len()).map(Prime::nth).collect_vec();
        tried += primes.len();
        let solve = |primes: &[Prime]| {
            let found = images_modulo(&program, &inputs, primes);
            progress.advance(found.len());
            found
        };
        if primes.len() <= LANES {
            images.extend(solve(&primes));
        } else {
            images.par_extend(primes.par_chunks(LANES).flat_map_iter(solve));
        }
    }
    let lifter = Lifter::new(images.iter().map(|image| image.0).collect());
    let lift = |output: usize| lifter.lift(images.iter().map(|image| image.1[output]).collect());
    Ok((0..system.outputs).map(|output| lift(output).big().into_owned()).collect())
}

/// The outputs modulo each of the primes that divides no pivot.
fn images_modulo(program: &Program, inputs: &[&BigInt], primes: &[Prime]) -> Vec<(Prime, Vec<u64>)> {
    let mut machine = program.machine(Moduli::new(|lane| primes[lane % primes.len()]));
    for (register, value) in machine.inputs().iter_mut().zip(inputs) {
        *register =
            Block(from_fn(|lane| primes.get(lane).map_or(0.0, |prime| prime.big_residue(value) as f64)));
    }
    let valid = machine.run();
    let lucky = primes.iter().enumerate().filter(|&(lane, _)| valid[lane]);
    lucky
        .map(|(lane, &prime)| {
            (prime, machine.outputs().map(|block| canonical(block.0[lane], prime)).collect())
        })
        .collect()
}
