//! Seeded damage to DRN files.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::limits::Limits;
use crate::model::Model;
use crate::model::tests::{assert_helpful, damaged, rounds};
use crate::syntax::drn;

const FILES: [&str; 2] = [
    "// default: s = 1/2\n@type: CTMC\n@value_type: parametric\n@parameters\ns mu \n@placeholders\n$1 : (mu)/(1)\n$0 : (3 * ((s)^2))/(mu+1)\n\
     @reward_models\nv time \n@nr_states\n2\n@nr_choices\n2\n@model\nstate 0 !$0 [0, 1] init \"a b\"\n\taction 0 [$1, 0]\n\t\t1 : $0\n\
     state 1 !mu+1 [0, 1] down S0\n//[x=1]\n\taction go [0, 0]\n\t\t0 : $1\n\t\t1 : 1\n",
    "@type: DTMC\n@parameters\n\n@reward_models\n \n@nr_states\n2\n@model\nstate 0 [2] init\n\taction 0\n\t\t0 : 0.333333\n\t\t1 : 0.666666\n\
     state 1 [1e-2] down\n\taction 0\n\t\t0 : 1\n",
];
const SCRAPS: &str = "@ @model @parameters\n $ $0 ! [ ] , : \" // \n \t state action init down Up - ^ ( ) / 0 9 1e99 99999999999999999999 s A é \0 #";

#[test]
fn a_damaged_drn_file_gives_a_valid_model_or_is_refused_with_a_hint() {
    let import = |text: &str| {
        drn::parse(text, &Limits::default()).and_then(|drn| super::import(&drn, "down", &Limits::default()))
    };
    FILES.iter().for_each(|file| drop(import(file).unwrap()));
    let mut random = ChaCha8Rng::seed_from_u64(5);
    for round in 0..2 * rounds() {
        let text = damaged(FILES[round % 2], SCRAPS, &mut random);
        match import(&text) {
            Ok((model, _)) => drop(
                Model::parse(&model, &Limits::default())
                    .unwrap_or_else(|error| panic!("{error}\n{text}\n{model}")),
            ),
            Err(error) => assert_helpful(&error, &text),
        }
    }
}
