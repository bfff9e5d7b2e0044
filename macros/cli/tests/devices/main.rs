//! Runs the verbs that reach a broker as a user would, against `dtdl serve` and generated servers.

mod calling;
mod command;
#[cfg(unix)]
mod ending;
mod faults;
mod readme;
mod security;
mod serving;
mod watching;

fn main() {
    let trials = [
        calling::trials(),
        #[cfg(unix)]
        ending::trials(),
        faults::trials(),
        readme::trials(),
        security::trials(),
        serving::trials(),
        watching::trials(),
    ];
    let arguments = libtest_mimic::Arguments::from_args();
    libtest_mimic::run(&arguments, trials.into_iter().flatten().collect()).exit();
}
